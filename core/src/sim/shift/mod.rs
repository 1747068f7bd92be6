//! An ordinary shift on any yard.

mod claim;
mod dispatcher;
mod rehearsal;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::claim::Claim;
use self::dispatcher::Dispatcher;
use self::rehearsal::Rehearsal;
use super::{Equipment, Receivers, Report, SeededRandom, World};
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Yard;

/// A driver whom a warning has held for this long goes on, driving on sight.
pub(super) const MAX_WAIT_AT_WARNING: Seconds = Seconds(20.0);

/// A fault begins within this time, so that a short shift shows it too.
const FAULT_WITHIN: Seconds = Seconds(300.0);

/// Who works a shift, and with what.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Roster {
    /// How many trains work it.
    pub trains: usize,
    /// Of the fixes; one sigma.
    pub accuracy: Metres,
    /// Whether the switches tell the engine how they lie.
    pub switches_report: bool,
    /// Whether the first two trains are sent at each other every minute or two.
    pub rehearses: bool,
    /// The same seed gives the same run.
    pub seed: u64,
}

/// Why a shift cannot be run on a yard.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum RosterError {
    /// The yard has no shapes.
    #[error("no zone has a shape, so there is nowhere to take a GNSS fix")]
    Schematic,
    /// The yard has no line long enough for the staged head-on.
    #[error("no line is long enough to send two trains at each other")]
    NoLine,
    /// The yard is too small for the roster.
    #[error("there is room for only {placed} of {wanted} trains")]
    NoRoom {
        /// How many trains found a place.
        placed: usize,
        /// How many the roster asks for.
        wanted: usize,
    },
}

/// Trains on random trips that keep out of each other's way.
#[derive(Debug, Clone)]
pub struct Shift {
    world: World,
    dispatcher: Dispatcher,
    rehearsal: Option<Rehearsal>,
    /// For each train, when it was last free to move.
    free_at: Vec<Timestamp>,
}

impl Shift {
    /// # Errors
    /// If the yard cannot hold the roster.
    pub fn new(yard: Arc<Yard>, roster: Roster, now: Timestamp) -> Result<Self, RosterError> {
        Self::with(yard, roster, &Receivers::default(), now)
    }

    /// # Errors
    /// If the yard cannot hold the roster.
    pub fn with(
        yard: Arc<Yard>,
        roster: Roster,
        receivers: &Receivers,
        now: Timestamp,
    ) -> Result<Self, RosterError> {
        let mut chance = SeededRandom::new(roster.seed);
        chance.place(&yard).ok_or(RosterError::Schematic)?;
        let mut world = World::new(yard.clone(), now, chance.seed()).with_receivers(receivers);
        if roster.switches_report {
            world.wire_switches(yard.nodes().map(|(node, _)| node));
        }
        let ids = loco_ids(&yard, roster.trains);
        let (rehearsal, closed) = match ids.first_chunk() {
            Some(pair) if roster.rehearses => {
                let equipment = Equipment::sound(roster.accuracy);
                let staged = Rehearsal::stage(&mut world, pair.clone(), equipment, &mut chance);
                let (rehearsal, closed) = staged.ok_or(RosterError::NoLine)?;
                (Some(rehearsal), closed)
            }
            _ => (None, Claim::default()),
        };
        let mut dispatcher = Dispatcher::new(closed, SeededRandom::new(chance.seed()));
        for (placed, id) in ids.into_iter().enumerate().skip(world.trains().len()) {
            let wanted = roster.trains;
            let train = dispatcher.berth(&world, id, chance.consist(&yard));
            let train = train.ok_or(RosterError::NoRoom { placed, wanted })?;
            world.add_train(train, Equipment::ordinary(roster.accuracy));
        }
        world.give_fault(&[0], FAULT_WITHIN);
        Ok(Self {
            free_at: vec![now; roster.trains],
            world,
            dispatcher,
            rehearsal,
        })
    }

    /// The trains and switches as they really are.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// For giving the trains warnings, faults or orders of one's own.
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    /// Moves on by one [`STEP`](super::STEP), and returns what has arrived meanwhile.
    pub fn step(&mut self) -> Vec<Report> {
        let now = self.world.now();
        for (train, free_at) in self.world.trains_mut().iter_mut().zip(&mut self.free_at) {
            if !train.is_held() {
                *free_at = now;
            } else if now - *free_at > MAX_WAIT_AT_WARNING {
                train.release();
            }
        }
        if let Some(rehearsal) = &mut self.rehearsal {
            rehearsal.work(&mut self.world);
        }
        self.dispatcher.work(&mut self.world);
        self.world.step()
    }
}

/// The yard's own locomotives, and then as many more as are needed. Those that the manual names
/// come first.
fn loco_ids(yard: &Yard, count: usize) -> Vec<LocoId> {
    const NAMED: [&str; 2] = ["210", "217"];
    let mut listed: Vec<_> = yard
        .file()
        .locos
        .iter()
        .map(|loco| loco.id.clone())
        .collect();
    listed.sort_by_key(|id| !NAMED.contains(&id.as_str()));
    let spare = NAMED.map(String::from).into_iter();
    let spare = spare.chain((301_u32..).map(|number| number.to_string()));
    let ids = listed.iter().cloned();
    let ids = ids.chain(spare.filter(|id| !listed.contains(id)));
    ids.filter_map(|id| id.parse().ok()).take(count).collect()
}
