//! What the controller is told before it starts.

use crate::train::Brakes;
use crate::units::{Acceleration, Metres, Seconds};
use crate::yard::RailCondition;

/// The run to one mark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Approach {
    /// To the mark, at the start.
    pub distance: Metres,
    /// One sigma of `distance`.
    pub error: Metres,
    /// The last sign or beacon before the mark.
    pub landmark: Option<Landmark>,
    /// How far from the mark a stop still counts as on it.
    pub tolerance: Metres,
}

/// A sign or a beacon. Both fields are distances to go.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Landmark {
    /// Where it stands.
    pub at: Metres,
    /// By here it is sure to have been seen or passed.
    pub due: Metres,
}

impl Landmark {
    /// The one of `signs` that is met last.
    pub fn last_sign(signs: &[Metres], sight: Metres) -> Option<Self> {
        let at = *signs.iter().min()?;
        let due = at + sight;
        Some(Self { at, due })
    }
}

/// A first guess at how a train brakes. The controller refines it on the way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Vehicle {
    /// The most that may be demanded.
    pub full_brake: Acceleration,
    /// From a demand to its first effect.
    pub dead_time: Seconds,
    /// What applied brakes give beyond the demand.
    pub offset: Acceleration,
    /// Running resistance and gradient together; negative where the train would gather speed.
    pub drag: Acceleration,
    /// The most that the demand may change in a second.
    pub jerk: Acceleration,
    /// The equal steps of the brake handle, where it has any.
    pub notches: Option<u8>,
    /// From advice to the handle where a driver works the brake; zero where a machine does.
    pub reaction: Seconds,
}

impl Vehicle {
    /// The longest dead time that the controller can allow for.
    pub const LONGEST_DEAD_TIME: Seconds = Seconds(6.0);
    /// Typical of roller bearings at a walking pace.
    pub const RESISTANCE: Acceleration = Acceleration(0.02);

    /// On level track, with a stepless brake.
    pub fn new(full_brake: Acceleration, dead_time: Seconds) -> Self {
        Self {
            full_brake: full_brake.clamp(Acceleration(0.001), Acceleration(10.0)),
            dead_time: dead_time.clamp(Seconds::ZERO, Self::LONGEST_DEAD_TIME),
            offset: Acceleration::ZERO,
            drag: Self::RESISTANCE,
            jerk: Acceleration(4.0),
            notches: None,
            reaction: Seconds::ZERO,
        }
    }

    /// `gradient` is the rise per metre run.
    pub fn of(brakes: &Brakes, rail: RailCondition, gradient: f64) -> Self {
        Self {
            drag: Self::RESISTANCE + Acceleration::GRAVITY * gradient,
            ..Self::new(brakes.deceleration(rail, 0.0), brakes.delay)
        }
    }

    /// The demand nearest to `wanted` that can follow `last` after `span`.
    pub(super) fn next_demand(
        &self,
        last: Acceleration,
        wanted: Acceleration,
        span: Seconds,
    ) -> Acceleration {
        let reach = self.jerk * span.0;
        let Some(notches) = self.notches.filter(|notches| *notches > 0) else {
            return wanted.clamp(last - reach, last + reach);
        };
        let notch = self.full_brake / f64::from(notches);
        let moves = (wanted - last) / notch;
        // Half a notch would have the handle chatter between two.
        if moves.abs() < 0.65 {
            return last;
        }
        let most = (reach / notch).floor().max(1.0);
        notch * ((last / notch).round() + moves.round().clamp(-most, most))
    }
}
