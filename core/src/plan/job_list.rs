//! The transfers that a schedule calls for, empty torpedoes included, in order of readiness.
//!
//! Each place is served in this order ever after. So a torpedo's next place is always cleared by
//! an earlier job, and no circle of torpedoes can come to wait for each other.

use super::jobs::{Job, Promises};
use super::orders::{Process, Unmet};
use super::requests::{self, Request};
use super::schedule::{Choice, Itinerary};
use super::site::{PlaceId, Stand, Use};
use super::situation::{Service, Situation, Stage};
use super::track::Atlas;
use crate::language::messages::unmet::{NO_ROOM, NO_ROUTE_TO_SIDING, NO_TORPEDO};
use crate::units::Seconds;

/// Visits to one siding that are closer than this tend to hold each other up.
const MIN_SIDING_INTERVAL: Seconds = Seconds(15.0 * 60.0);

pub fn list(
    atlas: &Atlas,
    situation: &Situation,
    schedule: (&[Choice], &[Itinerary]),
    promises: &Promises,
) -> Result<Vec<Job>, Unmet> {
    let follow = |mut requests: Vec<Request>| -> Result<Vec<Job>, Unmet> {
        let mut stock = Stock {
            atlas,
            situation: situation.clone(),
            visited: vec![-MIN_SIDING_INTERVAL; atlas.site.places.len()],
        };
        // Stable, so that of two which are ready at once, the one that clears a plant stays first.
        requests.sort_by_key(|request| request.ready);
        requests.iter().map(|it| stock.job(it, promises)).collect()
    };
    let by_sidings = requests::of(situation, schedule);
    // A torpedo that waits at a furnace may be just the one that another tap lacks.
    follow(requests::with_direct_returns(
        atlas,
        situation,
        &by_sidings,
        promises,
    ))
    .or_else(|_| follow(by_sidings))
}

/// Follows the torpedoes through the jobs.
struct Stock<'a> {
    atlas: &'a Atlas,
    situation: Situation,
    visited: Vec<Seconds>,
}

impl Stock<'_> {
    fn job(&mut self, request: &Request, promises: &Promises) -> Result<Job, Unmet> {
        let site = &*self.atlas.site;
        let process = request.to.and_then(|place| site.process(place));
        let promise = promises.get(&(request.load, process));
        let unmet = |cause| Unmet::of_tap(request.load + 1, cause);
        let no_torpedo = || unmet(NO_TORPEDO);
        let no_room = || {
            let mut sidings = site.all(Use::Siding);
            let is_in_reach = |to| {
                request
                    .from
                    .and_then(|from| self.atlas.haul_time(from, to))
                    .is_some()
            };
            unmet(if sidings.any(is_in_reach) {
                NO_ROOM
            } else {
                NO_ROUTE_TO_SIDING
            })
        };
        let held = &self.situation.loads[request.ends.unwrap_or(request.load)];
        let (from, torpedo) = match (request.from, held.stage) {
            (Some(place), Stage::At { torpedo, .. }) => (Stand { place, cars: 1 }, torpedo),
            _ => {
                let from = self.siding(request, promise.map(|(job, _)| job.from.place));
                let from = from.ok_or_else(no_torpedo)?;
                (from, self.situation.stock[from.place][from.cars - 1])
            }
        };
        let to = match request.to {
            Some(place) => Stand { place, cars: 1 },
            None => self
                .siding(request, promise.map(|(job, _)| job.to.place))
                .ok_or_else(no_room)?,
        };
        let holds_iron = process > Some(Process::Tap);
        let job = Job {
            load: request.load,
            ends: request.ends,
            charge: request.charge,
            torpedo,
            from,
            to,
            process,
            not_before: request.not_before,
            duration: request.duration,
            heat: if holds_iron {
                self.situation.loads[request.load].weight
            } else {
                0.0
            },
            promised_to: promise.map(|(_, loco)| *loco),
        };
        self.visited[from.place] = request.ready;
        self.visited[to.place] = request.ready;
        let loco = self.situation.locos[0];
        self.situation
            .arrive(site, 0, to, Some(&job), request.ready);
        self.situation.locos[0] = loco;
        Ok(job)
    }

    /// The nearest siding that is not busy. Every torpedo takes a turn before any takes a second.
    fn siding(&self, request: &Request, promised: Option<PlaceId>) -> Option<Stand> {
        let Situation {
            stock,
            is_used,
            locos,
            ..
        } = &self.situation;
        let site = &self.atlas.site;
        let ranked = site.all(Use::Siding).filter_map(|place| {
            let count = stock[place].len();
            let has_unused = stock[place]
                .last()
                .is_some_and(|torpedo| !is_used[*torpedo]);
            let (cars, is_out_of_turn) = match request.to {
                Some(_) => (count, !has_unused),
                None => (count + 1, has_unused),
            };
            (1..=site.places[place].capacity)
                .contains(&cars)
                .then_some(())?;
            let time = self
                .atlas
                .haul_time(request.from.unwrap_or(place), request.to.unwrap_or(place))?;
            let busy =
                (self.visited[place] + MIN_SIDING_INTERVAL - request.ready).max(Seconds::ZERO);
            let is_blocked =
                (locos.iter()).any(|it| it.service == Service::Failed && it.stand.place == place);
            let rank = (
                is_blocked,
                promised != Some(place),
                is_out_of_turn,
                time + busy,
            );
            Some((rank, Stand { place, cars }))
        });
        ranked.min().map(|(_, stand)| stand)
    }
}
