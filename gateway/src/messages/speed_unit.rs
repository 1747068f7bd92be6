//! The units in which devices give a speed.

use serde::Deserialize;
use yardwatch_core::units::Speed;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SpeedUnit {
    Kmh,
    Ms,
    Knots,
    Mph,
}

impl SpeedUnit {
    pub fn speed(self, value: f64) -> Speed {
        match self {
            Self::Kmh => Speed::from_kmh(value),
            Self::Ms => Speed(value),
            Self::Knots => Speed::from_kmh(value * 1.852),
            Self::Mph => Speed::from_kmh(value * 1.609344),
        }
    }
}
