//! The rules for torpedoes: one moves only by a transfer, is there for its treatments, and takes up
//! room meanwhile.

use std::collections::BTreeMap;

use super::{Brief, Verdict, require};
use crate::plan::report::Plan;
use crate::units::Seconds;
use crate::yard::Yard;

pub fn torpedoes_stay_where_left(yard: &Yard, brief: &Brief, plan: &Plan) -> Verdict {
    // By zone, from the innermost out, each with the time since when it has been free.
    let mut standing: BTreeMap<&str, Vec<(&str, Seconds)>> = BTreeMap::new();
    for siding in &brief.orders.sidings {
        let torpedoes = siding
            .torpedoes
            .iter()
            .rev()
            .map(|id| (&**id, Seconds::ZERO));
        standing.insert(&siding.zone, torpedoes.collect());
    }
    for it in brief.orders.torpedoes.iter().rev() {
        let ready = Seconds(it.ready_min.or(it.tapped_min).unwrap_or(0.0) * 60.0);
        standing.entry(&it.at).or_default().push((&it.id, ready));
    }
    let mut on_the_line = standing.remove("").unwrap_or_default();
    let treated_in = |(torpedo, since): (&str, Seconds), zone: &str, until: Seconds| {
        let steps = plan
            .steps
            .iter()
            .filter(|it| it.torpedo == torpedo && brief.zone_of(&it.plant) == zone);
        steps
            .filter(|it| since <= it.start_s + Seconds(0.5) && it.end_s <= until)
            .count()
    };
    // Of several that are left at once, the one that was coupled last goes in first.
    let transfers = plan.transfers.iter().zip(0..);
    let pickups = transfers
        .clone()
        .map(|(it, index)| (it.pickup_s, true, index, it));
    let drops = transfers.map(|(it, index): (_, i32)| (it.drop_s, false, -index, it));
    let mut events = Vec::from_iter(pickups.chain(drops));
    events.sort_by_key(|(time, is_pickup, order, _)| (*time, *is_pickup, *order));
    let mut treated = 0;
    for (time, is_pickup, _, transfer) in events {
        let (torpedo, place) = (
            &*transfer.torpedo,
            if is_pickup {
                &transfer.from
            } else {
                &transfer.to
            },
        );
        let there = standing.entry(brief.zone_of(place)).or_default();
        if !is_pickup {
            there.push((torpedo, time));
            require!(
                there.len() <= room(yard, brief, place),
                "{place} has no room for {torpedo}"
            );
        } else if on_the_line.extract_if(.., |(id, _)| *id == torpedo).count() == 0 {
            let outermost = there
                .pop()
                .filter(|(id, since)| *id == torpedo && *since <= time + Seconds(0.5));
            require!(
                outermost.is_some(),
                "{torpedo} is not free at the mouth of {place} at {} s",
                time.0
            );
            treated += treated_in(outermost.unwrap_or_default(), brief.zone_of(place), time);
        }
    }
    for (zone, torpedoes) in standing {
        treated += torpedoes
            .into_iter()
            .map(|it| treated_in(it, zone, Seconds::INFINITY))
            .sum::<usize>();
    }
    require!(
        treated == plan.steps.len(),
        "a torpedo is not in its plant for all of a treatment"
    );
    Ok(())
}

fn room(yard: &Yard, brief: &Brief, place: &str) -> usize {
    let (orders, zone) = (&brief.orders, brief.zone_of(place));
    if orders.plants.iter().any(|plant| plant.zone == zone) {
        return 1;
    }
    let is_siding = orders.sidings.iter().any(|siding| siding.zone == zone);
    let zone = yard.zone_id(zone).ok().filter(|_| is_siding);
    zone.map_or(0, |zone| {
        (yard[zone].length / yard.file().fleet.car_length_m) as usize
    })
}
