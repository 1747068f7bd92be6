use serde::{Deserialize, Serialize};

use crate::locate::{Fix, Motion};
use crate::train::{Consist, LocoId};
use crate::units::Metres;
use crate::yard::RailCondition;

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
    Action(Action),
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
    /// Unlike a message from the locomotive, this places the cars anew even if nothing changed.
    SetConsist {
        loco: LocoId,
        consist: Consist,
    },
    SetTrack {
        loco: LocoId,
        zone: String,
    },
    SignOff {
        loco: LocoId,
    },
    /// Stops the trains near `near`, or every train.
    EmergencyStop {
        near: Option<LocoId>,
    },
    EndEmergencyStop,
}
