//! The page's one WebSocket to the gateway. It connects again by itself, and keeps [`clock`] true.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::EventListener;
use gloo::timers::callback::Interval;
use gloo::timers::future::TimeoutFuture;
use gloo::utils::document_element;
use leptos::prelude::untrack;
use serde::Deserialize;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::{MessageEvent, WebSocket};
use yardwatch_core::language::TypedReason;
use yardwatch_core::protocol::api::Session;
use yardwatch_core::protocol::{self, Hello, Identity, ToBrowser, ToGateway, read_json};
use yardwatch_core::train::{LocoId, PersonId};
use yardwatch_core::units::{Seconds, Timestamp};

use super::words::explain;
use super::{clock, gateways, http};

/// A socket that is this far behind the gateway is given up: a frozen peer never closes one.
const PATIENCE: Seconds = Seconds(5.0);
const RETRY_MS: u32 = 400;
/// A gateway that has vouched for no positions for this long is left, if another is working.
const MOVE_AFTER: Seconds = Seconds(1.0);
const LOOK_EVERY_MS: u32 = 400;
const LIST_EVERY_MS: u32 = 15_000;

pub enum SocketEvent {
    /// [`clock::now`] has already taken in its time.
    Message(ToBrowser),
    /// The socket closed, or never opened.
    Lost,
    /// The gateway answers HTTP, and says whether this browser is let in.
    Answered(Session),
}

struct Client {
    loco: Option<LocoId>,
    person: Option<PersonId>,
    page: u32,
    yard_version: Box<dyn Fn() -> Option<String>>,
    on_event: Box<dyn Fn(SocketEvent)>,
}

struct Connection {
    socket: WebSocket,
    is_welcomed: bool,
    latest_stamp: Timestamp,
    /// When it opened, or the gateway last said that it hears the devices.
    last_working: Timestamp,
    _listeners: [EventListener; 3],
    _watch: Interval,
}

thread_local! {
    static CONNECTION: RefCell<Option<Connection>> = const { RefCell::new(None) };
}

/// Call it once. `loco` is none in the control room, and `yard_version` names the yard in hand.
pub fn open(
    loco: Option<LocoId>,
    person: Option<PersonId>,
    yard_version: impl Fn() -> Option<String> + 'static,
    on_event: impl Fn(SocketEvent) + 'static,
) {
    let client = Rc::new(Client {
        loco,
        person,
        page: (js_sys::Math::random() * f64::from(u32::MAX)) as u32,
        yard_version: Box::new(yard_version),
        on_event: Box::new(on_event),
    });
    connect(&client);
    let moved = move || {
        close(&client);
        connect(&client);
    };
    let look = move || {
        if is_gateway_failing() {
            gateways::look_for_another(is_gateway_failing, moved.clone());
        }
    };
    Interval::new(LOOK_EVERY_MS, look).forget();
    Interval::new(LIST_EVERY_MS, list_gateways).forget();
}

fn is_gateway_failing() -> bool {
    let is_failing = |it: &mut Connection| {
        clock::now() - it.last_working
            > if it.is_welcomed {
                MOVE_AFTER
            } else {
                MOVE_AFTER * 3.0
            }
    };
    with_connection(is_failing).unwrap_or(true)
}

fn list_gateways() {
    if !is_gateway_failing() {
        spawn_local(async {
            http::get("/api/cluster")
                .await
                .into_iter()
                .for_each(gateways::remember)
        });
    }
}

/// Whether it left. Nothing is queued for a later connection.
pub fn send(message: &ToGateway) -> bool {
    CONNECTION.with_borrow(|connection| {
        let ready = connection.as_ref().filter(|open| open.is_welcomed);
        ready.is_some_and(|open| transmit(&open.socket, message))
    })
}

/// The build of the app that this page is running.
pub fn build() -> String {
    let build = document_element().get_attribute("data-build");
    build.unwrap_or_default()
}

fn transmit(socket: &WebSocket, message: &ToGateway) -> bool {
    serde_json::to_string(message).is_ok_and(|text| socket.send_with_str(&text).is_ok())
}

