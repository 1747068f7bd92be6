//! A driver's terminal, apart from its browser: an [`Engine`] for one locomotive, fed by the
//! gateway, by peers or by the tablet's own fixes, whichever there are.
//!
//! Give it what happens, then call [`Terminal::step`], carry out each [`Command`] and draw the
//! [`Screen`]. Step it every [`Terminal::STEP`] too. Every `now` comes from a [`Clock`].

mod carried;
mod cars;
mod clock;
mod duty;
mod emergency;
mod faults;
mod fix_clock;
mod gateway;
mod local_engine;
mod orders;
mod outbox;
mod peers;
mod screen;
mod sound_scheduler;
mod sounds;
mod stopping;
mod track;
mod train_picture;

use serde::{Deserialize, Serialize};

use self::carried::Carrier;
pub use self::carried::PersonStatus;
use self::cars::{Undo, UnsentCars};
pub use self::clock::{Clock, ClockReading};
pub use self::emergency::CallStatus;
pub use self::faults::{Device, Fault};
pub use self::gateway::Access;
pub use self::peers::{Beacon, Dial};
pub use self::screen::{Banner, Doubt, Screen, Verdict};
pub use self::sound_scheduler::Cue;
pub use self::track::TrackQuestion;
pub use self::train_picture::{CarsQuestion, PicturedCar, PicturedEnd, TrainPicture};
use self::{
    faults::Faults, fix_clock::FixClock, gateway::Gateway, orders::Orders,
    sound_scheduler::SoundScheduler,
};
use self::{local_engine::LocalEngine, outbox::Outbox, peers::Peers};
use crate::alert::Alert;
use crate::conflict::{Kind, Subject};
use crate::engine::{Engine, Shared};
use crate::locate::{Fix, Person, Train};
use crate::protocol::{Duty, Link, Peer, Signal, TabletStatus, ToGateway, VersionedYard};
use crate::stop::guide::Guide;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};

const STORE_EVERY: Seconds = Seconds(2.0);
const FIX_EVERY: Seconds = Seconds(0.4);
/// A terminal that has just started gives the gateway this long before it counts as away.
const STARTING: Seconds = Seconds(3.0);
/// A tablet that was off for longer cannot know that the gateway was away all that time.
const LONGEST_RELOAD: Seconds = Seconds(120.0);

/// Something for the browser to do.
#[derive(Debug, Clone, PartialEq)]
pub enum Command {
    /// Send it to the gateway, if the socket is open.
    Send(ToGateway),
    /// Open or close a data channel to another terminal.
    Dial(Dial),
    /// A step of a call, from a terminal that may be let in.
    Signal(Peer, Signal),
    /// Send it on every open data channel.
    Broadcast(Box<Beacon>),
    /// Play it once, in place of whatever is playing.
    Ring(Cue),
    /// Stop whatever is playing.
    Hush,
    /// Keep [`Terminal::memory`] for the next start.
    Store,
    /// Fetch the gateway's build of the app, then ask [`Terminal::may_reload`].
    Update,
}

/// What a terminal needs, besides its yard, to start with no gateway.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Memory {
    yard_version: String,
    states: Vec<Shared>,
    outbox: Outbox,
    orders: Orders,
    unsent_cars: UnsentCars,
    is_onlooker: bool,
    reloaded: Option<Timestamp>,
    duties: Vec<Duty>,
    /// Since when the gateway had been away, or when it was last heard; and when this was stored.
    outage: Option<[Timestamp; 2]>,
}

/// One driver's terminal, apart from its browser.
#[derive(Debug)]
pub struct Terminal {
    loco: LocoId,
    /// Present if somebody carries it.
    carrier: Option<Carrier>,
    started: Timestamp,
    /// The start of an outage that has lasted since before this page did.
    away_since: Timestamp,
    /// None until there is a yard.
    local: Option<LocalEngine>,
    fix_clock: FixClock,
    fix_sent: Option<Timestamp>,
    gateway: Gateway,
    peers: Peers,
    outbox: Outbox,
    orders: Orders,
    undo: Option<Undo>,
    cars_tapped: Option<Timestamp>,
    duties: Vec<Duty>,
    receipts_sent: Option<Timestamp>,
    is_on_shift: bool,
    faults: Faults,
    scheduler: SoundScheduler,
    guide: Guide,
    stored: Option<Timestamp>,
    /// Emptied by every step.
    commands: Vec<Command>,
}

impl Terminal {
    /// How often to call [`Self::step`].
    pub const STEP: Seconds = Seconds(0.1);

