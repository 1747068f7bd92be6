//! Every change to the state of the works, as data.
//!
//! `works` carries a command out, and the journal keeps it with its author and its time. A command
//! holds all that it needs, so that applying the log again gives the same state.

mod plan;
mod stop;
mod yard;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use yardwatch_core::alert::AlertId;
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::protocol::Acknowledgement;
use yardwatch_core::protocol::journal::{CarsRecord, DutyRecord};
use yardwatch_core::report::incident::{Hold, Incident, IncidentId, Note};

pub use self::plan::{PlanCommand, PlanOrigin, StoredPlan};
pub use self::stop::{StopCommand, StopEntry, StopHistories};
pub use self::yard::{YardCommand, yard_version};
use crate::access::AccessCommand;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    Action(Action),
    Acknowledgement(Acknowledgement),
    /// Of an alert that the released form cannot name: one about a car, a crossing or a place.
    SubjectAcknowledgement(AlertId),
    Yard(YardCommand),
    Stop(StopCommand),
    Plan(PlanCommand),
    /// The plan in force after a departure, an arrival or a new plan; `None` once it has ended.
    /// The dispatcher gives it, and it makes the one before it needless.
    PlanProgress(Option<Box<StoredPlan>>),
    /// What the dispatcher tells the register: the orders' plants and torpedoes, or a train's next
    /// delivery.
    Dispatch(Event),
    Access(AccessCommand),
    /// A driver has signed on or off.
    Duty(DutyRecord),
    Note(Note),
    Hold(Box<HeldIncident>),
    EndHold(IncidentId),
}

/// An incident with all that it needs to outlast the journal's retention.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct HeldIncident {
    pub incident: Incident,
    /// Its span as a log for `yardwatch replay`, unless that was too large or had a change of yard.
    pub log: Option<String>,
}

/// The subjects under which the journal lists commands.
pub mod subject {
    pub const ACTION: &str = "action";
    pub const ACKNOWLEDGEMENT: &str = "acknowledgement";
    pub const YARD: &str = "yard";
    pub const STOP: &str = "stop";
    pub const PLAN: &str = "plan";
    pub const PLAN_PROGRESS: &str = "plan_progress";
    pub const DISPATCH: &str = "dispatch";
    pub const CARS: &str = "cars";
    pub const CYCLE: &str = "cycle";
    pub const ACCESS: &str = "access";
    pub const DUTY: &str = "duty";
    pub const NOTE: &str = "note";
    pub const HOLD: &str = "hold";
    pub const END_HOLD: &str = "end_hold";
}

impl Command {
    /// Its subject, and what anyone with an account may read of it: no secret and no bulk.
    pub fn describe(&self) -> (&'static str, Value) {
        match self {
            Self::Action(Action::ReportCars { report, .. }) => {
                (subject::CARS, json!(CarsRecord::from(&**report)))
            }
            Self::Action(action) => (subject::ACTION, json!(action)),
            Self::Dispatch(event) => (subject::DISPATCH, json!(event)),
            Self::Acknowledgement(alert) => (subject::ACKNOWLEDGEMENT, json!(alert)),
            Self::SubjectAcknowledgement(alert) => {
                let mut body = json!(Acknowledgement::from(alert));
                body["subject"] = json!(alert.subject);
                (subject::ACKNOWLEDGEMENT, body)
            }
            Self::Yard(YardCommand { yard, version, .. }) => (
                subject::YARD,
                json!({"version": version, "name": yard.file().name}),
            ),
            Self::Stop(stop) => (subject::STOP, json!(stop)),
            Self::Plan(plan) => (subject::PLAN, json!(plan.request())),
            Self::PlanProgress(plan) => (subject::PLAN_PROGRESS, json!(plan.is_some())),
            Self::Access(access) => (subject::ACCESS, json!(access.to_string())),
            Self::Duty(duty) => (subject::DUTY, json!(duty)),
            Self::Note(note) => (subject::NOTE, json!(note)),
            Self::Hold(held) => {
                let hold = Hold {
                    id: held.incident.id.clone(),
                    alert: held.incident.alert.clone(),
                    has_log: held.log.is_some(),
                };
                (subject::HOLD, json!(hold))
            }
            Self::EndHold(id) => (subject::END_HOLD, json!({"id": id})),
        }
    }

    /// What the engine is told of it, if anything.
    pub fn event(&self, author: &str) -> Option<Event> {
        match self {
            Self::Action(action) => Some(Event::Action(action.clone())),
            Self::Dispatch(event) => Some(event.clone()),
            Self::Acknowledgement(alert) => Some(Event::Acknowledge {
                loco: alert.loco.clone(),
                kind: alert.kind,
                other: alert.other.clone(),
                by: author.into(),
            }),
            Self::SubjectAcknowledgement(alert) => Some(Event::AcknowledgeSubject {
                alert: alert.clone(),
                by: author.into(),
            }),
            _ => None,
        }
    }
}
