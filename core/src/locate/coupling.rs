//! Which end of the locomotive the cars are on. A consist's mode says so only for its first movement,
//! and a wrong answer hides the cars for good. So both ends count until that movement is beyond doubt.

use serde::{Deserialize, Serialize};

use super::End;
use super::tuning::{CRAWL, SHORTEST_TRAVEL, WIDE_TRAVEL};
use crate::train::Mode;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Coupling {
    /// The next movement will show it, by the consist's mode.
    Pending,
    /// As `Pending`, but it has seemed to creep toward this end since.
    Crept(End),
    /// By the present movement, whose direction may yet turn out to be the other.
    Assumed(End),
    At(End),
    /// The train may have reversed since its mode was given.
    Unsure,
}

/// The present movement, since the train last stood or may have reversed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Travel {
    pub leading: Option<End>,
    pub speed: f64,
    pub distance: f64,
    /// How far the fixes alone may seem to run while the train stands.
    pub noise: f64,
    /// Whether a speed shows the movement, and not only the fixes.
    pub is_measured: bool,
    /// Whether the positions have borne out `leading`, or are all that it rests on.
    pub is_confirmed: bool,
    /// Whether `leading` comes from an input that has been right before, or that the positions agree with.
    pub is_trusted: bool,
}

impl Travel {
    fn is_real(&self) -> bool {
        self.distance
            > if self.is_measured {
                SHORTEST_TRAVEL
            } else {
                self.noise + WIDE_TRAVEL
            }
    }

    /// Whether its direction is beyond doubt, if the fixes can have erred by `slack` more than usual.
    fn is_proven(&self, slack: f64) -> bool {
        self.is_trusted && self.is_real() || self.is_confirmed && self.distance > self.noise + slack
    }
}

impl Coupling {
    pub fn end(self) -> Option<End> {
        match self {
            Self::Assumed(end) | Self::At(end) => Some(end),
            Self::Pending | Self::Crept(_) | Self::Unsure => None,
        }
    }

    /// Whether the mode would hold, were `end` to lead now.
    pub fn is_by_mode(self, end: End) -> bool {
        match self {
            Self::Pending | Self::Assumed(_) => true,
            Self::Crept(crept) => crept == end,
            Self::At(_) | Self::Unsure => false,
        }
    }

    pub fn during(self, travel: &Travel, mode: Mode) -> Self {
        let Some(leading) = travel.leading else {
            return self;
        };
        let is_running = travel.speed > CRAWL && (travel.is_measured || travel.is_real());
        match self {
            Self::At(_) | Self::Unsure => self,
            // The mode may have been meant for either movement.
            Self::Crept(crept) if crept != leading => Self::Unsure,
            _ if travel.is_proven(WIDE_TRAVEL) => Self::At(cars_end(leading, mode)),
            Self::Pending | Self::Crept(_) if !is_running => Self::Crept(leading),
            _ => Self::Assumed(cars_end(leading, mode)),
        }
    }

    pub fn after(self, travel: &Travel, mode: Mode) -> Self {
        match (self, travel.leading) {
            (Self::At(_) | Self::Unsure, _) => self,
            (_, Some(leading)) if travel.is_real() && travel.is_proven(0.0) => {
                Self::At(cars_end(leading, mode))
            }
            _ if travel.is_real() => Self::Unsure,
            // It may have been a receiver's noise.
            (_, Some(leading)) => Self::Crept(leading),
            (Self::Assumed(_), None) => Self::Unsure,
            (Self::Pending, None) if travel.distance > SHORTEST_TRAVEL => Self::Unsure,
            (_, None) => self,
        }
    }
}

fn cars_end(leading: End, mode: Mode) -> End {
    match mode {
        Mode::Pushing => leading,
        Mode::Towing => leading.other(),
    }
}
