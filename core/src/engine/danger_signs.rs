//! Finds dangers from detectors and switches, and keeps each until evidence or a supervisor ends it.

use super::{Danger, DangerSign, Engine, Refusal};
use crate::conflict::{Runaway, TrackState};
use crate::crossing::{Detection, DetectorState};
use crate::locate::{Contact, Integrity, Train};
use crate::units::{Metres, Speed, Timestamp};
use crate::yard::{NodeId, Point, Position, course_to_vector};

/// Past this, the one that was seen longest ago gives way.
const MAX_DANGERS: usize = 200;
/// How far a train may seem to be from a detector that reports it, beyond its own error.
const AT_DETECTOR: Metres = Metres(25.0);
/// What detectors within this distance of each other see is taken for one runaway.
const SAME_RUNAWAY: f64 = 500.0;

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
