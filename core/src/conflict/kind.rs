use serde::{Deserialize, Serialize};

/// What the danger is. At equal levels, an earlier kind is shown before a later one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// A driver or a supervisor has ordered this train to stop.
    EmergencyStop,
    /// A train can reach a person, or somebody is at its vehicles. Both are told.
    Person,
    /// A vehicle is moving by itself.
    Runaway,
    /// Two trains can meet face to face.
    HeadOn,
    /// Two trains are making for one node, by legs that foul each other.
    Converging,
    /// One train can run into the tail of another that is moving.
    RearEnd,
    /// Standing vehicles on the track ahead, or any that foul a switch, diamond or pinch on it.
    Obstacle,
    /// Two trains are making for the two sides of a pinch.
    Sideswipe,
    /// The brakes cannot stop the train on this gradient and rail.
    CannotStop,
    /// A car beside or on the track ahead has reported that it is tilted.
    Derailment,
    /// The train is in, or is nearing, a work site.
    WorkSite,
    /// A switch ahead has reported no position for longer than a throw takes.
    SwitchUnsure,
    /// For a rider: there is no room beside the track ahead.
    CloseClearance,
    /// A road vehicle stands on a level crossing ahead.
    CrossingObstructed,
    /// A level crossing ahead is not warning its road.
    CrossingOpen,
    /// Nothing has been heard lately of a level crossing ahead, so it counts as unprotected.
    CrossingUnknown,
    /// The train is on, or is nearing, a zone that a supervisor has closed.
    ClosedTrack,
    /// The train is nearing a buffer stop or the last of its track.
    EndOfTrack,
    /// The train is nearing a trailing switch that is set for another leg.
    WrongSwitch,
    /// The train is over a speed limit, here or just ahead.
    Overspeed,
    /// A level crossing ahead has failed. It has been warning for so long that it may be ignored.
    CrossingFailed,
    /// The driver has left cars inside a clearance or on a crossing.
    LeftFoul,
    /// A car's tag shows that the train has lost it, or has it without its being keyed in.
    WrongConsist,
    /// The train is nearing a derailer, which may be on.
    Derailer,
    /// The driver has left cars on a gradient, and must secure them.
    SecureCars,
    /// A slow approach to standing vehicles. It is ordinary work, and gets a countdown.
    Coupling,
    /// The locomotive's own position is out of date.
    PositionLost,
    /// A train was moving when it was last heard, too long ago to say where it is.
    LostTrain,
    /// A train nearby has fallen silent.
    SilentTrain,
}

impl Kind {
    /// Whether it is one of the ways to run into other vehicles. A driver hears only the worst of
    /// these for each other train.
    pub fn is_collision(self) -> bool {
        matches!(
            self,
            Self::HeadOn
                | Self::Converging
                | Self::RearEnd
                | Self::Obstacle
                | Self::Sideswipe
                | Self::Coupling
        )
    }

    /// Whether a driver has one alert for the two, where they are about the same thing.
    pub fn shares_alert_with(self, other: Self) -> bool {
        self == other || (self.is_collision() && other.is_collision())
    }

    /// Whether it tells of something that is not known, rather than of a danger that is.
    pub fn is_notice(self) -> bool {
        matches!(
            self,
            Self::PositionLost | Self::LostTrain | Self::SilentTrain
        )
    }
}
