//! The tablet's own position.

use gloo::utils::window;
use wasm_bindgen::JsCast;
use wasm_bindgen::closure::Closure;
use web_sys::{Position, PositionError, PositionOptions};
use yardwatch_core::locate::Fix;
use yardwatch_core::units::{Metres, Speed, Timestamp};
use yardwatch_core::yard::LatLon;

/// Reports each fix, with the browser's own stamp, and `None` if the browser forbids them.
pub fn watch(report: fn(Option<Fix>)) {
    let options = PositionOptions::new();
    options.set_enable_high_accuracy(true);
    let on_fix = Closure::<dyn Fn(Position)>::new(move |position| report(Some(to_fix(&position))));
    let on_error = Closure::<dyn Fn(PositionError)>::new(move |error: PositionError| {
        if error.code() == PositionError::PERMISSION_DENIED {
            report(None);
        }
    });
    let (on_fix, on_error) = (on_fix.into_js_value(), on_error.into_js_value());
    let watching = window().navigator().geolocation().and_then(|geolocation| {
        geolocation.watch_position_with_error_callback_and_options(
            on_fix.unchecked_ref(),
            Some(on_error.unchecked_ref()),
            &options,
        )
    });
    if watching.is_err() {
        report(None);
    }
}

fn to_fix(position: &Position) -> Fix {
    let coords = position.coords();
    let known = |value: &f64| value.is_finite() && *value >= 0.0;
    Fix {
        time: Timestamp::from_millis(position.timestamp() as i64),
        place: LatLon {
            lat: coords.latitude(),
            lon: coords.longitude(),
        },
        speed: coords.speed().filter(known).map(Speed),
        course_deg: coords.heading().filter(known),
        // Android and iOS give the radius that holds about 68% of fixes: one sigma.
        accuracy: (coords.accuracy() > 0.0).then(|| Metres(coords.accuracy())),
    }
}
