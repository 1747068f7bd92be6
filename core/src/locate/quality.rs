//! What accuracy a fix has, by how the receiver came by it.

use crate::units::Metres;

/// How a receiver came by a position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quality {
    /// It has no position.
    NoFix,
    /// Simulated or typed in.
    Invented,
    /// Carried on from the last fix, with no satellites.
    DeadReckoning,
    /// From the satellites alone.
    Autonomous,
    /// With corrections to the ranges.
    Differential,
    /// RTK that has not resolved its ambiguities.
    RtkFloat,
    /// RTK that has resolved them.
    RtkFixed,
}

impl Quality {
    /// Whether the position says anything of where the receiver is.
    pub fn is_usable(self) -> bool {
        !matches!(self, Self::NoFix | Self::Invented)
    }

    /// One sigma, from the receiver's own estimate or else its horizontal dilution of precision.
    pub fn accuracy(self, stated: Option<Metres>, hdop: Option<f64>) -> Option<Metres> {
        // Receivers go on claiming metres in a tunnel while they drift by hundreds.
        const DEAD_RECKONING: Metres = Metres(50.0);
        let diluted = |sigma: f64| hdop.map(|hdop| Metres(sigma * hdop.clamp(1.0, 100.0)));
        match self {
            Self::NoFix | Self::Invented => None,
            Self::DeadReckoning => stated.max(Some(DEAD_RECKONING)),
            Self::Autonomous => stated.or(diluted(2.5)),
            Self::Differential => stated.or(diluted(1.5)),
            Self::RtkFloat => stated.or(Some(Metres(1.0))),
            Self::RtkFixed => stated.or(Some(Metres(0.3))),
        }
    }
}
