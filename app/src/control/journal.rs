//! What happened and who did what, newest first.

use leptos::prelude::*;
use serde::de::DeserializeOwned;
use yardwatch_core::language::messages::journal::*;
use yardwatch_core::protocol::OfflineEntry;
use yardwatch_core::protocol::journal::{MAX_LISTED, Record};
use yardwatch_core::report::Episode;

use super::context::ControlContext;
use super::period::{Period, PeriodPicker};
use super::ui::{DownloadLink, Row, ScrollArea, Section, Table, text};
use super::words::{self, ACKNOWLEDGED, ALERT, ALERTS, CSV, GAP, LEVEL, MARGIN, REPLAY, TIME};
use crate::shell::Translate;

#[component]
pub fn JournalTab() -> impl IntoView {
    let period = RwSignal::new(Period::this_shift());
    let episodes = fetch_list::<Episode>("alerts", period);
    let actions = fetch_list("records/action", period);
    let offline = fetch_list("records/offline", period);
    let action_rows = move || record_rows(&actions.get(), words::action);
    let offline_rows = move || record_rows(&offline.get(), describe_offline);
    let csv = move |table| format!("/api/reports/{table}.csv?{}", period.get().query());
    view! {
        <ScrollArea class="page">
            <PeriodPicker period />
            <div class="cards uneven">
                <Section title=ALERTS>
                    <DownloadLink label=CSV href=move || csv("alerts") />
                    <EpisodeTable episodes />
                    <TruncationHint count=move || episodes.read().len() />
                </Section>
                <div class="stack">
                    <Section title=ACTIONS>
                        <DownloadLink label=CSV href=move || csv("actions") />
                        <Table columns=[ACTION, TIME, AUTHOR] rows=action_rows />
                        <TruncationHint count=move || actions.read().len() />
                    </Section>
                    <Section title=OFFLINE>
                        <Table columns=[ALERT, TIME, TABLET] rows=offline_rows />
                        <TruncationHint count=move || offline.read().len() />
                    </Section>
                </div>
            </div>
        </ScrollArea>
    }
}

/// One of the journal's lists, for the chosen period.
fn fetch_list<T>(name: &'static str, period: RwSignal<Period>) -> Signal<Vec<T>>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    let path = move || format!("/api/journal/{name}?{}", period.get().query());
    let list = ControlContext::expect().resource(path);
    Signal::derive(move || list.get().flatten().unwrap_or_default())
}

#[component]
fn TruncationHint(#[prop(into)] count: Signal<usize>) -> impl IntoView {
    view! {
        <Show when=move || count.get() == MAX_LISTED>
            <p class="hint">{|| ONLY_LATEST.with(&[("n", &MAX_LISTED)])}</p>
        </Show>
    }
}

/// Each row leads to its replay.
#[component]
pub fn EpisodeTable(#[prop(into)] episodes: Signal<Vec<Episode>>) -> impl IntoView {
    let control = ControlContext::expect();
    let row = |(index, episode): (usize, &Episode)| {
        let cells = [
            words::subject(&episode.loco, episode.kind, episode.other.as_ref()),
            text::date_and_time(episode.raised),
            words::level(episode.level).into(),
            text::or_dash(episode.least_gap_m.map(text::metres)),
            text::or_dash(episode.least_margin_m.map(text::metres)),
            text::or_dash(episode.acknowledged.as_ref().map(words::signature)),
        ];
        Row {
            tone: episode.level.into(),
            ..Row::new(index, cells)
        }
    };
    let rows = move || Vec::from_iter(episodes.read().iter().enumerate().map(row));
    let replay = move |index: usize| {
        if let Some(episode) = episodes.get_untracked().get(index) {
            control.replay(episode.raised, Some(&episode.loco));
        }
    };
    view! {
        <Table columns=[ALERT, TIME, LEVEL, GAP, MARGIN, ACKNOWLEDGED] rows button=REPLAY on_button=replay />
    }
}

fn record_rows<Body>(records: &[Record<Body>], describe: fn(&Body) -> String) -> Vec<Row<usize>> {
    let row = |(index, record): (usize, &Record<Body>)| {
        let time = text::date_and_time(record.time);
        let author = text::or_dash(record.author.clone());
        Row::new(index, [describe(&record.body), time, author])
    };
    records.iter().enumerate().map(row).collect()
}

fn describe_offline(entry: &OfflineEntry) -> String {
    let (subject, outcome) = match entry {
        OfflineEntry::Alert(change) => (
            words::subject(&change.loco, change.kind, change.other.as_ref()),
            words::level(change.level),
        ),
        OfflineEntry::Acknowledged { alert, .. } => (
            words::subject(&alert.loco, alert.kind, alert.other.as_ref()),
            ACKNOWLEDGED.get(),
        ),
    };
    format!("{subject}: {outcome}")
}
