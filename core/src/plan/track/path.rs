//! The quickest legal ways out of a place, reversals included.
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
}

impl Path {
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
    hauling: bool,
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

/// The quickest way from the mouth of one place to the mouth of each other.
pub struct Tree {
    outward: Heading,
    /// The state before each, and whether the train reversed there.
    previous: Vec<Option<(State, bool)>>,
    arrivals: Vec<Option<(Seconds, State)>>,
}

impl Network {
    pub fn new(site: &Site, closed: &BTreeSet<ZoneId>, hauling: bool) -> Self {
        let zones = site.yard.zones();
        let is_open: Vec<bool> = zones.map(|(zone, _)| !closed.contains(&zone)).collect();
        let mut network = Self {
            hauling,
            place_at: vec![None; is_open.len()],
            is_open,
            headshunts: Vec::new(),
        };
        for (index, place) in site.places.iter().enumerate() {
            network.place_at[place.inward.zone().index()] = Some(index);
        }
        let needed = extent(site, hauling) + extent(site, false) + OVERRUN;
        let headings = site.yard.zones().map(|(zone, _)| Heading::forward(zone));
        let headshunt = |heading: Heading| {
            let has_choice = site.yard.next(heading.reversed()).count() > 1;
            has_choice.then(|| network.headshunt(site, heading, needed, &mut 200))?
        };
        let both_ways = headings.flat_map(|heading| [heading, heading.reversed()]);
        network.headshunts = both_ways.map(headshunt).collect();
        network
    }

    pub fn is_place(&self, zone: ZoneId) -> bool {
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
        from: PlaceId,
        goal: Option<PlaceId>,
        penalty: &[Seconds],
    ) -> Tree {
        let outward = site.places[from].inward.reversed();
        let mut tree = Tree {
            outward,
            previous: vec![None; self.headshunts.len() * 2],
            arrivals: vec![None; site.places.len()],
        };
        let mut best = vec![Seconds::INFINITY; tree.previous.len()];
        let mut queue = BinaryHeap::new();
        let first = site.yard.next(outward);
        for heading in first.filter(|_| self.is_open[outward.zone().index()]) {
            let pushing = false;
            best[State { heading, pushing }.index()] = Seconds::ZERO;
            queue.push(Reverse((Seconds::ZERO, State { heading, pushing })));
        }
        while let Some(Reverse((time, state))) = queue.pop() {
            let zone = state.heading.zone().index();
            if time > best[state.index()] || !self.is_open[zone] {
                continue;
            }
            if let Some(place) = self.place_at[zone] {
                if site.places[place].inward == state.heading && state.pushing == self.hauling {
                    tree.arrivals[place] = Some((time, state));
                    if goal == Some(place) {
                        break;
                    }
                }
                continue;
            }
            for (cost, next, reverses) in self.onward(site, state, penalty) {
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
                let mut left = extent(site, self.hauling && !pushing) + OVERRUN;
                let mut cost = site.lag() * 2.0 + site.running.reverse_s;
                for heading in headshunt {
                    let run = left.min(site.yard.length(*heading));
                    cost += run / site.speed(*heading) * 2.0 + penalty[heading.zone().index()];
                    left -= run;
                }
                let pushing = self.hauling && !pushing;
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
        let mut run = vec![tree.outward];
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
        Some(Path { runs, shared })
    }
}

impl Tree {
    pub fn time(&self, to: PlaceId) -> Option<Seconds> {
        self.arrivals[to].map(|(time, _)| time)
    }
}

/// From the middle of the locomotive to one end of the train.
pub fn extent(site: &Site, has_torpedo: bool) -> Metres {
    site.loco_length / 2.0 + site.car_length * f64::from(u8::from(has_torpedo))
}
