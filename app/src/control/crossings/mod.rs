//! The level crossings: their modes, counts, faults and closed time.

mod layer;
mod words;

use leptos::prelude::*;
use yardwatch_core::crossing::{ApproachStatus, CrossingState, Fault, Mode, Plan};
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::units::Timestamp;

pub use self::layer::draw;
use super::Room;
use super::tabs::Tab;
use super::ui::{self, Row, Table, Tone, text};
use super::words::{NONE, STATE};
use crate::shell::{Icon, Translate, http};

pub const TAB: Tab = Tab {
    is_offered: |room| room.live.read(|engine| engine.crossings().count()) > Some(0),
    ..Tab::new(
        "crossings",
        words::CROSSINGS,
        Icon("M5 4l14 9M19 4L5 13M12 9v12M8 21h8"),
        view,
    )
};

/// The crossing whose counts and detectors are listed.
#[derive(Clone, Copy)]
struct Chosen {
    room: Room,
    id: RwSignal<String>,
}

impl Chosen {
    /// Until one is chosen, the one with the most neighbours.
    fn find(self, engine: &Engine) -> Option<(&Plan, &CrossingState)> {
        let id = self.id.read();
        engine
            .crossings()
            .max_by_key(|(plan, _)| (plan.id == *id, plan.peers.len()))
    }

    fn rows(self, rows: fn(&Plan, &CrossingState) -> Vec<Row>) -> Vec<Row> {
        let found = self.room.live.read(|engine| {
            let (plan, state) = self.find(engine)?;
            (!state.is_stale(engine.now())).then(|| rows(plan, state))
        });
        found.flatten().unwrap_or_default()
    }
}

fn view(room: Room) -> AnyView {
    let chosen = Chosen {
        room,
        id: RwSignal::default(),
    };
    let is_demo = RwSignal::new(false);
    room.get("/api/demo", move |answer| is_demo.set(answer));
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
    room.beside_map(vec![
        ui::section(words::CROSSINGS, vec![overview(chosen)]),
        ui::section(
            words::COUNTS,
            std::iter::once(counts.view())
                .chain(summary(chosen))
                .collect(),
        ),
        ui::section(
            words::DETECTORS,
            vec![ui::dynamic(move || detectors(chosen, is_demo.get()))],
        ),
    ])
}

fn overview(chosen: Chosen) -> AnyView {
    let scene = chosen.room.live;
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
    let [mode, road] = words::condition(state, now).map(|message| message.get().into());
    let faults = status
        .faults
        .iter()
        .map(|(id, fault)| format!("{id}: {}", words::fault(*fault).get()));
    Row {
        tone: tone(state, now),
        note: faults.collect::<Vec<_>>().join("\n"),
        ..Row::new(
            &state.crossing,
            vec![state.crossing.clone(), mode, road, text::or_dash(share)],
        )
    }
}

fn tone(state: &CrossingState, now: Timestamp) -> Tone {
    let status = &state.status;
    if status.obstructed {
        return Tone::Warning;
    }
    Tone::Fault
        .when(state.is_stale(now) || status.mode >= Mode::Degraded || !status.faults.is_empty())
}

fn summary(chosen: Chosen) -> Vec<AnyView> {
    let room = chosen.room;
    let state = move || {
        room.live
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
        room.confirm(question, words::RESET, move || {
            room.act(Action::ResetCrossing {
                crossing: crossing.clone(),
            });
        });
    };
    let button = room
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

fn detectors(chosen: Chosen, is_demo: bool) -> AnyView {
    let rows = move || {
        chosen.rows(|plan, state| plan.detectors().map(|id| detector_row(id, state)).collect())
    };
    let table = Table::new(&[words::DETECTOR, STATE], NONE, rows);
    let toggle = move |id: String| {
        let is_sound = untrack(rows)
            .iter()
            .any(|row| row.key == id && row.tone == Tone::Normal);
        chosen.room.post(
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
                fault.map_or(words::WORKING, words::fault).get().into(),
            ],
        )
    }
}
