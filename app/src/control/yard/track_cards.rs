//! The cards on which a node, or one zone or several, of a draft are corrected.

use std::sync::Arc;

use leptos::prelude::*;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::edit::Edit;
use yardwatch_core::yard::{NodeId, TrackEnd, Yard, ZoneId};

use super::doubts::Remarks;
use super::draft::{Draft, Picked};
use super::place::PlaceForm;
use crate::control::scene::SelectionCard;
use crate::control::ui::{Button, Checkbox, Choice, FieldValue, Form, Input, Options};
use crate::control::words::{NAME, NODE, TRACK};
use crate::shell::Translate;

const COVERS: Options<Option<bool>> = &[
    (None, "as-is", COVER_AS_IS),
    (Some(false), "open", COVER_OPEN),
    (Some(true), "roof", COVER_ROOF),
];
const ENDS: Options<TrackEnd> = &[
    (TrackEnd::BufferStop, "buffer", END_BUFFER),
    (TrackEnd::Open, "open", END_OPEN),
];

/// For one zone the fields show its values. For several they start empty, and change only what is typed.
#[component]
pub fn ZonesCard(draft: Draft, yard: Arc<Yard>, zones: Vec<ZoneId>) -> impl IntoView {
    let only = Some(zones[0]).filter(|_| zones.len() == 1);
    let entry = only.map(|it| &yard.file().zones[it.index()]);
    let field = |text: Option<String>| RwSignal::new(text.unwrap_or_default());
    let name = field(entry.and_then(|it| it.name.clone()));
    let limit = field(entry.and_then(|it| Some(it.speed_limit_kmh?.to_string())));
    let gradient = field(entry.map(|it| it.gradient_pct.to_string()));
    let cover = RwSignal::new(entry.map(|it| it.covered));
    let covers = &COVERS[usize::from(only.is_some())..];
    let (count, zones, shown) = (
        zones.len(),
        StoredValue::new(zones),
        StoredValue::new(yard.clone()),
    );
    let save = move || {
        draft.edit(&|file| {
            for zone in zones.read_value().iter() {
                let entry = &mut file.zones[zone.index()];
                let name = Some(name.trimmed()).filter(|it| !it.is_empty());
                entry.name = name.or(entry.name.take().filter(|_| only.is_none()));
                entry.speed_limit_kmh = limit
                    .number()
                    .or(entry.speed_limit_kmh.filter(|_| only.is_none()));
                entry.gradient_pct = gradient.number().unwrap_or(entry.gradient_pct);
                entry.covered = cover.get_untracked().unwrap_or(entry.covered);
            }
        });
    };
    let delete = move |is_deleted: &dyn Fn(ZoneId) -> bool, is_off_map| {
        let yard = shown.get_value();
        let zones = yard
            .zones()
            .filter(|(id, _)| is_deleted(*id))
            .map(|(_, it)| it.id.clone());
        draft.apply(&[Edit::Delete {
            zones: zones.collect(),
            is_off_map,
        }]);
    };
    let piece = only.and_then(|zone| yard.pieces().into_iter().find(|it| it.contains(&zone)));
    let kept = piece.unwrap_or(zones.get_value());
    let keep = (kept.len() < yard.zones().len()).then(|| {
        let label = if only.is_some() {
            KEEP_PIECE
        } else {
            KEEP_ONLY
        };
        view! { <Button label on_press=move || delete(&|it| !kept.contains(&it), true) /> }
    });
    let title = move || match (only, draft.yard.get()) {
        (Some(zone), Some(yard)) => format!(
            "{} {}",
            TRACK.get(),
            yard.zone_label(&shown.read_value()[zone].id)
        ),
        _ => SEVERAL_TRACKS.with(&[("n", &count)]),
    };
    view! {
        <SelectionCard selected=draft.picked title>
            <Remarks draft picked=Picked::Zones(zones.get_value()) />
            <Form submit=APPLY on_submit=save>
                {only.is_none().then(|| view! { <p class="hint wide">{UNCHANGED_HINT.text()}</p> })}
                <Input label=NAME value=name required=false />
                <Input label=LIMIT value=limit kind="number" min=1.0 max=400.0 step="any" required=false />
                <Input label=GRADIENT value=gradient kind="number" min=-15.0 max=15.0 step="any" required=false />
                <Choice label=COVER value=cover options=covers />
            </Form>
            {only.map(|id| view! { <PlaceForm draft yard id /> })}
            <div class="toolbar">
                <Button label=DELETE on_press=move || delete(&|it| zones.read_value().contains(&it), false) />
                {keep}
            </div>
        </SelectionCard>
    }
}

