//! How far a train may have run since it was last heard.

use super::{Contact, End, Train};
use crate::train::Makeup;
use crate::units::{Acceleration, Metres, Seconds, Speed, Timestamp};
use crate::yard::{FleetSettings, RailCondition};

/// What one end of a train may be doing now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DeadReckoning {
    /// The distance since its candidates' time if nothing has changed.
    pub likely: Metres,
    /// The most that it can have run since its candidates' time.
    pub furthest: Metres,
    /// The speed that it would have to brake from.
    pub speed: Speed,
}

impl Train {
    /// The time since a fix or the wheels last confirmed its position.
    pub fn age(&self, now: Timestamp) -> Seconds {
        (now - self.locator().confirmed()).max(Seconds::ZERO)
    }

    /// Whether it is live, silent or lost at `now`.
    pub fn contact(&self, now: Timestamp) -> Contact {
        match self.age(now) {
            age if age - self.locator().delay() > Contact::LOST_AFTER => Contact::Lost,
            age if age > Contact::SILENT_AFTER => Contact::Silent,
            _ => Contact::Live,
        }
    }

    /// Whether it was moving when its fixes turned bad, long ago. Unlike a train that fell silent,
    /// it is surely still at work, so it keeps the stretch that it had grown to.
    pub fn is_moving_blind(&self, now: Timestamp) -> bool {
        let locator = self.locator();
        self.contact(now) == Contact::Lost
            && locator.is_moving()
            && !locator.is_off_yard()
            && locator.has_bad_fixes(now)
    }

    /// `None` if `end` cannot be leading.
    pub fn run(
        &self,
        fleet: &FleetSettings,
        makeup: &Makeup,
        end: End,
        now: Timestamp,
    ) -> Option<DeadReckoning> {
        let locator = self.locator();
        let contact = if self.is_moving_blind(now) {
            Contact::Silent
        } else {
            self.contact(now)
        };
        let may_have_left =
            contact == Contact::Silent && locator.is_standing() && !locator.is_surely_standing();
        if !(locator.is_moving() || may_have_left) || contact == Contact::Lost {
            return None;
        }
        let age =
            (now - locator.time()).clamp(Seconds::ZERO, Contact::LOST_AFTER + locator.delay());
        let speed = locator.speed_bound();
        let top_speed = Speed::from_kmh(fleet.top_speed_kmh);
        if locator.leading().is_none_or(|leading| leading == end) || locator.may_be_reversed() {
            let (furthest, reached) = gather_speed(speed, top_speed, fleet.accel_ms2, age);
            let likely = locator.speed() * age;
            return Some(DeadReckoning {
                likely,
                furthest,
                speed: reached.max(self.speed_in_gear(fleet, now)),
            });
        }
        // It may have braked as hard as it can, and set back.
        let braking = makeup.brakes.deceleration(RailCondition::Dry, 0.0);
        let since_stand = age - speed / braking;
        (contact == Contact::Silent && since_stand > Seconds::ZERO).then(|| {
            let (back, reached) =
                gather_speed(Speed::ZERO, top_speed, fleet.accel_ms2, since_stand);
            let furthest = (back - speed.distance_to_stop(braking)).max(Metres::ZERO);
            DeadReckoning {
                likely: Metres::ZERO,
                furthest,
                speed: reached,
            }
        })
    }

    /// A train in gear goes on gathering speed until its driver reacts.
    fn speed_in_gear(&self, fleet: &FleetSettings, now: Timestamp) -> Speed {
        const UNTIL_DRIVER_REACTS: Seconds = Seconds(4.0);
        let speeds = &fleet.gear_speeds_kmh;
        let top = self
            .locator()
            .gear(now)
            .and_then(|gear| speeds.get(usize::from(gear) - 1).or(speeds.last()));
        let top = top.map_or(Speed::ZERO, |kmh| Speed::from_kmh(*kmh));
        gather_speed(
            self.locator().speed(),
            top,
            fleet.accel_ms2,
            UNTIL_DRIVER_REACTS,
        )
        .1
    }
}

/// The distance run and the speed reached in `time`.
fn gather_speed(
    speed: Speed,
    top: Speed,
    acceleration: Acceleration,
    time: Seconds,
) -> (Metres, Speed) {
    let gathering = if top > speed {
        ((top - speed) / acceleration).min(time)
    } else {
        Seconds::ZERO
    };
    let reached = speed + acceleration * gathering;
    (
        (speed + reached) / 2.0 * gathering + reached * (time - gathering),
        reached,
    )
}
