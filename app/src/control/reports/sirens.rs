//! Why the sirens sounded, and what equipment would save.

use leptos::prelude::*;
use yardwatch_core::language::messages::reports::*;
use yardwatch_core::report::{Equipment, Rate, Saving, SirenSummary, Tally};
use yardwatch_core::units::Seconds;

use crate::control::context::ControlContext;
use crate::control::ui::chart::{self, Bar};
use crate::control::ui::{self, Row, Table, Tone, text};
use crate::control::words::{CSV, NONE};
use crate::shell::{Message, Translate, language};

const MAX_BARS: usize = 8;

pub fn cards(control: ControlContext, summary: &SirenSummary, query: &str) -> AnyView {
    let language = language();
    let total = TOTAL.with(&[
        ("rate", &hourly(summary.total)),
        ("n", &summary.total.sirens),
        (
            "duty",
            &text::duration(Seconds(summary.driver_hours * 3600.0)),
        ),
    ]);
    let address = format!("/api/reports/sirens.csv?{query}");
    let by_cause = vec![
        ui::download(CSV, move || address.clone()),
        ui::paragraph("hint", move || total.clone()),
        bars(&summary.by_cause, |cause| cause.title(language).into()),
    ];
    let rows: Vec<_> = summary
        .savings
        .iter()
        .map(|saving| saving_row(control, saving))
        .collect();
    let savings = Table::new(&[EQUIPMENT, SIRENS, PER_HOUR], NONE, move || rows.clone());
    let cards = vec![
        ui::section(BY_CAUSE, by_cause),
        ui::section(SAVINGS, vec![ui::hint(METHOD), savings.view()]),
        ui::section(
            BY_KIND,
            vec![bars(&summary.by_kind, |kind| language.title(*kind).into())],
        ),
        ui::section(
            BY_PLACE,
            vec![bars(&summary.by_place, |id| place(control, id))],
        ),
    ];
    ui::group("cards", cards)
}

fn bars<Name>(tallies: &[Tally<Name>], name: impl Fn(&Name) -> String) -> AnyView {
    if tallies.is_empty() {
        return ui::hint(NONE);
    }
    let bar = |tally: &Tally<Name>| Bar {
        label: name(&tally.name),
        parts: vec![(tally.rate.sirens as f64, Tone::Normal)],
        value: HOURLY.with(&[("rate", &hourly(tally.rate)), ("n", &tally.rate.sirens)]),
    };
    chart::bars(tallies.iter().take(MAX_BARS).map(bar).collect(), None)
}

fn saving_row(control: ControlContext, saving: &Saving) -> Row {
    let list = |message: Message, tallies: &[Tally<String>], name: &dyn Fn(&str) -> String| {
        let each = |tally: &Tally<String>| format!("{} ×{}", name(&tally.name), tally.rate.sirens);
        let all: Vec<_> = tallies.iter().map(each).collect();
        (!all.is_empty()).then(|| message.with(&[("list", &all.join("; "))]))
    };
    let note = match saving.equipment {
        Equipment::BetterFixes => list(PLACES, &saving.places, &|id| place(control, id)),
        Equipment::SwitchReports => list(SWITCHES, &saving.switches, &|id| id.into()),
        Equipment::Both => None,
    };
    let (title, low, high) = (saving.equipment.title(language()), saving.low, saving.high);
    let cells = vec![
        title.into(),
        range(low.sirens.to_string(), high.sirens.to_string()),
        range(hourly(low), hourly(high)),
    ];
    Row {
        note: note.unwrap_or_default(),
        ..Row::new(title, cells)
    }
}

fn range(low: String, high: String) -> String {
    if low == high {
        low
    } else {
        format!("{low}–{high}")
    }
}

/// With its name, if today's yard gives it one.
fn place(control: ControlContext, id: &str) -> String {
    let name = control.live.yard.get().and_then(|yard| {
        let zone = yard.zone_id(id).ok()?;
        yard.file().zones[zone.index()].name.clone()
    });
    name.map_or(id.into(), |name| format!("{name} ({id})"))
}

fn hourly(rate: Rate) -> String {
    text::or_dash(rate.per_driver_hour.map(|rate| format!("{rate:.1}")))
}
