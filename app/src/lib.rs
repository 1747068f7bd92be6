//! The browser side of yardwatch: views and plumbing. A rule found here belongs in core.
//!
//! It is linked into two wasm modules, so that a tablet does not download the control room.

mod control;
mod driver;
mod home;
mod shell;

use leptos::prelude::*;
use yardwatch_core::language::{ReasonCode, messages};

use crate::shell::Route;

/// Other reasons are for the control room, and a terminal shows them in English.
static TERMINAL_REASONS: &[&[ReasonCode]] = &[messages::refusal::ALL];

/// Draws the driver's terminal, or the home page that leads to it.
pub fn start_terminal() {
    shell::set_known_reasons(TERMINAL_REASONS);
    mount(|| match Route::current() {
        Route::Driver(loco) => driver::page(loco),
        Route::Person(person) => driver::phone_page(person),
        Route::LastDriver => {
            driver::last_terminal().unwrap_or(Route::Home).open();
            ().into_any()
        }
        Route::NoSuchDriver(id) => {
            driver::stand_watchdog_down();
            home::page(Some(id))
        }
        Route::Home => home::page(None),
    });
}

pub fn start_control_room() {
    shell::set_known_reasons(messages::REASONS);
    mount(control::page);
}

fn mount(page: fn() -> AnyView) {
    std::panic::set_hook(Box::new(|panic| gloo::console::error!(panic.to_string())));
    leptos::mount::mount_to_body(move || {
        shell::follow_preferences();
        page()
    });
}
