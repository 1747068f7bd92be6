//! The card on which one node or one zone of a draft is corrected.

use std::sync::Arc;

use leptos::prelude::*;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::check::Finding;
use yardwatch_core::yard::{NodeId, Yard, ZoneId};

use super::draft::Draft;
use super::place::PlaceForm;
use crate::control::map::{Colour, MapCanvas};
use crate::control::scene::{Selection, SelectionCard};
use crate::control::ui::{Button, FieldValue, Form, Input};
use crate::control::words::{NAME, NODE, TRACK};
use crate::shell::{Translate, explain};

#[component]
pub fn Editor(draft: Draft, selection: Selection) -> impl IntoView {
    let yard = draft.yard.get_untracked()?;
    match selection {
        Selection::Node(id) => Some(view! { <NodeCard draft yard id /> }.into_any()),
        Selection::Zone(id, _) => Some(view! { <ZoneCard draft yard id /> }.into_any()),
        _ => None,
    }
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

#[component]
fn Remarks(draft: Draft, table: &'static str, id: String) -> impl IntoView {
    let remarks = move || {
        let doubts = draft.doubts.read();
        let own = doubts.iter().filter(|Finding { object, .. }| {
            object.table == table && object.entry.as_ref().is_some_and(|(_, own)| *own == id)
        });
        let lines: Vec<_> = own.map(|doubt| explain(&(&doubt.reason).into())).collect();
        lines.join("\n")
    };
    view! { <p class="remarks">{remarks}</p> }
}

#[component]
fn NameForm(
    name: Option<String>,
    #[prop(into)] on_rename: Callback<Option<String>>,
) -> impl IntoView {
    let name = RwSignal::new(name.unwrap_or_default());
    let rename = move || on_rename.run(Some(name.trimmed()).filter(|name| !name.is_empty()));
    view! { <Form submit=RENAME on_submit=rename><Input label=NAME value=name required=false /></Form> }
}

#[component]
fn ZoneCard(draft: Draft, yard: Arc<Yard>, id: ZoneId) -> impl IntoView {
    let (index, entry) = (id.index(), yard.file().zones[id.index()].clone());
    let shown = yard.clone();
    let title = move || format!("{} {}", TRACK.get(), yard.zone_label(&yard[id].id));
    let on_rename =
        move |name: Option<String>| draft.edit_zone(index, &|it| it.name = name.clone());
    view! {
        <SelectionCard selected=draft.selected title>
            <Remarks draft table="zone" id=entry.id />
            <NameForm name=entry.name on_rename />
            <PlaceForm draft yard=shown id />
        </SelectionCard>
    }
}

#[component]
fn NodeCard(draft: Draft, yard: Arc<Yard>, id: NodeId) -> impl IntoView {
    let (index, entry) = (id.index(), yard.file().nodes[id.index()].clone());
    let legs = Vec::from_iter(yard[id].legs.iter().map(|leg| &yard[leg.zone()].id));
    let mut passes = Vec::new();
    for (place, &one) in legs.iter().enumerate() {
        for &other in &legs[place + 1..] {
            passes.push(
                view! { <PassCheckbox draft node=index zones=[one.clone(), other.clone()] /> },
            );
        }
    }
    let (is_end, is_junction) = (passes.is_empty(), legs.len() > 2);
    let title = move || format!("{} {}", NODE.get(), yard[id].id);
    let is_guessed = move || draft.node_matches(index, |node| node.doubt.is_some());
    let clearance = RwSignal::new(entry.clearance_m.0.to_string());
    let set_clearance = move || {
        if let Some(metres) = clearance.number() {
            draft.edit_node(index, &|node| node.clearance_m = Metres(metres));
        }
    };
    let on_rename =
        move |name: Option<String>| draft.edit_node(index, &|it| it.name = name.clone());
    view! {
        <SelectionCard selected=draft.selected title>
            <Remarks draft table="node" id=entry.id />
            <fieldset hidden=is_end><legend>{PASSES.text()}</legend>{passes}</fieldset>
            <Show when=move || is_junction>
                <Form submit=SET_CLEARANCE on_submit=set_clearance>
                    <Input label=CLEARANCE value=clearance kind="number" min=0.0 max=1000.0 step="any" />
                </Form>
            </Show>
            <Show when=is_guessed>
                <Button label=CHECKED on_press=move || draft.edit_node(index, &|node| node.doubt = None) />
            </Show>
            <NameForm name=entry.name on_rename />
        </SelectionCard>
    }
}

/// Whether a train can pass between two zones at a node.
#[component]
fn PassCheckbox(draft: Draft, node: usize, zones: [String; 2]) -> impl IntoView {
    let label = zones.join(" ↔ ");
    let zones = StoredValue::new(zones);
    let is_this =
        move |pass: &[String; 2]| zones.read_value().iter().all(|zone| pass.contains(zone));
    let is_passable = move || draft.node_matches(node, |node| node.passes.iter().any(is_this));
    let change = move |event| {
        draft.edit_node(node, &|node| {
            node.passes.retain(|pass| !is_this(pass));
            node.passes
                .extend(event_target_checked(&event).then(|| zones.get_value()));
        });
    };
    view! {
        <label class="check"><input type="checkbox" prop:checked=is_passable on:change=change />{label}</label>
    }
}
