//! Stage 2: which locomotive does each job, and in what order. The same steps cost an assignment
//! by estimate and to route it; only the [`Mover`] differs.

use rand::RngExt;

use super::anneal::{Model, Random, slide, two_near};
use super::jobs::Job;
use super::orders::{Process, Weights};
use super::schedule::LATE_TAP_WEIGHT;
use super::site::{PlaceId, Stand, Use};
use super::situation::{Service, Situation, Stage};
use super::track::Atlas;
use crate::units::Seconds;

/// What it costs to take a job from the driver who was told of it, in seconds of travel.
const REASSIGNMENT_COST: f64 = 240.0;
/// How far down the list an idle locomotive looks for its next job.
const LOOKAHEAD: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Duty {
    pub job: usize,
    pub loco: usize,
}

/// A move that a locomotive has to make.
#[derive(Debug, Clone, Copy)]
pub struct Errand<'a> {
    pub loco: usize,
    pub from: Stand,
    pub to: Stand,
    pub job: Option<&'a Job>,
    pub earliest: Seconds,
}

pub trait Mover {
    /// When the locomotive sets off, and how long it runs. `None` if there is no route.
    fn run(&mut self, errand: Errand) -> Option<(Seconds, Seconds)>;
    /// A point that [`Mover::rewind`] can go back to.
    fn mark(&self) -> usize;
    fn rewind(&mut self, mark: usize);
}

/// Moves each train as if it had the yard to itself.
pub struct Estimate<'a>(pub &'a Atlas);

impl Mover for Estimate<'_> {
    #[inline]
    fn run(&mut self, errand: Errand) -> Option<(Seconds, Seconds)> {
        let time = self.0.time(errand.from, errand.to, errand.job.is_some())?;
        Some((errand.earliest, time))
    }

    fn mark(&self) -> usize {
        0
    }

    fn rewind(&mut self, _: usize) {}
}

/// The works after some of the jobs.
#[derive(Debug, Clone)]
pub struct Progress {
    /// Where each locomotive stands, and since when it has been free.
    locos: Vec<(Stand, Seconds)>,
    places: Vec<PlaceState>,
    mark: usize,
    /// How long iron that could have set off has waited for a locomotive or for track.
    pub waited: Seconds,
}

#[derive(Debug, Clone, Copy)]
struct PlaceState {
    loco: Option<usize>,
    /// When the last locomotive set off from here. Nobody sets off for here before that.
    left: Seconds,
    /// When the torpedo here has been treated.
    ready: Seconds,
}

pub struct Assigner<'a, M> {
    pub mover: M,
    pub weights: Weights,
    atlas: &'a Atlas,
    situation: &'a Situation,
    jobs: &'a [Job],
    working: Vec<usize>,
    refuges: Vec<PlaceId>,
}

impl<'a, M: Mover> Assigner<'a, M> {
    pub fn new(atlas: &'a Atlas, situation: &'a Situation, jobs: &'a [Job], mover: M) -> Self {
        let is_working = |loco: &usize| situation.locos[*loco].service == Service::Working;
        Self {
            mover,
            weights: atlas.site.weights,
            atlas,
            situation,
            jobs,
            working: (0..situation.locos.len()).filter(is_working).collect(),
            refuges: atlas.site.all(Use::Refuge).collect(),
        }
    }

    pub fn start(&self) -> Progress {
        let Situation {
            now, locos, loads, ..
        } = self.situation;
        let vacant = PlaceState {
            loco: None,
            left: *now,
            ready: *now,
        };
        let mut places = vec![vacant; self.atlas.site.places.len()];
        for (index, loco) in locos.iter().enumerate() {
            places[loco.stand.place].loco = Some(index);
        }
        for load in loads {
            if let Stage::At { place, ready, .. } = load.stage {
                places[place].ready = ready;
            }
        }
        Progress {
            locos: locos
                .iter()
                .map(|it| (it.stand, it.free.max(*now)))
                .collect(),
            places,
            mark: self.mover.mark(),
            waited: Seconds::ZERO,
        }
    }

