//! The card on which one node or one zone of a draft is corrected.

use leptos::prelude::*;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::check::Finding;
use yardwatch_core::yard::{NodeId, Yard, ZoneId};

use super::draft::Draft;
use crate::control::map::{Colour, MapCanvas};
use crate::control::scene::{Selection, card};
use crate::control::ui::{self, Field, Form};
use crate::control::words::{NAME, NODE, TRACK};
use crate::shell::{Translate, explain};

pub fn view(draft: Draft) -> AnyView {
    ui::dynamic(move || {
        let selected = draft.selected.get();
        untrack(|| match (selected, draft.yard.get()) {
            (Some(Selection::Node(id)), Some(yard)) => node(draft, &yard, id),
            (Some(Selection::Zone(id, _)), Some(yard)) => zone(draft, &yard, id),
            _ => ui::nothing(),
        })
    })
}

/// Names each leg of a selected node on the map, since the card goes by those names.
pub fn draw_legs(canvas: &MapCanvas, selection: &Selection) {
    let Selection::Node(node) = selection else {
        return;
    };
    let reach = Metres(110.0 / canvas.camera.scale);
    let legs = &canvas.yard[*node].legs;
    let stubs = legs
        .iter()
        .map(|leg| canvas.yard.span(*leg, Metres::ZERO, reach));
    canvas.spans(stubs, Colour::Selected, 4.0);
    for leg in legs {
        if let Some(pose) = canvas.yard.pose(canvas.yard.position(*leg, reach)) {
            canvas.plate(pose.point, &canvas.yard[leg.zone()].id, Colour::Selected);
        }
    }
}

fn doubts(draft: Draft, table: &'static str, id: String) -> AnyView {
    ui::paragraph("remarks", move || {
        let doubts = draft.doubts.read();
        let own = doubts.iter().filter(|Finding { object, .. }| {
            object.table == table && object.entry.as_ref().is_some_and(|(_, own)| *own == id)
        });
        let lines: Vec<_> = own.map(|doubt| explain(&(&doubt.reason).into())).collect();
        lines.join("\n")
    })
}

fn naming(
    name: Option<&String>,
    rename: impl Fn(Option<String>) + Send + Sync + 'static,
) -> AnyView {
    let field = Field::new(NAME, name.cloned().unwrap_or_default()).optional();
    Form::inline(vec![field.text()], RENAME)
        .on_submit(move || rename(Some(field.trimmed()).filter(|name| !name.is_empty())))
}

fn zone(draft: Draft, yard: &Yard, id: ZoneId) -> AnyView {
    let entry = &yard.file().zones[id.index()];
    let rename =
        move |name: Option<String>| draft.edit_zone(id.index(), &|zone| zone.name = name.clone());
    let contents = vec![
        doubts(draft, "zone", entry.id.clone()),
        naming(entry.name.as_ref(), rename),
    ];
    let name = entry.id.clone();
    card(
        draft.selected,
        Signal::derive(move || format!("{} {name}", TRACK.get())),
        contents,
    )
}

fn node(draft: Draft, yard: &Yard, id: NodeId) -> AnyView {
    let (index, entry) = (id.index(), &yard.file().nodes[id.index()]);
    let legs: Vec<&String> = yard[id]
        .legs
        .iter()
        .map(|leg| &yard[leg.zone()].id)
        .collect();
    let mut pairs = Vec::new();
    for (place, one) in legs.iter().enumerate() {
        pairs.extend(
            legs[place + 1..]
                .iter()
                .map(|other| pair(draft, index, [(*one).clone(), (*other).clone()])),
        );
    }
    let (is_end, is_junction, clearance_m) = (pairs.is_empty(), legs.len() > 2, entry.clearance_m);
    let is_guessed = move || {
        draft.yard.get().is_some_and(|yard| {
            yard.file()
                .nodes
                .get(index)
                .is_some_and(|node| node.doubt.is_some())
        })
    };
    let contents = vec![
        doubts(draft, "node", entry.id.clone()),
        view! { <fieldset hidden=is_end><legend>{PASSES.text()}</legend>{pairs}</fieldset> }
            .into_any(),
        ui::when(
            move || is_junction,
            move || clearance(draft, index, clearance_m),
        ),
        ui::when(is_guessed, move || {
            ui::button("button", CHECKED, move || {
                draft.edit_node(index, &|node| node.doubt = None)
            })
        }),
        naming(entry.name.as_ref(), move |name| {
            draft.edit_node(index, &|node| node.name = name.clone())
        }),
    ];
    let name = entry.id.clone();
    card(
        draft.selected,
        Signal::derive(move || format!("{} {name}", NODE.get())),
        contents,
    )
}

fn clearance(draft: Draft, node: usize, present: Metres) -> AnyView {
    let field = Field::new(CLEARANCE, present.0.to_string());
    Form::inline(vec![field.between(0.0, 1000.0, "any")], SET_CLEARANCE).on_submit(move || {
        if let Some(metres) = field.number() {
            draft.edit_node(node, &|node| node.clearance_m = Metres(metres));
        }
    })
}

fn pair(draft: Draft, node: usize, zones: [String; 2]) -> AnyView {
    let label = zones.join(" ↔ ");
    let zones = StoredValue::new(zones);
    let is_this =
        move |pass: &[String; 2]| zones.read_value().iter().all(|zone| pass.contains(zone));
    let is_passable = move || {
        draft.yard.get().is_some_and(|yard| {
            yard.file()
                .nodes
                .get(node)
                .is_some_and(|node| node.passes.iter().any(is_this))
        })
    };
    let change = move |event| {
        draft.edit_node(node, &|node| {
            node.passes.retain(|pass| !is_this(pass));
            node.passes
                .extend(event_target_checked(&event).then(|| zones.get_value()));
        });
    };
    view! { <label class="check"><input type="checkbox" prop:checked=is_passable on:change=change />{label}</label> }.into_any()
}
