//! The card that describes what is selected.

use leptos::html::Section;
use leptos::prelude::*;
use yardwatch_core::engine::{Engine, TrainView};
use yardwatch_core::language::messages::scene::*;
use yardwatch_core::train::LocoId;
use yardwatch_core::yard::{NodeId, Position, Yard, ZoneId};

use super::alerts;
use super::selection::Selection;
use super::state::Scene;
use crate::control::ui::{Button, FactList, text};
use crate::control::words::torpedo as torpedo_words;
use crate::control::words::{self, CLOSE, LOCO, NODE, STATE, TORPEDO, TRACK, UNKNOWN};
use crate::shell::{Message, Translate};
use yardwatch_core::language::messages::torpedoes;

type Facts = Vec<(Message, String)>;

/// It takes the focus when it opens, so that the keyboard continues from the selection.
#[component]
pub fn SelectionCard<T: Send + Sync + 'static>(
    selected: RwSignal<Option<T>>,
    #[prop(into)] title: Signal<String>,
    children: Children,
) -> impl IntoView {
    let card = NodeRef::<Section>::new();
    card.on_load(|card| _ = card.focus());
    let close_on_escape = move |event: web_sys::KeyboardEvent| {
        if event.key() == "Escape" {
            selected.set(None);
        }
    };
    view! {
        <section
            class="details card"
            node_ref=card
            tabindex="-1"
            aria-label=SELECTION.text()
            on:keydown=close_on_escape
        >
            <h2>{title}</h2>
            <Button variant="quiet" label=CLOSE on_press=move || selected.set(None) />
            {children()}
        </section>
    }
    .into_any()
}

#[component]
pub(super) fn Details(
    scene: Scene,
    selection: Selection,
    orders: Option<Callback<Selection, AnyView>>,
) -> impl IntoView {
    let orders = orders.map(|orders| orders.run(selection.clone()));
    let loco = match &selection {
        Selection::Loco(loco) => Some(loco.clone()),
        Selection::Alert(subject) => Some(subject.loco.clone()),
        _ => None,
    };
    let described = Memo::new(move |before: Option<&(String, Facts)>| {
        // The selection is dropped when the yard changes, but this may run first.
        let is_current = scene
            .selected
            .with(|selected| selected.as_ref() == Some(&selection));
        let (title, facts) = scene
            .read(|engine| is_current.then(|| describe(scene, engine, &selection)))
            .flatten()
            .unwrap_or_default();
        match (facts, before) {
            (Some(facts), _) => (title, facts),
            (None, Some((title, _))) => (title.clone(), final_facts(&selection, before)),
            (None, None) => (title, final_facts(&selection, None)),
        }
    });
    view! {
        <SelectionCard selected=scene.selected title=move || described.get().0>
            <FactList facts=move || described.get().1 />
            {loco.map(|loco| view! { <FollowButton scene loco /> })}
            {orders}
        </SelectionCard>
    }
}

#[component]
fn FollowButton(scene: Scene, loco: LocoId) -> impl IntoView {
    let is_following = scene.map.is_following;
    let toggle = move || match is_following.get() {
        true => is_following.set(false),
        false => scene.follow(loco.clone()),
    };
    view! { <Button label=move || { if is_following.get() { STOP_FOLLOWING } else { FOLLOW } } on_press=toggle /> }
}

/// An alert often clears while it is being read, so its last figures stay.
fn final_facts(selection: &Selection, before: Option<&(String, Facts)>) -> Facts {
    match (selection, before) {
        (Selection::Alert(_), Some((_, facts))) => {
            std::iter::once((words::LEVEL, ENDED.get().into()))
                .chain(facts.iter().skip(1).cloned())
                .collect()
        }
        _ => vec![(STATE, GONE.get().into())],
    }
}

