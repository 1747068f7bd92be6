//! The map's elements, its frame loop and its input.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use gloo::events::{EventListener, EventListenerOptions};
use gloo::render::{AnimationFrame, request_animation_frame};
use leptos::html::{Canvas, Div};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};
use yardwatch_core::language::messages::map::*;
use yardwatch_core::yard::{Point, Vector};

use super::gestures::{self, Gestures};
use super::painter::Painter;
use super::state::Map;
use crate::shell::{Icon, Message, Translate, icon};

/// Another yard that lies this near to the view is taken for a version of the same one.
const SAME_GROUND_M: f64 = 2000.0;

type NextFrame = StoredValue<Option<AnimationFrame>, LocalStorage>;

/// `children` lie over the top left corner.
#[component]
pub fn MapView(
    map: Map,
    #[prop(optional)] offers_diagram: bool,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let surface = NodeRef::<Div>::new();
    let (below, above) = (NodeRef::<Canvas>::new(), NodeRef::<Canvas>::new());
    Effect::new(move |_| {
        let surface = surface.get()?.into();
        let painter = Painter::new(below.get()?, above.get()?)?;
        // Stored values are dropped with the view, which ends the listeners and the loop.
        StoredValue::new_local(map.listen(&surface));
        map.animate(surface, painter, StoredValue::new_local(None));
        Some(())
    });
    let zoom = move |key| map.adjust(|camera| _ = gestures::steer(key, camera));
    let toggle_diagram = move |_| {
        map.is_diagram.set(!map.is_diagram.get_untracked());
        map.show_all();
    };
    let credit = move || map.yard.get()?.file().attribution.clone();
    view! {
        <div class="map">
            <div class="map-overlay">{children.map(|children| children())}</div>
            <div class="map-surface" node_ref=surface tabindex="0" role="application" aria-label=MAP.text()>
                <canvas node_ref=below />
                <canvas node_ref=above />
            </div>
            <div class="map-tools">
                <Tool label=ZOOM_IN path="M12 5v14M5 12h14" on_press=move || zoom("+") />
                <Tool label=ZOOM_OUT path="M5 12h14" on_press=move || zoom("-") />
                <Tool label=SHOW_ALL path="M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5" on_press=move || map.show_all() />
                <button
                    type="button"
                    class="button"
                    hidden=!offers_diagram
                    aria-label=DIAGRAM.text()
                    title=DIAGRAM.text()
                    aria-pressed=move || map.is_diagram.get().to_string()
                    on:click=toggle_diagram
                >
                    {icon(Icon("M3 7h18M3 17h18M8 17l8-10"))}
                </button>
            </div>
            <p class="map-credit">{credit}</p>
        </div>
    }
    .into_any()
}

/// A button with an icon, whose SVG path is `path`.
#[component]
fn Tool(label: Message, path: &'static str, #[prop(into)] on_press: Callback<()>) -> impl IntoView {
    let press = move |_| on_press.run(());
    view! {
        <button type="button" class="button" aria-label=label.text() title=label.text() on:click=press>
            {icon(Icon(path))}
        </button>
    }
}

impl Map {
    fn animate(self, surface: Element, mut painter: Painter, next: NextFrame) {
        next.set_value(Some(request_animation_frame(move |now_ms| {
            let size = Vector::new(
                surface.client_width().into(),
                surface.client_height().into(),
            );
            self.paint(&mut painter, size, now_ms);
            self.animate(surface, painter, next);
        })));
    }

