//! Finding a thing by name. It is also the keyboard's way to select on a map.

use std::sync::Arc;

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use yardwatch_core::language::messages::scene::*;
use yardwatch_core::yard::Yard;

use super::selection::Selection;
use super::state::Scene;
use crate::control::ui::{self, Handler, Row, Table};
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
        let parked = engine.conditions().parked.iter();
        let parked = parked.filter_map(|(name, _)| {
            Match::of(query, name, None, TORPEDO, Selection::Parked(name.clone()))
        });
        locos
            .chain(parked)
            .chain(track_matches(engine.yard(), query))
            .collect()
    });
    found.unwrap_or_default()
}

pub fn search_box(
    find: impl Fn(&str) -> Vec<Match> + Send + Sync + 'static,
    choose: impl Fn(Selection) + Send + Sync + 'static,
) -> AnyView {
    erased(Box::new(find), Arc::new(choose))
}

type Finder = Box<dyn Fn(&str) -> Vec<Match> + Send + Sync>;

fn erased(find: Finder, choose: Handler<Selection>) -> AnyView {
    let query = RwSignal::new(String::new());
    let found = Memo::new(move |_| {
        let query = query.get().trim().to_lowercase();
        let all = if query.is_empty() {
            Vec::new()
        } else {
            find(&query)
        };
        let (partial, whole): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|found| found.is_partial);
        whole
            .into_iter()
            .chain(partial)
            .take(MAX_SHOWN)
            .collect::<Vec<_>>()
    });
    let choose = StoredValue::new(choose);
    let take = move |index: usize| {
        if let Some(chosen) = found.with_untracked(|found| found.get(index).cloned()) {
            query.set(String::new());
            choose.get_value()(chosen.selection);
        }
    };
    let results = move || {
        let row = |(index, found): (usize, Match)| {
            Row::new(index, vec![found.label, found.kind.get().into()])
        };
        let table = Table::new(&[NAME, KIND], NOTHING_FOUND, move || {
            found.get().into_iter().enumerate().map(row).collect()
        });
        ui::group(
            "results",
            vec![
                table
                    .on_open(move |index| take(index.parse().unwrap_or(0)))
                    .view(),
            ],
        )
    };
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        take(0);
    };
    view! {
        <form class="search" role="search" on:submit=submit>
            <input type="search" aria-label=SEARCH.text() placeholder=SEARCH.text() bind:value=query />
            {ui::when(move || query.with(|query| !query.trim().is_empty()), results)}
        </form>
    }
    .into_any()
}
