//! The aerial picture or site plan under a draft.

use gloo::events::EventListener;
use gloo::net::http::Method;
use leptos::prelude::*;
use web_sys::{File, HtmlImageElement};
use yardwatch_core::language::messages::frame;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::protocol::commissioning::Underlay;
use yardwatch_core::yard::import::{Line, Map};
use yardwatch_core::yard::{LatLon, YardFile};

use super::draft::Draft;
use crate::control::fetch::{Fetched, fetch};
use crate::control::map::Picture;
use crate::control::outcomes::Intent;
use crate::control::ui::{Button, FieldValue, FoldedSection, UploadButton};
use crate::shell::{Translate, http};

const PATH: &str = "/api/underlay";

#[component]
pub fn UnderlaySection(draft: Draft, crs: RwSignal<String>) -> impl IntoView {
    let fetched: Fetched<Option<Underlay>> = fetch(|| PATH.to_owned());
    let loading = StoredValue::new_local(None);
    fetched.on_answer(move |underlay| {
        draft.map.set_picture(None);
        loading.set_value(underlay.and_then(|it| load(draft, it)));
    });
    let upload = move |files: Vec<File>| {
        let (intent, path) = (
            Intent::new(frame::UPLOAD, &files[0].name()),
            format!("{PATH}?crs={}", http::encode(&crs.trimmed())),
        );
        draft
            .control
            .upload(intent, &path, &files, None, move |_: Underlay| {
                fetched.refetch()
            });
    };
    let remove = move || {
        (draft.control).send(
            Intent::new(PICTURE_REMOVE, ""),
            Method::DELETE,
            PATH,
            None,
            move |()| fetched.refetch(),
        )
    };
    let present = move || {
        let underlay = fetched.get()??;
        let name = underlay.name.clone();
        let start = move || {
            first_track(&underlay)
                .into_iter()
                .for_each(|file| draft.replace(file, || {}))
        };
        Some(view! {
            <p>{name}</p>
            <div class="toolbar">
                {draft.is_blank().then(|| view! { <Button variant="primary" label=PICTURE_START on_press=start /> })}
                <Button label=PICTURE_REMOVE on_press=remove />
            </div>
        })
    };
    view! {
        <FoldedSection title=PICTURE>
            <div class="toolbar"><UploadButton on_files=upload multiple=true>{PICTURE_UPLOAD.text()}</UploadButton></div>
            <p class="hint">{PICTURE_HINT.text()}</p>
            {present}
        </FoldedSection>
    }
}

/// The picture is shown once it has come, unless the listener has been dropped by then.
fn load(
    draft: Draft,
    Underlay {
        version, corners, ..
    }: Underlay,
) -> Option<EventListener> {
    let image = HtmlImageElement::new().ok()?;
    image.set_src(&format!("{PATH}/picture?version={version}"));
    let target = image.clone();
    Some(EventListener::once(&target, "load", move |_| {
        draft.map.set_picture(Some(Picture { image, corners }))
    }))
}

/// A yard needs one track before it has a place on the globe. This one crosses the picture's middle.
fn first_track(
    Underlay {
        name,
        corners: [origin, right, down],
        ..
    }: &Underlay,
) -> Option<YardFile> {
    let across = |share: f64| LatLon {
        lat: (origin.lat + down.lat) / 2.0 + (right.lat - origin.lat) * share,
        lon: (origin.lon + down.lon) / 2.0 + (right.lon - origin.lon) * share,
    };
    let line = Line {
        source: "line1".into(),
        places: vec![across(0.1), across(0.9)],
        ..Line::default()
    };
    let name = name.split('.').next().unwrap_or_default().into();
    Map {
        name,
        lines: vec![line],
        ..Map::default()
    }
    .into_yard_file(None)
    .ok()
}
