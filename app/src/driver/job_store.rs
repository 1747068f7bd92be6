//! The latest job card. It is stored, so it stays through a gap in the radio and through a reload.

use std::sync::LazyLock;

use leptos::prelude::*;
use yardwatch_core::plan::Card;
use yardwatch_core::protocol::ToBrowser;

use crate::shell::store;

const KEY: &str = "job";

pub static CARD: LazyLock<ArcRwSignal<Option<Card>>> =
    LazyLock::new(|| ArcRwSignal::new(store::read(KEY)));

pub fn receive(message: &ToBrowser) {
    if let ToBrowser::Job(card) = message {
        store::write(KEY, card);
        CARD.set(card.as_deref().cloned());
    }
}
