//! Cycles: the fleet's as charts, and one torpedo's as its history.

use std::collections::BTreeMap;
use std::time::Duration;

use leptos::prelude::*;
use yardwatch_core::language::messages::torpedoes::*;
use yardwatch_core::register::{Cycle, PlantRole, Visit};
use yardwatch_core::units::Seconds;

use crate::control::download::DownloadLink;
use crate::control::fetch::{Loaded, fetch};
use crate::control::period::{Period, PeriodPicker};
use crate::control::ui::chart::{Bar, BarChart, ColumnChart};
use crate::control::ui::{Row, Section, Table, Tone, text};
use crate::control::words::CSV;
use crate::control::words::torpedo::{degrees, tonnes};
use crate::shell::{Message, Translate, http};

const POLL: Duration = Duration::from_secs(5);
/// Of one torpedo's history. The CSV has them all.
const MAX_SHOWN: usize = 50;

/// One figure of a cycle, and how it is written.
#[derive(Clone, Copy)]
struct Measure {
    title: Message,
    of: fn(&Cycle) -> Option<f64>,
    written: fn(f64) -> String,
}

const MEASURES: [Measure; 2] = [
    Measure {
        title: TURNAROUND,
        of: |cycle| Some(cycle.turnaround()?.0 / 60.0),
        written: |minutes| text::minutes(Seconds(60.0 * minutes)),
    },
    Measure {
        title: TEMPERATURE_LOSS,
        of: Cycle::temperature_loss,
        written: degrees,
    },
];

#[component]
pub fn CycleCharts() -> impl IntoView {
    let period = RwSignal::new(None::<Period>);
    let query = move || Some(period.get()?.query());
    let cycles =
        fetch::<Vec<Cycle>, _>(move || Some(format!("/api/cycles?{}", query()?))).every(POLL);
    let csv = move || format!("/api/reports/cycles.csv?{}", query().unwrap_or_default());
    let chart = move |measure: Measure| {
        let bars = Memo::new(move |_| means(&cycles.get().unwrap_or_default(), measure));
        view! {
            <h3>{measure.title.text()}</h3>
            <Show when=move || !bars.read().is_empty() fallback=|| view! { <p class="hint">{NOT_MEASURED.text()}</p> }>
                <BarChart bars />
            </Show>
        }
    };
    view! {
        <Section title=CYCLES>
            <DownloadLink label=CSV href=csv />
            <PeriodPicker period />
            <Show when=move || period.read().is_some()>
                <Loaded fetched=cycles>{MEASURES.map(chart)}</Loaded>
            </Show>
        </Section>
    }
    .into_any()
}

/// A bar for each torpedo, the largest first.
fn means(cycles: &[Cycle], measure: Measure) -> Vec<Bar> {
    let mut by_torpedo: BTreeMap<&String, Vec<f64>> = BTreeMap::new();
    for cycle in cycles {
        if let Some(value) = (measure.of)(cycle) {
            by_torpedo.entry(&cycle.torpedo).or_default().push(value);
        }
    }
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let mut all = Vec::from_iter(by_torpedo);
    all.sort_by(|one, other| mean(&other.1).total_cmp(&mean(&one.1)));
    let bar = |(torpedo, values): (&String, Vec<f64>)| Bar {
        label: torpedo.clone(),
        parts: vec![(mean(&values).max(0.0), Tone::Normal)],
        value: MEAN_OF.with(&[
            ("value", &(measure.written)(mean(&values))),
            ("n", &values.len()),
        ]),
    };
    all.into_iter().map(bar).collect()
}

#[component]
pub fn History(id: String) -> impl IntoView {
    let fetched =
        fetch::<Vec<Cycle>, _>(move || format!("/api/cycles?torpedo={}", http::encode(&id)))
            .every(POLL);
    let cycles = Memo::new(move |_| {
        let mut cycles = fetched.get().unwrap_or_default();
        cycles.split_off(cycles.len().saturating_sub(MAX_SHOWN))
    });
    let row = |(index, cycle): (usize, &Cycle)| {
        let [turnaround, loss] = MEASURES.map(|it| text::or_dash((it.of)(cycle).map(it.written)));
        let cells = [
            text::date_and_time(cycle.began()),
            text::or_dash(cycle.mass().map(tonnes)),
            loss,
            text::or_dash(cycle.time_empty().map(text::minutes)),
            turnaround,
        ];
        Row {
            note: Vec::from_iter(cycle.visits.iter().map(visit)).join(" › "),
            ..Row::new(index, cells)
        }
    };
    let chart = move |measure: Measure| {
        let bar = move |cycle: &Cycle| {
            let value = (measure.of)(cycle)?;
            Some(Bar {
                label: text::clock(cycle.began())[..5].into(),
                parts: vec![(value.max(0.0), Tone::Normal)],
                value: (measure.written)(value),
            })
        };
        let bars = Memo::new(move |_| Vec::from_iter(cycles.read().iter().filter_map(bar)));
        view! {
            <Show when=move || { bars.read().len() > 1 }>
                <h3>{measure.title.text()}</h3>
                <ColumnChart bars label=measure.title />
            </Show>
        }
    };
    view! {
        <Section title=HISTORY>
            <Loaded fetched>
                {MEASURES.map(chart)}
                <Table
                    columns=[BEGAN, IRON, LOSS, TIME_EMPTY, ROUND]
                    rows=move || Vec::from_iter(cycles.read().iter().enumerate().rev().map(row))
                    empty=NO_CYCLES
                />
            </Loaded>
        </Section>
    }
    .into_any()
}

fn visit(visit: &Visit) -> String {
    let role = match visit.role {
        PlantRole::Tap => TAP,
        PlantRole::Treat => TREATMENT,
        PlantRole::Pour => POUR,
    };
    let parts = [
        Some(role.get().into()),
        visit.plant.clone(),
        Some(text::clock(visit.began)[..5].into()),
        visit.temperature_c.map(degrees),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join("\u{a0}")
}
