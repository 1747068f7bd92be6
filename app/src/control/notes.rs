//! Supervisors' notes, for the next shift or on an incident. A note cannot be changed or removed.

use leptos::prelude::*;
use yardwatch_core::language::messages::handover::{ADD_NOTE, NEW_NOTE, NO_NOTES};
use yardwatch_core::protocol::journal::Record;
use yardwatch_core::report::incident::{IncidentId, Note};

use super::context::ControlContext;
use super::kept::kept;
use super::outcomes::Intent;
use super::ui::{FieldValue, Form, TextArea, text};
use crate::shell::Translate;

#[component]
pub fn NoteList(#[prop(into)] notes: Signal<Vec<Record<Note>>>) -> impl IntoView {
    let note = |Record { time, author, body }: Record<Note>| {
        let signature = format!("{} · {}", text::or_dash(author), text::date_and_time(time));
        view! { <li><p>{body.text}</p><p class="hint">{signature}</p></li> }
    };
    view! {
        <Show when=move || !notes.read().is_empty() fallback=|| view! { <p class="hint">{NO_NOTES.text()}</p> }>
            <ul class="notes">{move || notes.get().into_iter().map(note).collect_view()}</ul>
        </Show>
    }
}

/// Nothing for a read-only account.
#[component]
pub fn NoteForm(
    incident: Option<IncidentId>,
    #[prop(into)] on_added: Callback<()>,
) -> impl IntoView {
    let control = ControlContext::expect();
    let about = incident
        .as_ref()
        .map(|id| format!("{}/{}", id.raised.millis(), id.loco));
    let text = kept::<String>(format!("note/{}", about.unwrap_or_default()));
    let add = move || {
        let note = Note {
            text: text.trimmed(),
            incident: incident.clone(),
        };
        control.post(Intent::new(ADD_NOTE, ""), "/api/notes", &note, move |()| {
            text.set(String::new());
            on_added.run(());
        });
    };
    control.supervises.then(|| {
        view! {
            <Form class="form note-form" submit=ADD_NOTE on_submit=add>
                <TextArea label=NEW_NOTE value=text maxlength=Note::MAX_CHARS />
            </Form>
        }
    })
}
