//! The rules for locomotives and track.

use std::collections::BTreeSet;

use super::{Verdict, Violation, require, same, zone_of};
use crate::plan::orders::Orders;
use crate::plan::report::{Movement, Occupancy, Plan};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{NodeId, Yard, ZoneId};

pub fn can_run(yard: &Yard, orders: &Orders, plan: &Plan) -> Verdict {
    for loco in &orders.locos {
        let stays: Vec<_> = plan
            .occupancy
            .iter()
            .filter(|it| it.loco == loco.id)
            .collect();
        let moves: Vec<_> = plan.moves.iter().filter(|it| it.loco == loco.id).collect();
        for pair in moves.windows(2) {
            let joins = pair[0].to == pair[1].from && pair[0].arrive_s <= pair[1].depart_s;
            require!(
                joins,
                "{} jumps to {} at {} s",
                loco.id,
                pair[1].from,
                pair[1].depart_s.0
            );
            let zone = zone_of(orders, &pair[0].to);
            let holds = |stay: &&Occupancy| {
                stay.zone == zone
                    && stay.enter_s <= pair[0].arrive_s
                    && pair[1].depart_s <= stay.leave_s
            };
            require!(
                stays.iter().any(holds),
                "{} does not hold {zone} while it stands",
                loco.id
            );
        }
        for it in moves {
            let during = stays
                .iter()
                .filter(|stay| stay.enter_s <= it.arrive_s && it.depart_s <= stay.leave_s);
            let held: BTreeSet<&String> = during.map(|stay| &stay.zone).collect();
            let is_held = it.runs.iter().flatten().all(|zone| held.contains(zone));
            let checked = if is_held {
                is_possible(yard, orders, it)
            } else {
                Err("runs on track that it does not hold")
            };
            checked.map_err(|fault| {
                Violation(format!("{} at {} s {fault}", it.loco, it.depart_s.0))
            })?;
        }
    }
    hauls_match_transfers(orders, plan)
}

fn hauls_match_transfers(orders: &Orders, plan: &Plan) -> Verdict {
    let hauls = plan.moves.iter().filter(|it| it.torpedo.is_some());
    require!(
        hauls.clone().count() == plan.transfers.len(),
        "hauls and transfers differ in number"
    );
    for (haul, transfer) in hauls.zip(&plan.transfers) {
        let matches = haul.torpedo.as_ref() == Some(&transfer.torpedo)
            && (&haul.loco, &haul.from, &haul.to) == (&transfer.loco, &transfer.from, &transfer.to)
            && same(transfer.pickup_s + orders.running.couple_s, haul.depart_s)
            && same(haul.arrive_s + orders.running.uncouple_s, transfer.drop_s);
        require!(
            matches,
            "no haul fits the transfer of {} at {} s",
            transfer.torpedo,
            transfer.pickup_s.0
        );
        let mut others = plan
            .moves
            .iter()
            .filter(|it| it.loco == haul.loco && it.depart_s != haul.depart_s);
        let slack = Seconds(0.001);
        let intrudes = others.any(|it| {
            it.depart_s + slack < transfer.drop_s && transfer.pickup_s + slack < it.arrive_s
        });
        require!(
            !intrudes,
            "{} moves while it couples or uncouples {}",
            haul.loco,
            transfer.torpedo
        );
    }
    Ok(())
}

