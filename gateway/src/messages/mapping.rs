//! A device's own topic, field names and units, as the configuration describes them.

use anyhow::{Result, ensure};
use serde::Deserialize;
use serde_json::{Value, json};
use yardwatch_core::units::Timestamp;

use super::json_fix::{instant, number};
use super::{MAX_PAYLOAD_BYTES, ROOT, SpeedUnit, Topic, check_source, nan_as_null};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mapping {
    /// It may have one `+`.
    pub topic: String,
    /// Such as `loco/210`. In `loco/+`, the id is what the topic has for its `+`.
    pub source: String,
    /// Without them, the payload is read as on our own topic.
    pub fields: Option<Fields>,
}

/// Each is a key, or keys and indices joined by dots.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fields {
    pub lat: String,
    pub lon: String,
    /// Without it, a fix is taken to be of the moment that it arrives.
    pub time: Option<String>,
    pub speed: Option<String>,
    pub speed_unit: Option<SpeedUnit>,
    pub course: Option<String>,
    pub accuracy: Option<String>,
    /// What `lat` and `lon` are multiplied by, such as 1e-7.
    pub degrees_scale: Option<f64>,
    /// What `accuracy` is multiplied by, to give one sigma in metres.
    pub accuracy_scale: Option<f64>,
}

impl Mapping {
    pub fn check(&self) -> Result<()> {
        let Self {
            topic,
            source,
            fields,
        } = self;
        let wildcards = topic.matches('+').count();
        ensure!(
            rumqttc::valid_filter(topic)
                && !topic.contains('#')
                && wildcards <= 1
                && !topic.starts_with(['+', '$'])
                && !topic.starts_with(ROOT),
            "topic {topic:?} must be the device's own, with no # and at most one + after its first level"
        );
        ensure!(
            check_source(source).is_ok()
                && Topic::parse(&format!("{ROOT}{source}/fix")).is_some_and(Topic::is_fix),
            "source {source:?} must be like loco/210, person/sato or torpedo/T12"
        );
        ensure!(
            source.ends_with('+') == (wildcards == 1),
            "a + in the topic and a + for the source's id go together"
        );
        ensure!(
            fields
                .iter()
                .all(|it| it.speed.is_some() == it.speed_unit.is_some()),
            "fields.speed and fields.speed_unit go together"
        );
        Ok(())
    }

    /// Our own topic for a message on `topic`, if this mapping is for that.
    pub fn own_topic(&self, topic: &str) -> Option<String> {
        let id = match self.topic.split_once('+') {
            Some((before, after)) => topic
                .strip_prefix(before)?
                .strip_suffix(after)
                .filter(|it| !it.contains('/'))?,
            None => (topic == self.topic).then_some("")?,
        };
        Some(format!("{ROOT}{}/fix", self.source.replace('+', id)))
    }

    /// The payload by our own names. `None` leaves it as it is, for the decoder to read or refuse.
    pub fn own_payload(&self, payload: &[u8], now: Timestamp) -> Option<String> {
        let fields = self
            .fields
            .as_ref()
            .filter(|_| payload.len() <= MAX_PAYLOAD_BYTES)?;
        let message: Value =
            serde_json::from_str(&nan_as_null(str::from_utf8(payload).ok()?)).ok()?;
        let at = |path: &String| {
            message
                .get(path)
                .or(message.pointer(&format!("/{}", path.replace('.', "/"))))
        };
        let scaled = |path: Option<&String>, scale: Option<f64>| {
            Some(number(at(path?)?)? * scale.unwrap_or(1.0))
        };
        let speed = scaled(fields.speed.as_ref(), None).zip(fields.speed_unit);
        let time = match &fields.time {
            Some(path) => {
                at(path).map(|it| instant(it).map_or(it.clone(), |time| time.to_string().into()))
            }
            None => Some(now.to_string().into()),
        };
        let own = json!({
            "time": time,
            "lat": scaled(Some(&fields.lat), fields.degrees_scale),
            "lon": scaled(Some(&fields.lon), fields.degrees_scale),
            "speed_kmh": speed.map(|(value, unit)| unit.speed(value).kmh()),
            "course_deg": scaled(fields.course.as_ref(), None),
            "accuracy_m": scaled(fields.accuracy.as_ref(), fields.accuracy_scale),
        });
        Some(own.to_string())
    }
}
