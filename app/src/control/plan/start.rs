//! Starting dispatch with no file: from the yard's places, the register and a few times.

use leptos::prelude::*;
use serde_json::{Map, Value, json};
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::OrderTexts;

use super::state::PlanState;
use crate::control::kept::kept;
use crate::control::ui::{Choice, FieldValue, Form, Input, Options, Section};
use crate::shell::Translate;

const NO_OR_YES: Options<bool> = &[(false, "no", NO), (true, "yes", YES)];

#[component]
pub fn Start(plan: PlanState) -> impl IntoView {
    let yard = plan.control.live.yard;
    let places = Memo::new(move |_| {
        let ids = yard
            .get()
            .map(|it| Vec::from_iter(it.file().places.iter().map(|it| it.id.clone())));
        ids.unwrap_or_default().join(", ")
    });
    view! {
        <Section title=START>
            <Show when=move || !places.read().is_empty() fallback=|| view! { <p class="hint">{NO_PLACES.text()}</p> }>
                <p class="hint">{START_HINT.text()}" "{move || PLACES.with(&[("list", &*places.read())])}</p>
                <StartForm plan />
            </Show>
        </Section>
    }
}

#[component]
fn StartForm(plan: PlanState) -> impl IntoView {
    let fleet = plan
        .control
        .live
        .yard
        .get_untracked()
        .map(|it| Vec::from_iter(it.file().locos.iter().map(|it| it.id.clone())));
    let field = |key: &str, usual: &str| {
        let field = kept::<String>(format!("start.{key}"));
        if field.read_untracked().is_empty() {
            field.set(usual.into());
        }
        field
    };
    let (locos, pretreatments) = (
        field("locos", &fleet.unwrap_or_default().join(", ")),
        field("pretreatments", ""),
    );
    let (tap, deslag, convert) = (
        field("tap", ""),
        field("deslag", "10"),
        field("convert", ""),
    );
    let (most, switches_report) = (field("most", "1"), kept::<bool>("start.switches"));
    let submit = move || {
        let pretreatments = match read_pretreatments(&pretreatments.trimmed()) {
            Ok(read) => read,
            Err(text) => {
                return plan
                    .control
                    .refuse(BAD_PRETREATMENT.with(&[("text", &text)]));
            }
        };
        let orders = json!({
            "format": 1,
            "loco": Vec::from_iter(items(&locos.trimmed()).map(|id| json!({"id": id}))),
            "treatment": {
                "tap_min": tap.number(),
                "pretreat_min": pretreatments,
                "deslag_min": deslag.number(),
                "convert_min": convert.number(),
            },
            "running": {"max_torpedoes": most.number().map(|it| it as u32), "switches_report": switches_report.get_untracked()},
            "weights": {"hot_metal": 1},
        });
        plan.draft(
            &OrderTexts {
                orders: format!("{orders:#}"),
                ..OrderTexts::default()
            },
            || {},
        );
    };
    view! {
        <Form class="form plan-start" submit=DRAFT_START on_submit=submit>
            <Input label=FLEET value=locos />
            <Input label=TAP_MINUTES value=tap kind="number" min=0.1 max=1440.0 step="any" />
            <Input label=PRETREATMENTS value=pretreatments required=false />
            <Input label=DESLAG_MINUTES value=deslag kind="number" min=0.1 max=1440.0 step="any" />
            <Input label=CONVERT_MINUTES value=convert kind="number" min=0.1 max=1440.0 step="any" />
            <Input label=MOST_TORPEDOES value=most kind="number" min=1.0 max=4.0 step="1" />
            <Choice label=SWITCHES_REPORT value=switches_report options=NO_OR_YES />
        </Form>
    }
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ';', '、', '，'])
        .map(str::trim)
        .filter(|it| !it.is_empty())
}

/// Fails with the item that is not a name and a number.
fn read_pretreatments(list: &str) -> Result<Map<String, Value>, String> {
    let read = |item: &str| {
        let (name, minutes) = item.rsplit_once([' ', '=', '\u{3000}'])?;
        let name = name.trim_end_matches([' ', '=']);
        Some((name.to_owned(), json!(minutes.parse::<f64>().ok()?)))
    };
    items(list)
        .map(|item| read(item).ok_or(item.to_owned()))
        .collect()
}
