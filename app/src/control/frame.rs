//! What stays on the screen under every tab: the menu, the alarms and the emergency stop.

use gloo::net::http::Method;

use leptos::html::Dialog;
use leptos::prelude::*;
use leptos_router::hooks::use_location;
use yardwatch_core::engine::Action;
use yardwatch_core::language::messages::frame::*;
use yardwatch_core::language::messages::guide;
use yardwatch_core::protocol::api::Session;
use yardwatch_core::protocol::{Identity, Role};

use super::attention::{Fault, Faults};
use super::context::ControlContext;
use super::outcomes::{Intent, OutcomeList};
use super::sound::SoundButton;
use super::tabs::{self, CurrentTab, Menu};
use super::ui::{Button, Tone, text};
use super::words::{CONTROL_ROOM, EMERGENCY_STOP};
use super::{double_click, feed, kept, setup};
use crate::shell::{Translate, preference_buttons};

/// More would leave no room for the map.
const MAX_FAULTS: usize = 2;

#[component]
pub fn Frame(identity: Identity) -> impl IntoView {
    let control = ControlContext::provide(identity);
    feed::start(control);
    Faults::provide(control);
    StoredValue::new_local(double_click::ignore_second_clicks());
    view! {
        <div class="control" class:linked=control.is_linked>
            <header><Header /></header>
            <Menu />
            <main>
                <div class="alarms" role="alert"><Banners /></div>
                <CurrentTab />
                <div class="outcome" role="status"><OutcomeList outcomes=control.outcomes is_linked=control.is_linked /></div>
            </main>
            <Confirmation />
        </div>
    }
}

#[component]
fn Header() -> impl IntoView {
    let control = ControlContext::expect();
    let title = move || {
        control
            .live
            .yard
            .get()
            .filter(|_| !control.has_no_yard())
            .map_or_else(
                || CONTROL_ROOM.get().into(),
                |yard| yard.file().name.clone(),
            )
    };
    let faults = Faults::expect();
    let summaries = Memo::new(move |_| summaries(control, faults.read().len()));
    Effect::new(move || {
        let parts = summaries.get().into_iter().map(|(_, text, _)| text);
        gloo::utils::document().set_title(&Vec::from_iter(parts.chain([title()])).join(" · "))
    });
    let summary = |(tone, text, path): (Tone, String, &'static str)| {
        view! { <a class="summary" data-tone=tone.name() href=path>{text}</a> }
    };
    let account = move || match control.supervises {
        true => control.identity.get_value().name,
        false => READ_ONLY.with(&[("name", &control.identity.read_value().name)]),
    };
    let stop_all = move || {
        let action = Action::EmergencyStop { near: None };
        control.confirm_action(STOP_ALL.get().into(), EMERGENCY_STOP, action)
    };
    let log_out = move || {
        control.send(
            Intent::new(LOG_OUT, ""),
            Method::POST,
            "/api/logout",
            None,
            |_: Session| {
                kept::forget_all();
                feed::reload()
            },
        )
    };
    view! {
        <img src="/icons/icon.svg" alt="" />
        <h1>{title}</h1>
        {move || summaries.get().into_iter().map(summary).collect_view()}
        <p class="clock">{move || text::clock(control.live.now.get())}</p>
        <Show when=move || control.supervises>
            <Button variant="stop" label=EMERGENCY_STOP on_press=stop_all />
        </Show>
        <Show when=move || control.identity.read_value().role != Role::Demo>
            <a class="account" href="/control/account">{account}</a>
            <Button variant="quiet" label=LOG_OUT on_press=log_out />
        </Show>
        <SoundButton />
        {preference_buttons()}
    }
    .into_any()
}

/// Each with the page that says more. It says "No alerts" only if nothing at all needs attention.
fn summaries(control: ControlContext, faults: usize) -> Vec<(Tone, String, &'static str)> {
    if !control.is_linked.get() {
        return vec![(Tone::Fault, NO_DATA.get().into(), tabs::LIVE)];
    }
    let alerts = control.live.alerts.read();
    let worst = alerts.iter().map(|alert| Tone::of(&alert.conflict)).max();
    let alerts = worst.map(|worst| (worst, ALERT_COUNT.with(&[("n", &alerts.len())]), tabs::LIVE));
    let faults = (faults > 0).then(|| {
        (
            Tone::Fault,
            FAULT_COUNT.with(&[("n", &faults)]),
            tabs::HANDOVER,
        )
    });
    match (alerts, faults) {
        (None, None) => vec![(Tone::Normal, NO_ALERTS.get().into(), tabs::LIVE)],
        (alerts, faults) => alerts.into_iter().chain(faults).collect(),
    }
}

#[component]
fn Banners() -> impl IntoView {
    let control = ControlContext::expect();
    let faults = Faults::expect();
    let confirm_check = move || {
        let post = move || {
            control.post(
                Intent::new(WORKS_CHECKED, ""),
                "/api/damage/checked",
                &(),
                |()| {},
            )
        };
        control.confirm(WORKS_CHECKED_QUESTION.get().into(), WORKS_CHECKED, post)
    };
    let line = move |fault: Fault| {
        match fault.key.starts_with("damage/") && control.supervises {
        true => view! { <div class="alarm"><p>{fault.text}</p><Button label=WORKS_CHECKED on_press=confirm_check /></div> }.into_any(),
        false => view! { <p class="alarm" class:input=!fault.is_alarm>{fault.text}</p> }.into_any(),
    }
    };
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
        <Show when=move || control.is_in_shadow()>
            <div class="alarm shadow">
                <p>{guide::SHADOW_ON.text()}</p>
                <Show when=move || control.supervises><a href=format!("{}/live", setup::PATH)>{guide::LIVE.text()}</a></Show>
            </div>
        </Show>
        <Show when=move || control.has_lost_link()><p class="alarm">{LINK_LOST.text()}</p></Show>
        <div><For each=move || fault_lines(&faults.read()) key=Clone::clone children=line /></div>
    }
    .into_any()
}

fn fault_lines(faults: &[Fault]) -> Vec<Fault> {
    let (alarms, others): (Vec<_>, Vec<_>) = faults.iter().cloned().partition(|it| it.is_alarm);
    let hidden = others.len().saturating_sub(MAX_FAULTS);
    let more = (hidden > 0).then(|| Fault {
        key: String::new(),
        text: MORE_FAULTS.with(&[("n", &hidden)]),
        is_alarm: false,
    });
    alarms
        .into_iter()
        .chain(others.into_iter().take(MAX_FAULTS))
        .chain(more)
        .collect()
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
