//! From a map file to a live yard, without writing TOML.

mod doubts;
mod draft;
mod fixtures;
pub mod go_live;
mod import;
mod layers;
mod numbers;
mod place;
mod settings;
mod survey;
mod tools;
mod track_cards;
mod underlay;
mod versions;

use leptos::prelude::*;
use yardwatch_core::language::messages::scene::SEARCH_TRACK;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::yard::edit::Edit;

use self::doubts::Doubts;
pub use self::draft::Draft;
use self::draft::Picked;
use self::fixtures::FixtureCard;
use self::import::Import;
pub use self::settings::FleetForm;
use self::settings::ThresholdForm;
use self::survey::SurveySection;
use self::tools::Toolbar;
use self::track_cards::{NodeCard, ZonesCard};
use self::underlay::UnderlaySection;
use self::versions::Versions;
use super::context::ControlContext;
use super::map::{Depth, MapView};
use super::scene::{SearchBox, Selection, track_matches};
use super::ui::{Button, FieldValue, FoldedSection, Form, Input, ScrollArea, Section, following};
use super::words::NAME;
use crate::shell::Translate;

#[component]
pub fn YardTab() -> impl IntoView {
    let draft = Draft::new(ControlContext::expect());
    view! {
        <Editor draft>
            <Show when=move || draft.is_edited()>
                <div class="toolbar">
                    <Button variant="primary" label=MAKE_LIVE on_press=move || _ = go_live::ask(draft, || {}) />
                    <Button label=DISCARD on_press=move || draft.discard() />
                </div>
            </Show>
        </Editor>
    }
}

/// The map, its tools and its panel. `children` say what becomes of the draft.
#[component]
pub fn Editor(draft: Draft, children: Children) -> impl IntoView {
    let (map, crs) = (draft.map, RwSignal::new(String::new()));
    // It is compared with pictures and plans.
    map.keep_north_up();
    map.layer(Depth::UnderTrains, move |canvas| {
        layers::draw(canvas, draft)
    });
    let find = move |query: String| {
        draft
            .yard
            .get()
            .map_or_else(Vec::new, |yard| track_matches(&yard, &query))
    };
    let show = move |found: Selection| {
        let point = map
            .yard
            .get_untracked()
            .and_then(|yard| found.track_point(&yard));
        point.into_iter().for_each(|point| map.look_at(point));
        draft.picked.set(tools::picked(found));
    };
    let card = move || {
        let (picked, yard) = (draft.picked.get()?, draft.yard.get_untracked()?);
        Some(match picked {
            Picked::Node(id) => view! { <NodeCard draft yard id /> }.into_any(),
            Picked::Zones(zones) => view! { <ZonesCard draft yard zones /> }.into_any(),
            Picked::Fixture(kind, index) => view! { <FixtureCard draft kind index /> }.into_any(),
        })
    };
    let has_track = Memo::new(move |_| !draft.is_blank());
    view! {
        <div class="beside">
            <div class="editor">
                <Toolbar draft />
                <MapView map><SearchBox label=SEARCH_TRACK find on_choose=show />{card}</MapView>
            </div>
            <ScrollArea class="panel">
                <Summary draft>{children()}</Summary>
                <Import draft crs />
                <Show when=move || has_track.get()><Doubts draft /></Show>
                <UnderlaySection draft crs />
                <Show when=move || has_track.get()>
                    <SurveySection draft />
                    <FoldedSection title=FLEET><p class="hint">{FLEET_HINT.text()}</p><FleetForm draft submit=SAVE /></FoldedSection>
                    <FoldedSection title=THRESHOLDS><ThresholdForm draft /></FoldedSection>
                </Show>
                <Show when=move || !draft.control.has_no_yard()><Versions draft /></Show>
            </ScrollArea>
        </div>
    }
    .into_any()
}

/// The yard's name and size.
#[component]
fn Summary(draft: Draft, children: Children) -> impl IntoView {
    let name = following(move || {
        draft
            .yard
            .get()
            .map(|yard| yard.file().name.clone())
            .unwrap_or_default()
    });
    let state = move || {
        let yard = draft.yard.get();
        let zones = yard.iter().flat_map(|yard| yard.zones());
        let lengths: Vec<f64> = zones.map(|(_, zone)| zone.length.0).collect();
        let km = format!("{:.1}", lengths.iter().sum::<f64>() / 1000.0);
        let size = SIZE.with(&[("zones", &lengths.len()), ("km", &km)]);
        match draft.is_edited() {
            _ if draft.is_blank() => IS_BLANK.get().into(),
            true => format!("{} {size}", IS_DRAFT.get()),
            false => format!("{} {size}", IS_LIVE.get()),
        }
    };
    let unnamed = Memo::new(move |_| draft.yard.get().map_or(0, |it| it.track_numbers().len()));
    view! {
        <Section title=YARD>
            <p>{state}</p>
            {children()}
            <Show when=move || !draft.is_blank()>
                <Form submit=RENAME on_submit=move || _ = draft.edit(&|file| file.name = name.trimmed())>
                    <Input label=NAME value=name />
                </Form>
            </Show>
            <Show when=move || { unnamed.get() > 0 }>
                <button type="button" class="button" on:click=move |_| _ = draft.apply(&[Edit::NameTracks])>
                    {move || NAME_TRACKS.with(&[("n", &unnamed.get())])}
                </button>
            </Show>
        </Section>
    }
}
