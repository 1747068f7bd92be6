//! The draft and the plan in force, and what a supervisor does with them.

mod rounds;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use tokio::sync::Notify;
use yardwatch_core::plan::api::{Command, OrderTexts, Overview};
use yardwatch_core::plan::{Card, Dispatch, Method};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Yard;

use super::basis::Basis;
use super::shelf::{Record, Shelf};
use super::solve::{Proposal, Settings, propose};
use crate::files::orders;

const DRAFTING: Settings = Settings {
    method: Method::Optimise,
    seed: 0,
    limit: Duration::from_secs(20),
};

#[derive(Clone)]
pub struct Desk(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    /// Taken before `state`, and held while the disk works, so that no reader waits for that.
    shelf: Mutex<Shelf>,
    /// Brings the next round forward.
    news: Notify,
}

#[derive(Default)]
struct State {
    texts: OrderTexts,
    progress: Option<f64>,
    draft: Option<(Arc<Basis>, Proposal)>,
    released: Option<(Arc<Basis>, Dispatch)>,
    /// How many plans have been released in this run.
    releases: u64,
    /// The release and the edition that are on the shelf, or why none is.
    shelved: Option<Result<(u64, u64), String>>,
    /// Why the plan of the last run was not taken up. A supervisor's next command ends it.
    lost: Option<String>,
    /// As the drivers have them.
    cards: BTreeMap<LocoId, Card>,
}

impl Desk {
    /// Takes up the plan that was in force when the gateway last ran from `folder`.
    pub fn open(folder: &Path, yard: &Arc<Yard>) -> Self {
        let (shelf, mut state) = (Shelf::new(folder), State::default());
        match shelf.take_up(yard) {
            Ok(Some((basis, dispatch))) => {
                state.texts = basis.papers.texts.clone();
                state.shelved = Some(Ok((state.releases, dispatch.edition())));
                state.released = Some((Arc::new(basis), dispatch));
            }
            Ok(None) => {}
            Err(error) => {
                state.lost = Some(format!(
                    "the plan in force has been lost; release another: {error:#}"
                ));
            }
        }
        Self(Arc::new(Shared {
            state: state.into(),
            shelf: shelf.into(),
            news: Notify::new(),
        }))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn texts(&self) -> OrderTexts {
        self.state().texts.clone()
    }

    pub fn card(&self, loco: &LocoId) -> Option<Card> {
        self.state().cards.get(loco).cloned()
    }

    pub fn overview(&self, now: Timestamp) -> Overview {
        let state = self.state();
        let sheet = match (&state.draft, &state.released) {
            (Some((basis, proposal)), _) => Some(basis.sheet(&proposal.dispatch(now))),
            (None, Some((basis, dispatch))) => Some(basis.sheet(dispatch)),
            (None, None) => None,
        };
        Overview {
            sheet,
            is_draft: state.draft.is_some(),
            has_released: state.released.is_some(),
            progress: state.progress,
        }
    }

    /// Blocks until the draft is made. Orders that are refused leave any earlier draft as it was.
    pub fn draft(&self, yard: Arc<Yard>, texts: OrderTexts) -> Result<()> {
        let orders = orders::parse_texts(&texts)?;
        let is_free = self.state().progress.replace(0.0).is_none();
        ensure!(is_free, "another plan is being made; try again in a moment");
        let proposal = propose(&yard, &orders, DRAFTING, &|done| {
            self.state().progress = Some(done)
        });
        let mut state = self.state();
        state.progress = None;
        let proposal = proposal?;
        let basis = Basis::new(yard, orders, texts.clone(), &proposal.report);
        (state.texts, state.draft) = (texts, Some((Arc::new(basis), proposal)));
        Ok(())
    }

    /// Blocks until the change is on the disk.
    pub fn command(&self, command: &Command, now: Timestamp) -> Result<()> {
        self.state().obey(command, now)?;
        self.0.news.notify_one();
        self.shelve();
        Ok(())
    }

    /// Brings the shelf up to date. If the disk refuses, dispatch goes on and an alarm says so.
    fn shelve(&self) {
        let shelf = self.0.shelf.lock().unwrap_or_else(PoisonError::into_inner);
        let state = self.state();
        let released = state.released.as_ref();
        let edition = released.map(|(_, dispatch)| Ok((state.releases, dispatch.edition())));
        if edition == state.shelved {
            return;
        }
        let record = released.map(|(basis, dispatch)| Record::of(basis, dispatch));
        drop(state);
        let outcome = shelf.put(record.as_ref());
        self.state().shelved = match outcome {
            Ok(()) => edition,
            Err(error) => Some(Err(format!(
                "the plan will not outlast a restart: {error:#}"
            ))),
        };
    }
}

impl State {
    fn obey(&mut self, command: &Command, now: Timestamp) -> Result<()> {
        match (
            command,
            self.released.as_mut().map(|(_, dispatch)| dispatch),
        ) {
            (Command::Release, Some(dispatch)) if !dispatch.is_finished() => {
                bail!("a plan is still in force; end it first")
            }
            (Command::Release, _) => {
                let (basis, proposal) =
                    self.draft.take().context("there is no draft to release")?;
                self.released = Some((basis, proposal.dispatch(now)));
                self.releases += 1;
            }
            (Command::Discard, _) => self.draft = None,
            (_, None) => bail!("no plan is in force"),
            (Command::End, _) => self.released = None,
            (Command::SetService { loco, service }, Some(dispatch)) => {
                dispatch.set_service(loco, *service)?
            }
            (Command::ConfirmArrival { loco }, Some(dispatch)) => dispatch.confirm_arrival(loco)?,
            (Command::AddTap { tap, charge }, Some(dispatch)) => dispatch.add_tap(tap, charge)?,
        }
        self.lost = None;
        Ok(())
    }
}
