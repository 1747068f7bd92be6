use serde::{Deserialize, Serialize};

use crate::units::Seconds;

/// How lately a train's position was confirmed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Contact {
    /// Within [`Self::SILENT_AFTER`].
    Live,
    /// If it was moving, it is a growing stretch of track.
    Silent,
    /// The stretch would cover half the yard, so it is an obstacle where it was last seen.
    Lost,
}

impl Contact {
    /// A train is silent once its position is older than this.
    pub const SILENT_AFTER: Seconds = Seconds(5.0);
    /// A train is lost once nothing has confirmed its position for this long.
    pub const LOST_AFTER: Seconds = Seconds(60.0);
}
