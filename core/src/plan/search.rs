//! Runs the three stages: the schedule, the assignment and the routes.

use super::assign::REASSIGNMENT_COST;
use super::improve::{Candidate, Improver, Workload};
use super::job_list::{self, JobList};
use super::lane::{Drive, Phase};
use super::orders::Process;
use super::problem::{Problem, Schedule, Solution};
use super::schedule::{Choice, ScheduleLane, Scheduler};
use super::unmet::{Shortfall, Subject, Unmet};
use crate::language::messages::unmet;
use crate::units::Seconds;

/// Fixed, so that a seed gives the same plan on any number of cores.
const LANES: u64 = 2;
const AGREEMENT_ROUNDS: usize = 6;
/// A schedule that drivers have been told of gives way only to one that saves this many seconds.
const WORTH_RESCHEDULING: f64 = 900.0;

/// How far the search goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Improves on the baseline for as long as its lanes are stepped.
    Optimise,
    /// Stops at the baseline: the same schedule and router, with the greedy assignment.
    Greedy,
}

/// What a search found.
#[derive(Debug, Clone)]
pub struct Outcome {
    /// Never costs more than `greedy`.
    pub best: Solution,
    /// The baseline.
    pub greedy: Solution,
}

impl Problem {
    /// The same seed gives the same outcome if `drive` runs every lane to its end. It fails with the
    /// first thing that cannot be done, unless the problem [allows shortfalls](Self::allowing_shortfalls).
    pub fn solve(&self, method: Method, seed: u64, drive: Drive) -> Result<Outcome, Unmet> {
        let outcome = self.solve_what_can_be(method, seed, drive);
        let mut shortfalls = outcome.best.shortfalls.iter();
        match shortfalls.find(|it| !self.allows_shortfalls && !it.is_surplus()) {
            Some(shortfall) => Err(shortfall.into()),
            None => Ok(outcome),
        }
    }

    pub(super) fn solve_what_can_be(&self, method: Method, seed: u64, drive: Drive) -> Outcome {
        let allowance = match &self.earlier {
            Some(earlier) if !self.is_thorough => earlier.allowance,
            _ => self.agreed_allowance(),
        };
        let scheduler = Scheduler::new(&self.atlas, &self.situation, allowance);
        let earlier = self.earlier.as_ref().map_or(&[][..], |it| &it.choices);
        let guess = scheduler.first_guess(earlier);
        let (mut choices, cost) = self.schedule(&scheduler, guess.choices.clone(), seed, drive);
        let (work, list) = self.jobs(&scheduler, &mut choices, allowance);
        let ways = scheduler.itineraries(&choices).unwrap_or_default();
        let unscheduled = scheduler.shortfalls(&guess, &choices, &ways);
        let greedy = Candidate::greedy(&work, false);
        let best = match method {
            Method::Optimise => self.improve(&work, &greedy, seed, drive),
            Method::Greedy => greedy.clone(),
        };
        let schedule = Schedule {
            choices,
            allowance,
            cost,
        };
        let solution = |candidate: Candidate| {
            let undone = undone(&work, candidate.duties.len());
            let known = [&self.stuck, &unscheduled, &list.shortfalls, &undone];
            let mut shortfalls = Vec::<Shortfall>::new();
            for it in known.into_iter().flatten() {
                if shortfalls.iter().all(|named| named.subject != it.subject) {
                    shortfalls.push(it.clone());
                }
            }
            Solution {
                schedule: schedule.clone(),
                shortfalls,
                moves: [&self.recoveries[..], &candidate.moves].concat(),
                recoveries: self.recoveries.len(),
                reopened: self.reopened.clone(),
                in_place: list.in_place.clone(),
                atlas: self.atlas.clone(),
            }
        };
        Outcome {
            best: solution(best),
            greedy: solution(greedy),
        }
    }

    /// Starts from the assignment of the plan before, and leaves that only for a clear saving.
    fn improve(&self, work: &Workload, greedy: &Candidate, seed: u64, drive: Drive) -> Candidate {
        let (mut best, mut worth) = (greedy.clone(), 0.0);
        if self.earlier.is_some() {
            let promised = Candidate::greedy(work, true);
            worth = REASSIGNMENT_COST * self.atlas.site.weights.travel;
            if promised.duties.len() >= best.duties.len() && promised.cost <= best.cost + worth {
                best = promised;
            }
        }
        let first = best.clone();
        let lane = |lane| Improver::new(work, [&first, greedy], lane, lane_seed(seed, lane));
        let mut lanes: Vec<_> = (0..LANES).map(lane).collect();
        drive(
            Phase::AssignAndRoute,
            lanes.iter_mut().map(|lane| lane as _).collect(),
        );
        let found = lanes.into_iter().map(Improver::finish);
        if let Some(found) = found.min_by_key(|it| Seconds(it.cost)) {
            best.consider(found, greedy, worth);
        }
        best
    }

