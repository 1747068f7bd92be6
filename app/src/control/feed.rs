//! From the gateway's stream to the live scene.

use std::sync::Arc;

use gloo::timers::callback::Interval;
use leptos::prelude::*;
use yardwatch_core::engine::{Engine, Event, Shared};
use yardwatch_core::protocol::api::Session;
use yardwatch_core::protocol::{Dismissal, ToBrowser};
use yardwatch_core::report::FaultyInputs;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Yard;

use super::context::ControlContext;

use super::words;
use crate::shell::clock;
use crate::shell::socket::{self, SocketEvent};

const REFRESH_MS: u32 = 250;
/// Eight heartbeats.
const LINK_TIMEOUT: Seconds = Seconds(2.0);

pub fn start(control: ControlContext) {
    let last_message = StoredValue::new(Timestamp::default());
    let yard_version = move || control.yard_version.get_untracked();
    socket::open(None, None, yard_version, move |event| match event {
        SocketEvent::Message(message) => {
            last_message.set_value(clock::now());
            receive(control, message);
        }
        SocketEvent::Lost => last_message.set_value(Timestamp::default()),
        SocketEvent::Answered(Session { account, .. }) => {
            // A change of one's own password ends the old login before its answer brings the new one.
            let may_return = account.is_none() && control.outcomes.is_waiting();
            if !may_return && account != Some(control.identity.get_value()) {
                reload();
            }
        }
    });
    let mut faulty = FaultyInputs::default();
    StoredValue::new_local(Interval::new(REFRESH_MS, move || {
        let now = clock::now();
        let is_linked = now - last_message.get_value() < LINK_TIMEOUT;
        if is_linked != control.is_linked.get_untracked() {
            control.is_linked.set(is_linked);
            control.was_linked.set(true);
        }
        // Tick even with no gateway, so that the trains go stale on the map.
        control.live.update_engine(|engine| engine.tick(now));
        if control
            .live
            .peek(|engine| faulty.observe(engine).is_empty())
            == Some(false)
        {
            control.faulty_inputs.set(faulty.iter().cloned().collect());
        }
        control.live.refresh(1.0, false);
    }));
}

pub fn reload() {
    gloo::utils::window().location().reload().ok();
}

fn receive(control: ControlContext, message: ToBrowser) {
    let scene = control.live;
    match message {
        ToBrowser::Dismissed(Dismissal::Outdated) => reload(),
        ToBrowser::Yard(sent) => match Yard::new(sent.file) {
            Ok(yard) => {
                let yard = Arc::new(yard);
                words::name_tracks_by(yard.clone());
                scene.set_engine(display_engine(yard));
                control.yard_version.set(Some(sent.version));
            }
            Err(invalid) => control.refuse(words::invalid_yard(&invalid)),
        },
        ToBrowser::States {
            now,
            complete,
            shared,
        } => {
            if complete && let Some(yard) = scene.yard.get_untracked() {
                scene.set_engine(display_engine(yard));
            }
            let changes_tables = shared.iter().any(|state| {
                !matches!(
                    state,
                    Shared::Train(_) | Shared::Person(_) | Shared::Switch { .. }
                )
            });
            // The gateway's engine accepted each of these, so errors are not expected.
            scene.update_engine(|engine| {
                shared
                    .into_iter()
                    .for_each(|state| _ = engine.handle(Event::Shared(state), now))
            });
            if changes_tables {
                scene.refresh(1.0, true);
            }
        }
        ToBrowser::Alerts { alerts, .. } => scene.alerts.set(alerts),
        ToBrowser::Health(health) => control.health.set(health),
        _ => {}
    }
}

/// The alerts shown are the gateway's, so this engine need not find conflicts. To skip that work,
/// it is set to alert only one locomotive, which does not exist.
fn display_engine(yard: Arc<Yard>) -> Engine {
    Engine::for_loco(yard, LocoId::none())
}
