//! The taps, the charges and the outages, each with what is to become of it.

use leptos::prelude::*;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::PastedTable;
use yardwatch_core::plan::{
    Change, ChargeOrder, ChargeStatus, OutageOrder, Process, Progress, Subject, TapOrder, TapStatus,
};
use yardwatch_core::units::{Seconds, Timestamp};

use super::grid::{Editor, Grid, GridRow, OrderGrid};
use super::state::PlanState;
use super::tables::LATE;
use crate::control::ui::{Section, Tone, text};
use crate::control::words::{STATE, TORPEDO};
use crate::shell::{Translate, explain};

/// So many of those that are done stay in a table, above the rest.
const DONE_SHOWN: usize = 2;

#[component]
pub fn Taps(plan: PlanState) -> impl IntoView {
    let furnaces = untrack(|| plan.plants(Some(Process::Tap)));
    let blank = [
        "",
        furnaces.first().map_or("", String::as_str),
        &soon(plan),
        "",
        "",
    ]
    .map(String::from);
    let grid = Grid {
        table: PastedTable::Taps,
        columns: vec![
            (ID, Editor::Id),
            (FURNACE, Editor::OneOf(furnaces, None)),
            (DUE, Editor::Time),
            (LENGTH, Editor::Number),
            (COUNT, Editor::Number),
        ],
        facts: vec![PLANNED_AT, TORPEDO, STATE],
        add: ADD_TAP,
        blank: blank.into(),
        set: set_tap,
        cancel: Change::CancelTap,
    };
    let row = move |tap: &TapStatus| {
        let (order, is_late) = (
            &tap.order,
            tap.late_s >= LATE && tap.progress != Progress::Done,
        );
        let late = LATE_BY.with(&[("n", &(tap.late_s.0 / 60.0).round())]);
        let number = |number: Option<f64>| number.map(|it| it.to_string()).unwrap_or_default();
        GridRow {
            id: order.id.clone(),
            values: vec![
                order.id.clone(),
                order.plant.clone(),
                to_input(order.start),
                number(order.minutes),
                number(order.torpedoes.map(f64::from)),
            ],
            facts: vec![
                time(tap.planned),
                text::or_dash(
                    tap.torpedoes
                        .iter()
                        .cloned()
                        .reduce(|all, next| all + ", " + &next),
                ),
                if is_late {
                    late
                } else {
                    progress(tap.progress)
                },
            ],
            note: note(&tap.shortfall),
            tone: tone(plan, &Subject::Tap(order.id.clone()), is_late),
            is_over: tap.progress == Progress::Done,
        }
    };
    let rows = move || plan.sheet(|it| recent(it.programme.taps.iter().map(row).collect()));
    view! {
        <Section title=TAP_TABLE>
            <OrderGrid plan grid rows />
            <p class="hint" hidden=!plan.can_amend()>{PASTE_HINT.text()}</p>
        </Section>
    }
}

fn set_tap(plan: PlanState, id: &str, values: &[String]) -> Option<Change> {
    let [_, plant, start, minutes, torpedoes] = values else {
        return None;
    };
    let known = plan.sheet(|it| {
        Some(
            it.programme
                .taps
                .iter()
                .find(|tap| tap.order.id == id)?
                .order
                .clone(),
        )
    });
    Some(Change::SetTap(TapOrder {
        id: given(id).unwrap_or_else(|| id_by_time(plant, start)),
        plant: plant.clone(),
        start: from_input(start, known.as_ref().map(|it| it.start))?,
        minutes: minutes.parse().ok(),
        torpedoes: given(torpedoes).map(|it| it.parse()).transpose().ok()?,
        weight: known.and_then(|it| it.weight),
    }))
}

#[component]
pub fn Charges(plan: PlanState) -> impl IntoView {
    let (converters, pretreatments) = untrack(|| {
        (
            plan.plants(Some(Process::Convert)),
            plan.board(|it| it.pretreatments.clone()),
        )
    });
    let grid = Grid {
        table: PastedTable::Charges,
        blank: [
            "",
            "",
            pretreatments.first().map_or("", String::as_str),
            "",
            "",
        ]
        .map(String::from)
        .into(),
        columns: vec![
            (ID, Editor::Id),
            (CONVERTER, Editor::OneOf(converters, Some(ANY))),
            (
                PRETREAT,
                Editor::OneOf(pretreatments, Some(NO_PRETREATMENT)),
            ),
            (DESLAG, Editor::Tick),
            (NOT_BEFORE, Editor::Time),
        ],
        facts: vec![PLANNED_AT, TORPEDO, STATE],
        add: ADD_CHARGE,
        set: set_charge,
        cancel: Change::CancelCharge,
    };
    let row = move |charge: &ChargeStatus| {
        let order = &charge.order;
        let moved_to = charge
            .converter
            .as_ref()
            .filter(|it| order.converter.as_ref().is_some_and(|own| own != *it));
        let is_any = order.converter.is_none();
        let place = charge
            .converter
            .as_ref()
            .filter(|_| is_any)
            .map(|it| format!(" {it}"));
        GridRow {
            id: order.id.clone(),
            values: vec![
                order.id.clone(),
                order.converter.clone().unwrap_or_default(),
                order.pretreat.clone().unwrap_or_default(),
                if order.deslag { "yes" } else { "" }.into(),
                order.not_before.map(to_input).unwrap_or_default(),
            ],
            facts: vec![
                time(charge.planned) + &place.unwrap_or_default(),
                text::or_dash(charge.torpedo.clone()),
                progress(charge.progress),
            ],
            note: moved_to.map_or(note(&charge.shortfall), |it| {
                MOVED_TO.with(&[("converter", it)])
            }),
            tone: tone(plan, &Subject::Charge(order.id.clone()), moved_to.is_some()),
            is_over: charge.progress == Progress::Done,
        }
    };
    let rows = move || {
        let mut charges = plan.sheet(|it| it.programme.charges.clone());
        charges.sort_by_key(|it| (it.planned.is_none(), it.planned));
        recent(charges.iter().map(row).collect())
    };
    view! { <Section title=CHARGE_TABLE><OrderGrid plan grid rows /></Section> }
}

