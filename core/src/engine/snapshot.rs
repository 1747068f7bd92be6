//! An engine's whole memory, for restarts, offline starts and replay.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{Conditions, Engine, Refusal};
use crate::alert::Board;
use crate::crossing::{Crossings, Repeats};
use crate::locate::{FixHistory, Person, Train};
use crate::register::{Changes, ConsistMessages, Records};
use crate::train::{BrakeCorrection, Consist, LocoId, PersonId};
use crate::units::Timestamp;
use crate::yard::{NodeId, Switches, Yard};

/// The version of [`Snapshot`] that this release reads and writes.
const FORMAT: u32 = 1;

/// What is kept of a locomotive that has been signed off, for when it reports again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct SignedOff {
    pub loco: LocoId,
    pub brakes: Option<BrakeCorrection>,
    /// The consist that the broker has kept for it, if one has come since.
    pub consist: Option<Consist>,
}

/// It holds only on the yard that it was taken on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    format: u32,
    pub(super) now: Timestamp,
    /// When the whole fleet was last judged.
    pub(super) judged: Timestamp,
    pub(super) trains: BTreeMap<LocoId, Train>,
    pub(super) switches: Switches,
    /// When each switch was last thrown.
    #[serde(default)]
    pub(super) thrown: BTreeMap<NodeId, Timestamp>,
    pub(super) conditions: Conditions,
    pub(super) board: Board,
    #[serde(default)]
    pub(super) crossings: Crossings,
    #[serde(default, skip_serializing_if = "Repeats::is_empty")]
    pub(super) repeats: Repeats,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) signed_off: Vec<SignedOff>,
    #[serde(default)]
    pub(super) consist_messages: ConsistMessages,
    #[serde(default)]
    pub(super) records: Records,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) people: BTreeMap<PersonId, Person>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) person_boards: BTreeMap<PersonId, Board>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) tags: BTreeMap<String, Tag>,
    /// Each may be on one of a train's unnumbered cars, so it is not in the register yet.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) undecided_tags: BTreeSet<String>,
    /// By id, since when each switch that is being thrown has had no position.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) unset_switches: BTreeMap<String, Timestamp>,
}

impl Default for Snapshot {
    fn default() -> Self {
        Self {
            format: FORMAT,
            now: Timestamp::default(),
            judged: Timestamp::default(),
            trains: BTreeMap::new(),
            switches: Switches::default(),
            thrown: BTreeMap::new(),
            conditions: Conditions::default(),
            board: Board::default(),
            crossings: Crossings::default(),
            repeats: Repeats::default(),
            signed_off: Vec::new(),
            consist_messages: ConsistMessages::default(),
            records: Records::default(),
            people: BTreeMap::new(),
            person_boards: BTreeMap::new(),
            tags: BTreeMap::new(),
            undecided_tags: BTreeSet::new(),
            unset_switches: BTreeMap::new(),
        }
    }
}

impl Snapshot {
    /// What the engine's clock read when it was taken.
    pub fn time(&self) -> Timestamp {
        self.now
    }

    /// Begins to follow `loco`, unless it is followed already.
    pub(super) fn admit(&mut self, loco: &LocoId, heard: Timestamp) -> Result<(), Refusal> {
        if self.trains.contains_key(loco) {
            return Ok(());
        } else if loco.real().is_none() {
            return Err(Refusal::UnknownLoco(loco.clone()));
        } else if self.trains.len() >= Engine::MAX_TRAINS {
            return Err(Refusal::TooManyTrains);
        }
        let mut train = Train::new(loco.clone(), heard);
        if let Some(index) = self.signed_off.iter().position(|it| it.loco == *loco) {
            let SignedOff {
                brakes, consist, ..
            } = self.signed_off.remove(index);
            brakes.into_iter().for_each(|it| train.correct_brakes(it));
            (consist.into_iter()).for_each(|it| train.set_consist(it, None, heard, true));
        }
        self.trains.insert(loco.clone(), train);
        Ok(())
    }

    fn is_sound(&self, yard: &Yard) -> bool {
        let is_on_yard = |conflict: &crate::conflict::Conflict| {
            conflict.node.is_none_or(|node| yard.has_node(node))
                && conflict
                    .stretch
                    .iter()
                    .all(|span| span.zone.index() < yard.zones().len())
        };
        self.format == FORMAT
            && self
                .trains
                .iter()
                .all(|(loco, train)| loco == train.loco() && train.is_sound(yard))
            && self.switches.iter().all(|(node, report)| {
                yard.has_node(node) && yard[node].is_passable(report.set[0], report.set[1])
            })
            && self.conditions.is_sound(yard)
            && self.people.values().all(Person::is_sound)
            && self.board.alerts().all(|alert| is_on_yard(&alert.conflict))
    }
}

impl Engine {
    /// A copy of all that the engine remembers, for [`Engine::restore`].
    pub fn snapshot(&self) -> Snapshot {
        self.state.clone()
    }

    /// Carries on from `snapshot`, with its clock, exactly as the engine that it was taken of.
    ///
    /// # Errors
    /// If it does not fit this engine's yard. Nothing then changes.
    pub fn restore(&mut self, snapshot: Snapshot) -> Result<(), Refusal> {
        if !snapshot.is_sound(&self.yard) || !snapshot.crossings.fits(&self.crossing_plans) {
            return Err(Refusal::Foreign);
        }
        self.state = snapshot;
        self.corrections().convert_released_entries();
        for loco in Vec::from_iter(self.state.trains.keys().cloned()) {
            self.shunt(&loco, |shunting| shunting.list_counted_cars());
        }
        self.changes = Changes::default();
        self.place_trains();
        self.place_parked();
        self.place_ground();
        Ok(())
    }
}

/// What one tag has sent lately.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Tag {
    pub fixes: FixHistory,
    pub misfits: u8,
    /// When it last lay where a moving train could have had it.
    pub with_train: Option<Timestamp>,
}
