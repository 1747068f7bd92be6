//! The orders as they are written down. Keys carry their unit; nothing here has been checked yet.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::{Deserialize, Serialize};

use crate::language::messages::{refusal, unmet};
use crate::language::{TypedReason, Values};
use crate::train::LocoId;
use crate::units::Seconds;

/// The version of the orders file that this release reads.
pub const FORMAT: u32 = 1;

/// The work of one shift, as its file gives it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Orders {
    /// The version of the file's format.
    pub format: u32,
    /// Dead-end zones where an idle locomotive is in nobody's way.
    #[serde(default)]
    pub refuges: Vec<String>,
    /// How long each process takes.
    pub treatment: Treatment,
    /// How fast trains run, couple and reverse.
    #[serde(default)]
    pub running: Running,
    /// How travel is weighed against hot-metal time.
    #[serde(default)]
    pub weights: Weights,
    /// The furnaces, treatment plants and converters.
    #[serde(default, rename = "plant")]
    pub plants: Vec<PlantEntry>,
    /// Where empty torpedoes stand, and which are there at the start.
    #[serde(default, rename = "siding")]
    pub sidings: Vec<SidingEntry>,
    /// The locomotives, each with its place at the start.
    #[serde(default, rename = "loco")]
    pub locos: Vec<LocoStart>,
    /// There must be as many as there are charges.
    #[serde(default, rename = "tap")]
    pub taps: Vec<Tap>,
    /// Each converter takes its charges in the order in which they are listed.
    #[serde(default, rename = "charge")]
    pub charges: Vec<Charge>,
}

/// What is done to a load, in the order in which it is done.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Process {
    /// A furnace fills the torpedo.
    Tap,
    /// The iron is treated as its charge asks.
    Pretreat,
    /// The slag is taken off, if the charge asks for that.
    Deslag,
    /// The iron is poured for a converter.
    Convert,
}

impl Process {
    /// The word that stands for it in messages and files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Tap => "tap",
            Self::Pretreat => "pretreat",
            Self::Deslag => "deslag",
            Self::Convert => "convert",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Treatment {
    pub tap_min: f64,
    /// By the name that charges use.
    pub pretreat_min: BTreeMap<String, f64>,
    pub deslag_min: f64,
    pub convert_min: f64,
    /// Orders are refused if a tap would have to wait longer than this for its torpedo.
    #[serde(default = "usual_tap_delay")]
    pub max_tap_delay_min: f64,
    /// How fast iron cools in a torpedo. It is only shown, and steers nothing.
    #[serde(default = "usual_cooling")]
    pub cooling_c_per_min: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Running {
    pub speed_kmh: f64,
    pub couple_s: Seconds,
    pub uncouple_s: Seconds,
    /// The stand while the switch is thrown behind a train.
    pub reverse_s: Seconds,
    /// Whether every switch reports how it lies, and is set for a train as soon as that holds it.
    /// A train then raises no warning on the branches beside its route, and so leaves them to others.
    pub switches_report: bool,
}

impl Default for Running {
    fn default() -> Self {
        Self {
            speed_kmh: 10.0,
            couple_s: Seconds(45.0),
            uncouple_s: Seconds(30.0),
            reverse_s: Seconds(15.0),
            switches_report: false,
        }
    }
}

/// What a second of each costs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Weights {
    pub travel: f64,
    pub hot_metal: f64,
}

impl Default for Weights {
    fn default() -> Self {
        Self {
            travel: 1.0,
            hot_metal: 0.2,
        }
    }
}

/// One track of a plant. It takes one torpedo at a time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PlantEntry {
    pub id: String,
    pub process: Process,
    pub zone: String,
    /// The node by which trains come and go, where the zone is not a dead end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mouth: Option<String>,
}

/// A track for empty torpedoes. It goes by the id of its zone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SidingEntry {
    pub zone: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mouth: Option<String>,
    /// From the mouth inward.
    #[serde(default)]
    pub torpedoes: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LocoStart {
    pub id: LocoId,
    /// A dead-end zone, which serves as a refuge too.
    pub at: String,
}

/// One torpedo to be filled.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tap {
    /// The furnace's id.
    pub plant: String,
    /// When the furnace is due to tap, from the start of the shift.
    pub start_min: f64,
    /// How much this load's hot-metal time counts.
    #[serde(default = "one")]
    pub weight: f64,
}

/// One load that a converter needs, and how it has to be treated first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Charge {
    /// The converter's id.
    pub converter: String,
    /// The name of a pretreatment in `treatment.pretreat_min`.
    pub pretreat: String,
    /// Whether the slag must be taken off first.
    #[serde(default)]
    pub deslag: bool,
    /// The earliest that the converter takes it, from the start of the shift.
    #[serde(default)]
    pub not_before_min: f64,
}

/// Why orders cannot be met.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct Unmet {
    /// The table or key of the orders.
    pub place: String,
    /// What is wrong there, as a sentence for the planner.
    pub cause: String,
}

/// Its released fields are text, so their messages are found again in the catalogue.
impl From<&Unmet> for TypedReason {
    fn from(Unmet { place, cause }: &Unmet) -> Self {
        let read = |text| Self::recognise(text, unmet::ALL.iter().chain(refusal::ALL));
        read(place).with_details([read(cause)])
    }
}

impl Unmet {
    /// `number` counts from 1.
    pub(super) fn of_tap(number: usize, cause: impl Into<TypedReason>) -> Self {
        Self::new(TypedReason::new(unmet::TAP, &[("number", &number)]), cause)
    }

    pub(super) fn new(place: impl Display, cause: impl Into<TypedReason>) -> Self {
        Self {
            place: place.to_string(),
            cause: cause.into().to_string(),
        }
    }

    pub(super) fn unless_within(
        place: impl Display,
        value: f64,
        low: f64,
        high: f64,
    ) -> Result<(), Self> {
        if (low..=high).contains(&value) {
            return Ok(());
        }
        let values: Values = &[("value", &value), ("low", &low), ("high", &high)];
        Err(Self::new(
            place,
            TypedReason::new(unmet::OUT_OF_RANGE, values),
        ))
    }
}

/// Plans run on whole seconds, so their sums are exact.
pub(super) fn minutes(minutes: f64) -> Seconds {
    Seconds((minutes * 60.0).round())
}

fn one() -> f64 {
    1.0
}

fn usual_tap_delay() -> f64 {
    30.0
}

fn usual_cooling() -> f64 {
    0.5
}
