//! The tab that stays open all day.

mod conditions;
mod feed;
mod health;
mod orders;

use leptos::prelude::*;
use yardwatch_core::language::messages::frame::LINK_LOST;
use yardwatch_core::language::messages::live::*;
use yardwatch_core::protocol::ToGateway;

pub use self::feed::reload;
use super::Room;
use super::scene::{Selection, alerts};
use super::tabs::Tab;
use super::ui::{self, Tone};
use super::words::ALERTS;
use crate::shell::{Icon, Translate, socket};

pub const TAB: Tab = Tab {
    start: feed::start,
    ..Tab::new("live", LIVE, Icon::MAP, view)
};

pub fn map(room: Room) -> AnyView {
    room.live
        .view(move |selection| orders::view(room, selection))
}

fn view(room: Room) -> AnyView {
    let mut alerts = alerts::table(room.live);
    if room.supervises {
        alerts = alerts.button(ACKNOWLEDGE, move |row| acknowledge(room, &row));
    }
    room.beside_map(vec![
        ui::group("alerts", vec![ui::section(ALERTS, vec![alerts.view()])]),
        health::locos(room),
        conditions::view(room),
        health::tablets(room),
        health::sensors(room),
    ])
}

fn acknowledge(room: Room, row: &str) {
    if let Some(Selection::Alert(subject)) =
        alerts::find(room.live, row).as_ref().map(Selection::alert)
        && !socket::send(&ToGateway::Acknowledge(subject))
    {
        room.tell(Tone::Warning, LINK_LOST.get().into());
    }
}
