//! The logins that are open. They outlast a restart, so that the control room comes back by itself.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use tokio::sync::broadcast;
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

/// The digest of a token, and its login unless that has ended.
pub type LoginChange = (String, Option<Login>);

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Login {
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
    /// Those that were made here, for the other gateways.
    pub changes: broadcast::Sender<LoginChange>,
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
            changes: broadcast::Sender::new(64),
        }
    }

    pub fn owner(&self, token_digest: &str) -> Option<LoginOwner> {
        let open = self.lock();
        let login = open
            .get(token_digest)
            .filter(|login| login.expires > wall_clock())?;
        Some(login.owner.clone())
    }

    pub fn begin(&self, owner: LoginOwner) -> String {
        let token = new_token();
        self.make((
            digest(&token),
            Some(Login {
                owner,
                expires: wall_clock() + LOGIN_LIFE,
            }),
        ));
        token
    }

    pub fn end(&self, token_digest: String) {
        self.make((token_digest, None));
    }

    fn make(&self, change: LoginChange) {
        self.apply(change.clone());
        self.changes.send(change).ok();
    }

    pub fn apply(&self, (token_digest, login): LoginChange) {
        let now = wall_clock();
        self.change(|open| {
            open.remove(&token_digest);
            let oldest = open
                .values()
                .map(|login| login.expires)
                .min()
                .filter(|_| open.len() >= MAX_LOGINS);
            open.retain(|_, login| login.expires > now.max(oldest.unwrap_or(now)));
            open.extend(login.map(|login| (token_digest, login)));
        });
    }

    pub fn all(&self) -> BTreeMap<String, Login> {
        self.lock().clone()
    }

    /// Takes another gateway's in place of these.
    pub fn replace(&self, all: BTreeMap<String, Login>) {
        self.change(|open| *open = all);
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
