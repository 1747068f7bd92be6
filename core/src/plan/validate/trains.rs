//! The rules for locomotives and track.

use std::collections::BTreeSet;

use super::{Brief, Verdict, Violation, require, same};
use crate::plan::report::{Movement, Occupancy, Plan};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{NodeId, Yard, ZoneId};

pub fn can_run(yard: &Yard, brief: &Brief, plan: &Plan) -> Verdict {
    for loco in &brief.orders.locos {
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
            let zone = brief.zone_of(&pair[0].to);
            let holds = |stay: &&Occupancy| {
                stay.zone == zone
                    && stay.enter_s <= pair[0].arrive_s
                    && pair[1].depart_s <= stay.leave_s
            };
            require!(
                pair[1].is_recovery || stays.iter().any(holds),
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
                is_possible(yard, brief, it)
            } else {
                Err("runs on track that it does not hold")
            };
            checked.map_err(|fault| {
                Violation(format!("{} at {} s {fault}", it.loco, it.depart_s.0))
            })?;
        }
    }
    hauls_match_transfers(brief, plan)
}

/// Each transfer begins and ends with a move, and each move has the torpedoes of the transfers that it is part of.
fn hauls_match_transfers(brief: &Brief, plan: &Plan) -> Verdict {
    let (running, slack) = (&brief.orders.running, Seconds(0.001));
    for transfer in &plan.transfers {
        let (torpedo, loco) = (&transfer.torpedo, &transfer.loco);
        let (leaves, arrives) = (
            transfer.pickup_s + running.couple_s,
            transfer.drop_s - running.uncouple_s,
        );
        let own = plan.moves.iter().filter(|it| it.loco == *loco);
        let during = Vec::from_iter(own.filter(|it| {
            it.depart_s + slack < transfer.drop_s && transfer.pickup_s + slack < it.arrive_s
        }));
        let starts = during
            .first()
            .is_some_and(|it| it.from == transfer.from && same(it.depart_s, leaves));
        let ends = during
            .last()
            .is_some_and(|it| it.to == transfer.to && same(it.arrive_s, arrives));
        let has_it = |it: &&Movement| it.torpedo.iter().chain(&it.others).any(|id| id == torpedo);
        require!(
            starts && ends,
            "no haul fits the transfer of {torpedo} at {} s",
            transfer.pickup_s.0
        );
        require!(
            during.iter().all(has_it),
            "{loco} moves without {torpedo} during its transfer"
        );
    }
    for it in &plan.moves {
        let spanning = plan.transfers.iter().filter(|transfer| {
            transfer.loco == it.loco
                && transfer.pickup_s <= it.depart_s
                && it.arrive_s <= transfer.drop_s
        });
        let cars = it.torpedo.iter().chain(&it.others).count();
        require!(
            spanning.count() == cars,
            "hauls and transfers differ in number"
        );
        require!(
            cars <= running.max_torpedoes || it.is_recovery,
            "{} hauls {cars} torpedoes at {} s",
            it.loco,
            it.depart_s.0
        );
    }
    Ok(())
}

/// Of the locomotive with its torpedoes.
pub fn length(yard: &Yard, it: &Movement) -> Metres {
    let fleet = &yard.file().fleet;
    let listed = (yard.file().locos.iter()).find(|loco| loco.id == it.loco.as_str());
    let cars = it.torpedo.iter().chain(&it.others).count();
    listed
        .and_then(|loco| loco.length_m)
        .unwrap_or(fleet.loco_length_m)
        + fleet.car_length_m * cars as f64
}

fn is_possible(yard: &Yard, brief: &Brief, it: &Movement) -> Result<(), &'static str> {
    let (orders, train) = (&brief.orders, length(yard, it));
    let ensure = |holds: bool, fault| holds.then_some(()).ok_or(fault);
    let named: Vec<&str> = it.runs.iter().flatten().map(String::as_str).collect();
    let between = named
        .get(1..named.len().saturating_sub(1))
        .unwrap_or_default();
    let plants = orders.plants.iter().map(|plant| &plant.zone);
    let mut kept_free = plants.chain(orders.sidings.iter().map(|siding| &siding.zone));
    ensure(
        !kept_free.any(|zone| between.contains(&&**zone)),
        "runs through a plant or siding",
    )?;
    let between_runs = it
        .runs
        .get(1..it.runs.len().saturating_sub(1))
        .unwrap_or_default();
    let enters_closed = |run: &Vec<String>| run.iter().any(|zone| brief.closed.contains(zone));
    let (first, last) = (
        it.runs.first().is_some_and(enters_closed),
        it.runs.last().is_some_and(enters_closed),
    );
    let is_only_at_one_end =
        it.runs.len() == 1 || !(first && last || between_runs.iter().any(enters_closed));
    ensure(is_only_at_one_end, "runs over closed track")?;
    // A recovery starts or ends on the line, with either end leading, and may have to leave closed track.
    if !it.is_recovery {
        let ends = [&it.from, &it.to].map(|place| brief.zone_of(place));
        ensure(named.len() > 1, "goes nowhere")?;
        ensure(
            [named[0], named[named.len() - 1]] == ends,
            "does not join its two places",
        )?;
        ensure(
            named.iter().all(|zone| !brief.closed.contains(*zone)),
            "runs over closed track",
        )?;
        let enters_pushing = it.runs.len().is_multiple_of(2);
        ensure(
            it.torpedo.is_none() || enters_pushing,
            "would be shut in behind its torpedo",
        )?;
    }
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
        let whole = run
            .iter()
            .skip(1)
            .take(run.len().saturating_sub(2))
            .filter(|_| !it.is_recovery);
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

/// Each locomotive starts where the orders say, and only its first moves are recoveries.
pub fn start_where_they_are(brief: &Brief, plan: &Plan) -> Verdict {
    let locos = &brief.orders.locos;
    for loco in locos {
        let mut moves = plan.moves.iter().filter(|it| it.loco == loco.id);
        let starts_there = |it: &Movement| {
            brief.zone_of(&it.from) == loco.at || (loco.at.is_empty() && it.is_recovery)
        };
        require!(
            moves.clone().next().is_none_or(starts_there),
            "{} does not start at {}",
            loco.id,
            loco.at
        );
        let is_later_recovery = moves.any(|it| !it.is_recovery) && moves.any(|it| it.is_recovery);
        require!(
            !is_later_recovery,
            "{} is recovered from the line after it has left it",
            loco.id
        );
    }
    let known = |it: &Movement| locos.iter().any(|loco| loco.id == it.loco);
    require!(
        plan.moves.iter().all(known),
        "a locomotive is not in the orders"
    );
    Ok(())
}

/// Each locomotive that has a place at the start is somewhere from then to the end.
pub fn cover_the_shift(brief: &Brief, plan: &Plan) -> Verdict {
    let ends = plan.steps.iter().map(|step| step.end_s);
    let end = ends.chain(plan.transfers.iter().map(|it| it.drop_s)).max();
    for loco in brief.orders.locos.iter().filter(|it| !it.at.is_empty()) {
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
    Ok(())
}
