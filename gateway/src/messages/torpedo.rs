//! Torpedoes' numbers and plants' reports as devices send them, and an entry as it is published.

use serde::Deserialize;
use serde_json::Value;
use yardwatch_core::register::{PlantReport, Torpedo};

use super::topic::level;
use super::{Message, ROOT, Rejection, nan_as_null};

/// A torpedo's number, which a controller may hold as a number and not as text.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a torpedo's number is text or a whole number")]
pub(super) enum Number {
    Text(String),
    Whole(u64),
}

impl From<Number> for String {
    fn from(number: Number) -> Self {
        match number {
            Number::Text(text) => text.trim().into(),
            Number::Whole(number) => number.to_string(),
        }
    }
}

pub(super) fn plant_report(text: &str) -> Result<PlantReport, Rejection> {
    let mut fields: serde_json::Map<String, Value> = serde_json::from_str(&nan_as_null(text))?;
    if let Some(Value::String(state)) = fields.get_mut("state") {
        *state = state.trim().into();
    }
    let torpedo = Option::<Number>::deserialize(fields.remove("torpedo").unwrap_or_default())?;
    let report = PlantReport {
        // A plant with no torpedo may send an empty field.
        torpedo: torpedo.map(String::from).filter(|id| !id.is_empty()),
        ..crate::any_case::read(Value::Object(fields))?
    };
    Rejection::if_implausible(report.implausible_field())?;
    Ok(report)
}

/// With no `entry`, it clears the retained message of a torpedo that has gone.
pub fn torpedo_message(id: &str, entry: Option<&Torpedo>) -> Message {
    let json =
        |entry| serde_json::to_string(entry).expect("it has no map with other keys than text");
    Message {
        topic: format!("{ROOT}torpedo/{}/state", level(id)),
        payload: entry.map(json).unwrap_or_default(),
        retained: true,
    }
}

/// The steepest cant and gradient of a works' track lean a car's frame by about half of this.
const DERAILED_DEG: f64 = 8.0;

/// Whether a tag's message has `"tilt": true`, or a `tilt_deg` that no track could cause.
pub(super) fn is_tilted(text: &str) -> bool {
    let fields: serde_json::Value =
        serde_json::from_str(&super::nan_as_null(text)).unwrap_or_default();
    fields["tilt"] == true
        || fields["tilt_deg"]
            .as_f64()
            .is_some_and(|it| it.abs() >= DERAILED_DEG)
}
