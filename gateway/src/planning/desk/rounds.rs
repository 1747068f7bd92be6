//! Dispatch against the clock. The engine's task only lends its positions and passes the cards on,
//! so no warning ever waits for anything here.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use tokio::task::spawn_blocking;
use yardwatch_core::plan::{Card, Replan, Sighting};
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::{Yard, ZoneId};

use super::{Desk, State};
use crate::hub::{Audience, Hub, Live, Stopped};
use crate::planning::basis::Basis;

const ROUND: Duration = Duration::from_millis(500);

/// What one round takes from the engine.
struct Glance {
    now: Timestamp,
    yard: Arc<Yard>,
    closed: BTreeSet<ZoneId>,
    sightings: BTreeMap<LocoId, Sighting>,
}

impl Desk {
    /// Dispatches until the engine stops. A round that fails is raised as an alarm: warnings do
    /// not depend on dispatch, and so must outlast it.
    pub async fn run(self, hub: Hub) {
        self.dispatch(&hub).await.ok();
        std::future::pending().await
    }

    async fn dispatch(&self, hub: &Hub) -> Result<(), Stopped> {
        let mut is_first = true;
        loop {
            let (desk, glance) = (self.clone(), hub.run(glance).await?);
            let round = spawn_blocking(move || desk.round(&glance));
            let (changes, trouble) = round
                .await
                .unwrap_or_else(|error| (Vec::new(), Some(format!("dispatch failed: {error}"))));
            let tell = move |live: &mut Live| {
                live.set_alarm("plan", trouble);
                if is_first {
                    // Said first to everyone who joins, so that a card of an ended plan is put away.
                    live.announce("job", Audience::Terminals, &ToBrowser::Job(None));
                }
                for (loco, card) in changes {
                    let message = ToBrowser::Job(card.map(Box::new));
                    live.announce(&format!("job/{loco}"), Audience::Loco(loco), &message);
                }
            };
            hub.run(tell).await?;
            is_first = false;
            tokio::time::timeout(ROUND, self.0.news.notified())
                .await
                .ok();
        }
    }

    /// Returns the cards that changed, and what a supervisor should be alarmed about.
    fn round(&self, glance: &Glance) -> (Vec<(LocoId, Option<Card>)>, Option<String>) {
        let cards = self.tick(glance);
        // No driver is cleared for a move that a restart would know nothing of.
        self.shelve();
        let mut state = self.state();
        let locos: BTreeSet<&LocoId> = cards.keys().chain(state.cards.keys()).collect();
        let changed = locos
            .into_iter()
            .filter(|loco| cards.get(loco) != state.cards.get(loco));
        let changes = changed
            .map(|loco| (loco.clone(), cards.get(loco).cloned()))
            .collect();
        state.cards = cards;
        (changes, state.trouble())
    }

    fn tick(&self, glance: &Glance) -> BTreeMap<LocoId, Card> {
        let mut state = self.state();
        let is_outdated = |basis: &Basis| !Arc::ptr_eq(&basis.yard, &glance.yard);
        state.draft.take_if(|(basis, _)| is_outdated(basis));
        state.released.take_if(|(basis, _)| is_outdated(basis));
        let Some((basis, dispatch)) = &mut state.released else {
            return BTreeMap::new();
        };
        dispatch.set_closed(&glance.closed);
        let replan = dispatch.replan();
        dispatch.tick(glance.now, |loco| glance.sightings.get(loco).cloned());
        if let Some(replan) = replan {
            let (desk, basis) = (self.clone(), basis.clone());
            std::thread::spawn(move || desk.replan(&basis, replan));
        }
        let cards = dispatch.cards();
        cards.map(|card| (card.loco.clone(), card)).collect()
    }

    fn replan(&self, basis: &Arc<Basis>, replan: Replan) {
        let outcome = basis.solve_rest(replan);
        if let Some((in_force, dispatch)) = &mut self.state().released
            && Arc::ptr_eq(in_force, basis)
        {
            dispatch.adopt(outcome);
        }
        self.0.news.notify_one();
    }
}

impl State {
    fn trouble(&self) -> Option<String> {
        let unmet = self.released.as_ref().and_then(|(_, it)| it.trouble());
        unmet
            .map(|unmet| format!("the transfers cannot be replanned: {unmet}"))
            .or_else(|| self.shelved.clone()?.err())
            .or_else(|| self.lost.clone())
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
