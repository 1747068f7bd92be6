//! Dispatch against the clock. The engine's task only gives it positions and passes the cards on,
//! so no warning ever waits for anything here.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use tokio::task::spawn_blocking;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::plan::{Card, LocoPosition, Observed, Replan};
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::register::Records;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Yard;

use super::alarms::{self, Alarms};
use super::announcements::Announced;
use super::torpedoes::Told;
use super::{Dispatcher, State};
use crate::command::Command;
use crate::hub::{Audience, HeardPlant, Hub, Live, Stopped};
use crate::messages::Message;
use crate::planning::active::{ActivePlan, PlanInputs};
use crate::reason;
use crate::replication::Log;

const ROUND: Duration = Duration::from_millis(500);
const AUTHOR: &str = "plan";

/// What one round takes from the engine.
struct EngineState {
    now: Timestamp,
    yard: Arc<Yard>,
    positions: BTreeMap<LocoId, LocoPosition>,
    /// `None` if no plan was in force when the round began.
    observed: Option<Observed>,
    /// Since the last round.
    reports: Vec<HeardPlant>,
    /// If not, the plan is only shown, and the cards are the leader's.
    is_leader: bool,
    speaks_for_works: bool,
}

/// What one round gives back.
#[derive(Default)]
struct Round {
    /// `None` unless this gateway dispatches.
    cards: Option<BTreeMap<LocoId, Card>>,
    progress: Option<Command>,
    trouble: Option<TypedReason>,
    /// For the torpedo register.
    commands: Vec<Command>,
    alarms: Option<Alarms>,
    messages: Vec<Message>,
}

impl Dispatcher {
    /// Dispatches until the engine stops. A round that fails is raised as an alarm: warnings do
    /// not depend on dispatch, and so must outlast it.
    pub(crate) async fn run(self, hub: Hub, log: Option<Log>) {
        self.dispatch(&hub, log).await.ok();
        std::future::pending().await
    }

    async fn dispatch(&self, hub: &Hub, log: Option<Log>) -> Result<(), Stopped> {
        let (mut is_first, mut shown) = (true, BTreeMap::new());
        loop {
            let turn = self.turn().await;
            let (dispatcher, has_plan) = (self.clone(), self.state().released.is_some());
            let engine = hub.run(move |live| read_engine(live, has_plan)).await?;
            let round = spawn_blocking(move || dispatcher.round(&engine));
            let mut round = round.await.unwrap_or_else(|error| Round {
                trouble: Some(reason::because(alarm::DISPATCH_FAILED, &error.into())),
                ..Round::default()
            });
            if let (Some(log), Some(_), Some(Command::PlanProgress(plan))) =
                (&log, &round.cards, &round.progress)
            {
                // No driver is cleared for a move that the next leader would know nothing of.
                while log.append_plan(plan.clone()).await.is_err() {
                    if !log.is_holder().await {
                        round = Round::default();
                        break;
                    }
                    tokio::time::sleep(ROUND).await;
                }
            }
            round
                .cards
                .take()
                .into_iter()
                .for_each(|cards| self.set_cards(cards));
            let (cards, before) = (self.cards(), std::mem::take(&mut shown));
            let locos = BTreeSet::from_iter(cards.keys().chain(before.keys()));
            let changed = locos
                .into_iter()
                .filter(|loco| cards.get(loco) != before.get(*loco));
            let changed =
                Vec::from_iter(changed.map(|loco| (loco.clone(), cards.get(loco).cloned())));
            shown = cards;
            let tell = move |live: &mut Live| {
                if let Some(progress) = round.progress {
                    live.execute(progress, None).ok();
                }
                for command in round.commands {
                    // A full register refuses a torpedo, and raises its own alarm.
                    live.give(command, Some(AUTHOR));
                }
                live.set_alarm("plan", round.trouble);
                for (subject, reason) in round.alarms.into_iter().flatten() {
                    live.set_alarm(subject, reason);
                }
                round
                    .messages
                    .into_iter()
                    .for_each(|message| live.publish(message));
                if is_first {
                    // Said first to everyone who joins, so that a card of an ended plan is put away.
                    live.announce("job", Audience::Terminals, &ToBrowser::Job(None));
                }
                for (loco, card) in changed {
                    let message = ToBrowser::Job(card.map(Box::new));
                    live.announce(&format!("job/{loco}"), Audience::Loco(loco), &message);
                }
            };
            hub.run(tell).await?;
            drop(turn);
            is_first = false;
            tokio::time::timeout(ROUND, self.0.changed.notified())
                .await
                .ok();
        }
    }

