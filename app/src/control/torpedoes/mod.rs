//! The torpedo register: the fleet, each one's history, and the fleet's cycles as charts.

mod cycles;
mod orders;

use std::time::Duration;

use leptos::prelude::*;
use leptos_router::hooks::use_location;
use yardwatch_core::language::messages::torpedoes::*;
use yardwatch_core::register::{LiningLimit, Torpedo};
use yardwatch_core::train::Load;

use self::cycles::{CycleCharts, History};
pub use self::orders::{Answers, EntryOrders};
use self::orders::{LimitForm, ServiceOrders};
use super::context::ControlContext;
use super::download::DownloadLink;
use super::fetch::{Fetched, Loaded, fetch};
use super::scene::Selection;
use super::ui::{Button, FactList, Input, Row, ScrollArea, Section, Table, Tone};
use super::words::{CLOSE, CSV, TORPEDO, torpedo as words};
use crate::shell::{Message, Translate, http};

pub const PATH: &str = "/control/torpedoes";
const POLL: Duration = Duration::from_secs(1);
/// Past this, a browser is slow to lay the table out. The filter finds the rest.
const MAX_ROWS: usize = 200;

/// The address of the tab, open at one torpedo.
pub fn address(id: &str) -> String {
    format!("{PATH}#{}", http::encode(id))
}

#[component]
pub fn TorpedoesTab() -> impl IntoView {
    let control = ControlContext::expect();
    let fleet = fetch::<Vec<Torpedo>, _>(|| "/api/torpedoes".to_owned()).every(POLL);
    let hash = use_location().hash;
    let chosen = Memo::new(move |_| {
        let id = js_sys::decode_uri_component(hash.read().trim_start_matches('#')).ok()?;
        Some(String::from(id)).filter(|id| !id.is_empty())
    });
    view! {
        <ScrollArea class="page">
            <Loaded fetched=fleet>
                <div class="stack">
                    <FactList class="tiles" facts=move || headlines(&fleet.get().unwrap_or_default()) />
                    <div class="cards uneven">
                        <Fleet fleet chosen />
                        <div class="stack">
                            {move || match chosen.get() {
                                Some(id) => view! { <Chosen id fleet /> }.into_any(),
                                None => view! { <CycleCharts /> }.into_any(),
                            }}
                            <Show when=move || control.supervises && chosen.read().is_none()><LimitForm /></Show>
                        </div>
                    </div>
                </div>
            </Loaded>
        </ScrollArea>
    }
}

fn headlines(fleet: &[Torpedo]) -> Vec<(Message, String)> {
    let count =
        |counts: fn(&Torpedo) -> bool| fleet.iter().filter(|it| counts(it)).count().to_string();
    vec![
        (TITLE, fleet.len().to_string()),
        (FULL, count(|it| it.load == Load::Full)),
        (
            EMPTY_IN_SERVICE,
            count(|it| it.load == Load::Empty && it.out_of_service.is_none()),
        ),
        (OUT_OF_SERVICE, count(|it| it.out_of_service.is_some())),
        (TO_CHECK, count(|it| !it.doubts.is_empty())),
    ]
}

#[component]
fn Fleet(fleet: Fetched<Vec<Torpedo>>, chosen: Memo<Option<String>>) -> impl IntoView {
    let (control, filter) = (ControlContext::expect(), RwSignal::new(String::new()));
    let matching = Memo::new(move |_| {
        let (mut all, filter) = (
            fleet.get().unwrap_or_default(),
            filter.read().trim().to_lowercase(),
        );
        all.retain(|it| {
            [it.id.clone(), words::place(it)]
                .iter()
                .any(|it| it.to_lowercase().contains(&filter))
        });
        // Those in doubt come first, and T2 comes before T10.
        all.sort_by_cached_key(|it| {
            let letters = it
                .id
                .trim_end_matches(|c: char| c.is_ascii_digit())
                .to_owned();
            (it.doubts.is_empty(), letters, it.id.len(), it.id.clone())
        });
        all
    });
    let row = move |torpedo: &Torpedo| {
        let now = control.live.now.get();
        let is_worn = torpedo.lining_used.is_some_and(LiningLimit::is_near);
        let cells = [
            torpedo.id.clone(),
            words::place(torpedo),
            words::load_for(torpedo, now),
            words::temperature(torpedo),
            words::lining(torpedo),
        ];
        Row {
            tone: Tone::Advisory
                .when(!torpedo.doubts.is_empty() || is_worn && torpedo.out_of_service.is_none()),
            note: words::notes(torpedo).join(" "),
            is_selected: chosen.read().as_ref() == Some(&torpedo.id),
            ..Row::new(torpedo.id.clone(), cells)
        }
    };
    let rows = move || Vec::from_iter(matching.read().iter().take(MAX_ROWS).map(row));
    let empty = move || {
        if filter.read().trim().is_empty() {
            NONE_YET
        } else {
            NONE_MATCHES
        }
    };
    view! {
        <Section title=FLEET>
            <DownloadLink label=CSV href="/api/reports/torpedoes.csv".to_owned() />
            <Input label=FILTER value=filter kind="search" required=false />
            <Table
                columns=[TORPEDO, WHERE, LOAD, TEMPERATURE, SINCE_RELINING]
                rows
                empty=Signal::derive(empty)
                on_open=move |id: String| control.go_to(&address(&id))
            />
            <Show when=move || { matching.read().len() > MAX_ROWS }>
                <p class="hint">{|| ONLY_FIRST.with(&[("n", &MAX_ROWS)])}</p>
            </Show>
        </Section>
    }
}

#[component]
fn Chosen(id: String, fleet: Fetched<Vec<Torpedo>>) -> impl IntoView {
    let (control, id) = (ControlContext::expect(), StoredValue::new(id));
    let torpedo = Memo::new(move |_| {
        fleet
            .get()?
            .into_iter()
            .find(|it| it.id == *id.read_value())
    });
    let facts = move || match torpedo.get() {
        Some(torpedo) => words::facts(&torpedo, control.live.now.get()),
        None => vec![(WHERE, NOT_LISTED.get().into())],
    };
    let show = move || {
        control.live.show(Selection::Torpedo(id.get_value()));
        control.go_to("/control/live");
    };
    let may_order = move || control.supervises && torpedo.read().is_some();
    let card = NodeRef::<leptos::html::Section>::new();
    card.on_load(|card| _ = card.focus());
    view! {
        <section class="section torpedo" node_ref=card tabindex="-1" aria-label=TORPEDO.text()>
            <h2>{move || format!("{} {}", TORPEDO.get(), id.get_value())}</h2>
            <a class="button close" href=PATH>{CLOSE.text()}</a>
            <FactList facts />
            <div class="orders">
                <Show when=may_order><Answers control torpedo /></Show>
                <Show when=move || torpedo.read().as_ref().is_some_and(|it| it.zone.is_some())>
                    <Button label=SHOW_ON_MAP on_press=show />
                </Show>
            </div>
        </section>
        <History id=id.get_value() />
        <Show when=may_order>
            <Section title=CHANGE>
                <div class="orders">
                    <EntryOrders control id torpedo />
                    <ServiceOrders control id torpedo />
                </div>
            </Section>
        </Show>
    }
}
