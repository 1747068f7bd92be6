//! Keeping the file of who is let in and the log of commands in step.

use std::time::Duration;

use tokio::sync::MutexGuard;

use super::{Works, WorksError};
use crate::access::{AccessCommand, Register};
use crate::command::Command;

/// How soon a change that `yardwatch access` has made takes hold.
const RELOAD: Duration = Duration::from_millis(500);

impl Works {
    /// Hold what it gives until the change is logged.
    pub(super) async fn change_access(
        &self,
        command: &AccessCommand,
    ) -> Result<MutexGuard<'_, Register>, WorksError> {
        let (mut logged, saved) = (self.logged_access.lock().await, command.clone());
        self.authenticator
            .blocking(|it| it.store.apply(saved))
            .await?;
        // It may rest on a change to the file that is not logged yet. That is logged next.
        logged.apply(command.clone()).ok();
        Ok(logged)
    }

    pub(crate) async fn logged_access(&self) -> Register {
        self.logged_access.lock().await.clone()
    }

    /// Takes the cluster's list. What `yardwatch access` has changed here stays, and is logged next.
    pub(crate) async fn adopt_access(&self, theirs: Register) -> Result<(), WorksError> {
        let (mut logged, own) = (
            self.logged_access.lock().await,
            self.authenticator.store.current(),
        );
        let mut merged = theirs.clone();
        // An empty list is one that was lost.
        if *own != Register::default() {
            merged.amend(&logged, &own);
        }
        if merged != *own {
            self.authenticator
                .blocking(|it| it.store.apply(AccessCommand::Replace(merged)))
                .await?;
        }
        if std::mem::replace(&mut *logged, theirs.clone()) != theirs {
            self.hub
                .run(|live| live.execute(Command::Access(AccessCommand::Replace(theirs)), None))
                .await??;
        }
        Ok(())
    }

    /// Logs what `yardwatch access` changes, and tells the terminals of revoked tablets.
    pub async fn follow_access(self) {
        let store = &self.authenticator.store;
        let (mut changes, mut told, mut was_readable) = (store.changes(), None, true);
        loop {
            let revoked = store.current().revoked_tablets();
            if told.replace(revoked.clone()).as_ref() != Some(&revoked) {
                self.hub.run(|live| live.set_revoked(revoked)).await.ok();
            }
            self.log_outside_change().await;
            tokio::time::timeout(RELOAD, changes.changed()).await.ok();
            let reloaded = self
                .authenticator
                .blocking(|it| Ok(it.store.reload()?))
                .await;
            if was_readable && let Err(error) = &reloaded {
                tracing::error!("keeping the last list of who is let in: {error}");
            }
            was_readable = reloaded.is_ok();
        }
    }

    async fn log_outside_change(&self) {
        let mut logged = self.logged_access.lock().await;
        let current = Register::clone(&self.authenticator.store.current());
        match &self.replica {
            _ if *logged == current => {}
            None => {
                logged.clone_from(&current);
                self.hub
                    .run(|live| {
                        live.execute(Command::Access(AccessCommand::Replace(current)), None)
                    })
                    .await
                    .ok();
            }
            Some(replica) if replica.has_quorum() && current != Register::default() => {
                let amend = AccessCommand::Amend {
                    before: logged.clone().into(),
                    after: current.into(),
                };
                drop(logged);
                self.execute(Command::Access(amend), None).await.ok();
            }
            Some(_) => {}
        }
    }
}
