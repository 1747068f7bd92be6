//! What a locator does with a fix.

mod jumps;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::Locator;
use crate::locate::clock::Reading;
use crate::locate::evidence::{self, GATE, Residual, Sighting};
use crate::locate::movement::Measured;
use crate::locate::{Candidate, End, Fix, Surroundings};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Yard;

/// One sigma for a receiver's own speed, in m/s.
const SPEED_SIGMA: f64 = 0.12;
/// After a silence this long, the first fix is believed wherever it lies.
const LONG_SILENCE: Seconds = Seconds(10.0);
/// The furthest that fixes may stand beside a track and still be followed along it, in metres:
/// after a jump, and after a drift such as a receiver's own dead reckoning in a tunnel.
const WIDEST_JUMP: f64 = 40.0;
const WIDEST_DRIFT: f64 = 300.0;
/// Drift never carries a fix this many sigma from where the one before and the speed put it.
const LEAP: f64 = 2.0;
/// A reflection off a building is taken to last no longer than this.
const LONGEST_REFLECTION: Seconds = Seconds(5.5);
/// A fix that the wheels have overtaken by more than this is of no use.
const LONGEST_LAG: Seconds = Seconds(5.0);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Receiver {
    pub last: Option<Fix>,
    pub last_leading: Option<End>,
    pub is_off_yard: bool,
    /// When the last fix was taken, by our clock.
    taken: Timestamp,
    /// The share of the stated variance that changes from one fix to the next.
    jitter_share: f64,
    sigma: f64,
    /// Since when no candidate has accepted a fix, and how many they have refused.
    jump: Option<(Timestamp, u32)>,
    /// Since when the fixes have fitted no candidate well.
    astray_since: Option<Timestamp>,
    /// When the fixes last leapt.
    leapt: Option<Timestamp>,
}

impl Default for Receiver {
    fn default() -> Self {
        Self {
            last: None,
            last_leading: None,
            is_off_yard: false,
            taken: Timestamp::default(),
            jitter_share: 0.1,
            sigma: 0.0,
            jump: None,
            astray_since: None,
            leapt: None,
        }
    }
}

impl Receiver {
    pub fn is_sound(&self) -> bool {
        (0.0..=1.0).contains(&self.jitter_share) && (0.0..=1e5).contains(&self.sigma)
    }

    /// The variance that drift adds in a second.
    pub fn wander(&self) -> f64 {
        self.jitter_share * self.sigma * self.sigma
    }

    fn jitter(&self, sighting: &Sighting) -> f64 {
        self.jitter_share.sqrt() * sighting.sigma
    }

    /// Sideways the train cannot move, so any change across the track is the receiver's own.
    fn learn_jitter(&mut self, change_across: f64, sigma: f64) {
        let share = (change_across * change_across / (2.0 * sigma * sigma)).min(2.0);
        self.jitter_share =
            (self.jitter_share + 0.15 * (share - self.jitter_share)).clamp(0.01, 1.0);
    }
}

impl Locator {
    pub fn handle_fix(&mut self, around: &Surroundings, fix: &Fix, now: Timestamp, retained: bool) {
        let Some(taken) = self.time_of(fix, now, retained) else {
            return;
        };
        let lag = (self.time - taken).max(Seconds::ZERO);
        if lag > LONGEST_LAG && !self.candidates.is_empty() {
            return;
        }
        let since_last =
            (taken - self.receiver.taken).clamp(Seconds::ZERO, super::LONGEST_PREDICTION);
        (self.receiver.last, self.receiver.taken) = (Some(*fix), taken);
        let sighting = Sighting::of(around.yard, fix, lag);
        self.predict(around, taken);
        self.home_in(around, &sighting);
        let is_accepted =
            self.measure(around.yard, &sighting, since_last) || self.handle_jump(around, &sighting);
        if is_accepted {
            self.confirmed = self.confirmed.max(taken);
            self.receiver.sigma = sighting.sigma;
            (self.receiver.jump, self.receiver.is_off_yard) = (None, false);
            self.question_candidates(around.yard, &sighting);
            evidence::weigh(&mut self.candidates, self.time);
        }
        let by_receiver = sighting
            .speed
            .map_or(Measured::Nothing, Measured::ByReceiver);
        self.conclude(
            around,
            self.wheels
                .speed(self.time)
                .map_or(by_receiver, Measured::ByWheels),
            since_last,
        );
    }

    /// When the fix was taken, by our clock. `None` if it tells nothing new.
    fn time_of(&mut self, fix: &Fix, now: Timestamp, retained: bool) -> Option<Timestamp> {
        match self.fix_clock.read(fix.time, now, retained) {
            Reading::New { time, aged } => {
                self.receiver.taken = self.receiver.taken - aged;
                if self.wheels.speed(now).is_none() {
                    self.time = self.time - aged;
                }
                Some(time)
            }
            Reading::Repeated => {
                let last = self.receiver.last?;
                let adds_speed = fix.speed.is_some() && last.speed.is_none();
                let has_moved = fix.place != last.place;
                // A clock that counts whole seconds, or has stuck, stamps new fixes with an old time.
                let is_stuck = has_moved && now - self.receiver.taken > Seconds(1.0);
                (adds_speed || has_moved).then_some(if is_stuck {
                    now
                } else {
                    self.receiver.taken
                })
            }
            Reading::Overtaken => None,
        }
    }

