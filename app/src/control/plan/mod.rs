//! The transfer plan: entering orders, reviewing a draft, and following the plan in force.

mod charts;
mod orders;
mod state;
mod tables;

use leptos::prelude::*;
use std::time::Duration;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::Command;
use yardwatch_core::plan::{Board, Cause};

use self::charts::Timetable;
use self::orders::{Amendments, OrderEditor};
use self::state::PlanState;
use self::tables::{Comparison, Heats, Locos};
use super::context::ControlContext;
use super::fetch::{Loaded, fetch};
use super::map::{Colour, Depth, Map, MapView};
use super::ui::{Button, ScrollArea, Section, text};
use crate::shell::{Translate, explain};

const POLL: Duration = Duration::from_secs(2);

#[component]
pub fn PlanTab() -> impl IntoView {
    let control = ControlContext::expect();
    let plan = PlanState {
        control,
        overview: RwSignal::default(),
        chosen: RwSignal::default(),
    };
    let fetched = fetch(|| "/api/plan".to_owned()).every(POLL);
    fetched.on_answer(move |overview| plan.overview.set(overview));
    view! {
        <ScrollArea class="page">
            <div class="plan">
                <Loaded fetched><Status plan /></Loaded>
                <Show when=move || fetched.status() == Some(Ok(())) && plan.overview.read().sheet.is_some()>
                    <div class="plan">
                        <Timetable plan />
                        <div class="plan-cards">
                            <RouteMap plan />
                            <Locos plan />
                            <Heats plan />
                            <Comparison plan />
                        </div>
                    </div>
                </Show>
                <Show when=move || plan.can_amend()><Amendments plan /></Show>
                <Show when=move || control.supervises><OrderEditor plan /></Show>
            </div>
        </ScrollArea>
    }
}

#[component]
fn Status(plan: PlanState) -> impl IntoView {
    let (control, overview) = (plan.control, plan.overview);
    let state = move || match (overview.read().progress, overview.read().is_draft) {
        (Some(done), _) => PLANNING.with(&[("done", &text::percent(done))]),
        (None, true) => DRAFT.get().into(),
        (None, false) => plan
            .board(|board| Some(in_force(board)))
            .unwrap_or(NO_PLAN.get().into()),
    };
    let trouble =
        move || plan.board(|it| Some(TROUBLE.with(&[("why", &explain(&it.trouble_reason()?))])));
    let end = move || {
        let question = END_QUESTION.get().into();
        control.confirm(question, END, move || plan.command(&Command::End))
    };
    view! {
        <div class="plan-status">
            <p class="state">{state}</p>
            <Show when=move || control.supervises && overview.read().is_draft>
                <div class="plan-status">
                    <Button variant="primary" label=RELEASE on_press=move || plan.command(&Command::Release) />
                    <Button label=DISCARD on_press=move || plan.command(&Command::Discard) />
                </div>
            </Show>
            <Show when=move || control.supervises && overview.read().has_released>
                <Button label=END on_press=end />
            </Show>
            <p class="trouble">{trouble}</p>
        </div>
    }
    .into_any()
}

pub fn in_force(board: &Board) -> String {
    let revised = board.cause.map(|cause| {
        let cause = match cause {
            Cause::Late => LATE,
            Cause::Locomotive => LOCOMOTIVE,
            Cause::Track => TRACK,
            Cause::Tap => TAP,
        };
        let revised = REVISED.with(&[("n", &board.revision), ("cause", &cause.get())]);
        format!(" {revised}")
    });
    IN_FORCE.with(&[("time", &text::clock(board.start))]) + &revised.unwrap_or_default()
}

/// The route of the chosen move.
#[component]
fn RouteMap(plan: PlanState) -> impl IntoView {
    let map = Map::new(plan.control.live.yard.into());
    map.layer(Depth::OverTrains, move |canvas| {
        let chosen = plan.chosen.read_untracked();
        let zones = chosen.iter().flat_map(|it| &it.route);
        let headings = zones.map(|zone| yardwatch_core::yard::Heading::forward(*zone));
        let headings = headings.filter(|heading| canvas.yard.has_heading(*heading));
        let spans = headings.map(|it| {
            canvas
                .yard
                .span(it, Default::default(), canvas.yard.length(it))
        });
        canvas.spans(spans, Colour::Selected, 4.0);
    });
    let caption = move || {
        plan.chosen
            .read()
            .as_ref()
            .map_or(PICK.get().into(), charts::describe)
    };
    view! {
        <Section title=ROUTE>
            <p class="hint">{caption}</p>
            <MapView map />
        </Section>
    }
}
