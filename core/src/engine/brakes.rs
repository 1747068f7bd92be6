//! What has been learned of each locomotive's brakes.

use super::device_input::{in_range, train_entry};
use super::{Engine, Refusal};
use crate::locate::{Motion, Train};
use crate::stop::tune::Sample;
use crate::train::{BrakeCorrection, LocoId};
use crate::units::{Acceleration, Timestamp};

impl Engine {
    /// What its braking distance is reckoned with.
    pub fn brakes_in_use(&self, loco: &LocoId) -> BrakeCorrection {
        let by_the_book = BrakeCorrection {
            delay_s: self.yard.file().fleet.brake_delay_s,
            offset_ms2: Acceleration::ZERO,
        };
        let away = self.state.signed_off.iter().find(|it| it.loco == *loco);
        (self.train(loco).and_then(Train::brake_correction))
            .or(away.and_then(|away| away.brakes))
            .unwrap_or(by_the_book)
    }

    /// What a reading shows of the brakes alone: the gradient's part of the deceleration is taken out.
    pub fn brake_sample(&self, loco: &LocoId, motion: &Motion) -> Option<Sample> {
        let is_real = |value: &Acceleration| value.is_within(-20.0, 20.0);
        let place = self.train(loco)?.locator().estimate(&self.yard);
        let gradient = place.map_or(0.0, |place| self.yard.gradient(place.position.heading()));
        Some(Sample {
            time: motion.time - Timestamp::default(),
            demand: motion.demand.filter(is_real)?,
            deceleration: motion.deceleration.filter(is_real)? - Acceleration::GRAVITY * gradient,
        })
    }

    pub(super) fn correct_brakes(
        &mut self,
        loco: LocoId,
        brakes: BrakeCorrection,
    ) -> Result<(), Refusal> {
        in_range(brakes.implausible_field())?;
        train_entry(&mut self.state.trains, &loco)?.correct_brakes(brakes);
        self.train_changed(&loco);
        Ok(())
    }
}
