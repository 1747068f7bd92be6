//! What a browser keeps between visits.

use gloo::utils::window;
use serde::Serialize;
use serde::de::DeserializeOwned;
use web_sys::Storage;
use yardwatch_core::protocol::read_json;

/// Part of every key, so that a release which changes what is stored never misreads an older one.
const VERSION: u32 = 1;

/// `None` where the user or a private window forbids storage.
fn storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

fn full_key(key: &str) -> String {
    format!("yardwatch.{VERSION}.{key}")
}

pub fn read_text(key: &str) -> Option<String> {
    storage()?.get_item(&full_key(key)).ok().flatten()
}

/// Whether it was kept. If not, any older value is gone too, and cannot pass for the latest.
pub fn write_text(key: &str, text: &str) -> bool {
    let is_kept = storage().is_some_and(|storage| storage.set_item(&full_key(key), text).is_ok());
    if !is_kept {
        remove(key);
    }
    is_kept
}

pub fn remove(key: &str) {
    if let Some(storage) = storage() {
        let _ = storage.remove_item(&full_key(key));
    }
}

/// A damaged value reads as none.
pub fn read<T: DeserializeOwned>(key: &str) -> Option<T> {
    read_json(&read_text(key)?)
}

/// Whether it was kept.
pub fn write(key: &str, value: &impl Serialize) -> bool {
    serde_json::to_string(value).is_ok_and(|text| write_text(key, &text))
}
