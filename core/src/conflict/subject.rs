//! What a conflict is about.

use serde::{Deserialize, Serialize};

use super::Kind;
use crate::train::LocoId;
use crate::yard::NodeId;

/// The thing that a conflict or an alert is about. An acknowledgement holds for one subject.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    /// The driver's own train: its speed, its brakes, its position, or an order to stop it.
    OwnTrain,
    /// Another locomotive, with its cars.
    Loco(LocoId),
    /// A parked car, or cars that were uncoupled together, by name.
    Car(String),
    /// A level crossing, by its id.
    Crossing(String),
    /// A closed zone, by its id.
    Zone(String),
    /// A switch or an end of track.
    Node(NodeId),
    /// Someone on the ground, by their id.
    Person(String),
    /// A work site, a derailer or a close clearance, or the car or detector that shows a runaway.
    Named(String),
}

impl Subject {
    /// The subject of a conflict of `kind` that has these fields.
    pub(super) fn of(
        kind: Kind,
        other: Option<&LocoId>,
        object: Option<&str>,
        node: Option<NodeId>,
    ) -> Self {
        if let Some(other) = other {
            return Self::Loco(other.clone());
        }
        let name = || object.map(String::from);
        let subject = match kind {
            Kind::HeadOn
            | Kind::Converging
            | Kind::RearEnd
            | Kind::Obstacle
            | Kind::Sideswipe
            | Kind::Coupling
            | Kind::Derailment
            | Kind::LeftFoul
            | Kind::WrongConsist
            | Kind::SecureCars => name().map(Self::Car),
            Kind::CrossingObstructed
            | Kind::CrossingOpen
            | Kind::CrossingUnknown
            | Kind::CrossingFailed => name().map(Self::Crossing),
            Kind::ClosedTrack => name().map(Self::Zone),
            Kind::EndOfTrack | Kind::WrongSwitch | Kind::SwitchUnsure => node.map(Self::Node),
            Kind::Person => name().map(Self::Person),
            Kind::Runaway | Kind::WorkSite | Kind::Derailer | Kind::CloseClearance => {
                name().map(Self::Named)
            }
            Kind::EmergencyStop
            | Kind::CannotStop
            | Kind::Overspeed
            | Kind::PositionLost
            | Kind::LostTrain
            | Kind::SilentTrain => None,
        };
        subject.unwrap_or(Self::OwnTrain)
    }

    /// The `other` of a published alert.
    pub fn loco(&self) -> Option<&LocoId> {
        match self {
            Self::Loco(loco) => Some(loco),
            _ => None,
        }
    }
}
