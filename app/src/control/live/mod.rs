//! The tab that stays open all day.

mod conditions;
mod health;

use leptos::prelude::*;
use yardwatch_core::alert::{Alert, AlertId};
use yardwatch_core::language::messages::frame::LINK_LOST;
use yardwatch_core::protocol::ToGateway;

use self::conditions::TrackConditions;
use self::health::{Locos, Sensors, Tablets};
use super::context::ControlContext;
use super::live_map::BesideLiveMap;
use super::scene::AlertList;
use super::ui::Tone;
use super::words::ALERTS;
use crate::shell::{Translate, socket};

#[component]
pub fn LiveTab() -> impl IntoView {
    let control = ControlContext::expect();
    let acknowledge = Callback::new(move |alert: Alert| {
        if !socket::send(&ToGateway::AcknowledgeSubject(AlertId::of(&alert.conflict))) {
            control.notify(Tone::Warning, LINK_LOST.get().into());
        }
    });
    view! {
        <BesideLiveMap>
            <AlertList title=ALERTS scene=control.live on_acknowledge=control.supervises.then_some(acknowledge) />
            <Locos />
            <TrackConditions />
            <Tablets />
            <Sensors />
        </BesideLiveMap>
    }
}
