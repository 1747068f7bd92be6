//! The quickest legal ways to each place, reversals included.
//!
//! A torpedo leaves a place towed and has to enter the next one pushed, so the search runs over
//! headings and over which end of the train leads.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use serde::{Deserialize, Serialize};

use crate::plan::site::{PlaceId, Site};
use crate::units::{Metres, Seconds};
use crate::yard::{Heading, Yard, ZoneId};

/// How far the tail runs past a switch before the train reverses.
pub const OVERRUN: Metres = Metres(10.0);

/// The headings of each run between two stands. Those of a run cover the whole train at both its
/// ends, so the next run starts with the last ones of this, reversed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Path {
    pub runs: Vec<Vec<Heading>>,
    /// How many headings each run but the first shares with the one before.
    pub shared: Vec<usize>,
    /// `None` where it starts in a place.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<LineStart>,
    /// How far into its last heading the locomotive stops; `None` where that is in a place.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end: Option<Metres>,
}

/// How a train stands that sets off from the open line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct LineStart {
    /// From the start of the first heading to the middle of the locomotive.
    pub along: Metres,
    pub pushing: bool,
}

/// Where a search starts.
#[derive(Debug, Clone)]
pub struct Origin {
    /// The track under the train, in the direction in which it sets off.
    pub headings: Vec<Heading>,
    pub start: Option<LineStart>,
}

impl Origin {
    pub fn place(site: &Site, place: PlaceId) -> Self {
        Self {
            headings: vec![site.places[place].inward.reversed()],
            start: None,
        }
    }
}

impl Path {
    /// The way back, for a light locomotive.
    pub fn reversed(&self, yard: &Yard) -> Self {
        let back = |run: &Vec<Heading>| Vec::from_iter(run.iter().rev().map(|it| it.reversed()));
        Self {
            runs: self.runs.iter().rev().map(back).collect(),
            shared: self.shared.iter().rev().copied().collect(),
            start: None,
            end: (self.start).map(|start| yard.length(self.runs[0][0]) - start.along),
        }
    }

    pub fn lies_in(&self, yard: &Yard) -> bool {
        let shared = self.shared.iter().chain(&[1]);
        let mut runs = self.runs.iter().zip(shared);
        self.runs.len() == self.shared.len() + 1
            && runs.all(|(run, shared)| (1..=run.len()).contains(shared))
            && (self.runs.iter().flatten()).all(|it| it.zone().index() < yard.zones().len())
    }
}

/// The track as one kind of train can use it.
#[derive(Debug)]
pub struct Network {
    cars: usize,
    is_open: Vec<bool>,
    place_at: Vec<Option<PlaceId>>,
    /// For each heading that leaves a switch, the track beyond it on which a train can reverse.
    headshunts: Vec<Option<Vec<Heading>>>,
}

/// About to enter a heading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    heading: Heading,
    pushing: bool,
}

impl State {
    fn index(self) -> usize {
        self.heading.index() * 2 + usize::from(self.pushing)
    }
}

/// The quickest way from the end of an origin to the mouth of each place.
pub struct Tree {
    origin: Origin,
    /// The state before each, and whether the train reversed there.
    previous: Vec<Option<(State, bool)>>,
    arrivals: Vec<Option<(Seconds, State)>>,
}

impl Network {
    pub fn new(site: &Site, closed: &BTreeSet<ZoneId>, cars: usize) -> Self {
        let zones = site.yard.zones();
        let is_open = |zone| !closed.contains(&zone) && site.brakes_allow(cars, zone);
        let is_open: Vec<bool> = zones.map(|(zone, _)| is_open(zone)).collect();
        let mut network = Self {
            cars,
            place_at: vec![None; is_open.len()],
            is_open,
            headshunts: Vec::new(),
        };
        for (index, place) in site.places.iter().enumerate() {
            network.place_at[place.inward.zone().index()] = Some(index);
        }
        let needed = extent(site, cars) + extent(site, 0) + OVERRUN;
        let headings = site.yard.zones().map(|(zone, _)| Heading::forward(zone));
        let headshunt = |heading: Heading| {
            let has_choice = site.yard.next(heading.reversed()).count() > 1;
            has_choice.then(|| network.headshunt(site, heading, needed, &mut 200))?
        };
        let both_ways = headings.flat_map(|heading| [heading, heading.reversed()]);
        network.headshunts = both_ways.map(headshunt).collect();
        network
    }

    fn is_place(&self, zone: ZoneId) -> bool {
        self.place_at[zone.index()].is_some()
    }

    fn headshunt(
        &self,
        site: &Site,
        heading: Heading,
        needed: Metres,
        tries: &mut u32,
    ) -> Option<Vec<Heading>> {
        *tries = tries.checked_sub(1)?;
        if self.is_place(heading.zone()) || !self.is_open[heading.zone().index()] {
            return None;
        }
        let rest = needed - site.yard.length(heading);
        let mut beyond = Vec::new();
        if rest > Metres::ZERO {
            // The first pair that a node lists is taken for its straight road.
            let ways: Vec<Heading> = site.yard.next(heading).collect();
            beyond = (ways.into_iter().rev())
                .find_map(|next| self.headshunt(site, next, rest, tries))?;
        }
        beyond.insert(0, heading);
        Some(beyond)
    }

