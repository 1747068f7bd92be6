//! An ordinary shift with people on its walkways and drivers who coast. No alarm in it is needed.

use std::collections::BTreeSet;
use std::iter::Sum;
use std::sync::Arc;

use serde::Serialize;

use super::{Conditions, Setup};
use crate::conflict::Kind;
use crate::engine::Event;
use crate::locate::{Motion, Reverser};
use crate::sim::{EPOCH, InProcessEngine, Roster, RosterError, SeededRandom, Shift};
use crate::train::LocoId;
use crate::units::{Seconds, Speed};
use crate::yard::{Level, Yard};

const TRAINS: usize = 8;
/// A driver who is above this speed goes into neutral with this chance at each reading, until the next stand.
const COASTS_FROM: (Speed, f64) = (Speed::from_kmh(4.0), 0.02);

/// What a shift has besides its trains.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extras {
    /// How many walk beside the track.
    pub people: usize,
    /// Whether each train has a tagged car.
    pub has_tags: bool,
}

/// What was counted on such a shift.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct GroundShift {
    /// Of all its drivers.
    pub driver_hours: f64,
    /// The drivers' sirens of every kind.
    pub sirens: usize,
    /// Those of them that were about a person.
    pub about_people: usize,
    /// The people's own sirens.
    pub for_people: usize,
    /// The drivers' alerts about a runaway, of any level.
    pub runaways: usize,
    /// Their alerts about a wrong consist, of any level.
    pub wrong_consists: usize,
}

impl GroundShift {
    /// Of eight trains.
    pub fn of(
        yard: &Arc<Yard>,
        (conditions, setup): (Conditions, &Setup),
        Extras { people, has_tags }: Extras,
        length: Seconds,
        seed: u64,
    ) -> Result<Self, RosterError> {
        let roster = Roster {
            trains: TRAINS,
            accuracy: conditions.accuracy_m,
            switches_report: conditions.switches_report,
            rehearses: false,
            seed,
        };
        let mut shift = Shift::with(yard.clone(), roster, &setup.receivers, EPOCH)?;
        shift
            .world_mut()
            .add_walkers(people, &setup.receivers.traces, seed);
        if has_tags {
            shift.world_mut().add_tags(&setup.receivers.traces, seed);
        }
        let (mut engine, mut chance) =
            (InProcessEngine::new(yard.clone()), SeededRandom::new(seed));
        let driver_hours = TRAINS as f64 * length.0 / 3600.0;
        let (mut score, mut coasting) = (
            Self {
                driver_hours,
                ..Self::default()
            },
            BTreeSet::new(),
        );
        while shift.world().now() - EPOCH < length {
            let mut reports = shift.step();
            for report in &mut reports {
                if let Event::Motion { loco, motion, .. } = &mut report.event {
                    coast(&mut coasting, loco, motion, &mut chance);
                }
            }
            for change in engine.oversee(shift.world_mut(), reports) {
                let is_siren = change.level == Level::Warning;
                score.sirens += usize::from(is_siren);
                score.about_people += usize::from(is_siren && change.kind == Kind::Person);
                let raises = |kind| usize::from(change.level > Level::Clear && change.kind == kind);
                score.runaways += raises(Kind::Runaway);
                score.wrong_consists += raises(Kind::WrongConsist);
            }
            let alerts = engine.take_person_alerts();
            score.for_people += alerts
                .iter()
                .filter(|it| it.change.level == Level::Warning)
                .count();
        }
        Ok(score)
    }
}

fn coast(
    coasting: &mut BTreeSet<LocoId>,
    loco: &LocoId,
    motion: &mut Motion,
    chance: &mut SeededRandom,
) {
    if motion.speed < Some(Speed::from_kmh(1.0)) {
        coasting.remove(loco);
    } else if motion.speed > Some(COASTS_FROM.0) && chance.happens(COASTS_FROM.1) {
        coasting.insert(loco.clone());
    }
    if coasting.contains(loco) {
        (motion.reverser, motion.gear) = (Some(Reverser::Neutral), Some(0));
    }
}

impl Sum for GroundShift {
    fn sum<I: Iterator<Item = Self>>(shifts: I) -> Self {
        shifts.fold(Self::default(), |sum, it| Self {
            driver_hours: sum.driver_hours + it.driver_hours,
            sirens: sum.sirens + it.sirens,
            about_people: sum.about_people + it.about_people,
            for_people: sum.for_people + it.for_people,
            runaways: sum.runaways + it.runaways,
            wrong_consists: sum.wrong_consists + it.wrong_consists,
        })
    }
}
