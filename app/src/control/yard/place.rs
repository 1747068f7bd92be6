//! Saying which tracks of a draft are plants, sidings and refuges.

use std::sync::Arc;

use leptos::prelude::*;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Heading, PlaceUse, WorksPlace, Yard, ZoneId};

use super::draft::Draft;
use crate::control::map::{Colour, MapCanvas};
use crate::control::ui::{Choice, FieldValue, Form, Input, Options, Select};

const USES: Options<Option<PlaceUse>> = &[
    (None, "none", PLACE_NONE),
    (Some(PlaceUse::Tap), "tap", PLACE_TAP),
    (Some(PlaceUse::Pretreat), "pretreat", PLACE_PRETREAT),
    (Some(PlaceUse::Deslag), "deslag", PLACE_DESLAG),
    (Some(PlaceUse::Convert), "convert", PLACE_CONVERT),
    (Some(PlaceUse::Siding), "siding", PLACE_SIDING),
    (Some(PlaceUse::Workshop), "workshop", PLACE_WORKSHOP),
    (Some(PlaceUse::Refuge), "refuge", PLACE_REFUGE),
];

#[component]
pub fn PlaceForm(draft: Draft, yard: Arc<Yard>, id: ZoneId) -> impl IntoView {
    let entry = &yard.file().zones[id.index()];
    let known = yard.file().places.iter().find(|it| it.zone == entry.id);
    let used_as = RwSignal::new(known.map(|it| it.used_as));
    let name = RwSignal::new(known.map_or(yard.track_name(id), |it| it.id.clone()));
    let furnace = RwSignal::new(known.and_then(|it| it.furnace.clone()).unwrap_or_default());
    let mouth = RwSignal::new(
        known
            .and_then(|it| it.mouth.clone())
            .unwrap_or(entry.from.clone()),
    );
    let ways = [Heading::forward(id), Heading::forward(id).reversed()];
    let is_through = ways.iter().all(|way| yard.next(*way).next().is_some());
    let ends = StoredValue::new(vec![entry.from.clone(), entry.to.clone()]);
    let (zone, is_furnace) = (entry.id.clone(), move || {
        used_as.get() == Some(PlaceUse::Tap)
    });
    let submit = move || {
        let place = used_as.get_untracked().map(|used_as| WorksPlace {
            id: name.trimmed(),
            used_as,
            zone: zone.clone(),
            mouth: is_through.then(|| mouth.trimmed()),
            furnace: Some(furnace.trimmed())
                .filter(|it| !it.is_empty() && used_as == PlaceUse::Tap),
        });
        draft.edit(&|file| {
            let known = file.places.iter().position(|it| it.zone == zone);
            let replaced = known.map_or(file.places.len()..file.places.len(), |it| it..it + 1);
            file.places.splice(replaced, place.clone());
        });
    };
    view! {
        <Form submit=SET_PLACE on_submit=submit>
            <Choice label=PLACE_USE value=used_as options=USES />
            <Show when=move || used_as.get().is_some()><Input label=PLACE_NAME value=name /></Show>
            <Show when=is_furnace><Input label=PLACE_FURNACE value=furnace required=false /></Show>
            <Show when=move || is_through && used_as.get().is_some()>
                <Select label=PLACE_MOUTH value=mouth options=ends.get_value() />
            </Show>
        </Form>
    }
}

/// Draws each place strongly, with its name.
pub fn draw_places(canvas: &MapCanvas) {
    for place in &canvas.yard.file().places {
        let Ok(way) = canvas.yard.zone_id(&place.zone).map(Heading::forward) else {
            continue;
        };
        let length = canvas.yard.length(way);
        canvas.spans(
            [canvas.yard.span(way, Metres::ZERO, length)],
            Colour::Text,
            3.0,
        );
        if let Some(pose) = canvas.yard.pose(canvas.yard.position(way, length / 2.0)) {
            canvas.label(pose.point, &place.id, Colour::Text);
        }
    }
}
