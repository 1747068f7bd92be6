//! A locomotive with its cars.

mod integrity;

use serde::{Deserialize, Serialize};

use super::coupling::{Coupling, Travel};
use super::tuning::LONG_GAP;
use super::{
    Candidate, Contact, End, Ends, Extent, Fix, Integrity, Locator, Motion, Surroundings, YawRate,
};
use crate::train::{BrakeCorrection, Consist, LocoId, Makeup, Mode};
use crate::units::{Metres, Speed, Timestamp};
use crate::yard::{NodeId, Reach, Switches, Yard, ZoneId};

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
    /// An end that has led took the switches under it as they are set. One that has not may have
    /// trailed through them, and so may lie on any leg.
    has_led: Ends<bool>,
    /// Where it last stood, which is where it left any cars that it reports missing on the move.
    last_stand: Option<Candidate>,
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
            has_led: Ends::default(),
            last_stand: None,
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

    /// `None` if there is none, or it is absurd. The longest that the yard allows then counts.
    pub fn believed_consist(&self, yard: &Yard) -> Option<&Consist> {
        self.consist()
            .filter(|consist| !consist.is_absurd(&yard.file().fleet))
    }

    /// The end of the locomotive that the cars are on; `None` while that is unsure.
    pub fn cars_end(&self) -> Option<End> {
        self.coupling.end()
    }

    /// Its lengths and brakes, with what has been learned of the brakes applied.
    pub fn makeup(&self, yard: &Yard) -> Makeup {
        let mut makeup = Makeup::of(yard.file(), &self.loco, self.believed_consist(yard));
        if let Some(correction) = self.brake_correction {
            makeup.brakes = correction.apply(makeup.brakes);
        }
        makeup
    }

    /// `None` until one has been given.
    pub fn brake_correction(&self) -> Option<BrakeCorrection> {
        self.brake_correction
    }

    /// Replaces any earlier correction.
    pub fn correct_brakes(&mut self, correction: BrakeCorrection) {
        self.brake_correction = Some(correction);
    }

    /// How far it stretches from its antenna toward each end.
    pub fn extents(&self, makeup: &Makeup) -> Ends<Extent> {
        Ends::from_fn(|end| Extent {
            least: makeup.extent(self.cars_end() == Some(end)),
            most: makeup.extent(self.cars_end() != Some(end.other())),
        })
    }

    /// The length of train ahead of the antenna if `end` leads. In the movement that the consist's
    /// mode was given for, that follows from the mode whichever end it is.
    pub fn pushed(&self, yard: &Yard, makeup: &Makeup, end: End) -> Metres {
        let is_by_mode = self.coupling.is_by_mode(end);
        match self.believed_consist(yard) {
            Some(consist) if is_by_mode && self.contact(self.heard) == Contact::Live => {
                makeup.extent(consist.mode == Mode::Pushing)
            }
            Some(_) => self.extents(makeup)[end].most,
            None => makeup.extent(true),
        }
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

    /// As the crow flies between the first choices; `None` unless both have a place on the map.
    pub fn distance_to(&self, yard: &Yard, other: &Self) -> Option<Metres> {
        let [ours, theirs] = [self, other].map(|train| train.locator.candidates().first());
        ours?.distance_to(yard, theirs?)
    }

    /// Whether a train that came from outside, such as from another tablet, is safe to judge.
    pub fn is_sound(&self, yard: &Yard) -> bool {
        self.locator.is_sound(yard)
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

    /// Whether a message would change anything. A repeated one must not: the train may have
    /// reversed since its mode was true.
    pub fn is_news(&self, consist: &Consist, retained: bool) -> bool {
        self.consist != Some(*consist) || (self.coupling == Coupling::Unsure && !retained)
    }

    /// `coupled_at` is the end where the cars were seen to stand, if they were.
    pub fn set_consist(
        &mut self,
        consist: Consist,
        coupled_at: Option<End>,
        now: Timestamp,
        retained: bool,
    ) {
        self.heard = now;
        self.consist = Some(consist);
        self.coupling = match coupled_at {
            Some(end) => Coupling::At(end),
            None if retained => Coupling::Unsure,
            None => Coupling::Pending,
        };
        if self.contact(now) == Contact::Live {
            self.bind_cars(&self.locator.travel());
        }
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
            ..self.clone()
        }
    }

    /// The places where it may last have stood. One that is creeping far from its last known stand
    /// is taken to have just stopped, since a consist can arrive before the fix that shows so.
    pub(super) fn stands(&self, yard: &Yard) -> &[Candidate] {
        const CREEPING: Speed = Speed::from_kmh(4.5);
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
        let (epoch, before) = (self.locator.bearing_epoch(), self.locator.travel());
        step(&mut self.locator, &around);
        let travel = self.locator.travel();
        if let Some(consist) = self.consist.filter(|_| travel.distance < before.distance) {
            self.coupling = self.coupling.after(&before, consist.mode);
        }
        if self.locator.bearing_epoch() != epoch {
            (self.has_led, self.last_stand) = Default::default();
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
        }
        if let Some(end) = travel.leading.filter(|_| travel.is_confirmed) {
            self.has_led[end] = true;
        }
        self.bind_cars(&travel);
    }

    fn bind_cars(&mut self, travel: &Travel) {
        if let Some(consist) = self.consist {
            self.coupling = self.coupling.during(travel, consist.mode);
        }
    }
}
