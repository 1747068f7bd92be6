//! What devices have shown to be wrong in the yard, kept until evidence or a supervisor ends it.

use serde::{Deserialize, Serialize};

use super::{Engine, Refusal};
use crate::conflict::{Runaway, TrackState};
use crate::crossing::{Detection, DetectorState};
use crate::locate::{Contact, Integrity, Train};
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{LatLon, NodeId, Point, Position, Span, Yard, course_to_vector};

/// Past this, the one that was seen longest ago gives way.
const MAX_DANGERS: usize = 200;
/// How far a train may seem to be from a detector that reports it, beyond its own error.
const AT_DETECTOR: Metres = Metres(25.0);
/// What detectors within this distance of each other see is taken for one runaway.
const SAME_RUNAWAY: f64 = 500.0;
/// A derailed car can reach this far to the side of where its ends were.
const DERAILED_REACH: Metres = Metres(5.0);

/// Something that is wrong in the yard.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Danger {
    /// The id of the detector, the car or the switch.
    pub name: String,
    /// What is wrong.
    pub sign: DangerSign,
    /// When it was first seen.
    pub since: Timestamp,
    /// When it was last seen.
    pub seen: Timestamp,
}

/// What a device has shown.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum DangerSign {
    /// The detector has seen a vehicle where no train is.
    UnknownVehicle {
        /// The node that it ran toward, if the detector says.
        toward: Option<String>,
    },
    /// The car's tag moves, and no train has it.
    RollingCar {
        /// Clockwise from north.
        course_deg: f64,
        /// As last seen.
        speed: Speed,
    },
    /// The car's tag has reported tilt.
    Derailment {
        /// Of the car's middle.
        place: LatLon,
        /// How far from there the middle may be.
        error: Metres,
    },
    /// The switch has reported no position for longer than a throw takes.
    LostSwitch,
    /// The car's tag is not where its train's consist has it.
    WrongConsist {
        /// The train that has lost it, or has it without its being keyed in.
        loco: LocoId,
        /// The train has run on without it, and did not stand where it is.
        is_parted: bool,
    },
}

impl Danger {
    /// With no further sign, a vehicle that a detector saw is a warning for this long.
    const UNKNOWN_ROLLS_FOR: Seconds = Seconds(120.0);
    /// A tagged car has stopped once it has not been seen to move for this long.
    pub(super) const TAGGED_ROLLS_FOR: Seconds = Seconds(30.0);

    /// Names it in an order, such as `runaway/T5`.
    pub fn id(&self) -> String {
        let kind = match self.sign {
            DangerSign::UnknownVehicle { .. } => "detector",
            DangerSign::RollingCar { .. } => "runaway",
            DangerSign::Derailment { .. } => "derailment",
            DangerSign::LostSwitch => "switch",
            DangerSign::WrongConsist { .. } => "consist",
        };
        format!("{kind}/{}", self.name)
    }

    /// Whether it is a vehicle that is taken to be rolling still.
    pub fn is_rolling(&self, now: Timestamp) -> bool {
        match self.sign {
            DangerSign::UnknownVehicle { .. } => now - self.seen < Self::UNKNOWN_ROLLS_FOR,
            DangerSign::RollingCar { .. } => now - self.seen < Self::TAGGED_ROLLS_FOR,
            _ => false,
        }
    }

    /// The track that a derailed car may be in the way of; none for any other danger.
    pub fn blocked(&self, yard: &Yard) -> Vec<Span> {
        let DangerSign::Derailment { place, error } = self.sign else {
            return Vec::new();
        };
        let (point, half) = (
            yard.projection().to_point(place),
            yard.file().fleet.car_length_m / 2.0,
        );
        let snaps = yard.tracks_near(point, error + DERAILED_REACH).into_iter();
        let along = |position: Position| {
            let ways = [position, yard.turned(position)].into_iter();
            ways.flat_map(|way| {
                Vec::from_iter(
                    yard.reach(way, half + error, |_| true)
                        .spans(yard, half + error),
                )
            })
        };
        snaps
            .flat_map(|snap| along(snap.position))
            .map(|(_, span)| span)
            .collect()
    }
}

