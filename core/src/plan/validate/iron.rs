//! The rules for loads and torpedoes.

use std::collections::BTreeMap;

use super::{Verdict, require, zone_of};
use crate::plan::orders::{Charge, Orders, Process};
use crate::plan::report::{Plan, Step};
use crate::units::Seconds;
use crate::yard::Yard;

/// Every tap fills one charge, in its converter's order, after the treatments that the charge asks.
pub fn meets_orders(orders: &Orders, plan: &Plan) -> Verdict {
    let mut steps: Vec<&Step> = plan.steps.iter().collect();
    steps.sort_by_key(|step| step.start_s);
    let mut open: Vec<&Charge> = orders.charges.iter().collect();
    let mut accounted = 0;
    for last in steps.iter().filter(|step| step.process == Process::Convert) {
        let next = open
            .iter()
            .position(|charge| charge.converter == last.plant);
        require!(
            next.is_some(),
            "{} gets more charges than were ordered",
            last.plant
        );
        let charge = open.remove(next.unwrap_or_default());
        let load: Vec<&Step> = steps
            .iter()
            .copied()
            .filter(|step| step.tap == last.tap)
            .collect();
        is_treated_as_asked(orders, charge, &load)?;
        accounted += load.len();
    }
    require!(open.is_empty(), "{} charges are not filled", open.len());
    require!(
        accounted == steps.len(),
        "some iron never gets to a converter"
    );
    Ok(())
}

fn is_treated_as_asked(orders: &Orders, charge: &Charge, load: &[&Step]) -> Verdict {
    let (times, number) = (&orders.treatment, load[0].tap);
    let tap = orders.taps.get(number.wrapping_sub(1));
    let is_as_ordered = tap.is_some_and(|tap| {
        tap.plant == load[0].plant && tap.start_min * 60.0 <= load[0].start_s.0 + 0.5
    });
    require!(
        is_as_ordered,
        "tap {number} is early, or at the wrong furnace"
    );
    let pretreatment = times.pretreat_min.get(&charge.pretreat).copied();
    let mut asked = vec![
        (Process::Tap, times.tap_min),
        (Process::Pretreat, pretreatment.unwrap_or(f64::NAN)),
    ];
    asked.extend(charge.deslag.then_some((Process::Deslag, times.deslag_min)));
    asked.push((Process::Convert, times.convert_min));
    require!(
        asked.len() == load.len(),
        "tap {number} has {} steps, not {}",
        load.len(),
        asked.len()
    );
    for (step, (process, minutes)) in load.iter().zip(asked) {
        let name = process.as_str();
        let mut plants = orders.plants.iter();
        let can = plants.any(|plant| plant.id == step.plant && plant.process == process);
        require!(
            can && step.process == process,
            "tap {number} misses its {name} step"
        );
        let lasts = (step.end_s - step.start_s).0;
        require!(
            (lasts - minutes * 60.0).abs() <= 0.5,
            "the {name} of tap {number} lasts {lasts} s"
        );
        require!(
            step.torpedo == load[0].torpedo,
            "tap {number} changes its torpedo"
        );
        let is_early =
            process == Process::Convert && step.start_s.0 + 0.5 < charge.not_before_min * 60.0;
        require!(!is_early, "tap {number} is converted too early");
    }
    Ok(())
}

/// A torpedo moves only by a transfer, is there for its treatments, and takes up room meanwhile.
pub fn torpedoes_stay_where_left(yard: &Yard, orders: &Orders, plan: &Plan) -> Verdict {
    let mut standing: BTreeMap<&str, Vec<(&str, Seconds)>> = BTreeMap::new();
    for siding in &orders.sidings {
        let torpedoes = siding.torpedoes.iter().rev();
        standing.insert(
            &siding.zone,
            torpedoes.map(|id| (&**id, Seconds::ZERO)).collect(),
        );
    }
    let pickups = plan.transfers.iter().map(|it| (it.pickup_s, true, it));
    let drops = plan.transfers.iter().map(|it| (it.drop_s, false, it));
    let mut events: Vec<_> = pickups.chain(drops).collect();
    events.sort_by_key(|(time, is_pickup, _)| (*time, *is_pickup));
    let mut treated = 0;
    for (time, is_pickup, transfer) in events {
        let (torpedo, place) = (
            &transfer.torpedo,
            if is_pickup {
                &transfer.from
            } else {
                &transfer.to
            },
        );
        let there = standing.entry(place).or_default();
        if is_pickup {
            let outermost = there.pop().filter(|(id, _)| id == torpedo);
            require!(
                outermost.is_some(),
                "{torpedo} is not at the mouth of {place} at {} s",
                time.0
            );
            let steps = plan
                .steps
                .iter()
                .filter(|it| it.torpedo == *torpedo && it.plant == *place);
            let since = outermost.unwrap_or_default().1;
            treated += steps
                .filter(|it| since <= it.start_s && it.end_s <= time)
                .count();
        } else {
            there.push((torpedo, time));
            require!(
                there.len() <= room(yard, orders, place),
                "{place} has no room for {torpedo}"
            );
        }
    }
    require!(
        treated == plan.steps.len(),
        "a torpedo is not in its plant for all of a treatment"
    );
    Ok(())
}

fn room(yard: &Yard, orders: &Orders, place: &str) -> usize {
    if orders.plants.iter().any(|plant| plant.id == place) {
        return 1;
    }
    let fleet = &yard.file().fleet;
    let is_siding = orders.sidings.iter().any(|siding| siding.zone == place);
    let zone = yard
        .zone_id(zone_of(orders, place))
        .ok()
        .filter(|_| is_siding);
    zone.map_or(0, |zone| (yard[zone].length / fleet.car_length_m) as usize)
}
