//! The messages of train detectors and level crossings.

use serde::{Deserialize, Serialize};
use yardwatch_core::crossing::{
    CrossingChange, CrossingEvent, Detection, DetectorState, Mode, Report,
};
use yardwatch_core::units::Timestamp;

use super::{Message, ROOT, Rejection, Topic};

#[derive(Serialize, Deserialize)]
struct DetectorPayload {
    state: DetectorState,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    toward: Option<String>,
    /// One that cannot be read must not cost the message its train.
    #[serde(
        default,
        deserialize_with = "whole_number",
        skip_serializing_if = "Option::is_none"
    )]
    serial: Option<u64>,
}

fn whole_number<'a, D: serde::Deserializer<'a>>(source: D) -> Result<Option<u64>, D::Error> {
    let value = serde_json::Value::deserialize(source)?;
    let written = || super::json_fix::number(&value).filter(|it| *it >= 0.0 && it.fract() == 0.0);
    Ok(value.as_u64().or_else(|| Some(written()? as u64)))
}

#[derive(Serialize)]
struct StatePayload<'a> {
    time: String,
    crossing: &'a str,
    mode: Mode,
    warning: bool,
}

pub(super) fn detection(
    detector: &str,
    text: &str,
    retained: bool,
) -> Result<CrossingEvent, Rejection> {
    let DetectorPayload {
        state,
        toward,
        serial,
    } = crate::any_case::json(text)?;
    let detection = Detection {
        detector: detector.into(),
        state,
        toward,
        retained,
    };
    Ok(match serial {
        Some(serial) => CrossingEvent::NumberedDetection(detection, serial),
        None => CrossingEvent::Detection(detection),
    })
}

pub(super) fn report(crossing: &str, text: &str) -> Result<CrossingEvent, Rejection> {
    let report: Box<Report> = serde_json::from_str(text)?;
    // The right to publish goes by the topic, so the payload may not speak for another crossing.
    Rejection::if_implausible(
        (report.crossing != crossing).then_some("crossing (as in the topic)"),
    )?;
    Ok(CrossingEvent::Report(report))
}

pub(super) fn encode(event: &CrossingEvent) -> Option<Message> {
    let (topic, payload, retained) = match event {
        CrossingEvent::Detection(detection) | CrossingEvent::NumberedDetection(detection, _) => {
            let payload = DetectorPayload {
                state: detection.state,
                toward: detection.toward.clone(),
                serial: event.serial(),
            };
            let topic = Topic::Detector(&detection.detector);
            (topic, serde_json::to_string(&payload), detection.retained)
        }
        CrossingEvent::Report(report) => {
            let topic = Topic::CrossingReport(&report.crossing);
            (topic, serde_json::to_string(report), false)
        }
    };
    Some(Message {
        topic: topic.to_string(),
        payload: payload.ok()?,
        retained,
    })
}

/// A crossing change, as it is published and as `replay` prints it.
pub fn crossing_message(change: &CrossingChange) -> Message {
    let payload = StatePayload {
        time: change.time.to_string(),
        crossing: &change.crossing,
        mode: change.mode,
        warning: change.warning,
    };
    Message {
        topic: state_topic(&change.crossing),
        payload: serde_json::to_string(&payload).expect("it holds only text"),
        retained: true,
    }
}

pub fn state_topic(crossing: &str) -> String {
    format!("{ROOT}crossing/{crossing}/state")
}

pub fn reset_topic(crossing: &str) -> String {
    format!("{ROOT}crossing/{crossing}/reset")
}

/// A supervisor's reset, for a controller that stands alone.
pub fn reset_message(crossing: &str, time: Timestamp) -> Message {
    Message {
        topic: reset_topic(crossing),
        payload: serde_json::json!({ "time": time.to_string() }).to_string(),
        retained: false,
    }
}

#[derive(Serialize, Deserialize)]
struct DigestPayload {
    digest: Option<u32>,
}

pub fn digest_topic(crossing: &str) -> String {
    format!("{ROOT}crossing/{crossing}/plan")
}

/// Tells a controller that stands alone how the live yard describes its crossing, if it does.
pub fn digest_message(crossing: &str, digest: Option<u32>) -> Message {
    Message {
        topic: digest_topic(crossing),
        payload: serde_json::json!(DigestPayload { digest }).to_string(),
        retained: true,
    }
}

pub fn read_digest(payload: &[u8]) -> serde_json::Result<Option<u32>> {
    serde_json::from_slice(payload).map(|DigestPayload { digest }| digest)
}
