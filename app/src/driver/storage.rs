//! What a tablet keeps, so that it can start with no gateway.

use gloo::utils::window;
use web_sys::Storage;
use yardwatch_core::protocol::VersionedYard;
use yardwatch_core::terminal::Memory;
use yardwatch_core::train::LocoId;

use crate::shell::store;

const LOCO: &str = "loco";
const ENROLLED: &str = "enrolled";
const YARD: &str = "yard";
const ON_SHIFT: &str = "yardwatch.on-shift";

/// The locomotive that the gateway last let this browser drive.
pub fn loco() -> Option<LocoId> {
    store::read(LOCO)
}

/// The same, if the browser is an enrolled tablet. At a demo it may drive any.
pub fn enrolled_for() -> Option<LocoId> {
    store::read(ENROLLED)
}

pub fn set_loco(loco: &LocoId, is_enrolled: bool) {
    store::write(LOCO, loco);
    match is_enrolled {
        true => _ = store::write(ENROLLED, loco),
        false => store::remove(ENROLLED),
    }
}

pub fn yard() -> Option<VersionedYard> {
    store::read(YARD)
}

/// Whether it was kept.
pub fn set_yard(yard: &VersionedYard) -> bool {
    store::write(YARD, yard)
}

pub fn memory(loco: &LocoId) -> Memory {
    store::read(&format!("terminal.{loco}")).unwrap_or_default()
}

/// Whether it was kept.
pub fn set_memory(loco: &LocoId, memory: &Memory) -> bool {
    store::write(&format!("terminal.{loco}"), memory)
}

/// A shift outlasts a reload, so that an update never leaves a terminal quietly switched off.
pub fn is_on_shift() -> bool {
    let flag = tab_storage().and_then(|storage| storage.get_item(ON_SHIFT).ok()?);
    flag.is_some_and(|flag| flag == "true")
}

pub fn set_on_shift(is_on: bool) {
    if let Some(storage) = tab_storage() {
        let _ = storage.set_item(ON_SHIFT, &is_on.to_string());
    }
}

fn tab_storage() -> Option<Storage> {
    window().session_storage().ok()?
}
