//! The report of one incident, laid out for paper too.

mod figures;
mod tables;

use std::time::Duration;

use gloo::net::http::Method;
use leptos::prelude::*;
use leptos_router::hooks::use_location;
use yardwatch_core::language::messages::incident::*;
use yardwatch_core::language::messages::replay::{EXPORT, EXPORT_YARD};
use yardwatch_core::report::incident::{Incident, IncidentFile, IncidentId};

use self::figures::{Charts, Map};
use self::tables::{Events, InForce, Trains};
use super::context::{ControlContext, address, parse_hash};
use super::download::DownloadLink;
use super::fetch::{Fetched, Loaded, fetch};
use super::notes::{NoteForm, NoteList};
use super::outcomes::Intent;
use super::ui::{Button, FactList, PrintButton, ScrollArea, Section, text};
use super::words::{self, LEVEL, REPLAY};
use crate::shell::{Message, Translate, http};

/// While the incident is still being recorded.
const POLL: Duration = Duration::from_secs(3);

fn path(id: &IncidentId) -> String {
    format!(
        "/api/incidents/{}/{}",
        id.raised.millis(),
        http::encode(id.loco.as_str())
    )
}

#[component]
pub fn IncidentPage() -> impl IntoView {
    let hash = use_location().hash;
    let id = Memo::new(move |_| {
        let (raised, loco) = parse_hash(&hash.get())?;
        Some(IncidentId {
            raised,
            loco: loco?,
        })
    });
    let fetched: Fetched<IncidentFile> = fetch(move || id.get().map(|id| path(&id)));
    let incident = Memo::new(move |_| fetched.get().map(|file| file.incident));
    let is_recording =
        Memo::new(move |_| incident.read().as_ref().is_some_and(|it| !it.is_complete));
    Effect::new(move || _ = is_recording.get().then(|| fetched.every(POLL)));
    let notes = move || fetched.get().map(|file| file.notes).unwrap_or_default();
    view! {
        <ScrollArea class="page">
            <Show when=move || id.read().is_some() fallback=|| view! { <p class="hint">{CHOOSE.text()}</p> }>
                <Loaded fetched>
                    <article class="incident stack">
                        {move || id.get().map(|id| view! { <Toolbar id fetched /> })}
                        {move || incident.get().map(|incident| view! { <Findings incident /> })}
                        <div class="cards">
                            <div class="wide">
                                <Section title=NOTES>
                                    <NoteList notes />
                                    {move || view! { <NoteForm incident=id.get() on_added=move || fetched.refetch() /> }}
                                </Section>
                            </div>
                        </div>
                        <p class="hint">{METHOD.text()}</p>
                    </article>
                </Loaded>
            </Show>
        </ScrollArea>
    }
}

#[component]
fn Toolbar(id: IncidentId, fetched: Fetched<IncidentFile>) -> impl IntoView {
    let control = ControlContext::expect();
    let file = Memo::new(move |_| fetched.get());
    let held = move || file.read().as_ref()?.held.clone();
    let is_complete = move || {
        file.read()
            .as_ref()
            .is_some_and(|it| it.incident.is_complete)
    };
    let (replay, path) = (
        address("replay", id.raised, &id.loco),
        StoredValue::new(path(&id)),
    );
    let change_hold = move |label, method| {
        let path = format!("{}/hold", path.read_value());
        control.send(Intent::new(label, ""), method, &path, None, move |()| {
            fetched.refetch()
        });
    };
    let end_hold = move || {
        control.confirm(END_HOLD_QUESTION.get().into(), END_HOLD, move || {
            change_hold(END_HOLD, Method::DELETE)
        })
    };
    let state = move || match held() {
        Some(held) => HELD.with(&[
            ("name", &text::or_dash(held.author)),
            ("time", &text::date_and_time(held.time)),
        ]),
        None if is_complete() => NOT_HELD.get().into(),
        None => RECORDING.get().into(),
    };
    let log = move || match (held(), &*file.read()) {
        (Some(held), _) if held.body.has_log => format!("{}/log", path.read_value()),
        (_, Some(IncidentFile { incident, .. })) => format!(
            "/api/journal/log?from={}&to={}",
            incident.from.millis(),
            incident.to.millis()
        ),
        _ => String::new(),
    };
    let yard = move || {
        format!(
            "/api/yards/{}/yard.toml",
            file.get()
                .map(|it| it.incident.yard_version)
                .unwrap_or_default()
        )
    };
    view! {
        <div class="toolbar title">
            <p class="state">{state}</p>
            <Show when=move || control.supervises && held().is_some()><Button label=END_HOLD on_press=end_hold /></Show>
            <Show when=move || control.supervises && held().is_none() && is_complete()>
                <Button label=HOLD on_press=move || change_hold(HOLD, Method::POST) />
            </Show>
            <a class="button" href=replay>{REPLAY.text()}</a>
            <DownloadLink label=EXPORT href=log />
            <DownloadLink label=EXPORT_YARD href=yard />
            <PrintButton />
        </div>
    }
    .into_any()
}

#[component]
fn Findings(incident: Incident) -> impl IntoView {
    let incident = StoredValue::new(incident);
    let title = move || {
        let alert = &incident.read_value().alert;
        TITLE.with(&[(
            "alert",
            &words::alert(&alert.loco, alert.kind, &alert.subject()),
        )])
    };
    let place = move || {
        let Incident {
            works, alert, id, ..
        } = &*incident.read_value();
        let track = alert.place.as_ref().map(|place| words::track(&place.zone));
        Vec::from_iter(
            [
                works.clone(),
                text::date_and_time(id.raised),
                text::time_zone(id.raised),
            ]
            .into_iter()
            .chain(track),
        )
        .join(" · ")
    };
    view! {
        <header><h2>{title}</h2><p>{place}</p></header>
        <FactList class="tiles" facts=move || incident.with_value(headlines) />
        <div class="cards">
            <Section title=MAP><Map incident /></Section>
            <Section title=OVER_TIME><Charts incident /></Section>
            <div class="wide"><Section title=TRAINS><Trains incident /></Section></div>
            <div class="wide"><Section title=IN_FORCE><InForce incident /></Section></div>
            <div class="wide"><Section title=EVENTS><Events incident /></Section></div>
        </div>
    }
    .into_any()
}

fn headlines(Incident { alert, id, .. }: &Incident) -> Vec<(Message, String)> {
    vec![
        (LEVEL, words::level(alert.level).into()),
        (
            LEAST_GAP,
            text::or_dash(alert.least_gap_m.map(text::metres)),
        ),
        (
            LEAST_MARGIN,
            text::or_dash(alert.least_margin_m.map(text::metres)),
        ),
        (
            ACKNOWLEDGED_AFTER,
            text::or_dash(alert.time_to_acknowledge().map(text::tenths_of_seconds)),
        ),
        (
            LASTED,
            text::or_dash(alert.cleared.map(|end| text::duration(end - id.raised))),
        ),
    ]
}
