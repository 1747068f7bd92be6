//! Where every command ends up: it is applied to what this task holds, and goes on to the journal.

use std::sync::Arc;

use yardwatch_core::alert::Alert;
use yardwatch_core::conflict::Subject;
use yardwatch_core::engine::Refusal;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::Acknowledgement;
use yardwatch_core::protocol::journal::DutyRecord;
use yardwatch_core::report::Acknowledger;

use super::browsers::{Audience, BrowserId};
use super::event::HubEvent;
use super::live::Live;
use super::membership::Submission;
use crate::command::{Command, YardCommand};
use crate::replication::{Gossip, Order};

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
    /// Carries out a command that starts on this task, and passes it on to any other gateways.
    pub fn give(&mut self, command: Command, author: Option<&str>) {
        let order = Order::new(command, author.map(String::from), self.now());
        self.carry_out_first(order, None).ok();
    }

    /// For what cannot wait for the cluster's log, which gets it later. `asker` is answered only then.
    pub fn carry_out_first(
        &mut self,
        order: Order,
        asker: Option<(BrowserId, u32)>,
    ) -> Result<(), CommandRefusal> {
        let copy = self.is_in_cluster().then(|| Order {
            is_done: true,
            ..order.clone()
        });
        self.carry_out(order)?;
        if let Some((cluster, order)) = self.cluster.as_ref().zip(copy) {
            cluster.say(Gossip::Order(order.clone().into()));
            cluster.unlogged.try_send(Submission { order, asker }).ok();
        }
        Ok(())
    }

    /// One that is not admitted is passed over.
    pub fn carry_out(&mut self, order: Order) -> Result<(), CommandRefusal> {
        match self.admit(&order) {
            true => self.carry_out_admitted(order),
            false => Ok(()),
        }
    }

    /// Whether to carry out `order`. In a cluster it may come twice, or after it has lapsed.
    pub fn admit(&mut self, order: &Order) -> bool {
        let has_lapsed = order.has_lapsed(self.now());
        let cluster = self.cluster.as_mut();
        cluster.is_none_or(|it| !has_lapsed && it.admitted.insert(order.id))
    }

    pub fn carry_out_admitted(&mut self, order: Order) -> Result<(), CommandRefusal> {
        let serial = self.is_in_cluster().then_some(order.id);
        let author = order.author.as_deref();
        let (meant, subject) = match &order.command {
            Command::SubjectAcknowledgement(id) => (id.into(), Some(id.subject.clone())),
            Command::Acknowledgement(meant) => (Acknowledgement::clone(meant), None),
            _ => return self.apply(order.command, author, serial),
        };
        self.apply(order.command, author, serial)?;
        let who = if order.is_from_terminal {
            Acknowledger::Driver
        } else {
            Acknowledger::Supervisor
        };
        self.tell_of_acknowledgement(&meant, subject, who, author.unwrap_or_default());
        Ok(())
    }

    /// For a command that concerns this gateway alone.
    pub fn execute(
        &mut self,
        command: Command,
        author: Option<&str>,
    ) -> Result<(), CommandRefusal> {
        self.apply(command, author, None)
    }

    /// Whether `author` may give `command` is for the caller to check. One about the plan or access
    /// has been applied already, where it could wait for the disk.
    fn apply(
        &mut self,
        command: Command,
        author: Option<&str>,
        serial: Option<u64>,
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
        self.tell(HubEvent::Command {
            command,
            author,
            serial,
        });
        self.pass_on_outputs();
        Ok(())
    }

    fn tell_of_acknowledgement(
        &mut self,
        meant: &Acknowledgement,
        subject: Option<Subject>,
        who: Acknowledger,
        by: &str,
    ) {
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
