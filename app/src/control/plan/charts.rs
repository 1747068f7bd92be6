//! The plants' and the locomotives' Gantt charts and the time-distance chart, on one time axis.

use std::fmt::Write;

use leptos::prelude::*;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::{Board, BoardMove};
use yardwatch_core::units::{Metres, Seconds, Timestamp};

use super::state::PlanState;
use crate::control::ui::{ScrollArea, Section, text};
use crate::shell::Translate;

const SECONDS_PER_PIXEL: f64 = 12.0;
const LOOKING_BACK: Seconds = Seconds(3600.0);
const TICK: Seconds = Seconds(1800.0);
const DISTANCE_HEIGHT_PX: f64 = 220.0;
const LABEL_HEIGHT_PX: f64 = 14.0;
/// The stylesheet has this many colours for locomotives.
const COLOURS: usize = 6;

#[component]
pub fn Timetable(plan: PlanState) -> impl IntoView {
    let board = move || plan.board(|board| Some(from_recent_past(board.clone())));
    view! {
        <Section title=TIMETABLE>
            <ScrollArea class="gantt">
                <ShowLet some=board let:board><Lanes plan board /></ShowLet>
            </ScrollArea>
            <p class="hint">{KEY.text()}</p>
        </Section>
    }
}

/// Leaves out what ended more than [`LOOKING_BACK`] ago, and counts the times from the tick before that.
fn from_recent_past(mut board: Board) -> Board {
    let first = (board.start + board.now_s - LOOKING_BACK)
        .max(board.start)
        .millis();
    let first = Timestamp::from_millis(first - first.rem_euclid(TICK.0 as i64 * 1000));
    let shift = first - std::mem::replace(&mut board.start, first);
    board.now_s -= shift;
    board.steps.retain_mut(|it| {
        (it.start_s, it.end_s) = (it.start_s - shift, it.end_s - shift);
        it.end_s > Seconds::ZERO
    });
    board.moves.retain_mut(|it| {
        (it.depart_s, it.arrive_s) = (it.depart_s - shift, it.arrive_s - shift);
        it.arrive_s > Seconds::ZERO
    });
    board
}

pub fn describe(it: &BoardMove) -> String {
    let message = if it.torpedo.is_some() {
        HAULS
    } else {
        RUNS_LIGHT
    };
    let torpedo = Vec::from_iter(it.others.iter().chain(&it.torpedo).cloned()).join(", ");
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

/// The style of a bar that runs between two times.
fn bar_style(from: Seconds, to: Seconds) -> String {
    let (left, right) = (pixels(from), pixels(to));
    format!("left:{left}px;width:{}px", right - left)
}

#[component]
fn Lanes(plan: PlanState, board: Board) -> impl IntoView {
    let last_arrival = board.moves.iter().map(|it| it.arrive_s).max();
    let end = last_arrival.unwrap_or_default().max(board.now_s) + TICK;
    let ticks = (0..=(end / TICK) as u32).map(|tick| {
        let at = TICK * f64::from(tick);
        let clock = text::hour_and_minute(board.start + at);
        view! { <span class="tick" style=bar_style(at, at + TICK)>{clock}</span> }
    });
    let ticks = ticks.collect_view();
    let plants = board.plants.iter().map(|(plant, process, _)| {
        let steps = board.steps.iter().filter(|step| step.plant == *plant);
        let steps = steps.map(|step| {
            let class = format!("step {}", process.as_str());
            let style = bar_style(step.start_s, step.end_s);
            let start = text::clock(board.start + step.start_s);
            let title = format!("{} {start}", step.torpedo);
            view! { <span class=class style=style title=title>{step.torpedo.clone()}</span> }
        });
        let steps = steps.collect_view();
        view! { <Lane name=plant.clone()>{steps}</Lane> }
    });
    let locos = board.locos.iter().enumerate().map(|(index, status)| {
        let moves = board.moves.iter().filter(|it| it.loco == status.loco);
        let bar =
            |it: &BoardMove| view! { <MoveBar plan planned=it.clone() colour=index % COLOURS /> };
        let bars = moves.map(bar).collect_view();
        view! { <Lane name=status.loco.to_string()>{bars}</Lane> }
    });
    let (plants, locos) = (plants.collect_view(), locos.collect_view());
    let [width, now, tick] = [end, board.now_s, TICK].map(pixels);
    view! {
        <div class="lanes" style=format!("--width:{width}px;--now:{now}px;--tick:{tick}px")>
            <Lane is_heading=true name=PLANTS.text()>{ticks}</Lane>
            {plants}
            <Lane is_heading=true name=LOCOS.text() />
            {locos}
            <Lane is_heading=true name=DISTANCE.text() />
            <TimeDistanceChart board />
        </div>
    }
    .into_any()
}

fn kind(it: &BoardMove) -> &'static str {
    if it.torpedo.is_some() {
        "haul"
    } else {
        "light"
    }
}

#[component]
fn Lane(
    #[prop(into)] name: TextProp,
    #[prop(optional)] is_heading: bool,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    view! {
        <div class="lane" class:head=is_heading>
            <b>{move || name.get()}</b>
            <div class="marks">{children.map(|children| children())}</div>
        </div>
    }
    .into_any()
}

/// A click on it shows the move's route on the map.
#[component]
fn MoveBar(plan: PlanState, planned: BoardMove, colour: usize) -> impl IntoView {
    let class = format!("move {} ink{colour}", kind(&planned));
    let style = bar_style(planned.depart_s, planned.arrive_s);
    let label = planned.torpedo.clone();
    let planned = StoredValue::new(planned);
    let is_chosen = move || {
        let (own, chosen) = (planned.read_value(), plan.chosen.read());
        (chosen.iter())
            .any(|it| (&it.loco, &it.torpedo, &it.route) == (&own.loco, &own.torpedo, &own.route))
    };
    view! {
        <span
            class=class
            style=style
            title=move || describe(&planned.read_value())
            aria-current=move || is_chosen().then_some("true")
            on:click=move |_| plan.chosen.set(Some(planned.get_value()))
        >
            {label}
        </span>
    }
}

/// The vertical axis is the distance by track from the first siding, increasing downward.
#[component]
fn TimeDistanceChart(board: Board) -> impl IntoView {
    let traces = board.moves.iter().flat_map(|it| &it.trace);
    let shown = traces.chain(board.plants.iter().map(|(.., distance)| distance));
    let nearest = shown.clone().min().copied().unwrap_or_default();
    let range = (shown.max().copied().unwrap_or_default() - nearest).max(Metres(1.0));
    let height = |distance| ((distance - nearest) / range * (DISTANCE_HEIGHT_PX - 16.0)) as i32 + 8;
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
            paths.push(view! { <path class=format!("{wanted} ink{}", index % COLOURS) d=path /> });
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
