//! What stays on the screen under every tab: the menu, the alarms and the emergency stop.

use gloo::net::http::Method;
use gloo::timers::callback::Timeout;
use leptos::html::Dialog;
use leptos::prelude::*;
use yardwatch_core::engine::Action;
use yardwatch_core::language::messages::frame::*;
use yardwatch_core::protocol::Role;
use yardwatch_core::protocol::api::Session;
use yardwatch_core::report::FaultyInput;

use super::Room;
use super::tabs::{TABS, Tab};
use super::ui::{self, Tone, text};
use super::words::{self, CONTROL_ROOM, EMERGENCY_STOP};
use crate::shell::{Translate, icon, language, preference_buttons};

const NOTICE_MS: u32 = 5000;
/// More would leave no room for the map.
const MAX_FAULTY_INPUTS: usize = 2;

pub fn view(room: Room) -> AnyView {
    let current = Memo::new(move |_| {
        let is_named = |tab: &Tab| {
            room.address
                .with(|address| address.split('#').next() == Some(tab.slug))
        };
        TABS.iter()
            .position(|tab| is_named(tab) && (tab.is_offered)(room))
            .unwrap_or(0)
    });
    let links = TABS
        .iter()
        .enumerate()
        .map(|(index, tab)| link(room, tab, Signal::derive(move || current.get() == index)));
    let contents = ui::dynamic(move || {
        let tab = &TABS[current.get()];
        room.visits.update_value(|visits| *visits += 1);
        room.question.set(None);
        untrack(|| (tab.view)(room))
    });
    view! {
        <div class="control">
            <header>{header(room)}</header>
            <nav aria-label=MENU.text()>{links.collect_view()}</nav>
            <main>
                <div class="alarms" role="alert">{banners(room)}</div>
                {contents}
                <div class="outcome" role="status">{notice(room)}</div>
            </main>
            {question(room)}
        </div>
    }
    .into_any()
}

fn link(room: Room, tab: &'static Tab, is_current: Signal<bool>) -> AnyView {
    let open = move |event: web_sys::MouseEvent| {
        if !event.ctrl_key() && !event.meta_key() && !event.shift_key() {
            event.prevent_default();
            room.go_to(tab.slug);
        }
    };
    view! {
        <a
            href=format!("/control/{}", tab.slug)
            hidden=move || !(tab.is_offered)(room)
            aria-current=move || is_current.get().then_some("page")
            on:click=open
        >
            {icon(tab.icon)}
            {tab.title.text()}
        </a>
    }
    .into_any()
}

fn header(room: Room) -> Vec<AnyView> {
    let title = move || {
        room.live.yard.get().map_or_else(
            || CONTROL_ROOM.get().into(),
            |yard| yard.file().name.clone(),
        )
    };
    let summary = Memo::new(move |_| {
        room.live.alerts.with(|alerts| {
            match alerts.iter().map(|alert| Tone::of(&alert.conflict)).max() {
                _ if !room.is_linked.get() => (Tone::Fault, NO_DATA.get().into()),
                None => (Tone::Normal, NO_ALERTS.get().into()),
                Some(worst) => (worst, ALERT_COUNT.with(&[("n", &alerts.len())])),
            }
        })
    });
    Effect::new(move || {
        gloo::utils::document().set_title(&format!("{} · {}", summary.get().1, title()))
    });
    let identity = room.identity.get_value();
    let mut parts = vec![
        view! {
            <img src="/icons/icon.svg" alt="" />
            <h1>{title}</h1>
            <button type="button" class="summary" data-tone=move || summary.get().0.name() on:click=move |_| room.go_to(TABS[0].slug)>
                {move || summary.get().1}
            </button>
        }
        .into_any(),
        ui::paragraph("clock", move || text::clock(room.live.now.get())),
    ];
    if room.supervises {
        let stop = move || room.act(Action::EmergencyStop { near: None });
        parts.push(ui::button("button stop", EMERGENCY_STOP, move || {
            room.confirm(STOP_ALL.get().into(), EMERGENCY_STOP, stop)
        }));
    }
    if identity.role != Role::Demo {
        parts.push(ui::paragraph("account", move || match room.supervises {
            true => identity.name.clone(),
            false => READ_ONLY.with(&[("name", &identity.name)]),
        }));
        parts.push(ui::button("button quiet", LOG_OUT, move || {
            room.request(Method::POST, "/api/logout", None, |_: Session| {
                super::live::reload()
            })
        }));
    }
    parts.push(preference_buttons());
    parts
}

fn banners(room: Room) -> Vec<AnyView> {
    let alarms = Memo::new(move |_| room.health.with(|health| health.alarms.clone()));
    let alarm = |alarm| ui::paragraph("alarm", move || words::alarm(&alarm));
    let emergency = move || {
        let mut parts = vec![ui::paragraph("", || STOP_CALLED.get().into())];
        if room.supervises {
            let end = move || room.act(Action::EndEmergencyStop);
            parts.push(ui::button("button", END_STOP, move || {
                room.confirm(END_STOP_QUESTION.get().into(), END_STOP, end)
            }));
        }
        ui::group("alarm urgent", parts)
    };
    vec![
        ui::when(move || room.live.is_stop_called(), emergency),
        ui::when(
            move || !room.is_linked.get() && room.live.yard.with(Option::is_some),
            || ui::paragraph("alarm", || LINK_LOST.get().into()),
        ),
        ui::dynamic(move || ui::group("", alarms.get().into_iter().map(alarm).collect())),
        ui::dynamic(move || faulty_inputs(&room.faulty_inputs.read())),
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
fn notice(room: Room) -> AnyView {
    ui::dynamic(move || {
        let dismiss = move || room.notice.set(None);
        match room.notice.get() {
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
fn question(room: Room) -> AnyView {
    let dialog = NodeRef::<Dialog>::new();
    Effect::new(
        move || match (dialog.get(), room.question.with(Option::is_some)) {
            (Some(dialog), true) => _ = dialog.show_modal(),
            (Some(dialog), false) => dialog.close(),
            (None, _) => {}
        },
    );
    let cancel = move || room.question.set(None);
    let proceed = move |_| {
        if let Some(question) = room.question.try_update(Option::take).flatten() {
            (question.proceed)(());
        }
    };
    view! {
        <dialog class="card" node_ref=dialog aria-labelledby="question" on:cancel=move |_: web_sys::Event| cancel()>
            <p id="question">{move || room.question.get().map(|question| question.text)}</p>
            {ui::button("button", CANCEL, cancel)}
            <button type="button" class="button danger" on:click=proceed>
                {move || room.question.get().map(|question| question.answer.get())}
            </button>
        </dialog>
    }
    .into_any()
}
