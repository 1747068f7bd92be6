use serde::Serialize;
use yardwatch_core::engine::Event;

use super::payload::{FixPayload, MotionPayload, SwitchPayload};
use super::topic::level;
use super::{Message, Topic};

/// The message by which a device reports `event`; `None` for what no device may say.
pub fn encode(event: &Event) -> Option<Message> {
    match event {
        Event::Fix {
            loco,
            fix,
            retained,
        } => message(Topic::Fix(loco.as_str()), FixPayload::from(fix), *retained),
        Event::TabletFix { loco, fix } => {
            let mut payload = serde_json::to_value(FixPayload::from(fix)).ok()?;
            payload["located_by"] = "tablet".into();
            message(Topic::Fix(loco.as_str()), payload, false)
        }
        Event::PersonFix {
            person,
            fix,
            retained,
        } => message(
            Topic::PersonFix(person.as_str()),
            FixPayload::from(fix),
            *retained,
        ),
        Event::TorpedoFix {
            torpedo,
            fix,
            is_tilted,
            retained,
        } => {
            let mut payload = serde_json::to_value(FixPayload::from(fix)).ok()?;
            if *is_tilted {
                payload["tilt"] = true.into();
            }
            message(Topic::TorpedoFix(&level(torpedo)), payload, *retained)
        }
        Event::Motion {
            loco,
            motion,
            retained,
        } => message(
            Topic::Motion(loco.as_str()),
            MotionPayload::from(motion),
            *retained,
        ),
        Event::YawRate {
            loco,
            reading,
            retained,
        } => message(
            Topic::Motion(loco.as_str()),
            MotionPayload::from(reading),
            *retained,
        ),
        Event::Consist {
            loco,
            consist,
            retained,
        } => message(Topic::Consist(loco.as_str()), consist, *retained),
        Event::NumberedConsist {
            loco,
            consist,
            torpedoes,
            retained,
        } => {
            let mut payload = serde_json::to_value(consist).ok()?;
            payload["torpedoes"] = torpedoes.clone().into();
            message(Topic::Consist(loco.as_str()), payload, *retained)
        }
        Event::Plant {
            plant,
            report,
            retained,
        } => message(Topic::Plant(plant), report, *retained),
        Event::Switch {
            node,
            set,
            retained,
        } => message(
            Topic::Switch(node),
            SwitchPayload { set: set.clone() },
            *retained,
        ),
        Event::Crossing(event) => super::crossing::encode(event),
        _ => None,
    }
}

fn message(topic: Topic, payload: impl Serialize, retained: bool) -> Option<Message> {
    Some(Message {
        topic: topic.to_string(),
        payload: serde_json::to_string(&payload).ok()?,
        retained,
    })
}
