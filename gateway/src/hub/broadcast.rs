//! What browsers are told, and when.

use serde_json::json;
use yardwatch_core::alert::Alert;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::protocol::journal::AlarmRecord;
use yardwatch_core::protocol::{Alarm, Health, ToBrowser, VersionedYard};
use yardwatch_core::units::Seconds;

use super::{Audience, BrowserId, HubEvent, Live, encode};

/// The numbers behind an alert change even while its level does not.
const ALERTS_REFRESH: Seconds = Seconds(0.5);

impl Live {
    /// To the browsers that are there now.
    pub fn send(&mut self, audience: &Audience, message: &ToBrowser) {
        self.browsers.send(audience, message);
    }

    /// With a typed reason for each of [`ToBrowser::sentences_mut`].
    pub(super) fn send_explained(
        &mut self,
        audience: &Audience,
        message: &ToBrowser,
        reasons: &[TypedReason],
    ) {
        let mut json = json!(message);
        if let Some(body) = json.as_object_mut().and_then(|it| it.values_mut().next()) {
            body["reasons"] = json!(reasons);
        }
        self.browsers.send_frame(audience, &json.to_string().into());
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
    pub fn set_alarm(&mut self, subject: &str, reason: Option<TypedReason>) {
        let before = self.broadcasts.alarms.remove(subject);
        let before = before.map(|(alarm, _)| alarm.since);
        if before.is_some() != reason.is_some() {
            let (subject, reason) = (subject.into(), reason.clone());
            self.tell(HubEvent::Alarm(AlarmRecord { subject, reason }));
        }
        if let Some(reason) = reason {
            let alarm = Alarm {
                subject: subject.into(),
                since: before.unwrap_or(self.now()),
                detail: reason.to_string(),
            };
            self.broadcasts
                .alarms
                .insert(subject.into(), (alarm, reason));
        }
    }

    /// Whether positions can reach the gateway.
    pub fn check_broker(&mut self) -> bool {
        if !self.speaks_for_works() {
            self.outbox.forget_retained();
        }
        let fault = self.outbox.check();
        // The first connection is given a moment before anyone is alarmed.
        if fault.is_none() || self.clock.has_run(Seconds(1.0)) {
            let cause = fault.as_ref().map(TypedReason::verbatim);
            let reason = cause.map(|it| TypedReason::from(alarm::NO_BROKER).with_details([it]));
            self.set_alarm("broker", reason);
        }
        self.set_alarm(
            "alerts",
            self.are_alerts_dropped()
                .then(|| alarm::ALERTS_DROPPED.into()),
        );
        fault.is_none()
    }

    pub fn are_alerts_dropped(&self) -> bool {
        self.outbox.is_alert_dropped()
    }

    pub fn alerts(&self) -> Vec<Alert> {
        self.engine().alerts().into_iter().cloned().collect()
    }

    pub fn health(&self) -> Health {
        let mut tablets = self.tablets.clone();
        for tablet in self
            .cluster
            .iter()
            .flat_map(|it| it.terminals())
            .flat_map(|it| &it.tablets)
        {
            if !tablets.get(&tablet.tablet).is_some_and(|it| it.connected) {
                tablets.insert(tablet.tablet.clone(), tablet.clone());
            }
        }
        Health {
            now: self.now(),
            alarms: Vec::from_iter(self.broadcasts.alarms.values().map(|it| it.0.clone())),
            sources: self.sources.health().cloned().collect(),
            tablets: tablets.into_values().collect(),
        }
    }

    pub(super) fn send_batch(&mut self) {
        let (now, shared) = (self.now(), std::mem::take(&mut self.broadcasts.states));
        if !shared.is_empty() {
            self.browsers
                .send_states(&Audience::Everyone, now, false, shared);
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
        self.send_presence();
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
        self.review_cluster();
        self.set_alarm("clock", self.clock.complaint());
        if self.browsers.has(&Audience::ControlRoom) {
            let reasons = Vec::from_iter(self.broadcasts.alarms.values().map(|it| it.1.clone()));
            self.send_explained(
                &Audience::ControlRoom,
                &ToBrowser::Health(self.health()),
                &reasons,
            );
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
        self.browsers.send_states(audience, now, true, shared);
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
