//! Going on from another gateway's state of the works.

use std::collections::BTreeMap;

use yardwatch_core::alert::AlertChange;
use yardwatch_core::engine::{Engine, Event};
use yardwatch_core::protocol::Duty;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::Level;

use super::browsers::Audience;
use super::event::HubEvent;
use super::live::{Live, publish_all};
use crate::command::{StopHistories, YardCommand};
use crate::replication::AdmittedOrders;

/// A state takes less than this to come through the log.
const RECENT: Seconds = Seconds(2.0);
const MAX_RECENT: usize = 5000;

/// All that the engine's task holds of the works.
pub struct WorksState {
    pub engine: Engine,
    pub yard_version: String,
    pub stops: StopHistories,
    pub duties: BTreeMap<LocoId, Duty>,
    pub orders: AdmittedOrders,
}

impl Live {
    pub fn works_state(&self) -> WorksState {
        WorksState {
            engine: self.engine.clone(),
            yard_version: self.yard_version.clone(),
            stops: self.stops.clone(),
            duties: self.duties.clone(),
            orders: self
                .cluster
                .as_ref()
                .map(|it| it.admitted.clone())
                .unwrap_or_default(),
        }
    }

    /// A detector's message would count twice, so crossings start again without their counts.
    pub(super) fn keep_for_adoption(&mut self, events: &[Event]) {
        let now = self.now();
        if let Some(recent) = self.cluster.as_mut().map(|it| &mut it.recent) {
            recent.extend(
                events
                    .iter()
                    .filter(|it| !matches!(it, Event::Crossing(_)))
                    .map(|it| (now, it.clone())),
            );
            while recent.len() > MAX_RECENT
                || recent.front().is_some_and(|(time, _)| now - *time > RECENT)
            {
                recent.pop_front();
            }
        }
    }

    pub fn adopt(
        &mut self,
        WorksState {
            mut engine,
            yard_version,
            stops,
            duties,
            orders,
        }: WorksState,
    ) {
        let taken = engine.now();
        if let Some(cluster) = &mut self.cluster {
            cluster.admitted = orders;
            let missed = cluster.recent.iter().filter(|(time, _)| *time >= taken);
            missed.for_each(|(time, event)| _ = engine.handle(event.clone(), *time));
        }
        self.clock.advance_to(taken);
        engine.tick(self.clock.now());
        while engine.poll_output().is_some()
            || engine.poll_person_alert().is_some()
            || engine.poll_register().is_some()
        {}

        self.send_batch();
        let (old, time) = (std::mem::replace(&mut self.engine, engine), self.now());
        let is_shadow = self.engine.conditions().is_shadow;
        if !std::mem::replace(&mut self.is_shadow, is_shadow) {
            let raised = if is_shadow {
                Vec::new()
            } else {
                self.engine.alerts()
            };
            publish_all(&old, &mut self.outbox, |change| {
                let mut same = raised.iter().map(|it| &it.conflict);
                match same.any(|it| {
                    (&it.loco, it.kind, &it.other) == (&change.loco, change.kind, &change.other)
                }) {
                    true => change,
                    false => AlertChange {
                        time,
                        level: Level::Clear,
                        ..change
                    },
                }
            });
        }
        if !is_shadow {
            publish_all(&self.engine, &mut self.outbox, |change| change);
        }
        let known = std::mem::replace(&mut self.yard_version, yard_version.clone());
        (self.stops, self.duties) = (stops, duties);
        self.send_everything(&Audience::Everyone, Some(&known));
        self.tell(HubEvent::Adopted(YardCommand {
            yard: self.engine.yard().clone(),
            version: yard_version,
            based_on: None,
        }));
    }
}
