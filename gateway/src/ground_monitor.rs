//! Raises the supervisor's alarms about people, work sites and runaways, and publishes stop demands.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use yardwatch_core::conflict::Kind;
use yardwatch_core::locate::Integrity;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Level;

use crate::hub::{Extension, HubEvent, Live};
use crate::messages::{Message, ROOT};

const HEARTBEAT: Seconds = Seconds(1.0);
/// A unit that hears nothing for this long has to go by its own fail-safe.
const VALID: Seconds = Seconds(3.0);
/// More would bury the rest. Those about people and runaways come first.
const MAX_ALARMS: usize = 50;

#[derive(Default)]
pub struct GroundMonitor {
    alarms: BTreeSet<String>,
    /// The last demand for each locomotive, and when it was published.
    demands: BTreeMap<LocoId, (Vec<Kind>, Timestamp)>,
}

#[derive(Serialize)]
struct StopDemand<'a> {
    time: String,
    loco: &'a LocoId,
    stop: bool,
    reasons: &'a [Kind],
    /// Whether its position is known, without which no danger to it can be found.
    tracked: bool,
    valid_s: Seconds,
}

impl GroundMonitor {
    /// Unless it has just been published.
    fn publish_demand(&mut self, loco: &LocoId, live: &mut Live) {
        let (engine, now) = (live.engine(), live.now());
        let Some(train) = engine.train(loco) else {
            return;
        };
        let reasons = engine.stop_demand(loco);
        let is_current =
            |(told, at): &(_, Timestamp)| *told == reasons && now - *at < HEARTBEAT * 0.9;
        if !self.demands.get(loco).is_some_and(is_current) {
            let tracked = train.integrity(now) == Integrity::Tracked;
            live.publish_heartbeat(message(loco, &reasons, tracked, now));
            self.demands.insert(loco.clone(), (reasons, now));
        }
    }

    fn raise_alarms(&mut self, live: &mut Live) {
        let mut due = Vec::from_iter(live.engine().ground_alarms());
        due.sort_by_key(|(subject, _)| {
            subject.starts_with("foul/") || subject.starts_with("consist/")
        });
        due.truncate(MAX_ALARMS);
        let subjects = BTreeSet::from_iter(due.iter().map(|(subject, _)| subject.clone()));
        for over in self.alarms.difference(&subjects) {
            live.set_alarm(over, None);
        }
        due.into_iter()
            .for_each(|(subject, reason)| live.set_alarm(&subject, Some(reason)));
        self.alarms = subjects;
    }
}

impl Extension for GroundMonitor {
    /// A demand to stop does not wait for the next tick.
    fn observe(&mut self, event: &HubEvent, live: &mut Live) {
        if let HubEvent::Alert(change) = event
            && change.level == Level::Warning
        {
            self.publish_demand(&change.loco, live);
        }
    }

    fn tick(&mut self, live: &mut Live) {
        let engine = live.engine();
        self.demands.retain(|loco, _| engine.train(loco).is_some());
        for loco in Vec::from_iter(engine.trains().map(|it| it.loco().clone())) {
            self.publish_demand(&loco, live);
        }
        self.raise_alarms(live);
    }
}

fn message(loco: &LocoId, reasons: &[Kind], tracked: bool, now: Timestamp) -> Message {
    let demand = StopDemand {
        time: now.to_string(),
        loco,
        stop: !reasons.is_empty(),
        reasons,
        tracked,
        valid_s: VALID,
    };
    Message {
        topic: format!("{ROOT}loco/{loco}/stop"),
        payload: serde_json::to_string(&demand).expect("it holds only text and plain numbers"),
        retained: false,
    }
}
