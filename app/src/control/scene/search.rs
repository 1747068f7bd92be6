//! Finding a thing by name. It is also the keyboard's way to select on a map.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use yardwatch_core::language::messages::scene::*;
use yardwatch_core::yard::Yard;

use super::selection::Selection;
use super::state::Scene;
use crate::control::ui::{Row, Table};
use crate::control::words::{LOCO, NAME, NODE, TORPEDO, TRACK};
use crate::shell::{Message, Translate};

const MAX_SHOWN: usize = 8;

#[derive(Clone, PartialEq)]
pub struct Match {
    /// Whole names sort before parts of names.
    is_partial: bool,
    label: String,
    kind: Message,
    selection: Selection,
}

impl Match {
    /// `query` is in lower case.
    fn of(
        query: &str,
        id: &str,
        name: Option<&String>,
        kind: Message,
        selection: Selection,
    ) -> Option<Self> {
        let names = [id, name.map_or(id, String::as_str)].map(str::to_lowercase);
        names.iter().any(|name| name.contains(query)).then(|| Self {
            is_partial: names.iter().all(|name| name != query),
            label: name.map_or_else(|| id.into(), |name| format!("{name} ({id})")),
            kind,
            selection,
        })
    }
}

pub fn track_matches(yard: &Yard, query: &str) -> Vec<Match> {
    let zones = yard.zones().zip(&yard.file().zones);
    let zones = zones.filter_map(|((zone, _), entry)| {
        Match::of(
            query,
            &entry.id,
            entry.name.as_ref(),
            TRACK,
            Selection::zone(yard, zone),
        )
    });
    let nodes = yard.nodes().zip(&yard.file().nodes);
    let nodes = nodes.filter_map(|((node, _), entry)| {
        Match::of(
            query,
            &entry.id,
            entry.name.as_ref(),
            NODE,
            Selection::Node(node),
        )
    });
    zones.chain(nodes).collect()
}

pub(super) fn matches(scene: Scene, query: &str) -> Vec<Match> {
    scene.yard.track();
    let found = scene.peek(|engine| {
        let locos = engine.trains().map(|train| train.loco());
        let locos = locos.filter_map(|loco| {
            Match::of(
                query,
                loco.as_str(),
                None,
                LOCO,
                Selection::Loco(loco.clone()),
            )
        });
        let torpedoes = engine.register().names().into_iter();
        let torpedoes = torpedoes.filter_map(|name| {
            Match::of(query, name, None, TORPEDO, Selection::Torpedo(name.clone()))
        });
        locos
            .chain(torpedoes)
            .chain(track_matches(engine.yard(), query))
            .collect()
    });
    found.unwrap_or_default()
}

#[component]
pub fn SearchBox(
    label: Message,
    /// It is given the query in lower case.
    #[prop(into)]
    find: Callback<String, Vec<Match>>,
    #[prop(into)] on_choose: Callback<Selection>,
) -> impl IntoView {
    let query = RwSignal::new(String::new());
    let has_query = move || !query.read().trim().is_empty();
    let found = Memo::new(move |_| {
        let mut found = match has_query() {
            true => find.run(query.get().trim().to_lowercase()),
            false => Vec::new(),
        };
        found.sort_by_key(|found| found.is_partial);
        found.truncate(MAX_SHOWN);
        found
    });
    let row = |(index, it): (usize, Match)| Row::new(index, [it.label, it.kind.get().into()]);
    let rows = move || Vec::from_iter(found.get().into_iter().enumerate().map(row));
    let choose = move |index: usize| {
        if let Some(chosen) = found.get_untracked().into_iter().nth(index) {
            query.set(String::new());
            on_choose.run(chosen.selection);
        }
    };
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        choose(0);
    };
    view! {
        <form class="search" role="search" on:submit=submit>
            <input type="search" aria-label=label.text() placeholder=label.text() bind:value=query />
            <Show when=has_query>
                <div class="results"><Table columns=[NAME, KIND] rows empty=NOTHING_FOUND on_open=choose /></div>
            </Show>
        </form>
    }
    .into_any()
}