    /// After a gap the prediction is far out, perhaps round a bend or past a switch. This slides
    /// each candidate along the track toward the fix, leaving its estimate where it was.
    fn home_in(&mut self, around: &Surroundings, sighting: &Sighting) {
        const FAR_OUT: Metres = Metres(15.0);
        const FURTHEST_DETOUR: Metres = Metres(60.0);
        let usual = Metres(GATE * sighting.scatter);
        let doubt = self
            .candidates
            .first()
            .map_or(Metres::ZERO, Candidate::error);
        if doubt < FAR_OUT.max(usual) {
            return;
        }
        for _ in 0..4 {
            self.branch(|candidate, others| {
                let Some(residual) = residual(around.yard, candidate, sighting) else {
                    return;
                };
                let reach = candidate.error().0 * 1.5;
                let step = residual.along.clamp(
                    candidate.filter.shift - reach,
                    candidate.filter.shift + reach,
                );
                candidate.filter.shift -= step;
                candidate.advance(around, Metres(step), others);
            });
        }
        // Unseen, it may have run over a switch and come back by the other leg.
        let detour = ((doubt - usual) / 3.0).min(FURTHEST_DETOUR);
        if self.time - self.confirmed > LONG_SILENCE {
            self.branch(|candidate, others| {
                candidate.add_detours(around, detour, others);
                candidate.add_detours(around, -detour, others);
            });
        }
    }

    /// Returns whether any candidate accepts the fix. If none does, it is evidence against none.
    fn measure(&mut self, yard: &Yard, sighting: &Sighting, dt: Seconds) -> bool {
        let (scatter, jitter) = (sighting.scatter, self.receiver.jitter(sighting));
        let best = self.candidates.first();
        if best.is_some_and(|best| sighting.runs_against(yard, best)) {
            // Wheels go on counting the way that they were, so only a course can put them right.
            (self.wheels.forward, self.wheels.signed_at) = (None, None);
        }
        let trusts_speed = self
            .wheels
            .signed_at
            .is_none_or(|at| self.time - at > crate::locate::Motion::MAX_AGE);
        let mut misfits = smallvec::SmallVec::<[f64; 8]>::new();
        let mut first_change = None;
        let knows_velocity = !trusts_speed || sighting.speed.and(sighting.course).is_some();
        for candidate in &mut self.candidates {
            if trusts_speed {
                measure_speed(yard, candidate, sighting);
            }
            let Some(residual) = residual(yard, candidate, sighting) else {
                misfits.push(1e9);
                continue;
            };
            let surprise = (residual.along - candidate.filter.shift).abs();
            let expected = candidate.filter.position_sigma().max(scatter);
            let allowed = GATE * expected * 1.25;
            let change = residual.across - candidate.fit.across;
            let is_beside = change.abs().min(residual.across.abs()) <= GATE * scatter
                && residual.across.abs() < WIDEST_DRIFT;
            let accepts = is_beside && surprise <= allowed;
            if accepts {
                let filter = &mut candidate.filter;
                let velocity = filter.velocity;
                filter.measure_position(residual.along, sighting.sigma, jitter);
                // A jump along the track must not outvote a measured velocity, let alone reverse it.
                if knows_velocity {
                    filter.velocity = velocity;
                }
                candidate.fit.across = residual.across;
                first_change.get_or_insert((change, surprise / expected));
            }
            misfits
                .push(residual.misfit(scatter, if surprise <= allowed { 0.0 } else { surprise }));
        }
        let Some((change, sigmas_along)) = first_change else {
            return false;
        };
        self.receiver.learn_jitter(change, sighting.sigma);
        // A reflection that lands near one candidate must not count against the others.
        if libm::hypot(change / scatter, sigmas_along) > LEAP {
            self.receiver.leapt = Some(self.time);
        }
        if self
            .receiver
            .leapt
            .is_some_and(|at| self.time - at < LONGEST_REFLECTION)
        {
            return true;
        }
        for (candidate, misfit) in self.candidates.iter_mut().zip(misfits) {
            // Capped, so that one which was far off for a moment is not held down for long.
            candidate.fit.record(misfit.min(1e4), dt);
        }
        true
    }
}

fn residual(yard: &Yard, candidate: &Candidate, sighting: &Sighting) -> Option<Residual> {
    Some(sighting.residual(yard.pose(candidate.position())?, candidate.filter.velocity))
}

fn measure_speed(yard: &Yard, candidate: &mut Candidate, sighting: &Sighting) {
    const NOISE: f64 = 0.3;
    let Some(speed) = sighting.speed else { return };
    let pose = yard.pose(candidate.position());
    let alignment = sighting
        .course
        .zip(pose)
        .map(|(course, pose)| course.dot(pose.direction));
    let filter = &mut candidate.filter;
    match alignment {
        Some(cosine) if speed < NOISE => filter.measure_velocity(speed * cosine, SPEED_SIGMA),
        Some(cosine) if cosine.abs() > 0.5 => {
            filter.measure_velocity(speed.copysign(cosine), SPEED_SIGMA)
        }
        _ if speed < NOISE => filter.measure_velocity(0.0, SPEED_SIGMA + speed),
        _ if filter.knows_direction() => {
            filter.measure_velocity(speed.copysign(filter.velocity), SPEED_SIGMA)
        }
        // It moves, and only the positions can say which way.
        _ => filter.doubt_velocity(speed - filter.velocity.abs().min(speed)),
    }
}
