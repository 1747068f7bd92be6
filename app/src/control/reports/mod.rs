//! A shift or a range of dates, as charts and tables.

mod maps;
mod sirens;

use leptos::prelude::*;
use yardwatch_core::language::messages::reports::*;
use yardwatch_core::report::{
    ACKNOWLEDGED_WITHIN, AIM_PER_TEN_MINUTES, Burst, DriverTotals, FullReport, Interval,
};
use yardwatch_core::units::Seconds;

use self::maps::{GnssMap, HotspotMap};
use self::sirens::SirenCards;
use super::context::{ControlContext, address};
use super::download::DownloadLink;
use super::fetch::{Loaded, fetch};
use super::journal::EpisodeTable;
use super::period::{Period, PeriodPicker};
use super::ui::chart::{Bar, BarChart, ColumnChart, Legend};
use super::ui::{FactList, Row, ScrollArea, Section, Table, Tone, text};
use super::words::{self, ADVISORY, ALERT, ALERTS, CSV, REPLAY, TIME, WARNING};
use crate::shell::{Message, Translate};

#[component]
pub fn ReportsTab() -> impl IntoView {
    let period = RwSignal::new(None::<Period>);
    let fetched = fetch(move || Some(format!("/api/reports?{}", period.get()?.query())));
    view! {
        <ScrollArea class="page">
            <PeriodPicker period />
            <Show when=move || period.read().is_some()>
                <Loaded fetched>{move || fetched.get().map(|report| view! { <ReportCards report /> })}</Loaded>
            </Show>
        </ScrollArea>
    }
}

#[component]
fn ReportCards(report: FullReport) -> impl IntoView {
    let (from, to) = (report.report.from, report.report.to);
    let period = Period { from, to };
    let report = StoredValue::new(report);
    view! {
        <div class="stack">
            <FactList class="tiles" facts=move || report.with_value(headlines) />
            <p class="hint">{move || LEFT_OUT.with(&[("n", &report.read_value().left_out)])}</p>
            <SirenCards period />
            <div class="cards">
                <Card title=LOAD csv="by-driver" period>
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
                        <EpisodeTable episodes=move || report.read_value().near_misses.clone() />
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

fn headlines(report: &FullReport) -> Vec<(Message, String)> {
    let total =
        |count: fn(&DriverTotals) -> usize| report.by_driver.iter().map(count).sum::<usize>();
    let over_aim = total(|load| usize::from(load.per_ten_minutes > AIM_PER_TEN_MINUTES));
    vec![
        (ALERTS, total(|load| load.alerts).to_string()),
        (WARNINGS, total(|load| load.warnings).to_string()),
        (OVER_AIM, format!("{over_aim} / {}", report.by_driver.len())),
        (
            MEDIAN,
            text::or_dash(report.report.response.median_s.map(text::tenths_of_seconds)),
        ),
        (
            LEAST_GAP,
            text::or_dash(
                report
                    .near_misses
                    .first()
                    .and_then(|closest| closest.least_gap_m)
                    .map(text::metres),
            ),
        ),
    ]
}

fn load_bars(report: &FullReport) -> Vec<Bar> {
    let bar = |load: &DriverTotals| Bar {
        label: {
            let locos = Vec::from_iter(load.locos.iter().map(|loco| loco.as_str())).join(", ");
            let named = load.driver.as_ref().map(|name| format!("{name} ({locos})"));
            named.unwrap_or_else(|| UNNAMED.with(&[("loco", &locos)]))
        },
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
    report.by_driver.iter().map(bar).collect()
}

fn timeline_bars(report: &FullReport) -> Vec<Bar> {
    let spans_days = report.report.to - report.report.from > Seconds(2.0 * 86_400.0);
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
    report.report.timeline.iter().map(bar).collect()
}

fn response_bars(report: &FullReport) -> Vec<Bar> {
    let classes = ACKNOWLEDGED_WITHIN.map(|limit| UP_TO.with(&[("time", &text::duration(limit))]));
    let labels = classes
        .into_iter()
        .chain([LATER, NEVER].map(|label| label.get().into()));
    let counts = report
        .report
        .response
        .classes
        .iter()
        .chain([&report.report.response.unacknowledged]);
    let bar = |(label, count): (String, &usize)| Bar {
        label,
        parts: vec![(*count as f64, Tone::Normal)],
        value: count.to_string(),
    };
    labels.zip(counts).map(bar).collect()
}

#[component]
fn BurstTable(report: StoredValue<FullReport>) -> impl IntoView {
    let control = ControlContext::expect();
    let bursts =
        move || report.with_value(|it| [it.report.floods.as_slice(), &it.report.chatter].concat());
    let row = |(index, burst): (usize, &Burst)| {
        let subject = burst
            .kind
            .map(|kind| words::alert_between(&burst.loco, kind, burst.other.as_ref()));
        let subject = subject.unwrap_or_else(|| FLOOD.with(&[("loco", &burst.loco)]));
        let time = text::date_and_time(burst.first);
        Row {
            report: Some(address("incident", burst.first, &burst.loco)),
            ..Row::new(index, [subject, time, burst.alerts.to_string()])
        }
    };
    let rows = move || Vec::from_iter(bursts().iter().enumerate().map(row));
    let replay = move |index: usize| {
        if let Some(burst) = bursts().get(index) {
            control.replay(burst.first, &burst.loco);
        }
    };
    view! { <Table columns=[ALERT, TIME, COUNT] rows button=REPLAY on_button=replay /> }
}
