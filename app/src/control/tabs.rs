//! The control room's tabs, in the order of the menu.

use leptos::prelude::*;

use super::{Room, access, crossings, history, live, plan, replay, reports, setup};
use crate::shell::{Icon, Message};

pub struct Tab {
    /// Its address is `/control/<slug>`.
    pub slug: &'static str,
    pub title: Message,
    pub icon: Icon,
    /// Runs once, as the page opens: the place for layers that the live map shows under every tab.
    pub start: fn(Room),
    /// Whether the yard or the account has any use for the tab. It may read signals.
    pub is_offered: fn(Room) -> bool,
    /// Runs each time that the tab is opened.
    pub view: fn(Room) -> AnyView,
}

impl Tab {
    pub const fn new(
        slug: &'static str,
        title: Message,
        icon: Icon,
        view: fn(Room) -> AnyView,
    ) -> Self {
        Self {
            slug,
            title,
            icon,
            start: |_| {},
            is_offered: |_| true,
            view,
        }
    }
}

pub static TABS: &[Tab] = &[
    live::TAB,
    crossings::TAB,
    plan::TAB,
    history::TAB,
    replay::TAB,
    reports::TAB,
    super::stops::TAB,
    setup::TAB,
    access::TAB,
];
