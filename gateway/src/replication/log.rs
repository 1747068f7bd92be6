//! The cluster's one stream. It holds the orders, the leader's lease, and the state of the works.
//!
//! NATS takes an entry of the leader's only if it names the one before it. So only a gateway that has read
//! all of them can take the lease, and one that has lost it can write no further step of the plan.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result, anyhow, ensure};
use async_nats::jetstream::context::{CreateStreamErrorKind, PublishError, PublishErrorKind};
use async_nats::jetstream::message::PublishMessage;
use async_nats::jetstream::stream::{self, RawMessageError, RawMessageErrorKind, Stream};
use async_nats::jetstream::{self, ErrorCode};
use async_nats::{Client, ConnectOptions};
use bytes::Bytes;
use futures_util::StreamExt;
use percent_encoding::percent_decode_str;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::sync::{Mutex, Notify, watch};
use tokio::time::timeout;
use url::Url;

use super::gossip::Gossip;
use super::order::{Order, Standing};
use crate::command::StoredPlan;
use crate::config::ClusterConfig;
use crate::gzip;

const STREAM: &str = "YARDWATCH";
const GOSSIP: &str = "yardwatch-cluster.gossip";
const ALL_SUBJECTS: &str = "yardwatch-cluster.log.*";
/// A server that is frozen or electing gives no answer at all.
const PATIENCE: Duration = Duration::from_millis(1000);
const CREATION_PATIENCE: Duration = Duration::from_secs(5);
/// A lease holds this long from when its entry was sent.
const LEASE: Duration = Duration::from_secs(4);
/// Another gateway waits this long from when it read that entry, so the two never overlap.
const TAKE_OVER_AFTER: Duration = Duration::from_secs(5);
const RENEW_EVERY: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Order,
    Leader,
    State,
}

impl Subject {
    fn name(self) -> &'static str {
        match self {
            Self::Order => "yardwatch-cluster.log.order",
            Self::Leader => "yardwatch-cluster.log.leader",
            Self::State => "yardwatch-cluster.log.state",
        }
    }
}

/// Each but the last takes or renews the lease for a run of a gateway.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LeaderEntry {
    Lease {
        run: u64,
    },
    Plan {
        run: u64,
        plan: Option<Box<StoredPlan>>,
    },
    Resigned,
}

pub struct Stored {
    pub sequence: u64,
    /// Every server has the same time for an entry, even where their sequences differ.
    pub time: SystemTime,
    /// `None` if only a later release knows it.
    pub subject: Option<Subject>,
    payload: Bytes,
}

impl Stored {
    pub fn read<T: DeserializeOwned>(&self) -> Result<T> {
        gzip::unpack(&self.payload)
            .with_context(|| format!("entry {} of the log cannot be read", self.sequence))
    }
}

/// The latest entry of a leader that is known.
struct Lease {
    sequence: u64,
    holder: Option<u64>,
    seen: Instant,
}

#[derive(Clone)]
pub struct Log(Arc<Shared>);

struct Shared {
    client: Client,
    context: jetstream::Context,
    stream: Stream<()>,
    run: u64,
    lease: Mutex<Lease>,
    standing: watch::Sender<Standing>,
    appended: Notify,
    is_stopping: AtomicBool,
}

