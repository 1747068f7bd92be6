use wasm_bindgen_futures::{JsFuture, spawn_local};

/// Lets a promise run whose failure shows in some other way.
pub fn detach(promise: js_sys::Promise) {
    spawn_local(async {
        let _ = JsFuture::from(promise).await;
    });
}
