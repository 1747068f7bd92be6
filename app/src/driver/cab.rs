//! Joins core's [`Terminal`] to the browser: everything that happens goes in through [`act`].

use std::cell::{Cell, OnceCell, RefCell};

use gloo::events::EventListener;
use gloo::timers::callback::Interval;
use gloo::utils::{document, window};
use leptos::prelude::{ReadValue, RwSignal, Set, StoredValue, WithUntracked, untrack};
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::engine::{Engine, Outlook, TrainView};
use yardwatch_core::locate::{Fix, Integrity};
use yardwatch_core::protocol::{Link, Peer, Role, ToBrowser, ToGateway, read_json};
use yardwatch_core::terminal::{
    Beacon, CallStatus, Command, Device, Dial, PersonStatus, Screen, Terminal, TrackQuestion,
    TrainPicture,
};
use yardwatch_core::train::{LocoId, PersonId};
use yardwatch_core::units::Timestamp;

use super::device::channels::Channels;
use super::device::voice::Voice;
use super::device::{self, location, offline, wake_lock};
use super::storage;
use crate::shell::socket::{self, SocketEvent};
use crate::shell::speaker::Speaker;
use crate::shell::{clock, language};

/// How often to ask again for what the browser has withdrawn.
const RECLAIM_MS: u32 = 2000;
/// The share of its loudness that a sound keeps while a warning is spoken.
const UNDER_SPEECH: f32 = 0.4;

/// Something that the driver has opened over the calm view.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Form {
    Consist,
    Calibration,
    SignOn,
    EndShift,
    Crew,
    Site,
}

/// What the views follow.
#[derive(Clone, Copy)]
pub struct Cab {
    pub loco: StoredValue<LocoId>,
    /// Present if somebody carries the terminal.
    pub person: RwSignal<Option<PersonStatus>>,
    pub screen: RwSignal<Screen>,
    /// This locomotive's train, once it has been placed on the track.
    pub own: RwSignal<Option<TrainView>>,
    pub outlook: RwSignal<Outlook>,
    pub track_question: RwSignal<Option<TrackQuestion>>,
    pub train: RwSignal<Option<TrainPicture>>,
    pub call: RwSignal<Option<CallStatus>>,
    pub driver: RwSignal<Option<String>>,
    /// It closes when the train sets off.
    pub form: RwSignal<Option<Form>>,
    /// Set on every timed step. A view that reads [`with_engine`] follows this.
    pub time: RwSignal<Timestamp>,
}

impl Cab {
    /// Whether it is the phone of someone who drives no train.
    pub fn is_on_foot(self) -> bool {
        self.loco.read_value().real().is_none()
    }
}

