//! What has been learned of each locomotive's brakes.

use super::device_input::in_range;
use super::{Engine, Refusal};
use crate::locate::Train;
use crate::train::{BrakeCorrection, LocoId};
use crate::units::Acceleration;

impl Engine {
    /// What its braking distance is reckoned with.
    pub fn brakes_in_use(&self, loco: &LocoId) -> BrakeCorrection {
        let by_the_book = BrakeCorrection {
            delay_s: self.yard.file().fleet.brake_delay_s,
            offset_ms2: Acceleration::ZERO,
        };
        self.train(loco)
            .and_then(Train::brake_correction)
            .unwrap_or(by_the_book)
    }

    pub(super) fn correct_brakes(
        &mut self,
        loco: LocoId,
        brakes: BrakeCorrection,
    ) -> Result<(), Refusal> {
        in_range(brakes.implausible_field())?;
        let train = self.state.trains.get_mut(&loco);
        train
            .ok_or_else(|| Refusal::UnknownLoco(loco.clone()))?
            .correct_brakes(brakes);
        self.train_changed(&loco, Vec::new());
        Ok(())
    }
}
