//! The engine with all that feeds it and hears from it.

use std::collections::{BTreeMap, VecDeque};

use axum::extract::ws::Utf8Bytes;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use yardwatch_core::alert::{Alert, AlertChange, Language};
use yardwatch_core::engine::{Engine, Event, Output, PersonAlertChange, RegisterChange, Shared};
use yardwatch_core::language::TypedReason;
use yardwatch_core::protocol::{Alarm, Duty, TabletHealth};
use yardwatch_core::register::PlantReport;
use yardwatch_core::report::{DutyLog, FaultyInput, FaultyInputs};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Level;

use super::browsers::{Audience, Browsers};
use super::clock::Clock;
use super::membership::Membership;
use super::sources::{Heard, Sources};
use super::{HubEvent, Received};
use crate::command::{StopHistories, yard_version};
use crate::messages::{Decoder, MAX_PAYLOAD_BYTES, Message, crossing_message, source_of};
use crate::mqtt::{Incoming, Origin, Outbox};

const MAX_PLANT_REPORTS: usize = 4096;

/// A message on `plant/<id>`.
#[derive(Debug)]
pub struct HeardPlant {
    pub plant: String,
    pub report: PlantReport,
    pub retained: bool,
}

/// What a job or an extension works with. Time stands still while it does.
pub struct Live {
    pub(super) engine: Engine,
    pub(super) yard_version: String,
    pub(super) stops: StopHistories,
    pub(super) duties: BTreeMap<LocoId, Duty>,
    decoder: Decoder,
    /// As the listeners on MQTT have been told.
    pub(super) is_shadow: bool,
    /// `None` for a gateway that runs alone.
    pub(super) cluster: Option<Membership>,
    /// For the dispatcher. Past [`MAX_PLANT_REPORTS`] the oldest is dropped.
    plant_reports: VecDeque<HeardPlant>,
    faulty_inputs: FaultyInputs,
    pub(super) clock: Clock,
    pub(super) outbox: Outbox,
    pub(super) browsers: Browsers,
    pub(super) broadcasts: Broadcasts,
    pub(super) sources: Sources,
    pub(super) tablets: BTreeMap<String, TabletHealth>,
    /// The tablet that has last stood in for each locomotive's receiver, and when.
    pub(super) stand_ins: BTreeMap<LocoId, (String, Timestamp)>,
    /// Not yet seen by the extensions. It is emptied after every turn.
    pub(super) events: VecDeque<HubEvent>,
    /// From a message's arrival to the end of its judging.
    pub(super) delay: Histogram,
    pub(super) alert_changes: BTreeMap<Level, u64>,
}

