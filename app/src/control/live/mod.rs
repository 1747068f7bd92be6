//! The tab that stays open all day.

mod conditions;
mod health;

use leptos::prelude::*;
use yardwatch_core::alert::AlertId;
use yardwatch_core::language::messages::frame::LINK_LOST;
use yardwatch_core::language::messages::live::*;
use yardwatch_core::protocol::ToGateway;

use super::context::ControlContext;
use super::live_map::BesideLiveMap;
use super::scene::alerts;
use super::ui::{self, Tone};
use super::words::ALERTS;
use crate::shell::{Translate, socket};

#[component]
pub fn LiveTab() -> impl IntoView {
    let control = ControlContext::expect();
    let mut alerts = alerts::table(control.live);
    if control.supervises {
        alerts = alerts.button(ACKNOWLEDGE, move |row| acknowledge(control, &row));
    }
    view! {
        <BesideLiveMap>
            <div class="alerts">{ui::section(ALERTS, vec![alerts.view()])}</div>
            {health::locos(control)}
            {conditions::view(control)}
            {health::tablets(control)}
            {health::sensors(control)}
        </BesideLiveMap>
    }
}

fn acknowledge(control: ControlContext, row: &str) {
    if let Some(alert) = alerts::find(control.live, row)
        && !socket::send(&ToGateway::AcknowledgeSubject(AlertId::of(&alert.conflict)))
    {
        control.tell(Tone::Warning, LINK_LOST.get().into());
    }
}
