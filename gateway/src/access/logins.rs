//! The logins that are open. They outlast a restart, so that the control room comes back by itself.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use yardwatch_core::units::{Seconds, Timestamp};

use super::secret::{digest, new_token};
use super::store;
use crate::clock::wall_clock;

pub const LOGIN_LIFE: Seconds = Seconds(7.0 * 24.0 * 3600.0);
/// Past this many, the oldest ends.
const MAX_LOGINS: usize = 1000;

/// An account as it was when its password was checked.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LoginOwner {
    pub name: String,
    /// A digest of the password's hash, so that a new password ends the login.
    pub stamp: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Login {
    #[serde(rename = "holder")]
    owner: LoginOwner,
    expires: Timestamp,
}

#[derive(Debug)]
pub struct Logins {
    path: PathBuf,
    /// By the digest of the token.
    open: Mutex<BTreeMap<String, Login>>,
    /// Held while saving, so that `holder` never waits for the disk.
    saving: Mutex<()>,
}

impl Logins {
    pub fn open(data: &Path) -> Self {
        let path = data.join("logins.json");
        let open = store::read(&path)
            .inspect_err(|error| tracing::warn!("everyone must log in again: {error:#}"));
        Self {
            path,
            open: Mutex::new(open.unwrap_or_default()),
            saving: Mutex::default(),
        }
    }

    pub fn owner(&self, token: &str) -> Option<LoginOwner> {
        let open = self.lock();
        let login = open
            .get(&digest(token))
            .filter(|login| login.expires > wall_clock())?;
        Some(login.owner.clone())
    }

    pub fn begin(&self, owner: LoginOwner) -> String {
        let (token, now) = (new_token(), wall_clock());
        self.change(|open| {
            let oldest = open
                .values()
                .map(|login| login.expires)
                .min()
                .filter(|_| open.len() >= MAX_LOGINS);
            open.retain(|_, login| login.expires > now.max(oldest.unwrap_or(now)));
            open.insert(
                digest(&token),
                Login {
                    owner,
                    expires: now + LOGIN_LIFE,
                },
            );
        });
        token
    }

    pub fn end(&self, token: &str) {
        self.change(|open| drop(open.remove(&digest(token))));
    }

    fn change(&self, change: impl FnOnce(&mut BTreeMap<String, Login>)) {
        let _saving = self.saving.lock();
        change(&mut self.lock());
        let open = self.lock().clone();
        // A full disk is just when a supervisor has to get in.
        if let Err(error) = store::write(&self.path, &open) {
            tracing::warn!("logins will not outlast a restart: {error:#}");
            std::fs::remove_file(&self.path).ok();
        }
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<String, Login>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
