//! What a tablet keeps, so that it can start with no gateway.

use gloo::utils::window;
use web_sys::Storage;
use yardwatch_core::protocol::{Peer, VersionedYard};
use yardwatch_core::terminal::Memory;
use yardwatch_core::train::LocoId;

use crate::shell::{Route, store};

const LOCO: &str = "loco";
const ENROLLED: &str = "enrolled";
const PERSON: &str = "person";
const CARRIED: &str = "carried";
const YARD: &str = "yard";
const ON_SHIFT: &str = "yardwatch.on-shift";

/// The terminal that the gateway last let this browser have.
pub fn last_terminal() -> Option<Route> {
    Route::of_terminal(store::read(LOCO), store::read(PERSON))
}

/// Whether its driver walks with this tablet.
pub fn is_carried() -> bool {
    store::read(CARRIED).unwrap_or_default()
}

pub fn set_carried(is_carried: bool) {
    store::write(CARRIED, &is_carried);
}

/// Its locomotive, if the browser is an enrolled tablet. At a demo it may drive any.
pub fn enrolled_for() -> Option<LocoId> {
    store::read(ENROLLED)
}

pub fn set_terminal(Peer { loco, person, .. }: &Peer, is_enrolled: bool) {
    store::write(LOCO, loco);
    store::write(PERSON, &person.as_ref().filter(|_| loco.real().is_none()));
    match is_enrolled && loco.real().is_some() {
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

/// `name` is that of its locomotive or its person.
pub fn memory(name: &str) -> Memory {
    store::read(&format!("terminal.{name}")).unwrap_or_default()
}

/// Whether it was kept.
pub fn set_memory(name: &str, memory: &Memory) -> bool {
    store::write(&format!("terminal.{name}"), memory)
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
