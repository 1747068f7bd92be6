//! An incident's trains, the orders in force, and the course of events.

use leptos::prelude::*;
use yardwatch_core::language::messages::incident::*;
use yardwatch_core::language::messages::journal::{AUTHOR, WHAT};
use yardwatch_core::language::messages::scene::CONSIST;
use yardwatch_core::protocol::journal::{Record, TabletRecord};
use yardwatch_core::report::incident::{Incident, IncidentEvent, IncidentTrain};

use crate::control::ui::{Row, Table, Tone, text};
use crate::control::words::{self, DRIVER, GAP, LOCO, TABLETS, TIME, TRACK, UNKNOWN};
use crate::shell::Translate;

#[component]
pub fn Trains(incident: StoredValue<Incident>) -> impl IntoView {
    let row = |train: &IncidentTrain| {
        let place = |(zone, offset, error): &(String, _, _)| {
            format!("{} ±{}", words::place(zone, *offset), text::metres(*error))
        };
        let tablets = Vec::from_iter(train.tablets.iter().map(tablet));
        let cells = [
            train.loco.to_string(),
            train.driver.clone().unwrap_or_else(|| NOBODY.get().into()),
            train
                .consist
                .map_or(UNKNOWN.get().into(), |it| words::consist(&it, train.mode)),
            text::or_dash(train.place.as_ref().map(place)),
            if tablets.is_empty() {
                NO_TABLET.get().into()
            } else {
                tablets.join("; ")
            },
        ];
        Row::new(train.loco.clone(), cells)
    };
    let rows = move || Vec::from_iter(incident.read_value().trains.iter().map(row));
    view! { <Table columns=[LOCO, DRIVER, CONSIST, TRACK, TABLETS] rows /> }
}

fn tablet(record: &TabletRecord) -> String {
    let faults = Vec::from_iter(record.faults.iter().map(|fault| words::tablet_fault(fault)));
    let state = match (record.connected, faults.is_empty()) {
        (false, _) => TABLET_LOST.get().into(),
        (true, true) => TABLET_WORKING.get().into(),
        (true, false) => faults.join(", "),
    };
    format!("{}: {state}", record.tablet)
}

#[component]
pub fn InForce(incident: StoredValue<Incident>) -> impl IntoView {
    let lines = move || {
        let Incident { rail, in_force, .. } = &*incident.read_value();
        let rail = words::RAIL_SET.with(&[("condition", &words::rail(*rail).get())]);
        let orders = in_force
            .iter()
            .map(words::action)
            .chain(in_force.is_empty().then(|| NO_ORDERS.get().into()));
        Vec::from_iter([rail].into_iter().chain(orders)).join("\n")
    };
    view! { <p class="lines">{lines}</p> }
}

#[component]
pub fn Events(incident: StoredValue<Incident>) -> impl IntoView {
    let row = move |incident: &Incident,
                    index: usize,
                    Record { time, author, body }: &Record<IncidentEvent>| {
        let (mut tone, mut gap) = (Tone::Normal, None);
        let what = match body {
            IncidentEvent::Alert {
                loco,
                kind,
                subject,
                level,
                gap_m,
            } => {
                (tone, gap) = ((*level).into(), *gap_m);
                format!(
                    "{}: {}",
                    words::alert(loco, *kind, subject),
                    words::level(*level)
                )
            }
            IncidentEvent::Acknowledged { loco, kind } => {
                // It takes the name of the alert that was on show.
                let mut earlier = incident.events[..index].iter().rev();
                let shown = earlier.find_map(|event| match &event.body {
                    IncidentEvent::Alert {
                        loco: told,
                        kind: of,
                        subject,
                        ..
                    } if (told, of) == (loco, kind) => Some(words::alert(loco, *kind, subject)),
                    _ => None,
                });
                let name = shown.unwrap_or_else(|| words::alert_between(loco, *kind, None));
                format!("{name}: {}", words::ACKNOWLEDGED.get())
            }
            IncidentEvent::Order(action) => words::action(action),
            IncidentEvent::Tablet(record) => format!("{} · {}", record.loco, tablet(record)),
            _ => String::new(),
        };
        let since = format!("{:+.1}", (*time - incident.id.raised).0).replace('-', "−");
        let author = author.clone().unwrap_or_else(|| GATEWAY.get().into());
        Row {
            tone,
            ..Row::new(
                index,
                [
                    text::clock(*time),
                    since,
                    what,
                    text::or_dash(gap.map(text::metres)),
                    author,
                ],
            )
        }
    };
    let rows = move || {
        let incident = incident.read_value();
        Vec::from_iter(
            incident
                .events
                .iter()
                .enumerate()
                .map(|(index, event)| row(&incident, index, event)),
        )
    };
    view! { <Table columns=[TIME, SINCE_RAISED, WHAT, GAP, AUTHOR] rows /> }
}