/// What browsers have yet to be told, and what one that joins is told.
#[derive(Debug, Default)]
pub(super) struct Broadcasts {
    /// Since the last batch.
    pub states: Vec<Shared>,
    pub alerts_changed: bool,
    pub alerts_sent: Timestamp,
    pub alarms: BTreeMap<String, (Alarm, TypedReason)>,
    pub announcements: BTreeMap<String, (Audience, Utf8Bytes)>,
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

/// Publishes each standing alert, as `edit` leaves it.
pub(super) fn publish_all(
    engine: &Engine,
    outbox: &mut Outbox,
    edit: impl Fn(AlertChange) -> AlertChange,
) {
    for alert in engine.alerts() {
        outbox.send_alert(&edit(as_raised(alert)));
    }
    for person in engine.people().map(|it| it.id()) {
        for change in engine
            .person_alerts(person)
            .into_iter()
            .map(as_raised)
            .map(&edit)
        {
            outbox.send_person_alert(&PersonAlertChange {
                person: person.clone(),
                change,
            });
        }
    }
}

impl Live {
    pub fn new(engine: Engine, stops: StopHistories, duties: &DutyLog, mut outbox: Outbox) -> Self {
        let is_shadow = engine.conditions().is_shadow;
        if engine.trains().next().is_some() && !is_shadow {
            outbox.resume();
            publish_all(&engine, &mut outbox, |change| change);
        }
        Self {
            yard_version: yard_version(engine.yard()),
            clock: Clock::start(engine.now()),
            engine,
            is_shadow,
            cluster: None,
            stops,
            duties: duties
                .latest()
                .map(|(loco, duty)| (loco.clone(), duty.clone()))
                .collect(),
            decoder: Decoder::default(),
            plant_reports: VecDeque::new(),
            faulty_inputs: FaultyInputs::default(),
            outbox,
            browsers: Browsers::default(),
            broadcasts: Broadcasts::default(),
            sources: Sources::default(),
            tablets: BTreeMap::new(),
            stand_ins: BTreeMap::new(),
            events: VecDeque::new(),
            // From 50 µs to 1.6 s.
            delay: Histogram::new(exponential_buckets(50e-6, 2.0, 16)),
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

    pub fn stops(&self) -> &StopHistories {
        &self.stops
    }

    /// The last signing on or off at each locomotive.
    pub fn duties(&self) -> &BTreeMap<LocoId, Duty> {
        &self.duties
    }

    /// Those that have come since the last call.
    pub fn take_plant_reports(&mut self) -> Vec<HeardPlant> {
        self.plant_reports.drain(..).collect()
    }

    /// Publishes on MQTT, as [`Outbox::publish`] does.
    pub fn publish(&mut self, message: Message) {
        if self.speaks_for_works() {
            self.outbox.publish(message);
        }
    }

    /// Publishes on MQTT, as [`Outbox::send`] does.
    pub fn publish_once(&mut self, message: Message) {
        if self.speaks_for_works() {
            self.outbox.send(message);
        }
    }

    /// Publishes on MQTT, as [`Outbox::send_heartbeat`] does.
    pub fn publish_heartbeat(&mut self, message: Message) {
        self.outbox.send_heartbeat(message);
    }

    /// Tells one connection to the broker from the next; `None` while there is none.
    pub fn broker_connection(&self) -> Option<u64> {
        self.outbox.connection()
    }

    /// Lets every extension know, once the present turn is over.
    pub fn tell(&mut self, event: HubEvent) {
        self.events.push_back(event);
    }

    /// Counts and logs something from `source` that was not taken.
    pub fn reject(&mut self, source: &str, reason: &str) {
        self.sources.reject(source, 1, reason, self.now());
    }

    /// The last message of each source.
    pub fn last_heard(&self) -> Vec<Heard> {
        self.sources.last_heard().cloned().collect()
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
            origin,
            is_shared,
            ..
        } = message;
        if let Some(cluster) = self
            .cluster
            .as_mut()
            .filter(|_| !is_shared && payload.len() <= MAX_PAYLOAD_BYTES)
        {
            cluster.pass_on(&topic, &payload, retained);
        }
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
        self.keep_for_adoption(&events);
        for event in &events {
            if let Event::Plant {
                plant,
                report,
                retained,
            } = event
            {
                let (plant, report, retained) = (plant.clone(), report.clone(), *retained);
                if self.plant_reports.len() == MAX_PLANT_REPORTS {
                    self.plant_reports.pop_front();
                }
                self.plant_reports.push_back(HeardPlant {
                    plant,
                    report,
                    retained,
                });
            }
        }
        match &rejection {
            Some(reason) => self.reject(source, reason),
            None => self.sources.accept(source, now),
        }
        let origin = origin.unwrap_or_else(|| Origin::new(topic.clone(), &payload));
        self.sources
            .hear(source, origin, events.last(), rejection.clone(), now);
        self.tell(HubEvent::Message(Received {
            topic,
            payload,
            retained,
            rejection,
            events,
        }));
        self.pass_on_outputs();
    }

    pub(super) fn pass_on_outputs(&mut self) {
        while let Some(output) = self.engine.poll_output() {
            match output {
                Output::Shared(shared) => self.broadcasts.states.push(shared),
                Output::Crossing(change) => {
                    if self.is_leader() {
                        self.publish(crossing_message(&change));
                        self.send_presence();
                    }
                    self.tell(HubEvent::Crossing(change));
                }
                Output::Alert(change) => {
                    if !self.is_shadow {
                        self.outbox.send_alert(&change);
                    }
                    *self.alert_changes.entry(change.level).or_default() += 1;
                    self.broadcasts.alerts_changed = true;
                    self.tell(HubEvent::Alert(change));
                }
            }
        }
        while let Some(alert) = self.engine.poll_person_alert() {
            if !self.is_shadow {
                self.outbox.send_person_alert(&alert);
            }
            self.tell(HubEvent::PersonAlert(alert));
        }
        // A horn may listen for alerts, so in shadow mode they all end and no new one is published.
        if self.is_shadow != self.engine.conditions().is_shadow {
            let (time, is_shadow) = (self.now(), !self.is_shadow);
            self.is_shadow = is_shadow;
            publish_all(&self.engine, &mut self.outbox, |change| match is_shadow {
                true => AlertChange {
                    time,
                    level: Level::Clear,
                    ..change
                },
                false => change,
            });
        }
        while let Some(change) = self.engine.poll_register() {
            self.tell(match change {
                RegisterChange::Entry(id) => HubEvent::Torpedo(id),
                RegisterChange::Cycle(cycle) => HubEvent::Cycle(cycle),
            });
        }
    }
}
