//! What a supervisor enters: the orders, and changes to the plan in force.

use leptos::prelude::*;
use web_sys::File;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::{Command, OrderTexts};
use yardwatch_core::plan::{Charge, Process, Service, Tap};

use super::state::PlanState;
use crate::control::context::{ControlContext, on_fetched};
use crate::control::ui::{Choice, FieldValue, Form, Input, Options, Section, Select, UploadButton};
use crate::control::words::{LOCO, STATE};
use crate::shell::{Message, Translate};

const NO_OR_YES: Options<bool> = &[(false, "no", NO), (true, "yes", YES)];
const SERVICES: Options<Service> = &[
    (Service::Failed, "failed", FAILED),
    (Service::Withdrawn, "withdrawn", WITHDRAWN),
    (Service::Working, "working", WORKING),
];

#[component]
pub fn OrderEditor(plan: PlanState) -> impl IntoView {
    let [orders, taps, charges] = [(); 3].map(|()| RwSignal::new(String::new()));
    let saved = plan.control.resource(|| "/api/plan/orders".to_owned());
    on_fetched(saved, move |saved: OrderTexts| {
        let texts = [saved.orders, saved.taps, saved.charges];
        for (field, text) in [orders, taps, charges].into_iter().zip(texts) {
            if field.read_untracked().is_empty() {
                field.set(text);
            }
        }
    });
    let make = move || {
        let texts = OrderTexts {
            orders: orders.get_untracked(),
            taps: taps.get_untracked(),
            charges: charges.get_untracked(),
        };
        plan.overview.write().progress = Some(0.0);
        plan.post("/api/plan/orders", &texts);
    };
    view! {
        <Section title=ORDERS>
            <Form class="form plan-orders" submit=MAKE on_submit=make>
                <OrderText label=ORDERS_FILE text=orders />
                <OrderText label=TAPS text=taps />
                <OrderText label=CHARGES text=charges />
            </Form>
        </Section>
    }
}

/// A text area that can be filled from a file.
#[component]
fn OrderText(label: Message, text: RwSignal<String>) -> impl IntoView {
    let control = ControlContext::expect();
    let on_file = move |file: File| control.upload("/api/plan/text", file, move |it| text.set(it));
    view! {
        <div>
            <label class="field">{label.text()}<textarea spellcheck="false" bind:value=text /></label>
            <UploadButton on_file>{move || UPLOAD.with(&[("what", &label.get())])}</UploadButton>
        </div>
    }
    .into_any()
}

#[component]
pub fn Amendments(plan: PlanState) -> impl IntoView {
    view! {
        <Section title=CHANGES>
            <TapForm plan />
            <ServiceForm plan />
        </Section>
    }
}

/// The value of a [`Select`] that starts on the first of `names`.
fn first_of(names: &[String]) -> RwSignal<String> {
    RwSignal::new(names.first().cloned().unwrap_or_default())
}

#[component]
fn TapForm(plan: PlanState) -> impl IntoView {
    let plants = |wanted| {
        plan.board(|board| {
            let plants = board.plants.iter().filter(|(_, it, _)| *it == wanted);
            Vec::from_iter(plants.map(|(id, ..)| id.clone()))
        })
    };
    let (furnaces, converters) = (plants(Process::Tap), plants(Process::Convert));
    let pretreatments = plan.board(|board| board.pretreatments.clone());
    let [furnace, converter, pretreat] =
        [&furnaces, &converters, &pretreatments].map(|it| first_of(it));
    let (wait, deslag) = (RwSignal::new("30".to_owned()), RwSignal::new(false));
    let add = move || {
        let tap = Tap {
            plant: furnace.trimmed(),
            start_min: plan.board(|it| it.now_s.0 / 60.0) + wait.number().unwrap_or_default(),
            weight: 1.0,
        };
        let charge = Charge {
            converter: converter.trimmed(),
            pretreat: pretreat.trimmed(),
            deslag: deslag.get_untracked(),
            not_before_min: 0.0,
        };
        plan.command(&Command::AddTap { tap, charge });
    };
    view! {
        <Form submit=ADD_TAP on_submit=add>
            <Select label=FURNACE value=furnace options=furnaces />
            <Input label=IN_MINUTES value=wait kind="number" min=0.0 max=1440.0 step="1" />
            <Select label=CONVERTER value=converter options=converters />
            <Select label=PRETREAT value=pretreat options=pretreatments />
            <Choice label=DESLAG value=deslag options=NO_OR_YES />
        </Form>
    }
}

#[component]
fn ServiceForm(plan: PlanState) -> impl IntoView {
    let locos =
        plan.board(|board| Vec::from_iter(board.locos.iter().map(|it| it.loco.to_string())));
    let (loco, service) = (first_of(&locos), RwSignal::new(Service::Failed));
    let set = move || {
        if let Ok(loco) = loco.trimmed().parse() {
            let service = service.get_untracked();
            plan.command(&Command::SetService { loco, service });
        }
    };
    view! {
        <Form submit=SET on_submit=set>
            <Select label=LOCO value=loco options=locos />
            <Choice label=STATE value=service options=SERVICES />
        </Form>
    }
}
