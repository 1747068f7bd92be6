//! A map's view and its layers.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;
use yardwatch_core::yard::{Point, Yard};

use super::camera::Camera;
use super::canvas::{MapCanvas, Picture};
use super::track::Backdrop;

/// Layers are drawn in this order, and within one depth in the order that they were added.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    UnderTrains,
    Trains,
    OverTrains,
}

type Layer = Box<dyn Fn(&MapCanvas)>;
pub type TapHandler = Rc<dyn Fn(Point, Camera)>;
/// It is given where a press is, and may answer with what is to happen where that press ends.
type GrabHandler = Rc<dyn Fn(Point, Camera) -> Option<TapHandler>>;

#[derive(Default)]
pub(super) struct State {
    pub camera: Camera,
    pub layers: BTreeMap<(Depth, u32), Layer>,
    layers_added: u32,
    pub on_tap: Option<TapHandler>,
    pub on_grab: Option<GrabHandler>,
    /// While something is being dragged, the map stays where it is.
    pub on_drop: Option<TapHandler>,
    pub picture: Option<Rc<Picture>>,
    pub followed: Option<Box<dyn Fn() -> Option<Point>>>,
    /// Until someone moves the view, it shows the whole yard whatever the size of the window.
    pub is_view_moved: bool,
    /// Otherwise it is turned to be drawn as large as it can be.
    pub keeps_north_up: bool,
    /// The yard for which the map was last turned.
    pub turned_for: Option<Arc<Yard>>,
    /// To be brought into view in the next frame, when the room for the map is known.
    pub to_reveal: Vec<Point>,
}

#[derive(Clone, Copy)]
pub struct Map {
    /// The yard as it is drawn: every zone has a shape.
    pub yard: Memo<Option<Arc<Yard>>>,
    pub is_following: RwSignal<bool>,
    /// Whether it is drawn like a dispatcher's panel.
    pub is_diagram: RwSignal<bool>,
    /// The plants and sidings of the orders, as [`Yard::named_areas`] takes them.
    pub planned: RwSignal<Vec<(String, String, bool)>>,
    /// Where the pointer last was, in the yard.
    pub pointer: StoredValue<Point>,
    /// Apart from `state`, which a layer cannot read while it is drawn.
    pub(super) is_dragging: StoredValue<bool>,
    pub(super) backdrop: Memo<Option<Arc<Backdrop>>>,
    pub(super) state: StoredValue<State, LocalStorage>,
}

impl Map {
    /// Close enough to tell a train's cars apart.
    const CLOSE_SCALE: f64 = 2.0;
    /// About that of the map beside its panel, on a desktop.
    const DIAGRAM_ASPECT: f64 = 1.1;

    pub fn new(yard: Signal<Option<Arc<Yard>>>) -> Self {
        let (is_diagram, planned) = (RwSignal::new(false), RwSignal::<Vec<_>>::default());
        let draw = move |yard: Arc<Yard>| {
            if is_diagram.get() {
                yard.schematic(Self::DIAGRAM_ASPECT)
            } else {
                yard.drawable()
            }
        };
        let drawn = Memo::new_with_compare(move |_| yard.get().map(draw), |_, _| true);
        let backdrop = move |_: Option<&_>| {
            let areas = yard.get()?.named_areas(&planned.read());
            Some(Arc::new(Backdrop::new(
                drawn.get()?,
                areas,
                is_diagram.get(),
            )))
        };
        Self {
            yard: drawn,
            is_diagram,
            planned,
            backdrop: Memo::new_with_compare(backdrop, |_, _| true),
            is_following: RwSignal::new(false),
            is_dragging: StoredValue::new(false),
            pointer: StoredValue::new(Point::origin()),
            state: StoredValue::new_local(State::default()),
        }
    }

    /// Runs `draw` on every frame, for as long as the calling view lives. It is not reactive:
    /// read signals with `get_untracked`.
    pub fn layer(self, depth: Depth, draw: impl Fn(&MapCanvas) + 'static) {
        self.add_layer(depth, Box::new(draw));
    }

    fn add_layer(self, depth: Depth, layer: Layer) {
        let mut key = (depth, 0);
        self.state.update_value(|state| {
            state.layers_added += 1;
            key.1 = state.layers_added;
            state.layers.insert(key, layer);
        });
        on_cleanup(move || {
            self.state
                .update_value(|state| drop(state.layers.remove(&key)))
        });
    }

    pub fn on_tap(self, handler: impl Fn(Point, Camera) + 'static) {
        self.state
            .update_value(|state| state.on_tap = Some(Rc::new(handler)));
    }

    pub fn on_grab(self, handler: impl Fn(Point, Camera) -> Option<TapHandler> + 'static) {
        self.state
            .update_value(|state| state.on_grab = Some(Rc::new(handler)));
    }

    pub fn keep_north_up(self) {
        self.state.update_value(|state| state.keeps_north_up = true);
    }

    /// It lies under the track.
    pub fn set_picture(self, picture: Option<Picture>) {
        self.state
            .update_value(|state| state.picture = picture.map(Rc::new));
    }

    pub fn is_dragging(self) -> bool {
        self.is_dragging.get_value()
    }

    pub fn camera(self) -> Camera {
        self.state.with_value(|state| state.camera)
    }

    /// Goes to a place, and zooms in if the view is from far off.
    pub fn look_at(self, point: Point) {
        self.steer(|camera| {
            camera.centre = point;
            camera.scale = camera.scale.max(Self::CLOSE_SCALE);
        });
    }

    /// Keeps `target` in the middle, until the map is dragged.
    pub fn follow(self, target: impl Fn() -> Option<Point> + 'static) {
        self.steer(|camera| camera.scale = camera.scale.max(Self::CLOSE_SCALE));
        self.state
            .update_value(|state| state.followed = Some(Box::new(target)));
        self.is_following.set(true);
    }

    pub fn reveal(self, points: Vec<Point>) {
        self.state.update_value(|state| state.to_reveal = points);
    }

    pub fn show_all(self) {
        self.is_following.set(false);
        self.state.update_value(|state| state.is_view_moved = false);
    }

    pub(super) fn steer(self, change: impl FnOnce(&mut Camera)) {
        self.is_following.set(false);
        self.adjust(change);
    }

    /// Changes the view without ending a follow.
    pub(super) fn adjust(self, change: impl FnOnce(&mut Camera)) {
        self.state.update_value(|state| {
            state.is_view_moved = true;
            change(&mut state.camera);
        });
    }
}
