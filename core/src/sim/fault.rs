//! The single faults that a locomotive's equipment can be given, and when one holds.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::SeededRandom;
use crate::locate::Fix;
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{LatLon, Vector, course_to_vector};

const ABSURD_SPEED: Speed = Speed::from_kmh(920.0 * 1.852);
const REFLECTION: Metres = Metres(12.0);
const REFLECTION_LASTS: Seconds = Seconds(40.0);
const CLAIMED_SIGMA: Metres = Metres(0.5);
const REAL_SIGMA: Metres = Metres(3.0);
const MAP_SHIFT: Metres = Metres(4.0);
const RADIO_LAG: Seconds = Seconds(22.0);

/// A Wi-Fi position is out by at least and at most this much, and says so.
const WIFI_ERROR: [Metres; 2] = [Metres(30.0), Metres(2000.0)];

/// The share of faults that hold from the first fix.
const SHARE_FROM_FIRST_FIX: f64 = 0.4;

/// Half the faults end again, after at least and at most this long.
const FAULT_DURATION: [Seconds; 2] = [Seconds(10.0), Seconds(60.0)];

/// One way in which a locomotive's equipment is made to fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
#[non_exhaustive]
pub enum Fault {
    /// The course is 180 degrees off.
    CourseBackward,
    /// The course is where the cab points, and so is 180 degrees off while reversing.
    CourseOfCab,
    /// The wheels report zero while the train moves.
    WheelsZero,
    /// The receiver reports a speed of zero while the train moves.
    SpeedZero,
    /// The receiver's metres per second are read as kilometres per hour.
    SpeedInMs,
    /// The receiver reports 920 knots.
    SpeedAbsurd,
    /// The fixes lie 12 m from the truth, for 40 s.
    Reflection,
    /// It states a much better accuracy than it has.
    Overconfident,
    /// Every fix of every train is shifted alike, which is what a shifted map looks like.
    MapShift,
    /// Place, speed and course repeat, with fresh times.
    FrozenFix,
    /// Latitude, longitude and speed are zero.
    NullIsland,
    /// Messages arrive 22 s late.
    RadioLag,
    /// One coarse place repeats, with no speed.
    WifiPosition,
    /// Fixes have neither speed nor course.
    NoSpeed,
}

/// A name that is not that of any [`Fault`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("there is no fault {:?}; there are {}", .0, Fault::ALL.map(Fault::name).join(", "))]
pub struct UnknownFault(String);

impl Fault {
    /// In the order in which they are listed to a user.
    pub const ALL: [Self; 14] = [
        Self::CourseBackward,
        Self::CourseOfCab,
        Self::WheelsZero,
        Self::SpeedZero,
        Self::SpeedInMs,
        Self::SpeedAbsurd,
        Self::Reflection,
        Self::Overconfident,
        Self::MapShift,
        Self::FrozenFix,
        Self::NullIsland,
        Self::RadioLag,
        Self::WifiPosition,
        Self::NoSpeed,
    ];

    /// As it is written on the command line and in scenarios.
    pub fn name(self) -> &'static str {
        match self {
            Self::CourseBackward => "course-backward",
            Self::CourseOfCab => "course-of-cab",
            Self::WheelsZero => "wheels-zero",
            Self::SpeedZero => "speed-zero",
            Self::SpeedInMs => "speed-in-ms",
            Self::SpeedAbsurd => "speed-absurd",
            Self::Reflection => "reflection",
            Self::Overconfident => "overconfident",
            Self::MapShift => "map-shift",
            Self::FrozenFix => "frozen-fix",
            Self::NullIsland => "null-island",
            Self::RadioLag => "radio-lag",
            Self::WifiPosition => "wifi-position",
            Self::NoSpeed => "no-speed",
        }
    }

    /// Whether a fix then says nothing of where the train is.
    pub(super) fn hides_position(self) -> bool {
        matches!(
            self,
            Self::FrozenFix | Self::NullIsland | Self::WifiPosition
        )
    }

    /// Whether a fix then has no working speed.
    pub(super) fn hides_speed(self) -> bool {
        self.hides_position()
            || matches!(
                self,
                Self::SpeedZero | Self::SpeedInMs | Self::SpeedAbsurd | Self::NoSpeed
            )
    }

    /// What it adds to the delay of every message.
    pub(super) fn lag(self) -> Seconds {
        RADIO_LAG * f64::from(self == Self::RadioLag)
    }

    /// The sigma of a receiver that would otherwise have `sigma`.
    pub(super) fn real_sigma(self, sigma: Metres) -> Metres {
        if self == Self::Overconfident {
            REAL_SIGMA
        } else {
            sigma
        }
    }

    /// How far it moves every fix.
    fn offset(self, chance: &mut SeededRandom) -> Metres {
        let [least, most] = WIFI_ERROR;
        match self {
            Self::Reflection => REFLECTION,
            Self::MapShift => MAP_SHIFT,
            Self::WifiPosition => least * libm::pow(most / least, chance.between(0.0, 1.0)),
            _ => Metres::ZERO,
        }
    }
}