impl Engine {
    /// Where a danger is on the map; `None` in a schematic, or if its device has left the yard file.
    pub fn danger_point(&self, danger: &Danger) -> Option<Point> {
        let yard = &*self.yard;
        match danger.sign {
            DangerSign::Derailment { place, .. } => Some(yard.projection().to_point(place)),
            DangerSign::LostSwitch => yard.node_point(yard.node_id(&danger.name).ok()?),
            _ => Some(yard.pose(*self.danger_places(danger).first()?)?.point),
        }
    }

    fn danger_places(&self, danger: &Danger) -> Vec<Position> {
        let yard = &*self.yard;
        match danger.sign {
            DangerSign::UnknownVehicle { .. } => Vec::from_iter(
                yard.detector_index(&danger.name)
                    .and_then(|it| yard.detector_place(it)),
            ),
            _ => (self.conditions().parked.get(&danger.name))
                .map_or(Vec::new(), |it| it.places.clone()),
        }
    }

    /// The way of a vehicle that has no locomotive; `None` for any other danger.
    pub(super) fn runaway_of(&self, track: &TrackState, danger: &Danger) -> Option<Runaway> {
        let (yard, now) = (track.yard, self.state.now);
        let places = self.danger_places(danger).into_iter();
        let mut starts = Vec::from_iter(places.flat_map(|it| [it, yard.turned(it)]));
        let speed = match &danger.sign {
            DangerSign::UnknownVehicle { toward } => {
                let is_toward =
                    |node: &String, it: &Position| yard[yard.toward(it.heading())].id == *node;
                let is_told = |node: &&String| starts.iter().any(|it| is_toward(node, it));
                if let Some(node) = toward.as_ref().filter(is_told) {
                    starts.retain(|it| is_toward(node, it));
                }
                Speed::from_kmh(yard.file().fleet.top_speed_kmh)
            }
            DangerSign::RollingCar { course_deg, speed } if danger.is_rolling(now) => {
                let course = course_to_vector(*course_deg);
                starts.retain(|it| {
                    yard.pose(*it)
                        .is_none_or(|pose| pose.direction.dot(course) > 0.0)
                });
                *speed
            }
            _ => return None,
        };
        let age = (now - danger.seen).min(Danger::UNKNOWN_ROLLS_FOR);
        Some(Runaway::of_car(track, &danger.name, &starts, speed, age))
    }

    /// Replaces any of the same id.
    pub(super) fn raise_danger(&mut self, name: &str, sign: DangerSign) {
        let (now, all) = (self.state.now, &mut self.state.conditions.dangers);
        let mut danger = Danger {
            name: name.into(),
            sign,
            since: now,
            seen: now,
        };
        if let Some(index) = all.iter().position(|it| it.id() == danger.id()) {
            danger.since = all.remove(index).since;
        } else if all.len() >= MAX_DANGERS {
            all.remove(0);
        }
        all.push(danger);
        self.conditions_changed();
    }

    pub(super) fn clear_danger(&mut self, id: &str) -> Result<(), Refusal> {
        let all = &mut self.state.conditions.dangers;
        let index = all.iter().position(|it| it.id() == id);
        let danger = all.remove(index.ok_or_else(|| Refusal::UnknownDanger(id.into()))?);
        // Until it reports a position again, it counts as a switch that does not report.
        if let (DangerSign::LostSwitch, Ok(node)) = (danger.sign, self.yard.node_id(&danger.name)) {
            self.state.thrown.remove(&node);
        }
        self.conditions_changed();
        Ok(())
    }

