//! Trying a change beside the plan in force.

use leptos::prelude::*;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::{Comparison, OutageOrder, Prospect, WhatIf};
use yardwatch_core::units::Seconds;

use super::state::PlanState;
use crate::control::outcomes::Intent;
use crate::control::ui::{FieldValue, Form, Input, Row, Section, Select, Table, text};
use crate::shell::{Message, Translate, explain};

#[component]
pub fn Trial(plan: PlanState) -> impl IntoView {
    let or_none = |names: Vec<String>| Vec::from_iter([String::new()].into_iter().chain(names));
    let (locos, plants) = untrack(|| (or_none(plan.locos()), or_none(plan.plants(None))));
    let [loco, plant, hours, faster] = ["", "", "2", "0"].map(|it| RwSignal::new(it.to_owned()));
    let result = RwSignal::new(None::<Comparison>);
    // A result must not stand beside other values than it is for.
    Effect::new(move || {
        [loco, plant, hours, faster].iter().for_each(Track::track);
        result.set(None);
    });
    let submit = move || {
        let now = plan.board(|it| it.start + it.now_s);
        let outage = OutageOrder {
            id: String::new(),
            plant: plant.trimmed(),
            from: now,
            to: hours.number().map(|hours| now + Seconds(hours * 3600.0)),
        };
        let change = WhatIf {
            withdrawn: loco.trimmed().parse().into_iter().collect(),
            outages: Vec::from_iter((!outage.plant.is_empty()).then_some(outage)),
            faster_pct: faster.number().unwrap_or_default(),
        };
        let intent = Intent::new(TRY, "").done(None);
        plan.control
            .post(intent, "/api/plan/what-if", &change, move |it| {
                result.set(Some(it))
            });
    };
    let describe = |name: &str| text::or_dash((!name.is_empty()).then(|| name.into()));
    view! {
        <Section title=WHAT_IF>
            <Form submit=TRY on_submit=submit>
                <Select label=WITHOUT value=loco options=locos describe />
                <Select label=PLANT_DOWN value=plant options=plants describe />
                <Input label=FOR_HOURS value=hours kind="number" min=0.0 max=168.0 step="any" />
                <Input label=FASTER value=faster kind="number" min=-50.0 max=200.0 step="any" />
            </Form>
            <Show when=move || result.read().is_some()>
                <Table columns=[FIGURE, AS_IT_IS, WITH_CHANGE] rows=move || result.read().as_ref().map(rows).unwrap_or_default() />
            </Show>
        </Section>
    }
}

fn rows(Comparison { present, changed }: &Comparison) -> Vec<Row> {
    fn needed(needed: Option<usize>, has: usize) -> String {
        needed.map_or(NEVER_ENOUGH.get().into(), |it| {
            NEEDED_OF.with(&[("needed", &it), ("has", &has)])
        })
    }
    let row = |name: Message, figure: fn(&Prospect) -> String| {
        Row::new(
            name.get().to_owned(),
            [name.get().into(), figure(present), figure(changed)],
        )
    };
    let first_fault = changed.shortfalls.iter().find(|it| !it.is_surplus());
    vec![
        row(LOCOS_NEEDED, |it| needed(it.locos_needed, it.locos)),
        row(TORPEDOES_NEEDED, |it| {
            needed(it.torpedoes_needed, it.torpedoes)
        }),
        row(LONGEST_WAIT, |it| text::minutes(it.longest_tap_delay_s)),
        row(HEAT, |it| text::minutes(it.totals.hot_metal_s)),
        row(TRAVEL, |it| text::minutes(it.totals.travel())),
        Row {
            note: first_fault
                .map(|it| explain(&it.sentence()))
                .unwrap_or_default(),
            ..row(LEFT_UNDONE, |it| {
                it.shortfalls
                    .iter()
                    .filter(|it| !it.is_surplus())
                    .count()
                    .to_string()
            })
        },
    ]
}