impl Log {
    /// It waits for no server.
    pub async fn connect(config: &ClusterConfig) -> Result<Self> {
        let mut options = ConnectOptions::new()
            .name("yardwatch")
            .no_echo()
            .retry_on_initial_connect()
            .max_reconnects(None)
            .ping_interval(Duration::from_millis(400))
            .connection_timeout(Duration::from_millis(700))
            .reconnect_delay_callback(|tries| Duration::from_millis(20 * tries.min(25) as u64));
        let mut servers = Vec::new();
        for server in &config.servers {
            // No error repeats the address, since it may hold a password.
            let whole = if server.contains("://") {
                server.clone()
            } else {
                format!("nats://{server}")
            };
            let url = Url::parse(whole.trim())
                .ok()
                .filter(|it| ["nats", "tls"].contains(&it.scheme()) && it.has_host());
            let url =
                url.context("a NATS server's address is nats://HOST:PORT or tls://HOST:PORT")?;
            let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
            options = match (url.username(), url.password()) {
                ("", _) => options,
                (token, None) => options.token(decode(token)),
                (name, Some(password)) => options.user_and_password(decode(name), decode(password)),
            };
            servers.push(format!(
                "{}://{}:{}",
                url.scheme(),
                url.host_str().unwrap_or_default(),
                url.port().unwrap_or(4222)
            ));
        }
        if let Some(path) = &config.ca {
            crate::tls::read_certificates(path)?;
            options = options.add_root_certificates(path.clone());
        }
        let client = options.connect(servers).await?;
        let context = jetstream::new(client.clone());
        Ok(Self(Arc::new(Shared {
            stream: context.get_stream_no_info(STREAM).await?,
            client,
            context,
            run: getrandom::u64().map_err(|error| anyhow!("no random numbers: {error}"))?,
            lease: Lease {
                sequence: 0,
                holder: None,
                seen: Instant::now(),
            }
            .into(),
            standing: watch::Sender::default(),
            appended: Notify::new(),
            is_stopping: false.into(),
        })))
    }

    pub fn client(&self) -> &Client {
        &self.0.client
    }

    pub fn standing(&self) -> &watch::Sender<Standing> {
        &self.0.standing
    }

    pub fn is_leader(&self) -> bool {
        self.0.standing.borrow().is_leader()
    }

    /// Wakes the reader of the log.
    pub fn appended(&self) -> &Notify {
        &self.0.appended
    }

    /// It is dropped unless a server is reached, since it would be out of date by the time that one is.
    pub async fn say(&self, gossip: &Gossip) {
        if let Some(json) = serde_json::to_vec(gossip)
            .ok()
            .filter(|_| self.is_connected())
        {
            timeout(PATIENCE, self.0.client.publish(GOSSIP, json.into()))
                .await
                .ok();
        }
    }

    /// Has the other gateways read the log now, and not at their next turn.
    pub async fn announce_entry(&self) {
        self.say(&Gossip::Appended).await;
    }

    pub async fn hear(&self) -> Result<impl futures_util::Stream<Item = Gossip> + use<>> {
        let messages = self.0.client.subscribe(GOSSIP).await?;
        // What only a later release knows is passed over.
        Ok(messages.filter_map(async |it| serde_json::from_slice(&it.payload).ok()))
    }

    /// Makes the stream unless it is there. A single server keeps a single copy.
    pub async fn create(&self) -> Result<()> {
        if timeout(PATIENCE, self.0.stream.get_info()).await?.is_ok() {
            return Ok(());
        }
        let create = |num_replicas| {
            let config = stream::Config {
                name: STREAM.into(),
                subjects: vec![ALL_SUBJECTS.into()],
                max_age: Duration::from_secs(7 * 86_400),
                num_replicas,
                ..stream::Config::default()
            };
            timeout(CREATION_PATIENCE, self.0.context.create_stream(config))
        };
        let is_single = |kind| matches!(kind, CreateStreamErrorKind::JetStream(it) if it.error_code() == ErrorCode::STREAM_REPLICAS_NOT_SUPPORTED);
        match create(3).await? {
            Err(error) if is_single(error.kind()) => create(1).await??,
            created => created?,
        };
        Ok(())
    }

    /// The first entry from `sequence` on, of any subject or of one.
    pub async fn next(&self, subject: Option<Subject>, sequence: u64) -> Result<Option<Stored>> {
        let request = self.0.stream.raw_message_builder().sequence(sequence);
        found(
            timeout(
                PATIENCE,
                request
                    .next_by_subject(subject.map_or(ALL_SUBJECTS, Subject::name))
                    .send(),
            )
            .await?,
        )
    }

    /// The last entry up to `time`, which had the sequence `near` on some server. A NATS 2.9 server can
    /// leave out an entry while it catches up, and then has other sequences than the rest.
    pub async fn last_until(&self, time: SystemTime, near: u64) -> Result<Option<Stored>> {
        let from = async |sequence: u64| {
            anyhow::Ok(
                self.next(None, sequence)
                    .await?
                    .filter(|it| it.time <= time),
            )
        };
        let (mut found, mut back) = (from(near).await?, 1);
        while found.is_none() && back / 2 < near {
            (found, back) = (from(near.saturating_sub(back).max(1)).await?, back * 2);
        }
        while let Some(earlier) = found.as_ref().filter(|it| it.time < time)
            && let Some(later) = from(earlier.sequence + 1).await?
        {
            found = Some(later);
        }
        Ok(found)
    }

