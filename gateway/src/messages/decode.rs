use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use yardwatch_core::engine::Event;
use yardwatch_core::locate::Fix;
use yardwatch_core::train::{Consist, LocoId};
use yardwatch_core::units::Timestamp;

use super::payload::{FixPayload, MotionPayload, SwitchPayload};
use super::{Rejection, Topic, crossing, gpsd, nmea};

/// Room for a receiver's whole cycle of sentences, satellites in view included.
pub const MAX_PAYLOAD_BYTES: usize = 16 * 1024;
/// Past this many NMEA receivers, the one that has been silent longest is forgotten.
const MAX_RECEIVERS: usize = 1024;

/// Turns what devices publish into events. It remembers each locomotive's NMEA receiver, whose
/// date, accuracy and position may come in separate messages.
#[derive(Debug, Default)]
pub struct Decoder {
    receivers: BTreeMap<LocoId, nmea::Receiver>,
}

impl Decoder {
    /// Gives no event for a topic that is not a device's, for the empty payload that clears a
    /// retained message, or for a receiver that has no fix.
    pub fn decode(
        &mut self,
        topic: &str,
        payload: &[u8],
        retained: bool,
        now: Timestamp,
    ) -> Result<Vec<Event>, Rejection> {
        let Some(topic) = Topic::parse(topic).filter(|_| !payload.is_empty()) else {
            return Ok(Vec::new());
        };
        Rejection::unless_within(payload.len(), MAX_PAYLOAD_BYTES)?;
        let text = str::from_utf8(payload).map_err(|_| Rejection::NotText)?;
        // Windows tools put a byte-order mark in front, and C firmware a NUL behind.
        let text = text.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\0".contains(c));
        let event = match topic {
            Topic::Fix(loco) => {
                let loco: LocoId = loco.parse()?;
                let fixes = self.fixes(&loco, text, now)?.into_iter();
                let event = |fix| Event::Fix {
                    loco: loco.clone(),
                    fix,
                    retained,
                };
                return Ok(fixes.map(event).collect());
            }
            Topic::Motion(loco) => Event::Motion {
                loco: loco.parse()?,
                motion: with_counts::<MotionPayload>(text)?.into_motion()?,
                retained,
            },
            Topic::Consist(loco) => Event::Consist {
                loco: loco.parse()?,
                consist: consist(text)?,
                retained,
            },
            Topic::Switch(node) => Event::Switch {
                node: node.into(),
                set: serde_json::from_str::<SwitchPayload>(text)?.set,
                retained,
            },
            Topic::Detector(id) => Event::Crossing(crossing::detection(id, text, retained)?),
            // A report says that its sender is alive, which a kept one cannot.
            Topic::CrossingReport(_) if retained => return Ok(Vec::new()),
            Topic::CrossingReport(id) => Event::Crossing(crossing::report(id, text)?),
        };
        Ok(vec![event])
    }

    fn fixes(&mut self, loco: &LocoId, text: &str, now: Timestamp) -> Result<Vec<Fix>, Rejection> {
        if text.starts_with('{') {
            let values = serde_json::Deserializer::from_str(text).into_iter();
            let fixes = values.map(|value| Self::json_fix(&value?, Some(now)));
            fixes.filter_map(Result::transpose).collect()
        } else if text.contains('$') {
            self.receiver(loco).message(text, now)
        } else {
            Err(Rejection::NotAFix)
        }
    }

    /// Our own JSON or a report of gpsd's. One of those with no time of its own takes `arrival`.
    pub fn json_fix(value: &Value, arrival: Option<Timestamp>) -> Result<Option<Fix>, Rejection> {
        if gpsd::is_report(value) {
            gpsd::fix(value, arrival)
        } else {
            FixPayload::deserialize(value)?.into_fix().map(Some)
        }
    }

    fn receiver(&mut self, loco: &LocoId) -> &mut nmea::Receiver {
        if self.receivers.len() >= MAX_RECEIVERS && !self.receivers.contains_key(loco) {
            let receivers = self.receivers.iter();
            let quietest = receivers.min_by_key(|(_, receiver)| receiver.last_heard());
            if let Some(quietest) = quietest.map(|(loco, _)| loco.clone()) {
                self.receivers.remove(&quietest);
            }
        }
        self.receivers.entry(loco.clone()).or_default()
    }
}

/// Some controllers have only one kind of number, and write two cars as `2.0`.
fn with_counts<T: DeserializeOwned>(text: &str) -> serde_json::Result<T> {
    let mut fields: serde_json::Map<String, Value> = serde_json::from_str(text)?;
    for value in fields.values_mut() {
        if let Some(number) = value
            .as_f64()
            .filter(|number| f64::from(*number as u8) == *number)
        {
            *value = (number as u8).into();
        }
    }
    T::deserialize(Value::Object(fields))
}

fn consist(text: &str) -> Result<Consist, Rejection> {
    let consist: Consist = with_counts(text)?;
    Rejection::if_implausible(consist.implausible_field())?;
    Ok(consist)
}
