//! Keeps the screen on. Browsers drop the lock whenever the page is hidden.

use std::cell::RefCell;

use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;

// web-sys has these only behind a compiler flag.
#[wasm_bindgen]
extern "C" {
    type Sentinel;

    #[wasm_bindgen(method, getter)]
    fn released(this: &Sentinel) -> bool;

    #[wasm_bindgen(catch, js_namespace = ["navigator", "wakeLock"])]
    async fn request(kind: &str) -> Result<JsValue, JsValue>;
}

thread_local! {
    static LOCK: RefCell<Option<Sentinel>> = const { RefCell::new(None) };
}

pub fn is_held() -> bool {
    LOCK.with_borrow(|lock| lock.as_ref().is_some_and(|lock| !lock.released()))
}

/// Asks for the lock, unless it is held. A refusal shows in [`is_held`].
pub fn hold() {
    if !is_held() {
        spawn_local(async {
            if let Ok(lock) = request("screen").await {
                LOCK.set(Some(lock.unchecked_into()));
            }
        });
    }
}
