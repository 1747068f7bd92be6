//! Who is speaking, and what they may do.

use serde::{Deserialize, Serialize};

use crate::engine::Action;
use crate::train::{LocoId, PersonId};

/// What an account or a tablet may see and do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Sees the trains, and gives orders for one locomotive.
    Tablet,
    /// Sees the control room, and changes nothing.
    Viewer,
    /// Sees the control room, and may give any order.
    Supervisor,
    /// Anyone at a demo: a supervisor who may also drive any locomotive.
    Demo,
    /// A manufacturing execution system: it orders taps and charges, and sees nothing else.
    Mes,
}

impl Role {
    /// Every role.
    pub const ALL: [Self; 5] = [
        Self::Tablet,
        Self::Viewer,
        Self::Supervisor,
        Self::Demo,
        Self::Mes,
    ];
}

/// Who a browser is, as the gateway has checked it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Identity {
    /// An account's name, or a tablet's. It is recorded as the author of what they do.
    pub name: String,
    /// What they may see and do.
    pub role: Role,
    /// The locomotive that a tablet is enrolled for. A phone has [`LocoId::none`].
    pub loco: Option<LocoId>,
    /// The person that a phone is enrolled for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<PersonId>,
}

impl Identity {
    /// Whether they have a password of their own, or are at a demo.
    pub fn is_account(&self) -> bool {
        self.role != Role::Tablet
    }

    /// Whether they may see the yard and its trains.
    pub fn sees_trains(&self) -> bool {
        self.role == Role::Tablet || self.sees_control_room()
    }

    /// Whether they may see the control room, and all that it shows.
    pub fn sees_control_room(&self) -> bool {
        self.role == Role::Viewer || self.supervises()
    }

    /// Whether they may send, change, cancel and read taps and charges.
    pub fn may_order_iron(&self) -> bool {
        self.role == Role::Mes || self.supervises()
    }

    /// Whether they may give any order.
    pub fn supervises(&self) -> bool {
        matches!(self.role, Role::Supervisor | Role::Demo)
    }

    /// Whether they may act as the driver of `loco`.
    pub fn speaks_for(&self, loco: &LocoId) -> bool {
        self.role == Role::Demo || self.loco.as_ref() == Some(loco)
    }

    /// Whether they may give the position and the word of `person`. A driver may carry the tablet.
    pub fn may_be(&self, person: &PersonId) -> bool {
        let driver = self
            .loco
            .as_ref()
            .and_then(LocoId::real)
            .map(PersonId::driver_of);
        self.role == Role::Demo
            || [&self.person, &driver]
                .iter()
                .any(|it| it.as_ref() == Some(person))
    }

    /// Whether they may acknowledge the alerts of `loco`'s driver.
    pub fn may_acknowledge(&self, loco: &LocoId) -> bool {
        self.supervises() || self.speaks_for(loco)
    }

    /// A driver may set their own consist and track, and call a stop near their own train. A person
    /// may ask for a work site and hand it back. Not even a supervisor may speak for a person.
    pub fn may_order(&self, action: &Action) -> bool {
        match action {
            Action::Declare { person, .. } => self.may_be(person),
            _ if self.supervises() => true,
            Action::SetConsist { loco, .. }
            | Action::ChangeCars { loco, .. }
            | Action::ReportCars { loco, .. }
            | Action::SetTrack { loco, .. }
            | Action::EmergencyStop { near: Some(loco) } => {
                loco.real().is_some_and(|it| self.speaks_for(it))
            }
            Action::RequestSite { site } => self.may_be(&site.holder),
            Action::HandBackSite { holder, .. } => self.may_be(holder),
            _ => false,
        }
    }
}

/// One open terminal, as the gateway identifies it. It stays the same when the terminal
/// reconnects, and differs once the page is reloaded.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Peer {
    /// The tablet's name, which is never given to another.
    pub tablet: String,
    /// From its `Hello`.
    pub page: u32,
    /// The only locomotive that it may give orders for. A phone has [`LocoId::none`].
    pub loco: LocoId,
    /// Who carries it. Its position is then theirs, and never the locomotive's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<PersonId>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::train::{Consist, Mode};

    fn allowed(role: Role, loco: Option<&str>) -> Vec<bool> {
        let id = |loco: &str| loco.parse::<LocoId>().unwrap();
        let identity = Identity {
            name: "x".into(),
            role,
            loco: loco.map(id),
            person: None,
        };
        let consist = Consist::new(2, Mode::Towing);
        let set_track = |loco| Action::SetTrack {
            loco: id(loco),
            zone: "A".into(),
        };
        let actions = [
            Action::SetConsist {
                loco: id("210"),
                consist,
            },
            Action::EmergencyStop {
                near: Some(id("210")),
            },
            Action::SetConsist {
                loco: id("217"),
                consist,
            },
            Action::EmergencyStop {
                near: Some(id("217")),
            },
            Action::EmergencyStop { near: None },
            Action::SignOff { loco: id("210") },
            set_track("210"),
            set_track("217"),
        ];
        actions
            .iter()
            .map(|action| identity.may_order(action))
            .collect()
    }

    #[test]
    fn each_role_orders_only_what_is_its_own() {
        assert_eq!(
            allowed(Role::Tablet, Some("210")),
            [true, true, false, false, false, false, true, false]
        );
        assert_eq!(allowed(Role::Viewer, None), [false; 8]);
        assert_eq!(allowed(Role::Supervisor, None), [true; 8]);
        assert_eq!(allowed(Role::Mes, None), [false; 8]);
    }

    #[test]
    fn each_right_belongs_to_its_roles() {
        use Role::*;
        let roles = |has_right: fn(&Identity) -> bool| {
            let identity = |role| Identity {
                name: "x".into(),
                role,
                loco: None,
                person: None,
            };
            Vec::from_iter(
                Role::ALL
                    .into_iter()
                    .filter(|&role| has_right(&identity(role))),
            )
        };
        assert_eq!(
            roles(Identity::sees_trains),
            [Tablet, Viewer, Supervisor, Demo]
        );
        assert_eq!(
            roles(Identity::sees_control_room),
            [Viewer, Supervisor, Demo]
        );
        assert_eq!(roles(Identity::may_order_iron), [Supervisor, Demo, Mes]);
    }
}
