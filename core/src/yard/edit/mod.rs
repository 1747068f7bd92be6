//! Changing a yard's track, so that all that stands on it stays in place.
//!
//! An [`Edit`] is data, so the editor, the remedy for a doubt and a survey all change a yard alike.

mod detectors;
mod finish;
mod marks;
mod reimport;
mod relocate;
mod remedy;
mod track;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

pub use self::marks::Fixture;
pub use self::reimport::{Reimport, is_same_ground, reimport};
pub use self::remedy::{Remedy, place_of, remedies};
use super::check::{InvalidYard, all_doubts};
use super::{LatLon, LookupError, NodeEntry, Point, TrackEnd, Vector, Yard, YardFile, ZoneEntry};
use crate::language::TypedReason;
use crate::language::messages::edit;
use crate::units::Metres;

/// One change to a yard. Nodes, zones and crossings are given by their ids.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Edit {
    /// Adds a zone.
    Draw {
        /// Its centre line.
        shape: Vec<LatLon>,
        /// Whether its first and its last point are joined to the nearest track.
        joins: [bool; 2],
    },
    /// Gives a zone another centre line. Its nodes follow, and so do the other zones at them.
    Reshape {
        /// Which zone.
        zone: String,
        /// From its `from` node to its `to` node.
        shape: Vec<LatLon>,
    },
    /// Moves a node, with the ends of its zones.
    MoveNode {
        /// Which node.
        node: String,
        /// Its new place.
        to: LatLon,
    },
    /// Moves the whole yard.
    Shift {
        /// Negative to the west.
        east: Metres,
        /// Negative to the south.
        north: Metres,
    },
    /// Cuts a zone in two.
    Split {
        /// Which zone. The first part keeps its id.
        zone: String,
        /// From its `from` node.
        offset: Metres,
    },
    /// Makes one zone of the two that meet at this node.
    Merge(String),
    /// Joins an end of track to the nearest place on a zone.
    Join {
        /// The end of track.
        node: String,
        /// The zone that it is to meet.
        zone: String,
    },
    /// Makes a junction where two zones cross.
    JoinCrossing {
        /// Which zones.
        zones: [String; 2],
        /// Where they cross.
        at: LatLon,
    },
    /// Says that one track passes over another at this place.
    Bridge(LatLon),
    /// Removes zones, with all that stands on them.
    Delete {
        /// Which zones.
        zones: Vec<String>,
        /// They are there on the ground, so any end that they leave is open.
        is_off_map: bool,
    },
    /// Removes a node that no zone meets.
    DeleteNode(String),
    /// Says whether a train can pass between two zones at a node.
    SetPass {
        /// Which node.
        node: String,
        /// Two of its zones.
        zones: [String; 2],
        /// Whether it can.
        is_allowed: bool,
    },
    /// Says what lies beyond a node.
    SetEnd {
        /// Which node.
        node: String,
        /// `None` leaves it unsaid.
        end: Option<TrackEnd>,
    },
    /// Takes this zone's length from its shape.
    MeasureLength(String),
    /// Puts something on the track that is nearest to a place.
    Add {
        /// What it is.
        kind: Fixture,
        /// Where.
        at: LatLon,
    },
    /// Gives this crossing the detectors and approaches that it needs, in place of its own.
    LayDetectors(String),
    /// Says that this detector reports a train's direction.
    MakeDirectional(String),
    /// Has a crossing no longer count on a neighbour.
    Unlink {
        /// Which crossing.
        crossing: String,
        /// The one that it names as `before` or `after`.
        neighbour: String,
    },
    /// Deletes this node's `doubt`.
    SettleNode(String),
    /// Deletes one of a zone's `doubts`.
    SettleZone {
        /// Which zone.
        zone: String,
        /// As the file has it.
        doubt: String,
    },
    /// Says that what this doubt describes is right. It is given as `check` words it.
    Accept(String),
    /// Gives a number to each track that drivers cannot name.
    NameTracks,
    /// Sets `map_error_m`.
    SetMapError(Metres),
}

/// A yard after a change.
#[derive(Debug, Clone)]
pub struct Edited {
    /// It has passed the checks.
    pub yard: Yard,
    /// What stood on track that has gone, such as `stop "BF1"`.
    pub lost: Vec<String>,
}

