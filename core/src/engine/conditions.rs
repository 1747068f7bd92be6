use serde::{Deserialize, Serialize};

use crate::conflict::Restrictions;
use crate::locate::ParkedCars;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Yard;

/// The state of the yard that no sensor reports, and that so has to be remembered.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Conditions {
    pub restrictions: Restrictions,
    pub parked: ParkedCars,
    pub emergency_calls: Vec<EmergencyCall>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct EmergencyCall {
    /// `None` stops every train.
    pub near: Option<LocoId>,
    pub at: Timestamp,
}

impl EmergencyCall {
    pub const RANGE: Metres = Metres(500.0);
    /// Every train has long stopped by then, and with no gateway nobody could end the call.
    pub const LASTS: Seconds = Seconds(120.0);
}

impl Conditions {
    pub(super) fn is_sound(&self, yard: &Yard) -> bool {
        self.restrictions.is_sound(yard)
            && self.parked.iter().all(|(_, parked)| parked.is_sound(yard))
    }
}
