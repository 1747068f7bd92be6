//! A change to who is let in. It holds digests and hashes, and never a secret itself.

use std::fmt;

use serde::{Deserialize, Serialize};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::change;
use yardwatch_core::protocol::Role;
use yardwatch_core::protocol::api::{Credentials, Device, EnrolmentCode};
use yardwatch_core::train::{LocoId, PersonId};
use yardwatch_core::units::{Seconds, Timestamp};

use super::denied::Denied;
use super::register::Register;
use super::secret::{code_digest, digest, new_code, new_token};

const CODE_LIFE: Seconds = Seconds(3600.0);

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AccessCommand {
    /// Makes the first supervisor, and is refused once there is one.
    SetUp {
        name: String,
        password_hash: String,
    },
    SetAccount {
        name: String,
        role: Role,
        password_hash: String,
    },
    /// It leaves the role as it is.
    SetPassword {
        name: String,
        password_hash: String,
    },
    RemoveAccount {
        name: String,
    },
    IssueCode {
        loco: LocoId,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        person: Option<PersonId>,
        code_digest: String,
        now: Timestamp,
    },
    Enrol {
        code_digest: String,
        token_digest: String,
        now: Timestamp,
    },
    RevokeTablet {
        name: String,
    },
    SetDevice {
        device: Device,
        password_digest: String,
    },
    RemoveDevice {
        name: String,
    },
    /// The file was changed by `yardwatch access`, or is from before the journal.
    Replace(Register),
    /// The same in a cluster, where it must not undo what another gateway has changed meanwhile.
    Amend {
        before: Box<Register>,
        after: Box<Register>,
    },
}

impl AccessCommand {
    /// With the code, which is known only this once.
    pub fn issue_code(loco: LocoId, now: Timestamp) -> (Self, EnrolmentCode) {
        Self::issue(loco, None, now)
    }

    /// As [`Self::issue_code`], for a person's phone.
    pub fn issue_phone_code(person: PersonId, now: Timestamp) -> (Self, EnrolmentCode) {
        Self::issue(LocoId::none(), Some(person), now)
    }

    fn issue(loco: LocoId, person: Option<PersonId>, now: Timestamp) -> (Self, EnrolmentCode) {
        let code = EnrolmentCode {
            code: new_code(),
            loco: loco.clone(),
            person: person.clone(),
            expires: now + CODE_LIFE,
        };
        let code_digest = code_digest(&code.code);
        (
            Self::IssueCode {
                loco,
                person,
                code_digest,
                now,
            },
            code,
        )
    }

    /// With the new tablet's token.
    pub fn enrol(code: &str, now: Timestamp) -> (Self, String) {
        let token = new_token();
        let (code_digest, token_digest) = (code_digest(code), digest(&token));
        (
            Self::Enrol {
                code_digest,
                token_digest,
                now,
            },
            token,
        )
    }

    /// With the device's new password.
    pub fn set_device(device: Device) -> (Self, Credentials) {
        let credentials = Credentials {
            username: device.name.clone(),
            password: new_token(),
        };
        let password_digest = digest(&credentials.password);
        (
            Self::SetDevice {
                device,
                password_digest,
            },
            credentials,
        )
    }
}

impl Register {
    /// A command that is refused changes nothing.
    pub fn apply(&mut self, command: AccessCommand) -> Result<(), Denied> {
        use AccessCommand::*;
        let mut next = self.clone();
        match command {
            SetUp { .. } if self.has_supervisor() => return Err(Denied::WrongCode),
            SetUp {
                name,
                password_hash,
            } => next.set_account(&name, Role::Supervisor, password_hash)?,
            SetAccount {
                name,
                role,
                password_hash,
            } => next.set_account(&name, role, password_hash)?,
            SetPassword {
                name,
                password_hash,
            } => {
                let role = self.account(&name).ok_or(Denied::WrongPassword)?.role;
                next.set_account(&name, role, password_hash)?
            }
            RemoveAccount { name } => next.remove_account(&name)?,
            IssueCode {
                loco,
                person,
                code_digest,
                now,
            } => next.add_code((loco, person), code_digest, now..now + CODE_LIFE)?,
            Enrol {
                code_digest,
                token_digest,
                now,
            } => next.enrol(&code_digest, token_digest, now)?,
            RevokeTablet { name } => next.revoke_tablet(&name)?,
            SetDevice {
                device,
                password_digest,
            } => next.set_device(device, password_digest)?,
            RemoveDevice { name } => next.remove_device(&name)?,
            Replace(register) => next = register,
            Amend { before, after } => next.amend(&before, &after),
        }
        *self = next;
        Ok(())
    }
}

/// The journal keeps it in English, by which the control room recognises it.
impl fmt::Display for AccessCommand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = |code, name: &dyn fmt::Display| TypedReason::new(code, &[("name", name)]);
        let words = match self {
            Self::SetUp { name, .. } => named(change::FIRST_SUPERVISOR, name),
            Self::SetAccount { name, .. } => named(change::ACCOUNT_SET, name),
            Self::SetPassword { name, .. } => named(change::PASSWORD_SET, name),
            Self::RemoveAccount { name } => named(change::ACCOUNT_REMOVED, name),
            Self::IssueCode {
                person: Some(person),
                ..
            } => named(change::PHONE_CODE_ISSUED, person),
            Self::IssueCode { loco, .. } => named(change::CODE_ISSUED, loco),
            Self::Enrol { .. } => change::TABLET_ENROLLED.into(),
            Self::RevokeTablet { name } => named(change::TABLET_REVOKED, name),
            Self::SetDevice { device, .. } => named(change::DEVICE_SET, &device.name),
            Self::RemoveDevice { name } => named(change::DEVICE_REVOKED, name),
            Self::Replace(_) | Self::Amend { .. } => change::FILE_CHANGED.into(),
        };
        words.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_lapses_after_an_hour() {
        let (mut register, now) = (Register::default(), Timestamp::default());
        let (issue, code) = AccessCommand::issue_code("210".parse().unwrap(), now);
        register.apply(issue).unwrap();
        let enrol = |after| {
            register
                .clone()
                .apply(AccessCommand::enrol(&code.code, now + Seconds(after)).0)
        };
        assert!(enrol(3599.0).is_ok());
        assert!(matches!(enrol(3601.0), Err(Denied::WrongCode)));
    }
}
