//! The browser side of yardwatch: views and plumbing. A rule found here belongs in core.

mod control;
mod driver;
mod home;
mod shell;

use leptos::prelude::*;

use crate::shell::Route;

fn main() {
    // A Web Worker loads this same module for its exported functions, and has no page to draw.
    if web_sys::window().is_none() {
        return;
    }
    std::panic::set_hook(Box::new(|panic| gloo::console::error!(panic.to_string())));
    leptos::mount::mount_to_body(page);
}

fn page() -> AnyView {
    shell::follow_preferences();
    match Route::current() {
        Route::Driver(loco) => driver::page(loco),
        Route::LastDriver => {
            driver::last_loco()
                .map_or(Route::Home, Route::Driver)
                .open();
            ().into_any()
        }
        Route::Control => control::page(),
        Route::Home => home::page(),
    }
}
