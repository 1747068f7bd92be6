//! Work in progress, kept over a change of tab and a reload until the window closes or its user logs out.

use gloo::utils::window;
use leptos::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use web_sys::Storage;
use yardwatch_core::protocol::read_json;

fn storage() -> Option<Storage> {
    window().session_storage().ok()?
}

fn full_key(key: &str) -> String {
    format!("yardwatch.work.{key}")
}

pub fn read<T: DeserializeOwned>(key: &str) -> Option<T> {
    read_json(&storage()?.get_item(&full_key(key)).ok()??)
}

/// Whether it was kept. If not, any older value is gone too.
pub fn write(key: &str, value: &impl Serialize) -> bool {
    let (Some(storage), Ok(json)) = (storage(), serde_json::to_string(value)) else {
        return false;
    };
    storage
        .remove_item(&full_key(key))
        .and_then(|()| storage.set_item(&full_key(key), &json))
        .is_ok()
}

/// A signal that starts with the value that it last had under `key`.
pub fn kept<T>(key: impl Into<String>) -> RwSignal<T>
where
    T: Default + Serialize + DeserializeOwned + Send + Sync + 'static,
{
    let key = key.into();
    let signal = RwSignal::new(read(&key).unwrap_or_default());
    Effect::new(move || _ = write(&key, &*signal.read()));
    signal
}

pub fn forget_all() {
    let Some(storage) = storage() else { return };
    let keys =
        (0..storage.length().unwrap_or_default()).filter_map(|index| storage.key(index).ok()?);
    for key in Vec::from_iter(keys.filter(|key| key.starts_with(&full_key("")))) {
        storage.remove_item(&key).ok();
    }
}
