//! Checks what a visitor shows, and limits how often they may be wrong.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::net::IpAddr;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use tokio::sync::Semaphore;
use yardwatch_core::protocol::api::Login;
use yardwatch_core::protocol::{Identity, Role};

use super::logins::{LoginOwner, Logins};
use super::secret::{code_digest, digest, new_code, verify_password};
use super::tickets::Tickets;
use super::verified::VerifiedPasswords;
use super::{Denied, Store};
use crate::rate::RateLimit;

/// What a visitor has shown. [`Authenticator::identity`] says whose it is, for as long as it holds.
#[derive(Debug, Clone)]
pub enum Credential {
    Demo,
    /// The digest of a token from logging in.
    Login(String),
    /// The digest of a token from enrolling.
    Tablet(String),
    /// A password that came with the request itself.
    Password(LoginOwner),
}

#[derive(Debug)]
pub struct Authenticator {
    pub store: Store,
    pub is_demo: bool,
    pub logins: Logins,
    pub tickets: Tickets,
    verified: VerifiedPasswords,
    setup_code: String,
    failures_by_address: Mutex<RateLimit>,
    /// Looser, since anyone can use up another's allowance.
    failures_by_name: Mutex<RateLimit>,
    /// Each address has one of these, by its hash.
    attempts: Vec<tokio::sync::Mutex<()>>,
    /// One piece of slow work at a time bounds the memory and the cores that hashing takes.
    slow_work: Arc<Semaphore>,
}

impl Authenticator {
    pub fn open(data: &Path, is_demo: bool) -> Result<Self> {
        Ok(Self {
            store: Store::open(data)?,
            is_demo,
            logins: Logins::open(data),
            tickets: Tickets::open(data),
            verified: VerifiedPasswords::default(),
            setup_code: new_code(),
            failures_by_address: Mutex::new(RateLimit::new(5, Duration::from_secs(12))),
            failures_by_name: Mutex::new(RateLimit::new(20, Duration::from_secs(3))),
            attempts: (0..64).map(|_| Default::default()).collect(),
            slow_work: Arc::new(Semaphore::new(1)),
        })
    }

    /// The code that makes the first supervisor, until there is one.
    pub fn setup_code(&self) -> Option<&str> {
        (!self.is_demo && !self.store.current().has_supervisor()).then_some(&self.setup_code)
    }

    pub fn identity(&self, pass: &Credential) -> Option<Identity> {
        let register = self.store.current();
        let LoginOwner { name, stamp } = match pass {
            Credential::Demo => {
                return Some(Identity {
                    name: "demo".into(),
                    role: Role::Demo,
                    loco: None,
                    person: None,
                });
            }
            Credential::Tablet(token_digest) => return register.tablet(token_digest),
            Credential::Login(token_digest) => self.logins.owner(token_digest)?,
            Credential::Password(owner) => owner.clone(),
        };
        let account = register
            .account(&name)
            .filter(|account| digest(&account.password_hash) == stamp)?;
        Some(Identity {
            name,
            role: account.role,
            loco: None,
            person: None,
        })
    }

    pub async fn check_password(
        self: &Arc<Self>,
        login: Login,
        from: IpAddr,
    ) -> Result<Credential, Denied> {
        let name = login.name.clone();
        // The quick check is inside the attempt too, or guesses at it would have no limit.
        let check = async {
            if let Some(owner) = self.verified.owner(&login, &self.store.current()) {
                return Ok(owner);
            }
            self.blocking(move |authenticator| {
                let owner = authenticator.verify(&login)?;
                let register = authenticator.store.current();
                authenticator
                    .verified
                    .remember(&owner, &login.password, &register);
                Ok(owner)
            })
            .await
        };
        let owner = self.attempt(from, Some(&name), check).await?;
        Ok(Credential::Password(owner))
    }

    /// Gives the login's token.
    pub async fn log_in(self: &Arc<Self>, login: Login, from: IpAddr) -> Result<String, Denied> {
        let name = login.name.clone();
        let check = self.blocking(move |authenticator| {
            Ok(authenticator.logins.begin(authenticator.verify(&login)?))
        });
        self.attempt(from, Some(&name), check).await
    }

    pub async fn log_out(self: &Arc<Self>, token_digest: String) -> Result<(), Denied> {
        self.blocking(move |authenticator| {
            authenticator.logins.end(token_digest);
            authenticator.store.touch();
            Ok(())
        })
        .await
    }

    pub fn check_setup_code(&self, typed: &str) -> Result<(), Denied> {
        let is_right = self.setup_code().map(code_digest) == Some(code_digest(typed));
        is_right.then_some(()).ok_or(Denied::WrongCode)
    }

    /// For an account whose password has just been set to the one of `password_hash`.
    pub async fn begin_login(
        self: &Arc<Self>,
        name: String,
        password_hash: String,
    ) -> Result<String, Denied> {
        let stamp = digest(password_hash);
        self.blocking(|authenticator| Ok(authenticator.logins.begin(LoginOwner { name, stamp })))
            .await
    }

    /// Runs what hashes or writes, away from the threads that serve.
    pub async fn blocking<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<T, Denied> + Send + 'static,
    ) -> Result<T, Denied> {
        let turn = self
            .slow_work
            .clone()
            .acquire_owned()
            .await
            .context("waiting for a turn")?;
        let authenticator = self.clone();
        let done = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work(&authenticator)
        });
        done.await.context("checking access")?
    }

    fn verify(&self, login: &Login) -> Result<LoginOwner, Denied> {
        // The account may be only a moment old. If the file is unreadable, the last list serves.
        self.store.reload().ok();
        let register = self.store.current();
        let hash = register
            .account(&login.name)
            .map(|account| account.password_hash.as_str());
        let is_right = verify_password(&login.password, hash);
        let hash = hash.filter(|_| is_right).ok_or(Denied::WrongPassword)?;
        Ok(LoginOwner {
            name: login.name.clone(),
            stamp: digest(hash),
        })
    }

    /// An attempt counts as a failure until it has proved otherwise. Those of one address take turns,
    /// so that many at once neither gain a guess nor use up the allowance of a right password.
    pub async fn attempt<T>(
        &self,
        from: IpAddr,
        name: Option<&str>,
        check: impl Future<Output = Result<T, Denied>>,
    ) -> Result<T, Denied> {
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(from);
        let _turn = self.attempts[hash as usize % self.attempts.len()]
            .lock()
            .await;
        let address = from.to_string();
        let by_name = name.map(|name| (&self.failures_by_name, name));
        let limits = [Some((&self.failures_by_address, address.as_str())), by_name];
        for (limit, sender) in limits.iter().flatten() {
            let mut limit = limit.lock().unwrap_or_else(PoisonError::into_inner);
            limit
                .admit(sender, Instant::now())
                .ok_or(Denied::TooManyAttempts)?;
        }
        let outcome = check.await;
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
