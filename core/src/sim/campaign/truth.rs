//! What an encounter really is, from a drive in which nobody is warned. Nothing here may use the
//! engine, its rules or the yard's clearances.

use std::collections::BTreeSet;

use serde::Serialize;

use super::drive::{Contact, Drive, Watcher};
use super::starts::Starts;
use super::{EPOCH, Encounter};
use crate::sim::{Body, Path, Report, STEP, Train, World};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{NodeId, Position, Yard};

/// A pass is harmless only if the ground that the two could have covered is this far apart.
const CLEAR_BY: Metres = Metres(1.0);

/// That ground runs on this far beyond a moving train's stopping distance.
const RUN_OUT: Metres = Metres(50.0);

/// Bodies that never come this near have not passed each other.
const PASS_WITHIN: Metres = Metres(15.0);

/// Two tracks that touch are joined if both lead to one node within this run.
const JOINED_WITHIN: Metres = Metres(150.0);

/// What an encounter comes to if nobody is warned.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    /// They collide unless warned, and a warning could prevent it.
    Collision,
    /// They pass, and no timing of their two routes could have made them touch.
    HarmlessPass,
    /// They do not touch, but their routes meet or nearly do; or they never come near.
    Neither,
    /// They collide on tracks that the map draws through each other without joining them.
    UnjoinedTracks,
    /// They collide even if everyone is warned the instant that the danger can be known, or it
    /// never can be.
    TooSudden,
}

impl Class {
    /// Whether no warning system could prevent the collision.
    pub fn is_beyond_help(self) -> bool {
        matches!(self, Self::UnjoinedTracks | Self::TooSudden)
    }

    /// A few words for a table or a trace.
    pub fn description(self) -> &'static str {
        match self {
            Self::Collision => "collision course",
            Self::HarmlessPass => "harmless pass",
            Self::Neither => "near miss, or no meeting",
            Self::UnjoinedTracks => "beyond help: the map draws unjoined tracks through each other",
            Self::TooSudden => "beyond help: too late to stop when the danger could first be known",
        }
    }
}

pub(super) struct Truth {
    pub class: Class,
    /// For a collision, the last time, to a second, at which warning everyone prevents it.
    pub last_chance: Option<Timestamp>,
}

impl Truth {
    /// `watcher` hears the drive, and must warn nobody.
    pub fn of(encounter: &Encounter, watcher: &mut impl Watcher) -> Self {
        let start = encounter.drive();
        let mut drive = start.clone();
        let mut witness = TruthRecorder::new(&drive.world, watcher);
        while !drive.is_over() {
            drive.step(&mut witness);
        }
        let only = |class| Self {
            class,
            last_chance: None,
        };
        let Some(contact) = drive.contact else {
            let is_harmless = drive.nearest < PASS_WITHIN && witness.kept_apart(&drive.world);
            return only(if is_harmless {
                Class::HarmlessPass
            } else {
                Class::Neither
            });
        };
        if !is_on_joined_tracks(drive.world.yard(), contact) {
            return only(Class::UnjoinedTracks);
        }
        match witness.first_chance(&start, contact.time) {
            Some(first) => Self {
                class: Class::Collision,
                last_chance: Some(last_chance(start, first, contact.time)),
            },
            None => only(Class::TooSudden),
        }
    }
}

fn is_on_joined_tracks(yard: &Yard, contact: Contact) -> bool {
    let nodes = |place: Position| -> BTreeSet<NodeId> {
        let reaches =
            [place, yard.turned(place)].map(|way| yard.reach(way, JOINED_WITHIN, |_| true));
        let runs = reaches.iter().flat_map(|reach| reach.nodes(yard));
        let near = runs.filter(|(_, run)| *run <= JOINED_WITHIN);
        near.map(|(node, _)| node).collect()
    };
    let [one, other] = contact.gap.places;
    one.zone() == other.zone() || !nodes(one).is_disjoint(&nodes(other))
}

fn is_saved_by_warning(drive: &Drive, at: Timestamp) -> bool {
    let mut drive = drive.clone();
    drive.warn_everyone(at);
    drive.coast().is_none()
}

