//! Which parts of a fix can be used: its time, its position and its speed, each checked against the rest.

use super::Locator;
use super::speed::Source;
use crate::locate::clock::Reading;
use crate::locate::tuning::*;
use crate::locate::{Contact, Fix, Surroundings};
use crate::units::{Seconds, Timestamp};
use crate::yard::{Point, Vector, course_to_vector};

/// The checks on the positions go by steps of about this long, at any rate of fixes.
const SHORTEST_STEP: Seconds = Seconds(0.9);

/// What is left of a fix, in the yard's own frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Screened {
    pub point: Option<Point>,
    pub sigma: f64,
    pub speed: Option<f64>,
    pub course: Option<Vector>,
    /// The time since the fix before, and the distance from it.
    pub dt: f64,
    pub hop: f64,
    pub step: Option<Step>,
}

/// The change in position over about a second.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub run: Vector,
    pub dt: f64,
    pub first_velocity: f64,
}

impl Locator {
    /// `None` if the fix tells nothing new.
    pub(super) fn screen(
        &mut self,
        around: &Surroundings,
        fix: &Fix,
        now: Timestamp,
        retained: bool,
    ) -> Option<Screened> {
        let taken = self.time_of(fix, now, retained)?;
        self.receiver.arrived = now;
        if self.time - taken > Contact::SILENT_AFTER && !self.candidates.is_empty() {
            return None;
        }
        let dt = (taken - self.receiver.taken)
            .clamp(Seconds::ZERO, Contact::LOST_AFTER)
            .0;
        let before = self.receiver.last.replace(*fix);
        self.receiver.taken = taken;
        let (point, has_speed) = self.check_position(around, fix, before.as_ref(), dt);
        let step = point.and_then(|point| self.step_to(around, point, taken));
        let speed = fix.speed.filter(|_| has_speed).and_then(|speed| {
            let is_contradicted = step.is_some_and(|step| self.runs_on(step, speed.0));
            let speed =
                self.check_speed(around, Source::Receiver, (taken, speed), is_contradicted)?;
            self.movement
                .hear_receiver(speed, self.noise.speed_jitter(), dt);
            self.noise.learn_speed(speed);
            Some(speed)
        });
        let course = fix.course_deg.filter(|course| course.abs() <= 360.0);
        if course != fix.course_deg {
            self.direction.course.set_aside();
        }
        let before = before.map(|fix| around.yard.projection().to_point(fix.place));
        Some(Screened {
            point,
            sigma: stated_sigma(fix),
            speed,
            course: course.map(course_to_vector),
            dt,
            hop: before
                .zip(point)
                .map_or(f64::INFINITY, |(before, point)| before.distance_to(point)),
            step,
        })
    }

    /// When the fix was taken, by our clock. `None` if it tells nothing new.
    fn time_of(&mut self, fix: &Fix, now: Timestamp, retained: bool) -> Option<Timestamp> {
        let receiver = &mut self.receiver;
        match self.fix_clock.read(fix.time, now, retained) {
            Reading::New { time, aged } => {
                (receiver.taken, receiver.accepted) =
                    (receiver.taken - aged, receiver.accepted - aged);
                if self.wheel_speed.reading(now).is_none() {
                    self.time = self.time - aged;
                }
                Some(time)
            }
            Reading::Repeated => {
                let last = receiver.last?;
                let has_moved = fix.place != last.place;
                // A clock that counts whole seconds, or has stuck, stamps new fixes with an old time.
                let is_stuck = has_moved && now - receiver.arrived >= Seconds(1.0);
                let is_news = has_moved || fix.speed.is_some() && fix.speed != last.speed;
                is_news.then_some(if is_stuck { now } else { receiver.taken })
            }
            Reading::Overtaken => None,
        }
    }

