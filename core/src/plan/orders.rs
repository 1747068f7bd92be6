//! The orders as they are written down. Keys carry their unit; nothing here has been checked yet.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::train::LocoId;
use crate::units::Seconds;

/// The version of the orders file that this release reads.
pub const FORMAT: u32 = 1;

/// The work of one shift and the state that it starts from, as its file gives them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "OrdersFile", into = "OrdersFile")]
pub struct Orders {
    /// The version of the file's format.
    pub format: u32,
    /// Dead-end zones where an idle locomotive is in nobody's way. With none, the yard's count.
    pub refuges: Vec<String>,
    /// How long each process takes.
    pub treatment: Treatment,
    /// How fast trains run, couple and reverse.
    pub running: Running,
    /// How travel is weighed against hot-metal time.
    pub weights: Weights,
    /// The furnaces, treatment plants and converters. With none, the yard's count.
    pub plants: Vec<PlantEntry>,
    /// Where torpedoes wait, and the empty ones there at the start. The yard's are added.
    pub sidings: Vec<SidingEntry>,
    /// The locomotives, each with its place at the start.
    pub locos: Vec<LocoStart>,
    /// When each furnace is due to tap.
    pub taps: Vec<Tap>,
    /// For the tap at the same index. A tap beyond the end of this list has the defaults.
    pub tap_details: Vec<TapDetails>,
    /// Each converter takes its charges in the order in which they are listed.
    pub charges: Vec<Charge>,
    /// The torpedoes that are not among the empty ones of `sidings`.
    pub torpedoes: Vec<TorpedoEntry>,
    /// When plants cannot work.
    pub outages: Vec<OutageEntry>,
}

impl Orders {
    /// Each tap with its details.
    pub fn detailed_taps(&self) -> impl Iterator<Item = (&Tap, TapDetails)> {
        let details = self.tap_details.iter().cloned();
        let details = details.chain(std::iter::repeat_with(TapDetails::default));
        self.taps.iter().zip(details)
    }

    /// The number of every torpedo that they list.
    pub fn torpedo_ids(&self) -> impl Iterator<Item = &String> {
        let empty = self.sidings.iter().flat_map(|siding| &siding.torpedoes);
        empty.chain(self.torpedoes.iter().map(|torpedo| &torpedo.id))
    }
}

/// [`Tap`] is a released type and can gain no field, so a tap's further keys are kept beside it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct OrdersFile {
    format: u32,
    #[serde(default)]
    refuges: Vec<String>,
    treatment: Treatment,
    #[serde(default)]
    running: Running,
    #[serde(default)]
    weights: Weights,
    #[serde(default)]
    plant: Vec<PlantEntry>,
    #[serde(default)]
    siding: Vec<SidingEntry>,
    #[serde(default)]
    loco: Vec<LocoStart>,
    #[serde(default)]
    tap: Vec<TapEntry>,
    #[serde(default)]
    charge: Vec<Charge>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    torpedo: Vec<TorpedoEntry>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    outage: Vec<OutageEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct TapEntry {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    id: Option<String>,
    plant: String,
    start_min: f64,
    #[serde(default = "one")]
    weight: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    minutes: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    torpedoes: Option<u32>,
}

impl From<OrdersFile> for Orders {
    fn from(file: OrdersFile) -> Self {
        let split = |it: TapEntry| {
            let (plant, start_min, weight) = (it.plant, it.start_min, it.weight);
            let (id, minutes, torpedoes) = (it.id, it.minutes, it.torpedoes);
            (
                Tap {
                    plant,
                    start_min,
                    weight,
                },
                TapDetails {
                    id,
                    minutes,
                    torpedoes,
                },
            )
        };
        let (taps, tap_details) = file.tap.into_iter().map(split).unzip();
        Self {
            format: file.format,
            refuges: file.refuges,
            treatment: file.treatment,
            running: file.running,
            weights: file.weights,
            plants: file.plant,
            sidings: file.siding,
            locos: file.loco,
            taps,
            tap_details,
            charges: file.charge,
            torpedoes: file.torpedo,
            outages: file.outage,
        }
    }
}

