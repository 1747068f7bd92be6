//! What every tab shares: who is logged in, the live yard, and requests to the gateway.

use std::sync::Arc;

use gloo::net::http::Method;
use leptos::prelude::*;
use leptos_router::hooks::use_navigate;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;
use web_sys::{File, FormData};
use yardwatch_core::engine::Action;
use yardwatch_core::language::messages::frame::{DONE_UNRECORDED, NOT_DONE, OUTCOME_UNKNOWN};
use yardwatch_core::protocol::{Health, Identity};
use yardwatch_core::report::FaultyInput;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::YardFile;

use super::outcomes::{Intent, Outcomes};
use super::scene::{self, Scene};
use super::words;
use crate::shell::{Message, http};

/// The status of an order that is in force, but could not be recorded.
const NOT_ON_DISK: u16 = 507;

/// Something to ask before an order that is hard to take back.
#[derive(Clone)]
pub(super) struct Question {
    pub text: String,
    pub answer: Message,
    pub proceed: Arc<dyn Fn() + Send + Sync>,
}

#[derive(Clone, Copy)]
pub struct ControlContext {
    /// The yard as it is now.
    pub live: Scene,
    pub health: RwSignal<Health>,
    pub faulty_inputs: RwSignal<Vec<FaultyInput>>,
    /// Whether the gateway is streaming.
    pub is_linked: RwSignal<bool>,
    pub(super) was_linked: RwSignal<bool>,
    /// False for the read-only role.
    pub supervises: bool,
    pub(super) identity: StoredValue<Identity>,
    pub(super) yard_version: RwSignal<Option<String>>,
    navigate: Callback<String>,
    /// Disposed with the component that holds this copy.
    scope: StoredValue<()>,
    pub(super) outcomes: Outcomes,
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
            was_linked: RwSignal::new(false),
            supervises: identity.supervises(),
            identity: StoredValue::new(identity),
            yard_version: RwSignal::new(None),
            navigate: Callback::new(move |path: String| navigate(&path, Default::default())),
            scope: StoredValue::new(()),
            outcomes: Outcomes::default(),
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

    /// Whether the gateway was there, and no longer answers.
    pub fn has_lost_link(self) -> bool {
        !self.is_linked.get() && self.was_linked.get()
    }

    /// Whether the gateway is still waiting for its first yard.
    pub fn has_no_yard(self) -> bool {
        self.live.yard.get().is_some_and(|it| it.file().is_blank())
    }

    pub fn is_in_shadow(self) -> bool {
        self.live.read(|engine| engine.conditions().is_shadow) == Some(true)
    }

    pub fn go_to(self, path: &str) {
        self.navigate.run(path.into());
    }

    /// Opens the replay shortly before `time`, following `loco`.
    pub fn replay(self, time: Timestamp, loco: &LocoId) {
        self.go_to(&address("replay", time, loco));
    }

    pub fn refuse(self, text: String) {
        self.outcomes.refuse(text);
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

    /// Proceeds at once if there is no `question` to ask.
    pub fn confirm_if(
        self,
        question: Option<String>,
        answer: Message,
        proceed: impl Fn() + Send + Sync + 'static,
    ) {
        match question {
            Some(question) => self.confirm(question, answer, proceed),
            None => proceed(),
        }
    }

    /// Asks `question`, and orders `action` if the supervisor presses `answer`.
    pub fn confirm_action(self, question: String, answer: Message, action: Action) {
        self.confirm(question, answer, move || self.act(action.clone()));
    }

    /// Orders an action. It is done once the gateway has written it to disk.
    pub fn act(self, action: Action) {
        let (label, target) = words::request(&action);
        let intent = Intent::new(label, &target).done(Some(words::action(&action)));
        self.post(intent, "/api/actions", &action, |()| {});
    }

    pub fn post<T: DeserializeOwned>(
        self,
        intent: Intent,
        path: &str,
        body: &impl Serialize,
        then: impl FnOnce(T) + 'static,
    ) {
        let json = serde_json::to_string(body).unwrap_or_default();
        self.send(
            intent,
            Method::POST,
            path,
            Some(("application/json", json.into())),
            then,
        );
    }

    /// Sends `files` as a form, with the `yard` that they are about.
    pub fn upload<T: DeserializeOwned>(
        self,
        intent: Intent,
        path: &str,
        files: &[File],
        yard: Option<&YardFile>,
        then: impl FnOnce(T) + 'static,
    ) {
        let Ok(form) = FormData::new() else { return };
        for file in files {
            form.append_with_blob("file", file).ok();
        }
        if let Some(json) = yard.and_then(|it| serde_json::to_string(it).ok()) {
            form.append_with_str("yard", &json).ok();
        }
        self.send(
            intent.done(None),
            Method::POST,
            path,
            Some(("", form.into())),
            then,
        );
    }

    /// Every order goes through here, and so shows its outcome. `then` gets a successful answer.
    pub fn send<T: DeserializeOwned>(
        self,
        intent: Intent,
        method: Method,
        path: &str,
        body: Option<(&'static str, JsValue)>,
        then: impl FnOnce(T) + 'static,
    ) {
        let text = body.as_ref().and_then(|(_, body)| body.as_string());
        let request = format!("{method} {path} {intent:?} {}", text.unwrap_or_default());
        let Some(pending) = self.outcomes.begin(intent, request) else {
            return;
        };
        let path = path.to_owned();
        spawn_local(async move {
            match http::send(method, &path, body)
                .await
                .and_then(|text| http::parse(&text))
            {
                Ok(answer) => {
                    pending.succeed();
                    if !self.scope.is_disposed() {
                        then(answer);
                    }
                }
                Err(error) => {
                    let verdict = match error.status() {
                        Some(NOT_ON_DISK) => DONE_UNRECORDED,
                        Some(..500) => NOT_DONE,
                        // The request may have arrived, and only its answer been lost.
                        _ => OUTCOME_UNKNOWN,
                    };
                    pending.fail(verdict, &error.to_string());
                }
            }
        });
    }
}

/// The address of the page `tab` for an alert of `loco` at `time`.
pub fn address(tab: &str, time: Timestamp, loco: &LocoId) -> String {
    format!(
        "/control/{tab}#{}/{}",
        time.millis(),
        http::encode(loco.as_str())
    )
}

/// Reads what follows the `#` of an [`address`].
pub fn parse_hash(hash: &str) -> Option<(Timestamp, Option<LocoId>)> {
    let (millis, loco) = hash.trim_start_matches('#').split_once('/')?;
    let loco = js_sys::decode_uri_component(loco)
        .ok()
        .and_then(|loco| String::from(loco).parse().ok());
    Some((Timestamp::from_millis(millis.parse().ok()?), loco))
}