    /// Whether a read failed because the stream has been deleted.
    pub fn is_missing(error: &anyhow::Error) -> bool {
        let kind = error
            .downcast_ref::<RawMessageError>()
            .map(RawMessageError::kind);
        matches!(kind, Some(RawMessageErrorKind::JetStream(it)) if it.error_code() == ErrorCode::STREAM_NOT_FOUND)
    }

    pub async fn last(&self, subject: Subject) -> Result<Option<Stored>> {
        found(
            timeout(
                PATIENCE,
                self.0
                    .stream
                    .raw_message_builder()
                    .last_by_subject(subject.name())
                    .send(),
            )
            .await?,
        )
    }

    /// After a failure it may be sent again, and readers pass over the second copy. NATS is not asked
    /// to drop that, because in 2.9 each entry that it drops can leave its servers with different logs.
    pub async fn append_order(&self, order: &Order) -> Result<()> {
        self.append(Subject::Order, self.message(order)?)
            .await
            .map(drop)
    }

    /// With `after`, it is refused unless the last state in the log is there.
    pub async fn append_state(&self, state: &impl Serialize, after: Option<u64>) -> Result<u64> {
        let mut message = self.message(state)?;
        if let Some(after) = after {
            message = message.expected_last_subject_sequence(after);
        }
        let sequence = self.append(Subject::State, message).await?;
        // A gateway that misses what is removed here starts again from the latest state.
        for (subject, kept) in [(Subject::State, 3), (Subject::Leader, 200)] {
            timeout(
                PATIENCE,
                self.0.stream.purge().filter(subject.name()).keep(kept),
            )
            .await
            .ok();
        }
        Ok(sequence)
    }

    /// An error if `entry` is too large for the servers.
    pub fn message(&self, entry: &impl Serialize) -> Result<PublishMessage> {
        const HEADER_BYTES: usize = 256;
        let (payload, most) = (gzip::pack(entry)?, self.0.client.server_info().max_payload);
        ensure!(
            most == 0 || payload.len() + HEADER_BYTES <= most,
            "{} bytes are over the NATS servers' max_payload of {most}",
            payload.len()
        );
        Ok(PublishMessage::build().payload(payload.into()))
    }

    async fn append(&self, subject: Subject, message: PublishMessage) -> Result<u64> {
        // The client would keep it, and send it at any later time.
        ensure!(self.is_connected(), "no NATS server is reached");
        let sent = async {
            self.0
                .context
                .send_publish(subject.name(), message)
                .await?
                .await
        };
        let sequence = timeout(PATIENCE, sent).await??.sequence;
        self.0.appended.notify_one();
        Ok(sequence)
    }

    pub fn is_connected(&self) -> bool {
        self.0.client.connection_state() == async_nats::connection::State::Connected
    }

    /// Notes who holds the lease by this entry of a leader's. `None` if a later release wrote it.
    pub async fn read_leader(&self, stored: &Stored) -> Option<LeaderEntry> {
        let (entry, mut lease) = (stored.read().ok(), self.0.lease.lock().await);
        if stored.sequence > lease.sequence {
            self.set_lease(&mut lease, stored.sequence, entry.as_ref());
        }
        entry
    }

    /// For a stream that may have been replaced, or numbered anew.
    pub async fn reread_leader(&self) -> Result<()> {
        self.reread_lease(&mut *self.0.lease.lock().await).await
    }

    async fn reread_lease(&self, lease: &mut Lease) -> Result<()> {
        match self.last(Subject::Leader).await? {
            Some(stored) => self.set_lease(lease, stored.sequence, stored.read().ok().as_ref()),
            None => self.set_lease(lease, 0, Some(&LeaderEntry::Resigned)),
        }
        Ok(())
    }

