//! The engine with all that feeds it and hears from it.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use prometheus_client::metrics::histogram::Histogram;
use yardwatch_core::alert::{Alert, AlertChange, Language};
use yardwatch_core::engine::{Action, Engine, Event, Output, Refusal};
use yardwatch_core::protocol::{Acknowledgement, TabletHealth};
use yardwatch_core::report::{FaultyInput, FaultyInputs};
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::{Level, Yard};

use super::browsers::Browsers;
use super::bulletin::Bulletin;
use super::clock::Clock;
use super::sources::Sources;
use super::{Audience, Happening, Received, acknowledgement, metrics};
use crate::access::digest;
use crate::messages::{Decoder, Message, crossing_message};
use crate::mqtt::{Incoming, Outbox, source_of};

/// What a job or an extension works with. Time stands still while it does.
pub struct Live {
    engine: Engine,
    yard_version: String,
    decoder: Decoder,
    faulty_inputs: FaultyInputs,
    pub(super) clock: Clock,
    pub(super) outbox: Outbox,
    pub(super) browsers: Browsers,
    pub(super) bulletin: Bulletin,
    pub(super) sources: Sources,
    pub(super) tablets: BTreeMap<String, TabletHealth>,
    /// Not yet seen by the extensions. It is emptied after every turn.
    pub(super) happenings: VecDeque<Happening>,
    /// From a message's arrival to the end of its judging.
    pub(super) delay: Histogram,
    pub(super) alert_changes: BTreeMap<Level, u64>,
}

/// The same for the same yard, however its file is laid out.
pub fn yard_version(yard: &Yard) -> String {
    let file = serde_json::to_vec(yard.file()).expect("a yard file has only plain keys");
    digest(file)[..16].into()
}

fn as_raised(alert: &Alert) -> AlertChange {
    let conflict = alert.conflict.clone();
    AlertChange {
        time: alert.raised_at,
        loco: conflict.loco.clone(),
        other: conflict.other.clone(),
        kind: conflict.kind,
        level: conflict.level,
        conflict,
    }
}

impl Live {
    pub fn new(engine: Engine, mut outbox: Outbox) -> Self {
        if engine.trains().next().is_some() {
            outbox.resume(engine.alerts().into_iter().map(as_raised));
        }
        Self {
            yard_version: yard_version(engine.yard()),
            clock: Clock::start(engine.now()),
            engine,
            decoder: Decoder::default(),
            faulty_inputs: FaultyInputs::default(),
            outbox,
            browsers: Browsers::default(),
            bulletin: Bulletin::default(),
            sources: Sources::default(),
            tablets: BTreeMap::new(),
            happenings: VecDeque::new(),
            delay: metrics::delay_histogram(),
            alert_changes: BTreeMap::new(),
        }
    }

    pub fn now(&self) -> Timestamp {
        self.engine.now()
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn yard_version(&self) -> &str {
        &self.yard_version
    }

    /// Carries out an order. Whether `author` may give it is for the caller to check.
    pub fn act(&mut self, action: Action, author: &str) -> Result<(), Refusal> {
        self.engine
            .handle(Event::Action(action.clone()), self.now())?;
        self.tell(Happening::Action {
            action,
            author: author.into(),
        });
        self.pass_on_outputs();
        Ok(())
    }

    pub fn acknowledge(&mut self, alert: Acknowledgement, author: &str) -> Result<(), Refusal> {
        self.engine
            .handle(acknowledgement(&alert, author), self.now())?;
        self.tell(Happening::Acknowledged {
            alert,
            author: author.into(),
        });
        self.bulletin.alerts_changed = true;
        Ok(())
    }

    /// Moves the engine, and every browser, to another version of the yard.
    pub fn change_yard(&mut self, yard: Arc<Yard>) -> Result<(), Refusal> {
        self.send_batch();
        self.engine.change_yard(yard.clone())?;
        self.yard_version = yard_version(&yard);
        tracing::info!(version = self.yard_version, "changed the yard");
        self.tell(Happening::Yard(yard));
        self.send_everything(&Audience::Everyone, None);
        self.pass_on_outputs();
        Ok(())
    }

    /// Publishes on MQTT, as [`Outbox::publish`] does.
    pub fn publish(&mut self, message: Message) {
        self.outbox.publish(message);
    }

    /// Tells one connection to the broker from the next; `None` while there is none.
    pub fn broker_connection(&self) -> Option<u64> {
        self.outbox.connection()
    }

    /// Lets every extension know, once the present turn is over.
    pub fn tell(&mut self, happening: Happening) {
        self.happenings.push_back(happening);
    }

    /// Counts and logs something from `source` that was not taken.
    pub fn reject(&mut self, source: &str, reason: &str) {
        self.sources.reject(source, 1, reason, self.now());
    }

    pub fn faulty_inputs(&self) -> Vec<FaultyInput> {
        self.faulty_inputs.iter().cloned().collect()
    }

    pub(super) fn review_inputs(&mut self) {
        for (fault, begins) in self.faulty_inputs.observe(&self.engine) {
            let (loco, input) = (fault.loco.as_str(), fault.input_name());
            if begins {
                tracing::warn!(
                    loco,
                    input,
                    advice = fault.advice(Language::English),
                    "faulty input"
                );
            } else {
                tracing::info!(loco, input, "input no longer faulty");
            }
        }
    }

    pub(super) fn advance(&mut self) {
        self.engine.tick(self.clock.now());
        self.pass_on_outputs();
    }

    pub(super) fn receive(&mut self, message: Incoming) {
        let Incoming {
            topic,
            payload,
            retained,
            shed,
            ..
        } = message;
        let (source, now) = (source_of(&topic), self.now());
        if shed > 0 {
            self.sources
                .reject(source, shed, "it sends faster than the limit", now);
        }
        let (events, rejection) = match self.decoder.decode(&topic, &payload, retained, now) {
            Ok(events) => {
                let refusals = events
                    .iter()
                    .filter_map(|event| self.engine.handle(event.clone(), now).err());
                let rejection = refusals.last().map(|refusal| refusal.to_string());
                (events, rejection)
            }
            Err(rejection) => (Vec::new(), Some(rejection.to_string())),
        };
        match &rejection {
            Some(reason) => self.reject(source, reason),
            None => self.sources.accept(source, now),
        }
        self.tell(Happening::Message(Received {
            topic,
            payload,
            retained,
            rejection,
            events,
        }));
        self.pass_on_outputs();
    }

    fn pass_on_outputs(&mut self) {
        while let Some(output) = self.engine.poll_output() {
            match output {
                Output::Shared(shared) => self.bulletin.states.push(shared),
                Output::Crossing(change) => {
                    self.publish(crossing_message(&change));
                    self.tell(Happening::Crossing(change));
                }
                Output::Alert(change) => {
                    self.outbox.send_alert(&change);
                    *self.alert_changes.entry(change.level).or_default() += 1;
                    self.bulletin.alerts_changed = true;
                    self.tell(Happening::Alert(change));
                }
            }
        }
    }
}
