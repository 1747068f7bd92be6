//! What every tab shares: who is logged in, the live yard, and the way to the gateway.

use std::sync::Arc;

use gloo::net::http::Method;
use leptos::prelude::*;
use leptos_router::hooks::use_navigate;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::engine::Action;
use yardwatch_core::protocol::{Health, Identity};
use yardwatch_core::report::FaultyInput;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;

use super::scene::{self, Scene};
use super::ui::{Handler, Tone};
use super::words;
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
pub struct ControlContext {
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
    navigate: Callback<String>,
    /// Disposed with the component that holds this copy.
    scope: StoredValue<()>,
    pub(super) notice: RwSignal<Option<(Tone, String)>>,
    pub(super) question: RwSignal<Option<Question>>,
}

impl ControlContext {
    /// Makes the one that every component below the caller shares. The caller is inside the router.
    pub fn provide(identity: Identity) -> Self {
        let navigate = use_navigate();
        let control = Self {
            live: scene::new(),
            health: RwSignal::default(),
            faulty_inputs: RwSignal::default(),
            is_linked: RwSignal::new(false),
            supervises: identity.supervises(),
            identity: StoredValue::new(identity),
            yard_version: RwSignal::new(None),
            navigate: Callback::new(move |path: String| navigate(&path, Default::default())),
            scope: StoredValue::new(()),
            notice: RwSignal::new(None),
            question: RwSignal::new(None),
        };
        provide_context(control);
        control
    }

    /// A copy for the calling component, which drops the answers that come after it has gone.
    pub fn expect() -> Self {
        Self {
            scope: StoredValue::new(()),
            ..expect_context()
        }
    }

    pub fn go_to(self, path: &str) {
        self.navigate.run(path.into());
    }

    /// Opens the replay shortly before `time`, following `loco`.
    pub fn replay(self, time: Timestamp, loco: Option<&LocoId>) {
        let loco = http::encode(loco.map_or("", LocoId::as_str));
        self.go_to(&format!("/control/replay#{}/{loco}", time.millis()));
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

    /// The answer to a GET of `path`, which is sent again when a signal that `path` reads changes.
    /// A request that fails shows its error, and gives `None`.
    pub fn resource<T: DeserializeOwned + 'static>(
        self,
        path: impl Fn() -> String + 'static,
    ) -> LocalResource<Option<T>> {
        LocalResource::new(move || {
            let path = path();
            async move {
                let answer = http::get(&path).await;
                answer
                    .map_err(|error| self.tell(Tone::Warning, error.to_string()))
                    .ok()
            }
        })
    }

    /// Like the other requests, this shows any error itself.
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
        spawn_local(async move {
            let outcome = match http::send(method, &path, body).await {
                Ok(text) if !self.scope.is_disposed() => answer(&text),
                other => other.map(drop),
            };
            if let Err(error) = outcome {
                self.tell(Tone::Warning, error.to_string());
            }
        });
    }
}
