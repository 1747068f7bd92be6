//! What every tab shares: who is logged in, the live yard, and requests to the gateway.

use std::sync::Arc;

use gloo::net::http::Method;
use leptos::prelude::*;
use leptos_router::hooks::use_navigate;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;
use web_sys::File;
use yardwatch_core::engine::Action;
use yardwatch_core::protocol::{Health, Identity};
use yardwatch_core::report::FaultyInput;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;

use super::scene::{self, Scene};
use super::ui::Tone;
use super::words;
use crate::shell::{Message, http};

/// Something to ask before an order that is hard to take back.
#[derive(Clone)]
pub(super) struct Question {
    pub text: String,
    pub answer: Message,
    pub proceed: Arc<dyn Fn() + Send + Sync>,
}

/// The answer to a GET. It reads `None` before the first answer, and `Some(None)` after a failure.
pub type Fetched<T> = LocalResource<Option<T>>;

/// Calls `handle`, untracked, with each successful answer. For state that is also set in other ways.
pub fn on_fetched<T: Clone + 'static>(fetched: Fetched<T>, handle: impl Fn(T) + 'static) {
    Effect::new(move || {
        if let Some(answer) = fetched.get().flatten() {
            untrack(|| handle(answer));
        }
    });
}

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
    /// Provides the context to every component below the caller, which must be inside the router.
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

    /// A copy for the calling component. Answers to its orders are dropped once it is unmounted.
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

    pub fn notify(self, tone: Tone, text: String) {
        self.notice.set(Some((tone, text)));
    }

    pub fn confirm(
        self,
        text: String,
        answer: Message,
        proceed: impl Fn() + Send + Sync + 'static,
    ) {
        let proceed = Arc::new(proceed);
        self.question.set(Some(Question {
            text,
            answer,
            proceed,
        }));
    }

    /// Asks `question`, and orders `action` if the supervisor presses `answer`.
    pub fn confirm_action(self, question: String, answer: Message, action: Action) {
        self.confirm(question, answer, move || self.act(action.clone()));
    }

    /// Orders an action, and reports success once the gateway has written it to disk.
    pub fn act(self, action: Action) {
        let done = words::action(&action);
        self.post("/api/actions", &action, move |()| {
            self.notify(Tone::Normal, done)
        });
    }

    /// GETs `path`, and again whenever a signal that `path` reads changes. A failure is shown as a
    /// notice. While `path` gives `None`, nothing is requested.
    pub fn resource<T: DeserializeOwned + 'static, Path: Into<Option<String>>>(
        self,
        path: impl Fn() -> Path + 'static,
    ) -> Fetched<T> {
        LocalResource::new(move || {
            let path = path().into();
            async move {
                let answer = http::get(&path?).await;
                answer
                    .map_err(|error| self.notify(Tone::Warning, error.to_string()))
                    .ok()
            }
        })
    }

    pub fn post<T: DeserializeOwned>(
        self,
        path: &str,
        body: &impl Serialize,
        then: impl FnOnce(T) + 'static,
    ) {
        let json = serde_json::to_string(body).unwrap_or_default();
        let body = ("application/json", json.into());
        self.send(Method::POST, path, Some(body), then);
    }

    pub fn upload<T: DeserializeOwned>(
        self,
        path: &str,
        file: File,
        then: impl FnOnce(T) + 'static,
    ) {
        let body = ("application/octet-stream", file.into());
        self.send(Method::POST, path, Some(body), then);
    }

    /// Every order goes through here. `then` gets the answer, and a failure is shown as a notice.
    pub fn send<T: DeserializeOwned>(
        self,
        method: Method,
        path: &str,
        body: Option<(&'static str, JsValue)>,
        then: impl FnOnce(T) + 'static,
    ) {
        let path = path.to_owned();
        spawn_local(async move {
            let outcome = match http::send(method, &path, body).await {
                Ok(text) if !self.scope.is_disposed() => http::parse(&text).map(then),
                other => other.map(drop),
            };
            if let Err(error) = outcome {
                self.notify(Tone::Warning, error.to_string());
            }
        });
    }
}
