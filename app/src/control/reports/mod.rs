//! A shift or a range of dates, as charts and tables.

mod maps;
mod sirens;

use std::sync::Arc;

use leptos::prelude::*;
use yardwatch_core::language::messages::reports::*;
use yardwatch_core::report::{
    ACKNOWLEDGED_WITHIN, AIM_PER_TEN_MINUTES, Burst, DriverLoad, Interval, Report,
};
use yardwatch_core::units::Seconds;

use super::context::ControlContext;
use super::journal;
use super::span::{self, Span};
use super::ui::chart::{self, Bar};
use super::ui::{self, Row, Table, Tone, text};
use super::words::{self, ADVISORY, ALERT, ALERTS, CSV, NONE, REPLAY, TIME, WARNING};
use crate::shell::{Message, Translate};

#[component]
pub fn ReportsTab() -> impl IntoView {
    let control = ControlContext::expect();
    let (span, picker) = span::picker();
    let report =
        control.resource::<Arc<Report>>(move || format!("/api/reports?{}", span.get().query()));
    let contents = move || {
        report
            .get()
            .flatten()
            .map_or_else(ui::nothing, |report| cards(control, &report))
    };
    ui::page(vec![picker, ui::dynamic(contents)])
}

fn cards(control: ControlContext, report: &Arc<Report>) -> AnyView {
    let query = Span {
        from: report.from,
        to: report.to,
    }
    .query();
    let card = |title: Message, table: &str, mut contents: Vec<AnyView>| {
        let address = format!("/api/reports/{table}.csv?{query}");
        contents.insert(0, ui::download(CSV, move || address.clone()));
        ui::section(title, contents)
    };
    let (headlines, closest) = (headlines(report), Signal::stored(report.closest.clone()));
    let path = format!("/api/reports/sirens?{query}");
    let summary = control.resource(move || path.clone());
    let cards = vec![
        card(
            LOAD,
            "drivers",
            vec![ui::hint(LOAD_HINT), load(&report.drivers)],
        ),
        card(
            OVER_TIME,
            "timeline",
            vec![
                chart::legend(&[(Tone::Advisory, ADVISORY), (Tone::Warning, WARNING)]),
                timeline(report),
            ],
        ),
        card(HOTSPOTS, "hotspots", maps::hotspots(control, report)),
        card(GNSS, "gnss", maps::gnss(control, report)),
        card(RESPONSE, "response", vec![response(report)]),
        card(
            BURSTS,
            "bursts",
            vec![ui::hint(BURSTS_HINT), bursts(control, report)],
        ),
        ui::group(
            "wide",
            vec![card(
                CLOSEST,
                "closest",
                vec![journal::episode_table(control, closest)],
            )],
        ),
    ];
    ui::group(
        "stack",
        vec![
            ui::facts("tiles", move || headlines.clone()),
            ui::dynamic(move || {
                let summary = summary.get().flatten();
                summary.as_ref().map_or_else(ui::nothing, |summary| {
                    sirens::cards(control, summary, &query)
                })
            }),
            ui::group("cards", cards),
        ],
    )
}

fn headlines(report: &Report) -> Vec<(Message, String)> {
    let total = |count: fn(&DriverLoad) -> usize| report.drivers.iter().map(count).sum::<usize>();
    let over_aim = total(|load| usize::from(load.per_ten_minutes > AIM_PER_TEN_MINUTES));
    vec![
        (ALERTS, total(|load| load.alerts).to_string()),
        (WARNINGS, total(|load| load.warnings).to_string()),
        (OVER_AIM, format!("{over_aim} / {}", report.drivers.len())),
        (
            MEDIAN,
            text::or_dash(report.response.median_s.map(text::tenths_of_seconds)),
        ),
        (
            LEAST_GAP,
            text::or_dash(
                report
                    .closest
                    .first()
                    .and_then(|closest| closest.least_gap_m)
                    .map(text::metres),
            ),
        ),
    ]
}

fn load(drivers: &[DriverLoad]) -> AnyView {
    let bar = |load: &DriverLoad| Bar {
        label: load.loco.to_string(),
        parts: vec![(
            load.per_ten_minutes,
            Tone::Advisory.when(load.per_ten_minutes > AIM_PER_TEN_MINUTES),
        )],
        value: RATE.with(&[
            ("rate", &format_args!("{:.1}", load.per_ten_minutes)),
            ("n", &load.alerts),
            ("duty", &text::duration(load.duty_s)),
        ]),
    };
    chart::bars(drivers.iter().map(bar).collect(), Some(AIM_PER_TEN_MINUTES))
}

fn timeline(report: &Report) -> AnyView {
    let spans_days = report.to - report.from > Seconds(2.0 * 86_400.0);
    let bar = |interval: &Interval| Bar {
        label: if spans_days {
            text::date(interval.start)
        } else {
            text::clock(interval.start)[..5].into()
        },
        parts: vec![
            (interval.warnings as f64, Tone::Warning),
            (interval.advisories as f64, Tone::Advisory),
        ],
        value: format!(
            "{} {}, {} {}",
            WARNING.get(),
            interval.warnings,
            ADVISORY.get(),
            interval.advisories
        ),
    };
    chart::columns(
        report.timeline.iter().map(bar).collect(),
        OVER_TIME.get().into(),
    )
}

fn response(report: &Report) -> AnyView {
    let classes = ACKNOWLEDGED_WITHIN.map(|limit| UP_TO.with(&[("time", &text::duration(limit))]));
    let labels = classes
        .into_iter()
        .chain([LATER, NEVER].map(|label| label.get().into()));
    let counts = report
        .response
        .classes
        .iter()
        .chain([&report.response.unacknowledged]);
    let bar = |(label, count): (String, &usize)| Bar {
        label,
        parts: vec![(*count as f64, Tone::Normal)],
        value: count.to_string(),
    };
    chart::bars(labels.zip(counts).map(bar).collect(), None)
}

fn bursts(control: ControlContext, report: &Report) -> AnyView {
    let bursts = StoredValue::new([report.floods.as_slice(), &report.chatter].concat());
    let row = |(index, burst): (usize, &Burst)| {
        let subject = burst
            .kind
            .map(|kind| words::subject(&burst.loco, kind, burst.other.as_ref()));
        let subject = subject.unwrap_or_else(|| FLOOD.with(&[("loco", &burst.loco)]));
        Row::new(
            index,
            vec![
                subject,
                text::date_and_time(burst.first),
                burst.alerts.to_string(),
            ],
        )
    };
    let replay = move |index: String| {
        if let Some(burst) = index
            .parse()
            .ok()
            .and_then(|index: usize| bursts.read_value().get(index).cloned())
        {
            control.replay(burst.first, Some(&burst.loco));
        }
    };
    Table::new(&[ALERT, TIME, COUNT], NONE, move || {
        bursts.read_value().iter().enumerate().map(row).collect()
    })
    .button(REPLAY, replay)
    .view()
}
