//! What is known of one car, wherever it is.

use serde::{Deserialize, Serialize};

use super::LocoId;
use crate::units::Timestamp;

/// The longest name of a car, in characters.
pub const MAX_CAR_NAME_CHARS: usize = 64;

/// What a torpedo carries.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Load {
    /// Nobody has said. It brakes as a full one.
    #[default]
    Unknown,
    /// It has no iron.
    Empty,
    /// It has iron, or is being filled.
    Full,
}

impl Load {
    /// From the `loaded` of a consist.
    pub fn of(is_loaded: bool) -> Self {
        if is_loaded { Self::Full } else { Self::Empty }
    }

    /// The word that stands for it in messages and files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Unknown => "unknown",
            Self::Empty => "empty",
            Self::Full => "full",
        }
    }
}

/// What a car keeps when it is coupled or parked.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CarDetails {
    /// As it was last reported.
    pub load: Load,
    /// Whether the load was reported since the car was last parked. One that was parked empty may
    /// have been filled with no report.
    pub is_load_checked: bool,
    /// When the load was last reported.
    pub load_reported: Timestamp,
    /// A number that it may really have, for the supervisor to confirm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub may_be: Option<String>,
}

impl CarDetails {
    /// Whether a train may count on the shorter braking distance of an empty car.
    pub fn is_surely_empty(&self) -> bool {
        self.load == Load::Empty && self.is_load_checked
    }

    /// Takes a report of the load.
    pub fn check_load(&mut self, load: Load, now: Timestamp) {
        (self.load, self.is_load_checked, self.load_reported) = (load, true, now);
    }

    /// Takes the load of `other`, if that was reported later.
    pub fn keep_later_load(&mut self, other: &Self) {
        if other.load_reported > self.load_reported {
            self.check_load(other.load, other.load_reported);
        }
    }
}

/// The name of a car with no number that `loco` was the first to report, as in `210/1`.
pub fn placeholder(loco: &LocoId, serial: usize) -> String {
    format!("{loco}/{serial}")
}

/// The locomotive in the name of a [`placeholder`]; `None` if `name` is a car's real number.
pub fn placeholder_loco(name: &str) -> Option<&str> {
    let (loco, serial) = name.split_once('/')?;
    (!serial.is_empty() && serial.bytes().all(|byte| byte.is_ascii_digit())).then_some(loco)
}

/// Whether `name` stands in for a number that nobody has given.
pub fn is_placeholder(name: &str) -> bool {
    placeholder_loco(name).is_some()
}

/// Whether a car can have this name.
pub fn is_car_name(name: &str) -> bool {
    (1..=MAX_CAR_NAME_CHARS).contains(&name.chars().count())
}

/// As [`is_car_name`], which still takes the names with control characters that older releases stored.
pub(crate) fn is_new_name(name: &str) -> bool {
    is_car_name(name) && !name.contains(crate::language::is_hidden)
}
