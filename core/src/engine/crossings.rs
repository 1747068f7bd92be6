//! What the level crossings are told of trains, and what drivers are told of the crossings.

use super::{Engine, Output, Refusal, Shared};
use crate::conflict::{self, Conflict, Kind};
use crate::crossing::{
    CrossingEvent, CrossingState, Crossings, Front, Mode, NearbyVehicles, Novelty, Plan,
    TrackedTrain,
};
use crate::locate::{Candidate, End, Integrity, Train};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::RailCondition;

/// A position that is older or looser than this leaves the road to the detectors.
const FRESH: Seconds = Seconds(3.0);
const SURE: Metres = Metres(20.0);
/// How far a train may seem to be from a detector when that detector reports it.
const AT_DETECTOR: Metres = Metres(3.0);

impl Engine {
    /// Each crossing that has an approach, in the order of the yard file.
    pub fn crossings(&self) -> impl Iterator<Item = (&Plan, &CrossingState)> {
        self.crossing_plans
            .iter()
            .zip(self.state.crossings.states())
    }

    /// They start with the engine's clock.
    pub(super) fn start_crossings(&mut self) {
        let is_in_charge = self.own.is_none();
        self.state.crossings = Crossings::new(&self.crossing_plans, is_in_charge, self.state.now);
    }

    pub(super) fn restart_crossings(&mut self) {
        (self.state.crossings).interrupt(&self.crossing_plans, self.state.now);
        self.decide_crossings();
    }

    pub(super) fn handle_crossing(&mut self, event: CrossingEvent) -> Result<(), Refusal> {
        let (plans, now) = (&self.crossing_plans, self.state.now);
        let crossings = &mut self.state.crossings;
        let serial = event.serial();
        match event {
            CrossingEvent::Detection(detection)
            | CrossingEvent::NumberedDetection(detection, _) => {
                if self.yard.detector_index(&detection.detector).is_none() {
                    return Err(Refusal::UnknownDetector(detection.detector));
                }
                let novelty = self.state.repeats.judge(&detection, serial, now);
                crossings.take(plans, &detection, novelty, now);
                if novelty != Novelty::Repeat {
                    self.look_for_unknown_vehicle(&detection);
                }
            }
            CrossingEvent::Report(report) => {
                if let Some(state) = crossings.hear(plans, *report, now)? {
                    (self.outputs).push(Output::Shared(Shared::Crossing(Box::new(state.clone()))));
                }
            }
        }
        self.decide_crossings();
        Ok(())
    }

    pub(super) fn reset_crossing(&mut self, id: String) -> Result<(), Refusal> {
        let plans = &self.crossing_plans;
        let Some(index) = plans.iter().position(|plan| plan.id == id) else {
            return Err(Refusal::UnknownCrossing(id));
        };
        self.state.crossings.reset(plans, index, self.state.now);
        self.decide_crossings();
        Ok(())
    }

    pub(super) fn decide_crossings(&mut self) {
        if let Some(control) = self.crossing_control {
            control(self);
        }
    }

    pub(super) fn control_crossings(&mut self) {
        if !self.state.crossings.controls_any() {
            return;
        }
        let (traffic, outputs) = (self.crossing_traffic(), &mut self.outputs);
        let layout = (&*self.yard, &*self.crossing_plans);
        (self.state.crossings).decide(layout, &traffic, self.state.now, |state, was| {
            if (state.status.mode, state.status.warning) != was {
                outputs.push(Output::Crossing(
                    state.status.change(&state.crossing, state.time),
                ));
            }
            outputs.push(Output::Shared(Shared::Crossing(Box::new(state.clone()))));
        });
    }

    /// For each driver who is coming up to a road that is not known to be safe to cross.
    pub(super) fn crossing_hazards(&self) -> Vec<Conflict> {
        let mut found = Vec::new();
        for (plan, state) in self.crossings() {
            let kind = match &state.status {
                status if status.obstructed => Kind::CrossingObstructed,
                _ if state.is_stale(self.state.now) => Kind::CrossingUnknown,
                status if !status.warning => Kind::CrossingOpen,
                status if status.mode == Mode::Failure => Kind::CrossingFailed,
                _ => continue,
            };
            let near = self.trains().filter(|train| is_near(plan, train));
            for presence in near.filter_map(|train| self.presence(train.loco())) {
                found.extend(conflict::road_ahead(
                    &self.yard,
                    presence,
                    kind,
                    &plan.id,
                    &plan.roads,
                ));
            }
        }
        found
    }

    fn crossing_traffic(&self) -> NearbyVehicles {
        let now = self.state.now;
        let near = self
            .trains()
            .filter(|train| self.crossing_plans.iter().any(|plan| is_near(plan, train)));
        let parked = self.conditions().parked.iter();
        let is_bounded = |train: &Train| train.integrity(now) <= Integrity::Stale;
        NearbyVehicles {
            sightings: near.map(|train| self.sighting(train)).collect(),
            parked: parked
                .flat_map(|(_, cars)| cars.body.iter().map(|part| part.span))
                .chain(self.runaway_paths())
                .collect(),
            is_complete: self
                .trains()
                .any(|train| train.integrity(now) == Integrity::Tracked)
                && self.trains().all(is_bounded),
        }
    }

    fn sighting(&self, train: &Train) -> TrackedTrain {
        let (yard, now, locator) = (&*self.yard, self.state.now, train.locator());
        let makeup = train.makeup(yard);
        let extents = train.extents(&makeup);
        let runs = End::BOTH.map(|end| (end, train.run(&yard.file().fleet, &makeup, end, now)));
        let noses = self
            .presence(train.loco())
            .into_iter()
            .flat_map(|presence| &presence.noses);
        let braking_distance = noses.map(|nose| nose.braking).max().unwrap_or_default();
        let is_live = train.integrity(now) == Integrity::Tracked;
        let mut sighting = TrackedTrain {
            is_sure: is_live
                && train.age(now) <= FRESH
                && (locator.is_standing() || locator.is_moving())
                && locator
                    .candidates()
                    .iter()
                    .map(Candidate::error)
                    .all(|error| error <= SURE),
            bodies: Vec::new(),
            fronts: Vec::new(),
        };
        for candidate in locator.candidates() {
            let mut body = Vec::new();
            for (end, run) in runs {
                let lead = extents[end].most
                    + candidate.error()
                    + run.map_or(Metres::ZERO, |run| run.furthest);
                let lie = train.lie(yard, self.switches(), candidate, end, lead + AT_DETECTOR);
                body.extend(lie.spans(yard, lead + AT_DETECTOR).map(|(_, span)| span));
                let (speed, sighting_distance) = match run {
                    Some(run) => (
                        run.speed,
                        braking_distance + conflict::road_allowance(run.speed),
                    ),
                    None if locator.is_moving() => (-locator.speed(), Metres::ZERO),
                    None => (Speed::ZERO, Metres::ZERO),
                };
                let horizon = lead + Front::horizon(yard, speed) + sighting_distance;
                sighting.fronts.extend(is_live.then(|| Front {
                    reach: candidate.reach(yard, self.switches(), end, horizon),
                    lead,
                    speed,
                    braking: makeup.brakes.deceleration(RailCondition::Dry, 0.0),
                    sighting_distance,
                }));
            }
            sighting.bodies.push(body);
        }
        sighting
    }
}

fn is_near(plan: &Plan, train: &Train) -> bool {
    let mut candidates = train.locator().candidates().iter();
    candidates.any(|candidate| plan.catchment.contains(&candidate.position().zone()))
}
