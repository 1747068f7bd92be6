//! The browser side of yardwatch: views and plumbing. A rule found here belongs in core.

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
        Route::Home | Route::Driver(_) | Route::Control => home::page(),
    }
}
