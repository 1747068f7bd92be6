//! The doubts about a draft, each with the buttons that settle it.

use leptos::prelude::*;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::protocol::journal::MAX_LISTED;
use yardwatch_core::yard::Yard;
use yardwatch_core::yard::check::Finding;
use yardwatch_core::yard::edit::{Fixture, place_of, remedies};

use super::draft::{Draft, Picked};
use crate::control::ui::{Button, Section};
use crate::control::words::{NODE, TRACK};
use crate::shell::{Translate, explain};

fn subject(yard: &Yard, doubt: &Finding) -> Option<Picked> {
    let (index, id) = doubt.object.entry.as_ref()?;
    Some(match doubt.object.table {
        "node" => Picked::Node(yard.node_id(id).ok()?),
        "zone" => Picked::Zones(vec![yard.zone_id(id).ok()?]),
        _ => Picked::Fixture(Fixture::Crossing, *index),
    })
}

fn title(yard: &Yard, doubt: &Finding) -> String {
    let id = doubt.object.entry.as_ref().map_or("", |(_, id)| id);
    match doubt.object.table {
        "node" => format!("{} {id}", NODE.get()),
        "zone" => format!("{} {}", TRACK.get(), yard.zone_label(id)),
        _ => format!("{} {id}", CROSSING.get()),
    }
}

fn remedy_buttons(draft: Draft, yard: &Yard, doubt: &Finding) -> AnyView {
    let buttons = remedies(yard, doubt).into_iter().map(|it| {
        view! { <Button label=it.label on_press=move || _ = draft.apply(&it.edits) /> }
    });
    view! { <p>{explain(&(&doubt.reason).into())}</p> <div class="toolbar">{buttons.collect_view()}</div> }.into_any()
}

/// Those about what is picked, for its card.
#[component]
pub fn Remarks(draft: Draft, picked: Picked) -> impl IntoView {
    move || {
        let (yard, doubts) = (draft.yard.get()?, draft.doubts.read());
        let own = doubts
            .iter()
            .filter(|it| subject(&yard, it).as_ref() == Some(&picked));
        Some(
            own.map(|it| view! { <div class="remarks">{remedy_buttons(draft, &yard, it)}</div> })
                .collect_view(),
        )
    }
}

#[component]
pub fn Doubts(draft: Draft) -> impl IntoView {
    let items = move || {
        let yard = draft.yard.get()?;
        let item = |doubt: &Finding| {
            let (picked, point) = (subject(&yard, doubt), place_of(&yard, doubt));
            let show = move |_| {
                point.into_iter().for_each(|point| draft.map.look_at(point));
                draft.picked.set(picked.clone());
            };
            view! {
                <li>
                    <button type="button" class="open" on:click=show>{title(&yard, doubt)}</button>
                    {remedy_buttons(draft, &yard, doubt)}
                </li>
            }
        };
        Some(
            draft
                .doubts
                .read()
                .iter()
                .take(MAX_LISTED)
                .map(item)
                .collect_view(),
        )
    };
    let count = move || match draft.doubts.read().len() {
        0 => NO_DOUBTS.get().into(),
        count => DOUBT_COUNT.with(&[("n", &count)]),
    };
    view! {
        <Section title=DOUBTS>
            <p class="hint">{count}</p>
            <ul class="findings">{items}</ul>
        </Section>
    }
}
