//! What a locomotive says of itself.

use serde::{Deserialize, Serialize};

use crate::units::{Acceleration, Metres, Seconds, Speed, Timestamp};
use crate::yard::LatLon;

pub(super) const FASTEST: Speed = Speed::from_kmh(400.0);

/// One GNSS position.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    /// By the device's own clock, which may be wrong.
    pub time: Timestamp,
    /// Where the antenna is.
    pub place: LatLon,
    /// Over the ground; never negative.
    pub speed: Option<Speed>,
    /// Degrees clockwise from north.
    pub course_deg: Option<f64>,
    /// One sigma.
    pub accuracy: Option<Metres>,
}

impl Fix {
    /// With no speed, course or accuracy.
    pub fn new(time: Timestamp, place: LatLon) -> Self {
        Self {
            time,
            place,
            speed: None,
            course_deg: None,
            accuracy: None,
        }
    }

    /// The first field that no real fix could have, with the range that it must lie in.
    pub fn implausible_field(&self) -> Option<&'static str> {
        let checks = [
            (self.place.is_on_earth(), "lat (±90) or lon (±180)"),
            (is_plausible(self.speed), "speed_kmh (0 to 400)"),
            (
                self.course_deg.is_none_or(|course| course.abs() <= 360.0),
                "course_deg (±360)",
            ),
            (
                self.accuracy.is_none_or(|sigma| sigma.is_within(0.0, 1e5)),
                "accuracy_m (0 to 100000)",
            ),
        ];
        checks
            .into_iter()
            .find(|(holds, _)| !holds)
            .map(|(_, field)| field)
    }
}

/// The lever that chooses which way the locomotive drives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reverser {
    /// Toward the locomotive's own front.
    Forward,
    /// Neither way, though the train may still roll.
    Neutral,
    /// Toward the locomotive's own rear.
    Reverse,
}

/// A reading of the wheels and the controls.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Motion {
    /// By the device's own clock, which may be wrong.
    pub time: Timestamp,
    /// From the wheels; never negative.
    pub speed: Option<Speed>,
    /// `None` if the locomotive does not report the lever.
    pub reverser: Option<Reverser>,
    /// Zero when out of gear.
    pub gear: Option<u8>,
    /// The deceleration that the brake handle asks for.
    pub demand: Option<Acceleration>,
    /// As measured; positive while the train slows.
    pub deceleration: Option<Acceleration>,
    /// The id of a beacon just passed.
    pub beacon: Option<String>,
}

impl Motion {
    /// A reading older than this says nothing of the present.
    pub const MAX_AGE: Seconds = Seconds(3.0);

    /// The first field that no real reading could have, with the range that it must lie in.
    pub fn implausible_field(&self) -> Option<&'static str> {
        (!is_plausible(self.speed)).then_some("speed_kmh (0 to 400)")
    }
}

/// A reading of a gyro. It comes in the same message as a [`Motion`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct YawRate {
    /// By the device's own clock, which may be wrong.
    pub time: Timestamp,
    /// Clockwise seen from above, as the mean since the reading before.
    pub degrees_per_s: f64,
}

fn is_plausible(speed: Option<Speed>) -> bool {
    speed.is_none_or(|speed| speed.is_within(0.0, FASTEST.0))
}
