//! The draft and the plan in force. The engine's task only lends its positions and passes the
//! cards on, so no warning ever waits for anything here.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use tokio::task::spawn_blocking;
use yardwatch_core::plan::api::{Command, OrderTexts, Overview, Sheet};
use yardwatch_core::plan::{
    Card, Dispatch, Method, Orders, Replan, Sighting, Solution, Unmet, validate_rest,
};
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::{Yard, ZoneId};

use super::solve::{Proposal, Settings, propose, solve};
use crate::files::orders;
use crate::hub::{Audience, Hub, Live, Stopped};

const ROUND: Duration = Duration::from_millis(500);
const DRAFTING: Settings = Settings {
    method: Method::Optimise,
    seed: 0,
    limit: Duration::from_secs(20),
};
/// Leaves room within 2 s for the round before it, and for routing and checking after it.
const REPLANNING: Settings = Settings {
    limit: Duration::from_millis(700),
    ..DRAFTING
};

#[derive(Clone, Default)]
pub struct Desk(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    texts: OrderTexts,
    progress: Option<f64>,
    draft: Option<Arc<Draft>>,
    released: Option<(Arc<Draft>, Dispatch)>,
    /// As the drivers have them.
    cards: BTreeMap<LocoId, Card>,
}

struct Draft {
    yard: Arc<Yard>,
    orders: Orders,
    proposal: Proposal,
}

/// What one round takes from the engine.
struct Glance {
    now: Timestamp,
    yard: Arc<Yard>,
    closed: BTreeSet<ZoneId>,
    sightings: BTreeMap<LocoId, Sighting>,
}

impl Desk {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn texts(&self) -> OrderTexts {
        self.state().texts.clone()
    }

    pub fn card(&self, loco: &LocoId) -> Option<Card> {
        self.state().cards.get(loco).cloned()
    }

    pub fn overview(&self, now: Timestamp) -> Overview {
        let state = self.state();
        let drafted = state
            .draft
            .as_ref()
            .map(|draft| (draft, draft.dispatch(now).board()));
        let released = || {
            state
                .released
                .as_ref()
                .map(|(draft, dispatch)| (draft, dispatch.board()))
        };
        let sheet = drafted.or_else(released).map(|(draft, board)| {
            let report = &draft.proposal.report;
            Sheet {
                board,
                totals: report.plan.totals,
                greedy: report.greedy,
                lower_bound: report.lower_bound,
            }
        });
        Overview {
            sheet,
            is_draft: state.draft.is_some(),
            has_released: state.released.is_some(),
            progress: state.progress,
        }
    }

    /// Blocks until the draft is made. Orders that are refused leave any earlier draft as it was.
    pub fn draft(&self, yard: Arc<Yard>, texts: OrderTexts) -> Result<()> {
        let mut orders = orders::parse(&texts.orders).context("orders")?;
        if !texts.taps.trim().is_empty() {
            orders.taps = orders::parse_taps(&texts.taps).context("taps")?;
        }
        if !texts.charges.trim().is_empty() {
            orders.charges = orders::parse_charges(&texts.charges).context("charges")?;
        }
        let is_free = self.state().progress.replace(0.0).is_none();
        ensure!(is_free, "another plan is being made; try again in a moment");
        let proposal = propose(&yard, &orders, DRAFTING, &|done| {
            self.state().progress = Some(done)
        });
        let mut state = self.state();
        state.progress = None;
        let proposal = proposal?;
        (state.texts, state.draft) = (
            texts,
            Some(Arc::new(Draft {
                yard,
                orders,
                proposal,
            })),
        );
        Ok(())
    }

    pub fn command(&self, command: &Command, now: Timestamp) -> Result<()> {
        let State {
            draft, released, ..
        } = &mut *self.state();
        match (command, released.as_mut().map(|(_, dispatch)| dispatch)) {
            (Command::Release, Some(dispatch)) if !dispatch.is_finished() => {
                bail!("a plan is still in force; end it first")
            }
            (Command::Release, _) => {
                let draft = draft.take().context("there is no draft to release")?;
                *released = Some((draft.clone(), draft.dispatch(now)));
            }
            (Command::Discard, _) => *draft = None,
            (_, None) => bail!("no plan is in force"),
            (Command::End, _) => *released = None,
            (Command::SetService { loco, service }, Some(dispatch)) => {
                dispatch.set_service(loco, *service)?
            }
            (Command::ConfirmArrival { loco }, Some(dispatch)) => dispatch.confirm_arrival(loco)?,
            (Command::AddTap { tap, charge }, Some(dispatch)) => dispatch.add_tap(tap, charge)?,
        }
        Ok(())
    }