    fn set_lease(&self, lease: &mut Lease, sequence: u64, entry: Option<&LeaderEntry>) {
        let holder = match entry {
            Some(LeaderEntry::Lease { run } | LeaderEntry::Plan { run, .. }) => Some(*run),
            Some(LeaderEntry::Resigned) => None,
            // A later release wrote it, so some other gateway holds the lease.
            None => Some(!self.0.run),
        };
        *lease = Lease {
            sequence,
            holder,
            seen: Instant::now(),
        };
        if holder != Some(self.0.run) {
            self.0.standing.send_modify(|it| it.lease_until = None);
        }
    }

    /// Whether the lease was last taken by this gateway, even if it has run out.
    pub async fn is_holder(&self) -> bool {
        self.0.lease.lock().await.holder == Some(self.0.run)
    }

    /// Renews the lease, or takes it if it is free. Call it when the whole log has been read.
    pub async fn lead(&self) -> Result<()> {
        let mut lease = self.0.lease.lock().await;
        let is_due = match lease.holder {
            _ if self.0.is_stopping.load(Ordering::Relaxed) => false,
            None => true,
            Some(run) if run == self.0.run => {
                lease.seen.elapsed() >= RENEW_EVERY || !self.is_leader()
            }
            Some(_) => lease.seen.elapsed() >= TAKE_OVER_AFTER,
        };
        if !is_due {
            return Ok(());
        }
        let outcome = self
            .extend(&mut lease, LeaderEntry::Lease { run: self.0.run })
            .await;
        // The server that now leads the stream may lack the entry that this one named, though it
        // has the last that was read.
        if outcome.as_ref().is_err_and(is_outdated) {
            self.reread_lease(&mut lease).await?;
        }
        outcome
    }

    pub async fn append_plan(&self, plan: Option<Box<StoredPlan>>) -> Result<()> {
        let mut lease = self.0.lease.lock().await;
        ensure!(lease.holder == Some(self.0.run), "another gateway leads");
        self.extend(
            &mut lease,
            LeaderEntry::Plan {
                run: self.0.run,
                plan,
            },
        )
        .await
    }

    /// Lets another gateway take over at once.
    pub async fn resign(&self) -> Result<()> {
        let mut lease = self.0.lease.lock().await;
        self.0.standing.send_modify(|it| it.lease_until = None);
        if lease.holder == Some(self.0.run) {
            let message = self
                .message(&LeaderEntry::Resigned)?
                .expected_last_subject_sequence(lease.sequence);
            (lease.sequence, lease.holder) = (self.append(Subject::Leader, message).await?, None);
        }
        Ok(())
    }

    /// For a gateway that is stopping.
    pub async fn resign_for_good(&self) {
        self.0.is_stopping.store(true, Ordering::Relaxed);
        if self.resign().await.is_ok() {
            self.announce_entry().await;
        }
    }

    async fn extend(&self, lease: &mut Lease, entry: LeaderEntry) -> Result<()> {
        let (message, sent) = (
            self.message(&entry)?
                .expected_last_subject_sequence(lease.sequence),
            Instant::now(),
        );
        *lease = Lease {
            sequence: self.append(Subject::Leader, message).await?,
            holder: Some(self.0.run),
            seen: sent,
        };
        self.0
            .standing
            .send_modify(|it| it.lease_until = Some(sent + LEASE));
        Ok(())
    }
}

/// Whether an entry was refused because it did not name the one before it.
fn is_outdated(error: &anyhow::Error) -> bool {
    let kind = error.downcast_ref::<PublishError>().map(PublishError::kind);
    kind == Some(PublishErrorKind::WrongLastSequence)
}

fn found(
    answer: Result<jetstream::message::StreamMessage, RawMessageError>,
) -> Result<Option<Stored>> {
    match answer {
        Ok(it) => Ok(Some(Stored {
            sequence: it.sequence,
            time: it.time.into(),
            subject: [Subject::Order, Subject::Leader, Subject::State]
                .into_iter()
                .find(|known| known.name() == it.subject.as_str()),
            payload: it.payload,
        })),
        Err(error) if error.kind() == RawMessageErrorKind::NoMessageFound => Ok(None),
        Err(error) => Err(error.into()),
    }
}
