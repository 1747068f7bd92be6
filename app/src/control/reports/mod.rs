//! A shift or a range of dates, as charts and tables.

mod maps;
mod sirens;

use leptos::prelude::*;
use yardwatch_core::language::messages::reports::*;
use yardwatch_core::report::{
    ACKNOWLEDGED_WITHIN, AIM_PER_TEN_MINUTES, Burst, DriverLoad, Interval, Report,
};
use yardwatch_core::units::Seconds;

use self::maps::{GnssMap, HotspotMap};
use self::sirens::SirenCards;
use super::context::ControlContext;
use super::journal::EpisodeTable;
use super::period::{Period, PeriodPicker};
use super::ui::chart::{Bar, BarChart, ColumnChart, Legend};
use super::ui::{DownloadLink, FactList, Row, ScrollArea, Section, Table, Tone, text};
use super::words::{self, ADVISORY, ALERT, ALERTS, CSV, REPLAY, TIME, WARNING};
use crate::shell::{Message, Translate};

#[component]
pub fn ReportsTab() -> impl IntoView {
    let period = RwSignal::new(Period::this_shift());
    let path = move || format!("/api/reports?{}", period.get().query());
    let report = ControlContext::expect().resource(path);
    view! {
        <ScrollArea class="page">
            <PeriodPicker period />
            <ShowLet some=move || report.get().flatten() let:report><ReportCards report /></ShowLet>
        </ScrollArea>
    }
}

#[component]
fn ReportCards(report: Report) -> impl IntoView {
    let (from, to) = (report.from, report.to);
    let period = Period { from, to };
    let report = StoredValue::new(report);
    view! {
        <div class="stack">
            <FactList class="tiles" facts=move || report.with_value(headlines) />
            <SirenCards period />
            <div class="cards">
                <Card title=LOAD csv="drivers" period>
                    <p class="hint">{LOAD_HINT.text()}</p>
                    <BarChart bars=move || report.with_value(load_bars) aim=AIM_PER_TEN_MINUTES />
                </Card>
                <Card title=OVER_TIME csv="timeline" period>
                    <Legend entries=[(Tone::Advisory, ADVISORY), (Tone::Warning, WARNING)] />
                    <ColumnChart bars=move || report.with_value(timeline_bars) label=OVER_TIME />
                </Card>
                <Card title=HOTSPOTS csv="hotspots" period><HotspotMap report /></Card>
                <Card title=GNSS csv="gnss" period><GnssMap report /></Card>
                <Card title=RESPONSE csv="response" period>
                    <BarChart bars=move || report.with_value(response_bars) />
                </Card>
                <Card title=BURSTS csv="bursts" period>
                    <p class="hint">{BURSTS_HINT.text()}</p>
                    <BurstTable report />
                </Card>
                <div class="wide">
                    <Card title=CLOSEST csv="closest" period>
                        <EpisodeTable episodes=move || report.read_value().closest.clone() />
                    </Card>
                </div>
            </div>
        </div>
    }
    .into_any()
}

/// A section with a link to its figures, in the file that `csv` names.
#[component]
fn Card(title: Message, csv: &'static str, period: Period, children: Children) -> impl IntoView {
    view! {
        <Section title>
            <DownloadLink label=CSV href=format!("/api/reports/{csv}.csv?{}", period.query()) />
            {children()}
        </Section>
    }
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

fn load_bars(report: &Report) -> Vec<Bar> {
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
    report.drivers.iter().map(bar).collect()
}

fn timeline_bars(report: &Report) -> Vec<Bar> {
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
    report.timeline.iter().map(bar).collect()
}

fn response_bars(report: &Report) -> Vec<Bar> {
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
    labels.zip(counts).map(bar).collect()
}

#[component]
fn BurstTable(report: StoredValue<Report>) -> impl IntoView {
    let control = ControlContext::expect();
    let bursts = move || report.with_value(|it| [it.floods.as_slice(), &it.chatter].concat());
    let row = |(index, burst): (usize, &Burst)| {
        let subject = burst
            .kind
            .map(|kind| words::subject(&burst.loco, kind, burst.other.as_ref()));
        let subject = subject.unwrap_or_else(|| FLOOD.with(&[("loco", &burst.loco)]));
        let time = text::date_and_time(burst.first);
        Row::new(index, [subject, time, burst.alerts.to_string()])
    };
    let rows = move || Vec::from_iter(bursts().iter().enumerate().map(row));
    let replay = move |index: usize| {
        if let Some(burst) = bursts().get(index) {
            control.replay(burst.first, Some(&burst.loco));
        }
    };
    view! { <Table columns=[ALERT, TIME, COUNT] rows button=REPLAY on_button=replay /> }
}
