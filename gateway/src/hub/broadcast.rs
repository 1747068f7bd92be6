//! What browsers are told, and when.

use yardwatch_core::alert::Alert;
use yardwatch_core::protocol::{Alarm, Health, ToBrowser, VersionedYard};
use yardwatch_core::units::Seconds;

use super::{Audience, BrowserId, Live, encode};

/// The numbers behind an alert change even while its level does not.
const ALERTS_REFRESH: Seconds = Seconds(0.5);

impl Live {
    /// To the browsers that are there now.
    pub fn send(&mut self, audience: &Audience, message: &ToBrowser) {
        self.browsers.send(audience, message);
    }

    /// To the browsers that are there now, and to those that join until `subject` is announced anew.
    pub fn announce(&mut self, subject: &str, audience: Audience, message: &ToBrowser) {
        let frame = encode(message);
        self.browsers.send_frame(&audience, &frame);
        self.broadcasts
            .announcements
            .insert(subject.into(), (audience, frame));
    }

    /// Raises the supervisor's alarm about `subject`, or with `None` ends it.
    pub fn set_alarm(&mut self, subject: &str, detail: Option<String>) {
        let before = self
            .broadcasts
            .alarms
            .remove(subject)
            .map(|alarm| alarm.since);
        match (before, &detail) {
            (None, Some(detail)) => tracing::error!(subject, detail, "alarm"),
            (Some(_), None) => tracing::info!(subject, "alarm over"),
            _ => {}
        }
        if let Some(detail) = detail {
            let alarm = Alarm {
                subject: subject.into(),
                since: before.unwrap_or(self.now()),
                detail,
            };
            self.broadcasts.alarms.insert(subject.into(), alarm);
        }
    }

    /// Whether positions can reach the gateway.
    pub fn check_broker(&mut self) -> bool {
        let fault = self.outbox.check();
        // The first connection is given a moment before anyone is alarmed.
        if fault.is_none() || self.clock.has_run(Seconds(1.0)) {
            self.set_alarm(
                "broker",
                fault
                    .as_ref()
                    .map(|fault| format!("no MQTT broker: {fault}")),
            );
        }
        fault.is_none()
    }

    pub fn alerts(&self) -> Vec<Alert> {
        self.engine().alerts().into_iter().cloned().collect()
    }

    pub fn health(&self) -> Health {
        Health {
            now: self.now(),
            alarms: self.broadcasts.alarms.values().cloned().collect(),
            sources: self.sources.health().cloned().collect(),
            tablets: self.tablets.values().cloned().collect(),
        }
    }

    pub(super) fn send_batch(&mut self) {
        let (now, shared) = (self.now(), std::mem::take(&mut self.broadcasts.states));
        if !shared.is_empty() {
            self.send(
                &Audience::Everyone,
                &ToBrowser::States {
                    now,
                    complete: false,
                    shared,
                },
            );
        }
        let is_due =
            self.broadcasts.alerts_changed || now - self.broadcasts.alerts_sent >= ALERTS_REFRESH;
        if is_due && self.browsers.has(&Audience::ControlRoom) {
            self.send(
                &Audience::ControlRoom,
                &ToBrowser::Alerts {
                    now,
                    alerts: self.alerts(),
                },
            );
            self.broadcasts.alerts_changed = false;
            self.broadcasts.alerts_sent = now;
        }
    }

    pub(super) fn send_heartbeat(&mut self) {
        let broker = self.check_broker();
        // So that a heartbeat vouches for everything up to its time.
        self.send_batch();
        self.send(
            &Audience::Everyone,
            &ToBrowser::Heartbeat {
                now: self.now(),
                broker,
            },
        );
    }

    pub(super) fn send_health(&mut self) {
        self.set_alarm("clock", self.clock.complaint());
        if self.browsers.has(&Audience::ControlRoom) {
            self.send(&Audience::ControlRoom, &ToBrowser::Health(self.health()));
        }
    }

    /// The yard, unless it is the version that they have, and then the whole state.
    pub(super) fn send_everything(&mut self, audience: &Audience, their_version: Option<&str>) {
        if their_version != Some(self.yard_version()) {
            let yard = VersionedYard {
                version: self.yard_version().into(),
                file: self.engine().yard().file().clone(),
            };
            self.send(audience, &ToBrowser::Yard(Box::new(yard)));
        }
        let (now, shared, broker) = (self.now(), self.engine().share(), self.check_broker());
        self.send(
            audience,
            &ToBrowser::States {
                now,
                complete: true,
                shared,
            },
        );
        self.send(audience, &ToBrowser::Heartbeat { now, broker });
        self.broadcasts.alerts_changed = true;
    }

    pub(super) fn repeat_announcements(&mut self, id: BrowserId) {
        for (audience, frame) in self.broadcasts.announcements.values() {
            if self
                .browsers
                .get(id)
                .is_some_and(|browser| audience.includes(id, browser))
            {
                self.browsers.send_frame(&Audience::Browser(id), frame);
            }
        }
    }
}
