//! What happened and who did what, newest first.

use leptos::prelude::*;
use serde::de::DeserializeOwned;
use yardwatch_core::engine::Action;
use yardwatch_core::language::messages::journal::*;
use yardwatch_core::protocol::OfflineEntry;
use yardwatch_core::protocol::journal::{MAX_LISTED, Record};
use yardwatch_core::report::Episode;

use super::context::ControlContext;
use super::span::{self, Span};
use super::ui::{self, Row, Table, text};
use super::words::{
    self, ACKNOWLEDGED, ALERT, ALERTS, CSV, GAP, LEVEL, MARGIN, NONE, REPLAY, TIME,
};
use crate::shell::Translate;

#[component]
pub fn JournalTab() -> impl IntoView {
    let control = ControlContext::expect();
    let (span, picker) = span::picker();
    let episodes = list(control, "alerts", span);
    let actions = list(control, "records/action", span);
    let offline = list(control, "records/offline", span);
    let csv = move |table: &'static str| {
        ui::download(CSV, move || {
            format!("/api/reports/{table}.csv?{}", span.get().query())
        })
    };
    let alerts = vec![
        csv("alerts"),
        episode_table(control, episodes),
        cut_short(move || episodes.read().len()),
    ];
    let orders = vec![
        csv("actions"),
        action_table(actions),
        cut_short(move || actions.read().len()),
    ];
    let aside = vec![
        ui::section(ACTIONS, orders),
        ui::section(
            OFFLINE,
            vec![
                offline_table(offline),
                cut_short(move || offline.read().len()),
            ],
        ),
    ];
    ui::page(vec![
        picker,
        ui::group(
            "cards uneven",
            vec![ui::section(ALERTS, alerts), ui::group("stack", aside)],
        ),
    ])
}

/// One of the journal's lists, for the chosen span.
fn list<T>(control: ControlContext, name: &'static str, span: RwSignal<Span>) -> Signal<Vec<T>>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    let list = control.resource(move || format!("/api/journal/{name}?{}", span.get().query()));
    Signal::derive(move || list.get().flatten().unwrap_or_default())
}

fn cut_short(listed: impl Fn() -> usize + Send + Sync + 'static) -> AnyView {
    ui::when(
        move || listed() == MAX_LISTED,
        || ui::paragraph("hint", || ONLY_LATEST.with(&[("n", &MAX_LISTED)])),
    )
}

/// Each row leads to its replay.
pub fn episode_table(control: ControlContext, episodes: Signal<Vec<Episode>>) -> AnyView {
    let row = |(index, episode): (usize, &Episode)| {
        let cells = vec![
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
    let replay = move |index: String| {
        if let Some(episode) = index
            .parse()
            .ok()
            .and_then(|index: usize| episodes.read_untracked().get(index).cloned())
        {
            control.replay(episode.raised, Some(&episode.loco));
        }
    };
    let rows = move || episodes.read().iter().enumerate().map(row).collect();
    Table::new(&[ALERT, TIME, LEVEL, GAP, MARGIN, ACKNOWLEDGED], NONE, rows)
        .button(REPLAY, replay)
        .view()
}

fn row<Body>(index: usize, record: &Record<Body>, what: String) -> Row {
    Row::new(
        index,
        vec![
            what,
            text::date_and_time(record.time),
            text::or_dash(record.author.clone()),
        ],
    )
}

fn action_table(actions: Signal<Vec<Record<Action>>>) -> AnyView {
    let rows = move || {
        actions
            .read()
            .iter()
            .enumerate()
            .map(|(index, record)| row(index, record, words::action(&record.body)))
            .collect()
    };
    Table::new(&[ACTION, TIME, AUTHOR], NONE, rows).view()
}

fn offline_table(records: Signal<Vec<Record<OfflineEntry>>>) -> AnyView {
    let describe = |entry: &OfflineEntry| {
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
    };
    let rows = move || {
        records
            .read()
            .iter()
            .enumerate()
            .map(|(index, record)| row(index, record, describe(&record.body)))
            .collect()
    };
    Table::new(&[ALERT, TIME, TABLET], NONE, rows).view()
}
