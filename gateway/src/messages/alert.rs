//! An alert change, as it is published and as `replay` prints it.

use serde::Serialize;
use yardwatch_core::alert::AlertChange;
use yardwatch_core::conflict::{Arrival, Causes, Kind, Subject};
use yardwatch_core::engine::PersonAlertChange;
use yardwatch_core::train::{LocoId, PersonId};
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
    /// The person that it is about, or who called the stop.
    #[serde(skip_serializing_if = "Option::is_none")]
    person: Option<&'a str>,
    /// Anything else that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    object: Option<&'a str>,
    kind: Kind,
    level: Level,
    #[serde(skip_serializing_if = "Causes::is_empty")]
    causes: Causes,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unlikely: bool,
}

pub fn alert_message(change: &AlertChange) -> Message {
    let standing = (change.level != Level::Clear).then_some(&change.conflict);
    let name = change.conflict.object.as_deref();
    let payload = AlertPayload {
        time: change.time.to_string(),
        loco: &change.loco,
        other: change.other.as_ref(),
        torpedo: match change.conflict.subject() {
            Subject::Car(name) => Some(name),
            _ => None,
        },
        person: name.filter(|_| matches!(change.kind, Kind::Person | Kind::EmergencyStop)),
        object: name.filter(|_| {
            change.kind == Kind::SwitchUnsure
                || matches!(change.conflict.subject(), Subject::Named(_))
        }),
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

#[derive(Serialize)]
struct PersonAlertPayload<'a> {
    time: String,
    person: &'a PersonId,
    other: Option<&'a LocoId>,
    kind: Kind,
    level: Level,
    #[serde(flatten)]
    arrival: Option<Arrival>,
}

pub fn person_alert_message(PersonAlertChange { person, change }: &PersonAlertChange) -> Message {
    let payload = PersonAlertPayload {
        time: change.time.to_string(),
        person,
        other: change.loco.real(),
        kind: change.kind,
        level: change.level,
        arrival: change
            .conflict
            .arrival
            .filter(|_| change.level != Level::Clear),
    };
    Message {
        topic: format!("{ROOT}person/{person}/alert"),
        payload: serde_json::to_string(&payload).expect("it holds only text and whole numbers"),
        retained: false,
    }
}
