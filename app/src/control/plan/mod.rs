//! The transfer plan: entering orders, reviewing a draft, and following the plan in force.

mod charts;
mod grid;
mod orders;
mod programme;
mod start;
mod state;
mod tables;
mod what_if;

use leptos::prelude::*;
use std::time::Duration;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm::AND_MORE;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::Command;
use yardwatch_core::plan::{Board, Cause};

use self::charts::Timetable;
use self::orders::OrderEditor;
use self::programme::{Charges, Outages, Taps};
use self::start::Start;
use self::state::PlanState;
use self::tables::{Comparison, Heats, Locos, Plants};
use self::what_if::Trial;
use super::context::ControlContext;
use super::fetch::{Loaded, fetch};
use super::map::{Colour, Depth, Map, MapView};
use super::ui::{Button, ScrollArea, Section, text};
use crate::shell::{Translate, explain};

const MOST_NAMED: usize = 3;
const POLL: Duration = Duration::from_secs(2);

#[component]
pub fn PlanTab() -> impl IntoView {
    let control = ControlContext::expect();
    let plan = PlanState {
        control,
        overview: RwSignal::default(),
        prefers_draft: RwSignal::default(),
        chosen: RwSignal::default(),
    };
    let fetched = fetch(|| "/api/plan".to_owned()).every(POLL);
    fetched.on_answer(move |overview| plan.overview.set(overview));
    let is_loaded = move || fetched.status() == Some(Ok(()));
    // The tables take their choices from the sheet, and so are made again for another.
    let shown = Memo::new(move |_| {
        let has_sheet = is_loaded() && plan.overview.read().sheet.is_some();
        has_sheet.then(|| {
            (
                plan.can_amend(),
                plan.plants(None),
                plan.locos(),
                plan.board(|it| it.pretreatments.clone()),
            )
        })
    });
    let needs_start =
        move || control.supervises && is_loaded() && !plan.overview.read().has_released;
    view! {
        <ScrollArea class="page">
            <div class="plan">
                <Loaded fetched><Status plan /></Loaded>
                {move || shown.read().is_some().then(|| untrack(|| sheet(plan)))}
                <Show when=needs_start><Start plan /></Show>
                <Show when=move || control.supervises><OrderEditor plan /></Show>
            </div>
        </ScrollArea>
    }
}

fn sheet(plan: PlanState) -> AnyView {
    let is_compared = move || plan.sheet(|it| it.greedy.travel().0 > 0.0);
    view! {
        <div class="plan">
            <div class="plan-tables"><Taps plan /><Charges plan /><Outages plan /></div>
            <Timetable plan />
            <div class="plan-cards">
                <Plants plan />
                <Locos plan />
                <RouteMap plan />
                <Heats plan />
                {plan.can_amend().then(|| view! { <Trial plan /> })}
                <Show when=is_compared><Comparison plan /></Show>
            </div>
        </div>
    }
    .into_any()
}

#[component]
fn Status(plan: PlanState) -> impl IntoView {
    let (control, overview) = (plan.control, plan.overview);
    let state = move || match (overview.read().progress, plan.shows_draft()) {
        (Some(done), _) => PLANNING.with(&[("done", &text::percent(done))]),
        (None, true) => DRAFT.get().into(),
        (None, false) => plan
            .board(|board| Some(in_force(board)))
            .unwrap_or(NO_PLAN.get().into()),
    };
    let trouble =
        move || plan.board(|it| Some(TROUBLE.with(&[("why", &explain(&it.trouble_reason()?))])));
    let faults = move || {
        let faults = plan.sheet(|it| it.programme.shortfalls.clone());
        let mut faults = faults.into_iter().filter(|it| !it.is_surplus());
        let named = Vec::from_iter(
            faults
                .by_ref()
                .take(MOST_NAMED)
                .map(|it| explain(&it.sentence())),
        );
        let more = Some(faults.count()).filter(|it| *it > 0);
        let more = more.map(|count| explain(&TypedReason::new(AND_MORE, &[("count", &count)])));
        let lines = [CANNOT_BE_DONE.get().to_owned()]
            .into_iter()
            .chain(named.clone())
            .chain(more);
        (!named.is_empty()).then(|| Vec::from_iter(lines).join("\n"))
    };
    let other_sheet = Signal::derive(move || {
        if plan.shows_draft() {
            SHOW_IN_FORCE
        } else {
            SHOW_DRAFT
        }
    });
    let end = move || {
        let question = END_QUESTION.get().into();
        control.confirm(question, END, move || plan.command(&Command::End))
    };
    view! {
        <div class="plan-status">
            <p class="state">{state}</p>
            <Show when=move || overview.read().in_force.is_some()>
                <Button label=other_sheet on_press=move || plan.prefers_draft.update(|it| *it = !*it) />
            </Show>
            <Show when=move || control.supervises && plan.shows_draft()>
                <div class="plan-status">
                    <Button variant="primary" label=RELEASE on_press=move || plan.command(&Command::Release) />
                    <Button label=DISCARD on_press=move || plan.command(&Command::Discard) />
                </div>
            </Show>
            <Show when=move || control.supervises && overview.read().has_released>
                <Button label=END on_press=end />
            </Show>
            <p class="trouble">{trouble}</p>
            <p class="trouble">{faults}</p>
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
            Cause::Orders => ORDERS_CHANGED,
            Cause::Outage => OUTAGE_CHANGED,
            Cause::Plant => PLANT_SURPRISE,
            Cause::Torpedo => TORPEDO_CHANGED,
            Cause::Stopped => STOPPED,
        };
        let revised = REVISED.with(&[("n", &board.revision), ("cause", &cause.get())]);
        format!(" {revised}")
    });
    IN_FORCE.with(&[("time", &text::date_and_time(board.start))]) + &revised.unwrap_or_default()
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
