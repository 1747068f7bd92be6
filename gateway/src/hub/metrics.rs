//! The gateway's figures, for Prometheus.

use std::collections::BTreeMap;

use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::{ConstCounter, Counter};
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;
use yardwatch_core::protocol::Health;
use yardwatch_core::report::FaultyInput;
use yardwatch_core::yard::Level;

use super::Live;

type Labelled<M> = Family<[(&'static str, String); 1], M>;

/// Taken on the engine's task, and put into words elsewhere.
#[derive(Debug)]
pub struct Readings {
    health: Health,
    has_broker: bool,
    trains: usize,
    browsers: usize,
    cut_off: u64,
    unsent: u64,
    alerts: Vec<Level>,
    alert_changes: BTreeMap<Level, u64>,
    faulty_inputs: Vec<FaultyInput>,
    delay: Histogram,
}

impl Live {
    pub fn readings(&mut self) -> Readings {
        Readings {
            has_broker: self.check_broker(),
            health: self.health(),
            trains: self.engine().trains().count(),
            browsers: self.browsers.len(),
            cut_off: self.browsers.cut_off,
            unsent: self.outbox.unsent,
            alerts: self
                .engine()
                .alerts()
                .iter()
                .map(|alert| alert.conflict.level)
                .collect(),
            alert_changes: self.alert_changes.clone(),
            faulty_inputs: self.faulty_inputs(),
            delay: self.delay.clone(),
        }
    }
}

impl Readings {
    pub fn render(self) -> String {
        let mut registry = Registry::with_prefix("yardwatch");
        let tablets = self
            .health
            .tablets
            .iter()
            .filter(|tablet| tablet.connected)
            .count();
        for (name, help, value) in [
            (
                "broker_up",
                "1 while the MQTT broker answers",
                self.has_broker.into(),
            ),
            ("trains", "Trains being followed", self.trains),
            ("browsers", "Open WebSockets", self.browsers),
            ("tablets", "Tablets connected", tablets),
            (
                "alarms",
                "Faults of the gateway itself",
                self.health.alarms.len(),
            ),
        ] {
            registry.register(name, help, ConstGauge::new(value as i64));
        }
        for (name, help, value) in [
            (
                "browsers_cut_off",
                "Browsers that fell behind",
                self.cut_off,
            ),
            (
                "publishes_missed",
                "MQTT messages that could not go at once",
                self.unsent,
            ),
        ] {
            registry.register(name, help, ConstCounter::new(value));
        }
        self.register_alerts(&mut registry);
        self.register_sources(&mut registry);
        self.register_inputs(&mut registry);
        registry.register(
            "judging_seconds",
            "From a message's arrival to its verdict",
            self.delay,
        );
        let mut text = String::new();
        encode(&mut text, &registry).expect("a string takes any text");
        text
    }

    fn register_alerts(&self, registry: &mut Registry) {
        let (live, changes) = (Labelled::<Gauge>::default(), Labelled::<Counter>::default());
        for level in [Level::Clear, Level::Advisory, Level::Warning] {
            let label = [("level", level.as_str().into())];
            changes
                .get_or_create(&label)
                .inc_by(self.alert_changes.get(&level).copied().unwrap_or(0));
            if level != Level::Clear {
                live.get_or_create(&label)
                    .set(self.alerts.iter().filter(|it| **it == level).count() as i64);
            }
        }
        registry.register("alerts", "Live alerts", live);
        registry.register(
            "alert_changes",
            "Changes of an alert, by its new level",
            changes,
        );
    }

    fn register_inputs(&self, registry: &mut Registry) {
        let faulty = Family::<[(&str, String); 2], Gauge>::default();
        for fault in &self.faulty_inputs {
            let labels = [
                ("loco", fault.loco.to_string()),
                ("input", fault.input_name().into()),
            ];
            faulty.get_or_create(&labels).set(1);
        }
        registry.register(
            "faulty_input",
            "1 while this input of this locomotive is faulty",
            faulty,
        );
    }

    fn register_sources(&self, registry: &mut Registry) {
        let (accepted, rejected) = (
            Labelled::<Counter>::default(),
            Labelled::<Counter>::default(),
        );
        for source in &self.health.sources {
            let label = [("source", source.source.clone())];
            accepted.get_or_create(&label).inc_by(source.accepted);
            rejected.get_or_create(&label).inc_by(source.rejected);
        }
        registry.register("messages_accepted", "Messages taken", accepted);
        registry.register(
            "messages_rejected",
            "Messages malformed, forbidden or too fast",
            rejected,
        );
    }
}
