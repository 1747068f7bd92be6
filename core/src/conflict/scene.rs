//! One instant with exact positions, judged by the same rules as live trains.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::assumptions::Assumptions;
use super::occupied::Occupied;
use super::{Conflict, Kind, Nose, Presence, Restrictions, TrackState, Traffic, VehicleId};
use crate::locate::BodyPart;
use crate::train::LocoId;
use crate::units::{Metres, Speed};
use crate::yard::{Level, LookupError, Position, Switches, Yard};

/// Trains at exact positions, for trying the rules on one instant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Scene {
    /// At most [`Self::MAX_TRAINS`].
    pub trains: Vec<SceneTrain>,
}

/// One train of a [`Scene`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SceneTrain {
    /// Unique within the scene.
    pub loco: LocoId,
    /// The id of the zone that its antenna is on.
    pub zone: String,
    /// From the zone's `from` node.
    pub offset_m: Metres,
    /// The id of the end of that zone which it faces.
    pub toward: String,
    /// Zero for a train that stands.
    pub speed_kmh: f64,
    /// The train's whole length ahead of its position.
    pub ahead_m: Metres,
    /// The train's whole length behind its position.
    pub behind_m: Metres,
    /// The run from a warning to a stand.
    pub braking_m: Metres,
}

/// A danger in a [`Scene`], listed once for both trains.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct SceneConflict {
    /// What the danger is.
    pub kind: Kind,
    /// In the order of the scene.
    pub locos: Vec<LocoId>,
    /// How urgent it is.
    pub level: Level,
    /// For converging trains, that of the one further from the node.
    pub margin_m: Option<Metres>,
    /// The id of the node where the danger lies, if it lies at one.
    pub node: Option<String>,
}

/// Why a scene cannot be judged.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum SceneError {
    /// This train is not on the yard.
    #[error("train {0}: {1}")]
    Place(LocoId, LookupError),
    /// This field of this train is negative, too large or not a number.
    #[error("train {0}: {1} must be from 0 to 100000")]
    OutOfRange(LocoId, &'static str),
    /// Two trains have this id.
    #[error("train {0} appears twice")]
    Twice(LocoId),
    /// There are more than [`Scene::MAX_TRAINS`].
    #[error("a scene holds at most {} trains", Scene::MAX_TRAINS)]
    TooMany,
}

/// A scene whose trains are all on the yard.
#[derive(Debug, Clone)]
pub struct PlacedScene<'a> {
    /// The yard that the positions refer to.
    pub yard: &'a Yard,
    /// In the order of their ids.
    pub trains: Vec<(&'a SceneTrain, Position)>,
}

impl PlacedScene<'_> {
    /// The trains as the rules take them.
    pub fn traffic(&self) -> Traffic {
        let trains = self.trains.iter();
        let presences = trains.map(|(train, position)| train.presence(self.yard, *position));
        Traffic::of(self.yard, presences.collect())
    }

    /// Every conflict, for each driver concerned.
    pub fn judge(&self) -> Vec<Conflict> {
        let track_state = TrackState {
            yard: self.yard,
            switches: &Switches::default(),
            restrictions: &Restrictions::default(),
        };
        let mut found = Vec::new();
        self.traffic().judge_all(&track_state, &mut found);
        found
    }
}

impl Scene {
    /// A larger scene is refused.
    pub const MAX_TRAINS: usize = 1000;

    /// Looks up where each train is.
    pub fn placed<'a>(&'a self, yard: &'a Yard) -> Result<PlacedScene<'a>, SceneError> {
        if self.trains.len() > Self::MAX_TRAINS {
            return Err(SceneError::TooMany);
        }
        let mut by_id = BTreeMap::new();
        for train in &self.trains {
            let earlier = by_id.insert(&train.loco, (train, train.position(yard)?));
            if earlier.is_some() {
                return Err(SceneError::Twice(train.loco.clone()));
            }
        }
        let trains = by_id.into_values().collect();
        Ok(PlacedScene { yard, trains })
    }

    /// One conflict for each pair and kind, the worst first. Every switch is unknown.
    pub fn assess(&self, yard: &Yard) -> Result<Vec<SceneConflict>, SceneError> {
        let found = self.placed(yard)?.judge();
        let mut conflicts: Vec<_> = found
            .iter()
            .map(|conflict| self.describe(yard, conflict))
            .collect();
        conflicts.sort_by_cached_key(|conflict| {
            let margin = conflict.margin_m.map(|margin| {
                if conflict.kind == Kind::Converging {
                    -margin
                } else {
                    margin
                }
            });
            (Reverse(conflict.level), conflict.kind, margin)
        });
        let mut listed = BTreeSet::new();
        conflicts.retain(|conflict| listed.insert((conflict.kind, conflict.locos.clone())));
        Ok(conflicts)
    }

    fn describe(&self, yard: &Yard, conflict: &Conflict) -> SceneConflict {
        let is_in_it =
            |loco: &&LocoId| **loco == conflict.loco || Some(*loco) == conflict.other.as_ref();
        SceneConflict {
            kind: conflict.kind,
            locos: self
                .trains
                .iter()
                .map(|train| &train.loco)
                .filter(is_in_it)
                .cloned()
                .collect(),
            level: conflict.level,
            margin_m: conflict.margin(),
            node: conflict.node.map(|node| yard[node].id.clone()),
        }
    }
}

impl SceneTrain {
    fn position(&self, yard: &Yard) -> Result<Position, SceneError> {
        let fields = [
            ("speed_kmh", self.speed_kmh),
            ("ahead_m", self.ahead_m.0),
            ("behind_m", self.behind_m.0),
            ("braking_m", self.braking_m.0),
        ];
        if let Some((field, _)) = fields
            .into_iter()
            .find(|(_, value)| !(0.0..=1e5).contains(value))
        {
            return Err(SceneError::OutOfRange(self.loco.clone(), field));
        }
        let position = yard.find_position(&self.zone, self.offset_m, &self.toward);
        position.map_err(|error| SceneError::Place(self.loco.clone(), error))
    }

    /// As it would be at `position`, whatever its own fields say of where it is.
    pub fn presence(&self, yard: &Yard, position: Position) -> Presence {
        let mut body = SmallVec::new();
        let mut lie = |outward, extent| {
            let track = yard.reach(outward, extent, |_| true);
            for part in BodyPart::along(yard, &track, extent) {
                body.push(Occupied {
                    part,
                    error: Metres::ZERO,
                    assumptions: Assumptions::EXACT,
                });
            }
        };
        lie(yard.turned(position), self.behind_m);
        let is_standing = self.speed_kmh == 0.0;
        if is_standing {
            lie(position, self.ahead_m);
        }
        Presence {
            stands_over: Vec::new(),
            party: VehicleId::Loco(self.loco.clone()),
            speed: Speed::from_kmh(self.speed_kmh),
            is_live: true,
            is_known_standing: is_standing,
            is_unsure: false,
            body,
            noses: if is_standing {
                SmallVec::new()
            } else {
                SmallVec::from_buf([self.nose(yard, position)])
            },
        }
    }

    fn nose(&self, yard: &Yard, position: Position) -> Nose {
        Nose {
            reach: Nose::look_ahead(yard, position, self.ahead_m + self.braking_m, |_| true),
            pushed: self.ahead_m,
            braking: self.braking_m,
            braked_run: Some(self.braking_m),
            error: Metres::ZERO,
            advance: Metres::ZERO,
            assumptions: Assumptions::EXACT,
            last_chance: Metres::ZERO,
        }
    }
}
