//! Stops at marks and the state of each locomotive's brakes, kept in the journal.
//!
//! Each `motion` message goes on to its locomotive's terminals, to a guide that works out where the
//! train stood, and to a recorder whose stops are fitted on a thread of their own.

mod api;
mod ledger;
mod watcher;

use std::path::Path;

use anyhow::Result;
use axum::Router;

use self::ledger::Ledger;
use self::watcher::Watcher;
use crate::hub::Extension;
use crate::journal::Journal;

/// Takes up what the journal in `folder` has of earlier stops.
pub fn start(journal: &Journal, folder: &Path) -> Result<(Box<dyn Extension>, Router)> {
    let ledger = Ledger::open(journal.clone(), folder)?;
    Ok((
        Box::new(Watcher::start(ledger.clone())?),
        api::routes(ledger),
    ))
}
