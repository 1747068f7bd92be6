//! From a map file to a live yard, without writing TOML.

mod draft;
mod editor;
mod go_live;

use std::sync::Arc;

use gloo::net::http::Method;
use leptos::prelude::*;
use web_sys::File;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::protocol::journal::{MAX_LISTED, YardVersion};
use yardwatch_core::yard::Yard;
use yardwatch_core::yard::check::Finding;

use self::draft::Draft;
use super::context::ControlContext;
use super::map::{Colour, Depth, MapCanvas};
use super::scene::{Selection, search_box, track_matches};
use super::ui::{self, Field, Form, Row, Table, Tone, text};
use super::words::{NAME, NONE, TIME};
use crate::shell::{Translate, explain, http};

#[component]
pub fn YardTab() -> impl IntoView {
    let control = ControlContext::expect();
    let draft = Draft::new(control);
    draft
        .map
        .layer(Depth::UnderTrains, move |canvas| draw(canvas, draft));
    draft.map.on_tap(move |point, camera| {
        draft.selected.set(
            draft
                .map
                .yard
                .get_untracked()
                .and_then(|yard| Selection::track_at(&yard, point, camera)),
        );
    });
    let find = move |query: &str| {
        draft
            .yard
            .get()
            .map(|yard| track_matches(&yard, query))
            .unwrap_or_default()
    };
    let map = draft.map.view(vec![
        search_box(find, move |found| show(draft, found)),
        editor::view(draft),
    ]);
    ui::beside(map, vec![source(draft), doubts(draft), versions(draft)])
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

fn source(draft: Draft) -> AnyView {
    let import = move |file: File| {
        let path = format!("/api/yards/import?name={}", http::encode(&file.name()));
        let body = Some(("application/octet-stream", file.into()));
        draft
            .control
            .request(Method::POST, &path, body, move |file| {
                draft.reset(Some(file))
            });
    };
    let name = Field::new(NAME, "");
    Effect::new(move || {
        name.value.set(
            draft
                .yard
                .get()
                .map(|yard| yard.file().name.clone())
                .unwrap_or_default(),
        )
    });
    let size = move || {
        let lengths: Vec<f64> = draft
            .yard
            .get()
            .iter()
            .flat_map(|yard| yard.zones())
            .map(|(_, zone)| zone.length.0)
            .collect();
        SIZE.with(&[
            ("zones", &lengths.len()),
            (
                "km",
                &format_args!("{:.1}", lengths.iter().sum::<f64>() / 1000.0),
            ),
        ])
    };
    let decide = move || {
        let buttons = vec![
            ui::button("button primary", MAKE_LIVE, move || _ = go_live::ask(draft)),
            ui::button("button", DISCARD, move || draft.reset(None)),
        ];
        ui::group("toolbar", buttons)
    };
    let parts = vec![
        ui::paragraph("", move || {
            format!(
                "{} {}",
                if draft.is_edited() { IS_DRAFT } else { IS_LIVE }.get(),
                size()
            )
        }),
        ui::when(move || draft.is_edited(), decide),
        Form::inline(vec![name.text()], RENAME)
            .on_submit(move || draft.edit(&|file| file.name = name.trimmed())),
        ui::upload(Arc::new(|| UPLOAD.get().into()), Arc::new(import)),
        ui::hint(FORMATS),
    ];
    ui::section(YARD, parts)
}

fn doubts(draft: Draft) -> AnyView {
    let row = |(index, doubt): (usize, &Finding)| Row {
        tone: Tone::Advisory,
        note: explain(&(&doubt.reason).into()),
        ..Row::new(
            index,
            vec![
                doubt
                    .object
                    .entry
                    .clone()
                    .map_or(doubt.object.table.into(), |(_, id)| id),
            ],
        )
    };
    let open = move |index: String| {
        let found = index.parse().ok().and_then(|index: usize| {
            subject(
                &*draft.yard.get_untracked()?,
                draft.doubts.read_untracked().get(index)?,
            )
        });
        found.into_iter().for_each(|found| show(draft, found));
    };
    let table = Table::new(&[PLACE], NO_DOUBTS, move || {
        draft
            .doubts
            .read()
            .iter()
            .take(MAX_LISTED)
            .enumerate()
            .map(row)
            .collect()
    });
    let count = move || {
        ui::paragraph("hint", move || {
            DOUBT_COUNT.with(&[("n", &draft.doubts.read().len())])
        })
    };
    ui::section(
        DOUBTS,
        vec![
            ui::when(move || !draft.doubts.read().is_empty(), count),
            ui::group("doubts", vec![table.on_open(open).view()]),
        ],
    )
}

fn versions(draft: Draft) -> AnyView {
    let control = draft.control;
    let versions = control.resource::<Vec<YardVersion>>(move || {
        draft.saves.track();
        control.yard_version.track();
        "/api/yards".into()
    });
    let row = |version: &YardVersion| Row {
        note: version
            .author
            .clone()
            .unwrap_or_else(|| FROM_FILE.get().into()),
        ..Row::new(
            format!("{}/{}", version.version, version.since.millis()),
            vec![version.name.clone(), text::date_and_time(version.since)],
        )
    };
    let open = move |key: String| {
        let version = key.split('/').next().unwrap_or_default();
        control.get(&format!("/api/yards/{version}"), move |file| {
            draft.reset(Some(file))
        });
    };
    let table = Table::new(&[NAME, TIME], NONE, move || {
        versions.get().iter().flatten().flatten().map(row).collect()
    });
    let download = ui::download(DOWNLOAD, move || {
        format!(
            "/api/yards/{}/yard.toml",
            control.yard_version.get().unwrap_or_default()
        )
    });
    ui::section(
        VERSIONS,
        vec![
            table.button(AS_DRAFT, open).view(),
            ui::group("toolbar", vec![download]),
        ],
    )
}