    /// A schedule with too little slack crowds the nearest plants, and falls apart when routed. So
    /// quick schedules are routed in turn, each allowing for the waits that the one before met.
    fn agreed_allowance(&self) -> Seconds {
        let mut allowance = Seconds::ZERO;
        let mut best = ((usize::MAX, Seconds::INFINITY), allowance);
        for _ in 0..AGREEMENT_ROUNDS {
            let scheduler = Scheduler::new(&self.atlas, &self.situation, allowance);
            let (work, list) = self.jobs(
                &scheduler,
                &mut scheduler.first_guess(&[]).choices,
                allowance,
            );
            let routed = Candidate::greedy(&work, false);
            let undone = list.shortfalls.len() + work.jobs.len() - routed.duties.len();
            best = best.min(((undone, Seconds(routed.cost)), allowance));
            // Slack ties plants up and so causes waits of its own: a whole step would overshoot.
            allowance = Seconds(allowance.0.midpoint(routed.wait.0).round());
        }
        best.1
    }

    /// Also names in `choices` the plants that were taken, so that a later plan keeps to them.
    fn jobs(
        &self,
        scheduler: &Scheduler,
        choices: &mut [Choice],
        allowance: Seconds,
    ) -> (Workload<'_>, JobList) {
        let site = &*self.atlas.site;
        let itineraries = scheduler.itineraries(choices).unwrap_or_default();
        for (choice, way) in choices.iter_mut().zip(&itineraries) {
            let mut places = way.visits.iter().filter_map(|visit| visit.place);
            let does = |process| move |place: &usize| site.process(*place) == Some(process);
            choice.bay = places.clone().find(does(Process::Pretreat));
            choice.deslagger = places.find(does(Process::Deslag));
        }
        let schedule = (&*choices, &*itineraries, allowance);
        let mut list = job_list::list(&self.atlas, &self.situation, schedule, &self.promises);
        let work = Workload {
            problem: self,
            situation: self.situation.with_treatments(site, &list.in_place),
            jobs: std::mem::take(&mut list.jobs),
        };
        (work, list)
    }

    fn schedule(
        &self,
        scheduler: &Scheduler,
        guess: Vec<Choice>,
        seed: u64,
        drive: Drive,
    ) -> (Vec<Choice>, f64) {
        let cost = scheduler.cost(&guess).unwrap_or_default();
        let mut best = (guess, cost);
        let is_first = self.earlier.is_none();
        let lane = |lane| {
            ScheduleLane::new(
                scheduler,
                best.clone(),
                self.is_thorough,
                lane_seed(seed, lane),
            )
        };
        let mut lanes: Vec<_> = (0..LANES).map(lane).collect();
        drive(
            Phase::Schedule,
            lanes.iter_mut().map(|lane| lane as _).collect(),
        );
        let mut to_beat = best.1 - if is_first { 0.0 } else { WORTH_RESCHEDULING };
        for found in lanes.into_iter().map(ScheduleLane::finish) {
            if found.1 < to_beat {
                (to_beat, best) = (found.1, found);
            }
        }
        best
    }
}

/// What is left undone by an assignment that ends after so many jobs.
fn undone(work: &Workload, done: usize) -> Vec<Shortfall> {
    let (situation, mut shortfalls) = (&work.situation, Vec::new());
    for (index, job) in work.jobs[done..].iter().enumerate() {
        let subject = match job.load.filter(|_| job.process.is_some()) {
            Some(load) => situation.subject_of(load),
            None if index > 0 => continue,
            None => Subject::Torpedo(situation.torpedoes[job.torpedo].id.clone()),
        };
        let reason = if index == 0 {
            unmet::NO_REFUGE
        } else {
            unmet::EARLIER_MOVE
        };
        shortfalls.push(Shortfall::new(subject, reason));
        let charge = job.charge.filter(|_| job.process == Some(Process::Convert));
        let id = charge.map(|it| situation.demands[&it].id.clone());
        shortfalls.extend(id.map(|id| Shortfall::new(Subject::Charge(id), unmet::IRON_HELD_UP)));
    }
    shortfalls
}

fn lane_seed(seed: u64, lane: u64) -> u64 {
    seed.wrapping_mul(LANES)
        .wrapping_add(lane)
        .wrapping_mul(1000)
}
