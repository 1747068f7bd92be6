//! An alert change, as it is published and as `replay` prints it.

use serde::Serialize;
use yardwatch_core::alert::AlertChange;
use yardwatch_core::conflict::Kind;
use yardwatch_core::train::LocoId;
use yardwatch_core::yard::Level;

use super::{Message, ROOT};

#[derive(Serialize)]
struct AlertPayload<'a> {
    time: String,
    loco: &'a LocoId,
    other: Option<&'a LocoId>,
    kind: Kind,
    level: Level,
}

pub fn alert_message(change: &AlertChange) -> Message {
    let payload = AlertPayload {
        time: change.time.to_string(),
        loco: &change.loco,
        other: change.other.as_ref(),
        kind: change.kind,
        level: change.level,
    };
    Message {
        topic: format!("{ROOT}loco/{}/alert", change.loco),
        payload: serde_json::to_string(&payload).expect("it holds only text"),
        retained: false,
    }
}
