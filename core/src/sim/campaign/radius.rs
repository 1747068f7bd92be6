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
    /// An alarm with any greater radius has sounded by `time`.
    pub fn nearest_by(&self, time: Timestamp) -> Metres {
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
