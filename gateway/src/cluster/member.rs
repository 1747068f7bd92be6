//! Joining the cluster, following its log, and taking the lease.

use std::time::{Duration, Instant, SystemTime};

use anyhow::Result;

use super::checkpoint::Checkpoint;
use crate::command::StoredPlan;
use crate::hub::Others;
use crate::planning::Dispatcher;
use crate::reason;
use crate::replication::{LeaderEntry, Log, Order, Stored, Subject};
use crate::tls::Certificates;
use crate::works::Works;

const POLL: Duration = Duration::from_millis(250);
/// Long enough to have heard every gateway that is running.
const LISTEN_FIRST: Duration = Duration::from_millis(750);
/// For a leader to write the state that was asked for, or for a gateway with data to be the first.
const WAIT_FOR_STATE: Duration = Duration::from_secs(5);
const STATE_EVERY: Duration = Duration::from_secs(30);
const STATE_AT_MOST_EVERY: Duration = Duration::from_secs(1);

pub(super) struct Member {
    log: Log,
    works: Works,
    certificates: Option<Certificates>,
    /// `None` until it has joined.
    place: Option<Place>,
    /// When it began to join, and the sequence of the last state then.
    joining: Option<(Instant, u64)>,
    /// The plan in force by the log, and whether the dispatcher has been given it.
    plan: (Option<Box<StoredPlan>>, bool),
    wrote_state: Option<Instant>,
    has_disagreed: bool,
    /// Every order before this one is in the journal.
    recorded_until: u64,
    /// The time of the latest state that has been read, so that none is acted on twice.
    last_state: Option<SystemTime>,
}

/// Sequences of the log.
#[derive(Clone, Copy)]
struct Place {
    /// All up to this one have been read.
    read: u64,
    /// The time of that entry, if it has itself been read.
    time: Option<SystemTime>,
    /// The engine has every order up to this one.
    order: u64,
    /// The latest state that has been seen.
    state: u64,
}

impl Place {
    fn at(sequence: u64, time: Option<SystemTime>) -> Self {
        Self {
            read: sequence,
            time,
            order: sequence,
            state: sequence,
        }
    }
}

impl Member {
    pub fn new(log: Log, works: Works, certificates: Option<Certificates>) -> Self {
        Self {
            log,
            works,
            certificates,
            place: None,
            joining: None,
            plan: (None, true),
            wrote_state: None,
            has_disagreed: false,
            recorded_until: 1,
            last_state: None,
        }
    }

    pub async fn run(mut self) {
        loop {
            let trouble = self.step().await.err().map(|error| reason::of(&error));
            if trouble.is_some() && self.log.standing().borrow().trouble != trouble {
                tracing::warn!(
                    cause = trouble.as_ref().map(ToString::to_string),
                    "the cluster's log is not followed"
                );
            }
            let needs_state = self.has_disagreed || self.joining.is_some();
            self.log
                .standing()
                .send_modify(|it| (it.trouble, it.needs_state) = (trouble, needs_state));
            tokio::time::timeout(POLL, self.log.appended().notified())
                .await
                .ok();
        }
    }

    async fn step(&mut self) -> Result<()> {
        let (others, has_broker) = self
            .works
            .hub
            .run(|live| (live.others(), live.check_broker()))
            .await?;
        if self.place.is_none() {
            self.join(&others).await?;
        }
        let caught_up = self.catch_up().await;
        if caught_up.as_ref().is_err_and(Log::is_missing) {
            self.place = None;
        }
        let Some(place) = caught_up? else {
            return Ok(());
        };
        self.log
            .standing()
            .send_modify(|it| it.caught_up_at = Some(Instant::now()));
        if !self.log.is_holder().await {
            self.wrote_state = None;
            self.give_plan_to_dispatcher().await?;
        }
        // Crossings and dispatch need the devices.
        if !has_broker && others.has_candidate {
            return self.log.resign().await;
        }
        let was_leader = self.log.is_leader();
        self.log.lead().await?;
        if !self.log.is_leader() {
            return Ok(());
        } else if !was_leader {
            tracing::info!("this gateway leads");
        }
        self.has_disagreed = false;
        let pause = if others.needs_state {
            STATE_AT_MOST_EVERY
        } else {
            STATE_EVERY
        };
        if self.wrote_state.is_none_or(|at| at.elapsed() >= pause) {
            self.wrote_state = Some(Instant::now());
            let state = Checkpoint::of(
                &self.works,
                self.certificates.as_ref(),
                (place.read, place.time),
                self.plan.0.clone(),
            )
            .await?;
            self.log.append_state(&state, None).await?;
            self.log.announce_entry().await;
        }
        Ok(())
    }

