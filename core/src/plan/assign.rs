//! Stage 2: which locomotive does each job, and in what order. The same steps cost an assignment
//! by estimate and to route it; only the [`Mover`] differs.

use rand::RngExt;
use smallvec::SmallVec;

use super::anneal::{Model, Random, slide, two_near};
use super::jobs::Job;
use super::orders::{Process, Weights};
use super::schedule::LATE_TAP_WEIGHT;
use super::site::{MAX_CARS, PlaceId, Stand, Use};
use super::situation::Situation;
use super::track::Atlas;
use crate::units::Seconds;

/// What it costs to take a job from the driver who was told of it, in seconds of travel.
pub const REASSIGNMENT_COST: f64 = 240.0;
/// How far down the list an idle locomotive looks for its next job.
const LOOKAHEAD: usize = 60;
/// Trains run late, so an empty torpedo should stand at its furnace this long before the tap.
const TAP_RESERVE: Seconds = Seconds(10.0 * 60.0);
/// What each second of that reserve costs that is used up, in seconds of hot-metal time.
const RESERVE_WEIGHT: f64 = 1.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Duty {
    pub job: usize,
    pub loco: usize,
    /// The locomotive takes the torpedo of the next duty along too.
    pub with_next: bool,
}

/// The jobs of one train, from the locomotive outward.
type Train<'a> = SmallVec<[&'a Job; MAX_CARS]>;

