//! The tablet, as its browser offers it.

pub mod channels;
pub mod location;
pub mod offline;
pub mod voice;
pub mod wake_lock;

use gloo::utils::body;
use wasm_bindgen::prelude::wasm_bindgen;
use yardwatch_core::terminal::Screen;

#[wasm_bindgen]
extern "C" {
    /// Tells public/watchdog.js that the engine is running. False once it has seen a crash.
    #[wasm_bindgen(js_namespace = watchdog, js_name = feed)]
    pub fn feed_watchdog() -> bool;

    /// Tells it that this page has no engine to watch.
    #[wasm_bindgen(js_namespace = watchdog, js_name = standDown)]
    pub fn stand_watchdog_down();
}

/// The two attributes that outside programs read. They are on `body`, which outlives a crash.
pub fn publish(screen: &Screen) {
    let _ = body().set_attribute("data-level", screen.verdict.as_str());
    let _ = body().set_attribute("data-link", screen.link.as_str());
}
