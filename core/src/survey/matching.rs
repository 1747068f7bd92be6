//! The likeliest way of each trip over the yard, by the Viterbi algorithm.
//!
//! Unlike live positioning it knows the whole trip, and it may leave the track or take a pass that
//! the yard forbids, at a cost. Costs are negative log likelihoods.

use smallvec::SmallVec;

use super::drive::{Drives, Sample};
use crate::units::{Metres, Timestamp};
use crate::yard::edit::EditError;
use crate::yard::{NodeId, Point, Position, Reach, Vector, Yard, ZoneId};

/// How far the drawn track may lie from the true one, as one sigma.
const MAP_SIGMA: f64 = 1.5;
/// Nearer than the next track can be. Fixes that stay further off are on track that is not drawn.
pub(super) const OFF_TRACK_M: f64 = 3.3;
const SEARCH_RADIUS: Metres = Metres(12.0);
const MAX_TRACKS: usize = 6;
/// One wild fix costs no more than this.
const MOST_FOR_A_FIX: f64 = 6.0;
const AGAINST_THE_MOVE: f64 = 2.0;
const REVERSAL: f64 = 6.0;
const FORBIDDEN_PASS: f64 = 8.0;
const LEAVING_OR_JOINING: f64 = 9.0;
/// For each metre by which the run along the track differs from the step between two fixes.
const PER_METRE: f64 = 0.3;

type Passes = SmallVec<[(NodeId, [ZoneId; 2]); 2]>;

/// One fix of a trip.
#[derive(Debug, Clone)]
pub(super) struct Matched {
    pub time: Timestamp,
    pub point: Point,
    /// It faces as the train ran. `None` off the drawn track.
    pub position: Option<Position>,
    /// Those that it has taken since the fix before.
    pub passes: Passes,
}

pub(super) struct Matcher<'a> {
    yard: &'a Yard,
    /// The same track, with every pass that would not turn a train back.
    open: Yard,
}

#[derive(Clone)]
struct State {
    position: Option<Position>,
    cost: f64,
    previous: usize,
    passes: Passes,
}

impl<'a> Matcher<'a> {
    pub fn new(yard: &'a Yard) -> Result<Self, EditError> {
        let mut file = yard.file().clone();
        for ((_, node), entry) in yard.nodes().zip(&mut file.nodes) {
            let outward = |leg| Some(yard.pose(yard.position(leg, Metres(2.0)))?.direction);
            for (index, one) in node.legs.iter().enumerate() {
                for other in &node.legs[index + 1..] {
                    let goes_on = outward(*one)
                        .zip(outward(*other))
                        .is_some_and(|(a, b)| a.dot(b) < 0.0);
                    if goes_on && !node.is_passable(one.zone(), other.zone()) {
                        entry
                            .passes
                            .push([one, other].map(|leg| yard[leg.zone()].id.clone()));
                    }
                }
            }
        }
        Ok(Self {
            yard,
            open: Yard::new(file)?,
        })
    }

    pub fn follow(&self, drives: &Drives) -> Vec<Vec<Matched>> {
        drives
            .trips
            .iter()
            .map(|trip| self.follow_trip(trip))
            .collect()
    }

    fn follow_trip(&self, trip: &[Sample]) -> Vec<Matched> {
        let points = Vec::from_iter(
            trip.iter()
                .map(|it| self.yard.projection().to_point(it.place)),
        );
        let mut steps: Vec<Vec<State>> = Vec::new();
        for (index, (sample, point)) in trip.iter().zip(&points).enumerate() {
            let moved = *point - points[index.saturating_sub(1)];
            let mut states = self.states(*point, sample.sigma, moved);
            if let Some(before) = steps.last() {
                self.link(before, &mut states, moved.length());
            }
            steps.push(states);
        }
        let last = steps.last().into_iter().flatten().enumerate();
        let mut best = last
            .min_by(|a, b| a.1.cost.total_cmp(&b.1.cost))
            .map_or(0, |it| it.0);
        let back =
            steps
                .into_iter()
                .zip(trip)
                .zip(points)
                .rev()
                .map(|((mut states, sample), point)| {
                    let State {
                        position,
                        previous,
                        passes,
                        ..
                    } = states.swap_remove(best);
                    best = previous;
                    Matched {
                        time: sample.time,
                        point,
                        position,
                        passes,
                    }
                });
        let mut matched = Vec::from_iter(back);
        matched.reverse();
        matched
    }