/// A move that a locomotive has to make.
#[derive(Debug, Clone, Copy)]
pub struct Errand<'a> {
    pub loco: usize,
    pub from: Stand,
    pub to: Stand,
    /// From the locomotive outward.
    pub cars: &'a [&'a Job],
    /// How many of the outermost are coupled at the start, and how many are left at the end.
    pub picks: usize,
    pub drops: usize,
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
        let time = self.0.time(errand.from, errand.to, errand.cars.len())?;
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
    /// How many of the next duties were done together with an earlier one.
    done_ahead: usize,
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
        let is_working = |loco: &usize| situation.locos[*loco].can_work();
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
            now,
            locos,
            stock,
            torpedoes,
            ..
        } = self.situation;
        let states = stock.iter().zip(0..).map(|(stock, place)| {
            let treated = stock
                .torpedoes
                .last()
                .filter(|_| self.atlas.site.process(place).is_some());
            PlaceState {
                loco: locos
                    .iter()
                    .position(|it| it.stand().is_some_and(|it| it.place == place)),
                left: stock.left.max(*now),
                ready: treated.map_or(*now, |it| torpedoes[*it].ready),
            }
        });
        // One that stands in no place is given no duty, and is in no place's way.
        let nowhere = Stand { place: 0, cars: 0 };
        Progress {
            locos: locos
                .iter()
                .map(|it| (it.stand().unwrap_or(nowhere), it.free.max(*now)))
                .collect(),
            places: states.collect(),
            mark: self.mover.mark(),
            done_ahead: 0,
            waited: Seconds::ZERO,
        }
    }

    /// The baseline: each job in order of readiness goes to the locomotive with the least
    /// (time when it is free + run to the pick-up). If it `keeps_promises`, a job stays with the
    /// locomotive that had it. It ends before the first job that no locomotive can get to.
    pub fn greedy(&mut self, keeps_promises: bool) -> Vec<Duty> {
        let mut progress = self.start();
        let duties = self.jobs.iter().enumerate().map_while(|(index, job)| {
            let promised = job.promise.filter(|_| keeps_promises).map(|it| it.loco);
            let offers = self.working.iter().filter_map(|loco| {
                let (stand, free) = progress.locos[*loco];
                let run = self.light_time(stand, job.from)?;
                Some((promised != Some(*loco), free + run, *loco))
            });
            let (.., loco) = offers.min()?;
            self.come(&mut progress, loco, job.from)?;
            self.haul(&mut progress, loco, &[job])?;
            Some(Duty {
                job: index,
                loco,
                with_next: false,
            })
        });
        duties.collect()
    }

    #[inline]
    fn light_time(&self, from: Stand, to: Stand) -> Option<Seconds> {
        if from.place == to.place {
            return Some(Seconds::ZERO);
        }
        self.atlas.time(from, to, 0)
    }

    /// Returns the running time. `ends` has the errand's picks and drops.
    #[inline]
    fn go(
        &mut self,
        progress: &mut Progress,
        loco: usize,
        to: Stand,
        cars: &[&Job],
        [picks, drops]: [usize; 2],
    ) -> Option<Seconds> {
        let (from, free) = progress.locos[loco];
        let earliest = free.max(progress.places[to.place].left);
        let (departs, time) = self.mover.run(Errand {
            loco,
            from,
            to,
            cars,
            picks,
            drops,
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
            progress.locos[loco].0 = to;
            return Some(Seconds::ZERO);
        }
        self.go(progress, loco, to, &[], [0, 0])
    }

    /// The jobs of the first duty and of those that go with it, in the order in which they are
    /// coupled. They may have one siding in common, that they all leave or all go to, and no other place.
    #[inline]
    fn train(&self, duties: &[Duty]) -> Option<Train<'a>> {
        let count = duties.iter().take_while(|it| it.with_next).count() + 1;
        let duties = duties
            .get(..count)
            .filter(|_| count <= self.atlas.site.running.max_torpedoes)?;
        let mut train = Train::from_iter(duties.iter().map(|duty| &self.jobs[duty.job]));
        if count == 1 {
            return Some(train);
        }
        let is_common = |end: fn(&Job) -> PlaceId| {
            let place = end(train[0]);
            self.atlas.site.process(place).is_none() && train.iter().all(|job| end(job) == place)
        };
        let (one_start, one_end) = (
            is_common(|job| job.from.place),
            is_common(|job| job.to.place),
        );
        let mut places = SmallVec::<[PlaceId; 2 * MAX_CARS]>::from_iter(
            train.iter().flat_map(|job| [job.from.place, job.to.place]),
        );
        places.sort_unstable();
        places.dedup();
        let wanted = if one_start || one_end {
            count + 1
        } else {
            2 * count
        };
        // The torpedo that is coupled last is pushed in first.
        if one_end {
            train.reverse();
        }
        (places.len() == wanted).then_some(train)
    }

    /// Couples the torpedoes in their order, and leaves the last one first. Returns the cost.
    #[inline]
    fn haul(&mut self, progress: &mut Progress, loco: usize, train: &[&Job]) -> Option<f64> {
        let site = &*self.atlas.site;
        let readiness = SmallVec::<[Seconds; MAX_CARS]>::from_iter(
            train
                .iter()
                .map(|job| progress.places[job.from.place].ready),
        );
        let held = train.iter().map(|job| job.held_until);
        let ready = held.chain(readiness.iter().copied()).max()?;
        // A train is cleared for all its moves at once, so every place has to be ready for it.
        let ends = train
            .iter()
            .flat_map(|job| [job.from.place, job.to.place])
            .skip(1);
        let cleared = ends.map(|place| progress.places[place].left).max()?;
        let could_leave = (ready + site.running.couple_s).max(cleared);
        progress.locos[loco].1 = (progress.locos[loco].1 + site.running.couple_s).max(could_leave);
        let (mut aboard, mut picks, mut travel, mut waiting) = (0, 0, 0.0, 0.0);
        for job in train {
            if job.from.place != progress.locos[loco].0.place {
                let stand = Stand {
                    cars: job.from.cars + aboard,
                    ..job.from
                };
                site.has(stand).then_some(())?;
                travel += self
                    .go(
                        progress,
                        loco,
                        stand,
                        &train[..aboard],
                        [std::mem::take(&mut picks), 0],
                    )?
                    .0;
                progress.locos[loco].1 += site.running.couple_s;
            }
            (aboard, picks) = (aboard + 1, picks + 1);
        }
        while let Some(outermost) = train[..aboard].last() {
            let drops = train[..aboard]
                .iter()
                .filter(|job| job.to.place == outermost.to.place)
                .count();
            let stand = Stand {
                cars: outermost.to.cars + aboard - 1,
                ..outermost.to
            };
            site.has(stand).then_some(())?;
            travel += self
                .go(
                    progress,
                    loco,
                    stand,
                    &train[..aboard],
                    [std::mem::take(&mut picks), drops],
                )?
                .0;
            progress.locos[loco].1 += site.running.uncouple_s;
            let dropped = progress.locos[loco].1;
            for (job, ready) in train[..aboard].iter().zip(&readiness).skip(aboard - drops) {
                let starts = self.situation.starts(job, dropped);
                progress.places[job.to.place].ready = starts + job.duration;
                waiting += match job.process {
                    Some(Process::Tap) => {
                        let due = self.situation.starts(job, Seconds::ZERO);
                        let reserve_used =
                            (dropped + TAP_RESERVE - due).clamp(Seconds::ZERO, TAP_RESERVE);
                        LATE_TAP_WEIGHT * (starts - due).0 + RESERVE_WEIGHT * reserve_used.0
                    }
                    _ => job.heat * (starts - *ready).0,
                };
                let is_taken = job.promise.is_some_and(|it| it.is_told && it.loco != loco);
                travel += if is_taken { REASSIGNMENT_COST } else { 0.0 };
            }
            aboard -= drops;
        }
        if train[0].heat > 0.0 {
            progress.waited += progress.places[train[0].from.place].left - could_leave;
        }
        Some(self.weights.travel * travel + self.weights.hot_metal * waiting)
    }

    fn share_place(&self, one: Duty, other: Duty) -> bool {
        let places = |duty: Duty| [self.jobs[duty.job].from.place, self.jobs[duty.job].to.place];
        places(one).iter().any(|it| places(other).contains(it))
    }

    /// Parts a duty from the next, or joins it to the next one that has a place in common with it.
    /// That one is brought forward if it `fetches_partner`, and otherwise this one waits for it.
    fn join_or_part(&self, duties: &mut [Duty], one: usize, fetches_partner: bool) {
        let own = duties[one];
        duties[one].with_next ^= true;
        let mut later = (one + 1..duties.len()).take(LOOKAHEAD);
        let partner = later.find(|it| self.share_place(own, duties[*it]));
        if let Some(partner) = partner.filter(|_| !own.with_next) {
            duties[partner].loco = own.loco;
            let (from, to) = if fetches_partner {
                (partner, one + 1)
            } else {
                (one, partner - 1)
            };
            slide(duties, from, to, |a, b| !self.share_place(a, b));
        }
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
            let is_alone = !duties[turn].with_next && (turn == 0 || !duties[turn - 1].with_next);
            if is_alone && there.loco.is_none() && there.left <= needed && !sooner.any(visits) {
                return self.go(progress, idle, pickup, &[], [0, 0]);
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
        self.go(progress, idle, refuge, &[], [0, 0])
    }
}