    async fn join(&mut self, others: &Others) -> Result<()> {
        self.log.create().await?;
        let last = self.log.last(Subject::State).await?;
        let sequence = last.as_ref().map_or(0, |it| it.sequence);
        self.last_state = last.as_ref().map(|it| it.time);
        let (since, first_seen) = *self.joining.get_or_insert((Instant::now(), sequence));
        let theirs = last.map(|it| it.read::<Checkpoint>()).transpose()?;
        let own = Checkpoint::of(
            &self.works,
            self.certificates.as_ref(),
            (0, None),
            self.works.dispatcher.stored(),
        )
        .await?
        .founding(&self.works);
        // A box that was merely started first must not wipe out the works.
        let has_more = |theirs: &Checkpoint| {
            own.contents() != theirs.contents()
                && own
                    .contents()
                    .iter()
                    .zip(theirs.contents())
                    .all(|(own, theirs)| *own || !theirs)
        };
        let has_waited = since.elapsed() >= WAIT_FOR_STATE;
        let (mut order, state) = (0, sequence);
        let (after, plan) = match theirs.filter(|it| !has_more(it)) {
            None if own.contents() == [false; 2] && !has_waited => return Ok(()),
            None => {
                let after = self.log.append_state(&own, Some(sequence)).await?;
                tracing::info!("this gateway's data is now the cluster's");
                self.works
                    .authenticator
                    .tickets
                    .set_key(own.ticket_key.clone());
                self.works.adopt_access(own.access).await?;
                return self.start_at(Place::at(after, None), own.plan).await;
            }
            Some(_)
                if since.elapsed() < LISTEN_FIRST
                    || others.has_leader && sequence == first_seen && !has_waited =>
            {
                return Ok(());
            }
            Some(mut theirs) => {
                if let Some(time) = theirs.until
                    && let Some(entry) = self.log.last_until(time, theirs.after).await?
                {
                    theirs.after = entry.sequence;
                }
                let start = (
                    if theirs.is_founding {
                        sequence
                    } else {
                        theirs.after
                    },
                    theirs.plan.take(),
                );
                match self
                    .last_order_if_carried_out()
                    .await?
                    .filter(|_| !others.has_leader && self.recorded_until == 1)
                {
                    // After a power cut the journal may have more than NATS had written.
                    Some(last) => order = last,
                    None => theirs.adopt(&self.works, self.certificates.clone()).await?,
                }
                start
            }
        };
        tracing::info!("joined the cluster");
        self.start_at(
            Place {
                read: after,
                time: None,
                order: order.max(after),
                state,
            },
            plan,
        )
        .await
    }

    async fn last_order_if_carried_out(&self) -> Result<Option<u64>> {
        let Some(stored) = self.log.last(Subject::Order).await? else {
            return Ok(None);
        };
        let Order { id, author, .. } = stored.read()?;
        let has_it = self
            .works
            .journal
            .read(move |history| history.has_order(author.as_deref(), id))
            .await;
        Ok(has_it.unwrap_or(false).then_some(stored.sequence))
    }

    async fn start_at(&mut self, place: Place, plan: Option<Box<StoredPlan>>) -> Result<()> {
        self.log.reread_leader().await?;
        (self.place, self.plan, self.joining, self.has_disagreed) =
            (Some(place), (plan, false), None, false);
        let (log, journal) = (self.log.clone(), self.works.journal.clone());
        let mut next = std::mem::replace(&mut self.recorded_until, place.read + 1);
        tokio::spawn(async move {
            loop {
                match log.next(Some(Subject::Order), next).await {
                    Ok(Some(stored)) if stored.sequence <= place.read => {
                        stored
                            .read()
                            .iter()
                            .for_each(|order| journal.record_missed(order));
                        next = stored.sequence + 1;
                    }
                    Ok(_) => break,
                    Err(_) => tokio::time::sleep(POLL).await,
                }
            }
        });
        Ok(())
    }