    /// Returns the position if it can be used, and whether the speed beside it can.
    fn check_position(
        &mut self,
        around: &Surroundings,
        fix: &Fix,
        before: Option<&Fix>,
        dt: f64,
    ) -> (Option<Point>, bool) {
        let point = around.yard.projection().to_point(fix.place);
        let sigma = stated_sigma(fix);
        let wheels = self.wheel_speed.usable(self.time);
        // With no speed, only a stop that no brakes could make shows that the fixes have frozen.
        let unbraked = Some(self.filtered_speed().0).filter(|speed| *speed > LARGEST_SPEED_STEP[0]);
        let own = fix
            .speed
            .map(|speed| speed.0)
            .filter(|speed| *speed < SLOWEST_MOVE || !self.receiver_speed.trust.is_set_aside());
        let speed = own.into_iter().chain(wheels).reduce(f64::max).or(unbraked);
        let receiver = &mut self.receiver;
        // Fixes that stand still far from the train are not frozen at its last place.
        let is_repeat =
            before.is_some_and(|before| before.place == fix.place) && !receiver.was_refused;
        receiver.run_unmoved = match speed.filter(|speed| *speed > SLOWEST_MOVE) {
            Some(speed) if is_repeat => receiver.run_unmoved + speed * dt,
            None if is_repeat && receiver.run_unmoved > RUN_MISMATCH.0 => receiver.run_unmoved,
            _ => 0.0,
        };
        let is_frozen = receiver.run_unmoved > RUN_MISMATCH.0;
        // Receivers that have no fix write zeros, or a place on another continent.
        let is_elsewhere = point.to_vector().length() > FURTHEST_FIX.0;
        receiver.is_off_yard |= is_elsewhere && self.candidates.is_empty();
        if is_frozen || is_elsewhere {
            receiver.position.record(false, dt);
        }
        let is_understated = self.noise.sigma() > OTHER_KIND_OF_FIX * sigma.max(1.0 / SIGMAS);
        let is_nonsense = fix
            .accuracy
            .is_some_and(|sigma| !sigma.is_within(0.0, f64::MAX));
        let is_coarse = sigma > COARSE_SIGMA;
        let was_believed = !receiver.accuracy.is_set_aside();
        receiver
            .accuracy
            .record(!(is_coarse || is_understated || is_nonsense), dt);
        // The tracks that it is thought to be on were chosen by an accuracy that has proved false.
        let is_unsettled = (self.candidates.first()).is_some_and(|best| !best.is_settled());
        if was_believed && is_understated && receiver.accuracy.is_set_aside() && is_unsettled {
            receiver.misfit_s = MISFIT_LASTS;
        }
        let has_new_speed = before.is_none_or(|before| before.speed != fix.speed);
        // A coarse fix is better than nothing, but worse than any speed.
        let is_useless = sigma > MAX_USABLE_SIGMA
            || is_coarse && (is_repeat || wheels.is_some() || self.candidates.is_empty());
        let is_usable = !is_useless && !is_elsewhere && receiver.run_unmoved == 0.0;
        let is_alive = has_new_speed || !(is_frozen || is_useless);
        (is_usable.then_some(point), is_alive && !is_elsewhere)
    }

    /// `None` until a step is long enough to check, and after a gap.
    fn step_to(&self, around: &Surroundings, point: Point, time: Timestamp) -> Option<Step> {
        let (start, since, first_velocity) = self.receiver.step_start?;
        (SHORTEST_STEP..=LONG_GAP)
            .contains(&(time - since))
            .then(|| Step {
                run: point - around.yard.projection().to_point(start),
                dt: (time - since).0,
                first_velocity,
            })
    }

    /// Whether the train can hardly have slowed to `speed` so soon, and the positions do not show
    /// that it has. A speed that drops to nothing, with no braking before it, has more likely failed.
    fn runs_on(&self, step: Step, speed: f64) -> bool {
        let (before, _) = self.filtered_speed();
        let was_braking =
            self.movement.acceleration < -ACCELERATION.0 / 2.0 && !self.receiver_speed.is_withheld;
        let is_dead = speed < SLOWEST_MOVE && !was_braking;
        let largest_drop = if is_dead {
            CRAWL
        } else {
            LARGEST_SPEED_STEP[0]
        };
        let shortfall = before * step.dt - step.run.length();
        let is_shown = shortfall > (before - speed) * step.dt / 2.0
            && shortfall * shortfall > SIGMAS * self.noise.step_variance(step.dt);
        self.is_moving() && before - speed > largest_drop * step.dt && !is_shown
    }
}

fn stated_sigma(fix: &Fix) -> f64 {
    // Receivers write an accuracy of zero when they have none.
    let stated = fix.accuracy.filter(|sigma| sigma.0 > 0.0);
    stated.map_or(UNSTATED_SIGMA, |sigma| sigma.0.max(BEST_SIGMA))
}
