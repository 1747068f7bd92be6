//! The emergency stop call. It takes two taps, so that a sleeve cannot stop the works.

use leptos::prelude::*;
use yardwatch_core::protocol::Link;
use yardwatch_core::terminal::CallStatus;
use yardwatch_core::units::{Seconds, Timestamp};

use super::cab::{self, Cab};
use super::{icons, words};
use crate::shell::{Translate, icon};

const ARMED_FOR: Seconds = Seconds(4.0);

/// Whether a first tap has been made, and what to call on each tap. The second does `act`.
pub fn two_taps(cab: Cab, act: impl Fn() + Copy) -> (Memo<bool>, impl Fn() + Copy) {
    let armed_at = RwSignal::new(None::<Timestamp>);
    let is_armed = Memo::new(move |_| {
        armed_at
            .get()
            .is_some_and(|at| cab.time.get() - at < ARMED_FOR)
    });
    let tap = move || {
        let was_armed = is_armed.get_untracked();
        armed_at.set((!was_armed).then(|| cab.time.get_untracked()));
        if was_armed {
            act();
        }
    };
    (is_armed, tap)
}

/// It lies over every view, in one place, so that a second tap finds it whatever has come up.
pub fn button(cab: Cab) -> AnyView {
    let (is_armed, tap) = two_taps(cab, || {
        cab::act(|terminal, now| terminal.call_emergency_stop(now))
    });
    let label = move || match is_armed.get() {
        false => words::EMERGENCY,
        true if cab.screen.read().link == Link::Alone => words::EMERGENCY_ALONE,
        true => words::EMERGENCY_AGAIN,
    };
    view! {
        <button class="button emergency" class:armed=is_armed on:click=move |_| tap()>
            {move || label().get()}
        </button>
    }
    .into_any()
}

/// What has become of the call. No banner or alert takes its place.
pub fn status(cab: Cab) -> AnyView {
    let draw = |status: CallStatus| {
        let has_lapsed = status == CallStatus::NotSent { has_lapsed: true };
        let (class, shape, text) = match status {
            CallStatus::Sending => ("call", icons::CALL, words::CALL_SENDING.get().into()),
            CallStatus::NotSent { .. } => (
                "call unsent",
                icons::NO_LINK,
                words::CALL_NOT_SENT.get().into(),
            ),
            CallStatus::Received {
                by_gateway,
                by_locos,
            } => {
                let gateway = by_gateway.then(|| words::CONTROL_ROOM.get());
                let all: Vec<_> = gateway
                    .into_iter()
                    .chain(by_locos.iter().map(|it| it.as_str()))
                    .collect();
                (
                    "call",
                    icons::CALL,
                    words::CALL_RECEIVED.with(&[("list", &all.join(", "))]),
                )
            }
        };
        let dismiss = |_| cab::act(|terminal, now| terminal.dismiss_call(now));
        view! {
            <div class=class role="alert">
                {icon(shape)} <p>{text}</p>
                <button class="button" hidden=!has_lapsed on:click=dismiss>{words::UNDERSTOOD.get()}</button>
            </div>
        }
    };
    (move || cab.call.get().map(draw)).into_any()
}
