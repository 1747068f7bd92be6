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
use super::ui::{Button, Tone, text};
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
    let account = move || match control.supervises {
        true => control.identity.get_value().name,
        false => READ_ONLY.with(&[("name", &control.identity.read_value().name)]),
    };
    let stop_all = move || {
        let action = Action::EmergencyStop { near: None };
        control.confirm_action(STOP_ALL.get().into(), EMERGENCY_STOP, action)
    };
    let log_out = move || {
        control.send(Method::POST, "/api/logout", None, |_: Session| {
            feed::reload()
        })
    };
    view! {
        <img src="/icons/icon.svg" alt="" />
        <h1>{title}</h1>
        <button
            type="button"
            class="summary"
            data-tone=move || summary.get().0.name()
            on:click=move |_| control.go_to(tabs::LIVE)
        >
            {move || summary.get().1}
        </button>
        <p class="clock">{move || text::clock(control.live.now.get())}</p>
        <Show when=move || control.supervises>
            <Button variant="stop" label=EMERGENCY_STOP on_press=stop_all />
        </Show>
        <Show when=move || control.identity.read_value().role != Role::Demo>
            <p class="account">{account}</p>
            <Button variant="quiet" label=LOG_OUT on_press=log_out />
        </Show>
        {preference_buttons()}
    }
    .into_any()
}

#[component]
fn Banners() -> impl IntoView {
    let control = ControlContext::expect();
    let alarms = Memo::new(move |_| control.health.with(|health| health.alarms.clone()));
    let alarm = |alarm| view! { <p class="alarm">{move || words::alarm(&alarm)}</p> };
    let end_stop = move || {
        let question = END_STOP_QUESTION.get().into();
        control.confirm_action(question, END_STOP, Action::EndEmergencyStop)
    };
    view! {
        <Show when=move || control.live.is_stop_called()>
            <div class="alarm urgent">
                <p>{STOP_CALLED.text()}</p>
                <Show when=move || control.supervises><Button label=END_STOP on_press=end_stop /></Show>
            </div>
        </Show>
        <Show when=move || !control.is_linked.get() && control.live.yard.with(Option::is_some)>
            <p class="alarm">{LINK_LOST.text()}</p>
        </Show>
        <div>{move || alarms.get().into_iter().map(alarm).collect_view()}</div>
        <div>
            <For each=move || faulty_input_lines(&control.faulty_inputs.read()) key=String::clone let:line>
                <p class="alarm input">{line}</p>
            </For>
        </div>
    }
    .into_any()
}

fn faulty_input_lines(faults: &[FaultyInput]) -> Vec<String> {
    let (shown, rest) = faults.split_at(faults.len().min(MAX_FAULTY_INPUTS));
    let lines = shown.iter().map(|fault| {
        let advice = fault.advice(language());
        FAULTY_INPUT.with(&[("loco", &fault.loco), ("advice", &advice)])
    });
    let more = (!rest.is_empty()).then(|| MORE_INPUTS.with(&[("n", &rest.len())]));
    lines.chain(more).collect()
}

/// A success disappears after a few seconds. A failure stays until it is dismissed.
#[component]
fn Notice() -> impl IntoView {
    let notice = ControlContext::expect().notice;
    let dismiss = move || notice.set(None);
    move || {
        notice.get().map(|(tone, text)| match tone {
            Tone::Normal => {
                StoredValue::new_local(Timeout::new(NOTICE_MS, dismiss));
                view! { <p class="toast">{text}</p> }.into_any()
            }
            _ => view! {
                <div class="toast refused"><p>{text}</p><Button label=DISMISS on_press=dismiss /></div>
            }
            .into_any(),
        })
    }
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
            (question.proceed)();
        }
    };
    view! {
        <dialog
            class="card"
            node_ref=dialog
            aria-labelledby="question"
            on:cancel=move |_: web_sys::Event| cancel()
        >
            <p id="question">{move || control.question.get().map(|question| question.text)}</p>
            <Button label=CANCEL on_press=cancel />
            <button type="button" class="button danger" on:click=proceed>
                {move || control.question.get().map(|question| question.answer.get())}
            </button>
        </dialog>
    }
}