/// By bisection, between a warning that is in time and one that is not.
fn last_chance(mut drive: Drive, mut in_time: Timestamp, mut late: Timestamp) -> Timestamp {
    while late - in_time > Seconds(1.0) {
        drive.coast_to(in_time);
        let middle = in_time + (late - in_time) / 2.0;
        if is_saved_by_warning(&drive, middle) {
            in_time = middle;
        } else {
            late = middle;
        }
    }
    in_time
}

/// Notes what each train does in the unwarned drive, and when that is first heard.
struct TruthRecorder<'a, W> {
    watcher: &'a mut W,
    records: Vec<Record>,
    notes_at: Timestamp,
}

#[derive(Default)]
struct Record {
    starts: Starts,
    /// The track that it covered or was making for, a stretch for each run.
    ground: Vec<(Path, Metres, Metres)>,
}

impl<'a, W> TruthRecorder<'a, W> {
    fn new(world: &World, watcher: &'a mut W) -> Self {
        Self {
            watcher,
            records: world.trains().iter().map(|_| Record::default()).collect(),
            notes_at: EPOCH,
        }
    }

    /// The time at which a perfect system would warn, if that prevents the collision. It knows the
    /// truth about every train from its first usable fix on, but for one thing: it takes a train to
    /// stand until a report shows that it moves.
    fn first_chance(&self, start: &Drive, contact: Timestamp) -> Option<Timestamp> {
        let mut all_heard = EPOCH;
        for record in &self.records {
            all_heard = all_heard.max(record.starts.known_from()?);
        }
        let mut records = self.records.iter().enumerate();
        let mut warns = all_heard;
        if let Some((index, record)) = records.find(|(_, record)| record.starts.has_moved_off()) {
            warns = record
                .starts
                .heard_moving_off()
                .unwrap_or(contact)
                .max(all_heard);
            if !is_saved_by_warning(start, warns) {
                warns = last_chance_if_it_stayed(start, index, all_heard)?.min(warns);
            }
        }
        is_saved_by_warning(start, warns).then_some(warns)
    }

    fn kept_apart(&self, world: &World) -> bool {
        const PIECE: Metres = Metres(10.0);
        let yard = world.yard();
        let swept = self.records.iter().map(|record| {
            let mut body = Body::default();
            for (path, low, high) in &record.ground {
                let pieces = ((*high - *low) / PIECE).ceil() as u32;
                body.add(yard, path, *low, *high, pieces);
            }
            body
        });
        let mut bodies = swept.chain(world.bodies().skip(self.records.len()));
        let gap = bodies.next().zip(bodies.next());
        let gap = gap.and_then(|(one, other)| one.gap(&other));
        gap.is_some_and(|gap| gap.width >= CLEAR_BY)
    }
}

/// `None` if there would have been no collision had the train at `index` stayed where it stood.
fn last_chance_if_it_stayed(start: &Drive, index: usize, from: Timestamp) -> Option<Timestamp> {
    let mut stayed = start.clone();
    while !stayed.world.trains()[index].is_standing() && !stayed.is_over() {
        stayed.coast_to(stayed.world.now() + STEP);
    }
    stayed.world.trains_mut()[index].cancel_orders();
    let contact = stayed.clone().coast()?;
    let from = from.max(stayed.world.now());
    Some(last_chance(stayed, from, contact.time))
}

impl<W: Watcher> Watcher for TruthRecorder<'_, W> {
    fn watch(&mut self, world: &mut World, reports: Vec<Report>) {
        let is_due = world.now() >= self.notes_at;
        if is_due {
            self.notes_at = world.now() + Seconds(1.0);
        }
        let trains = world.trains().iter().zip(&world.sensors);
        for ((train, sensors), record) in trains.zip(&mut self.records) {
            record.starts.note(train, sensors, &reports, world.now());
            if is_due {
                record.note_ground(world, train);
            }
        }
        self.watcher.watch(world, reports);
    }
}

impl Record {
    fn note_ground(&mut self, world: &World, train: &Train) {
        let mut reached = train.nose();
        if !train.is_standing() {
            reached += train.stopping_distance(train.speed(), world.rail()) + RUN_OUT;
        }
        let reached = reached.min(train.path().length());
        match self.ground.last_mut() {
            Some((path, _, high)) if path == train.path() => *high = reached.max(*high),
            _ => self
                .ground
                .push((train.path().clone(), train.tail(), reached)),
        }
    }
}
