//! How long each road is closed during one shift, under several kinds of control.

use std::sync::Arc;

use serde::Serialize;

use super::{InProcessEngine, Report, Roster, RosterError, STEP, Shift, World};
use crate::crossing::{CrossingEvent, Detection, DetectorState, Plan};
use crate::engine::Event;
use crate::units::{Seconds, Timestamp};
use crate::yard::Yard;

const START: Timestamp = Timestamp::from_millis(1_772_438_400_000);

/// What one crossing did under one kind of control.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Closures {
    /// The crossing's id in the yard file.
    pub crossing: String,
    /// Whether the controller had the trains' positions as well as its detectors.
    pub positions: bool,
    /// The detector that was broken for the whole shift.
    pub failed: Option<String>,
    /// The times that a train came onto the road, by the truth.
    pub trains: u32,
    /// How long some train was on it, which no control can shorten.
    pub blocked_s: Seconds,
    /// How long the road was closed in all.
    pub closed_s: Seconds,
    /// The least time for which the road had been warning when a train came onto it.
    pub least_warning_s: Option<Seconds>,
}

/// Works one shift and shows it to an engine for each kind of control: detectors alone and with
/// positions, each of those healthy and with each of the `failures`.
pub fn measure_closures(
    yard: &Arc<Yard>,
    roster: Roster,
    length: Seconds,
    failures: &[String],
) -> Result<Vec<Closures>, RosterError> {
    let mut shift = Shift::new(yard.clone(), roster, START)?;
    let plans = Plan::all(yard);
    let cases = std::iter::once(None).chain(failures.iter().map(Some));
    let cases = cases.flat_map(|failed| [true, false].map(|positions| (failed, positions)));
    let mut trials: Vec<_> = cases
        .map(|(failed, positions)| Trial::new(yard, &plans, positions, failed))
        .collect();
    let mut on_road = trains_on_roads(shift.world(), &plans);
    while shift.world().now() - START < length {
        let (reports, now) = (shift.step(), shift.world().now());
        let before = std::mem::replace(&mut on_road, trains_on_roads(shift.world(), &plans));
        let arrivals = on_road.iter().filter(|entry| !before.contains(entry));
        let arrivals: Vec<usize> = arrivals.map(|(crossing, _)| *crossing).collect();
        // Drivers hear only the first engine, so that every engine sees the same shift.
        trials[0]
            .in_process
            .oversee(shift.world_mut(), reports.clone());
        for trial in &mut trials[1..] {
            let heard = reports.iter().filter(|report| trial.hears(&report.event));
            trial.in_process.judge(heard.cloned().collect(), now);
        }
        for trial in &mut trials {
            trial.score(&arrivals, &on_road, now);
        }
    }
    let mut results: Vec<_> = trials.into_iter().flat_map(Trial::results).collect();
    results.sort_by_key(|result| plans.iter().position(|plan| plan.id == result.crossing));
    Ok(results)
}

/// Each crossing and train, by index, where the train is on the road.
fn trains_on_roads(world: &World, plans: &[Plan]) -> Vec<(usize, usize)> {
    let (yard, mut found) = (world.yard(), Vec::new());
    for (number, train) in world.trains().iter().enumerate() {
        for span in train.path().spans(yard, train.tail(), train.nose()) {
            let is_over = |plan: &Plan| {
                let mut roads = plan.roads.iter();
                roads.any(|road| {
                    road.zone() == span.zone && (span.low..=span.high).contains(&yard.offset(*road))
                })
            };
            found.extend(
                (0..plans.len())
                    .filter(|index| is_over(&plans[*index]))
                    .map(|index| (index, number)),
            );
        }
    }
    found
}

struct Trial {
    in_process: InProcessEngine,
    positions: bool,
    failed: Option<String>,
    /// For each crossing, with when its present warning began.
    tallies: Vec<(Closures, Option<Timestamp>)>,
}

impl Trial {
    fn new(yard: &Arc<Yard>, plans: &[Plan], positions: bool, failed: Option<&String>) -> Self {
        let mut in_process = InProcessEngine::new(yard.clone());
        let fault = failed.map(|detector| Report {
            sent: START,
            arrives: START,
            event: Event::Crossing(CrossingEvent::Detection(Detection {
                detector: detector.clone(),
                state: DetectorState::Fault,
                toward: None,
                retained: false,
            })),
        });
        in_process.judge(fault.into_iter().collect(), START);
        let tally = |plan: &Plan| Closures {
            crossing: plan.id.clone(),
            positions,
            failed: failed.cloned(),
            ..Closures::default()
        };
        Self {
            in_process,
            positions,
            failed: failed.cloned(),
            tallies: plans.iter().map(|plan| (tally(plan), None)).collect(),
        }
    }

    fn hears(&self, event: &Event) -> bool {
        match event {
            Event::Crossing(CrossingEvent::Detection(detection)) => {
                Some(&detection.detector) != self.failed.as_ref()
            }
            _ => self.positions,
        }
    }

    fn score(&mut self, arrivals: &[usize], on_road: &[(usize, usize)], now: Timestamp) {
        let crossings = self.in_process.engine().crossings().zip(&mut self.tallies);
        for (index, ((_, state), (tally, since))) in crossings.enumerate() {
            *since = state.status.warning.then(|| since.unwrap_or(now));
            if state.status.warning {
                tally.closed_s += STEP;
            }
            if on_road.iter().any(|(crossing, _)| *crossing == index) {
                tally.blocked_s += STEP;
            }
            for _ in arrivals.iter().filter(|crossing| **crossing == index) {
                tally.trains += 1;
                // A warning that was on when the shift began is of unknown length.
                if since.is_none_or(|since| since - START > Seconds(1.0)) {
                    let warned = since.map_or(Seconds::ZERO, |since| now - since);
                    tally.least_warning_s = Some(
                        tally
                            .least_warning_s
                            .map_or(warned, |least| least.min(warned)),
                    );
                }
            }
        }
    }

    /// With a failed detector, only the crossings that read it.
    fn results(self) -> Vec<Closures> {
        let crossings = self.in_process.engine().crossings().zip(self.tallies);
        let concerned = crossings.filter(|((plan, _), _)| {
            self.failed
                .as_ref()
                .is_none_or(|failed| plan.detectors().any(|id| id == failed))
        });
        concerned.map(|(_, (tally, _))| tally).collect()
    }
}
