use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use yardwatch_core::engine::Event;
use yardwatch_core::locate::Fix;
use yardwatch_core::train::{Consist, LocoId, PersonId};
use yardwatch_core::units::Timestamp;

use super::payload::{MotionPayload, SwitchPayload};
use super::torpedo::{Number, is_tilted, plant_report};
use super::{Rejection, Topic, crossing, gpsd, json_fix, nan_as_null, nmea, osmand};
use crate::any_case;

/// Room for a receiver's whole cycle of sentences, satellites in view included.
pub const MAX_PAYLOAD_BYTES: usize = 16 * 1024;
/// Past this many NMEA receivers, the one that has been silent longest is forgotten.
const MAX_RECEIVERS: usize = 1024;

/// Turns what devices publish into events. It remembers each topic's NMEA receiver, whose
/// date, accuracy and position may come in separate messages.
#[derive(Debug, Default)]
pub struct Decoder {
    receivers: BTreeMap<String, nmea::Receiver>,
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
        let Some(parsed) = Topic::parse(topic).filter(|_| !payload.is_empty()) else {
            return Ok(Vec::new());
        };
        Rejection::unless_within(payload.len(), MAX_PAYLOAD_BYTES)?;
        let text = str::from_utf8(payload).map_err(|_| Rejection::NotText)?;
        // Windows tools put a byte-order mark in front, and C firmware a NUL behind.
        let is_padding = |c: char| "\u{feff}\0".contains(c);
        let untrimmed = text.trim_matches(is_padding);
        let text = text.trim_matches(|c: char| c.is_whitespace() || is_padding(c));
        let mut fixes = || match text.starts_with('{') {
            true => json_fixes(text, now),
            false if osmand::is_query(text) => {
                Ok(Vec::from_iter(json_fix::read(&osmand::to_json(text))?))
            }
            false => self.nmea_fixes(topic, untrimmed, now),
        };
        let event = match parsed {
            Topic::Fix(loco) => {
                let loco: LocoId = loco.parse()?;
                let is_from_tablet = !retained && text.contains("tablet") && is_from_tablet(text);
                let event = |fix| match is_from_tablet {
                    true => Event::TabletFix {
                        loco: loco.clone(),
                        fix,
                    },
                    false => Event::Fix {
                        loco: loco.clone(),
                        fix,
                        retained,
                    },
                };
                return Ok(fixes()?.into_iter().map(event).collect());
            }
            Topic::PersonFix(person) => {
                let person: PersonId = person.parse()?;
                let event = |fix| Event::PersonFix {
                    person: person.clone(),
                    fix,
                    retained,
                };
                return Ok(fixes()?.into_iter().map(event).collect());
            }
            Topic::TorpedoFix(id) => {
                let (torpedo, is_tilted) =
                    (percent_decode_str(id).decode_utf8_lossy(), is_tilted(text));
                let event = |fix| Event::TorpedoFix {
                    torpedo: torpedo.to_string(),
                    fix,
                    is_tilted,
                    retained,
                };
                return Ok(fixes()?.into_iter().map(event).collect());
            }
            Topic::Motion(loco) => return motion_events(&loco.parse()?, text, retained),
            Topic::Consist(loco) => consist_event(loco.parse()?, text, retained)?,
            Topic::Plant(plant) => Event::Plant {
                plant: plant.into(),
                report: plant_report(text)?,
                retained,
            },
            Topic::Switch(node) => Event::Switch {
                node: node.into(),
                set: any_case::json::<SwitchPayload>(text)?.set,
                retained,
            },
            Topic::Detector(id) => Event::Crossing(crossing::detection(id, text, retained)?),
            // A report says that its sender is alive, which a kept one cannot.
            Topic::CrossingReport(_) if retained => return Ok(Vec::new()),
            Topic::CrossingReport(id) => Event::Crossing(crossing::report(id, text)?),
        };
        Ok(vec![event])
    }

    fn nmea_fixes(
        &mut self,
        topic: &str,
        text: &str,
        now: Timestamp,
    ) -> Result<Vec<Fix>, Rejection> {
        let known = self.receivers.get(topic);
        if text.contains('$') || known.is_some_and(|receiver| receiver.continues_with(text)) {
            self.receiver(topic).message(text, now)
        } else {
            Err(Rejection::NotAFix)
        }
    }

    /// A fix in JSON, or a report of gpsd's. One of those with no time of its own takes `arrival`.
    pub fn json_fix(value: &Value, arrival: Option<Timestamp>) -> Result<Option<Fix>, Rejection> {
        if gpsd::is_report(value) {
            gpsd::fix(value, arrival)
        } else {
            json_fix::read(value)
        }
    }

    fn receiver(&mut self, topic: &str) -> &mut nmea::Receiver {
        if self.receivers.len() >= MAX_RECEIVERS && !self.receivers.contains_key(topic) {
            let receivers = self.receivers.iter();
            let quietest = receivers.min_by_key(|(_, receiver)| receiver.last_heard());
            if let Some(quietest) = quietest.map(|(topic, _)| topic.clone()) {
                self.receivers.remove(&quietest);
            }
        }
        self.receivers.entry(topic.into()).or_default()
    }
}

fn is_from_tablet(text: &str) -> bool {
    serde_json::from_str::<Value>(text).is_ok_and(|it| it["located_by"] == "tablet")
}

/// gpsd reports an instant again each time that it learns more of it, so the later one counts.
pub fn push_latest(fixes: &mut Vec<Fix>, fix: Fix) {
    fixes.pop_if(|last| last.time == fix.time);
    fixes.push(fix);
}

/// A broken record is an error only if the message holds no fix.
fn json_fixes(text: &str, now: Timestamp) -> Result<Vec<Fix>, Rejection> {
    let (text, mut fixes, mut error) = (nan_as_null(text), Vec::new(), None);
    for value in serde_json::Deserializer::from_str(&text).into_iter() {
        let value = value.map_err(Rejection::from);
        match value.and_then(|value| Decoder::json_fix(&value, Some(now))) {
            Ok(Some(fix)) => push_latest(&mut fixes, fix),
            Ok(None) => {}
            Err(rejection) => error = Some(rejection),
        }
    }
    error.filter(|_| fixes.is_empty()).map_or(Ok(fixes), Err)
}

fn motion_events(loco: &LocoId, text: &str, retained: bool) -> Result<Vec<Event>, Rejection> {
    let (motion, yaw_rate) = with_counts::<MotionPayload>(&nan_as_null(text))?.into_readings()?;
    let motion = motion.map(|motion| Event::Motion {
        loco: loco.clone(),
        motion,
        retained,
    });
    let yaw_rate = yaw_rate.map(|reading| Event::YawRate {
        loco: loco.clone(),
        reading,
        retained,
    });
    Ok(motion.into_iter().chain(yaw_rate).collect())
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
    any_case::read(Value::Object(fields))
}

fn consist_event(loco: LocoId, text: &str, retained: bool) -> Result<Event, Rejection> {
    #[derive(Deserialize)]
    struct Numbers {
        torpedoes: Option<Vec<Number>>,
    }
    let consist: Consist = with_counts(text)?;
    Rejection::if_implausible(consist.implausible_field())?;
    Ok(match any_case::json::<Numbers>(text)?.torpedoes {
        None => Event::Consist {
            loco,
            consist,
            retained,
        },
        Some(numbers) => Event::NumberedConsist {
            loco,
            consist,
            torpedoes: numbers.into_iter().map(String::from).collect(),
            retained,
        },
    })
}
