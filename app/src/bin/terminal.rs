//! The module that a tablet loads: once for the page, and once more in the camera's worker.

use wasm_bindgen::prelude::*;
use yardwatch_core::protocol::read_json;
use yardwatch_core::stop::camera::{Finder, Frame};

fn main() {
    // The worker has no page to draw.
    if web_sys::window().is_some() {
        yardwatch_app::start_terminal();
    }
}

#[wasm_bindgen]
pub struct SignFinder(Finder);

#[wasm_bindgen]
impl SignFinder {
    #[wasm_bindgen(constructor)]
    pub fn new(signs: &str) -> Self {
        Self(Finder::new(&read_json(signs).unwrap_or_default()))
    }

    /// The sign as JSON, or nothing.
    pub fn track(&mut self, pixels: &[u8], width: usize, height: usize) -> String {
        let spot = Frame::new(pixels, width, height).and_then(|frame| self.0.track(&frame));
        spot.and_then(|spot| serde_json::to_string(&spot).ok())
            .unwrap_or_default()
    }
}