fn set_charge(plan: PlanState, id: &str, values: &[String]) -> Option<Change> {
    let [_, converter, pretreat, deslag, not_before] = values else {
        return None;
    };
    let known = plan.sheet(|it| {
        it.programme
            .charges
            .iter()
            .find(|it| it.order.id == id)?
            .order
            .not_before
    });
    let now = plan.board(|it| it.start + it.now_s);
    Some(Change::SetCharge(ChargeOrder {
        // The digits of the time keep it apart from the charges of other days.
        id: given(id).unwrap_or_else(|| format!("C{}", now.millis() / 100 % 10_000_000)),
        converter: given(converter),
        pretreat: given(pretreat),
        deslag: !deslag.is_empty(),
        not_before: from_input(not_before, known),
    }))
}

#[component]
pub fn Outages(plan: PlanState) -> impl IntoView {
    let (plants, converters) = untrack(|| (plan.plants(None), plan.plants(Some(Process::Convert))));
    let grid = Grid {
        table: PastedTable::Outages,
        columns: vec![
            (PLANT, Editor::OneOf(plants, None)),
            (FROM, Editor::Time),
            (TO, Editor::Time),
        ],
        facts: Vec::new(),
        add: ADD_OUTAGE,
        blank: vec![
            converters.first().cloned().unwrap_or_default(),
            soon(plan),
            String::new(),
        ],
        set: |_, id, values| {
            let [plant, from, to] = values else {
                return None;
            };
            Some(Change::SetOutage(OutageOrder {
                id: given(id).unwrap_or_else(|| id_by_time(plant, from)),
                plant: plant.clone(),
                from: from_input(from, None)?,
                to: from_input(to, None),
            }))
        },
        cancel: Change::CancelOutage,
    };
    let row = |it: &OutageOrder| GridRow {
        id: it.id.clone(),
        values: vec![
            it.plant.clone(),
            to_input(it.from),
            it.to.map(to_input).unwrap_or_default(),
        ],
        ..GridRow::default()
    };
    let rows = move || plan.sheet(|it| Vec::from_iter(it.programme.outages.iter().map(row)));
    view! { <Section title=OUTAGE_TABLE><OrderGrid plan grid rows /></Section> }
}

fn recent(mut rows: Vec<GridRow>) -> Vec<GridRow> {
    let mut surplus = rows
        .iter()
        .filter(|it| it.is_over)
        .count()
        .saturating_sub(DONE_SHOWN);
    rows.retain(|row| !row.is_over || surplus.checked_sub(1).map(|left| surplus = left).is_none());
    rows
}

fn tone(plan: PlanState, subject: &Subject, is_unusual: bool) -> Tone {
    let is_fault = plan.sheet(|it| {
        it.programme
            .shortfalls
            .iter()
            .any(|it| it.subject == *subject && !it.is_surplus())
    });
    match (is_fault, is_unusual) {
        (true, _) => Tone::Fault,
        (false, true) => Tone::Advisory,
        (false, false) => Tone::Normal,
    }
}

fn note(shortfall: &Option<TypedReason>) -> String {
    shortfall.as_ref().map(explain).unwrap_or_default()
}

fn progress(progress: Progress) -> String {
    let words = match progress {
        Progress::Unplanned => UNPLANNED,
        Progress::Planned => IS_PLANNED,
        Progress::Arrived => ARRIVED,
        Progress::Running => IS_RUNNING,
        Progress::Done => IS_DONE,
    };
    words.get().into()
}

fn time(time: Option<Timestamp>) -> String {
    text::or_dash(time.map(text::hour_and_minute))
}

fn given(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.into())
}

/// As for rows that are pasted with no id. `time` is the value of a field.
fn id_by_time(plant: &str, time: &str) -> String {
    let digits = time.replace(['-', ':'], "").replace('T', "-");
    format!("{plant:.50}-{}", digits.get(4..).unwrap_or_default())
}

/// Half an hour from now.
fn soon(plan: PlanState) -> String {
    to_input(untrack(|| plan.board(|it| it.start + it.now_s)) + Seconds(1800.0))
}

/// To the minute.
fn to_input(time: Timestamp) -> String {
    format!("{}T{}", text::date(time), text::hour_and_minute(time))
}

/// A field that still shows the `known` time keeps that time's seconds.
fn from_input(text: &str, known: Option<Timestamp>) -> Option<Timestamp> {
    known
        .filter(|it| to_input(*it) == text)
        .or_else(|| text::from_input(text))
}