    fn round(&self, engine: &EngineState) -> Round {
        let cards = self.tick(engine);
        // No driver is cleared for a move that a restart would know nothing of.
        self.save();
        let mut state = self.state();
        let State {
            told,
            released,
            announced,
            ..
        } = &mut *state;
        let commands = match &cards {
            Some(cards) => told.update(
                released.as_ref(),
                cards,
                engine.observed.as_ref().unwrap_or(&Observed::default()),
            ),
            None => {
                *told = Told::default();
                Vec::new()
            }
        };
        if !engine.speaks_for_works {
            *announced = Announced::default();
        }
        let dispatch = released.as_ref().map(|plan| &plan.dispatch);
        let plants = dispatch.map(|it| it.plants()).unwrap_or_default();
        let alarms = Some(alarms::of(dispatch, &plants));
        let messages = announced.update(plants);
        let edition = state.edition();
        let progress = (std::mem::replace(&mut state.logged, edition) != edition).then(|| {
            Command::PlanProgress(state.released.as_ref().map(|plan| plan.stored().into()))
        });
        Round {
            cards,
            progress,
            trouble: state.trouble(),
            commands,
            alarms,
            messages,
        }
    }

    fn tick(&self, engine: &EngineState) -> Option<BTreeMap<LocoId, Card>> {
        let mut state = self.state();
        state.follow_yard(&engine.yard);
        for HeardPlant { plant, report, .. } in &engine.reports {
            if state.reports.len() < Records::MAX_PLANTS || state.reports.contains_key(plant) {
                state.reports.insert(plant.clone(), report.clone());
            }
        }
        let Some(ActivePlan { inputs, dispatch }) =
            state.released.as_mut().filter(|_| engine.is_leader)
        else {
            return engine.is_leader.then(BTreeMap::new);
        };
        engine.observed.iter().for_each(|it| dispatch.observe(it));
        for heard in &engine.reports {
            dispatch.hear_plant(&heard.plant, &heard.report, heard.retained);
        }
        dispatch.tick(engine.now, |loco| engine.positions.get(loco).cloned());
        let replan = dispatch.replan();
        if let Some(replan) = replan {
            let (dispatcher, inputs) = (self.clone(), inputs.clone());
            std::thread::spawn(move || dispatcher.replan(&inputs, replan));
        }
        let cards = dispatch.cards();
        Some(cards.map(|card| (card.loco.clone(), card)).collect())
    }

    fn replan(&self, inputs: &Arc<PlanInputs>, replan: Replan) {
        let outcome = inputs.solve_rest(replan);
        if let Some(plan) = &mut self.state().released
            && Arc::ptr_eq(&plan.inputs, inputs)
        {
            plan.dispatch.adopt(outcome);
        }
        self.0.changed.notify_one();
    }
}

impl State {
    fn trouble(&self) -> Option<TypedReason> {
        let unmet = self.released.as_ref().and_then(|it| it.dispatch.trouble());
        unmet
            .map(|unmet| TypedReason::from(alarm::NO_REPLAN).with_details([unmet.into()]))
            .or_else(|| self.saved.clone()?.err())
            .or_else(|| self.lost.clone())
    }
}

fn read_engine(live: &mut Live, has_plan: bool) -> EngineState {
    let (reports, engine) = (live.take_plant_reports(), live.engine());
    let seen = |loco: &LocoId| Some((loco.clone(), engine.whereabouts(loco)?));
    EngineState {
        now: live.now(),
        yard: engine.yard().clone(),
        observed: has_plan.then(|| engine.observed()),
        reports,
        is_leader: live.is_leader(),
        speaks_for_works: live.speaks_for_works(),
        positions: engine
            .trains()
            .filter_map(|train| seen(train.loco()))
            .collect(),
    }
}
