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
    let DetectorPayload { state, toward } = crate::any_case::json(text)?;
    Ok(CrossingEvent::Detection(Detection {
        detector: detector.into(),
        state,
        toward,
        retained,
    }))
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
        CrossingEvent::Detection(detection) => {
            let payload = DetectorPayload {
                state: detection.state,
                toward: detection.toward.clone(),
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
        topic: format!("{ROOT}crossing/{}/state", change.crossing),
        payload: serde_json::to_string(&payload).expect("it holds only text"),
        retained: true,
    }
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
