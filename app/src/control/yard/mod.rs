//! From a map file to a live yard, without writing TOML.

mod draft;
mod editor;
mod go_live;
mod place;

use gloo::net::http::Method;
use leptos::prelude::*;
use web_sys::File;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::protocol::journal::{MAX_LISTED, YardVersion};
use yardwatch_core::yard::Yard;
use yardwatch_core::yard::check::Finding;

use self::draft::Draft;
use self::editor::Editor;
use super::context::ControlContext;
use super::download::DownloadLink;
use super::fetch::{Fetched, Loaded, fetch};
use super::map::{Colour, Depth, MapCanvas, MapView};
use super::outcomes::Intent;
use super::scene::{SearchBox, Selection, track_matches};
use super::ui::{
    Button, FieldValue, Form, Input, Row, ScrollArea, Section, Table, Tone, UploadButton,
    following, text,
};
use super::words::{NAME, TIME};
use crate::shell::{Translate, explain, http};

#[component]
pub fn YardTab() -> impl IntoView {
    let draft = Draft::new(ControlContext::expect());
    let map = draft.map;
    map.layer(Depth::UnderTrains, move |canvas| draw(canvas, draft));
    map.on_tap(move |point, camera| {
        let yard = map.yard.get_untracked();
        let tapped = yard.and_then(|yard| Selection::track_at(&yard, point, camera));
        draft.selected.set(tapped);
    });
    let find = move |query: String| {
        let yard = draft.yard.get();
        yard.map_or_else(Vec::new, |yard| track_matches(&yard, &query))
    };
    view! {
        <div class="beside">
            <MapView map>
                <SearchBox find on_choose=move |found: Selection| show(draft, found) />
                <ShowLet some=draft.selected let:selection><Editor draft selection /></ShowLet>
            </MapView>
            <ScrollArea class="panel">
                <Summary draft />
                <Doubts draft />
                <Versions draft />
            </ScrollArea>
        </div>
    }
    .into_any()
}

fn show(draft: Draft, selection: Selection) {
    let point = draft
        .map
        .yard
        .get_untracked()
        .and_then(|yard| selection.track_point(&yard));
    point.into_iter().for_each(|point| draft.map.look_at(point));
    draft.selected.set(Some(selection));
}

fn subject(yard: &Yard, doubt: &Finding) -> Option<Selection> {
    match (doubt.object.table, doubt.object.entry.as_ref()?.1.as_str()) {
        ("node", id) => yard.node_id(id).ok().map(Selection::Node),
        ("zone", id) => yard
            .zone_id(id)
            .ok()
            .map(|zone| Selection::zone(yard, zone)),
        _ => None,
    }
}

fn draw(canvas: &MapCanvas, draft: Draft) {
    place::draw_places(canvas);
    for doubt in draft.doubts.read_untracked().iter() {
        if let Some(point) =
            subject(canvas.yard, doubt).and_then(|subject| subject.track_point(canvas.yard))
        {
            canvas.ring(point, 7.0, Colour::Advisory);
        }
    }
    if let Some(selection) = &*draft.selected.read_untracked() {
        selection.highlight(canvas, Vec::new());
        editor::draw_legs(canvas, selection);
    }
}

/// The yard's name and size, with the buttons that import one and make it live.
#[component]
fn Summary(draft: Draft) -> impl IntoView {
    let import = move |file: File| {
        let path = format!("/api/yards/import?name={}", http::encode(&file.name()));
        let open = move |file| draft.replace(file);
        draft.control.upload(&path, file, open);
    };
    let name = following(move || {
        draft
            .yard
            .get()
            .map(|yard| yard.file().name.clone())
            .unwrap_or_default()
    });
    let state = move || {
        let yard = draft.yard.get();
        let zones = yard.iter().flat_map(|yard| yard.zones());
        let lengths: Vec<f64> = zones.map(|(_, zone)| zone.length.0).collect();
        let km = format!("{:.1}", lengths.iter().sum::<f64>() / 1000.0);
        let size = SIZE.with(&[("zones", &lengths.len()), ("km", &km)]);
        let state = if draft.is_edited() { IS_DRAFT } else { IS_LIVE };
        format!("{} {size}", state.get())
    };
    view! {
        <Section title=YARD>
            <p>{state}</p>
            <Show when=move || draft.is_edited()>
                <div class="toolbar">
                    <Button variant="primary" label=MAKE_LIVE on_press=move || _ = go_live::ask(draft) />
                    <Button label=DISCARD on_press=move || draft.discard() />
                </div>
            </Show>
            <Form submit=RENAME on_submit=move || draft.edit(&|file| file.name = name.trimmed())>
                <Input label=NAME value=name />
            </Form>
            <UploadButton on_file=import>{UPLOAD.text()}</UploadButton>
            <p class="hint">{FORMATS.text()}</p>
        </Section>
    }
}

#[component]
fn Doubts(draft: Draft) -> impl IntoView {
    let doubts = draft.doubts;
    let row = |(index, doubt): (usize, &Finding)| {
        let entry = doubt.object.entry.clone();
        Row {
            tone: Tone::Advisory,
            note: explain(&(&doubt.reason).into()),
            ..Row::new(
                index,
                [entry.map_or(doubt.object.table.into(), |(_, id)| id)],
            )
        }
    };
    let rows = move || Vec::from_iter(doubts.read().iter().take(MAX_LISTED).enumerate().map(row));
    let open = move |index: usize| {
        let yard = draft.yard.get_untracked();
        let found = yard.and_then(|yard| subject(&yard, doubts.read_untracked().get(index)?));
        if let Some(found) = found {
            show(draft, found);
        }
    };
    view! {
        <Section title=DOUBTS>
            <Show when=move || !doubts.read().is_empty()>
                <p class="hint">{move || DOUBT_COUNT.with(&[("n", &doubts.read().len())])}</p>
            </Show>
            <div class="doubts"><Table columns=[PLACE] rows empty=NO_DOUBTS on_open=open /></div>
        </Section>
    }
}

#[component]
fn Versions(draft: Draft) -> impl IntoView {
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
    let rows = move || Vec::from_iter(versions.get().into_iter().flatten().map(row));
    let open = move |(version, _): (String, i64)| {
        let (intent, path) = (
            Intent::new(AS_DRAFT, "").done(None),
            format!("/api/yards/{version}"),
        );
        control.send(intent, Method::GET, &path, None, move |file| {
            draft.replace(file)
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
