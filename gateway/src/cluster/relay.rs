//! Between the engine's task, which waits for nothing, and NATS.

use std::pin::pin;
use std::time::Duration;

use futures_util::StreamExt;
use tokio::sync::mpsc::Receiver;
use yardwatch_core::protocol::ToBrowser;

use crate::clock::wall_clock;
use crate::gzip;
use crate::hub::{Audience, Hub, Live, Stopped, Submission};
use crate::mqtt::{Incoming, Origin};
use crate::replication::{Gossip, Log};
use crate::works::{PLAN_REQUESTS, Works, WorksError};

const CARDS_EVERY: Duration = Duration::from_millis(500);
const RETRY: Duration = Duration::from_millis(250);

pub(super) async fn speak(log: Log, works: Works, mut queue: Receiver<Gossip>) {
    let (mut logins, mut cards) = (
        works.authenticator.logins.changes.subscribe(),
        tokio::time::interval(CARDS_EVERY),
    );
    cards.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Skip);
    loop {
        let gossip = tokio::select! {
            Some(gossip) = queue.recv() => gossip,
            Ok(change) = logins.recv() => Gossip::Login(change),
            _ = cards.tick() => match log.is_leader() {
                true => Gossip::Cards(works.dispatcher.cards()),
                false => continue,
            },
        };
        log.say(&gossip).await;
    }
}

pub(super) async fn listen(log: Log, works: Works) {
    let Ok(heard) = log.hear().await else { return };
    let mut heard = pin!(heard);
    while let Some(gossip) = heard.next().await {
        take(gossip, &log, &works).await.ok();
    }
}

async fn take(gossip: Gossip, log: &Log, works: &Works) -> Result<(), Stopped> {
    let hub = &works.hub;
    match gossip {
        Gossip::Presence(presence) => hub.run(|live| live.hear_presence(presence)).await?,
        Gossip::Terminals(terminals) => hub.run(|live| live.hear_terminals(terminals)).await?,
        Gossip::Heard {
            from,
            count,
            topic,
            payload,
            retained,
        } => {
            let message = Incoming::by(
                Origin::new(from.clone(), payload.as_bytes()),
                topic,
                payload.into(),
            );
            hub.messages()
                .send(Incoming {
                    retained,
                    is_shared: true,
                    ..message
                })
                .await
                .map_err(|_| Stopped)?;
            hub.post(move |live| live.count_passed_on(&from, count));
        }
        Gossip::Order(order) => hub.run(|live| drop(live.carry_out(*order))).await?,
        Gossip::Appended => log.appended().notify_one(),
        Gossip::Cards(cards) if !log.is_leader() => works.dispatcher.set_cards(cards),
        Gossip::Cards(_) => {}
        Gossip::Signal { from, to, signal } => {
            hub.run(|live| live.send(&Audience::Peer(to), &ToBrowser::Signal { from, signal }))
                .await?
        }
        Gossip::Login(change) => {
            let authenticator = works.authenticator.clone();
            tokio::task::spawn_blocking(move || {
                authenticator.logins.apply(change);
                authenticator.store.touch();
            });
        }
    }
    Ok(())
}

pub(super) async fn answer_plan_requests(log: Log, works: Works) {
    let Ok(mut requests) = log.client().subscribe(PLAN_REQUESTS).await else {
        return;
    };
    while let Some(request) = requests.next().await {
        if let Some(asker) = request.reply.filter(|_| log.is_leader()) {
            let outcome = match gzip::unpack(&request.payload) {
                Ok(plan) => works.change_plan_as_leader(&log, plan).await,
                Err(error) => Err(WorksError::Plan(error)),
            };
            let answer = serde_json::to_vec(&outcome.map_err(|it| it.reason())).unwrap_or_default();
            log.client().publish(asker, answer.into()).await.ok();
        }
    }
}

/// Puts in the log, in their order and however long that takes, those that were carried out first.
pub(super) async fn log_later(log: Log, hub: Hub, mut queue: Receiver<Submission>) {
    while let Some(Submission { order, asker }) = queue.recv().await {
        let is_wanted = || !order.has_lapsed(wall_clock()) && log.message(&order).is_ok();
        let has_quorum = || log.standing().borrow().has_quorum();
        while is_wanted() && !(has_quorum() && log.append_order(&order).await.is_ok()) {
            tokio::time::sleep(RETRY).await;
        }
        if let Some((browser, id)) = asker {
            hub.run(move |live| live.answer(browser, id, None))
                .await
                .ok();
        }
    }
    std::future::pending().await
}

pub(super) async fn submit(works: Works, mut queue: Receiver<Submission>) {
    while let Some(Submission { order, asker }) = queue.recv().await {
        let refusal = works.submit(order).await.err().map(|it| it.reason());
        if let Some((browser, id)) = asker {
            works
                .hub
                .run(move |live: &mut Live| live.answer(browser, id, refusal))
                .await
                .ok();
        }
    }
    std::future::pending().await
}
