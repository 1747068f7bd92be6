//! The other gateways of a cluster, and which one this page uses.

use std::cell::RefCell;

use gloo::net::http::RequestBuilder;
use gloo::utils::window;
use serde::{Deserialize, Serialize};
use wasm_bindgen_futures::spawn_local;
use web_sys::{AbortController, AbortSignal};

use super::store;

const KEY: &str = "gateways";
const PROBE_TIMEOUT_MS: u32 = 1000;

/// As much of the answer to `/api/cluster` as is needed. It is stored, since a tablet may start while its own gateway is down.
#[derive(Default, Serialize, Deserialize)]
pub struct Known {
    gateways: Vec<Gateway>,
    ticket: String,
}

#[derive(Serialize, Deserialize)]
struct Gateway {
    address: String,
}

thread_local! {
    static KNOWN: RefCell<Known> = RefCell::new(store::read(KEY).unwrap_or_default());
    /// `None` for the one that the page came from.
    static CURRENT: RefCell<Option<String>> = const { RefCell::new(None) };
    static LEAVING: RefCell<Option<AbortController>> = RefCell::new(AbortController::new().ok());
}

/// Ends a request when the page moves to another gateway, since a frozen one would never answer it.
pub fn until_moved() -> Option<AbortSignal> {
    LEAVING.with_borrow(|it| it.as_ref().map(AbortController::signal))
}

fn own_origin() -> String {
    window().location().origin().unwrap_or_default()
}

/// The address of `path` at the gateway in use.
pub fn address(path: &str) -> String {
    CURRENT.with_borrow(|current| address_at(current.as_deref(), path))
}

fn address_at(gateway: Option<&str>, path: &str) -> String {
    let joint = if path.contains('?') { '&' } else { '?' };
    match gateway {
        Some(gateway) => {
            KNOWN.with_borrow(|known| format!("{gateway}{path}{joint}ticket={}", known.ticket))
        }
        None => own_origin() + path,
    }
}

pub fn remember(known: Known) {
    if known.gateways.is_empty() {
        store::remove(KEY);
    } else {
        store::write(KEY, &known);
    }
    KNOWN.set(known);
}

/// Asks every other gateway whether it works. It moves to the first that does, if `is_wanted` by then, and calls `moved`.
pub fn look_for_another(is_wanted: fn() -> bool, moved: impl Fn() + Clone + 'static) {
    let all = KNOWN.with_borrow(|known| {
        Vec::from_iter(
            known
                .gateways
                .iter()
                .map(|it| Some(it.address.clone()).filter(|it| *it != own_origin())),
        )
    });
    for other in all
        .into_iter()
        .filter(|it| CURRENT.with_borrow(|current| current != it))
    {
        let moved = moved.clone();
        spawn_local(async move {
            let deadline = AbortSignal::timeout_with_u32(PROBE_TIMEOUT_MS);
            let request = RequestBuilder::new(&address_at(other.as_deref(), "/healthz"))
                .abort_signal(Some(&deadline));
            if request.send().await.is_ok_and(|answer| answer.ok()) && is_wanted() {
                CURRENT.set(other);
                if let Some(requests) = LEAVING.replace(AbortController::new().ok()) {
                    requests.abort();
                }
                moved();
            }
        });
    }
}
