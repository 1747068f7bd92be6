//! The transfers that a schedule calls for, empty torpedoes included, in order of readiness.
//!
//! Each place is served in this order ever after. So a torpedo's next place is always cleared by
//! an earlier job, and no circle of torpedoes can come to wait for each other.

use std::collections::{BTreeMap, VecDeque};

use super::jobs::{Job, Promises};
use super::orders::Process;
use super::requests::{self, Request, Wanted};
use super::schedule::{Choice, Itinerary};
use super::sidings::Sidings;
use super::site::{PlaceId, Stand};
use super::situation::Situation;
use super::track::Atlas;
use super::unmet::{Shortfall, Subject};
use crate::language::TypedReason;
use crate::language::messages::unmet;
use crate::units::Seconds;

/// How far down the list a request is looked for that can go before the first.
const LOOKAHEAD: usize = 40;

#[derive(Debug, Clone, Default)]
pub struct JobList {
    pub jobs: Vec<Job>,
    /// The treatments of torpedoes that stand in their plants already.
    pub in_place: Vec<Job>,
    pub shortfalls: Vec<Shortfall>,
}

pub fn list(
    atlas: &Atlas,
    situation: &Situation,
    schedule: (&[Choice], &[Itinerary], Seconds),
    promises: &Promises,
) -> JobList {
    let follow = |requests| Lister::list(atlas, situation, requests, promises);
    let by_sidings = requests::of(atlas, situation, schedule);
    let direct = follow(requests::with_direct_returns(
        atlas,
        situation,
        &by_sidings,
        promises,
    ));
    if direct.shortfalls.is_empty() {
        return direct;
    }
    // A torpedo that waits at a furnace may be just the one that another tap lacks.
    std::cmp::min_by_key(direct, follow(by_sidings), |it| it.shortfalls.len())
}

/// Follows the torpedoes through the jobs.
struct Lister<'a> {
    atlas: &'a Atlas,
    promises: &'a Promises,
    situation: Situation,
    sidings: Sidings<'a>,
    /// Whether each torpedo has had a job in this list.
    has_moved: Vec<bool>,
    list: JobList,
}

impl<'a> Lister<'a> {
    fn list(
        atlas: &'a Atlas,
        situation: &Situation,
        mut requests: Vec<Request>,
        promises: &'a Promises,
    ) -> JobList {
        // Stable, so that of two which are ready at once, the one that clears a plant stays first.
        requests.sort_by_key(|request| request.ready);
        let mut leaves: BTreeMap<usize, Seconds> = BTreeMap::new();
        for request in requests.iter().filter(|it| it.to.is_some()) {
            if let Wanted::Holder(load) = request.wanted {
                leaves.insert(load, request.ready);
            }
        }
        let mut lister = Self {
            atlas,
            promises,
            situation: situation.clone(),
            sidings: Sidings::new(atlas, leaves),
            has_moved: vec![false; situation.torpedoes.len()],
            list: JobList::default(),
        };
        let mut waiting = VecDeque::from(requests);
        while let Some(first) = waiting.front().copied() {
            let Err(reason) = lister.serve(&first) else {
                waiting.pop_front();
                continue;
            };
            let mut later = 1..waiting.len().min(LOOKAHEAD);
            match later.find(|index| {
                is_in_turn(&waiting, *index) && lister.serve(&waiting[*index]).is_ok()
            }) {
                Some(served) => _ = waiting.remove(served),
                None => lister.give_up(&mut waiting, reason),
            }
        }
        lister.list
    }

    /// Drops the first request. Unless it only parks a load on its way, all that follow from it go too.
    fn give_up(&mut self, waiting: &mut VecDeque<Request>, reason: TypedReason) {
        let Some(first) = waiting.pop_front() else {
            return;
        };
        let goes_on = |it: &Request| {
            first
                .load
                .is_some_and(|load| it.wanted == Wanted::Holder(load))
        };
        if first.to.is_none() && waiting.iter().any(goes_on) {
            return;
        }
        let subject = match (first.wanted, first.load) {
            (Wanted::Torpedo(torpedo), _) if first.to.is_none() => {
                Subject::Torpedo(self.situation.torpedoes[torpedo].id.clone())
            }
            (_, Some(load)) => self.situation.subject_of(load),
            _ => return,
        };
        self.list.shortfalls.push(Shortfall::new(subject, reason));
        let charge = first.charge.and_then(|it| self.situation.demands.get(&it));
        let unfilled =
            charge.map(|it| Shortfall::new(Subject::Charge(it.id.clone()), unmet::IRON_HELD_UP));
        self.list.shortfalls.extend(unfilled);
        waiting.retain(|it| !goes_on(it) || it.load != first.load);
        // A tap that was to have that torpedo afterwards takes another.
        for tap in waiting.iter_mut().filter(|it| goes_on(it)) {
            (tap.wanted, tap.clears) = (Wanted::AnyEmpty, None);
        }
    }

