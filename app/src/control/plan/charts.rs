//! The plants' and the locomotives' Gantt charts and the time-distance chart, on one time axis.

use std::fmt::Write;

use leptos::prelude::*;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::{Board, BoardMove};
use yardwatch_core::units::Seconds;

use super::state::PlanState;
use crate::control::ui::{self, text};
use crate::shell::{Message, Translate};

const SECONDS_PER_PIXEL: f64 = 12.0;
const TICK: Seconds = Seconds(1800.0);
const DISTANCE_HEIGHT_PX: f64 = 220.0;
const LABEL_HEIGHT_PX: f64 = 14.0;
/// The stylesheet has this many colours for locomotives.
const INKS: usize = 6;

pub fn view(tab: PlanState) -> AnyView {
    let chart = move || {
        tab.board(|board| Some(chart(tab, board)))
            .unwrap_or_else(ui::nothing)
    };
    let scroller = view! { <div class="gantt" tabindex="0">{ui::dynamic(chart)}</div> };
    ui::section(TIMETABLE, vec![scroller.into_any(), ui::hint(KEY)])
}

pub fn describe(it: &BoardMove) -> String {
    let message = if it.torpedo.is_some() {
        HAULS
    } else {
        RUNS_LIGHT
    };
    let torpedo = it.torpedo.as_deref().unwrap_or_default();
    message.with(&[
        ("loco", &it.loco),
        ("torpedo", &torpedo),
        ("from", &it.from),
        ("to", &it.to),
    ])
}

fn pixels(time: Seconds) -> i32 {
    (time.0 / SECONDS_PER_PIXEL) as i32
}

fn chart(tab: PlanState, board: &Board) -> AnyView {
    let end = board
        .moves
        .iter()
        .map(|it| it.arrive_s)
        .max()
        .unwrap_or_default()
        + TICK;
    let ticks = (0..=(end / TICK) as u32).map(|tick| {
        let at = TICK * f64::from(tick);
        let clock = text::clock(board.start + at)[..5].to_owned();
        mark("tick".into(), [at, at + TICK], clock, String::new(), None)
    });
    let mut rows = vec![lane("head", PLANTS.get(), ticks.collect())];
    for (plant, process, _) in &board.plants {
        let steps = board
            .steps
            .iter()
            .filter(|step| step.plant == *plant)
            .map(|step| {
                let class = format!("step {}", process.as_str());
                let title = format!(
                    "{} {}",
                    step.torpedo,
                    text::clock(board.start + step.start_s)
                );
                mark(
                    class,
                    [step.start_s, step.end_s],
                    step.torpedo.clone(),
                    title,
                    None,
                )
            });
        rows.push(lane("", plant, steps.collect()));
    }
    rows.push(heading(LOCOS));
    for (index, status) in board.locos.iter().enumerate() {
        let moves = board
            .moves
            .iter()
            .filter(|it| it.loco == status.loco)
            .map(|it| {
                let class = format!("move {} ink{}", kind(it), index % INKS);
                let label = it.torpedo.clone().unwrap_or_default();
                mark(
                    class,
                    [it.depart_s, it.arrive_s],
                    label,
                    describe(it),
                    Some((tab, it.clone())),
                )
            });
        rows.push(lane("", status.loco.as_str(), moves.collect()));
    }
    rows.extend([heading(DISTANCE), time_distance(board)]);
    let style = format!(
        "--width:{}px;--now:{}px;--tick:{}px",
        pixels(end),
        pixels(board.now_s),
        pixels(TICK)
    );
    view! { <div class="lanes" style=style>{rows}</div> }.into_any()
}

fn kind(it: &BoardMove) -> &'static str {
    if it.torpedo.is_some() {
        "haul"
    } else {
        "light"
    }
}

fn heading(title: Message) -> AnyView {
    lane("head", title.get(), Vec::new())
}

fn lane(class: &str, name: &str, marks: Vec<AnyView>) -> AnyView {
    view! { <div class=format!("lane {class}")><b>{name.to_owned()}</b>{ui::group("marks", marks)}</div> }.into_any()
}

fn mark(
    class: String,
    [from, to]: [Seconds; 2],
    label: String,
    title: String,
    chooses: Option<(PlanState, BoardMove)>,
) -> AnyView {
    let style = format!(
        "left:{}px;width:{}px",
        pixels(from),
        pixels(to) - pixels(from)
    );
    let own = chooses.clone();
    let is_chosen = move || {
        own.as_ref().is_some_and(|(tab, own)| {
            let chosen = tab.chosen.read();
            (chosen.iter()).any(|it| (&it.loco, it.depart_s) == (&own.loco, own.depart_s))
        })
    };
    let choose = move |_| {
        if let Some((tab, it)) = &chooses {
            tab.chosen.set(Some(it.clone()));
        }
    };
    view! { <span class=class aria-current=move || is_chosen().then_some("true") style=style title=title on:click=choose>{label}</span> }.into_any()
}

/// Distance by track from the first siding runs down the chart, as the plants do above it.
fn time_distance(board: &Board) -> AnyView {
    let traces = board.moves.iter().flat_map(|it| &it.trace);
    let (nearest, furthest) = (traces.clone().min().copied(), traces.max().copied());
    let (nearest, furthest) = (nearest.unwrap_or_default(), furthest.unwrap_or_default());
    let height = |distance| {
        ((distance - nearest) / (furthest - nearest) * (DISTANCE_HEIGHT_PX - 16.0)) as i32 + 8
    };
    let mut paths = Vec::new();
    for (index, status) in board.locos.iter().enumerate() {
        for wanted in ["haul", "light"] {
            let mut path = String::new();
            for it in board
                .moves
                .iter()
                .filter(|it| it.loco == status.loco && kind(it) == wanted)
            {
                for (step, distance) in it.trace.iter().enumerate() {
                    let share = step as f64 / (it.trace.len() - 1).max(1) as f64;
                    let time = it.depart_s + (it.arrive_s - it.depart_s) * share;
                    let verb = if step == 0 { 'M' } else { 'L' };
                    write!(path, "{verb}{} {}", pixels(time), height(*distance)).ok();
                }
            }
            paths.push(view! { <path class=format!("{wanted} ink{}", index % INKS) d=path /> });
        }
    }
    let mut taken: Vec<i32> = Vec::new();
    let labels = board.plants.iter().filter_map(|(plant, _, distance)| {
        let top: i32 = height(*distance);
        let has_room = taken
            .iter()
            .all(|other| f64::from(top - other).abs() >= LABEL_HEIGHT_PX);
        has_room.then(|| {
            taken.push(top);
            view! { <span style=format!("top:{top}px")>{plant.clone()}</span> }
        })
    });
    view! {
        <div class="lane distance" style=format!("height:{DISTANCE_HEIGHT_PX}px")>
            <b>{labels.collect_view()}</b>
            <svg class="marks" aria-hidden="true">{paths}</svg>
        </div>
    }
    .into_any()
}