    /// `None` if it has to join, or join again.
    async fn catch_up(&mut self) -> Result<Option<Place>> {
        self.check_place().await?;
        while let Some(place) = self.place {
            match self.log.next(None, place.read + 1).await? {
                None => break,
                // Entries have been removed that it had not read.
                Some(stored) if stored.sequence > place.read.max(place.state) + 1 => {
                    self.place = None
                }
                Some(stored) => self.take(stored, place).await?,
            }
        }
        Ok(self.place)
    }

    /// Another server may have taken over the stream, and may number it differently.
    async fn check_place(&mut self) -> Result<()> {
        let Some(Place {
            read,
            time: Some(time),
            ..
        }) = self.place
        else {
            return Ok(());
        };
        let found = self.log.last_until(time, read).await?;
        let found = found.map(|it| (it.sequence, it.time));
        if found != Some((read, time)) {
            tracing::warn!(
                "the last entry that was read has moved in the cluster's log, or has gone"
            );
            self.log.reread_leader().await?;
            self.place = found.map(|(read, time)| Place::at(read, Some(time)));
        }
        Ok(())
    }

    async fn take(&mut self, stored: Stored, mut place: Place) -> Result<()> {
        (place.read, place.time) = (stored.sequence, Some(stored.time));
        match stored.subject {
            Some(Subject::Order) => {
                let is_carried_out = stored.sequence <= place.order;
                place.order = place.order.max(stored.sequence);
                match stored.read::<Order>() {
                    Ok(order) if is_carried_out => {
                        self.works.hub.run(move |live| live.admit(&order)).await?;
                    }
                    Ok(order) => {
                        // Whoever has changed the plan is shown the changed one.
                        if !self.log.is_holder().await {
                            self.give_plan_to_dispatcher().await?;
                        }
                        self.works.follow_order(order).await
                    }
                    // A later release wrote it, and the leader's next state has what it did.
                    Err(error) => {
                        tracing::error!("{error:#}");
                        self.has_disagreed = true;
                    }
                }
            }
            Some(Subject::Leader) => {
                if let Some(LeaderEntry::Plan { plan, .. }) = self.log.read_leader(&stored).await {
                    self.plan = (plan, false);
                }
                // The dispatcher may have gone further than the log, if this gateway has led.
                self.plan.1 &= !self.log.is_holder().await;
            }
            Some(Subject::State) if stored.sequence > place.state => {
                place.state = stored.sequence;
                self.place = Some(place);
                let state: Checkpoint = stored.read()?;
                let is_new = Some(stored.time) > self.last_state;
                self.last_state = self.last_state.max(Some(stored.time));
                if is_new && state.is_founding {
                    self.place = None;
                    return self.log.resign().await;
                } else if is_new && state.after >= place.order && !self.log.is_holder().await {
                    self.compare(state).await?;
                }
            }
            _ => {}
        }
        self.place = Some(place);
        Ok(())
    }

    /// One difference may be a message that was on its way, so it takes two to give up this gateway's state.
    async fn compare(&mut self, state: Checkpoint) -> Result<()> {
        let differs = !state.agrees_with(&self.works).await?;
        if std::mem::replace(&mut self.has_disagreed, differs) && differs {
            tracing::warn!("this gateway's state differs from the leader's, and is replaced by it");
            state.adopt(&self.works, self.certificates.clone()).await?;
            self.has_disagreed = false;
        }
        Ok(())
    }

    async fn give_plan_to_dispatcher(&mut self) -> Result<()> {
        if !self.plan.1 {
            let _in_order = self.works.dispatcher.turn().await;
            let (plan, yard) = (
                self.plan.0.clone(),
                self.works
                    .hub
                    .run(|live| live.engine().yard().clone())
                    .await?,
            );
            let follow = move |it: &Dispatcher| {
                it.follow(plan, yard);
                Ok(())
            };
            self.works.with_dispatcher(follow).await?;
            self.plan.1 = true;
        }
        Ok(())
    }
}
