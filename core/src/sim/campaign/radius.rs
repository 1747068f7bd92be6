//! The plainest baseline: an alarm whenever two reported positions are within a radius.

use std::collections::BTreeMap;

use super::drive::Watcher;
use crate::engine::{Action, Event};
use crate::sim::{Report, World};
use crate::units::{Metres, Timestamp};
use crate::yard::{Point, Yard};

/// It warns nobody. It notes the distances, from which the outcome for any radius follows.
#[derive(Debug, Default)]
pub(super) struct Rangefinder {
    /// By the name of the locomotive or torpedo.
    points: BTreeMap<String, Point>,
    distances: Vec<(Timestamp, Metres)>,
}

impl Rangefinder {
    /// An alarm with any greater radius has sounded by `time`, or as soon as it had heard of both.
    pub fn nearest_by(&self, time: Timestamp) -> Metres {
        let time = self.distances.first().map_or(time, |(at, _)| time.max(*at));
        let heard = self.distances.iter().take_while(|(at, _)| *at <= time);
        heard.fold(Metres::INFINITY, |nearest, (_, distance)| {
            nearest.min(*distance)
        })
    }
}

impl Watcher for Rangefinder {
    fn watch(&mut self, world: &mut World, reports: Vec<Report>) {
        for report in &reports {
            let Some((name, point)) = sighting(world.yard(), &report.event) else {
                continue;
            };
            self.points.insert(name.into(), point);
            let others = self.points.iter().filter(|(other, _)| *other != name);
            let distances = others.map(|(_, other)| Metres(point.distance_to(*other)));
            self.distances
                .extend(distances.map(|distance| (report.arrives, distance)));
        }
    }
}

fn sighting<'a>(yard: &Yard, event: &'a Event) -> Option<(&'a str, Point)> {
    match event {
        Event::Fix { loco, fix, .. } => {
            Some((loco.as_str(), yard.projection().to_point(fix.place)))
        }
        Event::Action(Action::PlaceTorpedo {
            torpedo,
            zone,
            offset_m,
            ..
        }) => {
            let place = yard.find_place(zone, *offset_m).ok()?;
            Some((torpedo, yard.pose(place)?.point))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::EPOCH;
    use crate::units::Seconds;

    #[test]
    fn an_alarm_that_hears_of_both_trains_too_late_still_has_a_radius() {
        let at = |second| EPOCH + Seconds(second);
        let rangefinder = Rangefinder {
            distances: vec![(at(5.0), Metres(40.0)), (at(6.0), Metres(35.0))],
            ..Rangefinder::default()
        };
        let radii = [2.0, 6.0].map(|second| rangefinder.nearest_by(at(second)));
        assert_eq!(radii, [Metres(40.0), Metres(35.0)]);
    }
}
