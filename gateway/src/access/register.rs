//! The list of everyone who is let in, and the rules for changing it.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::language::{is_hidden, quoted};
use yardwatch_core::protocol::api::{Account, Device, Roster, Tablet};
use yardwatch_core::protocol::{Identity, Role};
use yardwatch_core::train::{LocoId, PersonId};
use yardwatch_core::units::Timestamp;

use super::Denied;
use super::secret::digest;
use crate::messages::check_source;

/// Of each kind.
const MAX_ENTRIES: usize = 5000;
const MAX_NAME_CHARS: usize = 64;
const TABLET_PREFIX: &str = "tablet-";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Register {
    accounts: BTreeMap<String, AccountEntry>,
    /// Revoked tablets stay, so that their names are never used again and peers can be told.
    tablets: Vec<TabletEntry>,
    /// By digest.
    codes: BTreeMap<String, CodeEntry>,
    devices: BTreeMap<String, DeviceEntry>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AccountEntry {
    pub role: Role,
    pub password_hash: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct TabletEntry {
    tablet: Tablet,
    token_digest: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct CodeEntry {
    loco: LocoId,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    person: Option<PersonId>,
    expires: Timestamp,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct DeviceEntry {
    device: Device,
    password_digest: String,
}

impl Register {
    pub fn roster(&self) -> Roster {
        let account = |(name, entry): (&String, &AccountEntry)| Account {
            name: name.clone(),
            role: entry.role,
        };
        Roster {
            accounts: self.accounts.iter().map(account).collect(),
            tablets: self
                .tablets
                .iter()
                .map(|entry| entry.tablet.clone())
                .collect(),
            devices: self
                .devices
                .values()
                .map(|entry| entry.device.clone())
                .collect(),
        }
    }

    pub fn account(&self, name: &str) -> Option<&AccountEntry> {
        self.accounts.get(name)
    }

    pub fn has_supervisor(&self) -> bool {
        self.accounts
            .values()
            .any(|account| account.role == Role::Supervisor)
    }

    /// Adds the account, or replaces its password and role, which ends its logins.
    pub(super) fn set_account(
        &mut self,
        name: &str,
        role: Role,
        password_hash: String,
    ) -> Result<(), Denied> {
        check_name(name)?;
        require(
            !name.starts_with(TABLET_PREFIX),
            request::TABLET_NAME.into(),
        )?;
        require(
            matches!(role, Role::Supervisor | Role::Viewer | Role::Mes),
            request::ACCOUNT_ROLE.into(),
        )?;
        check_room(self.accounts.len())?;
        self.keeping_a_supervisor(|accounts| {
            accounts.insert(
                name.into(),
                AccountEntry {
                    role,
                    password_hash,
                },
            )
        })?;
        Ok(())
    }

    pub(super) fn remove_account(&mut self, name: &str) -> Result<(), Denied> {
        let removed = self.keeping_a_supervisor(|accounts| accounts.remove(name))?;
        removed.map(drop).ok_or_else(|| {
            Denied::Unknown(TypedReason::new(
                request::UNKNOWN_ACCOUNT,
                &[("name", &quoted(name))],
            ))
        })
    }

    fn keeping_a_supervisor<T>(
        &mut self,
        change: impl FnOnce(&mut BTreeMap<String, AccountEntry>) -> T,
    ) -> Result<T, Denied> {
        let had_one = self.has_supervisor();
        let outcome = change(&mut self.accounts);
        require(
            self.has_supervisor() || !had_one,
            request::LAST_SUPERVISOR.into(),
        )?;
        Ok(outcome)
    }

    pub(super) fn add_code(
        &mut self,
        (loco, person): (LocoId, Option<PersonId>),
        code_digest: String,
        life: Range<Timestamp>,
    ) -> Result<(), Denied> {
        self.codes.retain(|_, code| code.expires > life.start);
        check_room(self.codes.len() + self.tablets.len())?;
        let expires = life.end;
        self.codes.insert(
            code_digest,
            CodeEntry {
                loco,
                person,
                expires,
            },
        );
        Ok(())
    }

    /// Uses the code up.
    pub(super) fn enrol(
        &mut self,
        code_digest: &str,
        token_digest: String,
        now: Timestamp,
    ) -> Result<(), Denied> {
        let code = self
            .codes
            .remove(code_digest)
            .filter(|code| code.expires > now);
        let CodeEntry { loco, person, .. } = code.ok_or(Denied::WrongCode)?;
        let name = format!("{TABLET_PREFIX}{}", self.tablets.len() + 1);
        let tablet = Tablet {
            name,
            loco,
            person,
            enrolled: now,
            revoked: false,
        };
        self.tablets.push(TabletEntry {
            tablet,
            token_digest,
        });
        Ok(())
    }

    pub fn tablet(&self, token_digest: &str) -> Option<Identity> {
        let TabletEntry { tablet, .. } = self
            .tablets
            .iter()
            .find(|entry| entry.token_digest == token_digest)?;
        (!tablet.revoked).then(|| Identity {
            name: tablet.name.clone(),
            role: Role::Tablet,
            loco: Some(tablet.loco.clone()),
            person: tablet.person.clone(),
        })
    }

    pub(super) fn revoke_tablet(&mut self, name: &str) -> Result<(), Denied> {
        let entry = self
            .tablets
            .iter_mut()
            .find(|entry| entry.tablet.name == name);
        entry
            .ok_or_else(|| {
                Denied::Unknown(TypedReason::new(
                    request::UNKNOWN_TABLET,
                    &[("name", &quoted(name))],
                ))
            })?
            .tablet
            .revoked = true;
        Ok(())
    }

    pub fn revoked_tablets(&self) -> Vec<String> {
        let revoked = self.tablets.iter().filter(|entry| entry.tablet.revoked);
        revoked.map(|entry| entry.tablet.name.clone()).collect()
    }

    /// Adds the device, or replaces its password and rights.
    pub(super) fn set_device(
        &mut self,
        device: Device,
        password_digest: String,
    ) -> Result<(), Denied> {
        check_name(&device.name)?;
        check_room(self.devices.len().max(device.sources.len()))?;
        require(
            device.reads_all || !device.sources.is_empty(),
            request::DEVICE_RIGHTS.into(),
        )?;
        device
            .sources
            .iter()
            .try_for_each(|source| check_source(source))
            .map_err(Denied::Invalid)?;
        self.devices.insert(
            device.name.clone(),
            DeviceEntry {
                device,
                password_digest,
            },
        );
        Ok(())
    }

    pub(super) fn remove_device(&mut self, name: &str) -> Result<(), Denied> {
        self.devices.remove(name).map(drop).ok_or_else(|| {
            Denied::Unknown(TypedReason::new(
                request::UNKNOWN_DEVICE,
                &[("name", &quoted(name))],
            ))
        })
    }

    /// Makes here the changes that lead from `before` to `after`, and leaves all else as it is.
    pub fn amend(&mut self, before: &Self, after: &Self) {
        fn amend<T: Clone + PartialEq>(
            all: &mut BTreeMap<String, T>,
            before: &BTreeMap<String, T>,
            after: &BTreeMap<String, T>,
        ) {
            all.retain(|key, _| after.contains_key(key) || !before.contains_key(key));
            let changed = after
                .iter()
                .filter(|(key, entry)| before.get(*key) != Some(entry));
            all.extend(changed.map(|(key, entry)| (key.clone(), entry.clone())));
        }
        amend(&mut self.accounts, &before.accounts, &after.accounts);
        amend(&mut self.codes, &before.codes, &after.codes);
        amend(&mut self.devices, &before.devices, &after.devices);
        for changed in after
            .tablets
            .iter()
            .filter(|it| !before.tablets.contains(it))
        {
            match self
                .tablets
                .iter_mut()
                .find(|it| it.token_digest == changed.token_digest)
            {
                Some(known) => known.tablet.revoked |= changed.tablet.revoked,
                None => {
                    let name = format!("{TABLET_PREFIX}{}", self.tablets.len() + 1);
                    self.tablets.push(TabletEntry {
                        tablet: Tablet {
                            name,
                            ..changed.tablet.clone()
                        },
                        ..changed.clone()
                    });
                }
            }
        }
    }

    pub fn device(&self, name: &str, password: &[u8]) -> Option<&Device> {
        let entry = self.devices.get(name)?;
        (entry.password_digest == digest(password)).then_some(&entry.device)
    }
}

fn check_name(name: &str) -> Result<(), Denied> {
    let fits = (1..=MAX_NAME_CHARS).contains(&name.chars().count()) && name.trim() == name;
    let is_plain =
        !name.contains(|c: char| is_hidden(c) || ":/".contains(c)) && !name.starts_with('.');
    let rule = TypedReason::new(request::NAME_RULE, &[("most", &MAX_NAME_CHARS)]);
    require(fits && is_plain, rule)
}

fn check_room(entries: usize) -> Result<(), Denied> {
    require(
        entries < MAX_ENTRIES,
        TypedReason::new(request::LIMIT_REACHED, &[("most", &MAX_ENTRIES)]),
    )
}

fn require(holds: bool, rule: TypedReason) -> Result<(), Denied> {
    holds.then_some(()).ok_or(Denied::Invalid(rule))
}
