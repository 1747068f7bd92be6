//! The strip that nothing covers: which locomotive, which link, and proof of life.

use leptos::prelude::*;

use super::cab::{self, Cab, Form};
use super::{icons, words};
use crate::shell::{Icon, Translate, icon, preference_buttons};

pub fn view(cab: Cab, name: String) -> AnyView {
    let link = Memo::new(move |_| cab.screen.read().link);
    let is_on_shift = Memo::new(move |_| cab.screen.read().is_on_shift);
    let second = Memo::new(move |_| cab.time.get().millis() / 1000);
    let is_alerted = Memo::new(move |_| cab.screen.read().alert.is_some());
    let open = move |form| move |_| cab.form.set(Some(form));
    let off_shift = move || !is_on_shift.get();
    view! {
        <header class="status-bar">
            <h1>{icon(if cab.is_on_foot() { icons::DRIVER } else { Icon::LOCO })} {name}</h1>
            <p class=move || format!("link {}", link.get().as_str())>
                <span class="pulse" class:lit=move || second.get() % 2 == 0></span>
                {move || words::link(link.get()).get()}
            </p>
            <button class="button quiet driver" hidden=move || off_shift() || cab.is_on_foot() disabled=is_alerted on:click=open(Form::SignOn)>
                {icon(icons::DRIVER)}
                <span>{move || cab.driver.get().unwrap_or_else(|| words::SIGN_ON.get().into())}</span>
            </button>
            <time>{move || time_of_day(second.get())}</time>
            <div class="tools">
                <button
                    class="button quiet"
                    hidden=off_shift
                    aria-label=words::TEST_SOUND.text()
                    on:click=|_| cab::act(|terminal, _| terminal.test_sound())
                >
                    {icon(Icon::SOUND)}
                </button>
                {preference_buttons()}
                <button
                    class="button quiet"
                    hidden=off_shift
                    disabled=move || is_alerted.get() || super::person::holds_train(cab)
                    aria-label=words::END_SHIFT.text()
                    on:click=open(Form::EndShift)
                >
                    {icon(icons::POWER)}
                </button>
            </div>
        </header>
    }
    .into_any()
}

fn time_of_day(second: i64) -> String {
    let date = js_sys::Date::new(&(second as f64 * 1000.0).into());
    format!(
        "{:02}:{:02}:{:02}",
        date.get_hours(),
        date.get_minutes(),
        date.get_seconds()
    )
}
