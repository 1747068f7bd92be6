//! What happened and who did what, newest first.

use crate::shell::language;
use leptos::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use yardwatch_core::engine::PersonAlertChange;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::change;
use yardwatch_core::language::messages::journal::*;
use yardwatch_core::language::messages::people;
use yardwatch_core::language::messages::torpedoes;
use yardwatch_core::plan::api::Command;
use yardwatch_core::protocol::OfflineEntry;
use yardwatch_core::protocol::journal::{AlarmRecord, DutyRecord, MAX_LISTED, Record};
use yardwatch_core::report::EpisodeRecord;
use yardwatch_core::report::incident::Hold;

use super::context::{ControlContext, address};
use super::download::DownloadLink;
use super::fetch::{Fetched, Loaded, fetch};
use super::period::{Period, PeriodPicker};
use super::ui::{Row, ScrollArea, Section, Table, text};
use super::words::{self, ACKNOWLEDGED, ALERT, ALERTS, CSV, GAP, LEVEL, MARGIN, REPLAY, TIME};
use crate::shell::{Message, Translate, explain};

type ChosenPeriod = RwSignal<Option<Period>>;

#[derive(Clone, Deserialize)]
struct YardRecord {
    name: String,
}

#[component]
pub fn JournalTab() -> impl IntoView {
    let period = RwSignal::new(None);
    view! {
        <ScrollArea class="page">
            <PeriodPicker period />
            <Show when=move || period.read().is_some()><Lists period /></Show>
        </ScrollArea>
    }
}

#[component]
fn Lists(period: ChosenPeriod) -> impl IntoView {
    let episodes = fetch_list::<EpisodeRecord>("alerts", period);
    let csv = move |table| {
        format!(
            "/api/reports/{table}.csv?{}",
            period.get().unwrap_or_default().query()
        )
    };
    let access = |english: &String| explain(&TypedReason::recognise(english, change::ALL));
    let plan = |request: &Command| {
        let (label, target) = words::plan_request(request);
        format!("{} {target}", label.get())
    };
    let yard = |yard: &YardRecord| YARD_MADE_LIVE.with(&[("name", &yard.name)]);
    view! {
        <div class="cards uneven">
            <div class="stack">
                <Section title=ALERTS>
                    <DownloadLink label=CSV href=move || csv("alerts") />
                    <Loaded fetched=episodes>
                        <EpisodeTable episodes=move || episodes.get().unwrap_or_default() />
                        <TruncationHint list=episodes />
                    </Loaded>
                </Section>
                <HeldIncidents />
            </div>
            <div class="stack">
                <Section title=ACTIONS>
                    <DownloadLink label=CSV href=move || csv("actions") />
                    <Records subject="action" period describe=words::action />
                </Section>
                <Section title=torpedoes::COUPLINGS><Records subject="cars" period describe=words::coupling /></Section>
                <Section title=DRIVERS><Records subject="duty" period describe=describe_duty /></Section>
                <Section title=people::ALERTS><Records subject="person_alert" period describe=describe_person_alert /></Section>
                <Section title=ALARMS><Records subject="alarm" period describe=describe_alarm /></Section>
                <Section title=PLAN><Records subject="plan" period describe=plan /></Section>
                <Section title=YARD><Records subject="yard" period describe=yard /></Section>
                <Section title=ACCESS><Records subject="access" period describe=access /></Section>
                <Section title=OFFLINE><Records subject="offline" period describe=describe_offline /></Section>
            </div>
        </div>
    }
    .into_any()
}

/// One of the journal's lists, for the chosen period.
fn fetch_list<T: DeserializeOwned + Clone + 'static>(
    name: &str,
    period: ChosenPeriod,
) -> Fetched<Vec<T>> {
    let name = name.to_owned();
    fetch(move || Some(format!("/api/journal/{name}?{}", period.get()?.query())))
}

#[component]
fn TruncationHint<T: Clone + 'static>(list: Fetched<Vec<T>>) -> impl IntoView {
    view! {
        <Show when=move || list.get().is_some_and(|list| list.len() == MAX_LISTED)>
            <p class="hint">{|| ONLY_LATEST.with(&[("n", &MAX_LISTED)])}</p>
        </Show>
    }
}

