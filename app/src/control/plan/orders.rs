//! What a supervisor enters: the orders, and changes to the plan in force.

use leptos::prelude::*;
use web_sys::File;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::{Command, OrderTexts};
use yardwatch_core::plan::{Charge, Process, Service, Tap};

use super::state::PlanState;
use crate::control::context::ControlContext;
use crate::control::fetch::fetch;
use crate::control::kept::kept;
use crate::control::outcomes::Intent;
use crate::control::ui::{
    Choice, FieldValue, Form, Input, Options, Section, Select, TextArea, UploadButton,
};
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
    let fields @ [orders, taps, charges] = [(); 3].map(|()| RwSignal::new(String::new()));
    let texts = move || OrderTexts {
        orders: orders.get(),
        taps: taps.get(),
        charges: charges.get(),
    };
    let show = move |texts: OrderTexts| {
        let texts = [texts.orders, texts.taps, texts.charges];
        fields
            .into_iter()
            .zip(texts)
            .for_each(|(field, text)| field.set(text));
    };
    // Only what differs from the gateway's is kept, so that it never hides newer orders for nothing.
    let (typed, saved) = (
        kept::<Option<OrderTexts>>("orders"),
        RwSignal::new(OrderTexts::default()),
    );
    typed.get_untracked().into_iter().for_each(show);
    Effect::new(move || typed.set(Some(texts()).filter(|texts| *texts != saved.get())));
    fetch(|| "/api/plan/orders".to_owned()).on_answer(move |theirs: OrderTexts| {
        if typed.read().is_none() {
            show(theirs.clone());
        }
        saved.set(theirs);
    });
    let make = move || {
        let texts = untrack(texts);
        let sent = texts.clone();
        plan.post(
            Intent::new(MAKE, ""),
            "/api/plan/orders",
            &texts,
            move || saved.set(sent),
        );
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
            <TextArea label value=text />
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
