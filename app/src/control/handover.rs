//! The state of the works on one page, for the next shift.

use std::time::Duration;

use leptos::prelude::*;
use yardwatch_core::engine::Engine;
use yardwatch_core::language::messages::frame::NO_DATA;
use yardwatch_core::language::messages::handover::*;
use yardwatch_core::language::messages::{live, plan};
use yardwatch_core::plan::api::Overview;
use yardwatch_core::plan::{Board, Process, Service};
use yardwatch_core::protocol::journal::DutyRecord;

use super::attention::Faults;
use super::context::ControlContext;
use super::fetch::{Loaded, fetch};
use super::live::restriction_rows;
use super::notes::{NoteForm, NoteList};
use super::plan::in_force;
use super::ui::{PrintButton, Row, ScrollArea, Section, Table, text};
use super::words::{self, LOCO, STATE, TIME, TORPEDO, TRACK};
use crate::shell::{Translate, explain};

const POLL: Duration = Duration::from_secs(5);
/// Of the taps to come.
const MAX_TAPS: usize = 8;

#[component]
pub fn HandoverTab() -> impl IntoView {
    let control = ControlContext::expect();
    let notes = fetch(|| "/api/notes".to_owned()).every(POLL);
    let heading = move || AS_OF.with(&[("time", &text::date_and_time(control.live.now.get()))]);
    view! {
        <ScrollArea class="page">
            <div class="toolbar title"><h2 class:unseen=move || !control.is_linked.get()>{heading}</h2><PrintButton /></div>
            <div class="cards">
                <div class="stack">
                    <Show when=move || control.is_linked.get() fallback=|| view! { <p class="not-loaded">{NO_DATA.text()}</p> }>
                        <Failed />
                        <Restricted />
                        <Parked />
                        <Planned />
                    </Show>
                </div>
                <div class="stack">
                    <Section title=NOTES>
                        <NoteForm incident=None on_added=move || notes.refetch() />
                        <Loaded fetched=notes><NoteList notes=move || notes.get().unwrap_or_default() /></Loaded>
                    </Section>
                    <Drivers />
                </div>
            </div>
        </ScrollArea>
    }
}

#[component]
fn Failed() -> impl IntoView {
    let faults = Faults::expect();
    let rows = move || {
        Vec::from_iter(
            faults
                .get()
                .into_iter()
                .map(|it| Row::new(it.key, [it.text])),
        )
    };
    view! { <Section title=FAILED><div class="plain"><Table columns=[STATE] rows empty=NOTHING_FAILED /></div></Section> }
}

#[component]
fn Restricted() -> impl IntoView {
    let scene = ControlContext::expect().live;
    let rail = |engine: &Engine| {
        let condition = words::rail(engine.conditions().restrictions.rail(engine.yard()));
        words::RAIL_SET.with(&[("condition", &condition.get())])
    };
    view! {
        <Section title=RESTRICTED>
            <Table columns=[TRACK, STATE] rows=move || scene.read(restriction_rows).unwrap_or_default() empty=live::NO_RESTRICTIONS />
            <p>{move || scene.read(rail)}</p>
        </Section>
    }
}

#[component]
fn Parked() -> impl IntoView {
    let scene = ControlContext::expect().live;
    let rows = |engine: &Engine| {
        let yard = engine.yard();
        let rows = engine.conditions().parked.iter().map(|(name, cars)| {
            let places = cars
                .places
                .iter()
                .map(|at| words::place(&yard[at.zone()].id, yard.offset(*at)));
            Row::new(
                name.clone(),
                [name.clone(), Vec::from_iter(places).join(" / ")],
            )
        });
        Vec::from_iter(rows)
    };
    view! { <Section title=PARKED><Table columns=[TORPEDO, TRACK] rows=move || scene.read(rows).unwrap_or_default() /></Section> }
}

#[component]
fn Planned() -> impl IntoView {
    let fetched = fetch::<Overview, _>(|| "/api/plan?in_force=true".to_owned()).every(POLL);
    let board = Memo::new(move |_| Some(fetched.get()?.sheet?.board));
    let state = move || {
        board
            .read()
            .as_ref()
            .map_or(NO_PLAN.get().into(), plan_state)
    };
    let rows = move || board.read().as_ref().map(taps).unwrap_or_default();
    view! {
        <Section title=PLANNED>
            <Loaded fetched>
                <p class="lines">{state}</p>
                <Show when=move || board.read().is_some()>
                    <Table columns=[NEXT_TAPS, TORPEDO, TIME] rows empty=NO_TAPS />
                </Show>
            </Loaded>
        </Section>
    }
}

fn plan_state(board: &Board) -> String {
    let out = board
        .locos
        .iter()
        .filter(|it| it.service != Service::Working);
    let out = out.map(|it| format!("{}: {}", it.loco, words::service(it.service).get()));
    let trouble = board
        .trouble_reason()
        .map(|it| plan::TROUBLE.with(&[("why", &explain(&it))]));
    Vec::from_iter([in_force(board)].into_iter().chain(trouble).chain(out)).join("\n")
}

fn taps(board: &Board) -> Vec<Row<usize>> {
    let mut taps: Vec<_> = board
        .steps
        .iter()
        .filter(|it| it.process == Process::Tap && it.end_s > board.now_s)
        .collect();
    taps.sort_by_key(|tap| tap.start_s);
    let rows = taps
        .into_iter()
        .take(MAX_TAPS)
        .enumerate()
        .map(|(index, tap)| {
            Row::new(
                index,
                [
                    tap.plant.clone(),
                    tap.torpedo.clone(),
                    text::date_and_time(board.start + tap.start_s),
                ],
            )
        });
    rows.collect()
}

#[component]
fn Drivers() -> impl IntoView {
    let fetched = fetch::<Vec<DutyRecord>, _>(|| "/api/drivers".to_owned()).every(POLL);
    let row = |DutyRecord { loco, duty }| {
        Row::new(
            loco.clone(),
            [
                loco.to_string(),
                text::or_dash(duty.driver),
                text::date_and_time(duty.since),
            ],
        )
    };
    let rows = move || Vec::from_iter(fetched.get().into_iter().flatten().map(row));
    view! {
        <Section title=ON_DUTY>
            <Loaded fetched><Table columns=[LOCO, words::DRIVER, live::SINCE] rows empty=NOBODY /></Loaded>
        </Section>
    }
}
