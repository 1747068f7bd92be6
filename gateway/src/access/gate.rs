//! Checks what a visitor shows, and limits how often they may be wrong.

use std::net::IpAddr;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use tokio::sync::Semaphore;
use yardwatch_core::protocol::api::{Login, Setup};
use yardwatch_core::protocol::{Identity, Role};

use super::logins::{Holder, Logins};
use super::secret::{code_digest, digest, hash_password, new_code, verify_password};
use super::{Denied, Store};
use crate::hub::{Hub, wall_clock};
use crate::rate::RateLimit;

/// How soon a change made with a command takes hold.
const RELOAD: Duration = Duration::from_millis(500);

/// What a visitor has shown. [`Gate::identity`] says whose it is, for as long as it holds.
#[derive(Debug, Clone)]
pub enum Pass {
    Demo,
    /// A token from logging in.
    Login(String),
    /// A token from enrolling.
    Tablet(String),
    /// A password that came with the request itself.
    Password(Holder),
}

#[derive(Debug)]
pub struct Gate {
    pub store: Store,
    pub is_demo: bool,
    logins: Logins,
    setup_code: String,
    failures_by_address: Mutex<RateLimit>,
    /// Looser, since anyone can use up another's allowance.
    failures_by_name: Mutex<RateLimit>,
    /// One piece of slow work at a time bounds the memory and the cores that hashing takes.
    slow_work: Arc<Semaphore>,
}

impl Gate {
    pub fn open(data: &Path, is_demo: bool) -> Result<Self> {
        Ok(Self {
            store: Store::open(data)?,
            is_demo,
            logins: Logins::open(data),
            setup_code: new_code(),
            failures_by_address: Mutex::new(RateLimit::new(5, Duration::from_secs(12))),
            failures_by_name: Mutex::new(RateLimit::new(20, Duration::from_secs(3))),
            slow_work: Arc::new(Semaphore::new(1)),
        })
    }

    /// The code that makes the first supervisor, until there is one.
    pub fn setup_code(&self) -> Option<&str> {
        (!self.is_demo && !self.store.current().has_supervisor()).then_some(&self.setup_code)
    }

    pub fn identity(&self, pass: &Pass) -> Option<Identity> {
        let register = self.store.current();
        let Holder { name, stamp } = match pass {
            Pass::Demo => {
                return Some(Identity {
                    name: "demo".into(),
                    role: Role::Demo,
                    loco: None,
                });
            }
            Pass::Tablet(token) => return register.tablet(token),
            Pass::Login(token) => self.logins.holder(token)?,
            Pass::Password(holder) => holder.clone(),
        };
        let account = register
            .account(&name)
            .filter(|account| digest(&account.password_hash) == stamp)?;
        Some(Identity {
            name,
            role: account.role,
            loco: None,
        })
    }

    pub async fn check_password(
        self: &Arc<Self>,
        login: Login,
        from: IpAddr,
    ) -> Result<Pass, Denied> {
        let name = login.name.clone();
        self.attempt(from, Some(&name), move |gate| {
            gate.verify(&login).map(Pass::Password)
        })
        .await
    }

    /// Gives the login's token.
    pub async fn log_in(self: &Arc<Self>, login: Login, from: IpAddr) -> Result<String, Denied> {
        let name = login.name.clone();
        self.attempt(from, Some(&name), move |gate| {
            Ok(gate.logins.begin(gate.verify(&login)?))
        })
        .await
    }

    pub async fn log_out(self: &Arc<Self>, token: String) -> Result<(), Denied> {
        self.slowly(move |gate| {
            gate.logins.end(&token);
            gate.store.touch();
            Ok(())
        })
        .await
    }

    /// Makes the first supervisor, and gives their login's token.
    pub async fn set_up(self: &Arc<Self>, setup: Setup, from: IpAddr) -> Result<String, Denied> {
        let Setup {
            code,
            name,
            password,
        } = setup;
        self.attempt(from, None, move |gate| {
            let stamp = gate.store.change(|register| {
                if register.has_supervisor() || code_digest(&code) != code_digest(&gate.setup_code)
                {
                    return Err(Denied::WrongCode);
                }
                let hash = hash_password(&password)?;
                register.set_account(&name, Role::Supervisor, hash.clone())?;
                Ok(digest(hash))
            })?;
            Ok(gate.logins.begin(Holder { name, stamp }))
        })
        .await
    }

    /// Gives the new tablet's token.
    pub async fn enrol(self: &Arc<Self>, code: String, from: IpAddr) -> Result<String, Denied> {
        self.attempt(from, None, move |gate| {
            gate.store
                .change(|register| register.enrol(&code, wall_clock()))
        })
        .await
    }

    /// Runs what hashes or writes, away from the threads that serve.
    pub async fn slowly<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<T, Denied> + Send + 'static,
    ) -> Result<T, Denied> {
        let turn = self
            .slow_work
            .clone()
            .acquire_owned()
            .await
            .context("waiting for a turn")?;
        let gate = self.clone();
        let done = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work(&gate)
        });
        done.await.context("checking access")?
    }

    /// Keeps up with the commands' changes, and tells the terminals of revoked tablets.
    pub async fn follow(self: Arc<Self>, hub: Hub) {
        let mut changes = self.store.changes();
        let (mut told, mut was_readable) = (None, true);
        loop {
            let revoked = self.store.current().revoked_tablets();
            if told.replace(revoked.clone()).as_ref() != Some(&revoked) {
                hub.run(|live| live.set_revoked(revoked)).await.ok();
            }
            tokio::time::timeout(RELOAD, changes.changed()).await.ok();
            let reloaded = self.slowly(|gate| Ok(gate.store.reload()?)).await;
            if was_readable && let Err(error) = &reloaded {
                tracing::error!("keeping the last list of who is let in: {error}");
            }
            was_readable = reloaded.is_ok();
        }
    }

    fn verify(&self, login: &Login) -> Result<Holder, Denied> {
        // The account may be only a moment old. If the file is unreadable, the last list serves.
        self.store.reload().ok();
        let register = self.store.current();
        let hash = register
            .account(&login.name)
            .map(|account| account.password_hash.as_str());
        let is_right = verify_password(&login.password, hash);
        let hash = hash.filter(|_| is_right).ok_or(Denied::WrongPassword)?;
        Ok(Holder {
            name: login.name.clone(),
            stamp: digest(hash),
        })
    }

    /// An attempt counts as a failure until it has proved otherwise, so that sending many at once
    /// gains nothing.
    async fn attempt<T: Send + 'static>(
        self: &Arc<Self>,
        from: IpAddr,
        name: Option<&str>,
        check: impl FnOnce(&Self) -> Result<T, Denied> + Send + 'static,
    ) -> Result<T, Denied> {
        let address = from.to_string();
        let by_name = name.map(|name| (&self.failures_by_name, name));
        let limits = [Some((&self.failures_by_address, address.as_str())), by_name];
        for (limit, sender) in limits.iter().flatten() {
            let mut limit = limit.lock().unwrap_or_else(PoisonError::into_inner);
            limit
                .admit(sender, Instant::now())
                .ok_or(Denied::TooManyAttempts)?;
        }
        let outcome = self.slowly(check).await;
        if let Err(denied @ (Denied::WrongPassword | Denied::WrongCode)) = &outcome {
            tracing::warn!(%from, reason = %denied, "refused entry");
        } else {
            for (limit, sender) in limits.iter().flatten() {
                limit
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .refund(sender);
            }
        }
        outcome
    }
}
