//! The service worker, which stores the app for a start with no network.

use gloo::utils::window;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::ServiceWorkerRegistration;

/// Has the gateway's build stored, and says whether a reload would now start that build.
pub async fn store_newest_build() -> bool {
    // With no service worker to answer it, a reload goes to the gateway.
    let Ok(registration) = register().await else {
        return true;
    };
    let Ok(update) = registration.update() else {
        return false;
    };
    let has_checked = JsFuture::from(update).await.is_ok();
    has_checked && registration.installing().is_none() && registration.waiting().is_none()
}

pub async fn register() -> Result<ServiceWorkerRegistration, JsValue> {
    let workers = window().navigator().service_worker();
    if workers.is_undefined() {
        return Err(JsValue::UNDEFINED);
    }
    let registration = JsFuture::from(workers.register("/sw.js")).await?;
    Ok(registration.unchecked_into())
}
