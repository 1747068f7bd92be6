//! Something that a device has shown to be wrong in the yard.

use serde::{Deserialize, Serialize};

use crate::train::LocoId;
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{LatLon, Position, Span, Yard};

/// A derailed car can reach this far to the side of where its ends were.
const DERAILED_REACH: Metres = Metres(5.0);

/// Something that is wrong in the yard.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Danger {
    /// The id of the detector, the car or the switch.
    pub name: String,
    /// What is wrong.
    pub sign: DangerSign,
    /// When it was first seen.
    pub since: Timestamp,
    /// When it was last seen.
    pub seen: Timestamp,
}

/// What a device has shown.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum DangerSign {
    /// The detector has seen a vehicle where no train is.
    UnknownVehicle {
        /// The node that it ran toward, if the detector says.
        toward: Option<String>,
    },
    /// The car's tag moves, and no train has it.
    RollingCar {
        /// Clockwise from north.
        course_deg: f64,
        /// As last seen.
        speed: Speed,
    },
    /// The car's tag has reported tilt.
    Derailment {
        /// Of the car's middle.
        place: LatLon,
        /// How far from there the middle may be.
        error: Metres,
    },
    /// The switch has reported no position for longer than a throw takes.
    LostSwitch,
    /// The car's tag is not where its train's consist has it.
    WrongConsist {
        /// The train that has lost it, or has it without its being keyed in.
        loco: LocoId,
        /// The train has run on without it, and did not stand where it is.
        is_parted: bool,
    },
}

impl Danger {
    /// With no further sign, a vehicle that a detector saw is a warning for this long.
    pub(super) const UNKNOWN_ROLLS_FOR: Seconds = Seconds(120.0);
    /// A tagged car has stopped once it has not been seen to move for this long.
    pub(super) const TAGGED_ROLLS_FOR: Seconds = Seconds(30.0);

    /// Names it in an order, such as `runaway/T5`.
    pub fn id(&self) -> String {
        let kind = match self.sign {
            DangerSign::UnknownVehicle { .. } => "detector",
            DangerSign::RollingCar { .. } => "runaway",
            DangerSign::Derailment { .. } => "derailment",
            DangerSign::LostSwitch => "switch",
            DangerSign::WrongConsist { .. } => "consist",
        };
        format!("{kind}/{}", self.name)
    }

    /// Whether it is a vehicle that is taken to be rolling still.
    pub fn is_rolling(&self, now: Timestamp) -> bool {
        match self.sign {
            DangerSign::UnknownVehicle { .. } => now - self.seen < Self::UNKNOWN_ROLLS_FOR,
            DangerSign::RollingCar { .. } => now - self.seen < Self::TAGGED_ROLLS_FOR,
            _ => false,
        }
    }

    /// The track that a derailed car may be in the way of; none for any other danger.
    pub fn blocked(&self, yard: &Yard) -> Vec<Span> {
        let DangerSign::Derailment { place, error } = self.sign else {
            return Vec::new();
        };
        let (point, half) = (
            yard.projection().to_point(place),
            yard.file().fleet.car_length_m / 2.0,
        );
        let snaps = yard.tracks_near(point, error + DERAILED_REACH).into_iter();
        let along = |position: Position| {
            let ways = [position, yard.turned(position)].into_iter();
            ways.flat_map(|way| {
                Vec::from_iter(
                    yard.reach(way, half + error, |_| true)
                        .spans(yard, half + error),
                )
            })
        };
        snaps
            .flat_map(|snap| along(snap.position))
            .map(|(_, span)| span)
            .collect()
    }
}
