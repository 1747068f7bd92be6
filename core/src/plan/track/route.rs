//! A path as one train runs it from stand to stand.
//!
//! Everything along a route is measured by its *odometer*: how far the locomotive has run since it
//! set off, in whichever direction.

use std::sync::Arc;

use super::claims::{self, Claim, Guard};
use super::path::{OVERRUN, Path, extent};
use super::run::RouteRun;
use crate::plan::site::{PlaceId, Site, Stand};
use crate::units::{Metres, Seconds};
use crate::yard::{Heading, Position, Yard, ZoneId};

#[derive(Debug)]
pub struct Route {
    /// `None` on the open line, as is `to`.
    pub from: Option<Stand>,
    pub to: Option<Stand>,
    pub path: Arc<Path>,
    pub runs: Vec<RouteRun>,
    /// In the order in which they are needed.
    pub claims: Vec<Claim>,
    pub length: Metres,
    pub duration: Seconds,
}

impl Route {
    pub(super) fn new(
        site: &Site,
        guard: &Guard,
        path: Arc<Path>,
        [from, to]: [Option<Stand>; 2],
    ) -> Self {
        let length_of = |headings: &[Heading]| -> Metres {
            headings
                .iter()
                .map(|heading| site.yard.length(*heading))
                .sum()
        };
        let mut runs = Vec::new();
        let (mut odometer, mut clock) = (Metres::ZERO, Seconds::ZERO);
        // From the start of the run's first heading to the locomotive.
        let inside =
            |stand: Stand| site.yard.length(site.places[stand.place].inward) - site.depth(stand);
        let along = path.start.map(|start| start.along);
        let mut along = along.or(from.map(inside)).unwrap_or_default();
        let starts_pushing = path.start.is_some_and(|start| start.pushing);
        for (index, headings) in path.runs.iter().enumerate() {
            let pushing = (index % 2 == 1) != starts_pushing;
            let [pushed, towed] = if pushing {
                [guard.cars, 0]
            } else {
                [0, guard.cars]
            };
            let behind = extent(site, towed);
            let last_stand = path.end.or(to.map(|stand| site.depth(stand)));
            let (shared, into_last) = match path.shared.get(index) {
                Some(shared) => (*shared, behind + OVERRUN),
                None => (1, last_stand.unwrap_or_default()),
            };
            let (before, last) = headings.split_at(headings.len() - shared);
            let mut entry = odometer - along;
            // A train that sets off from the line may be past its stand already.
            let end = (entry + length_of(before) + into_last).max(odometer + Metres(1.0));
            let is_last = index + 1 == path.runs.len();
            let creep = if is_last {
                guard.creep(to.is_none_or(|to| to.cars > guard.cars))
            } else {
                Metres::ZERO
            };
            let mut run = RouteRun {
                start: odometer,
                end,
                creep_from: (end - creep).max(odometer),
                ahead: extent(site, pushed),
                behind,
                pushing,
                headings: Vec::new(),
                timing: Vec::new(),
            };
            for heading in headings {
                run.headings.push((*heading, entry));
                entry += site.yard.length(*heading);
            }
            clock = run.set_timing(site, clock) + site.running.reverse_s;
            (odometer, along) = (run.end, length_of(last) - into_last);
            runs.push(run);
        }
        Self {
            from,
            to,
            path,
            claims: claims::of(site, guard, &runs),
            runs,
            length: odometer,
            duration: Seconds((clock - site.running.reverse_s).0.ceil()),
        }
    }

    /// The run that a train at `odometer` is on, or is about to start.
    pub fn run_at(&self, odometer: Metres) -> &RouteRun {
        let ended = self.runs.partition_point(|run| run.end <= odometer);
        &self.runs[ended.min(self.runs.len() - 1)]
    }

    /// The names of the places that it joins. An end on the open line goes by its zone's id.
    pub fn names(&self, site: &Site) -> [String; 2] {
        [(self.from, Metres::ZERO), (self.to, self.length)].map(|(stand, odometer)| match stand {
            Some(stand) => site.places[stand.place].id.clone(),
            None => site.yard[self.position(&site.yard, odometer).zone()]
                .id
                .clone(),
        })
    }

    /// Whether it starts or ends in `place`.
    pub fn touches(&self, place: PlaceId) -> bool {
        self.from
            .iter()
            .chain(&self.to)
            .any(|stand| stand.place == place)
    }

    pub fn position(&self, yard: &Yard, odometer: Metres) -> Position {
        let headings = &self.run_at(odometer).headings;
        let entered = headings.partition_point(|(_, entry)| *entry <= odometer);
        let (heading, entry) = headings[entered.saturating_sub(1)];
        yard.position(heading, odometer - entry)
    }

    pub fn time_at(&self, odometer: Metres) -> Seconds {
        self.run_at(odometer).time_at(odometer)
    }

    pub fn odometer_at(&self, time: Seconds) -> Metres {
        let knots = self.runs.iter().flat_map(|run| &run.timing);
        let between = knots.clone().zip(knots.skip(1)).find(|(_, to)| time < to.1);
        between.map_or(self.length, |(from, to)| {
            from.0 + (to.0 - from.0) * ((time - from.1) / (to.1 - from.1)).max(0.0)
        })
    }

    /// Each zone under the train, with the times at which its nose enters and its tail leaves.
    pub fn occupancy(&self, yard: &Yard) -> impl Iterator<Item = (ZoneId, Seconds, Seconds)> {
        self.runs.iter().enumerate().flat_map(move |(index, run)| {
            // What is under the train when it stops stays so until it moves off again.
            let moves_off = self
                .runs
                .get(index + 1)
                .map_or(self.duration, |next| next.timing[0].1);
            run.headings.iter().map(move |(heading, entry)| {
                let clear = *entry + yard.length(*heading) + run.behind;
                let leaves = if clear < run.end {
                    run.time_at(clear)
                } else {
                    moves_off
                };
                (heading.zone(), run.time_at(*entry - run.ahead), leaves)
            })
        })
    }
}
