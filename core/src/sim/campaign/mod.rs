//! Seeded encounters, scored for late and needless warnings beside two baselines.
//!
//! Each encounter is first driven with nobody warned, and gets its [`Class`] from the true geometry
//! alone. It is then driven again, with the same sensor faults, under each system in turn.

mod conditions;
mod drive;
mod encounter;
mod ground_shift;
mod history;
mod keying;
mod line;
mod ordinary;
mod people;
mod published;
mod radius;
mod role;
mod runaways;
mod scenario;
mod setup;
mod sirens;
mod starts;
mod summary;
#[cfg(test)]
mod tests;
mod trace;
mod truth;
mod yardwatch;

use std::sync::Arc;

use serde::Serialize;

pub use self::conditions::Conditions;
use self::drive::{FirstAlert, Watcher};
pub use self::encounter::{Encounter, Situation};
pub use self::ground_shift::{Extras, GroundShift};
pub use self::keying::{Keying, KeyingOutcome, KeyingScore};
pub use self::ordinary::ShiftScore;
pub use self::people::{Approach, ApproachOutcome, Stance};
use self::published::Published;
use self::radius::Rangefinder;
pub use self::runaways::{RollOutcome, Roller};
pub use self::scenario::{Scenario, ScenarioError};
pub use self::setup::Setup;
pub use self::sirens::{SirenCount, Sirens};
pub use self::summary::{ByStart, Miss, Row, Score, Summary};
pub use self::trace::Trace;
pub use self::truth::Class;
use self::truth::Truth;
use self::yardwatch::Yardwatch;
use super::{EPOCH, SeededRandom};
use crate::units::{Metres, Seconds};
use crate::yard::Yard;

/// Encounters without end, each of which can be drawn by its number alone.
#[derive(Debug, Clone)]
pub struct Campaign {
    /// They take turns.
    pub yards: Vec<Arc<Yard>>,
    /// The same seed gives the same run.
    pub seed: u64,
}

/// How one system did in one encounter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// It was beyond help, and so was not driven again.
    Excused,
    /// It gave no warning, and nothing touched.
    Quiet,
    /// It warned, and nothing touched.
    Warned,
    /// It met standing vehicles at a coupling pace, after a countdown in place of a warning.
    Coupled,
    /// They touched, though no warning could have come sooner.
    WarnedInVain,
    /// They touched, and an earlier warning could have prevented it.
    Collided,
}

/// What one encounter was, and how each system did in it.
#[derive(Debug, Clone)]
pub struct Outcome {
    /// The encounter's number in its campaign.
    pub index: u64,
    /// The yard that it takes place on.
    pub yard: Arc<Yard>,
    /// What was staged.
    pub situation: Situation,
    /// How well the yard was equipped.
    pub conditions: Conditions,
    /// Whether the engine had followed the trains from before the encounter.
    pub starts_known: bool,
    /// What happens if nobody is warned.
    pub class: Class,
    /// How this engine did.
    pub yardwatch: Verdict,
    /// How the baseline from the literature did.
    pub published: Verdict,
    /// The least distance between reported positions while a warning was still of use.
    pub nearest_report: Metres,
}

impl Campaign {
    /// `None` if its yard has no place for it.
    pub fn encounter(&self, index: u64) -> Option<Encounter> {
        self.encounter_with(index, &Setup::default())
    }

    /// The same trains on the same routes as [`Self::encounter`], with other sensors.
    pub fn encounter_with(&self, index: u64, setup: &Setup) -> Option<Encounter> {
        let turn = index.checked_rem(self.yards.len() as u64)?;
        Encounter::draw_with(
            &self.yards[turn as usize],
            setup,
            &mut SeededRandom::stream(self.seed, index),
        )
    }

    /// Drives encounter `index` under the default [`Setup`]. `None` if its yard has no place for
    /// it.
    pub fn outcome(&self, index: u64) -> Option<Outcome> {
        self.outcome_with(index, &Setup::default())
    }

    /// Drives encounter `index` under `setup`. `None` if its yard has no place for it.
    pub fn outcome_with(&self, index: u64, setup: &Setup) -> Option<Outcome> {
        Some(Outcome::of(&self.encounter_with(index, setup)?, index))
    }
}

impl Outcome {
    /// Drives `encounter` under each system. `index` is only a label.
    pub fn of(encounter: &Encounter, index: u64) -> Self {
        let yard = encounter.yard().clone();
        let mut rangefinder = Rangefinder::default();
        let Truth { class, last_chance } = Truth::of(encounter, &mut rangefinder);
        Self {
            index,
            situation: encounter.situation,
            conditions: encounter.conditions,
            starts_known: encounter.starts_known,
            class,
            yardwatch: verdict(encounter, class, &mut Yardwatch::new(yard.clone())),
            published: verdict(encounter, class, &mut Published::default()),
            nearest_report: rangefinder
                .nearest_by(last_chance.unwrap_or(EPOCH + Seconds::INFINITY)),
            yard,
        }
    }
}

fn verdict(encounter: &Encounter, class: Class, watcher: &mut impl Watcher) -> Verdict {
    if class.is_beyond_help() {
        return Verdict::Excused;
    }
    let mut drive = encounter.drive();
    while !drive.is_over() && !drive.has_warned() {
        drive.step(watcher);
    }
    let has_warned = drive.has_warned();
    // No braking can make the two of a harmless pass touch.
    let contact = (class != Class::HarmlessPass).then(|| drive.finish(watcher));
    // Where stopping both would have prevented it, any other advice was a fault.
    let blameless = match class {
        Class::Collision => FirstAlert::Stop,
        _ => FirstAlert::KeepMoving,
    };
    match contact.flatten() {
        Some(contact) if contact.is_gentle && watcher.has_counted_down(contact.time) => {
            Verdict::Coupled
        }
        Some(_) if watcher.first_alert() >= blameless => Verdict::WarnedInVain,
        Some(_) => Verdict::Collided,
        None if has_warned => Verdict::Warned,
        None => Verdict::Quiet,
    }
}
