use serde::{Deserialize, Serialize};

use super::{Engine, Shared};
use crate::alert::{AlertChange, AlertId};
use crate::conflict::Kind;
use crate::crossing::{CrossingChange, CrossingEvent, ReportError};
use crate::locate::{Fix, Motion, ParkedCars, YawRate};
use crate::train::{BrakeCorrection, Consist, LocoId};
use crate::units::Metres;
use crate::yard::{LookupError, RailCondition};

/// Something that the engine is told.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Event {
    /// `retained` marks a message that the broker kept from some earlier time.
    Fix {
        loco: LocoId,
        fix: Fix,
        retained: bool,
    },
    Motion {
        loco: LocoId,
        motion: Motion,
        retained: bool,
    },
    YawRate {
        loco: LocoId,
        reading: YawRate,
        retained: bool,
    },
    Consist {
        loco: LocoId,
        consist: Consist,
        retained: bool,
    },
    Switch {
        node: String,
        set: Option<[String; 2]>,
        retained: bool,
    },
    Crossing(CrossingEvent),
    Action(Action),
    /// Acknowledges the matching alert for whichever subject it shows at this moment.
    Acknowledge {
        loco: LocoId,
        kind: Kind,
        other: Option<LocoId>,
        by: String,
    },
    /// Acknowledges an alert for one subject, even if it has come to show another since.
    AcknowledgeSubject {
        alert: AlertId,
        by: String,
    },
    /// From another engine, whose clock must be the same.
    Shared(Shared),
}

/// What a person orders. Places go by name, so an action reads the same in a log or over HTTP.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "snake_case", deny_unknown_fields)]
pub enum Action {
    CloseTrack {
        zone: String,
    },
    ReopenTrack {
        zone: String,
    },
    /// No speed lifts the limit.
    LimitSpeed {
        zone: String,
        speed_kmh: Option<f64>,
    },
    SetRail {
        condition: RailCondition,
    },
    /// `offset_m` is where its middle stands.
    PlaceTorpedo {
        torpedo: String,
        zone: String,
        offset_m: Metres,
        length_m: Option<Metres>,
    },
    RemoveTorpedo {
        torpedo: String,
    },
    /// From the driver. Unlike a message from the locomotive, this places the cars anew even if
    /// nothing changed. Cars that it leaves out are parked.
    SetConsist {
        loco: LocoId,
        consist: Consist,
    },
    /// From a supervisor: the old consist was wrong, so no car is parked or picked up.
    CorrectConsist {
        loco: LocoId,
        consist: Consist,
    },
    SetTrack {
        loco: LocoId,
        zone: String,
    },
    /// What has been learned of a locomotive's brakes, for its braking distance.
    CorrectBrakes {
        loco: LocoId,
        brakes: BrakeCorrection,
    },
    SignOff {
        loco: LocoId,
    },
    /// Stops the trains near `near`, or every train.
    EmergencyStop {
        near: Option<LocoId>,
    },
    EndEmergencyStop,
    /// Has every crossing doubt its counts, because detectors' messages may have been lost.
    RestartCrossings,
    /// Says that no train is between a crossing's detectors.
    ResetCrossing {
        crossing: String,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub enum Output {
    Alert(AlertChange),
    Crossing(CrossingChange),
    /// A change that other engines need in order to judge for themselves.
    Shared(Shared),
}

/// Why an event was not taken.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    Lookup(#[from] LookupError),
    #[error("out of range: {0}")]
    OutOfRange(&'static str),
    #[error("no train can pass between {:?} and {:?} at node {node:?}", set[0], set[1])]
    NotPassable { node: String, set: [String; 2] },
    #[error("locomotive {0} has not been heard of")]
    UnknownLoco(LocoId),
    #[error("no torpedo {0:?} is parked")]
    UnknownTorpedo(String),
    #[error("locomotive {loco} is nowhere near zone {zone:?}")]
    TooFar { loco: LocoId, zone: String },
    #[error("the yard has no detector {0:?}")]
    UnknownDetector(String),
    #[error("the yard has no crossing {0:?} with detectors")]
    UnknownCrossing(String),
    #[error(transparent)]
    Report(#[from] ReportError),
    #[error("there is no such alert")]
    NoSuchAlert,
    #[error("{} trains are being followed already", Engine::MAX_TRAINS)]
    TooManyTrains,
    #[error("{} cars are parked already", ParkedCars::MAX)]
    TooManyParked,
    #[error("the state is of another yard, time or release")]
    Foreign,
}
