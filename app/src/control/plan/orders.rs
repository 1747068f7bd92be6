//! Orders as texts, typed or uploaded.

use gloo::net::http::Method;
use leptos::prelude::*;
use web_sys::File;
use yardwatch_core::language::messages::frame;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::OrderTexts;

use super::state::PlanState;
use crate::control::context::ControlContext;
use crate::control::fetch::fetch;
use crate::control::kept::kept;
use crate::control::outcomes::Intent;
use crate::control::ui::{Form, Section, TextArea, UploadButton};
use crate::shell::{Message, Translate};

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
        plan.draft(&texts, move || saved.set(sent));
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
    let on_files = move |mut files: Vec<File>| {
        let file = files.swap_remove(0);
        let intent = Intent::new(frame::UPLOAD, &file.name()).done(None);
        let body = Some(("application/octet-stream", file.into()));
        control.send(intent, Method::POST, "/api/plan/text", body, move |it| {
            text.set(it)
        })
    };
    view! {
        <div>
            <TextArea label value=text />
            <UploadButton on_files>{move || UPLOAD.with(&[("what", &label.get())])}</UploadButton>
        </div>
    }
    .into_any()
}