fn describe(scene: Scene, engine: &Engine, selection: &Selection) -> (String, Option<Facts>) {
    let (yard, file) = (engine.yard(), engine.yard().file());
    let named = |kind: Message, id: &str, name: Option<&String>| match name {
        Some(name) => format!("{name} ({id})"),
        None => format!("{} {id}", kind.get()),
    };
    match selection {
        Selection::Loco(loco) => {
            let facts = engine.train(loco).map(|found| {
                let doubt = words::integrity(found.integrity(engine.now()));
                let state = doubt.map(|doubt| (STATE, doubt.get().into()));
                let placed = engine.train_view(loco).map(|view| train(yard, &view));
                let cars = Vec::from_iter(found.formation().cars().iter().map(|car| &*car.id));
                state
                    .into_iter()
                    .chain(placed.unwrap_or_default())
                    .chain((!cars.is_empty()).then(|| (torpedoes::TITLE, cars.join(", "))))
                    .collect()
            });
            (named(LOCO, loco.as_str(), None), facts)
        }
        Selection::Torpedo(name) => {
            let facts = engine.register().torpedo(name).map(|torpedo| {
                let mut facts = torpedo_words::whereabouts(&torpedo);
                facts.push((
                    torpedoes::LOAD,
                    torpedo_words::load(torpedo.load).get().into(),
                ));
                facts
            });
            (named(TORPEDO, name, None), facts)
        }
        Selection::Zone(id, _) => (
            named(TRACK, &yard[*id].id, file.zones[id.index()].name.as_ref()),
            Some(zone(engine, *id)),
        ),
        Selection::Node(id) => (
            named(NODE, &yard[*id].id, file.nodes[id.index()].name.as_ref()),
            Some(node(engine, *id)),
        ),
        Selection::Alert(subject) => {
            let alerts = scene.alerts.read();
            let alert = alerts
                .iter()
                .find(|alert| Selection::alert(alert) == *selection);
            let named =
                alert.map(|it| words::alert(&subject.loco, subject.kind, &it.conflict.subject()));
            (
                named.unwrap_or_else(|| {
                    words::alert_between(&subject.loco, subject.kind, subject.other.as_ref())
                }),
                alert.map(|alert| alerts::explain(yard, alert)),
            )
        }
    }
}

fn place(yard: &Yard, position: Position) -> String {
    words::place(&yard[position.zone()].id, yard.offset(position))
}

fn train(yard: &Yard, view: &TrainView) -> Facts {
    let consist = view
        .consist
        .map(|consist| words::consist(&consist, view.mode));
    let mut facts = vec![
        (TRACK, place(yard, view.position)),
        (SPEED, text::speed(view.speed)),
        (CONSIST, consist.unwrap_or_else(|| UNKNOWN.get().into())),
        (LENGTH, text::metres(view.makeup.length())),
        (BRAKING, text::metres(view.braking)),
        (ERROR, format!("±{}", text::metres(view.error))),
        (AGE, AGO.with(&[("age", &text::duration(view.age))])),
    ];
    let others: Vec<String> = view
        .alternatives
        .iter()
        .map(|other| words::track(&yard[other.zone()].id))
        .collect();
    facts.extend((!others.is_empty()).then(|| (ALSO_ON, others.join("\n"))));
    facts
}

fn zone(engine: &Engine, id: ZoneId) -> Facts {
    let (yard, restrictions) = (engine.yard(), &engine.conditions().restrictions);
    vec![
        (
            STATE,
            if restrictions.closed.contains(&id) {
                CLOSED
            } else {
                OPEN
            }
            .get()
            .into(),
        ),
        (
            LIMIT,
            text::or_dash(restrictions.speed_limit(yard, id).map(text::speed)),
        ),
        (LENGTH, text::metres(yard[id].length)),
        (GRADIENT, format!("{:.1}%", yard[id].gradient * 100.0)),
    ]
}

fn node(engine: &Engine, id: NodeId) -> Facts {
    let yard = engine.yard();
    let pair = |[one, other]: &[ZoneId; 2]| {
        [one, other]
            .map(|it| words::track(&yard[*it].id))
            .join("\n↔ ")
    };
    let passes: Vec<String> = yard[id].passes.iter().map(pair).collect();
    let set = engine
        .switches()
        .get(id)
        .map_or_else(|| UNKNOWN.get().into(), |report| pair(&report.set));
    let set = yard[id].is_switch().then_some((SET, set));
    set.into_iter()
        .chain([(
            PASSES,
            text::or_dash((!passes.is_empty()).then(|| passes.join("\n"))),
        )])
        .collect()
}
