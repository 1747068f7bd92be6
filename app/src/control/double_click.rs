//! The second click of a double click presses no button, whichever has come to lie under the pointer.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::{Element, MouseEvent};

/// What Windows and most desktops allow for a double click.
const WITHIN_MS: f64 = 500.0;
const WITHIN_PX: i32 = 8;
/// These give no order, and are meant to be pressed several times.
const REPEATABLE: &str = ".map-tools, .preferences, .transport, .undo";

pub fn ignore_second_clicks() -> [EventListener; 2] {
    let options = EventListenerOptions {
        phase: EventListenerPhase::Capture,
        passive: false,
    };
    let last: Rc<RefCell<Option<(MouseEvent, Element)>>> = Rc::default();
    // After a field has been changed, a click is a new order, however soon it comes.
    let forgotten = Rc::clone(&last);
    let edits = EventListener::new(&window(), "input", move |_| drop(forgotten.take()));
    let clicks = EventListener::new_with_options(&window(), "click", options, move |event| {
        let click = event.unchecked_ref::<MouseEvent>();
        let target = event.target().and_then(|it| it.dyn_into::<Element>().ok());
        let Some(pressed) = target.and_then(|it| it.closest("button, a").ok()?) else {
            return;
        };
        // A key has no place on the screen, so for it the button must be the same.
        let is_second = |(first, button): &(MouseEvent, Element)| {
            let moved = (click.client_x() - first.client_x())
                .abs()
                .max((click.client_y() - first.client_y()).abs());
            let is_same_place = if click.detail() == 0 {
                *button == pressed
            } else {
                moved <= WITHIN_PX
            };
            is_same_place && click.time_stamp() - first.time_stamp() < WITHIN_MS
        };
        let is_repeatable = matches!(pressed.closest(REPEATABLE), Ok(Some(_)));
        if !is_repeatable && (click.detail() > 1 || last.borrow().as_ref().is_some_and(is_second)) {
            event.stop_propagation();
            event.prevent_default();
        } else {
            last.replace(Some((click.clone(), pressed)));
        }
    });
    [edits, clicks]
}
