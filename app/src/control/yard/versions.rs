//! The yards that have been live.

use gloo::net::http::Method;
use leptos::prelude::*;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::protocol::journal::YardVersion;
use yardwatch_core::yard::YardFile;

use super::draft::Draft;
use crate::control::download::DownloadLink;
use crate::control::fetch::{Fetched, Loaded, fetch};
use crate::control::outcomes::Intent;
use crate::control::ui::{Row, Section, Table, text};
use crate::control::words::{NAME, TIME};
use crate::shell::Translate;

#[component]
pub fn Versions(draft: Draft) -> impl IntoView {
    let control = draft.control;
    let versions: Fetched<Vec<YardVersion>> = fetch(move || {
        draft.saves.track();
        control.yard_version.track();
        "/api/yards".to_owned()
    });
    // A version can be made live more than once, so its row's key includes the time.
    let row = |it: YardVersion| {
        let key = (it.version, it.since.millis());
        Row {
            note: it.author.unwrap_or_else(|| FROM_FILE.get().into()),
            ..Row::new(key, [it.name, text::date_and_time(it.since)])
        }
    };
    let rows = move || {
        Vec::from_iter(
            versions
                .get()
                .into_iter()
                .flatten()
                .filter(|it| it.name != YardFile::blank().name)
                .map(row),
        )
    };
    let open = move |(version, _): (String, i64)| {
        let (intent, path) = (
            Intent::new(AS_DRAFT, "").done(None),
            format!("/api/yards/{version}"),
        );
        control.send(intent, Method::GET, &path, None, move |file| {
            draft.replace(file, || {})
        });
    };
    let live_file = move || {
        let version = control.yard_version.get().unwrap_or_default();
        format!("/api/yards/{version}/yard.toml")
    };
    view! {
        <Section title=VERSIONS>
            <Loaded fetched=versions><Table columns=[NAME, TIME] rows button=AS_DRAFT on_button=open /></Loaded>
            <div class="toolbar"><DownloadLink label=DOWNLOAD href=live_file /></div>
        </Section>
    }
}
