//! Keeping stop marks, detectors and the like on their ground when the zones under them change.

use std::collections::{BTreeMap, BTreeSet};

use super::free_id;
use super::track::{length_of, to_the_centimetre};
use crate::language::quoted;
use crate::units::Metres;
use crate::yard::{
    CloseClearanceEntry, Heading, PinchEntry, Position, SpanEntry, Vector, Yard, YardFile,
    nearest_on,
};

/// A stretch of track is followed in steps of this length.
const STEP: Metres = Metres(2.0);
/// A change of offset under this is rounding.
const ROUNDING: Metres = Metres(0.03);

/// Where the track of one version of a yard is in the next.
pub(super) struct Relocation<'a> {
    pub old: &'a Yard,
    /// It need have nothing but its track.
    pub new: &'a Yard,
    /// A zone that is not listed has not changed.
    pub successors: &'a BTreeMap<String, BTreeSet<String>>,
    pub shift: Vector,
    /// A place that is further than this from each successor has gone.
    pub furthest: Metres,
}

impl Relocation<'_> {
    /// Moves all that `file` places on the old track. Returns what had to be removed.
    pub fn move_all(&self, file: &mut YardFile) -> Vec<String> {
        let mut lost = Vec::new();
        let mut keep = |table: &str, id: &str, moved: Option<()>| {
            lost.extend(moved.is_none().then(|| format!("{table} {}", quoted(id))));
            moved.is_some()
        };
        file.stops.retain_mut(|it| {
            let moved = self.shift(&mut it.zone, &mut it.offset_m, Some(&mut it.toward));
            keep("stop", &it.id, moved)
        });
        file.beacons.retain_mut(|it| {
            keep(
                "beacon",
                &it.id,
                self.shift(&mut it.zone, &mut it.offset_m, None),
            )
        });
        file.detectors.retain_mut(|it| {
            keep(
                "detector",
                &it.id,
                self.shift(&mut it.zone, &mut it.offset_m, None),
            )
        });
        file.derailers.retain_mut(|it| {
            let moved = self.shift(&mut it.zone, &mut it.offset_m, it.toward.as_mut());
            keep("derailer", &it.id, moved)
        });
        file.crossings.retain_mut(|it| {
            (it.at).retain_mut(|at| self.shift(&mut at.zone, &mut at.offset_m, None).is_some());
            keep("crossing", &it.id, it.at.first().map(drop))
        });
        let mut taken = BTreeSet::new();
        file.places.retain_mut(|it| {
            let offset = self.anchor(&it.zone);
            let moved =
                offset.and_then(|mut at| self.shift(&mut it.zone, &mut at, it.mouth.as_mut()));
            keep(
                "place",
                &it.id,
                moved.filter(|()| taken.insert(it.zone.clone())),
            )
        });
        for entry in std::mem::take(&mut file.close_clearances) {
            let parts = self.parts(&entry.zone, entry.from_m, entry.to_m);
            keep("close_clearance", &entry.id, parts.first().map(drop));
            for (index, SpanEntry { zone, from_m, to_m }) in parts.into_iter().enumerate() {
                let all = self.old.file().close_clearances.iter();
                let all = all.chain(&file.close_clearances);
                let id = part_id(&entry.id, index, all.map(|it| &it.id));
                (file.close_clearances).push(CloseClearanceEntry {
                    id,
                    zone,
                    from_m,
                    to_m,
                });
            }
        }
        self.move_pinches(file);
        file.drop_dangling_approaches();
        lost
    }

    fn move_pinches(&self, file: &mut YardFile) {
        for pinch in std::mem::take(&mut file.pinches) {
            let [ours, theirs] = (pinch.sides).map(|it| self.parts(&it.zone, it.from_m, it.to_m));
            let pairs = ours
                .iter()
                .flat_map(|our| theirs.iter().map(move |their| [our, their]));
            for (index, sides) in pairs
                .filter(|[our, their]| our.zone != their.zone)
                .enumerate()
            {
                let all = self.old.file().pinches.iter().chain(&file.pinches);
                let id = part_id(&pinch.id, index, all.map(|it| &it.id));
                let sides = sides.map(Clone::clone);
                file.pinches.push(PinchEntry { id, sides });
            }
        }
    }

    /// A plant or a siding goes with its dead end, or else with its middle.
    fn anchor(&self, zone: &str) -> Option<Metres> {
        let forward = Heading::forward(self.old.zone_id(zone).ok()?);
        let is_end = |way| self.old.next(way).next().is_none();
        let share = match (is_end(forward), is_end(forward.reversed())) {
            (true, false) => 0.95,
            (false, true) => 0.05,
            _ => 0.5,
        };
        Some(self.old.length(forward) * share)
    }

    fn shift(
        &self,
        zone: &mut String,
        offset: &mut Metres,
        toward: Option<&mut String>,
    ) -> Option<()> {
        if !self.successors.contains_key(zone) {
            return Some(());
        }
        let old = self.old.find_place(zone, *offset).ok()?;
        let new = self.position(old)?;
        if let Some(toward) = toward {
            let is_forward = self.old[self.old.toward(old.heading())].id == *toward;
            let way = if is_forward {
                new
            } else {
                self.new.turned(new)
            };
            toward.clone_from(&self.new[self.new.toward(way.heading())].id);
        }
        let (found, length) = (self.new.offset(new), self.new[new.zone()].length);
        if (found - *offset).abs() > ROUNDING {
            *offset = to_the_centimetre(found);
        }
        *offset = (*offset).min(length);
        zone.clone_from(&self.new[new.zone()].id);
        Some(())
    }

    /// It faces as `old` does.
    fn position(&self, old: Position) -> Option<Position> {
        let (id, new) = (&self.old[old.zone()].id, self.new);
        let successors = self.successors.get(id)?.iter();
        let mut successors = successors.filter_map(|id| new.zone_id(id).ok());
        let Some(pose) = self.old.pose(old) else {
            return Some(new.position(Heading::forward(successors.next()?), old.along()));
        };
        let place = self.old.projection().to_lat_lon(pose.point + self.shift);
        let point = new.projection().to_point(place);
        let feet = successors.filter_map(|zone| {
            let shape = new[zone].shape.as_ref()?;
            let foot = nearest_on(shape.points().iter().copied(), point)?;
            let share = foot.along / length_of(shape.points()).max(Metres(0.01));
            Some((foot.distance, zone, new[zone].length * share))
        });
        let (_, zone, offset) = feet.min().filter(|it| it.0 <= self.furthest)?;
        let found = new.position(Heading::forward(zone), offset);
        let is_reversed = new.pose(found)?.direction.dot(pose.direction) < 0.0;
        Some(if is_reversed {
            new.turned(found)
        } else {
            found
        })
    }

    /// One for each zone that a stretch of old track now lies on.
    fn parts(&self, zone: &str, from_m: Metres, to_m: Metres) -> Vec<SpanEntry> {
        if !self.successors.contains_key(zone) {
            let zone = zone.into();
            return vec![SpanEntry { zone, from_m, to_m }];
        }
        let steps = ((to_m - from_m).abs() / STEP).ceil().max(1.0);
        let mut parts: Vec<SpanEntry> = Vec::new();
        for step in 0..=steps as u32 {
            let (mut zone, mut offset) = (
                zone.to_owned(),
                from_m + (to_m - from_m) * (f64::from(step) / steps),
            );
            if self.shift(&mut zone, &mut offset, None).is_none() {
                continue;
            }
            match parts.iter_mut().find(|it| it.zone == zone) {
                Some(part) => {
                    (part.from_m, part.to_m) = (part.from_m.min(offset), part.to_m.max(offset))
                }
                None => parts.push(SpanEntry {
                    zone,
                    from_m: offset,
                    to_m: offset,
                }),
            }
        }
        // A step may have passed over the joint between two parts.
        let is_cut = parts.len() > 1;
        for part in parts.iter_mut().filter(|_| is_cut) {
            let length = self
                .new
                .zone_id(&part.zone)
                .map_or(part.to_m, |it| self.new[it].length);
            part.from_m = if part.from_m <= STEP {
                Metres::ZERO
            } else {
                part.from_m
            };
            part.to_m = if length - part.to_m <= STEP {
                length
            } else {
                part.to_m
            };
        }
        parts
    }
}

/// The first part keeps the id of the whole.
fn part_id<'a>(
    whole: &str,
    index: usize,
    taken: impl Iterator<Item = &'a String> + Clone,
) -> String {
    match index {
        0 => whole.into(),
        _ => free_id(&format!("{whole}."), |id| taken.clone().any(|it| it == id)),
    }
}

impl YardFile {
    /// Removes what the crossings say of detectors and neighbours that the file no longer has.
    pub fn drop_dangling_approaches(&mut self) {
        let detectors = BTreeSet::from_iter(self.detectors.iter().map(|it| &it.id));
        let crossings = BTreeSet::from_iter(self.crossings.iter().map(|it| it.id.clone()));
        for crossing in &mut self.crossings {
            crossing.obstacle.take_if(|it| !detectors.contains(it));
            let approaches = &mut crossing.approaches;
            approaches.retain(|it| detectors.contains(&it.start) && detectors.contains(&it.stop));
            for approach in approaches {
                approach.before.take_if(|it| !crossings.contains(it));
                approach.after.take_if(|it| !crossings.contains(it));
            }
        }
    }
}
