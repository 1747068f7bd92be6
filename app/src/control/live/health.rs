//! The health of every locomotive, tablet and sensor. Those with a fault come first.

use std::collections::BTreeSet;

use leptos::prelude::*;
use yardwatch_core::engine::Engine;
use yardwatch_core::language::messages::frame::NO_DATA;
use yardwatch_core::language::messages::guide::TABLET_POSITION;
use yardwatch_core::language::messages::live::*;
use yardwatch_core::locate::Integrity;
use yardwatch_core::protocol::{Health, Link, SourceHealth, TabletHealth};
use yardwatch_core::report::FaultyInput;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::SwitchReport;

use crate::control::context::ControlContext;
use crate::control::scene::Selection;
use crate::control::ui::{Row, Section, Table, Tone, text};
use crate::control::words::{self, LOCO, NAME, TABLETS};
use crate::shell::{Message, Translate, language};

/// A rejection marks its source for this long, and is then only listed.
const RECENT: Seconds = Seconds(60.0);

#[component]
pub fn Locos() -> impl IntoView {
    let control = ControlContext::expect();
    let scene = control.live;
    let rows = move || {
        let health = control.health.read_untracked();
        faults_first(
            scene
                .read(|engine| loco_rows(engine, &health, &control.faulty_inputs.read()))
                .unwrap_or_default(),
        )
    };
    let empty = move || {
        if control.is_linked.get() {
            NO_LOCOS
        } else {
            NO_DATA
        }
    };
    let open = move |loco: String| {
        loco.parse()
            .into_iter()
            .for_each(|loco| scene.show(Selection::Loco(loco)))
    };
    view! {
        <Section title=LOCOS>
            <Table columns=[LOCO, SPEED, AGE, ACCURACY] rows empty on_open=open />
        </Section>
    }
}

fn loco_rows(engine: &Engine, health: &Health, faulty: &[FaultyInput]) -> Vec<Row> {
    let source = |loco: &str| {
        health
            .sources
            .iter()
            .find(|source| source.source.strip_prefix("loco/") == Some(loco))
    };
    // A locomotive whose messages are all rejected has no train, but must still be listed.
    let failing = health
        .sources
        .iter()
        .filter(|source| is_failing(source, health.now));
    let failing = failing.filter_map(|source| source.source.strip_prefix("loco/"));
    let names: BTreeSet<&str> = engine
        .trains()
        .map(|train| train.loco().as_str())
        .chain(failing)
        .collect();
    let row = |name: &str| {
        let train = name.parse().ok().and_then(|loco| engine.train(&loco));
        let placed =
            train.and_then(|train| Some((train, train.locator().estimate(engine.yard())?.error)));
        let integrity = train.map_or(Integrity::Unplaced, |train| train.integrity(engine.now()));
        let inputs = faulty.iter().filter(|fault| fault.loco.as_str() == name);
        let faults = words::integrity(integrity).map(Message::get).into_iter();
        let faults: Vec<_> = faults
            .chain(inputs.map(|fault| fault.advice(language())))
            .collect();
        let cells = [
            Some(name.into()),
            placed.map(|(train, _)| text::speed(train.locator().speed())),
            placed.map(|(train, _)| text::duration(train.age(engine.now()))),
            placed.map(|(_, error)| format!("±{}", text::metres(error))),
        ];
        let notes = faults
            .iter()
            .map(|fault| fault.to_string())
            .chain(
                train
                    .filter(|it| it.is_located_by_tablet())
                    .map(|_| TABLET_POSITION.get().into()),
            )
            .chain(source(name).and_then(rejections));
        Row {
            tone: Tone::Fault.when(
                !faults.is_empty()
                    || source(name).is_some_and(|source| is_failing(source, health.now)),
            ),
            note: notes.collect::<Vec<String>>().join("\n"),
            ..Row::new(name.into(), cells.map(text::or_dash))
        }
    };
    names.into_iter().map(row).collect()
}

