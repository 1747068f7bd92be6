//! A scene's engine, its alerts and what is selected.

use std::sync::Arc;

use leptos::prelude::*;
use yardwatch_core::alert::Alert;
use yardwatch_core::engine::Engine;
use yardwatch_core::protocol::Acknowledgement as Subject;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Metres, Seconds, Timestamp};
use yardwatch_core::yard::{Point, Span, Yard};

use super::selection::{REACH_PX, Selection};
use super::train_shape::TrainShape;
use crate::control::map::{Camera, Map};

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
    pub(super) frame: StoredValue<Frame>,
}

/// What the map draws until the next [`Scene::refresh`].
#[derive(Default)]
pub(super) struct Frame {
    pub shapes: Vec<TrainShape>,
    time: Timestamp,
    wall_ms: f64,
    /// Seconds in the scene for each real one.
    pace: f64,
    /// When the views were last told of a change.
    notified_ms: f64,
}

impl Frame {
    pub fn now(&self) -> Timestamp {
        self.time + Seconds((js_sys::Date::now() - self.wall_ms) / 1000.0 * self.pace)
    }
}

impl Scene {
    pub(super) fn without_layers() -> Self {
        let yard = RwSignal::new(None);
        Self {
            yard,
            now: RwSignal::default(),
            alerts: RwSignal::default(),
            selected: RwSignal::new(None),
            map: Map::new(yard.into()),
            engine: StoredValue::new(None),
            changed: Trigger::new(),
            frame: StoredValue::new(Frame::default()),
        }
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

    pub fn update_engine(self, update: impl FnOnce(&mut Engine)) {
        if let Some(engine) = self.engine.write_value().as_mut() {
            update(engine);
            while engine.poll_output().is_some()
                || engine.poll_register().is_some()
                || engine.poll_person_alert().is_some()
            {}
        }
    }

    pub fn set_engine(self, engine: Engine) {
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

    /// Shows the engine's state. Tables follow once a second, or now if `at_once`.
    pub fn refresh(self, pace: f64, at_once: bool) {
        let Some((shapes, time)) = self.peek(|engine| (TrainShape::all(engine), engine.now()))
        else {
            return;
        };
        let (wall_ms, mut notified_ms) = (js_sys::Date::now(), self.frame.read_value().notified_ms);
        if at_once || (wall_ms / 1000.0).floor() != (notified_ms / 1000.0).floor() {
            notified_ms = wall_ms;
            self.now.set(time);
            self.changed.notify();
        }
        self.frame.set_value(Frame {
            shapes,
            time,
            wall_ms,
            pace,
            notified_ms,
        });
    }

    pub fn is_stop_called(self) -> bool {
        self.read(|engine| {
            !engine.conditions().emergency_calls.is_empty()
                || engine.people_calling().next().is_some()
        }) == Some(true)
    }

    /// Selects a thing, and goes to it.
    pub fn show(self, selection: Selection) {
        if let Some(point) = self.point_of(&selection) {
            self.map.look_at(point);
        }
        self.selected.set(Some(selection));
    }

    /// Moves the map, if it must, so that the whole of `selection` is in view.
    pub(super) fn reveal(self, selection: &Selection) {
        let (Some(yard), alerts) = (self.map.yard.get_untracked(), self.alerts.read_untracked())
        else {
            return;
        };
        let spans = self
            .peek(|engine| selection.spans(engine, &alerts))
            .unwrap_or_default();
        let outlines = spans.into_iter().flat_map(|span| yard.outline(span));
        self.map
            .reveal(outlines.chain(self.point_of(selection)).collect());
    }

    pub fn follow(self, loco: LocoId) {
        let selection = Selection::Loco(loco);
        self.map.follow(move || self.point_of(&selection));
    }

    fn point_of(self, selection: &Selection) -> Option<Point> {
        let yard = self.map.yard.get_untracked()?;
        let pose = match selection {
            Selection::Loco(loco) | Selection::Alert(Subject { loco, .. }) => {
                let frame = self.frame.read_value();
                let shape = frame.shapes.iter().find(|shape| shape.view.loco == *loco)?;
                shape.pose(&yard, shape.advance(frame.now()))
            }
            Selection::Torpedo(name) => {
                let torpedo = self.peek(|engine| engine.register().torpedo(name))??;
                yard.pose(yard.find_place(&torpedo.zone?, torpedo.offset_m?).ok()?)
            }
            Selection::Zone(..) | Selection::Node(_) => return selection.track_point(&yard),
        };
        pose.map(|pose| pose.point)
    }

    /// Vehicles come before the track that they stand on.
    pub(super) fn pick(self, point: Point, camera: Camera) -> Option<Selection> {
        let yard = self.map.yard.get_untracked()?;
        let reach = Metres(REACH_PX / camera.scale);
        let vehicle = yard.tracks_near(point, reach).into_iter().find_map(|snap| {
            let (zone, offset) = (snap.position.zone(), yard.offset(snap.position));
            let tapped = Span {
                zone,
                low: offset - reach / 2.0,
                high: offset + reach / 2.0,
            };
            let is_under = |spans: &[Span]| spans.iter().any(|span| span.overlap(tapped).is_some());
            let frame = self.frame.read_value();
            let train = frame.shapes.iter().find(|shape| is_under(&shape.view.body));
            train
                .map(|shape| Selection::Loco(shape.view.loco.clone()))
                .or_else(|| {
                    self.peek(|engine| {
                        let mut parked = engine.conditions().parked.iter();
                        parked
                            .find(|(_, cars)| is_under(&cars.outline(&yard)))
                            .map(|(name, _)| Selection::Torpedo(name.clone()))
                    })?
                })
        });
        vehicle.or_else(|| Selection::track_at(&yard, point, camera))
    }
}
