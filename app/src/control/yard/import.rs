//! Starting a draft from a map, or bringing a newer map into it.

use leptos::prelude::*;
use web_sys::File;
use yardwatch_core::language::messages::frame::{self, CANCEL};
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::protocol::commissioning::ImportedYard;
use yardwatch_core::yard::YardFile;
use yardwatch_core::yard::import::Listing;

use super::draft::Draft;
use crate::control::outcomes::Intent;
use crate::control::ui::{Button, FieldValue, Input, Section, UploadButton};
use crate::control::words;
use crate::shell::{Translate, explain, http};

/// `crs` is the coordinate system that is typed in, which holds for a picture too.
#[component]
pub fn Import(draft: Draft, crs: RwSignal<String>) -> impl IntoView {
    let left_out = RwSignal::new(Listing::default());
    let offered = RwSignal::new(None::<(YardFile, Listing)>);
    // An offer is made of one state of the draft, and would undo any later edit.
    Effect::new(move || {
        draft.yard.track();
        offered.set(None);
    });
    let import = move |files: Vec<File>| {
        let (yard, path) = (
            draft.yard.get_untracked(),
            format!(
                "/api/yards/import-report?crs={}",
                http::encode(&crs.trimmed())
            ),
        );
        let sent = yard.clone();
        let open = move |ImportedYard {
                             file,
                             left_out: listing,
                             changes,
                         }| match changes {
            None => draft.replace(file, move || left_out.set(listing.clone())),
            Some(_)
                if draft.yard.get_untracked().as_ref().map(|it| it.file())
                    != sent.as_ref().map(|it| it.file()) =>
            {
                draft.control.refuse(IMPORT_OUTDATED.get().into())
            }
            Some(changes) => {
                left_out.set(listing);
                offered.set(Some((file, changes)));
            }
        };
        let intent = Intent::new(frame::UPLOAD, &files[0].name());
        draft.control.upload(
            intent,
            &path,
            &files,
            yard.as_ref().map(|it| it.file()),
            open,
        );
    };
    let offer = move || {
        let (file, changes) = offered.get()?;
        let is_same = changes.0.is_empty();
        let take = move || {
            draft.edit(&|own| own.clone_from(&file));
            offered.set(None);
        };
        Some(view! {
            <div class="remarks">
                <p>{if is_same { IMPORT_SAME } else { IMPORT_CHANGES }.get()}</p>
                {listed(&changes)}
                <div class="toolbar">
                    <Button variant="primary" label=TAKE_IMPORT on_press=take />
                    <Button label=CANCEL on_press=move || offered.set(None) />
                </div>
            </div>
        })
    };
    view! {
        <Section title=MAP_FILE>
            <UploadButton on_files=import multiple=true>{UPLOAD.text()}</UploadButton>
            <p class="hint">{FORMATS.text()}</p>
            <Input label=CRS value=crs required=false />
            {offer}
            <Show when=move || !left_out.read().0.is_empty()>
                <h3>{LEFT_OUT.text()}</h3>
                {move || listed(&left_out.read())}
            </Show>
        </Section>
    }
}

fn listed(listing: &Listing) -> AnyView {
    let items = listing.0.iter().map(|it| {
        view! { <li>{format!("{} ({})", explain(&it.reason), it.count)} <p class="hint">{words::list(&it.ids, it.count)}</p></li> }
    });
    view! { <ul class="listing">{items.collect_view()}</ul> }.into_any()
}