struct Rig {
    cab: Cab,
    loco: LocoId,
    /// What its memory is kept under.
    name: String,
    terminal: RefCell<Terminal>,
    channels: Channels,
    speaker: Speaker,
    voice: Voice,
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
pub fn start(loco: LocoId, person: Option<PersonId>) -> Cab {
    let name = (person.as_ref().filter(|_| loco.real().is_none()))
        .map_or(loco.to_string(), |it| format!("person/{it}"));
    let now = clock::now();
    let mut terminal = Terminal::new(
        loco.clone(),
        socket::build(),
        storage::yard(),
        storage::memory(&name),
        now,
    );
    if let Some(own) = storage::enrolled_for() {
        terminal.recall_enrolment(own);
    }
    if let Some(person) = person.clone() {
        terminal.carry(person);
    }
    let cab = Cab {
        person: RwSignal::new(terminal.person_status(now)),
        loco: StoredValue::new(loco.clone()),
        screen: RwSignal::default(),
        own: RwSignal::default(),
        outlook: RwSignal::default(),
        track_question: RwSignal::default(),
        train: RwSignal::default(),
        call: RwSignal::default(),
        driver: RwSignal::default(),
        form: RwSignal::default(),
        time: RwSignal::new(now),
    };
    let rig = Rig {
        cab,
        loco: loco.clone(),
        name,
        terminal: RefCell::new(terminal),
        channels: Channels::new(on_peer_message),
        speaker: Speaker::default(),
        voice: Voice::default(),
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
    socket::open(Some(loco), person, yard_version, on_socket);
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

/// Whether what is known of the train is the present state.
pub fn is_tracked(own: &TrainView) -> bool {
    let integrity = with_engine(|engine| Some(engine.train(&own.loco)?.integrity(engine.now())));
    integrity == Some(Some(Integrity::Tracked))
}

pub fn recent_drivers() -> Vec<String> {
    let names = |rig: &Rig| {
        Vec::from_iter(
            rig.terminal
                .borrow()
                .recent_drivers()
                .into_iter()
                .map(String::from),
        )
    };
    with_rig(names).unwrap_or_default()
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
        let cab = rig.cab;
        let own = with_engine(|engine| engine.train_view(&rig.loco)).flatten();
        let is_moving = |own: &Option<TrainView>| own.as_ref().is_some_and(|own| own.is_moving);
        if is_moving(&own) && !cab.own.with_untracked(is_moving) {
            cab.form.set(None);
        }
        let outlook = own.as_ref().filter(|own| is_tracked(own));
        let outlook = outlook.and_then(|own| with_engine(|engine| engine.outlook(own)));
        set_if_changed(cab.outlook, outlook.unwrap_or_default());
        cab.own.set(own);
        cab.time.set(clock::now());
    });
}

fn on_socket(event: SocketEvent) {
    if let SocketEvent::Message(message) = &event {
        super::job_store::receive(message);
    }
    if let SocketEvent::Message(ToBrowser::Welcome(welcome)) = &event
        && let Some(peer) = &welcome.peer
    {
        storage::set_terminal(peer, welcome.identity.role == Role::Tablet);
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

fn on_peer_message(peer: &Peer, text: &str) {
    act(|terminal, now| {
        if let Some(beacon) = read_json::<Beacon>(text) {
            let sent = beacon.sent;
            if terminal.handle_beacon(peer, beacon, now) && terminal.link(now) != Link::Gateway {
                clock::keep_up(sent);
            }
        } else if let Some(receipt) = read_json(text) {
            terminal.handle_receipt(peer, &receipt);
        }
    });
}

pub fn set_if_changed<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if signal.with_untracked(|shown| *shown != value) {
        signal.set(value);
    }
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
        let (cab, language) = (self.cab, untrack(language));
        let spoken = screen.spoken(language);
        if cab.screen.with_untracked(|shown| *shown != screen) {
            device::publish(&screen);
            cab.screen.set(screen);
        }
        let terminal = self.terminal.borrow();
        set_if_changed(cab.track_question, terminal.track_question().cloned());
        set_if_changed(cab.train, terminal.train_picture(now));
        set_if_changed(cab.person, terminal.person_status(now));
        set_if_changed(cab.call, terminal.call_status(now));
        set_if_changed(cab.driver, terminal.driver().map(String::from));
        drop(terminal);
        for command in commands {
            self.carry_out(command);
        }
        // After the commands, so that the siren's first sounding is at full loudness.
        self.voice.say(spoken, language, now);
    }

    fn carry_out(&self, command: Command) {
        match command {
            Command::Send(message) => {
                if let ToGateway::CallReceipt(receipt) = &message {
                    self.channels.broadcast(receipt);
                }
                socket::send(&message);
            }
            Command::Dial(Dial::Call(peer)) => self.channels.call(peer),
            Command::Dial(Dial::HangUp(peer)) => self.channels.hang_up(&peer),
            Command::Signal(peer, signal) => self.channels.handle_signal(peer, signal),
            Command::Broadcast(beacon) => self.channels.broadcast(&beacon),
            Command::Ring(cue) => {
                let is_speaking = self.voice.is_speaking(clock::now());
                self.speaker
                    .ring(cue, if is_speaking { UNDER_SPEECH } else { 1.0 });
            }
            Command::Hush => self.speaker.hush(),
            Command::Store => self.keep_memory(),
            Command::Update => spawn_local(update()),
        }
    }

    fn keep_memory(&self) {
        let memory = self.terminal.borrow().memory();
        self.has_kept_memory
            .set(storage::set_memory(&self.name, &memory));
    }
}