    /// Dispatches until the engine stops. A round that fails is raised as an alarm: warnings do
    /// not depend on dispatch, and so must outlast it.
    pub async fn run(self, hub: Hub) {
        self.dispatch(&hub).await.ok();
        std::future::pending().await
    }

    async fn dispatch(&self, hub: &Hub) -> Result<(), Stopped> {
        // Said first to everyone who joins, so that a card from before a restart is put away.
        hub.run(|live| live.announce("job", Audience::Terminals, &ToBrowser::Job(None)))
            .await?;
        loop {
            tokio::time::sleep(ROUND).await;
            let (desk, glance) = (self.clone(), hub.run(glance).await?);
            let round = spawn_blocking(move || desk.round(&glance));
            let (changes, trouble) = round
                .await
                .unwrap_or_else(|error| (Vec::new(), Some(format!("dispatch failed: {error}"))));
            let tell = move |live: &mut Live| {
                live.set_alarm("plan", trouble);
                for (loco, card) in changes {
                    let message = ToBrowser::Job(card.map(Box::new));
                    live.announce(&format!("job/{loco}"), Audience::Loco(loco), &message);
                }
            };
            hub.run(tell).await?;
        }
    }

    /// Returns the cards that changed, and why the plan cannot be brought up to date if it cannot.
    fn round(&self, glance: &Glance) -> (Vec<(LocoId, Option<Card>)>, Option<String>) {
        let mut state = self.state();
        state
            .draft
            .take_if(|draft| !Arc::ptr_eq(&draft.yard, &glance.yard));
        state
            .released
            .take_if(|(draft, _)| !Arc::ptr_eq(&draft.yard, &glance.yard));
        let (mut cards, mut trouble) = (BTreeMap::new(), None);
        if let Some((draft, dispatch)) = &mut state.released {
            dispatch.set_closed(&glance.closed);
            let replan = dispatch.replan();
            dispatch.tick(glance.now, |loco| glance.sightings.get(loco).cloned());
            if let Some(replan) = replan {
                let (desk, draft) = (self.clone(), draft.clone());
                std::thread::spawn(move || desk.replan(&draft, replan));
            }
            cards.extend(dispatch.cards().map(|card| (card.loco.clone(), card)));
            trouble = dispatch
                .trouble()
                .map(|unmet| format!("the transfers cannot be replanned: {unmet}"));
        }
        let locos: BTreeSet<&LocoId> = cards.keys().chain(state.cards.keys()).collect();
        let changed = locos
            .into_iter()
            .filter(|loco| cards.get(loco) != state.cards.get(loco));
        let changes = changed
            .map(|loco| (loco.clone(), cards.get(loco).cloned()))
            .collect();
        state.cards = cards;
        (changes, trouble)
    }

    fn replan(&self, draft: &Arc<Draft>, replan: Replan) {
        let outcome = draft.solve_rest(replan);
        if let Some((in_force, dispatch)) = &mut self.state().released
            && Arc::ptr_eq(in_force, draft)
        {
            dispatch.adopt(outcome);
        }
    }
}

impl Draft {
    fn dispatch(&self, start: Timestamp) -> Dispatch {
        Dispatch::new(
            &self.proposal.problem,
            self.proposal.solution.clone(),
            start,
        )
    }

    fn solve_rest(&self, replan: Replan) -> Result<Solution, Unmet> {
        let problem = replan.into_problem()?;
        let (outcome, _) = solve(&problem, REPLANNING, &|_| {})?;
        validate_rest(&self.yard, &self.orders, &problem.describe(&outcome.best))?;
        Ok(outcome.best)
    }
}

fn glance(live: &mut Live) -> Glance {
    let engine = live.engine();
    let seen = |loco: &LocoId| Some((loco.clone(), engine.whereabouts(loco)?));
    Glance {
        now: live.now(),
        yard: engine.yard().clone(),
        closed: engine.conditions().restrictions.closed.clone(),
        sightings: engine
            .trains()
            .filter_map(|train| seen(train.loco()))
            .collect(),
    }
}