    fn paint(self, painter: &mut Painter, size: Vector, now_ms: f64) {
        let Some(backdrop) = self.backdrop.get_untracked().filter(|_| size.x > 0.0) else {
            return;
        };
        self.state.update_value(|state| {
            state.camera.size = size;
            if !state
                .turned_for
                .as_ref()
                .is_some_and(|it| Arc::ptr_eq(it, &backdrop.yard))
            {
                // A diagram's lines are meant to run from left to right.
                let is_surveyed = backdrop
                    .yard
                    .file()
                    .zones
                    .iter()
                    .all(|it| !it.shape.is_empty());
                let is_map = is_surveyed && !backdrop.is_diagram;
                // An edit moves the middle of the yard, and must not move the view.
                let same_view = state
                    .turned_for
                    .as_ref()
                    .filter(|_| state.is_view_moved && is_map)
                    .map(|old| {
                        backdrop
                            .yard
                            .projection()
                            .to_point(old.projection().to_lat_lon(state.camera.centre))
                    });
                match same_view.filter(|it| {
                    backdrop
                        .yard
                        .bounds()
                        .inflate(SAME_GROUND_M, SAME_GROUND_M)
                        .contains(*it)
                }) {
                    Some(centre) => state.camera.centre = centre,
                    None => state
                        .camera
                        .turn_to_fit(if is_map && !state.keeps_north_up {
                            &backdrop.outline
                        } else {
                            &[]
                        }),
                }
                state.turned_for = Some(backdrop.yard.clone());
            }
            state.camera.reveal(&std::mem::take(&mut state.to_reveal));
            if !state.is_view_moved {
                state.camera.fit(&backdrop.outline);
            } else if self.is_following.get_untracked() {
                let target = state.followed.as_ref().and_then(|target| target());
                state.camera.centre = target.unwrap_or(state.camera.centre);
            }
            painter.paint(now_ms, &backdrop, &state.picture, state.camera, |canvas| {
                state.layers.values().for_each(|draw| draw(canvas))
            });
        });
    }

    fn listen(self, surface: &Element) -> [EventListener; 6] {
        let gestures = Rc::new(RefCell::new(Gestures::default()));
        let names = [
            "pointerdown",
            "pointermove",
            "pointerup",
            "pointercancel",
            "wheel",
            "keydown",
        ];
        names.map(|name| {
            let (element, gestures) = (surface.clone(), Rc::clone(&gestures));
            let handle = move |event: &Event| match name {
                "wheel" => self.wheel(event.unchecked_ref()),
                "keydown" => self.key(event.unchecked_ref()),
                _ => self.pointer(
                    name,
                    event.unchecked_ref(),
                    &element,
                    &mut gestures.borrow_mut(),
                ),
            };
            EventListener::new_with_options(
                surface,
                name,
                EventListenerOptions::enable_prevent_default(),
                handle,
            )
        })
    }

    fn pointer(self, name: &str, event: &PointerEvent, surface: &Element, gestures: &mut Gestures) {
        let (id, pixel) = (event.pointer_id(), pixel(event));
        let mut camera = self.state.with_value(|state| state.camera);
        let point = camera.to_yard(pixel);
        self.pointer.set_value(point);
        let (on_tap, on_grab, on_drop) = self
            .state
            .with_value(|it| (it.on_tap.clone(), it.on_grab.clone(), it.on_drop.clone()));
        match name {
            "pointerdown" => {
                surface.set_pointer_capture(id).ok();
                gestures.press(id, pixel);
                let on_drop = on_grab.and_then(|grab| grab(point, camera));
                self.is_dragging.set_value(on_drop.is_some());
                self.state.update_value(|state| state.on_drop = on_drop);
            }
            "pointermove" => {
                if gestures.drag(id, pixel, &mut camera) && on_drop.is_none() {
                    self.steer(|own| *own = camera);
                }
            }
            _ => {
                self.is_dragging.set_value(false);
                self.state.update_value(|state| state.on_drop = None);
                let handler = if gestures.release(id) {
                    on_tap
                } else {
                    on_drop
                };
                if let Some(handler) = handler.filter(|_| name == "pointerup") {
                    handler(point, camera);
                }
            }
        }
    }

    fn wheel(self, event: &WheelEvent) {
        event.prevent_default();
        let is_in_pixels = event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL;
        let pixels = event.delta_y() * if is_in_pixels { 1.0 } else { 30.0 };
        self.adjust(|camera| camera.zoom(js_sys::Math::exp(-pixels / 400.0), pixel(event)));
    }

    fn key(self, event: &KeyboardEvent) {
        let mut camera = self.state.with_value(|state| state.camera);
        if !event.ctrl_key()
            && !event.meta_key()
            && !event.alt_key()
            && gestures::steer(&event.key(), &mut camera)
        {
            event.prevent_default();
            self.steer(|own| *own = camera);
        }
    }
}

fn pixel(event: &MouseEvent) -> Point {
    Point::new(event.offset_x().into(), event.offset_y().into())
}