impl FromStr for Fault {
    type Err = UnknownFault;

    fn from_str(name: &str) -> Result<Self, UnknownFault> {
        let fault = Self::ALL.into_iter().find(|fault| fault.name() == name);
        fault.ok_or_else(|| UnknownFault(name.chars().take(40).collect()))
    }
}

impl TryFrom<String> for Fault {
    type Error = UnknownFault;

    fn try_from(name: String) -> Result<Self, UnknownFault> {
        name.parse()
    }
}

impl From<Fault> for &str {
    fn from(fault: Fault) -> Self {
        fault.name()
    }
}

/// A fault of one locomotive, timed from when that enters the world.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FaultSpell {
    /// What goes wrong.
    pub fault: Fault,
    /// `None` if it has always held.
    pub from_s: Option<Seconds>,
    /// `None` if it lasts.
    pub until_s: Option<Seconds>,
    /// How far it moves the fixes.
    pub offset_m: Metres,
    /// The direction of `offset_m`, in degrees.
    pub toward_deg: f64,
}

impl FaultSpell {
    /// It begins `within` that long at the latest.
    pub(super) fn draw(fault: Fault, within: Seconds, chance: &mut SeededRandom) -> Self {
        let onset = within * chance.between(0.0, 1.0);
        let onset = (!chance.happens(SHARE_FROM_FIRST_FIX)).then_some(onset);
        let start = onset.unwrap_or_default();
        let end = start + Seconds(chance.between(FAULT_DURATION[0].0, FAULT_DURATION[1].0));
        let (from_s, until_s) = match fault {
            Fault::MapShift => (None, None),
            Fault::Reflection => (Some(start), Some(start + REFLECTION_LASTS)),
            _ => (onset, chance.happens(0.5).then_some(end)),
        };
        Self {
            fault,
            from_s,
            until_s,
            offset_m: fault.offset(chance),
            toward_deg: chance.between(0.0, 360.0),
        }
    }

    /// `time` counts from when the locomotive enters the world.
    pub fn holds_at(&self, time: Seconds) -> bool {
        self.from_s.is_none_or(|from| from <= time) && self.until_s.is_none_or(|end| time < end)
    }

    pub(super) fn displacement(&self) -> Vector {
        course_to_vector(self.toward_deg) * self.offset_m.0
    }

    /// What it makes of `fix`, once the place has been displaced. `held` is the fix that a receiver
    /// repeats when it stops working.
    pub(super) fn corrupt(&self, mut fix: Fix, held: Fix, is_cab_first: bool) -> Fix {
        let backward = fix.course_deg.map(|course| (course + 180.0) % 360.0);
        match self.fault {
            Fault::CourseBackward => fix.course_deg = backward,
            Fault::CourseOfCab if !is_cab_first => fix.course_deg = backward,
            Fault::SpeedZero => fix.speed = Some(Speed::ZERO),
            Fault::SpeedInMs => fix.speed = fix.speed.map(|speed| Speed::from_kmh(speed.0)),
            Fault::SpeedAbsurd => fix.speed = Some(ABSURD_SPEED),
            Fault::Overconfident => fix.accuracy = Some(CLAIMED_SIGMA),
            Fault::NoSpeed => (fix.speed, fix.course_deg) = (None, None),
            Fault::FrozenFix => {
                fix = Fix {
                    time: fix.time,
                    ..held
                }
            }
            Fault::NullIsland => {
                (fix.place, fix.speed, fix.course_deg) =
                    (LatLon::default(), Some(Speed::ZERO), Some(0.0));
            }
            Fault::WifiPosition => {
                fix = Fix::new(fix.time, held.place);
                fix.accuracy = Some(self.offset_m);
            }
            Fault::CourseOfCab
            | Fault::WheelsZero
            | Fault::Reflection
            | Fault::MapShift
            | Fault::RadioLag => {}
        }
        fix
    }
}

impl fmt::Display for FaultSpell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.fault.name();
        match self.from_s {
            Some(from) => write!(f, "{name} from {:.0} s", from.0)?,
            None => write!(f, "{name} from the first fix")?,
        }
        self.until_s
            .map_or(Ok(()), |end| write!(f, " until {:.0} s", end.0))
    }
}
