//! An engine in the same process as the world, for runs that need no broker.

use std::sync::Arc;

use super::{Report, Train, World};
use crate::alert::AlertChange;
use crate::engine::{Action, Engine, Event, Output, PersonAlertChange};
use crate::units::Timestamp;
use crate::yard::Yard;

/// An engine that is fed straight from a [`World`], for runs that need no broker.
#[derive(Debug, Clone)]
pub struct InProcessEngine(Engine);

impl InProcessEngine {
    /// With a new engine that alerts every driver.
    pub fn new(yard: Arc<Yard>) -> Self {
        Self(Engine::new(yard))
    }

    /// For reading its trains, alerts and crossings.
    pub fn engine(&self) -> &Engine {
        &self.0
    }

    /// The changes to people's alerts since the last call.
    pub fn take_person_alerts(&mut self) -> Vec<PersonAlertChange> {
        std::iter::from_fn(|| self.0.poll_person_alert()).collect()
    }

    /// Judges one step's reports, and tells the drivers.
    pub fn oversee(&mut self, world: &mut World, reports: Vec<Report>) -> Vec<AlertChange> {
        let changes = self.judge(reports, world.now());
        for change in &changes {
            world.hear(
                &change.loco,
                change.kind,
                change.other.clone(),
                change.level,
            );
        }
        changes
    }

    /// The driver of each standing train whose track is unsure names it.
    pub fn ask_drivers(&self, world: &mut World) {
        let yard = self.0.yard();
        let is_asked = |train: &&Train| {
            let known = self.0.train(train.id()).map(|known| known.locator());
            train.is_standing() && known.is_some_and(|it| it.likely_candidates(yard).len() > 1)
        };
        let answers = world
            .trains()
            .iter()
            .filter(is_asked)
            .map(|train| Action::SetTrack {
                loco: train.id().clone(),
                zone: yard[train.position(yard).zone()].id.clone(),
            });
        for answer in Vec::from_iter(answers) {
            world.send(Event::Action(answer));
        }
    }

    /// Feeds the engine, lets time pass to `now`, and returns the alerts that changed.
    pub fn judge(&mut self, reports: Vec<Report>, now: Timestamp) -> Vec<AlertChange> {
        for report in reports {
            // The gateway would count a refusal and carry on, and the outcome is what is scored.
            self.0.handle(report.event, report.arrives).ok();
        }
        self.0.tick(now);
        let outputs = std::iter::from_fn(|| self.0.poll_output());
        let changes = outputs.filter_map(|output| match output {
            Output::Alert(change) => Some(change),
            _ => None,
        });
        changes.collect()
    }
}
