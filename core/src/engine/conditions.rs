use serde::{Deserialize, Serialize};

use super::{Danger, WorkSite};
use crate::conflict::Restrictions;
use crate::locate::ParkedCars;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Yard;

/// The state of the yard that no sensor goes on reporting, and that so has to be remembered.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Conditions {
    /// Closures, temporary speed limits and the state of the rail.
    pub restrictions: Restrictions,
    /// The cars that stand without a locomotive.
    pub parked: ParkedCars,
    /// Those that are in force, at most one for each caller.
    pub emergency_calls: Vec<EmergencyCall>,
    /// Those that are granted, and those that have been asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sites: Vec<WorkSite>,
    /// The one that was seen longest ago first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub dangers: Vec<Danger>,
    /// Alerts are judged and recorded, but reach no cab.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_shadow: bool,
}

/// An order for trains to stop at once.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct EmergencyCall {
    /// `None` stops every train.
    pub near: Option<LocoId>,
    /// When it was called. It ends [`Self::LASTS`] later.
    pub at: Timestamp,
}

impl EmergencyCall {
    /// A call near a locomotive stops the trains within this distance of it.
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