fn is_possible(yard: &Yard, orders: &Orders, it: &Movement) -> Result<(), &'static str> {
    let ensure = |holds: bool, fault| holds.then_some(()).ok_or(fault);
    let named: Vec<&str> = it.runs.iter().flatten().map(String::as_str).collect();
    let [first, between @ .., last] = &named[..] else {
        return Err("goes nowhere");
    };
    let ends = (zone_of(orders, &it.from), zone_of(orders, &it.to));
    ensure((*first, *last) == ends, "does not join its two places")?;
    let plants = orders.plants.iter().map(|plant| &plant.zone);
    let mut kept_free = plants.chain(orders.sidings.iter().map(|siding| &siding.zone));
    ensure(
        !kept_free.any(|zone| between.contains(&&**zone)),
        "runs through a plant or siding",
    )?;
    let enters_pushing = it.runs.len().is_multiple_of(2);
    ensure(
        it.torpedo.is_none() || enters_pushing,
        "would be shut in behind its torpedo",
    )?;

    let fleet = &yard.file().fleet;
    let listed = yard
        .file()
        .locos
        .iter()
        .find(|loco| loco.id == it.loco.as_str());
    let train = listed
        .and_then(|loco| loco.length_m)
        .unwrap_or(fleet.loco_length_m)
        + it.torpedo
            .as_ref()
            .map_or(Metres::ZERO, |_| fleet.car_length_m);
    let ids = |run: &Vec<String>| run.iter().map(|zone| yard.zone_id(zone).ok()).collect();
    let runs: Option<Vec<Vec<ZoneId>>> = it.runs.iter().map(ids).collect();
    let runs = runs.ok_or("runs on a zone that the yard does not have")?;
    let mut turns = BTreeSet::new();
    for pair in runs.windows(2) {
        let shared = pair[0]
            .iter()
            .rev()
            .zip(&pair[1])
            .take_while(|(one, other)| one == other);
        let shared: Vec<ZoneId> = shared.map(|(zone, _)| *zone).collect();
        let room: Metres = shared.iter().map(|zone| yard[*zone].length).sum();
        ensure(room >= train, "reverses before it has cleared the switch")?;
        turns.extend(shared);
    }
    let mut least = orders.running.reverse_s * (runs.len() - 1) as f64;
    for run in &runs {
        ensure(is_legal(yard, run), "takes a pass that no train can")?;
        let whole = run.iter().skip(1).take(run.len().saturating_sub(2));
        for zone in whole.filter(|zone| !turns.contains(zone)) {
            let top = Speed::from_kmh(orders.running.speed_kmh);
            least += yard[*zone].length / yard[*zone].speed_limit.unwrap_or(top).min(top);
        }
    }
    ensure(it.arrive_s - it.depart_s >= least, "runs too fast")
}

/// Whether a train can run over these zones in turn, leaving each by the end that it did not enter.
fn is_legal(yard: &Yard, run: &[ZoneId]) -> bool {
    let Some(first) = run.first() else {
        return false;
    };
    let follow = |node: NodeId, pair: &[ZoneId]| {
        let next = &yard[pair[1]];
        let far_end = if next.from == node {
            next.to
        } else {
            next.from
        };
        yard[node].is_passable(pair[0], pair[1]).then_some(far_end)
    };
    let mut exits = [yard[*first].from, yard[*first].to].into_iter();
    exits.any(|exit| run.windows(2).try_fold(exit, follow).is_some())
}

/// Each locomotive starts where the orders say, and is somewhere from then to the end.
pub fn cover_the_shift(orders: &Orders, plan: &Plan) -> Verdict {
    let ends = plan.steps.iter().map(|step| step.end_s);
    let end = ends.chain(plan.transfers.iter().map(|it| it.drop_s)).max();
    for loco in &orders.locos {
        let first_move = plan.moves.iter().find(|it| it.loco == loco.id);
        require!(
            first_move.is_none_or(|it| it.from == loco.at),
            "{} does not start at {}",
            loco.id,
            loco.at
        );
        let mut stays: Vec<_> = plan
            .occupancy
            .iter()
            .filter(|it| it.loco == loco.id)
            .collect();
        stays.sort_by_key(|stay| stay.enter_s);
        let mut covered = Seconds::ZERO;
        for stay in stays {
            require!(
                stay.enter_s <= covered,
                "{} is nowhere at {} s",
                loco.id,
                covered.0
            );
            covered = covered.max(stay.leave_s);
        }
        require!(
            Some(covered) >= end,
            "{} is nowhere after {} s",
            loco.id,
            covered.0
        );
    }
    let known = |it: &Movement| orders.locos.iter().any(|loco| loco.id == it.loco);
    require!(
        plan.moves.iter().all(known),
        "a locomotive is not in the orders"
    );
    Ok(())
}
