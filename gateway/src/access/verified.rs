//! The passwords that have passed the slow hash, so that a program may send one with each request.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use yardwatch_core::protocol::api::Login;

use super::Register;
use super::logins::LoginOwner;
use super::secret::digest;

/// One digest for each account, which is never written to the disk.
#[derive(Debug, Default)]
pub struct VerifiedPasswords(Mutex<BTreeMap<String, String>>);

impl VerifiedPasswords {
    /// `None` unless this password was verified against the hash that the account has now.
    pub fn owner(&self, login: &Login, register: &Register) -> Option<LoginOwner> {
        let owner = LoginOwner {
            name: login.name.clone(),
            stamp: digest(&register.account(&login.name)?.password_hash),
        };
        let salted = salted_digest(&owner, &login.password);
        (self.lock().get(&owner.name) == Some(&salted)).then_some(owner)
    }

    pub fn remember(&self, owner: &LoginOwner, password: &str, register: &Register) {
        let mut digests = self.lock();
        digests.retain(|name, _| register.account(name).is_some());
        digests.insert(owner.name.clone(), salted_digest(owner, password));
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<String, String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The stamp is random and changes with the password, so it serves as the salt.
fn salted_digest(owner: &LoginOwner, password: &str) -> String {
    digest(format!("{}:{password}", owner.stamp))
}
