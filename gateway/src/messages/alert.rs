//! An alert change, as it is published and as `replay` prints it.

use serde::Serialize;
use yardwatch_core::alert::AlertChange;
use yardwatch_core::conflict::{Causes, Kind, Subject};
use yardwatch_core::train::LocoId;
use yardwatch_core::yard::Level;

use super::{Message, ROOT};

#[derive(Serialize)]
struct AlertPayload<'a> {
    time: String,
    loco: &'a LocoId,
    other: Option<&'a LocoId>,
    /// The parked car that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    torpedo: Option<String>,
    kind: Kind,
    level: Level,
    #[serde(skip_serializing_if = "Causes::is_empty")]
    causes: Causes,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unlikely: bool,
}

pub fn alert_message(change: &AlertChange) -> Message {
    let standing = (change.level != Level::Clear).then_some(&change.conflict);
    let payload = AlertPayload {
        time: change.time.to_string(),
        loco: &change.loco,
        other: change.other.as_ref(),
        torpedo: match change.conflict.subject() {
            Subject::Car(name) => Some(name),
            _ => None,
        },
        kind: change.kind,
        level: change.level,
        causes: standing.map(|conflict| conflict.causes).unwrap_or_default(),
        unlikely: standing.is_some_and(|conflict| conflict.is_unlikely),
    };
    Message {
        topic: format!("{ROOT}loco/{}/alert", change.loco),
        payload: serde_json::to_string(&payload).expect("it holds only text"),
        retained: false,
    }
}
