//! The yard at one moment, live or replayed: an engine, its alerts, and the map that shows them.

pub mod alerts;
mod details;
mod draw;
mod figure;
mod search;
mod selection;

use std::sync::Arc;

use leptos::prelude::*;
use yardwatch_core::alert::Alert;
use yardwatch_core::engine::Engine;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Yard;

pub use self::details::card;
use self::figure::Figure;
pub use self::search::{search_box, track_matches};
pub use self::selection::Selection;
use super::map::{Depth, Map};
use super::ui;

#[derive(Clone, Copy)]
pub struct Scene {
    pub yard: RwSignal<Option<Arc<Yard>>>,
    /// It changes about once a second.
    pub now: RwSignal<Timestamp>,
    /// The most urgent first.
    pub alerts: RwSignal<Vec<Alert>>,
    pub selected: RwSignal<Option<Selection>>,
    pub map: Map,
    engine: StoredValue<Option<Engine>>,
    /// Tells the views that read the engine to read it again.
    changed: Trigger,
    frame: StoredValue<Frame>,
}

/// What the map draws until the next [`Scene::refresh`].
#[derive(Default)]
struct Frame {
    figures: Vec<Figure>,
    time: Timestamp,
    wall_ms: f64,
    /// Seconds in the scene for each real one.
    pace: f64,
    /// When the views were last told of a change.
    told_ms: f64,
}

impl Frame {
    fn now(&self) -> Timestamp {
        self.time + Seconds((js_sys::Date::now() - self.wall_ms) / 1000.0 * self.pace)
    }
}

impl Scene {
    pub(super) fn new() -> Self {
        let yard = RwSignal::new(None);
        let scene = Self {
            yard,
            now: RwSignal::default(),
            alerts: RwSignal::default(),
            selected: RwSignal::new(None),
            map: Map::new(yard.into()),
            engine: StoredValue::new(None),
            changed: Trigger::new(),
            frame: StoredValue::new(Frame::default()),
        };
        scene
            .map
            .layer(Depth::UnderTrains, move |pen| draw::ground(pen, scene));
        scene.map.layer(Depth::UnderTrains, move |pen| {
            scene.peek(|engine| super::crossings::draw(pen, engine));
        });
        scene
            .map
            .layer(Depth::Trains, move |pen| draw::vehicles(pen, scene));
        scene
            .map
            .on_tap(move |point, camera| scene.selected.set(scene.pick(point, camera)));
        scene
    }

    /// A view that calls this runs again about once a second. None until there is an engine.
    pub fn read<T>(self, read: impl FnOnce(&Engine) -> T) -> Option<T> {
        self.changed.track();
        self.peek(read)
    }

    /// For map layers and event handlers.
    pub fn peek<T>(self, read: impl FnOnce(&Engine) -> T) -> Option<T> {
        self.engine.read_value().as_ref().map(read)
    }

    pub(super) fn drive(self, drive: impl FnOnce(&mut Engine)) {
        if let Some(engine) = self.engine.write_value().as_mut() {
            drive(engine);
            while engine.poll_output().is_some() {}
        }
    }

    pub(super) fn set_engine(self, engine: Engine) {
        let yard = Arc::clone(engine.yard());
        self.engine.set_value(Some(engine));
        // Whatever is kept here by index means nothing on another yard.
        let shown = self.yard.get_untracked();
        if !shown
            .as_ref()
            .is_some_and(|shown| Arc::ptr_eq(shown, &yard))
        {
            self.frame.set_value(Frame::default());
            self.selected.set(None);
            self.alerts.set(Vec::new());
            if shown.is_some() {
                self.map.show_all();
            }
            self.yard.set(Some(yard));
        }
    }

    /// Shows the engine's state. Tables follow once a second, or at once if it `is_news`.
    pub(super) fn refresh(self, pace: f64, is_news: bool) {
        let Some((figures, time)) = self.peek(|engine| (Figure::all(engine), engine.now())) else {
            return;
        };
        let (wall_ms, mut told_ms) = (js_sys::Date::now(), self.frame.read_value().told_ms);
        if is_news || (wall_ms / 1000.0).floor() != (told_ms / 1000.0).floor() {
            told_ms = wall_ms;
            self.now.set(time);
            self.changed.notify();
        }
        self.frame.set_value(Frame {
            figures,
            time,
            wall_ms,
            pace,
            told_ms,
        });
    }

    pub(super) fn is_stop_called(self) -> bool {
        self.read(|engine| !engine.conditions().emergency_calls.is_empty()) == Some(true)
    }

    /// The map, with search, and a card on whatever is selected that ends with its `orders`.
    pub(super) fn view(
        self,
        orders: impl Fn(&Selection) -> Vec<AnyView> + Send + Sync + 'static,
    ) -> AnyView {
        let selected = Memo::new(move |_| self.selected.get());
        let details = move || match selected.get() {
            Some(selection) => {
                untrack(|| details::view(self, selection.clone(), orders(&selection)))
            }
            None => ui::nothing(),
        };
        let search = search_box(
            move |query| search::matches(self, query),
            move |found| self.show(found),
        );
        self.map.view(vec![search, ui::dynamic(details)])
    }
}