    /// Searches until `goal` is reached, or everywhere. `penalty` adds to the time of each zone.
    pub fn search(
        &self,
        site: &Site,
        origin: Origin,
        goal: Option<PlaceId>,
        penalty: &[Seconds],
    ) -> Tree {
        let first = State {
            heading: origin.headings[origin.headings.len() - 1],
            pushing: origin.start.is_some_and(|start| start.pushing),
        };
        // A train that is caught on closed line may leave it, but one in a closed place stays.
        let may_leave = origin.start.is_some() || self.is_open[first.heading.zone().index()];
        let mut tree = Tree {
            origin,
            previous: vec![None; self.headshunts.len() * 2],
            arrivals: vec![None; site.places.len()],
        };
        let mut best = vec![Seconds::INFINITY; tree.previous.len()];
        best[first.index()] = Seconds::ZERO;
        let mut queue = BinaryHeap::from_iter(may_leave.then_some(Reverse((Seconds::ZERO, first))));
        while let Some(Reverse((time, state))) = queue.pop() {
            let (zone, is_first) = (state.heading.zone().index(), state == first);
            if time > best[state.index()] || !(is_first || self.is_open[zone]) {
                continue;
            }
            if let Some(place) = self.place_at[zone] {
                let is_inward = site.places[place].inward == state.heading;
                if is_inward && state.pushing == (self.cars > 0) && self.is_open[zone] {
                    tree.arrivals[place] = Some((time, state));
                    if goal == Some(place) {
                        break;
                    }
                }
                if is_inward || !is_first {
                    continue;
                }
            }
            // The train is on the first heading already, and may be past where it would reverse.
            let onward = self.onward(site, state, penalty);
            for (cost, next, reverses) in onward.filter(|(.., reverses)| !(is_first && *reverses)) {
                let cost = if is_first { Seconds::ZERO } else { cost };
                if time + cost < best[next.index()] {
                    best[next.index()] = time + cost;
                    tree.previous[next.index()] = Some((state, reverses));
                    queue.push(Reverse((time + cost, next)));
                }
            }
        }
        tree
    }

    fn onward(
        &self,
        site: &Site,
        State { heading, pushing }: State,
        penalty: &[Seconds],
    ) -> impl Iterator<Item = (Seconds, State, bool)> {
        let through =
            site.yard.length(heading) / site.speed(heading) + penalty[heading.zone().index()];
        let ahead = site.yard.next(heading);
        let ahead = ahead.map(move |heading| (through, State { heading, pushing }, false));
        let back = self.headshunts[heading.index()]
            .iter()
            .flat_map(move |headshunt| {
                let mut left = extent(site, if pushing { 0 } else { self.cars }) + OVERRUN;
                let mut cost = site.lag() * 2.0 + site.running.reverse_s;
                for heading in headshunt {
                    let run = left.min(site.yard.length(*heading));
                    cost += run / site.speed(*heading) * 2.0 + penalty[heading.zone().index()];
                    left -= run;
                }
                let pushing = self.cars > 0 && !pushing;
                let ways = site.yard.next(heading.reversed());
                ways.map(move |heading| (cost, State { heading, pushing }, true))
            });
        ahead.chain(back)
    }

    pub fn path(&self, tree: &Tree, to: PlaceId) -> Option<Path> {
        let (_, last) = tree.arrivals[to]?;
        let earlier = |(state, _): &(State, bool)| tree.previous[state.index()];
        let states: Vec<_> = std::iter::successors(Some((last, false)), earlier).collect();
        let (mut runs, mut shared) = (Vec::new(), Vec::new());
        let mut run = tree.origin.headings.clone();
        run.pop();
        for (state, reverses) in states.into_iter().rev() {
            if reverses {
                let headshunt = self.headshunts[state.heading.index()].as_ref()?;
                run.extend(headshunt);
                let back = headshunt.iter().rev().map(|heading| heading.reversed());
                runs.push(std::mem::replace(&mut run, back.collect()));
                shared.push(headshunt.len());
            } else {
                run.push(state.heading);
            }
        }
        runs.push(run);
        let (start, end) = (tree.origin.start, None);
        Some(Path {
            runs,
            shared,
            start,
            end,
        })
    }
}

impl Tree {
    pub fn time(&self, to: PlaceId) -> Option<Seconds> {
        self.arrivals[to].map(|(time, _)| time)
    }
}

/// From the middle of the locomotive to the end of the train that has so many `cars`.
pub fn extent(site: &Site, cars: usize) -> Metres {
    site.loco_length / 2.0 + site.car_length * cars as f64
}