/// Why an edit cannot be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
#[non_exhaustive]
pub enum EditError {
    /// It names something that the yard does not have.
    Lookup(#[from] LookupError),
    /// The yard would not pass the checks.
    Invalid(#[from] InvalidYard),
    /// It makes no sense there, for this reason.
    Refused(TypedReason),
}

impl From<&EditError> for TypedReason {
    fn from(error: &EditError) -> Self {
        match error {
            EditError::Lookup(error) => error.into(),
            EditError::Invalid(invalid) => invalid.into(),
            EditError::Refused(reason) => reason.clone(),
        }
    }
}

type Result<T> = std::result::Result<T, EditError>;

fn refuse<T>(reason: impl Into<TypedReason>) -> Result<T> {
    Err(EditError::Refused(reason.into()))
}

impl Yard {
    /// Makes `edits` in order, as one change. Passes, clearances and pinches are worked out again
    /// where the track has changed.
    pub fn edit(&self, edits: &[Edit]) -> Result<Edited> {
        let mut editor = Editor::new(self);
        edits.iter().try_for_each(|edit| editor.apply(edit))?;
        let mut edited = editor.finish()?;
        for edit in edits {
            // These read the finished track.
            if !matches!(
                edit,
                Edit::Add { .. } | Edit::LayDetectors(_) | Edit::NameTracks
            ) {
                continue;
            }
            let mut file = edited.yard.file().clone();
            match edit {
                Edit::Add { kind, at } => marks::add(&edited.yard, *kind, *at, &mut file)?,
                Edit::LayDetectors(id) => file = detectors::lay(&edited.yard, id)?,
                _ => name_tracks(&edited.yard, &mut file),
            }
            edited.yard = Self::new(file)?;
        }
        Ok(edited)
    }
}

fn name_tracks(yard: &Yard, file: &mut YardFile) {
    for (zone, number) in yard.track_numbers() {
        file.zones[zone.index()].name = Some(number);
    }
}

/// `stem` with the lowest number that makes an id for which `is_taken` is false.
pub fn free_id(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut ids = (1..).map(|number: u32| format!("{stem:.90}{number}"));
    ids.find(|id| !is_taken(id)).unwrap_or_default()
}

/// A yard file in the middle of a change, which need not be valid until it is finished.
struct Editor<'a> {
    before: &'a Yard,
    file: YardFile,
    /// For each zone of `before` that has changed, the zones that have its track now.
    successors: BTreeMap<String, BTreeSet<String>>,
    /// The zones whose centre lines are new.
    redrawn: BTreeSet<String>,
    /// Nodes, each with a zone whose passes there are still to be worked out.
    new_legs: BTreeSet<(String, String)>,
    /// How far the whole yard has moved.
    shift: Vector,
}

impl<'a> Editor<'a> {
    fn new(before: &'a Yard) -> Self {
        Self {
            before,
            file: before.file().clone(),
            successors: BTreeMap::new(),
            redrawn: BTreeSet::new(),
            new_legs: BTreeSet::new(),
            shift: Vector::zero(),
        }
    }