    /// A switch that has never had a position does not report one, and has not lost it.
    pub(super) fn note_switch(&mut self, node: NodeId, has_position: bool) {
        let (state, name) = (&mut self.state, &self.yard[node].id);
        let is_it = |it: &Danger| it.sign == DangerSign::LostSwitch && it.name == *name;
        let known = state.conditions.dangers.iter().position(is_it);
        if has_position {
            state.unset_switches.remove(name);
            if let Some(index) = known {
                state.conditions.dangers.remove(index);
                self.conditions_changed();
            }
        } else if known.is_none() && state.thrown.contains_key(&node) {
            state
                .unset_switches
                .entry(name.clone())
                .or_insert(state.now);
        }
    }

    pub(super) fn find_lost_switches(&mut self) {
        let (now, throw) = (self.state.now, self.yard.file().alerts.throw_s);
        let is_lost = |_: &String, since: &mut Timestamp| now - *since > throw;
        for (name, _) in Vec::from_iter(self.state.unset_switches.extract_if(.., is_lost)) {
            self.raise_danger(&name, DangerSign::LostSwitch);
        }
    }

    pub(super) fn look_for_unknown_vehicle(&mut self, detection: &Detection) -> Option<()> {
        let yard = self.yard.clone();
        let index = yard.detector_index(&detection.detector)?;
        let is_vehicle = matches!(
            detection.state,
            DetectorState::Occupied | DetectorState::Passed
        );
        (is_vehicle && !detection.retained && !yard.file().detectors[index].unequipped_trains)
            .then_some(())?;
        let place = yard.train_detectors()[index]?;
        let point = yard.pose(place)?.point;
        (!self.may_be_known_vehicle(place, point)).then_some(())?;
        let is_earlier = |it: &Danger| {
            matches!(it.sign, DangerSign::UnknownVehicle { .. })
                && it.name != detection.detector
                && it.is_rolling(self.state.now)
                && self
                    .danger_point(it)
                    .is_some_and(|seen| seen.distance_to(point) < SAME_RUNAWAY)
        };
        if let Some(earlier) = self.conditions().dangers.iter().position(is_earlier) {
            self.state.conditions.dangers[earlier]
                .name
                .clone_from(&detection.detector);
        }
        let toward = detection
            .toward
            .clone()
            .filter(|node| yard.node_id(node).is_ok());
        self.raise_danger(&detection.detector, DangerSign::UnknownVehicle { toward });
        Some(())
    }

    fn may_be_known_vehicle(&self, place: Position, point: Point) -> bool {
        let (yard, now) = (&*self.yard, self.state.now);
        let fleet = &yard.file().fleet;
        let may_be_it = |train: &Train| {
            let (integrity, locator) = (train.integrity(now), train.locator());
            let Some(error) = locator.candidates().iter().map(|it| it.error()).max() else {
                return integrity == Integrity::Unplaced;
            };
            let extents = train.extents(&train.makeup(yard));
            if integrity == Integrity::Tracked && !locator.is_moving() {
                let extent = |end| extents[end].most + error + AT_DETECTOR;
                return train
                    .run_to(yard, self.switches(), point, AT_DETECTOR, extent)
                    .is_some();
            }
            // A train at work may have cars that nobody has keyed in.
            let unseen =
                Speed::from_kmh(fleet.top_speed_kmh) * train.age(now).min(Contact::LOST_AFTER);
            let reach = train.makeup(yard).extent(true).max(fleet.longest_extent())
                + error
                + unseen
                + AT_DETECTOR;
            (integrity == Integrity::Lost && locator.is_moving())
                || train
                    .distance_from(yard, point)
                    .is_none_or(|apart| apart <= reach)
        };
        let here = yard.span(place.heading(), place.along(), place.along());
        let mut parked = self
            .conditions()
            .parked
            .iter()
            .flat_map(|(_, car)| &car.body);
        // With no train in sight, positions are not reaching the engine at all.
        !self
            .trains()
            .any(|train| train.integrity(now) == Integrity::Tracked)
            || self.trains().any(may_be_it)
            || parked.any(|part| part.span.overlap(here).is_some())
    }
}