#[component]
pub fn NodeCard(draft: Draft, yard: Arc<Yard>, id: NodeId) -> impl IntoView {
    let entry = yard.file().nodes[id.index()].clone();
    let (node, legs) = (StoredValue::new(entry.id), &yard[id].legs);
    let mut passes = Vec::new();
    for (place, one) in legs.iter().enumerate() {
        for other in &legs[place + 1..] {
            let label = [one, other]
                .map(|leg| leg_name(&yard, id, leg.zone()))
                .join(" ↔ ");
            let zones = [one, other].map(|leg| yard[leg.zone()].id.clone());
            let wanted = zones.clone();
            let is_this = move |pass: &[String; 2]| wanted.iter().all(|zone| pass.contains(zone));
            let is_checked =
                move || draft.node_matches(id, |node| node.passes.iter().any(&is_this));
            let on_change = move |is_allowed| {
                _ = draft.apply(&[Edit::SetPass {
                    node: node.get_value(),
                    zones: zones.clone(),
                    is_allowed,
                }])
            };
            passes.push(view! { <Checkbox label is_checked on_change /> });
        }
    }
    let count = legs.len();
    let (name, clearance) = (
        RwSignal::new(entry.name.unwrap_or_default()),
        RwSignal::new(entry.clearance_m.0.to_string()),
    );
    let end = RwSignal::new(entry.end.unwrap_or(TrackEnd::BufferStop));
    let set_clearance = move || {
        if let Some(metres) = clearance.number() {
            draft.edit_node(id, &|node| node.clearance_m = Metres(metres));
        }
    };
    let rename = move || {
        draft.edit_node(id, &|it| {
            it.name = Some(name.trimmed()).filter(|it| !it.is_empty())
        })
    };
    view! {
        <SelectionCard selected=draft.picked title=move || format!("{} {}", NODE.get(), node.get_value())>
            <Remarks draft picked=Picked::Node(id) />
            <fieldset hidden={count < 2}><legend>{PASSES.text()}</legend>{passes}</fieldset>
            <Show when=move || count == 1>
                <Form submit=SET_CLEARANCE on_submit=move || draft.edit_node(id, &|it| it.end = Some(end.get_untracked()))>
                    <Choice label=END value=end options=ENDS />
                </Form>
            </Show>
            <Show when=move || { count > 2 }>
                <Form submit=SET_CLEARANCE on_submit=set_clearance>
                    <Input label=CLEARANCE value=clearance kind="number" min=0.0 max=1000.0 step="any" />
                </Form>
            </Show>
            <Form submit=RENAME on_submit=rename><Input label=NAME value=name required=false /></Form>
            <Show when=move || count == 2>
                <Button label=MERGE on_press=move || _ = draft.apply(&[Edit::Merge(node.get_value())]) />
            </Show>
        </SelectionCard>
    }
}

/// Its track's name, or its id where another leg of the node has that name too.
pub fn leg_name(yard: &Yard, node: NodeId, zone: ZoneId) -> String {
    let namesakes = yard[node]
        .legs
        .iter()
        .filter(|it| yard.track_name(it.zone()) == yard.track_name(zone));
    match namesakes.count() {
        1 => yard.track_name(zone),
        _ => yard[zone].id.clone(),
    }
}
