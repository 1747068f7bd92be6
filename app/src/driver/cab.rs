//! Joins core's [`Terminal`] to the browser: everything that happens goes in through [`act`].

use std::cell::{Cell, OnceCell, RefCell};

use gloo::events::EventListener;
use gloo::timers::callback::Interval;
use gloo::utils::{document, window};
use leptos::prelude::{RwSignal, Set, StoredValue, WithUntracked};
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::engine::{Engine, TrainView};
use yardwatch_core::locate::Fix;
use yardwatch_core::protocol::{Link, Peer, ToBrowser};
use yardwatch_core::terminal::{Beacon, Command, Device, Dial, Screen, Terminal, TrackQuestion};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;

use super::device::channels::Channels;
use super::device::speaker::Speaker;
use super::device::{self, location, offline, wake_lock};
use super::storage;
use crate::shell::clock;
use crate::shell::socket::{self, SocketEvent};

/// How often to ask again for what the browser has withdrawn.
const RECLAIM_MS: u32 = 2000;

/// What the views follow.
#[derive(Clone, Copy)]
pub struct Cab {
    pub loco: StoredValue<LocoId>,
    pub screen: RwSignal<Screen>,
    /// This locomotive's train, once it has been placed on the track.
    pub own: RwSignal<Option<TrainView>>,
    pub track_question: RwSignal<Option<TrackQuestion>>,
    /// Set on every timed step. A view that reads [`with_engine`] follows this.
    pub time: RwSignal<Timestamp>,
}

struct Rig {
    cab: Cab,
    loco: LocoId,
    terminal: RefCell<Terminal>,
    channels: Channels,
    speaker: Speaker,
    may_locate: Cell<bool>,
    has_kept_yard: Cell<bool>,
    has_kept_memory: Cell<bool>,
}

thread_local! {
    static RIG: OnceCell<Rig> = const { OnceCell::new() };
}

fn with_rig<T>(work: impl FnOnce(&Rig) -> T) -> Option<T> {
    RIG.with(|rig| rig.get().map(work))
}

/// Starts the page's one terminal, from whatever the tablet has kept.
pub fn start(loco: LocoId) -> Cab {
    let now = clock::now();
    let terminal = Terminal::new(
        loco.clone(),
        socket::build(),
        storage::yard(),
        storage::memory(&loco),
        now,
    );
    let cab = Cab {
        loco: StoredValue::new(loco.clone()),
        screen: RwSignal::default(),
        own: RwSignal::default(),
        track_question: RwSignal::default(),
        time: RwSignal::new(now),
    };
    let rig = Rig {
        cab,
        loco: loco.clone(),
        terminal: RefCell::new(terminal),
        channels: Channels::new(on_beacon),
        speaker: Speaker::default(),
        may_locate: Cell::new(true),
        has_kept_yard: Cell::new(true),
        has_kept_memory: Cell::new(true),
    };
    RIG.with(|slot| _ = slot.set(rig));
    if storage::is_on_shift() {
        set_shift(true);
    }
    on_timer();

    let yard_version = || with_rig(|rig| rig.terminal.borrow().yard_version().map(String::from))?;
    socket::open(Some(loco), yard_version, on_socket);
    location::watch(on_fix);
    spawn_local(async { _ = offline::register().await });
    Interval::new((Terminal::STEP.0 * 1000.0) as u32, on_timer).forget();
    Interval::new(RECLAIM_MS, reclaim).forget();
    EventListener::new(&window(), "click", |_| reclaim()).forget();
    EventListener::new(&document(), "visibilitychange", |_| {
        reclaim();
        act(|_, _| {});
        with_rig(Rig::keep_memory);
    })
    .forget();
    cab
}

/// Tells the terminal something, and carries out whatever follows.
pub fn act(tell: impl FnOnce(&mut Terminal, Timestamp)) {
    if device::feed_watchdog() {
        with_rig(|rig| {
            let now = clock::now();
            tell(&mut rig.terminal.borrow_mut(), now);
            rig.step(now);
        });
    }
}

