//! What stays on the screen under every tab: the menu, the alarms and the emergency stop.

use gloo::net::http::Method;
use gloo::timers::callback::Timeout;
use leptos::html::Dialog;
use leptos::prelude::*;
use leptos_router::hooks::use_location;
use yardwatch_core::engine::Action;
use yardwatch_core::language::messages::frame::*;
use yardwatch_core::protocol::api::Session;
use yardwatch_core::protocol::{Identity, Role};
use yardwatch_core::report::FaultyInput;

use super::context::ControlContext;
use super::feed;
use super::tabs::{self, CurrentTab, Menu};
use super::ui::{self, Tone, text};
use super::words::{self, CONTROL_ROOM, EMERGENCY_STOP};
use crate::shell::{Translate, language, preference_buttons};

const NOTICE_MS: u32 = 5000;
/// More would leave no room for the map.
const MAX_FAULTY_INPUTS: usize = 2;

#[component]
pub fn Frame(identity: Identity) -> impl IntoView {
    feed::start(ControlContext::provide(identity));
    view! {
        <div class="control">
            <header><Header /></header>
            <Menu />
            <main>
                <div class="alarms" role="alert"><Banners /></div>
                <CurrentTab />
                <div class="outcome" role="status"><Notice /></div>
            </main>
            <Confirmation />
        </div>
    }
}

#[component]
fn Header() -> impl IntoView {
    let control = ControlContext::expect();
    let title = move || {
        control.live.yard.get().map_or_else(
            || CONTROL_ROOM.get().into(),
            |yard| yard.file().name.clone(),
        )
    };
    let summary = Memo::new(move |_| {
        control.live.alerts.with(|alerts| {
            match alerts.iter().map(|alert| Tone::of(&alert.conflict)).max() {
                _ if !control.is_linked.get() => (Tone::Fault, NO_DATA.get().into()),
                None => (Tone::Normal, NO_ALERTS.get().into()),
                Some(worst) => (worst, ALERT_COUNT.with(&[("n", &alerts.len())])),
            }
        })
    });
    Effect::new(move || {
        gloo::utils::document().set_title(&format!("{} · {}", summary.get().1, title()))
    });
    let identity = control.identity.get_value();
    let mut parts = vec![
        view! {
            <img src="/icons/icon.svg" alt="" />
            <h1>{title}</h1>
            <button type="button" class="summary" data-tone=move || summary.get().0.name() on:click=move |_| control.go_to(tabs::LIVE)>
                {move || summary.get().1}
            </button>
        }
        .into_any(),
        ui::paragraph("clock", move || text::clock(control.live.now.get())),
    ];
    if control.supervises {
        let stop = move || control.act(Action::EmergencyStop { near: None });
        parts.push(ui::button("button stop", EMERGENCY_STOP, move || {
            control.confirm(STOP_ALL.get().into(), EMERGENCY_STOP, stop)
        }));
    }
    if identity.role != Role::Demo {
        parts.push(ui::paragraph("account", move || match control.supervises {
            true => identity.name.clone(),
            false => READ_ONLY.with(&[("name", &identity.name)]),
        }));
        parts.push(ui::button("button quiet", LOG_OUT, move || {
            control.request(Method::POST, "/api/logout", None, |_: Session| {
                feed::reload()
            })
        }));
    }
    parts.push(preference_buttons());
    parts
}

#[component]
fn Banners() -> impl IntoView {
    let control = ControlContext::expect();
    let alarms = Memo::new(move |_| control.health.with(|health| health.alarms.clone()));
    let alarm = |alarm| ui::paragraph("alarm", move || words::alarm(&alarm));
    let emergency = move || {
        let mut parts = vec![ui::paragraph("", || STOP_CALLED.get().into())];
        if control.supervises {
            let end = move || control.act(Action::EndEmergencyStop);
            parts.push(ui::button("button", END_STOP, move || {
                control.confirm(END_STOP_QUESTION.get().into(), END_STOP, end)
            }));
        }
        ui::group("alarm urgent", parts)
    };
    vec![
        ui::when(move || control.live.is_stop_called(), emergency),
        ui::when(
            move || !control.is_linked.get() && control.live.yard.with(Option::is_some),
            || ui::paragraph("alarm", || LINK_LOST.get().into()),
        ),
        ui::dynamic(move || ui::group("", alarms.get().into_iter().map(alarm).collect())),
        ui::dynamic(move || faulty_inputs(&control.faulty_inputs.read())),
    ]
}

fn faulty_inputs(faults: &[FaultyInput]) -> AnyView {
    let (shown, rest) = faults.split_at(faults.len().min(MAX_FAULTY_INPUTS));
    let lines = shown.iter().map(|fault| {
        let advice = fault.advice(language());
        FAULTY_INPUT.with(&[("loco", &fault.loco), ("advice", &advice)])
    });
    let more = (!rest.is_empty()).then(|| MORE_INPUTS.with(&[("n", &rest.len())]));
    let band = |line: String| ui::paragraph("alarm input", move || line.clone());
    ui::group("", lines.chain(more).map(band).collect())
}

/// Good news goes away by itself, and bad news waits to be read.
#[component]
fn Notice() -> impl IntoView {
    let control = ControlContext::expect();
    ui::dynamic(move || {
        let dismiss = move || control.notice.set(None);
        match control.notice.get() {
            None => ui::nothing(),
            Some((Tone::Normal, words)) => {
                StoredValue::new_local(Timeout::new(NOTICE_MS, dismiss));
                ui::paragraph("toast", move || words.clone())
            }
            Some((_, words)) => {
                let parts = vec![
                    ui::paragraph("", move || words.clone()),
                    ui::button("button", DISMISS, dismiss),
                ];
                ui::group("toast refused", parts)
            }
        }
    })
}

/// Unlike the browser's own `confirm`, this leaves the map and the alerts running behind it.
#[component]
fn Confirmation() -> impl IntoView {
    let control = ControlContext::expect();
    let dialog = NodeRef::<Dialog>::new();
    Effect::new(
        move || match (dialog.get(), control.question.with(Option::is_some)) {
            (Some(dialog), true) => _ = dialog.show_modal(),
            (Some(dialog), false) => dialog.close(),
            (None, _) => {}
        },
    );
    let cancel = move || control.question.set(None);
    // A question belongs to the tab that asked it.
    let address = use_location().pathname;
    Effect::watch(move || address.track(), move |_, _, _| cancel(), false);
    let proceed = move |_| {
        if let Some(question) = control.question.try_update(Option::take).flatten() {
            (question.proceed)(());
        }
    };
    view! {
        <dialog class="card" node_ref=dialog aria-labelledby="question" on:cancel=move |_: web_sys::Event| cancel()>
            <p id="question">{move || control.question.get().map(|question| question.text)}</p>
            {ui::button("button", CANCEL, cancel)}
            <button type="button" class="button danger" on:click=proceed>
                {move || control.question.get().map(|question| question.answer.get())}
            </button>
        </dialog>
    }
}
