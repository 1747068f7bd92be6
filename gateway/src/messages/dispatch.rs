//! What a plant, or the works' MES, is told of its torpedoes.

use serde_json::{Value, json};
use yardwatch_core::plan::{Arrival, PlantStatus};
use yardwatch_core::units::Timestamp;

use super::topic::level;
use super::{Message, ROOT};

/// Expected times are given to this many milliseconds, so that they are not sent at every tick.
const RESOLUTION: i64 = 60_000;

/// With no `status`, it clears the retained message.
pub fn plant_state_message(plant: &str, status: Option<&PlantStatus>) -> Message {
    let expected = |it: &Arrival| {
        let minute = (it.arrives.millis() + RESOLUTION / 2).div_euclid(RESOLUTION);
        fields(it, Timestamp::from_millis(minute * RESOLUTION))
    };
    let state = status.map(|it| {
        json!({
            "plant": plant,
            "here": it.here.as_ref().map(|here| fields(here, here.arrives)),
            "held": it.is_held,
            "expected": Vec::from_iter(it.expected.iter().map(expected)),
        })
    });
    Message {
        topic: format!("{ROOT}dispatch/{}/state", level(plant)),
        payload: state.as_ref().map(Value::to_string).unwrap_or_default(),
        retained: true,
    }
}

pub fn arrival_message(plant: &str, arrival: &Arrival) -> Message {
    let mut payload = fields(arrival, arrival.arrives);
    payload["plant"] = plant.into();
    Message {
        topic: format!("{ROOT}dispatch/{}/arrival", level(plant)),
        payload: payload.to_string(),
        retained: false,
    }
}

fn fields(it: &Arrival, time: Timestamp) -> Value {
    json!({"time": time.to_string(), "torpedo": it.torpedo, "tap": it.tap, "charge": it.charge})
}
