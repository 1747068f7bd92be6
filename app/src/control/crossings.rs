//! The level crossings: their modes, counts, faults and closed time.

use leptos::prelude::*;
use yardwatch_core::crossing::{ApproachStatus, CrossingState, Fault, Plan};
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::language::messages::crossings as words;
use yardwatch_core::units::Timestamp;

use super::context::ControlContext;
use super::crossing_status::{self, tone};
use super::live_map::BesideLiveMap;
use super::ui::{self, Row, Table, Tone, text};
use super::words::{NONE, STATE};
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

    fn rows(self, rows: fn(&Plan, &CrossingState) -> Vec<Row>) -> Vec<Row> {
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
    let chosen = SelectedCrossing {
        control,
        id: RwSignal::default(),
    };
    let is_demo = control.resource(|| "/api/demo".into());
    let detectors = move || detectors(chosen, is_demo.get().flatten() == Some(true));
    let counts = Table::new(
        &[words::APPROACH, words::OWN, words::SECOND],
        NONE,
        move || {
            chosen.rows(|_, state| {
                state
                    .status
                    .approaches
                    .iter()
                    .enumerate()
                    .map(approach_row)
                    .collect()
            })
        },
    );
    let counts = move || {
        std::iter::once(counts.view())
            .chain(summary(chosen))
            .collect()
    };
    view! {
        <BesideLiveMap>
            {ui::section(words::CROSSINGS, vec![overview(chosen)])}
            {ui::section(words::COUNTS, counts())}
            {ui::section(words::DETECTORS, vec![ui::dynamic(detectors)])}
        </BesideLiveMap>
    }
}

fn overview(chosen: SelectedCrossing) -> AnyView {
    let scene = chosen.control.live;
    let rows = move |engine: &Engine| {
        let shown = chosen.find(engine).map(|(plan, _)| plan.index);
        let rows = engine.crossings().map(|(plan, state)| Row {
            is_selected: shown == Some(plan.index),
            ..crossing_row(state, engine.now())
        });
        rows.collect()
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
    let columns = &[words::CROSSING, words::MODE, words::ROAD, words::CLOSED];
    Table::new(columns, NONE, move || scene.read(rows).unwrap_or_default())
        .on_open(open)
        .view()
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
            &state.crossing,
            vec![state.crossing.clone(), mode, road, text::or_dash(share)],
        )
    }
}

fn summary(chosen: SelectedCrossing) -> Vec<AnyView> {
    let control = chosen.control;
    let state = move || {
        control
            .live
            .read(|engine| Some(chosen.find(engine)?.1.clone()))
            .flatten()
    };
    let closed = ui::paragraph("hint", move || {
        state().map_or_else(String::new, |state| {
            words::CLOSED_FOR.with(&[
                ("crossing", &state.crossing),
                ("span", &text::duration(state.closed)),
                ("n", &state.closures),
                ("time", &text::date_and_time(state.counted_from)),
            ])
        })
    });
    let reset = move || {
        let Some(CrossingState { crossing, .. }) = untrack(state) else {
            return;
        };
        let question = words::RESET_QUESTION.with(&[("crossing", &crossing)]);
        control.confirm(question, words::RESET, move || {
            control.act(Action::ResetCrossing {
                crossing: crossing.clone(),
            });
        });
    };
    let button = control
        .supervises
        .then(|| ui::button("button", words::RESET, reset));
    std::iter::once(closed).chain(button).collect()
}

fn approach_row((index, approach): (usize, &ApproachStatus)) -> Row {
    let [own, second] = [approach.own, approach.second]
        .map(|count| text::or_dash(count.map(|count| count.to_string())));
    Row {
        tone: Tone::Fault.when(approach.own.is_none()),
        ..Row::new(index, vec![approach.line.clone(), own, second])
    }
}

fn detectors(chosen: SelectedCrossing, is_demo: bool) -> AnyView {
    let rows = move || {
        chosen.rows(|plan, state| plan.detectors().map(|id| detector_row(id, state)).collect())
    };
    let table = Table::new(&[words::DETECTOR, STATE], NONE, rows);
    let toggle = move |id: String| {
        let is_sound = untrack(rows)
            .iter()
            .any(|row| row.key == id && row.tone == Tone::Normal);
        chosen.control.post(
            &format!("/api/demo/detectors/{}", http::encode(&id)),
            &is_sound,
            |()| {},
        );
    };
    untrack(|| {
        if is_demo {
            table.button(words::BREAK_OR_MEND, toggle)
        } else {
            table
        }
        .view()
    })
}

fn detector_row(id: &str, state: &CrossingState) -> Row {
    let mut faults = state.status.faults.iter();
    let fault: Option<Fault> = faults
        .find(|(faulty, _)| faulty == id)
        .map(|(_, fault)| *fault);
    Row {
        tone: Tone::Fault.when(fault.is_some()),
        ..Row::new(
            id,
            vec![
                id.into(),
                fault
                    .map_or(words::WORKING, crossing_status::fault)
                    .get()
                    .into(),
            ],
        )
    }
}