    /// Each with the cost of its own fix. The first is off the track.
    fn states(&self, point: Point, sigma: f64, moved: Vector) -> Vec<State> {
        let misfit = |distance: f64| {
            (distance * distance / (2.0 * (sigma * sigma + MAP_SIGMA * MAP_SIGMA)))
                .min(MOST_FOR_A_FIX)
        };
        let state = |position, cost| State {
            position,
            cost,
            previous: 0,
            passes: Passes::new(),
        };
        let mut states = vec![state(None, misfit(OFF_TRACK_M.max(2.5 * sigma)))];
        for snap in self
            .yard
            .tracks_near(point, SEARCH_RADIUS)
            .iter()
            .take(MAX_TRACKS)
        {
            for way in [snap.position, self.yard.turned(snap.position)] {
                let is_against = self
                    .yard
                    .pose(way)
                    .is_some_and(|it| it.direction.dot(moved) < 0.0);
                let cost = misfit(snap.distance.0) + AGAINST_THE_MOVE * f64::from(is_against);
                states.push(state(Some(way), cost));
            }
        }
        states
    }

    /// Adds to each of `states` the cheapest way of getting there.
    fn link(&self, before: &[State], states: &mut [State], step: f64) {
        let horizon = Metres(step) + SEARCH_RADIUS;
        let reach = |way| self.open.reach(way, horizon, |_| true);
        let ways = before.iter().map(|it| {
            it.position
                .map(|way| [reach(way), reach(self.open.turned(way))])
        });
        let ways = Vec::from_iter(ways);
        for state in states {
            let mut best = (f64::INFINITY, 0, Passes::new());
            for (index, (from, ways)) in before.iter().zip(&ways).enumerate() {
                let mut offer = |cost: f64, passes| {
                    if from.cost + cost < best.0 {
                        best = (from.cost + cost, index, passes);
                    }
                };
                match (ways, state.position) {
                    (None, None) => offer(0.0, Passes::new()),
                    (Some(ways), Some(to)) => {
                        for (reach, extra) in ways.iter().zip([0.0, REVERSAL]) {
                            if let Some((cost, passes)) = self.run(reach, to, step) {
                                offer(cost + extra, passes);
                            }
                        }
                    }
                    _ => offer(LEAVING_OR_JOINING, Passes::new()),
                }
            }
            (state.cost, state.previous, state.passes) = (state.cost + best.0, best.1, best.2);
        }
    }

    /// The fixes' own errors may put `to` a little behind the start.
    fn run(&self, reach: &Reach, to: Position, step: f64) -> Option<(f64, Passes)> {
        let index = reach
            .legs
            .iter()
            .position(|leg| leg.heading == to.heading())?;
        let legs = reach.route_back(index);
        let passes = legs.filter_map(|leg| {
            let from = reach.legs[leg.previous? as usize].heading;
            Some((self.yard.toward(from), [from.zone(), leg.heading.zone()]))
        });
        let passes = Passes::from_iter(passes);
        let forbidden = passes
            .iter()
            .filter(|(node, [one, other])| !self.yard[*node].is_passable(*one, *other));
        let run = reach.legs[index].entry + to.along();
        Some((
            (run.0 - step).abs() * PER_METRE + forbidden.count() as f64 * FORBIDDEN_PASS,
            passes,
        ))
    }
}