fn connect(client: &Rc<Client>) {
    let address = gateways::address(protocol::SOCKET_PATH).replacen("http", "ws", 1);
    let Ok(socket) = WebSocket::new(&address) else {
        return retry(client.clone());
    };
    let listen = |name, handle: fn(&Rc<Client>, &web_sys::Event)| {
        let client = client.clone();
        EventListener::new(&socket, name, move |event| handle(&client, event))
    };
    let listeners = [
        listen("open", |client, _| greet(client)),
        listen("message", receive),
        listen("close", |client, _| give_up(client)),
    ];
    let client = client.clone();
    CONNECTION.set(Some(Connection {
        socket,
        is_welcomed: false,
        latest_stamp: clock::now(),
        last_working: clock::now(),
        _listeners: listeners,
        _watch: Interval::new(1000, move || {
            let latest = with_connection(|connection| connection.latest_stamp);
            if latest.is_some_and(|latest| clock::now() - latest > PATIENCE) {
                give_up(&client);
            }
        }),
    }));
}

fn with_connection<T>(act: impl FnOnce(&mut Connection) -> T) -> Option<T> {
    CONNECTION.with_borrow_mut(|connection| connection.as_mut().map(act))
}

fn greet(client: &Client) {
    let hello = ToGateway::Hello(Hello {
        protocol: protocol::VERSION,
        build: build(),
        yard_version: (client.yard_version)(),
        loco: client.loco.clone(),
        page: client.page,
        person: client.person.clone(),
    });
    with_connection(|connection| transmit(&connection.socket, &hello));
}

/// The message, with its sentences in the user's language.
fn read(json: &str) -> Option<ToBrowser> {
    #[derive(Deserialize)]
    enum Explained {
        #[serde(rename = "acted", alias = "health")]
        Body { reasons: Vec<TypedReason> },
    }
    let mut message: ToBrowser = read_json(json)?;
    let sentences = message.sentences_mut();
    if !sentences.is_empty()
        && let Some(Explained::Body { reasons }) = read_json(json)
    {
        for (sentence, reason) in sentences.into_iter().zip(&reasons) {
            *sentence = untrack(|| explain(reason));
        }
    }
    Some(message)
}

fn receive(client: &Rc<Client>, event: &web_sys::Event) {
    let text = event.unchecked_ref::<MessageEvent>().data().as_string();
    // A message that cannot be read may have held a train, so the stream is no longer whole.
    let Some(message) = text.and_then(|text| read(&text)) else {
        return give_up(client);
    };
    match &message {
        ToBrowser::Welcome(welcome) => {
            clock::restart(welcome.now);
            with_connection(|connection| {
                connection.is_welcomed = true;
                (connection.latest_stamp, connection.last_working) = (welcome.now, welcome.now);
            });
            list_gateways();
        }
        ToBrowser::States { now, .. } | ToBrowser::Heartbeat { now, .. } => {
            clock::observe(*now);
            with_connection(|connection| {
                connection.latest_stamp = *now;
                if matches!(message, ToBrowser::Heartbeat { broker: true, .. }) {
                    connection.last_working = *now;
                }
            });
        }
        _ => {}
    }
    (client.on_event)(SocketEvent::Message(message));
}

fn give_up(client: &Rc<Client>) {
    if close(client) {
        retry(client.clone());
    }
}

/// Whether there was a connection.
fn close(client: &Client) -> bool {
    let connection = CONNECTION.take();
    if let Some(connection) = &connection {
        let _ = connection.socket.close();
        (client.on_event)(SocketEvent::Lost);
    }
    connection.is_some()
}

/// Knocks over HTTP first, because browsers delay a WebSocket by seconds once several have failed.
fn retry(client: Rc<Client>) {
    spawn_local(async move {
        loop {
            TimeoutFuture::new(RETRY_MS).await;
            let session = http::session().await;
            // It has moved to another gateway meanwhile.
            if with_connection(|_| ()).is_some() {
                return;
            } else if let Ok(session) = session {
                let is_own = |tablet: &Identity| tablet.loco == client.loco;
                let is_let_in = session.sees_any_terminal() || session.tablet.iter().any(is_own);
                (client.on_event)(SocketEvent::Answered(session));
                if is_let_in {
                    return connect(&client);
                }
            }
        }
    });
}