impl From<Orders> for OrdersFile {
    fn from(orders: Orders) -> Self {
        let join = |(tap, details): (&Tap, TapDetails)| TapEntry {
            id: details.id,
            plant: tap.plant.clone(),
            start_min: tap.start_min,
            weight: tap.weight,
            minutes: details.minutes,
            torpedoes: details.torpedoes,
        };
        Self {
            tap: orders.detailed_taps().map(join).collect(),
            format: orders.format,
            refuges: orders.refuges,
            treatment: orders.treatment,
            running: orders.running,
            weights: orders.weights,
            plant: orders.plants,
            siding: orders.sidings,
            loco: orders.locos,
            charge: orders.charges,
            torpedo: orders.torpedoes,
            outage: orders.outages,
        }
    }
}

/// What is done to a load, in the order in which it is done.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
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
    #[serde(default)]
    pub pretreat_min: BTreeMap<String, f64>,
    #[serde(default = "usual_deslagging")]
    pub deslag_min: f64,
    pub convert_min: f64,
    /// A tap that would wait longer than this for its torpedo refuses the orders, or raises an alarm.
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
    /// The most that one locomotive takes at once, where its brakes and the tracks allow that many.
    pub max_torpedoes: usize,
}

impl Default for Running {
    fn default() -> Self {
        Self {
            speed_kmh: 10.0,
            couple_s: Seconds(45.0),
            uncouple_s: Seconds(30.0),
            reverse_s: Seconds(15.0),
            switches_report: false,
            max_torpedoes: 1,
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
    /// A name that the tracks of one furnace share. A tap of several torpedoes uses them in turn.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub furnace: Option<String>,
}

/// A track on which torpedoes wait. It goes by the name that its zone is given here.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SidingEntry {
    pub zone: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mouth: Option<String>,
    /// From the mouth inward.
    #[serde(default)]
    pub torpedoes: Vec<String>,
    /// It takes only the torpedoes that are out of service.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub workshop: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LocoStart {
    pub id: LocoId,
    /// A place or a zone; a dead end serves as a refuge too. Blank where only its position can tell.
    #[serde(default)]
    pub at: String,
}

/// A torpedo as it is at the start.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TorpedoEntry {
    /// Its number.
    pub id: String,
    /// A plant or a siding. In a siding these stand before its empty ones, from the mouth inward.
    pub at: String,
    /// When its tap ended. `None` for an empty one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tapped_min: Option<f64>,
    /// The treatments that it has had, or is having.
    #[serde(default)]
    pub done: Vec<Process>,
    /// The name of the pretreatment that it has had. With none it suits any charge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pretreat: Option<String>,
    /// When it may be moved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ready_min: Option<f64>,
    /// It is not filled again.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub out_of_service: bool,
}

/// A time in which a plant cannot work.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OutageEntry {
    /// The plant's id.
    pub plant: String,
    /// When it begins, from the start of the shift.
    pub from_min: f64,
    /// When it ends.
    pub to_min: f64,
}

/// What a tap may have besides its furnace, its time and its weight.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct TapDetails {
    /// With none, it is the tap's number in the orders.
    pub id: Option<String>,
    /// How long the whole tap runs. With none, it is `treatment.tap_min` for each torpedo.
    pub minutes: Option<f64>,
    /// How many it fills, one after the other. With none, it fills one.
    pub torpedoes: Option<u32>,
}

/// A furnace's tap.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Charge {
    /// The converter's id. Blank for a charge that any converter may take.
    #[serde(default)]
    pub converter: String,
    /// The name of a pretreatment in `treatment.pretreat_min`. Blank if it needs none.
    #[serde(default)]
    pub pretreat: String,
    /// Whether the slag must be taken off first.
    #[serde(default)]
    pub deslag: bool,
    /// The earliest that the converter takes it, from the start of the shift.
    #[serde(default)]
    pub not_before_min: f64,
}

/// Plans run on whole seconds, so their sums are exact.
pub(super) fn minutes(minutes: f64) -> Seconds {
    Seconds((minutes * 60.0).round())
}

fn one() -> f64 {
    1.0
}

fn usual_deslagging() -> f64 {
    10.0
}

fn usual_tap_delay() -> f64 {
    30.0
}

fn usual_cooling() -> f64 {
    0.5
}