    fn apply(&mut self, edit: &Edit) -> Result<()> {
        match edit {
            Edit::Draw { shape, joins } => self.draw(shape, *joins)?,
            Edit::Reshape { zone, shape } => self.reshape(zone, shape)?,
            Edit::MoveNode { node, to } => self.move_node(node, self.point(*to))?,
            Edit::Shift { east, north } => self.shift(Vector::new(east.0, north.0)),
            Edit::Split { zone, offset } => {
                let pose = self.before.pose(self.before.find_place(zone, *offset)?);
                let Some(pose) = pose else {
                    return refuse(edit::NO_SHAPE);
                };
                let count = self.file.nodes.len();
                self.node_on(zone, pose.point + self.shift)?;
                if self.file.nodes.len() == count {
                    return refuse(edit::AT_NODE);
                }
            }
            Edit::Merge(node) => self.merge(node)?,
            Edit::Join { node, zone } => {
                let target = self.node_on(zone, self.node_point(node)?)?;
                self.absorb(&target, node)?;
            }
            Edit::JoinCrossing { zones, at } => {
                let target = self.node_on(&zones[0], self.point(*at))?;
                let other = self.node_on(&zones[1], self.point(*at))?;
                self.absorb(&target, &other)?;
            }
            Edit::Bridge(at) => {
                self.file.bridges.push(at.rounded());
                let near = self.before.tracks_near(self.point(*at), Metres(1.0));
                let zones = near.iter().map(|it| &self.before[it.position.zone()].id);
                self.redrawn.extend(zones.cloned());
            }
            Edit::Delete { zones, is_off_map } => self.delete(zones, *is_off_map)?,
            Edit::DeleteNode(node) => self.file.nodes.retain(|it| it.id != *node),
            Edit::SetPass {
                node,
                zones,
                is_allowed,
            } => {
                let passes = &mut self.node_mut(node)?.passes;
                passes.retain(|pass| !zones.iter().all(|zone| pass.contains(zone)));
                passes.extend(is_allowed.then(|| zones.clone()));
            }
            Edit::SetEnd { node, end } => self.node_mut(node)?.end = *end,
            Edit::MeasureLength(zone) => {
                let length = track::length_of(&self.points(zone)?);
                self.zone_mut(zone)?.length_m = length;
                self.succeed(zone, zone);
            }
            Edit::MakeDirectional(id) => {
                let detectors = self.file.detectors.iter_mut();
                (detectors.filter(|it| it.id == *id)).for_each(|it| it.directional = true);
            }
            Edit::Unlink {
                crossing,
                neighbour,
            } => {
                let crossings = self
                    .file
                    .crossings
                    .iter_mut()
                    .filter(|it| it.id == *crossing);
                for approach in crossings.flat_map(|it| &mut it.approaches) {
                    approach.before.take_if(|it| it == neighbour);
                    approach.after.take_if(|it| it == neighbour);
                }
            }
            Edit::SettleNode(node) => self.node_mut(node)?.doubt = None,
            Edit::SettleZone { zone, doubt } => {
                self.zone_mut(zone)?.doubts.retain(|it| it != doubt)
            }
            Edit::Accept(doubt) => {
                let present = all_doubts(self.before).into_iter().map(|it| it.to_string());
                let present = BTreeSet::from_iter(present);
                let accepted = &mut self.file.accepted_doubts;
                accepted.retain(|it| present.contains(it) && it != doubt);
                accepted.push(doubt.clone());
            }
            Edit::SetMapError(error) => self.file.map_error_m = Some(*error),
            Edit::Add { .. } | Edit::LayDetectors(_) | Edit::NameTracks => {}
        }
        Ok(())
    }

    fn point(&self, place: LatLon) -> Point {
        self.before.projection().to_point(place)
    }

    fn place(&self, point: Point) -> LatLon {
        self.before.projection().to_lat_lon(point).rounded()
    }

    fn zone_index(&self, id: &str) -> Result<usize> {
        let index = self.file.zones.iter().position(|it| it.id == id);
        Ok(index.ok_or_else(|| LookupError::Zone(id.into()))?)
    }

    fn zone_mut(&mut self, id: &str) -> Result<&mut ZoneEntry> {
        let index = self.zone_index(id)?;
        Ok(&mut self.file.zones[index])
    }

    fn node_mut(&mut self, id: &str) -> Result<&mut NodeEntry> {
        let node = self.file.nodes.iter_mut().find(|it| it.id == id);
        Ok(node.ok_or_else(|| LookupError::Node(id.into()))?)
    }

    /// The indices of the zones that meet at a node.
    fn legs(&self, node: &str) -> Vec<usize> {
        let zones = self.file.zones.iter().enumerate();
        let legs = zones.filter(|(_, it)| it.from == node || it.to == node);
        legs.map(|(index, _)| index).collect()
    }

    /// At least two.
    fn points(&self, zone: &str) -> Result<Vec<Point>> {
        match &self.file.zones[self.zone_index(zone)?].shape[..] {
            [] | [_] => refuse(edit::NO_SHAPE),
            shape => Ok(shape.iter().map(|it| self.point(*it)).collect()),
        }
    }

    fn node_point(&self, node: &str) -> Result<Point> {
        let mut legs = self.legs(node).into_iter().map(|it| &self.file.zones[it]);
        let place = legs.find_map(|it| match it.from == node {
            true => it.shape.first(),
            false => it.shape.last(),
        });
        place.map_or(refuse(edit::NO_SHAPE), |it| Ok(self.point(*it)))
    }

    /// Notes that `heir` has some of the track that `zone` had until now.
    fn succeed(&mut self, zone: &str, heir: &str) {
        if self.before.zone_id(zone).is_ok() && !self.successors.contains_key(zone) {
            self.successors.insert(zone.into(), [zone.into()].into());
        }
        for successors in self.successors.values_mut().filter(|it| it.contains(zone)) {
            successors.insert(heir.into());
        }
    }
}
