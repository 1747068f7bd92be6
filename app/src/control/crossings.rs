//! The level crossings: their modes, counts, faults and closed time.

use leptos::prelude::*;
use yardwatch_core::crossing::{ApproachStatus, CrossingState, Fault, Plan};
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::language::messages::crossings as words;
use yardwatch_core::units::Timestamp;

use super::context::ControlContext;
use super::crossing_status::{self, tone};
use super::fetch::fetch;
use super::live_map::BesideLiveMap;
use super::outcomes::Intent;
use super::ui::{Button, Row, Section, Table, Tone, text};
use super::words::STATE;
use crate::shell::{Translate, http};

/// The crossing whose counts and detectors are listed.
#[derive(Clone, Copy)]
struct SelectedCrossing {
    control: ControlContext,
    id: RwSignal<String>,
}

impl SelectedCrossing {
    /// Until one is chosen, the one with the most neighbours.
    fn find(self, engine: &Engine) -> Option<(&Plan, &CrossingState)> {
        let id = self.id.read();
        engine
            .crossings()
            .max_by_key(|(plan, _)| (plan.id == *id, plan.peers.len()))
    }

    /// No rows while its state is stale.
    fn rows<Key>(self, rows: fn(&Plan, &CrossingState) -> Vec<Row<Key>>) -> Vec<Row<Key>> {
        let found = self.control.live.read(|engine| {
            let (plan, state) = self.find(engine)?;
            (!state.is_stale(engine.now())).then(|| rows(plan, state))
        });
        found.flatten().unwrap_or_default()
    }
}

#[component]
pub fn CrossingsTab() -> impl IntoView {
    let control = ControlContext::expect();
    let id = RwSignal::default();
    let chosen = SelectedCrossing { control, id };
    view! {
        <BesideLiveMap>
            <Overview chosen />
            <Counts chosen />
            <Detectors chosen />
        </BesideLiveMap>
    }
}

#[component]
fn Overview(chosen: SelectedCrossing) -> impl IntoView {
    let scene = chosen.control.live;
    let rows = move |engine: &Engine| {
        let shown = chosen.find(engine).map(|(plan, _)| plan.index);
        let rows = engine.crossings().map(|(plan, state)| Row {
            is_selected: shown == Some(plan.index),
            ..crossing_row(state, engine.now())
        });
        rows.collect::<Vec<_>>()
    };
    let open = move |id: String| {
        chosen.id.set(id);
        let road = scene.peek(|engine| chosen.find(engine)?.0.roads.first().copied());
        let pose = road
            .flatten()
            .and_then(|road| scene.map.yard.get_untracked()?.pose(road));
        pose.into_iter()
            .for_each(|pose| scene.map.look_at(pose.point));
    };
    let columns = [words::CROSSING, words::MODE, words::ROAD, words::CLOSED];
    view! {
        <Section title=words::CROSSINGS>
            <Table columns rows=move || scene.read(rows).unwrap_or_default() on_open=open />
        </Section>
    }
}

fn crossing_row(state: &CrossingState, now: Timestamp) -> Row {
    let (status, span) = (&state.status, state.time - state.counted_from);
    let share = (span.0 > 0.0).then(|| text::percent(state.closed / span));
    let [mode, road] = crossing_status::condition(state, now).map(|message| message.get().into());
    let faults = status
        .faults
        .iter()
        .map(|(id, fault)| format!("{id}: {}", crossing_status::fault(*fault).get()));
    Row {
        tone: tone(state, now),
        note: faults.collect::<Vec<_>>().join("\n"),
        ..Row::new(
            state.crossing.clone(),
            [state.crossing.clone(), mode, road, text::or_dash(share)],
        )
    }
}

#[component]
fn Counts(chosen: SelectedCrossing) -> impl IntoView {
    let control = chosen.control;
    let rows = move || {
        chosen.rows(|_, state| {
            let approaches = state.status.approaches.iter();
            approaches.enumerate().map(approach_row).collect()
        })
    };
    let state = move || {
        control
            .live
            .read(|engine| Some(chosen.find(engine)?.1.clone()))
            .flatten()
    };
    let closed = move || {
        state().map_or_else(String::new, |state| {
            words::CLOSED_FOR.with(&[
                ("crossing", &state.crossing),
                ("span", &text::duration(state.closed)),
                ("n", &state.closures),
                ("time", &text::date_and_time(state.counted_from)),
            ])
        })
    };
    let reset = move || {
        let Some(CrossingState { crossing, .. }) = untrack(state) else {
            return;
        };
        let question = words::RESET_QUESTION.with(&[("crossing", &crossing)]);
        control.confirm_action(question, words::RESET, Action::ResetCrossing { crossing });
    };
    view! {
        <Section title=words::COUNTS>
            <Table columns=[words::APPROACH, words::OWN, words::SECOND] rows empty=words::UNHEARD />
            <p class="hint">{closed}</p>
            <Show when=move || control.supervises><Button label=words::RESET on_press=reset /></Show>
        </Section>
    }
}

fn approach_row((index, approach): (usize, &ApproachStatus)) -> Row<usize> {
    let [own, second] = [approach.own, approach.second]
        .map(|count| text::or_dash(count.map(|count| count.to_string())));
    Row {
        tone: Tone::Fault.when(approach.own.is_none()),
        ..Row::new(index, vec![approach.line.clone(), own, second])
    }
}

/// In the demo, each detector has a button that breaks or mends it.
#[component]
fn Detectors(chosen: SelectedCrossing) -> impl IntoView {
    let is_demo = fetch(|| "/api/demo".to_owned());
    let rows = move || {
        chosen.rows(|plan, state| plan.detectors().map(|id| detector_row(id, state)).collect())
    };
    let toggle = move |id: String| {
        let is_working = |row: &Row| row.key == id && row.tone == Tone::Normal;
        let should_break = untrack(rows).iter().any(is_working);
        let path = format!("/api/demo/detectors/{}", http::encode(&id));
        chosen.control.post(
            Intent::new(words::BREAK_OR_MEND, &id),
            &path,
            &should_break,
            |()| {},
        );
    };
    let table = move || {
        let button = (is_demo.get() == Some(true)).then_some(words::BREAK_OR_MEND);
        view! { <Table columns=[words::DETECTOR, STATE] rows empty=words::UNHEARD button on_button=toggle /> }
    };
    view! { <Section title=words::DETECTORS>{table}</Section> }
}

fn detector_row(id: &str, state: &CrossingState) -> Row {
    let mut faults = state.status.faults.iter();
    let fault: Option<Fault> = faults
        .find(|(faulty, _)| faulty == id)
        .map(|(_, fault)| *fault);
    let condition = fault.map_or(words::WORKING, crossing_status::fault);
    Row {
        tone: Tone::Fault.when(fault.is_some()),
        ..Row::new(id.into(), [id.into(), condition.get().into()])
    }
}