    /// `build` names the app that is running, as the gateway names its own.
    pub fn new(
        loco: LocoId,
        build: String,
        yard: Option<VersionedYard>,
        memory: Memory,
        now: Timestamp,
    ) -> Self {
        let mut local = yard.and_then(|yard| LocalEngine::new(yard, loco.clone(), now));
        if let Some(local) = &mut local
            && local.yard_version == memory.yard_version
        {
            local.start_from(memory.states, now);
            local.unsent = memory.unsent_cars;
        }
        let is_reload = |[_, stored]: &[Timestamp; 2]| (now - *stored).abs() < LONGEST_RELOAD;
        Self {
            loco,
            carrier: None,
            started: now,
            away_since: memory
                .outage
                .filter(is_reload)
                .map_or(now, |[since, _]| since),
            duties: memory.duties,
            receipts_sent: None,
            local,
            fix_clock: FixClock::default(),
            fix_sent: None,
            gateway: Gateway::new(build, memory.is_onlooker, memory.reloaded),
            peers: Peers::default(),
            outbox: memory.outbox,
            orders: memory.orders,
            undo: None,
            cars_tapped: None,
            is_on_shift: false,
            faults: Faults::default(),
            scheduler: SoundScheduler::default(),
            guide: Guide::default(),
            stored: Some(now),
            commands: Vec::new(),
        }
    }

    /// `None` until there is a yard.
    pub fn engine(&self) -> Option<&Engine> {
        self.local.as_ref().map(|local| &local.engine)
    }

    /// `None` until there is a yard.
    pub fn yard_version(&self) -> Option<&str> {
        self.local.as_ref().map(|local| &*local.yard_version)
    }

    /// What to keep for the next start, when [`Command::Store`] asks.
    pub fn memory(&self) -> Memory {
        Memory {
            yard_version: self.yard_version().unwrap_or_default().into(),
            states: self.engine().map(Engine::share).unwrap_or_default(),
            outbox: self.outbox.clone(),
            orders: self.orders.clone(),
            unsent_cars: (self.local.as_ref().map(|it| it.unsent.clone())).unwrap_or_default(),
            is_onlooker: self.gateway.is_onlooker,
            reloaded: self.gateway.reloaded,
            duties: self.duties.clone(),
            outage: self
                .engine()
                .map(|it| [self.gateway_last_heard(), it.now()]),
        }
    }

    /// Where its positions come from at `now`.
    pub fn link(&self, now: Timestamp) -> Link {
        if self.gateway.is_live(now) {
            Link::Gateway
        } else if self.peers.live(now).next().is_some() {
            Link::Peers
        } else {
            Link::Alone
        }
    }

    /// Takes a fix from the tablet's own receiver, timed by the [`Clock`].
    pub fn handle_own_fix(&mut self, fix: Fix) {
        let is_aboard =
            !self.gateway.is_onlooker && !matches!(self.gateway.access, Access::EnrolledFor(_));
        if is_aboard && self.carrier.is_some() {
            self.handle_carried_fix(fix);
        } else if let Some(local) = self.local.as_mut().filter(|_| is_aboard) {
            local.spare_fix = Some(fix);
            // A driver who has ended the shift may be taking the tablet away.
            let has_left =
                !self.is_on_shift && self.duties.last().is_some_and(|it| it.driver.is_none());
            if !local.is_apart && !has_left && is_due(&mut self.fix_sent, FIX_EVERY, fix.time) {
                self.commands.push(Command::Send(ToGateway::Fix(fix)));
            }
        }
    }

    /// Takes a fix from the tablet's own receiver, with the browser's stamp as its time.
    pub fn handle_browser_fix(&mut self, fix: Fix, now: Timestamp) {
        if let Some(time) = self.fix_clock.read(fix.time, now) {
            self.handle_own_fix(Fix { time, ..fix });
        }
    }

    /// Returns whether it was believed.
    pub fn handle_beacon(&mut self, peer: &Peer, beacon: Beacon, now: Timestamp) -> bool {
        let Some(local) = &mut self.local else {
            return false;
        };
        if beacon.yard_version != local.yard_version || !self.peers.hear(peer, &beacon, now) {
            return false;
        }
        let called = beacon.emergency;
        if called.is_some_and(|called| self.peers.is_new_call(peer, called)) {
            local.call_emergency_stop(&peer.loco, now);
        }
        if let Some(person) = beacon.person {
            local.adopt(Shared::Person(Box::new(person)), now);
        }
        // Two tablets in one cab each go by their own receiver, but one that is carried goes by the cab's.
        if peer.loco != self.loco || (self.carrier.is_some() && peer.person.is_none()) {
            local.take_from_peer(beacon.train, beacon.left_behind, now);
        }
        true
    }

