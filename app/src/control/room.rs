//! What every tab shares: who is logged in, the live yard, and the way to the gateway.

use std::sync::Arc;

use gloo::net::http::Method;
use gloo::utils::window;
use leptos::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::engine::Action;
use yardwatch_core::protocol::{Health, Identity};
use yardwatch_core::report::FaultyInput;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;

use super::scene::Scene;
use super::ui::{self, Handler, Tone};
use super::{live, tabs, words};
use crate::shell::{Message, http};

/// Something to ask before an order that is hard to take back.
#[derive(Clone)]
pub(super) struct Question {
    pub text: String,
    pub answer: Message,
    pub proceed: Handler,
}

type Answer = Box<dyn FnOnce(&str) -> Result<(), http::Error>>;

#[derive(Clone, Copy)]
pub struct Room {
    /// The yard as it is now.
    pub live: Scene,
    pub health: RwSignal<Health>,
    pub faulty_inputs: RwSignal<Vec<FaultyInput>>,
    /// Whether the gateway is streaming.
    pub is_linked: RwSignal<bool>,
    /// False for the read-only role.
    pub supervises: bool,
    pub(super) identity: StoredValue<Identity>,
    pub(super) yard_version: RwSignal<Option<String>>,
    /// What follows `/control/` in the address: a tab's slug, and perhaps a `#` with more.
    pub(super) address: RwSignal<String>,
    /// Counts the times that a tab was opened.
    pub(super) visits: StoredValue<u32>,
    pub(super) notice: RwSignal<Option<(Tone, String)>>,
    pub(super) question: RwSignal<Option<Question>>,
}

impl Room {
    pub(super) fn open(identity: Identity) -> Self {
        let room = Self {
            live: Scene::new(),
            health: RwSignal::default(),
            faulty_inputs: RwSignal::default(),
            is_linked: RwSignal::new(false),
            supervises: identity.supervises(),
            identity: StoredValue::new(identity),
            yard_version: RwSignal::new(None),
            address: RwSignal::new(address()),
            visits: StoredValue::new(0),
            notice: RwSignal::new(None),
            question: RwSignal::new(None),
        };
        let back = gloo::events::EventListener::new(&window(), "popstate", move |_| {
            room.address.set(address())
        });
        StoredValue::new_local(back);
        tabs::TABS.iter().for_each(|tab| (tab.start)(room));
        room
    }

    /// The live map, with `panel` beside it.
    pub fn beside_map(self, panel: Vec<AnyView>) -> AnyView {
        ui::beside(live::map(self), panel)
    }

    pub fn go_to(self, address: &str) {
        if let Ok(history) = window().history() {
            history
                .push_state_with_url(&JsValue::NULL, "", Some(&format!("/control/{address}")))
                .ok();
        }
        self.address.set(address.into());
    }

    /// Opens the replay shortly before `time`, following `loco`.
    pub fn replay(self, time: Timestamp, loco: Option<&LocoId>) {
        self.go_to(&super::replay::address(time, loco));
    }

    pub fn tell(self, tone: Tone, text: String) {
        self.notice.set(Some((tone, text)));
    }

    pub fn confirm(
        self,
        text: String,
        answer: Message,
        proceed: impl Fn() + Send + Sync + 'static,
    ) {
        let proceed = Arc::new(move |()| proceed());
        self.question.set(Some(Question {
            text,
            answer,
            proceed,
        }));
    }

    /// Says that it is done only once the gateway has it on its disk.
    pub fn act(self, action: Action) {
        let done = words::action(&action);
        self.post("/api/actions", &action, move |()| {
            self.tell(Tone::Normal, done)
        });
    }

    /// Like the other requests, this shows any error itself, and drops an answer that comes after
    /// the tab that asked was left.
    pub fn get<T: DeserializeOwned>(self, path: &str, then: impl FnOnce(T) + 'static) {
        self.request(Method::GET, path, None, then);
    }

    pub fn post<T: DeserializeOwned>(
        self,
        path: &str,
        body: &impl Serialize,
        then: impl FnOnce(T) + 'static,
    ) {
        let json = serde_json::to_string(body).unwrap_or_default();
        self.request(
            Method::POST,
            path,
            Some(("application/json", json.into())),
            then,
        );
    }

    pub fn request<T: DeserializeOwned>(
        self,
        method: Method,
        path: &str,
        body: Option<(&'static str, JsValue)>,
        then: impl FnOnce(T) + 'static,
    ) {
        self.send(
            method,
            path.into(),
            body,
            Box::new(|text| http::parse(text).map(then)),
        );
    }

    fn send(
        self,
        method: Method,
        path: String,
        body: Option<(&'static str, JsValue)>,
        answer: Answer,
    ) {
        let visit = self.visits.get_value();
        spawn_local(async move {
            let outcome = match http::send(method, &path, body).await {
                Ok(text) if visit == self.visits.get_value() => answer(&text),
                other => other.map(drop),
            };
            if let Err(error) = outcome {
                self.tell(Tone::Warning, error.to_string());
            }
        });
    }
}

fn address() -> String {
    let location = window().location();
    let path = location.pathname().unwrap_or_default();
    let slug = path.trim_start_matches("/control").trim_matches('/');
    format!("{slug}{}", location.hash().unwrap_or_default())
}
