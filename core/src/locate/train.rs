//! A locomotive with its cars.

mod cars;
mod integrity;
mod stand_in;

use serde::{Deserialize, Serialize};

pub(crate) use self::cars::CarsEnd;
use super::coupling::Coupling;
use super::roll::Roll;
use super::tuning::LONG_GAP;
use super::{
    Candidate, End, Ends, Fix, Formation, Integrity, Locator, Motion, Surroundings, YawRate,
};
use crate::train::{BrakeCorrection, Consist, LocoId};
use crate::units::{Metres, Speed, Timestamp};
use crate::yard::{NodeId, Point, Reach, Switches, Yard, YardMapping, ZoneId};

/// At this speed, a train may have stopped before its next fix shows so.
const CREEPING: Speed = Speed::from_kmh(4.5);

/// All that is known of one train. The gateway streams these, and tablets carry on from them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Train {
    loco: LocoId,
    /// When any message of it last arrived.
    heard: Timestamp,
    locator: Locator,
    consist: Option<Consist>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    brake_correction: Option<BrakeCorrection>,
    coupling: Coupling,
    /// What a later consist's mode shows of the end, while that is held against `coupling`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mode_check: Option<Coupling>,
    #[serde(default)]
    formation: Formation,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_consist_unsteady: bool,
    /// When its position was last too old or too vague to show which cars it touched.
    #[serde(default)]
    badly_placed: Timestamp,
    /// An end that has led took the switches under it as they are set. One that has not may have
    /// trailed through them, and so may lie on any leg.
    has_led: Ends<bool>,
    /// Where it last stood, which is where it left any cars that it reports missing on the move.
    last_stand: Option<Candidate>,
    #[serde(default, skip_serializing_if = "Roll::is_blank")]
    roll: Roll,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stand_in: Option<stand_in::StandIn>,
}

impl Train {
    /// A train first heard at `now`, with no position and no consist.
    pub fn new(loco: LocoId, now: Timestamp) -> Self {
        Self {
            loco,
            heard: now,
            locator: Locator::default(),
            consist: None,
            brake_correction: None,
            coupling: Coupling::Unsure,
            mode_check: None,
            formation: Formation::default(),
            is_consist_unsteady: false,
            badly_placed: now,
            has_led: Ends::default(),
            last_stand: None,
            roll: Roll::default(),
            stand_in: None,
        }
    }

    /// The id of its locomotive.
    pub fn loco(&self) -> &LocoId {
        &self.loco
    }

    /// When its last message of any kind arrived.
    pub fn heard(&self) -> Timestamp {
        self.heard
    }

    /// Where its locomotive may be, and how it moves.
    pub fn locator(&self) -> &Locator {
        &self.locator
    }

    /// As it was reported: its mode does not follow reversals.
    pub fn consist(&self) -> Option<&Consist> {
        self.consist.as_ref()
    }

    /// `None` until one has been given.
    pub fn brake_correction(&self) -> Option<BrakeCorrection> {
        self.brake_correction
    }

    /// Replaces any earlier correction.
    pub fn correct_brakes(&mut self, correction: BrakeCorrection) {
        self.brake_correction = Some(correction);
    }

    /// Where the train may lie within `extent` of `candidate`, toward `end`.
    pub fn lie(
        &self,
        yard: &Yard,
        switches: &Switches,
        candidate: &Candidate,
        end: End,
        extent: Metres,
    ) -> Reach {
        candidate.lie(yard, self.has_led[end].then_some(switches), end, extent)
    }

    /// The end toward which `point` lies, and its run from the antenna. It has to be within `beside`
    /// of the track under the first choice, and no further along than `extent` gives for that end.
    pub fn run_to(
        &self,
        yard: &Yard,
        switches: &Switches,
        point: Point,
        beside: Metres,
        extent: impl Fn(End) -> Metres,
    ) -> Option<(End, Metres)> {
        let best = self.locator.candidates().first()?;
        let apart = Metres(yard.pose(best.position())?.point.distance_to(point));
        (apart <= extent(End::A).max(extent(End::B)) + beside).then_some(())?;
        let snaps = yard.tracks_near(point, beside);
        let lies = End::BOTH.map(|end| (end, self.lie(yard, switches, best, end, extent(end))));
        snaps.iter().find_map(|snap| {
            lies.iter().find_map(|(end, lie)| {
                let (_, run) = lie.to_place(yard, snap.position)?;
                (run <= extent(*end)).then_some((*end, run))
            })
        })
    }

    /// Whether it has gathered speed from a stand in neutral, or against its reverser.
    pub fn is_rolling(&self) -> bool {
        self.roll.is_runaway
    }

    /// Whether it moves, and nothing suggests that it does so by itself.
    pub fn is_driven(&self) -> bool {
        self.locator.is_moving() && self.roll.is_driven()
    }

    /// As the crow flies from the first choice; `None` unless that has a place on the map.
    pub fn distance_from(&self, yard: &Yard, point: Point) -> Option<Metres> {
        let best = self.locator.candidates().first()?;
        Some(Metres(yard.pose(best.position())?.point.distance_to(point)))
    }

    /// As the crow flies between the first choices; `None` unless both have a place on the map.
    pub fn distance_to(&self, yard: &Yard, other: &Self) -> Option<Metres> {
        let [ours, theirs] = [self, other].map(|train| train.locator.candidates().first());
        ours?.distance_to(yard, theirs?)
    }

