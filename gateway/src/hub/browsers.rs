//! The open WebSockets, each behind a queue, so that none can hold up the engine.

use std::collections::BTreeMap;

use axum::extract::ws::Utf8Bytes;
use tokio::sync::mpsc::{self, error::TrySendError};
use yardwatch_core::engine::Shared;
use yardwatch_core::protocol::{Identity, Peer, ToBrowser};
use yardwatch_core::train::{LocoId, PersonId};
use yardwatch_core::units::Timestamp;

/// About four seconds of a busy yard. What is older than that is no use to a driver.
pub const QUEUE: usize = 256;
const MAX_BROWSERS: usize = 400;
/// So that no one tablet can take every place.
const MAX_PER_TABLET: usize = 16;

/// One WebSocket, for as long as it is open.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct BrowserId(u64);

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Audience {
    Everyone,
    ControlRoom,
    Terminals,
    /// The terminals of one locomotive.
    Loco(LocoId),
    /// The terminals that one person carries.
    Person(PersonId),
    Peer(Peer),
    Browser(BrowserId),
}

#[derive(Debug)]
pub struct Browser {
    pub identity: Identity,
    /// The locomotive that it shows, unless it is in the control room.
    pub loco: Option<LocoId>,
    /// Present if it also speaks for that locomotive.
    pub peer: Option<Peer>,
    /// It runs another build of the app than the gateway serves.
    is_outdated: bool,
    /// Gone once the browser has fallen behind.
    queue: Option<mpsc::Sender<Utf8Bytes>>,
}

#[derive(Debug, Default)]
pub struct Browsers {
    open: BTreeMap<BrowserId, Browser>,
    opened: u64,
    /// How many fell behind.
    pub cut_off: u64,
}

impl Browsers {
    /// `None` when there is no room for another.
    pub fn open(
        &mut self,
        identity: Identity,
        loco: Option<LocoId>,
        peer: Option<Peer>,
        is_outdated: bool,
    ) -> Option<(BrowserId, mpsc::Receiver<Utf8Bytes>)> {
        let own = self
            .open
            .values()
            .filter(|other| other.identity == identity);
        if self.open.len() >= MAX_BROWSERS
            || (identity.loco.is_some() && own.count() >= MAX_PER_TABLET)
        {
            return None;
        }
        self.opened += 1;
        let id = BrowserId(self.opened);
        let (queue, frames) = mpsc::channel(QUEUE);
        self.open.insert(
            id,
            Browser {
                identity,
                loco,
                peer,
                is_outdated,
                queue: Some(queue),
            },
        );
        Some((id, frames))
    }

    pub fn close(&mut self, id: BrowserId) -> Option<Browser> {
        self.open.remove(&id)
    }

    pub fn get(&self, id: BrowserId) -> Option<&Browser> {
        self.open.get(&id)
    }

    pub fn len(&self) -> usize {
        self.open.len()
    }

    pub fn peers(&self) -> impl Iterator<Item = &Peer> {
        self.open
            .values()
            .filter_map(|browser| browser.peer.as_ref())
    }

    pub fn has(&self, audience: &Audience) -> bool {
        self.open
            .iter()
            .any(|(id, browser)| audience.includes(*id, browser))
    }

    pub fn send(&mut self, audience: &Audience, message: &ToBrowser) {
        if self.has(audience) {
            self.send_frame(audience, &encode(message));
        }
    }

    /// An outdated app gets no people, since it would hang up on them and lose the trains too.
    pub fn send_states(
        &mut self,
        audience: &Audience,
        now: Timestamp,
        complete: bool,
        shared: Vec<Shared>,
    ) {
        for is_outdated in [false, true] {
            let is_meant =
                |id, it: &Browser| it.is_outdated == is_outdated && audience.includes(id, it);
            if self.open.iter().any(|(id, browser)| is_meant(*id, browser)) {
                let known = shared
                    .iter()
                    .filter(|it| !(is_outdated && matches!(it, Shared::Person(_))));
                let shared = known.cloned().collect();
                self.send_where(
                    is_meant,
                    &encode(&ToBrowser::States {
                        now,
                        complete,
                        shared,
                    }),
                );
            }
        }
    }

    pub fn send_frame(&mut self, audience: &Audience, frame: &Utf8Bytes) {
        self.send_where(|id, browser| audience.includes(id, browser), frame);
    }

    fn send_where(&mut self, is_meant: impl Fn(BrowserId, &Browser) -> bool, frame: &Utf8Bytes) {
        for (id, browser) in &mut self.open {
            if is_meant(*id, browser)
                && let Some(queue) = &browser.queue
                && let Err(TrySendError::Full(_)) = queue.try_send(frame.clone())
            {
                // Skipping a message would leave it with a wrong picture, so it must start again.
                tracing::warn!(
                    browser = browser.identity.name,
                    "cut off a browser that fell behind"
                );
                browser.queue = None;
                self.cut_off += 1;
            }
        }
    }
}

impl Audience {
    pub(super) fn includes(&self, id: BrowserId, browser: &Browser) -> bool {
        match self {
            Self::Everyone => true,
            Self::ControlRoom => browser.loco.is_none(),
            Self::Terminals => browser.loco.is_some(),
            Self::Loco(loco) => browser.loco.as_ref() == Some(loco),
            Self::Person(person) => browser
                .peer
                .as_ref()
                .is_some_and(|it| it.person.as_ref() == Some(person)),
            Self::Peer(peer) => browser.peer.as_ref() == Some(peer),
            Self::Browser(one) => *one == id,
        }
    }
}

pub fn encode(message: &ToBrowser) -> Utf8Bytes {
    serde_json::to_string(message)
        .expect("every map in the protocol has plain keys")
        .into()
}
