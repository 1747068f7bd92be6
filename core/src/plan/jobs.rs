//! The transfers that a schedule calls for, empty torpedoes included, in order of readiness.
//!
//! Each place is served in this order ever after. So a torpedo's next place is always cleared by
//! an earlier job, and no circle of torpedoes can come to wait for each other.

use std::collections::BTreeMap;

use super::orders::{Process, Unmet};
use super::schedule::{Choice, Itinerary};
use super::site::{PlaceId, Stand, Use};
use super::situation::{Service, Situation, Stage};
use super::track::Atlas;
use crate::units::Seconds;

/// How long before its tap an empty torpedo is called.
const CALL_AHEAD: Seconds = Seconds(25.0 * 60.0);
/// Visits to one siding that are closer than this tend to hold each other up.
const SIDING_REST: Seconds = Seconds(15.0 * 60.0);

/// One torpedo to be taken from one place to another.
#[derive(Debug, Clone, Copy)]
pub struct Job {
    pub load: usize,
    pub charge: Option<usize>,
    pub torpedo: usize,
    pub from: Stand,
    pub to: Stand,
    /// What is done at the end of it; nothing in a siding.
    pub process: Option<Process>,
    pub not_before: Seconds,
    pub duration: Seconds,
    /// The load's weight while it holds iron, and otherwise zero.
    pub heat: f64,
    /// Who had this job in the plan before.
    pub promised_to: Option<usize>,
}

impl Job {
    /// When the treatment starts, if the torpedo is uncoupled at `dropped`.
    #[inline]
    pub fn starts(&self, dropped: Seconds) -> Seconds {
        dropped.max(self.not_before)
    }
}

/// The jobs of the plan before and their locomotives, by load and by the process that they lead to.
pub type Promises = BTreeMap<(usize, Option<Process>), (Job, usize)>;

/// A job before its siding, if it has one, is chosen.
struct Request {
    ready: Seconds,
    load: usize,
    charge: Option<usize>,
    from: Option<PlaceId>,
    to: Option<PlaceId>,
    not_before: Seconds,
    duration: Seconds,
}

pub fn list(
    atlas: &Atlas,
    situation: &Situation,
    schedule: (&[Choice], &[Itinerary]),
    promises: &Promises,
) -> Result<Vec<Job>, Unmet> {
    let mut stock = Stock {
        atlas,
        situation: situation.clone(),
        visited: vec![-SIDING_REST; atlas.site.places.len()],
    };
    let requests = requests(situation, schedule);
    requests
        .iter()
        .map(|request| stock.job(request, promises))
        .collect()
}

fn requests(
    situation: &Situation,
    (choices, itineraries): (&[Choice], &[Itinerary]),
) -> Vec<Request> {
    let mut requests = Vec::new();
    for (choice, way) in choices.iter().zip(itineraries) {
        let mut from = match situation.loads[choice.load].stage {
            Stage::At { place, .. } => Some(place),
            Stage::Ordered | Stage::Done => None,
        };
        let mut request = |ready, to, not_before, duration| {
            requests.push(Request {
                ready,
                load: choice.load,
                charge: way.charge,
                from: std::mem::replace(&mut from, to),
                to,
                not_before,
                duration,
            });
        };
        for visit in &way.visits {
            let is_fetch = visit.place == situation.loads[choice.load].furnace;
            let ready = if is_fetch {
                visit.called.max(visit.starts - CALL_AHEAD)
            } else {
                visit.called
            };
            request(ready, Some(visit.place), visit.not_before, visit.duration);
        }
        request(way.emptied, None, Seconds::ZERO, Seconds::ZERO);
    }
    // Stable, so that of two which are ready at once, the one that clears a plant stays first.
    requests.sort_by_key(|request| request.ready);
    requests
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
        let unmet = |cause| Unmet::new(format!("tap {}", request.load + 1), cause);
        let no_torpedo = || unmet("no siding within reach has an empty torpedo left for it");
        let no_room = || unmet("no siding within reach has room for its torpedo afterwards");
        let (from, torpedo) = match (request.from, self.situation.loads[request.load].stage) {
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
            let busy = (self.visited[place] + SIDING_REST - request.ready).max(Seconds::ZERO);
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
