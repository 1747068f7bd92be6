use crate::units::{Acceleration, Metres, Seconds, Speed};
use crate::yard::RailCondition;

/// What one train's brakes can do.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Brakes {
    /// The share of the train's weight that rests on braked wheels.
    pub braked_share: f64,
    /// The most that they give, however good the rail.
    pub limit: Acceleration,
    /// From moving the handle to the full force.
    pub delay: Seconds,
}

impl Brakes {
    /// At full brake. `gradient` is the rise per metre run, so the result can be negative downhill.
    pub fn deceleration(&self, rail: RailCondition, gradient: f64) -> Acceleration {
        let grip = Acceleration::GRAVITY * (rail.adhesion() * self.braked_share);
        grip.min(self.limit) + Acceleration::GRAVITY * gradient
    }

    /// The run from a warning to a stand, for a driver who needs `reaction`. `None` if the train
    /// cannot be stopped at all.
    pub fn distance(
        &self,
        speed: Speed,
        reaction: Seconds,
        rail: RailCondition,
        gradient: f64,
    ) -> Option<Metres> {
        let deceleration = self.deceleration(rail, gradient);
        let unbraked = reaction + self.delay;
        let rolled = speed + Acceleration::GRAVITY * (-gradient).max(0.0) * unbraked;
        (deceleration > Acceleration::ZERO)
            .then(|| (speed + rolled) / 2.0 * unbraked + rolled.distance_to_stop(deceleration))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::train::{Consist, Makeup, Mode};
    use crate::yard::RailCondition::{Dry, Slippery, Wet};
    use crate::yard::YardFile;

    fn braking(consist: Consist, rail: RailCondition, gradient: f64) -> Option<f64> {
        let makeup = Makeup::of(
            &YardFile::named("any"),
            &"210".parse().unwrap(),
            Some(&consist),
        );
        let brakes = Brakes {
            delay: Seconds::ZERO,
            ..makeup.brakes
        };
        Some(
            brakes
                .distance(Speed::from_kmh(10.0), Seconds::ZERO, rail, gradient)?
                .0
                .round(),
        )
    }

    #[test]
    fn a_locomotive_alone_brakes_loaded_torpedoes() {
        for (cars, expected) in [
            (1, [9.0, 18.0, 36.0]),
            (2, [16.0, 32.0, 64.0]),
            (4, [30.0, 61.0, 121.0]),
        ] {
            let found = [Dry, Wet, Slippery]
                .map(|rail| braking(Consist::new(cars, Mode::Towing), rail, 0.0));
            assert_eq!(found, expected.map(Some), "{cars} cars");
        }
    }

    #[test]
    fn four_cars_cannot_stop_on_a_wet_downgrade() {
        let consist = Consist::new(4, Mode::Towing);
        assert_eq!(braking(consist, Wet, -0.0065), None);
        assert_eq!(braking(consist, Wet, 0.0065), Some(30.0));
    }

    #[test]
    fn a_measured_deceleration_replaces_the_estimate_and_halves_in_the_wet() {
        let consist = Consist {
            decel_ms2: Some(Acceleration(0.5)),
            ..Consist::new(4, Mode::Towing)
        };
        assert_eq!(
            [Dry, Wet].map(|rail| braking(consist, rail, 0.0)),
            [Some(8.0), Some(15.0)]
        );
    }
}
