//! Why the sirens sounded, and what equipment would save.

use leptos::prelude::*;
use yardwatch_core::language::messages::reports::*;
use yardwatch_core::report::{Equipment, Rate, Saving, SirenSummary, Tally};
use yardwatch_core::units::Seconds;

use crate::control::download::DownloadLink;
use crate::control::fetch::{Loaded, fetch};
use crate::control::period::Period;
use crate::control::ui::chart::{Bar, BarChart};
use crate::control::ui::{Row, Section, Table, Tone, text};
use crate::control::words::{CSV, NONE, track};
use crate::shell::{Message, Translate, language};

const MAX_BARS: usize = 8;

#[component]
pub fn SirenCards(period: Period) -> impl IntoView {
    let path = move || format!("/api/reports/sirens?{}", period.query());
    let fetched = fetch(path);
    view! { <Loaded fetched>{move || fetched.get().map(|summary| view! { <Cards summary period /> })}</Loaded> }
}

#[component]
fn Cards(summary: SirenSummary, period: Period) -> impl IntoView {
    let total = move || {
        let duty = text::duration(Seconds(summary.driver_hours * 3600.0));
        let (rate, count) = (hourly(summary.total), summary.total.sirens);
        TOTAL.with(&[("rate", &rate), ("n", &count), ("duty", &duty)])
    };
    let by_cause = move || bars(&summary.by_cause, |cause| cause.title(language()).into());
    let by_kind = move || bars(&summary.by_kind, |kind| language().title(*kind).into());
    let by_place = move || bars(&summary.by_place, |id| track(id));
    let rows = move || Vec::from_iter(summary.savings.iter().map(saving_row));
    view! {
        <div class="cards">
            <Section title=BY_CAUSE>
                <DownloadLink label=CSV href=format!("/api/reports/sirens.csv?{}", period.query()) />
                <p class="hint">{total}</p>
                <TallyChart bars=by_cause />
            </Section>
            <Section title=SAVINGS>
                <p class="hint">{METHOD.text()}</p>
                <Table columns=[EQUIPMENT, SIRENS, PER_HOUR] rows />
            </Section>
            <Section title=BY_KIND><TallyChart bars=by_kind /></Section>
            <Section title=BY_PLACE><TallyChart bars=by_place /></Section>
        </div>
    }
    .into_any()
}

#[component]
fn TallyChart(#[prop(into)] bars: Signal<Vec<Bar>>) -> impl IntoView {
    view! {
        <Show when=move || !bars.read().is_empty() fallback=|| view! { <p class="hint">{NONE.text()}</p> }>
            <BarChart bars />
        </Show>
    }
}

fn bars<Name>(tallies: &[Tally<Name>], name: impl Fn(&Name) -> String) -> Vec<Bar> {
    let bar = |tally: &Tally<Name>| Bar {
        label: name(&tally.name),
        parts: vec![(tally.rate.sirens as f64, Tone::Normal)],
        value: HOURLY.with(&[("rate", &hourly(tally.rate)), ("n", &tally.rate.sirens)]),
    };
    tallies.iter().take(MAX_BARS).map(bar).collect()
}

fn saving_row(saving: &Saving) -> Row {
    let list = |message: Message, tallies: &[Tally<String>], name: &dyn Fn(&str) -> String| {
        let each = |tally: &Tally<String>| format!("{} ×{}", name(&tally.name), tally.rate.sirens);
        let all: Vec<_> = tallies.iter().map(each).collect();
        (!all.is_empty()).then(|| message.with(&[("list", &all.join("; "))]))
    };
    let note = match saving.equipment {
        Equipment::BetterFixes => list(PLACES, &saving.places, &track),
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
        ..Row::new(title.into(), cells)
    }
}

fn range(low: String, high: String) -> String {
    if low == high {
        low
    } else {
        format!("{low}–{high}")
    }
}

fn hourly(rate: Rate) -> String {
    text::or_dash(rate.per_driver_hour.map(|rate| format!("{rate:.1}")))
}
