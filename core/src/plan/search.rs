//! Runs the three stages: the schedule, the assignment and the routes.

use super::improve::{Candidate, Improver};
use super::job_list;
use super::jobs::Job;
use super::lane::{Drive, Phase};
use super::orders::{Process, Unmet};
use super::problem::{Problem, Schedule, Solution};
use super::schedule::{Choice, ScheduleLane, Scheduler};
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
    /// The same seed gives the same outcome if `drive` runs every lane to its end.
    pub fn solve(&self, method: Method, seed: u64, drive: Drive) -> Result<Outcome, Unmet> {
        let allowance = match &self.earlier {
            Some(earlier) => earlier.allowance,
            None => self.agreed_allowance()?,
        };
        let scheduler = Scheduler::new(&self.atlas, &self.situation, allowance);
        let (mut choices, cost) = self.schedule(&scheduler, seed, drive)?;
        let jobs = self.jobs(&scheduler, &mut choices)?;
        let schedule = Schedule {
            choices,
            allowance,
            cost,
        };
        let greedy = Candidate::greedy(self, &jobs)?;
        let mut best = greedy.clone();
        if method == Method::Optimise {
            let lane = |lane| Improver::new(self, &jobs, &greedy, lane, lane_seed(seed, lane));
            let mut lanes: Vec<_> = (0..LANES).map(lane).collect();
            drive(
                Phase::AssignAndRoute,
                lanes.iter_mut().map(|lane| lane as _).collect(),
            );
            for lane in lanes {
                best.consider(lane.finish(), &greedy);
            }
        }
        let solution = |candidate: Candidate| Solution {
            schedule: schedule.clone(),
            moves: candidate.moves,
        };
        Ok(Outcome {
            best: solution(best),
            greedy: solution(greedy),
        })
    }

    /// A schedule with too little slack crowds the nearest plants, and falls apart when routed. So
    /// quick schedules are routed in turn, each allowing for the waits that the one before met.
    fn agreed_allowance(&self) -> Result<Seconds, Unmet> {
        let mut allowance = Seconds::ZERO;
        let mut best = (f64::INFINITY, allowance);
        for _ in 0..AGREEMENT_ROUNDS {
            let scheduler = Scheduler::new(&self.atlas, &self.situation, allowance);
            let jobs = self.jobs(&scheduler, &mut scheduler.first_guess(&[]).0)?;
            let routed = Candidate::greedy(self, &jobs)?;
            if routed.cost < best.0 {
                best = (routed.cost, allowance);
            }
            // Slack ties plants up and so causes waits of its own: a whole step would overshoot.
            allowance = Seconds(allowance.0.midpoint(routed.wait.0).round());
        }
        Ok(best.1)
    }

    /// Also names in `choices` the plants that were taken, so that a later plan keeps to them.
    fn jobs(&self, scheduler: &Scheduler, choices: &mut [Choice]) -> Result<Vec<Job>, Unmet> {
        let itineraries = scheduler.itineraries(choices)?;
        for (choice, way) in choices.iter_mut().zip(&itineraries) {
            let mut places = way.visits.iter().map(|visit| visit.place);
            let does =
                |process| move |place: &usize| self.atlas.site.process(*place) == Some(process);
            choice.bay = places.clone().find(does(Process::Pretreat));
            choice.deslagger = places.find(does(Process::Deslag));
        }
        job_list::list(
            &self.atlas,
            &self.situation,
            (choices, &itineraries),
            &self.promises,
        )
    }

    fn schedule(
        &self,
        scheduler: &Scheduler,
        seed: u64,
        drive: Drive,
    ) -> Result<(Vec<Choice>, f64), Unmet> {
        let earlier = self
            .earlier
            .as_ref()
            .map_or(&[][..], |earlier| &earlier.choices);
        let (guess, fixed) = scheduler.first_guess(earlier);
        let cost = scheduler.cost(&guess)?;
        let mut best = (guess, cost);
        let is_first = self.earlier.is_none();
        let lane = |lane| {
            ScheduleLane::new(
                scheduler,
                best.clone(),
                fixed,
                is_first,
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
        Ok(best)
    }
}

fn lane_seed(seed: u64, lane: u64) -> u64 {
    seed.wrapping_mul(LANES)
        .wrapping_add(lane)
        .wrapping_mul(1000)
}
