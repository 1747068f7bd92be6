//! Where every command ends up: it is applied to what this task holds, and goes on to the journal.

use std::sync::Arc;

use yardwatch_core::alert::Alert;
use yardwatch_core::engine::Refusal;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::Acknowledgement;
use yardwatch_core::protocol::journal::DutyRecord;
use yardwatch_core::report::Acknowledger;

use super::browsers::Audience;
use super::event::HubEvent;
use super::live::Live;
use crate::command::{Command, YardCommand};

#[derive(Debug, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum CommandRefusal {
    Engine(#[from] Refusal),
    OutdatedDraft,
    VehiclesLost(Vec<String>),
    RestrictionLost(Refusal),
}

impl From<&CommandRefusal> for TypedReason {
    fn from(refusal: &CommandRefusal) -> Self {
        match refusal {
            CommandRefusal::Engine(refusal) => refusal.into(),
            CommandRefusal::OutdatedDraft => request::OUTDATED_DRAFT.into(),
            CommandRefusal::VehiclesLost(names) => {
                Self::new(request::VEHICLES_LOST, &[("list", &names.join(", "))])
            }
            CommandRefusal::RestrictionLost(refusal) => {
                Self::from(request::RESTRICTION_LOST).with_details([refusal.into()])
            }
        }
    }
}

impl Live {
    /// Whether `author` may give `command` is for the caller to check. One about the plan or access
    /// has been applied already, where it could wait for the disk.
    pub fn execute(
        &mut self,
        command: Command,
        author: Option<&str>,
    ) -> Result<(), CommandRefusal> {
        if let Some(event) = command.event(author.unwrap_or_default()) {
            let now = self.now();
            self.engine.handle(event, now)?;
        }
        match &command {
            Command::Acknowledgement(_) | Command::SubjectAcknowledgement(_) => {
                self.broadcasts.alerts_changed = true
            }
            Command::Yard(yard) => self.change_yard(yard)?,
            Command::Stop(stop) => stop.clone().apply(&mut self.stops),
            Command::Duty(DutyRecord { loco, duty }) => {
                _ = self.duties.insert(loco.clone(), duty.clone())
            }
            Command::Action(_)
            | Command::Plan(_)
            | Command::PlanProgress(_)
            | Command::Dispatch(_)
            | Command::Access(_)
            | Command::Note(_)
            | Command::Hold(_)
            | Command::EndHold(_) => {}
        }
        let (command, author) = (Arc::new(command), author.map(String::from));
        self.tell(HubEvent::Command { command, author });
        self.pass_on_outputs();
        Ok(())
    }

    /// Carries out an acknowledgement, and tells the journal whose it was.
    pub fn acknowledge(
        &mut self,
        command: Command,
        who: Acknowledger,
        by: &str,
    ) -> Result<(), CommandRefusal> {
        let (meant, subject) = match &command {
            Command::SubjectAcknowledgement(id) => (id.into(), Some(id.subject.clone())),
            Command::Acknowledgement(meant) => (Acknowledgement::clone(meant), None),
            _ => return self.execute(command, Some(by)),
        };
        self.execute(command, Some(by))?;
        let alert = self
            .engine
            .alerts()
            .into_iter()
            .find(|Alert { conflict, .. }| {
                (&conflict.loco, &conflict.other) == (&meant.loco, &meant.other)
                    && conflict.kind.shares_alert_with(meant.kind)
            });
        if let Some(alert) = alert.cloned().map(Box::new) {
            let (subject, by) = (subject.unwrap_or(alert.conflict.subject()), by.into());
            self.tell(HubEvent::Acknowledged {
                alert,
                subject,
                who,
                by,
            });
        }
        Ok(())
    }

    /// Moves the engine, and every browser, to another version of the yard.
    fn change_yard(
        &mut self,
        YardCommand {
            yard,
            version,
            based_on,
        }: &YardCommand,
    ) -> Result<(), CommandRefusal> {
        // A request that is sent twice finds its own version live, and undoes nothing.
        let is_outdated = |base: &String| ![base, version].contains(&&self.yard_version);
        if based_on.as_ref().is_some_and(is_outdated) {
            return Err(CommandRefusal::OutdatedDraft);
        }
        let lost = self.engine.vehicles_without_track(yard);
        if !lost.is_empty() {
            return Err(CommandRefusal::VehiclesLost(lost));
        }
        self.send_batch();
        let changed = self.engine.change_yard(yard.clone());
        changed.map_err(CommandRefusal::RestrictionLost)?;
        self.yard_version.clone_from(version);
        self.send_everything(&Audience::Everyone, None);
        Ok(())
    }
}
