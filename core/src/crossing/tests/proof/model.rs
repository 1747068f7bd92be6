//! Everything that may happen next, and what must hold whatever does.

use stateright::{Model, Property};

use super::world::{CROSSINGS, Failure, Track, World, pairs};
use crate::crossing::recovery::Evidence;
use crate::crossing::{DetectorState, Mode, Way};

const WEST: usize = 0;
const EAST: usize = 1;

pub struct Line {
    pub track: Track,
    pub trains: usize,
    pub failures: usize,
    /// No other failure happens.
    pub only: Option<Failure>,
    /// Accounts arrive one at a time and in any order, while other trains and failures go on.
    pub is_slow: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct State {
    world: World,
    /// The trains that have moved since every account was last delivered, one bit each.
    unheard: u8,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Step {
    /// A train on a one-way line passes its next detector whole.
    Pass(usize),
    /// One end of a train passes a detector.
    Shift(usize, usize, Way),
    Fail(Failure),
    Repair(usize),
    Deliver(usize, usize),
    DeliverAll,
    Timer(usize, Evidence),
    /// A leaving train has taken too long.
    Linger(usize),
}

impl Line {
    fn moves(&self, world: &World, train: usize, steps: &mut Vec<Step>) {
        let [west, east] = world.trains[train];
        let last = self.track.last_cell();
        let ahead = train
            .checked_sub(1)
            .map_or(last, |other| world.trains[other][WEST]);
        let behind = world.trains.get(train + 1).map_or(0, |other| other[EAST]);
        if !self.track.is_both_ways {
            return steps.extend((east < ahead).then_some(Step::Pass(train)));
        }
        let may_grow = east - west < 2;
        let shifts = [
            (may_grow && east < ahead, EAST, Way::Forward),
            (may_grow && west > behind, WEST, Way::Backward),
            (west < east, WEST, Way::Forward),
            (west < east, EAST, Way::Backward),
        ];
        let possible = shifts.into_iter().filter(|(is_possible, ..)| *is_possible);
        steps.extend(possible.map(|(_, end, way)| Step::Shift(train, end, way)));
    }

    pub fn failures(&self, world: &World) -> impl Iterator<Item = Failure> {
        let detectors = 0..self.track.last_cell();
        // A blind detector on single track can hide a reversal at the very edge of the road.
        let unannounced = detectors.clone().filter(|_| !self.track.is_both_ways);
        let is_empty = !self.has_train(world, 1, self.track.last_cell() - 1);
        let doubtful = detectors.clone().filter(|_| self.failures == 1);
        let repeated = doubtful
            .clone()
            .filter(|it| self.has_witness_of_repeat(world, *it));
        (detectors.map(Failure::Known))
            .chain(doubtful.map(Failure::Doubt))
            .chain(repeated.map(Failure::Repeat))
            .chain(unannounced.clone().map(Failure::Blind))
            .chain(unannounced.filter(move |_| is_empty).map(Failure::Phantom))
            .chain(
                pairs()
                    .filter(|(one, other)| one < other)
                    .map(|(one, other)| Failure::Cut(one, other)),
            )
            .chain(CROSSINGS.map(Failure::Dead))
            .filter(|failure| !world.has(*failure) && self.only.is_none_or(|it| it == *failure))
    }

    /// A train has passed the detector. If that is a stop detector, none has passed the last one before it
    /// that its crossing hears, or the repeat would be just what that train is about to send.
    fn has_witness_of_repeat(&self, world: &World, detector: u8) -> bool {
        let (owner, sensor) = self.track.detectors[usize::from(detector)];
        let is_hidden = self.track.plans[owner].laid_lines().any(|(_, laid)| {
            let before = laid
                .posts
                .iter()
                .map(|post| self.track.place(owner, post.sensor))
                .filter(|it| *it < detector);
            laid.only_exit() == Some(sensor)
                && before
                    .max()
                    .is_some_and(|last| self.has_train(world, last + 1, detector))
        });
        !world.has_serials
            && !is_hidden
            && self.has_train(world, detector + 1, self.track.last_cell())
    }

    fn has_train(&self, world: &World, west: u8, east: u8) -> bool {
        world
            .trains
            .iter()
            .any(|train| train[EAST] >= west && train[WEST] <= east)
    }

    /// The assumption on the quiet timer: no train stands for that long where a count is lost.
    /// Against one failed detector on a one-way line less is needed: only that the first train to
    /// run through after a repair does not stand in the section.
    fn may_be_quiet(&self, world: &World, crossing: usize) -> bool {
        let mut lines = self.track.plans[crossing].laid_lines();
        lines.all(|(line, laid)| {
            let is_empty = |section: usize| {
                let gates = &laid.sections[section].gates;
                let [one, other] =
                    [0, 1].map(|gate| self.track.place(crossing, gates[gate].sensor));
                !self.has_train(world, one.min(other) + 1, one.max(other))
            };
            let is_swept = world.counters[crossing].lines[line].sweeping == Some(0);
            let is_single = self.failures < 2
                && !self.track.is_both_ways
                && !CROSSINGS
                    .into_iter()
                    .any(|one| world.has_had(Failure::Dead(one)));
            is_empty(laid.wide) || is_single && (!is_swept || is_empty(laid.own))
        })
    }

    /// The start detector went blind, and no other detector before the road has been working and
    /// within hearing all along. Nothing that the controller is told can show the train.
    fn is_undetectable(&self, world: &World, crossing: usize) -> bool {
        let start = self.track.place(crossing, 0);
        let is_lost = |detector: u8| {
            let (owner, _) = self.track.detectors[usize::from(detector)];
            let failures = [
                Failure::Known(detector),
                Failure::Blind(detector),
                Failure::Phantom(detector),
                Failure::Dead(owner),
                Failure::Dead(crossing),
                Failure::Cut(owner.min(crossing), owner.max(crossing)),
            ];
            failures.into_iter().any(|failure| world.has_had(failure))
        };
        world.has_had(Failure::Blind(start)) && (start + 1..self.track.roads[crossing]).all(is_lost)
    }

    fn is_safe(&self, state: &State) -> bool {
        let world = &state.world;
        state.unheard != 0
            || CROSSINGS.into_iter().all(|crossing| {
                let road = self.track.roads[crossing];
                !self.has_train(world, road, road)
                    || world.is_warning(&self.track, crossing)
                    || self.is_undetectable(world, crossing)
            })
    }

    /// Once all is repaired and the trains are gone, one more train and some quiet bring every
    /// crossing back. A supervisor is needed only on single track, after a phantom, or if a
    /// detector went blind with no other sure to notice.
    fn reopens(&self, state: &State) -> bool {
        let (track, last) = (&self.track, self.track.last_cell());
        let is_over = state.world.trains.iter().all(|train| train[WEST] == last)
            && state.world.failures.iter().all(|(_, stands)| !stands);
        if !is_over || state.unheard != 0 {
            return true;
        }
        let mut world = state.world.clone();
        let needs_reset = track.is_both_ways
            || world.failures.iter().any(|(failure, _)| match failure {
                Failure::Phantom(_) | Failure::Repeat(_) => true,
                Failure::Blind(detector) => *detector == last - 1 || world.failures.len() > 1,
                _ => false,
            });
        for crossing in CROSSINGS.filter(|_| needs_reset) {
            world.counters[crossing].reset(&track.plans[crossing]);
        }
        // The first train may only show that a detector which was given up can see again.
        for _ in 0..2 {
            for detector in 0..last {
                world.settle(track);
                world.pass(track, detector, DetectorState::Passed, Way::Forward);
            }
            for crossing in CROSSINGS.chain(CROSSINGS) {
                world.settle(track);
                world.recover(track, crossing, Evidence::Quiet);
            }
        }
        world.settle(track);
        // After two failures, a count of the track between two crossings may wait for a reset.
        let worst = if world.failures.len() < 2 {
            Mode::Network
        } else {
            Mode::Local
        };
        let is_back = |one| !world.is_warning(track, one) && world.mode(track, one) <= worst;
        CROSSINGS.into_iter().all(is_back)
    }

    fn shift(&self, world: &mut World, train: usize, end: usize, way: Way) {
        let from = world.trains[train][end];
        let (detector, to) = match way {
            Way::Forward => (from, from + 1),
            Way::Backward => (from - 1, from - 1),
        };
        let state = match (end, way) {
            (EAST, Way::Forward) | (WEST, Way::Backward) => DetectorState::Occupied,
            _ => DetectorState::Cleared,
        };
        world.trains[train][end] = to;
        world.pass(&self.track, detector, state, way);
    }
}

impl Model for Line {
    type State = State;
    type Action = Step;

    fn init_states(&self) -> Vec<State> {
        // On single track a counter treats both kinds of message alike.
        let kinds = [true, false]
            .into_iter()
            .filter(|it| *it || !self.track.is_both_ways);
        kinds
            .map(|has_serials| State {
                world: World::new(&self.track, self.trains, has_serials),
                unheard: 0,
            })
            .collect()
    }

    fn actions(&self, State { world, unheard }: &State, steps: &mut Vec<Step>) {
        for train in (0..self.trains).filter(|train| unheard & 1 << train == 0) {
            self.moves(world, train, steps);
        }
        if world.failures.len() < self.failures {
            steps.extend(self.failures(world).map(Step::Fail));
        }
        let standing = (0..world.failures.len()).filter(|index| world.failures[*index].1);
        steps.extend(standing.map(Step::Repair));
        if *unheard != 0 {
            steps.extend(pairs().map(|(from, to)| Step::Deliver(from, to)));
            return steps.push(Step::DeliverAll);
        }
        for crossing in CROSSINGS {
            let counter = &world.counters[crossing];
            if (0..counter.lines.len()).any(|line| counter.has_lost_counts(line)) {
                steps.extend(
                    self.is_slow
                        .then_some(Step::Timer(crossing, Evidence::Settled)),
                );
                let quiet = Step::Timer(crossing, Evidence::Quiet);
                steps.extend(self.may_be_quiet(world, crossing).then_some(quiet));
            }
            let is_leaving = counter.lines.iter().any(|line| line.leaving > 0);
            steps.extend(is_leaving.then_some(Step::Linger(crossing)));
        }
    }

    fn next_state(&self, state: &State, step: Step) -> Option<State> {
        const OTHER_NEWS: u8 = 1 << 7;
        let (track, State { mut world, unheard }) = (&self.track, state.clone());
        let mut news = OTHER_NEWS;
        match step {
            Step::Pass(train) => {
                let [cell, _] = world.trains[train];
                world.trains[train] = [cell + 1; 2];
                world.pass(track, cell, DetectorState::Passed, Way::Forward);
                news = 1 << train;
            }
            Step::Shift(train, end, way) => {
                self.shift(&mut world, train, end, way);
                news = 1 << train;
            }
            Step::Fail(failure) => world.fail(track, failure),
            Step::Repair(index) => world.repair(track, index),
            Step::Deliver(from, to) => news = world.deliver(track, from, to).then_some(0)?,
            Step::DeliverAll => {
                world.exchange(track);
                return Some(State { world, unheard: 0 });
            }
            Step::Timer(crossing, evidence) => {
                world.recover(track, crossing, evidence).then_some(())?
            }
            Step::Linger(crossing) => {
                world.counters[crossing]
                    .lines
                    .iter_mut()
                    .for_each(|line| line.leaving = 0);
            }
        }
        if self.is_slow {
            let unheard = unheard | news;
            return Some(State { world, unheard });
        }
        world.settle(track);
        world.rebase_tallies(track);
        Some(State { world, unheard: 0 })
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::always("no train reaches a road that is not warning", Self::is_safe),
            Property::always("a repaired crossing reopens", Self::reopens),
            Property::sometimes(
                "a degraded crossing opens its road",
                |line: &Self, state: &State| {
                    let world = &state.world;
                    line.failures == 0
                        || line.only.is_some()
                        || world.mode(&line.track, 1) == Mode::Degraded
                            && !world.is_warning(&line.track, 1)
                },
            ),
        ]
    }
}