    /// Whether a train that came from outside, such as from another tablet, is safe to judge.
    pub fn is_sound(&self, yard: &Yard) -> bool {
        self.locator.is_sound(yard)
            && self.formation.is_sound(yard)
            && (self.brake_correction).is_none_or(|brakes| brakes.implausible_field().is_none())
            && self
                .last_stand
                .as_ref()
                .is_none_or(|stand| stand.is_sound(yard))
            && self
                .consist
                .is_none_or(|consist| consist.implausible_field().is_none())
    }

    /// Takes a position. `retained` marks one that the broker kept from some earlier time.
    pub fn handle_fix(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        fix: &Fix,
        now: Timestamp,
        retained: bool,
    ) {
        if self.returns_to_receiver(yard, fix, now, retained) {
            self.take_fix(yard, switches, fix, now, retained);
        }
    }

    fn take_fix(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        fix: &Fix,
        now: Timestamp,
        retained: bool,
    ) {
        self.hear(now);
        self.follow(yard, switches, |locator, around| {
            locator.handle_fix(around, fix, now, retained)
        });
    }

    /// Takes a reading of the wheels and controls. `retained` marks one that the broker kept.
    pub fn handle_motion(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        motion: &Motion,
        now: Timestamp,
        retained: bool,
    ) {
        self.hear(now);
        self.follow(yard, switches, |locator, around| {
            locator.handle_motion(around, motion, now, retained)
        });
    }

    /// Takes a gyro's reading, which helps to tell the legs of a switch apart.
    pub fn handle_yaw_rate(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        reading: &YawRate,
        now: Timestamp,
    ) {
        self.hear(now);
        self.follow(yard, switches, |locator, around| {
            locator.handle_yaw_rate(around, reading, now)
        });
    }

    /// Takes into account that the switch at `node` has been reported to lie another way.
    pub fn switch_moved(&mut self, yard: &Yard, switches: &Switches, node: NodeId) {
        self.follow(yard, switches, |locator, around| {
            locator.switch_moved(around, node)
        });
    }

    /// Puts it on `zone`, as a person has said. Returns false if that zone is nowhere near.
    pub fn confine_to(&mut self, yard: &Yard, zone: ZoneId, now: Timestamp) -> bool {
        self.heard = now;
        self.locator.confine_to(yard, zone)
    }

    /// The same train on another version of the yard.
    pub fn redrawn(&self, old: &Yard, new: &Yard) -> Self {
        Self {
            locator: self.locator.redrawn(old, new),
            last_stand: None,
            formation: self.formation.redrawn(YardMapping { old, new }),
            ..self.clone()
        }
    }

    /// The places where it may last have stood. One that is creeping far from its last known stand
    /// is taken to have just stopped, since a consist can arrive before the fix that shows so.
    pub(crate) fn stands(&self, yard: &Yard) -> &[Candidate] {
        const NEAR: Metres = Metres(30.0);
        let present = self.locator.likely_candidates(yard);
        let is_near = |stand: &Candidate| {
            let apart = present.first().and_then(|now| now.distance_to(yard, stand));
            apart.is_some_and(|apart| apart < NEAR)
        };
        let is_leaving = |stand: &&Candidate| {
            self.locator.is_moving() && (self.locator.speed() > CREEPING || is_near(stand))
        };
        let left = self.last_stand.as_ref().filter(is_leaving);
        left.map_or(present, std::slice::from_ref)
    }

    /// How far it has crept from the place in [`Self::stands`]. It may as well have just stopped.
    pub(crate) fn crept_from_stand(&self, yard: &Yard) -> Metres {
        let places = self
            .stands(yard)
            .first()
            .zip(self.locator.candidates().first());
        let apart = places.and_then(|(stand, now)| stand.distance_to(yard, now));
        apart
            .filter(|_| self.locator.speed() <= CREEPING)
            .unwrap_or_default()
    }

    fn hear(&mut self, now: Timestamp) {
        // The movement that the mode was given for may be over before the train is first placed.
        let since = self.locator.unplaced_since().unwrap_or(self.heard);
        if self.locator.candidates().is_empty() && now - since > LONG_GAP {
            self.coupling = Coupling::Unsure;
        }
        self.heard = now;
    }

    fn follow(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        step: impl FnOnce(&mut Locator, &Surroundings),
    ) {
        let around = Surroundings {
            yard,
            switches,
            extents: self.extents(&self.makeup(yard)),
        };
        if !self.is_well_placed(yard, self.heard) {
            self.badly_placed = self.heard;
        }
        let (epoch, before) = (self.locator.bearing_epoch(), self.locator.travel());
        step(&mut self.locator, &around);
        let travel = self.locator.travel();
        if travel.distance < before.distance {
            self.follow_mode(|coupling, mode| coupling.after(&before, mode));
        }
        if self.locator.bearing_epoch() != epoch {
            (self.has_led, self.last_stand, self.roll.front) = Default::default();
            self.formation.rename_ends(|_| None);
            if self.coupling != Coupling::Pending {
                self.coupling = Coupling::Unsure;
            }
        }
        // The movement that the mode was given for may be over before the fixes are good again.
        if self.cars_end().is_none()
            && self.locator.has_bad_fixes(self.heard)
            && !matches!(
                self.integrity(self.heard),
                Integrity::Tracked | Integrity::Absent
            )
        {
            self.coupling = Coupling::Unsure;
        }
        if self.locator.is_standing() {
            self.last_stand = self.locator.candidates().first().cloned();
        } else {
            self.formation.searched = None;
        }
        if let Some(end) = travel.leading.filter(|_| travel.is_confirmed) {
            self.has_led[end] = true;
        }
        self.follow_mode(|coupling, mode| coupling.during(&travel, mode));
        if let Some(reading) = self.locator.roll_reading(yard) {
            self.roll.update(reading);
        }
    }
}
