//! No two trains are at the two sides of a pinch at once.

use super::{Brief, Verdict, require, trains};
use crate::plan::report::{Movement, Plan};
use crate::units::{Seconds, Speed};
use crate::yard::{SpanEntry, Yard};

pub fn are_kept_clear(yard: &Yard, brief: &Brief, plan: &Plan) -> Verdict {
    for pinch in &yard.file().pinches {
        let [here, opposite] = pinch.sides.each_ref().map(|side| {
            let passes = plan.moves.iter().flat_map(|it| {
                passes(yard, brief, plan, it, side)
                    .into_iter()
                    .map(move |times| (&it.loco, times))
            });
            Vec::from_iter(passes)
        });
        for (loco, [from, until]) in &here {
            let meets = |(other, [enters, leaves]): &&(_, [Seconds; 2])| {
                other != loco && enters < until && from < leaves
            };
            let met = opposite.iter().find(meets).map(|(other, _)| other.as_str());
            require!(
                met.is_none(),
                "{loco} and {} meet in pinch {} at {} s",
                met.unwrap_or_default(),
                pinch.id,
                from.0
            );
        }
    }
    Ok(())
}

/// When the train is surely within `side`. A plan gives the times for whole zones, and a train
/// cannot have run faster than is allowed.
fn passes(
    yard: &Yard,
    brief: &Brief,
    plan: &Plan,
    it: &Movement,
    side: &SpanEntry,
) -> Vec<[Seconds; 2]> {
    let Ok(zone) = yard.zone_id(&side.zone).map(|zone| &yard[zone]) else {
        return Vec::new();
    };
    let top = Speed::from_kmh(brief.orders.running.speed_kmh);
    let train = trains::length(yard, it);
    let visits = it
        .runs
        .iter()
        .flat_map(|run| run.windows(3))
        .filter(|zones| zones[1] == side.zone);
    let stays = plan.occupancy.iter().filter(|stay| {
        stay.loco == it.loco
            && stay.zone == side.zone
            && stay.enter_s <= it.arrive_s
            && it.depart_s <= stay.leave_s
    });
    let times = visits.zip(stays).filter_map(|(zones, stay)| {
        let before = yard.zone_id(&zones[0]).ok()?;
        let [near, far] = match yard[zone.from].is_passable(before, yard.zone_id(&side.zone).ok()?)
        {
            true => [side.from_m, side.to_m],
            false => [zone.length - side.to_m, zone.length - side.from_m],
        };
        let times = [
            stay.leave_s - (zone.length + train - near) / top,
            stay.enter_s + (far + train) / top,
        ];
        (times[0] < times[1]).then_some(times)
    });
    times.collect()
}
