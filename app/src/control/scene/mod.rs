//! The yard at one moment, live or replayed: an engine, its alerts, and the map that shows them.

mod alerts;
pub mod crossing_layer;
mod details;
mod draw;
mod ground_layer;
mod search;
mod selection;
mod state;
mod train_shape;

use leptos::prelude::*;
use yardwatch_core::language::messages::scene::SEARCH;

pub use self::alerts::AlertList;
use self::details::Details;
pub use self::details::SelectionCard;
pub use self::search::{SearchBox, track_matches};
pub use self::selection::{REACH_PX, Selection};
pub use self::state::Scene;
use super::map::{Depth, MapView};

/// A scene with no engine yet, and all of its layers.
pub fn new() -> Scene {
    let scene = Scene::without_layers();
    scene.map.layer(Depth::UnderTrains, move |canvas| {
        draw::ground(canvas, scene)
    });
    scene.map.layer(Depth::UnderTrains, move |canvas| {
        scene.peek(|engine| crossing_layer::draw(canvas, engine));
    });
    scene.map.layer(Depth::UnderTrains, move |canvas| {
        scene.peek(|engine| ground_layer::places(canvas, engine));
    });
    scene
        .map
        .layer(Depth::Trains, move |canvas| draw::vehicles(canvas, scene));
    scene.map.layer(Depth::Trains, move |canvas| {
        scene.peek(|engine| ground_layer::people(canvas, engine, &scene.alerts.read_untracked()));
    });
    scene
        .map
        .on_tap(move |point, camera| scene.selected.set(scene.pick(point, camera)));
    scene
}

/// The map, with search, and a card on whatever is selected.
#[component]
pub fn SceneMap(
    scene: Scene,
    /// The buttons and forms at the end of the card.
    #[prop(optional, into)]
    orders: Option<Callback<Selection, AnyView>>,
) -> impl IntoView {
    let selected = Memo::new(move |_| scene.selected.get());
    Effect::new(move || {
        selected
            .get()
            .iter()
            .for_each(|it| untrack(|| scene.reveal(it)))
    });
    view! {
        <MapView map=scene.map offers_diagram=true>
            <SearchBox
                label=SEARCH
                find=move |query: String| search::matches(scene, &query)
                on_choose=move |found: Selection| scene.show(found)
            />
            <ShowLet some=selected let:selection>
                <Details scene selection orders />
            </ShowLet>
        </MapView>
    }
}