/// `None` until there is a yard.
pub fn with_engine<T>(read: impl FnOnce(&Engine) -> T) -> Option<T> {
    with_rig(|rig| rig.terminal.borrow().engine().map(read))?
}

/// Starting one from a tap is what lets the browser sound.
pub fn set_shift(is_on: bool) {
    storage::set_on_shift(is_on);
    act(|terminal, _| terminal.set_shift(is_on));
    reclaim();
}

fn reclaim() {
    with_rig(|rig| {
        if rig.cab.screen.with_untracked(|screen| screen.is_on_shift) {
            wake_lock::hold();
            if !rig.speaker.can_sound() {
                rig.speaker.wake();
            }
        }
    });
}

fn on_timer() {
    act(|_, _| {});
    with_rig(|rig| {
        let own = with_engine(|engine| engine.train_view(&rig.loco));
        rig.cab.own.set(own.flatten());
        rig.cab.time.set(clock::now());
    });
}

fn on_socket(event: SocketEvent) {
    if let SocketEvent::Message(message) = &event {
        super::job_store::receive(message);
    }
    if let SocketEvent::Message(ToBrowser::Yard(yard)) = &event {
        with_rig(|rig| rig.has_kept_yard.set(storage::set_yard(yard)));
    }
    act(|terminal, now| match event {
        SocketEvent::Message(message) => terminal.handle_gateway(message, now),
        SocketEvent::Lost => terminal.handle_socket_lost(),
        SocketEvent::Answered(session) => terminal.handle_session(&session),
    });
}

fn on_beacon(peer: &Peer, beacon: Beacon) {
    act(|terminal, now| {
        let sent = beacon.sent;
        if terminal.handle_beacon(peer, beacon, now) && terminal.link(now) != Link::Gateway {
            clock::keep_up(sent);
        }
    });
}

fn on_fix(fix: Option<Fix>) {
    with_rig(|rig| rig.may_locate.set(fix.is_some()));
    if let Some(fix) = fix {
        act(|terminal, now| terminal.handle_browser_fix(fix, now));
    }
}

async fn update() {
    if offline::store_newest_build().await {
        with_rig(|rig| {
            if rig.terminal.borrow_mut().may_reload(clock::now()) {
                rig.keep_memory();
                let _ = window().location().reload();
            }
        });
    }
}

impl Rig {
    fn step(&self, now: Timestamp) {
        let device = Device {
            can_sound: self.speaker.can_sound(),
            is_visible: !document().hidden(),
            stays_awake: wake_lock::is_held(),
            may_locate: self.may_locate.get(),
            can_store: self.has_kept_yard.get() && self.has_kept_memory.get(),
        };
        let (screen, commands) = self.terminal.borrow_mut().step(device, now);
        if self.cab.screen.with_untracked(|shown| *shown != screen) {
            device::publish(&screen);
            self.cab.screen.set(screen);
        }
        let question = self.terminal.borrow().track_question().cloned();
        if self
            .cab
            .track_question
            .with_untracked(|shown| *shown != question)
        {
            self.cab.track_question.set(question);
        }
        for command in commands {
            self.carry_out(command);
        }
    }

    fn carry_out(&self, command: Command) {
        match command {
            Command::Send(message) => _ = socket::send(&message),
            Command::Dial(Dial::Call(peer)) => self.channels.call(peer),
            Command::Dial(Dial::HangUp(peer)) => self.channels.hang_up(&peer),
            Command::Signal(peer, signal) => self.channels.handle_signal(peer, signal),
            Command::Broadcast(beacon) => self.channels.broadcast(&beacon),
            Command::Ring(cue) => self.speaker.ring(cue),
            Command::Hush => self.speaker.hush(),
            Command::Store => self.keep_memory(),
            Command::Update => spawn_local(update()),
        }
    }

    fn keep_memory(&self) {
        let memory = self.terminal.borrow().memory();
        self.has_kept_memory
            .set(storage::set_memory(&self.loco, &memory));
    }
}
