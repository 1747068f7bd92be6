use serde::{Deserialize, Serialize};

use crate::locate::Train;
use crate::units::Metres;
use crate::yard::Yard;

/// A stretch of one zone. It goes by name, so it outlasts most changes to the yard.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Place {
    /// The zone's id.
    pub zone: String,
    /// The middle of the stretch.
    pub offset_m: Metres,
}

impl Place {
    /// The length of a stretch: about one torpedo car.
    const STRETCH: Metres = Metres(30.0);

    pub(super) fn of(yard: &Yard, train: &Train) -> Option<Self> {
        let position = train.locator().candidates().first()?.position();
        let zone = &yard[position.zone()];
        let stretches = (zone.length / Self::STRETCH).round().max(1.0);
        let stretch = zone.length / stretches;
        let index = (yard.offset(position) / stretch)
            .floor()
            .min(stretches - 1.0);
        Some(Self {
            zone: zone.id.clone(),
            offset_m: Metres((stretch * (index + 0.5)).0.floor()),
        })
    }
}