#[component]
pub fn Tablets() -> impl IntoView {
    let control = ControlContext::expect();
    let row = |tablet: &TabletHealth| {
        let link = match tablet.status.link {
            _ if !tablet.connected => OFFLINE,
            Link::Gateway => GATEWAY,
            Link::Peers => PEERS,
            Link::Alone => ALONE,
        };
        let faults = tablet
            .status
            .faults
            .iter()
            .map(|fault| words::tablet_fault(fault).into());
        let faults: Vec<String> = faults
            .chain(tablet.outdated.then(|| OUTDATED.get().into()))
            .collect();
        let cells = vec![
            tablet.tablet.clone(),
            tablet
                .person
                .as_ref()
                .map_or(tablet.loco.to_string(), ToString::to_string),
            link.get().into(),
            text::clock(tablet.since),
        ];
        Row {
            tone: Tone::Fault.when(link != GATEWAY || !faults.is_empty()),
            note: faults.join(", "),
            ..Row::new(tablet.tablet.clone(), cells)
        }
    };
    let rows =
        Memo::new(move |_| faults_first(control.health.read().tablets.iter().map(row).collect()));
    view! { <CollapsibleTable title=TABLETS columns=&[NAME, LOCO, LINK, SINCE] rows /> }
}

#[component]
pub fn Sensors() -> impl IntoView {
    let control = ControlContext::expect();
    let rows = move |_: Option<&_>| {
        let health = control.health.read();
        let row = |source: &SourceHealth| {
            let age = source.last_accepted.map(|time| health.now - time);
            // Only a switch must keep reporting.
            let is_stale = source.source.starts_with("switch/")
                && age.is_none_or(|age| age > SwitchReport::MAX_AGE);
            let cells = vec![
                source.source.clone(),
                text::or_dash(age.map(text::duration)),
                source.accepted.to_string(),
            ];
            Row {
                tone: Tone::Fault.when(is_stale || is_failing(source, health.now)),
                note: rejections(source).unwrap_or_default(),
                ..Row::new(source.source.clone(), cells)
            }
        };
        faults_first(
            health
                .sources
                .iter()
                .filter(|source| !source.source.starts_with("loco/"))
                .map(row)
                .collect(),
        )
    };
    view! { <CollapsibleTable title=SENSORS columns=&[NAME, AGE, MESSAGES] rows=Memo::new(rows) /> }
}

fn is_failing(source: &SourceHealth, now: Timestamp) -> bool {
    source
        .last_rejection
        .as_ref()
        .is_some_and(|last| now - last.time < RECENT)
}

fn rejections(source: &SourceHealth) -> Option<String> {
    let last = source.last_rejection.as_ref()?;
    Some(REJECTED.with(&[
        ("n", &source.rejected),
        ("time", &text::clock(last.time)),
        ("reason", &last.reason),
    ]))
}

fn faults_first(rows: Vec<Row>) -> Vec<Row> {
    let (mut faults, healthy): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|row| row.tone != Tone::Normal);
    faults.extend(healthy);
    faults
}

/// A table that is not rendered until it is opened. Its summary counts the rows with no fault.
#[component]
fn CollapsibleTable(
    title: Message,
    columns: &'static [Message],
    rows: Memo<Vec<Row>>,
) -> impl IntoView {
    let is_open = RwSignal::new(false);
    let healthy = move || {
        rows.read()
            .iter()
            .filter(|row| row.tone == Tone::Normal)
            .count()
    };
    let tone = move || Tone::Fault.when(healthy() < rows.read().len()).name();
    view! {
        <details class="section" on:toggle=move |_| is_open.update(|is_open| *is_open = !*is_open)>
            <summary>
                <h2>{title.text()}</h2>
                <span class="summary" data-tone=tone>
                    {move || format!("{} / {}", healthy(), rows.read().len())}
                </span>
            </summary>
            <Show when=move || is_open.get()><Table columns rows /></Show>
        </details>
    }
    .into_any()
}