    /// Lets time pass, and returns what to show and what the browser must do.
    pub fn step(&mut self, device: Device, now: Timestamp) -> (Screen, Vec<Command>) {
        let link = self.link(now);
        let is_starting = self.is_starting(now);
        if let Some(local) = &mut self.local {
            for change in local.step(link == Link::Gateway, now) {
                self.outbox.note_alert(change);
            }
            if !is_starting {
                self.outbox.note_ended_alerts(&local.engine.alerts(), now);
            }
        }
        let faults = if self.is_on_shift {
            let carried = self.carried_fault(link, now);
            self.faults.find(device, carried, now)
        } else {
            Vec::new()
        };
        self.step_outbox(link, now);
        self.step_track(link, now);
        self.step_cars(link, now);
        self.step_carried(link, now);
        self.step_emergency(now);
        self.step_peers(now);
        self.report(link, &faults, now);
        self.step_update(now);
        if is_due(&mut self.stored, STORE_EVERY, now) {
            self.commands.push(Command::Store);
        }
        let screen = self.screen(link, &faults, now);
        if self.is_on_shift {
            self.sound(&screen, now);
        }
        (screen, std::mem::take(&mut self.commands))
    }

    /// Those of its driver and of its person, the most urgent first.
    fn alerts(&self) -> Vec<&Alert> {
        let Some(engine) = self.engine() else {
            return Vec::new();
        };
        let mut alerts = engine.alerts();
        if let Some(Carrier { person, .. }) = &self.carrier {
            alerts.retain(|it| it.conflict.subject() != Subject::Person(person.to_string()));
            alerts.extend(engine.person_alerts(person));
            tiny_sort::stable::sort_by_key(&mut alerts, |alert| alert.priority());
        }
        // Someone who calls a stop, or holds a train to go between its cars, relies on being heard.
        alerts.retain(|it| {
            !self.is_in_shadow() || it.conflict.kind == Kind::EmergencyStop || it.conflict.is_held
        });
        alerts
    }

    fn is_in_shadow(&self) -> bool {
        self.engine().is_some_and(|it| it.conditions().is_shadow)
    }

    fn gateway_last_heard(&self) -> Timestamp {
        self.gateway.last_live.unwrap_or(self.away_since)
    }

    fn is_starting(&self, now: Timestamp) -> bool {
        (now - self.started).abs() < STARTING && !self.gateway.was_ever_live()
    }

    fn step_outbox(&mut self, link: Link, now: Timestamp) {
        if self.gateway.is_onlooker {
            self.outbox.forget_noted();
        } else if link == Link::Gateway {
            let batch = self.outbox.batch_to_send(now).map(ToGateway::Offline);
            self.commands.extend(batch.map(Command::Send));
        } else if !self.is_starting(now) && self.outbox.keep_noted(now) {
            self.stored = None;
        }
    }

    /// Beacons go out on every link, for the peer that has lost the gateway while this one has not.
    fn step_peers(&mut self, now: Timestamp) {
        let dials = self.peers.dial(self.gateway.is_reachable(now), now);
        self.commands.extend(dials.into_iter().map(Command::Dial));
        let person = self.own_person().cloned();
        if let Some(local) = &self.local
            && self.peers.is_beacon_due(
                person
                    .as_ref()
                    .map(Person::heard)
                    .or(local.own_train().map(Train::heard)),
                now,
            )
        {
            self.commands.push(Command::Broadcast(Box::new(Beacon {
                yard_version: local.yard_version.clone(),
                sent: now,
                train: local.own_train().cloned(),
                left_behind: local.left_behind(),
                person,
                emergency: (self.orders.call.as_ref().map(|call| call.at))
                    .filter(|_| local.is_calling_stop()),
            })));
        }
    }

    fn report(&mut self, link: Link, faults: &[Fault], now: Timestamp) {
        let mut faults: Vec<String> = faults.iter().map(|fault| fault.as_str().into()).collect();
        if !self.is_on_shift {
            faults.push("shift_not_started".into());
        }
        let peers = self
            .peers
            .live(now)
            .filter_map(LocoId::real)
            .cloned()
            .collect();
        let status = TabletStatus {
            link,
            peers,
            faults,
        };
        if self.peers.me.is_some() && self.gateway.is_news(&status) {
            self.commands.push(Command::Send(ToGateway::Status(status)));
        }
    }
}

/// Whether `period` has passed since `last`, which is then set. A clock set back counts as passed.
fn is_due(last: &mut Option<Timestamp>, period: Seconds, now: Timestamp) -> bool {
    let is_due = last.is_none_or(|last| now < last || now - last >= period);
    if is_due {
        *last = Some(now);
    }
    is_due
}
