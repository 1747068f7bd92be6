//! The tab that stays open all day.

mod conditions;
mod gateways;
mod health;
mod people;

use leptos::prelude::*;
use yardwatch_core::alert::{Alert, AlertId};
use yardwatch_core::language::messages::frame::NO_DATA;
use yardwatch_core::language::messages::live::ACKNOWLEDGE;
use yardwatch_core::language::messages::scene::ALL_CLEAR;

use self::conditions::TrackConditions;
pub use self::conditions::restriction_rows;
use self::gateways::Gateways;
use self::health::{Locos, Sensors, Tablets};
use self::people::{Dangers, People, WorkSites};
use super::context::ControlContext;
use super::last_messages::LastMessages;
use super::live_map::{BesideLiveMap, report_address};
use super::outcomes::Intent;
use super::scene::AlertList;
use super::words::{self, ALERTS};

#[component]
pub fn LiveTab() -> impl IntoView {
    let control = ControlContext::expect();
    let acknowledge = Callback::new(move |alert: Alert| {
        let id = AlertId::of(&alert.conflict);
        let intent = Intent::new(ACKNOWLEDGE, &words::alert(&id.loco, id.kind, &id.subject));
        control.post(intent, "/api/acknowledgements", &id, |()| {});
    });
    let on_acknowledge = control.supervises.then_some(acknowledge);
    let empty = move || {
        if control.is_linked.get() {
            ALL_CLEAR
        } else {
            NO_DATA
        }
    };
    view! {
        <BesideLiveMap>
            <AlertList title=ALERTS scene=control.live on_acknowledge report=report_address empty />
            <Dangers />
            <WorkSites />
            <Locos />
            <People />
            <TrackConditions />
            <Gateways />
            <Tablets />
            <Sensors />
            <LastMessages />
        </BesideLiveMap>
    }
}
