//! Tells a web address of warnings, alarms and failed crossings.
//!
//! The engine's task only puts a message on a queue of [`QUEUE`], and drops it if that is full.

mod delivery;

use std::collections::BTreeSet;
use std::sync::mpsc::{self, SyncSender};
use std::time::Instant;

use anyhow::Result;
use serde_json::{Value, json};
use yardwatch_core::alert::AlertChange;
use yardwatch_core::conflict::Kind;
use yardwatch_core::crossing::{CrossingChange, Mode};
use yardwatch_core::language::messages::{alarm, webhook};
use yardwatch_core::language::{Language, TypedReason};
use yardwatch_core::protocol::journal::AlarmRecord;
use yardwatch_core::train::LocoId;
use yardwatch_core::yard::Level;

use self::delivery::{Failure, Sender};
use crate::config::WebhookConfig;
use crate::hub::{Extension, HubEvent, Live};

const QUEUE: usize = 1000;
/// The subject of its own alarm, which it cannot send.
const ALARM: &str = "webhook";

pub struct Webhook {
    queue: SyncSender<(Instant, String)>,
    failure: Failure,
    language: Language,
    /// The warnings and failures whose beginning was sent, so that their end is sent too.
    warnings: BTreeSet<(LocoId, Kind, Option<LocoId>)>,
    failed_crossings: BTreeSet<String>,
    count: u64,
}

impl Webhook {
    /// The sending thread ends when this is dropped.
    pub fn start(config: &WebhookConfig) -> Result<Self> {
        let (queue, messages) = mpsc::sync_channel(QUEUE);
        let sender = Sender::new(config)?;
        let failure = sender.failure();
        std::thread::Builder::new()
            .name("webhook".into())
            .spawn(move || sender.run(messages))?;
        Ok(Self {
            queue,
            failure,
            language: config
                .language
                .as_deref()
                .and_then(Language::from_tag)
                .unwrap_or_default(),
            warnings: BTreeSet::new(),
            failed_crossings: BTreeSet::new(),
            count: 0,
        })
    }

    fn warning(&mut self, change: &AlertChange) -> Option<(bool, String, Value)> {
        let AlertChange {
            loco,
            kind,
            other,
            conflict,
            ..
        } = change;
        let active = change.level == Level::Warning;
        let text = match active {
            true => self.language.headline(conflict),
            false => self.language.subject(conflict),
        };
        let text = webhook::WARNING.format(self.language, &[("loco", loco), ("alert", &text)]);
        let fields = json!({"type": "warning", "loco": loco, "kind": kind, "other": other, "object": conflict.object});
        is_change(
            &mut self.warnings,
            (loco.clone(), *kind, other.clone()),
            active,
        )
        .then_some((active, text, fields))
    }

    fn crossing(
        &mut self,
        CrossingChange { crossing, mode, .. }: &CrossingChange,
    ) -> Option<(bool, String, Value)> {
        let active = *mode == Mode::Failure;
        let text = webhook::CROSSING.format(self.language, &[("crossing", crossing)]);
        let fields = json!({"type": "alarm", "subject": "crossing", "crossing": crossing});
        is_change(&mut self.failed_crossings, crossing.clone(), active)
            .then_some((active, text, fields))
    }

    fn alarm(
        &self,
        AlarmRecord { subject, reason }: &AlarmRecord,
    ) -> Option<(bool, String, Value)> {
        let cause = reason
            .as_ref()
            .map_or(subject.clone(), |it| it.in_language(self.language));
        let text = webhook::ALARM.format(self.language, &[("cause", &cause)]);
        (subject != ALARM).then(|| {
            (
                reason.is_some(),
                text,
                json!({"type": "alarm", "subject": subject}),
            )
        })
    }
}

/// Puts `key` in `active` or takes it out, and says whether that changed anything.
fn is_change<Key: Ord>(active: &mut BTreeSet<Key>, key: Key, is_active: bool) -> bool {
    if is_active {
        active.insert(key)
    } else {
        active.remove(&key)
    }
}

impl Extension for Webhook {
    fn observe(&mut self, event: &HubEvent, live: &mut Live) {
        let news = match event {
            HubEvent::Alert(change) => self.warning(change),
            HubEvent::Crossing(change) => self.crossing(change),
            HubEvent::Alarm(alarm) => self.alarm(alarm),
            _ => None,
        };
        // Each gateway has its own alarms. The works' news is the leader's to send, while there is one.
        let is_own =
            matches!(event, HubEvent::Alarm(_)) || live.is_leader() || !live.others().has_leader;
        let Some((active, text, mut message)) = news.filter(|_| is_own) else {
            return;
        };
        self.count += 1;
        message["id"] = json!(format!("{}-{}", live.now().millis(), self.count));
        message["time"] = json!(live.now().to_string());
        message["works"] = json!(live.engine().yard().file().name);
        message["active"] = json!(active);
        message["text"] = json!(match active {
            true => text,
            false => webhook::ENDED.format(self.language, &[("text", &text)]),
        });
        if self
            .queue
            .try_send((Instant::now(), message.to_string()))
            .is_err()
        {
            self.failure.set(Some(alarm::WEBHOOK_QUEUE_FULL.into()));
        }
    }

    fn tick(&mut self, live: &mut Live) {
        let reason = self
            .failure
            .get()
            .map(|cause| TypedReason::from(alarm::WEBHOOK_FAILS).with_details([cause]));
        live.set_alarm(ALARM, reason);
    }
}
