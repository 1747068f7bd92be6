//! The time on the gateway's clock, which every engine in a browser runs on.

use std::cell::RefCell;

use gloo::utils::window;
use yardwatch_core::terminal::{Clock, ClockReading};
use yardwatch_core::units::{Seconds, Timestamp};

use super::store;

const KEY: &str = "clock-skew";

thread_local! {
    static CLOCK: RefCell<Clock> =
        RefCell::new(Clock::new(reading(), store::read(KEY).unwrap_or_default()));
}

/// It goes back only on `Welcome`, and only if the gateway's clock did.
pub fn now() -> Timestamp {
    CLOCK.with_borrow_mut(|clock| clock.now(reading()))
}

/// With no gateway, takes the time on a peer's beacon.
pub fn keep_up(stamp: Timestamp) {
    CLOCK.with_borrow_mut(|clock| clock.keep_up(stamp, reading()));
}

pub(super) fn restart(stamp: Timestamp) {
    CLOCK.with_borrow_mut(|clock| {
        clock.restart(stamp, reading());
        store::write(KEY, &clock.skew());
    });
}

pub(super) fn observe(stamp: Timestamp) {
    CLOCK.with_borrow_mut(|clock| clock.observe(stamp, reading()));
}

fn reading() -> ClockReading {
    let wall_ms = js_sys::Date::now();
    let steady_ms = window().performance().map_or(wall_ms, |clock| clock.now());
    ClockReading {
        steady: Seconds(steady_ms / 1000.0),
        wall: Timestamp::from_millis(wall_ms as i64),
    }
}