    /// Changes nothing if it fails.
    fn serve(&mut self, request: &Request) -> Result<(), TypedReason> {
        let (site, situation) = (&*self.atlas.site, &self.situation);
        let process = request.to.and_then(|place| site.process(place));
        let purpose = request.load.map(|load| {
            (
                load,
                process,
                request.clears.is_none() && process != Some(Process::Tap),
            )
        });
        let promised = purpose.and_then(|it| self.promises.get(&it));
        let told = promised.filter(|it| it.promise.is_some_and(|it| it.is_told));
        let torpedo = match (request.wanted, request.to) {
            (Wanted::Holder(load), _) => situation.holder_of(load).ok_or(unmet::NO_TORPEDO)?,
            (Wanted::Torpedo(torpedo), _) => torpedo,
            (Wanted::AnyEmpty, furnace) => {
                let wish = told.map(|job| job.from.place);
                let empty = furnace
                    .and_then(|it| self.sidings.empty_for(situation, it, request.ready, wish));
                empty.ok_or(unmet::NO_TORPEDO)?
            }
        };
        let from = situation.place_of(torpedo).ok_or(unmet::ON_THE_LINE)?;
        if let Some(to) = request.to.filter(|to| *to != from) {
            let place = &site.places[to].id;
            (situation.stock[to].torpedoes.is_empty().then_some(()))
                .ok_or_else(|| TypedReason::new(unmet::PLANT_TAKEN, &[("place", place)]))?;
            self.atlas.haul_time(from, to).ok_or(unmet::NO_WAY)?;
        }
        let is_covered = situation.stock[from].torpedoes.last() != Some(&torpedo);
        let before = is_covered.then(|| (self.situation.clone(), self.list.jobs.len()));
        let to = self
            .uncover(torpedo, from, request.ready)
            .and_then(|()| match request.to {
                Some(plant) => Ok(plant),
                None => self.siding_for(torpedo, from, request.ready, told.map(|job| job.to.place)),
            });
        if let (Err(_), Some((situation, count))) = (&to, before) {
            self.situation = situation;
            self.list.jobs.truncate(count);
        }
        let job = Job {
            load: request.load,
            charge: request.charge,
            process,
            not_before: request.not_before,
            duration: request.duration,
            promise: promised.and_then(|job| job.promise),
            ..self.transfer(torpedo, from, to?)
        };
        self.add(
            Job {
                held_until: job.held_until.max(request.held_until),
                ..job
            },
            request.ready,
        );
        Ok(())
    }

    /// Takes the torpedoes that stand in front of one to other sidings.
    fn uncover(
        &mut self,
        torpedo: usize,
        siding: PlaceId,
        now: Seconds,
    ) -> Result<(), TypedReason> {
        while let Some(&outermost) = self.situation.stock[siding]
            .torpedoes
            .last()
            .filter(|it| **it != torpedo)
        {
            let to = self.siding_for(outermost, siding, now, None)?;
            self.add(self.transfer(outermost, siding, to), now);
        }
        Ok(())
    }

    fn siding_for(
        &self,
        torpedo: usize,
        from: PlaceId,
        now: Seconds,
        wish: Option<PlaceId>,
    ) -> Result<PlaceId, TypedReason> {
        let siding = self
            .sidings
            .room_for(&self.situation, torpedo, from, now, wish);
        siding.ok_or_else(|| match self.sidings.is_any_in_reach(from) {
            true => unmet::NO_ROOM.into(),
            false => TypedReason::new(
                unmet::SHUT_IN,
                &[("place", &self.atlas.site.places[from].id)],
            ),
        })
    }

    fn transfer(&self, torpedo: usize, from: PlaceId, to: PlaceId) -> Job {
        let (situation, it) = (&self.situation, &self.situation.torpedoes[torpedo]);
        let stand = |place: PlaceId, more| Stand {
            place,
            cars: situation.stock[place].depth() + more,
        };
        Job {
            held_until: if self.has_moved[torpedo] {
                Seconds::ZERO
            } else {
                it.ready
            },
            ..situation.parking(torpedo, stand(from, 0), stand(to, usize::from(to != from)))
        }
    }

    fn add(&mut self, job: Job, now: Seconds) {
        let site = &*self.atlas.site;
        self.has_moved[job.torpedo] = true;
        if job.is_in_place() {
            self.situation.treat(site, &job, now);
            return self.list.in_place.push(job);
        }
        self.sidings.note_visit(&job, now);
        self.situation.pick_up(job.torpedo);
        self.situation.set_down(site, &job, now);
        self.list.jobs.push(job);
    }
}

/// Whether a request passes none that is for the same load or the same plant.
fn is_in_turn(waiting: &VecDeque<Request>, index: usize) -> bool {
    let it = &waiting[index];
    let loads = |it: &Request| match it.wanted {
        Wanted::Holder(load) => [it.load, Some(load)],
        _ => [it.load, None],
    };
    waiting.range(..index).all(|earlier| {
        let shares_load = loads(earlier)
            .iter()
            .any(|load| load.is_some() && loads(it).contains(load));
        !shares_load && (it.to.is_none() || earlier.to != it.to)
    })
}
