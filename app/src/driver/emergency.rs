//! The emergency stop call. It takes two taps, so that a sleeve cannot stop the works.

use leptos::prelude::*;
use yardwatch_core::protocol::Link;
use yardwatch_core::units::{Seconds, Timestamp};

use super::cab::{self, Cab};
use super::words;
use crate::shell::Translate;

const ARMED_FOR: Seconds = Seconds(4.0);

pub fn button(cab: Cab) -> AnyView {
    let armed_at = RwSignal::new(None::<Timestamp>);
    let is_armed = Memo::new(move |_| {
        armed_at
            .get()
            .is_some_and(|at| cab.time.get() - at < ARMED_FOR)
    });
    let press = move |_| {
        let was_armed = is_armed.get_untracked();
        armed_at.set((!was_armed).then(|| cab.time.get_untracked()));
        if was_armed {
            cab::act(|terminal, now| terminal.call_emergency_stop(now));
        }
    };
    let label = move || match is_armed.get() {
        false => words::EMERGENCY,
        true if cab.screen.read().link == Link::Alone => words::EMERGENCY_ALONE,
        true => words::EMERGENCY_AGAIN,
    };
    view! {
        <button class="button emergency" class:armed=is_armed on:click=press>
            {move || label().get()}
        </button>
    }
    .into_any()
}
