//! What a supervisor enters: the orders, and changes to the plan in force.

use std::sync::Arc;

use gloo::net::http::Method;
use leptos::prelude::*;
use web_sys::File;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::{Command, OrderTexts};
use yardwatch_core::plan::{Charge, Process, Service, Tap};

use super::state::PlanState;
use crate::control::ui::{self, Field, Form};
use crate::control::words::{LOCO, STATE};
use crate::shell::{Message, Translate};

pub fn editor(tab: PlanState) -> AnyView {
    let [orders, taps, charges] = [(); 3].map(|()| RwSignal::new(String::new()));
    tab.control
        .get("/api/plan/orders", move |texts: OrderTexts| {
            for (signal, text) in [
                (orders, texts.orders),
                (taps, texts.taps),
                (charges, texts.charges),
            ] {
                if signal.read_untracked().is_empty() {
                    signal.set(text);
                }
            }
        });
    let texts = [(ORDERS_FILE, orders), (TAPS, taps), (CHARGES, charges)];
    let form = Form {
        class: "form plan-orders",
        fields: texts.map(|(label, text)| text_box(tab, label, text)).into(),
        submit: MAKE,
    };
    let submit = move || {
        let [orders, taps, charges] = texts.map(|(_, text)| text.get_untracked());
        tab.overview.write().progress = Some(0.0);
        tab.control.post(
            "/api/plan/orders",
            &OrderTexts {
                orders,
                taps,
                charges,
            },
            tab.show(),
        );
    };
    ui::section(ORDERS, vec![form.on_submit(submit)])
}

fn text_box(tab: PlanState, label: Message, text: RwSignal<String>) -> AnyView {
    let read = move |file: File| {
        let body = Some(("application/octet-stream", file.into()));
        tab.control
            .request(Method::POST, "/api/plan/text", body, move |read| {
                text.set(read)
            });
    };
    let offer = move || UPLOAD.with(&[("what", &label.get())]);
    view! {
        <div>
            <label class="field">{label.text()}<textarea spellcheck="false" bind:value=text /></label>
            {ui::upload(Arc::new(offer), Arc::new(read))}
        </div>
    }
    .into_any()
}

pub fn changes(tab: PlanState) -> AnyView {
    ui::section(CHANGES, vec![add_tap(tab), set_service(tab)])
}

/// A choice among `names`, which starts on the first.
fn one_of(label: Message, names: Vec<String>) -> (Field, AnyView) {
    let field = Field::new(label, names.first().cloned().unwrap_or_default());
    (
        field,
        field.choice(move || {
            names
                .iter()
                .map(|name| (name.clone(), name.clone()))
                .collect()
        }),
    )
}

fn add_tap(tab: PlanState) -> AnyView {
    let plants = |wanted| {
        tab.board(|board| {
            let plants = board
                .plants
                .iter()
                .filter(|(_, process, _)| *process == wanted);
            plants.map(|(id, ..)| id.clone()).collect()
        })
    };
    let (furnace, furnaces) = one_of(FURNACE, plants(Process::Tap));
    let (converter, converters) = one_of(CONVERTER, plants(Process::Convert));
    let (pretreat, pretreatments) =
        one_of(PRETREAT, tab.board(|board| board.pretreatments.clone()));
    let (wait, deslag) = (Field::new(IN_MINUTES, "30"), Field::new(DESLAG, "no"));
    let fields = vec![
        furnaces,
        wait.between(0.0, 1440.0, "1"),
        converters,
        pretreatments,
        deslag.choice_of(&[("no", NO), ("yes", YES)]),
    ];
    Form::inline(fields, ADD_TAP).on_submit(move || {
        let tap = Tap {
            plant: furnace.trimmed(),
            start_min: tab.board(|board| board.now_s.0 / 60.0) + wait.number().unwrap_or_default(),
            weight: 1.0,
        };
        let charge = Charge {
            converter: converter.trimmed(),
            pretreat: pretreat.trimmed(),
            deslag: deslag.trimmed() == "yes",
            not_before_min: 0.0,
        };
        tab.command(&Command::AddTap { tap, charge });
    })
}

fn set_service(tab: PlanState) -> AnyView {
    let names = tab.board(|board| {
        board
            .locos
            .iter()
            .map(|status| status.loco.to_string())
            .collect()
    });
    let ((loco, locos), service) = (one_of(LOCO, names), Field::new(STATE, "failed"));
    let services = service.choice_of(&[
        ("failed", FAILED),
        ("withdrawn", WITHDRAWN),
        ("working", WORKING),
    ]);
    Form::inline(vec![locos, services], SET).on_submit(move || {
        let service = match service.trimmed().as_str() {
            "failed" => Service::Failed,
            "withdrawn" => Service::Withdrawn,
            _ => Service::Working,
        };
        if let Ok(loco) = loco.trimmed().parse() {
            tab.command(&Command::SetService { loco, service });
        }
    })
}