#[component]
fn Records<Body>(
    subject: &'static str,
    period: ChosenPeriod,
    describe: fn(&Body) -> String,
) -> impl IntoView
where
    Body: DeserializeOwned + Clone + 'static,
{
    const COLUMNS: [Message; 3] = [WHAT, TIME, AUTHOR];
    let records = fetch_list::<Record<Body>>(&format!("records/{subject}"), period);
    let row = move |(index, record): (usize, Record<Body>)| {
        Row::new(
            index,
            [
                describe(&record.body),
                text::date_and_time(record.time),
                text::or_dash(record.author),
            ],
        )
    };
    let rows = move || Vec::from_iter(records.get().into_iter().flatten().enumerate().map(row));
    view! { <Loaded fetched=records><Table columns=COLUMNS rows /> <TruncationHint list=records /></Loaded> }.into_any()
}

/// They are listed whatever the period.
#[component]
fn HeldIncidents() -> impl IntoView {
    let held = fetch::<Vec<Record<Hold>>, _>(|| "/api/incidents".to_owned());
    let row = |Record {
                   body: Hold { id, alert, .. },
                   author,
                   ..
               }| {
        let cells = [
            words::alert(&alert.loco, alert.kind, &alert.subject()),
            text::date_and_time(id.raised),
            text::or_dash(author),
        ];
        Row {
            report: Some(address("incident", id.raised, &id.loco)),
            note: circumstances(&alert),
            ..Row::new(id, cells)
        }
    };
    let rows = move || Vec::from_iter(held.get().into_iter().flatten().map(row));
    view! { <Section title=HELD><Loaded fetched=held><Table columns=[ALERT, TIME, HELD_BY] rows /></Loaded></Section> }
}

/// Each row leads to its replay and its incident report.
#[component]
pub fn EpisodeTable(#[prop(into)] episodes: Signal<Vec<EpisodeRecord>>) -> impl IntoView {
    let control = ControlContext::expect();
    let row = |(index, episode): (usize, &EpisodeRecord)| {
        let cells = [
            words::alert(&episode.loco, episode.kind, &episode.subject()),
            text::date_and_time(episode.raised),
            words::level(episode.level).into(),
            text::or_dash(episode.least_gap_m.map(text::metres)),
            text::or_dash(episode.least_margin_m.map(text::metres)),
            text::or_dash(episode.acknowledged.as_ref().map(words::signature)),
        ];
        Row {
            tone: episode.level.into(),
            note: circumstances(episode),
            report: Some(address("incident", episode.raised, &episode.loco)),
            ..Row::new(index, cells)
        }
    };
    let rows = move || Vec::from_iter(episodes.read().iter().enumerate().map(row));
    let replay = move |index: usize| {
        if let Some(episode) = episodes.get_untracked().get(index) {
            control.replay(episode.raised, &episode.loco);
        }
    };
    view! { <Table columns=[ALERT, TIME, LEVEL, GAP, MARGIN, BY_DRIVER] rows button=REPLAY on_button=replay /> }
}

fn circumstances(episode: &EpisodeRecord) -> String {
    let parts = [
        episode
            .place
            .as_ref()
            .map(|place| words::track(&place.zone)),
        episode
            .driver
            .as_ref()
            .map(|name| DRIVEN_BY.with(&[("name", name)])),
        episode
            .supervisor
            .as_ref()
            .map(|seen| SEEN_IN_CONTROL_ROOM.with(&[("signature", &words::signature(seen))])),
        episode.is_from_restart.then(|| FROM_RESTART.get().into()),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(" · ")
}

fn describe_duty(DutyRecord { loco, duty }: &DutyRecord) -> String {
    let time = text::clock(duty.since);
    match &duty.driver {
        Some(name) => SIGNED_ON.with(&[("name", name), ("loco", loco), ("time", &time)]),
        None => SIGNED_OFF.with(&[("loco", loco), ("time", &time)]),
    }
}

fn describe_alarm(AlarmRecord { subject, reason }: &AlarmRecord) -> String {
    reason
        .as_ref()
        .map_or_else(|| ALARM_OVER.with(&[("subject", subject)]), explain)
}

fn describe_person_alert(PersonAlertChange { person, change }: &PersonAlertChange) -> String {
    format!(
        "{person} · {}: {}",
        language().subject(&change.conflict),
        words::level(change.level)
    )
}

fn describe_offline(entry: &OfflineEntry) -> String {
    let (alert, outcome) = match entry {
        OfflineEntry::Alert(change) => (
            words::alert(&change.loco, change.kind, &change.conflict.subject()),
            words::level(change.level),
        ),
        OfflineEntry::Acknowledged { alert, .. } => (
            words::alert_between(&alert.loco, alert.kind, alert.other.as_ref()),
            ACKNOWLEDGED.get(),
        ),
    };
    format!("{alert}: {outcome}")
}