    /// The baseline: each job in order of readiness goes to the locomotive with the least
    /// (time when it is free + run to the pick-up). A job that was promised stays where it is.
    /// Fails with a job that no locomotive can get to.
    pub fn greedy(&mut self) -> Result<Vec<Duty>, &'a Job> {
        let mut progress = self.start();
        let mut duties = Vec::new();
        for (index, job) in self.jobs.iter().enumerate() {
            let offers = self.working.iter().filter_map(|loco| {
                let (stand, free) = progress.locos[*loco];
                let run = self.light_time(stand, job.from)?;
                Some((job.promised_to != Some(*loco), free + run, *loco))
            });
            let (.., loco) = offers.min().ok_or(job)?;
            self.come(&mut progress, loco, job.from).ok_or(job)?;
            self.haul(&mut progress, loco, job).ok_or(job)?;
            duties.push(Duty { job: index, loco });
        }
        Ok(duties)
    }

    #[inline]
    fn light_time(&self, from: Stand, to: Stand) -> Option<Seconds> {
        if from.place == to.place {
            return Some(Seconds::ZERO);
        }
        self.atlas.time(from, to, false)
    }

    /// Returns the running time.
    #[inline]
    fn go(
        &mut self,
        progress: &mut Progress,
        loco: usize,
        to: Stand,
        job: Option<&Job>,
    ) -> Option<Seconds> {
        let (from, free) = progress.locos[loco];
        let earliest = free.max(progress.places[to.place].left);
        let (departs, time) = self.mover.run(Errand {
            loco,
            from,
            to,
            job,
            earliest,
        })?;
        progress.places[from.place].loco = None;
        progress.places[from.place].left = departs;
        progress.places[to.place].loco = Some(loco);
        progress.locos[loco] = (to, departs + time);
        Some(time)
    }

    #[inline]
    fn come(&mut self, progress: &mut Progress, loco: usize, to: Stand) -> Option<Seconds> {
        if progress.locos[loco].0.place == to.place {
            return Some(Seconds::ZERO);
        }
        self.go(progress, loco, to, None)
    }

    /// Returns the cost.
    #[inline]
    fn haul(&mut self, progress: &mut Progress, loco: usize, job: &Job) -> Option<f64> {
        let running = &self.atlas.site.running;
        let ready = progress.places[job.from.place].ready;
        progress.locos[loco].1 = progress.locos[loco].1.max(ready) + running.couple_s;
        let could_leave = (ready + running.couple_s).max(progress.places[job.to.place].left);
        let time = self.go(progress, loco, job.to, Some(job))?;
        if job.heat > 0.0 {
            progress.waited += progress.places[job.from.place].left - could_leave;
        }
        progress.locos[loco].1 += running.uncouple_s;
        let starts = job.starts(progress.locos[loco].1);
        progress.places[job.to.place].ready = starts + job.duration;
        let mut waiting = job.heat * (starts - ready).0;
        if job.process == Some(Process::Tap) {
            waiting = LATE_TAP_WEIGHT * (starts - job.not_before).0;
        }
        let is_taken = job.promised_to.is_some_and(|promised| promised != loco);
        let travel = time.0 + if is_taken { REASSIGNMENT_COST } else { 0.0 };
        Some(self.weights.travel * travel + self.weights.hot_metal * waiting)
    }

    /// Sends off whoever idles in a place that the first duty needs: to its own next pick-up if
    /// that is free until then, and otherwise to a refuge on the way. Returns the running time.
    #[inline]
    fn clear(
        &mut self,
        progress: &mut Progress,
        place: PlaceId,
        duties: &[Duty],
    ) -> Option<Seconds> {
        let Some(idle) = progress.places[place]
            .loco
            .filter(|idle| *idle != duties[0].loco)
        else {
            return Some(Seconds::ZERO);
        };
        let (stand, free) = progress.locos[idle];
        let needed = free.max(progress.locos[duties[0].loco].1);
        let turn = duties
            .iter()
            .take(LOOKAHEAD)
            .position(|duty| duty.loco == idle);
        let pickup = turn.map(|turn| self.jobs[duties[turn].job].from);
        if let (Some(turn), Some(pickup)) = (turn, pickup) {
            let there = progress.places[pickup.place];
            let mut sooner = duties[..turn].iter().map(|duty| &self.jobs[duty.job]);
            let visits = |job: &Job| job.from.place == pickup.place || job.to.place == pickup.place;
            if there.loco.is_none() && there.left <= needed && !sooner.any(visits) {
                return self.go(progress, idle, pickup, None);
            }
        }
        let vacant = self
            .refuges
            .iter()
            .filter(|it| progress.places[**it].loco.is_none());
        let detours = vacant.filter_map(|&place| {
            let refuge = Stand { place, cars: 0 };
            let onward = pickup.and_then(|pickup| self.light_time(refuge, pickup));
            let there = free.max(progress.places[place].left) + self.light_time(stand, refuge)?;
            Some((there + onward.unwrap_or_default(), refuge))
        });
        let (_, refuge) = detours.min()?;
        self.go(progress, idle, refuge, None)
    }
}

impl<M: Mover> Model for Assigner<'_, M> {
    type Gene = Duty;
    type State = Progress;

    fn apply(&mut self, progress: &mut Progress, duties: &[Duty]) -> Option<f64> {
        let (job, loco) = (&self.jobs[duties[0].job], duties[0].loco);
        let light = self.clear(progress, job.from.place, duties)?
            + self.come(progress, loco, job.from)?
            + self.clear(progress, job.to.place, duties)?;
        let cost = self.haul(progress, loco, job)? + self.weights.travel * light.0;
        progress.mark = self.mover.mark();
        Some(cost)
    }

    fn mutate(&self, duties: &mut [Duty], window: usize, random: &mut Random) {
        let (one, other) = two_near(window, 2 * self.working.len(), random);
        let (own, any) = (
            duties[one].loco,
            self.working[random.random_range(0..self.working.len())],
        );
        let exchange = |duties: &mut [Duty], with: usize| {
            for duty in duties {
                if duty.loco == own {
                    duty.loco = with;
                } else if duty.loco == with {
                    duty.loco = own;
                }
            }
        };
        let kind = random.random_range(0..8);
        match kind {
            0..=2 => duties[one].loco = any,
            3 | 4 => exchange(&mut duties[one..], any),
            5 => exchange(&mut duties[one.min(other)..=one.max(other)], any),
            _ => {}
        }
        if matches!(kind, 2 | 4 | 6 | 7) {
            let places =
                |duty: Duty| [self.jobs[duty.job].from.place, self.jobs[duty.job].to.place];
            slide(duties, one, other, |a, b| {
                !places(a).iter().any(|it| places(b).contains(it))
            });
        }
    }

    fn rewind(&mut self, progress: &Progress) {
        self.mover.rewind(progress.mark);
    }
}