impl<M: Mover> Model for Assigner<'_, M> {
    type Gene = Duty;
    type State = Progress;

    fn apply(&mut self, progress: &mut Progress, duties: &[Duty]) -> Option<f64> {
        if let Some(left) = progress.done_ahead.checked_sub(1) {
            progress.done_ahead = left;
            return Some(0.0);
        }
        let (train, loco) = (self.train(duties)?, duties[0].loco);
        let mut light = self.clear(progress, train[0].from.place, duties)?
            + self.come(progress, loco, train[0].from)?;
        for place in train
            .iter()
            .flat_map(|job| [job.from.place, job.to.place])
            .skip(1)
        {
            light += self.clear(progress, place, duties)?;
        }
        let cost = self.haul(progress, loco, &train)? + self.weights.travel * light.0;
        progress.done_ahead = train.len() - 1;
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
        let may_join = self.atlas.site.running.max_torpedoes > 1;
        let kind = random.random_range(0..if may_join { 10 } else { 8 });
        match kind {
            0..=2 => duties[one].loco = any,
            3 | 4 => exchange(&mut duties[one..], any),
            5 => exchange(&mut duties[one.min(other)..=one.max(other)], any),
            _ => {}
        }
        if matches!(kind, 2 | 4 | 6 | 7) {
            slide(duties, one, other, |a, b| !self.share_place(a, b));
        } else if kind >= 8 {
            self.join_or_part(duties, one, kind == 8);
        }
    }

    fn rewind(&mut self, progress: &Progress) {
        self.mover.rewind(progress.mark);
    }
}
