//! The strip that nothing covers: which locomotive, which link, and proof of life.

use leptos::prelude::*;
use yardwatch_core::train::LocoId;

use super::cab::{self, Cab};
use super::{icons, words};
use crate::shell::{Icon, Message, Translate, icon, preference_buttons};

pub fn view(cab: Cab, loco: &LocoId) -> AnyView {
    let link = Memo::new(move |_| cab.screen.read().link);
    let is_on_shift = Memo::new(move |_| cab.screen.read().is_on_shift);
    let second = Memo::new(move |_| cab.time.get().millis() / 1000);
    let shift_buttons = move || {
        let test = || cab::act(|terminal, _| terminal.test_sound());
        is_on_shift.get().then(|| {
            let end = button(words::END_SHIFT, icons::POWER, || cab::set_shift(false));
            (button(words::TEST_SOUND, icons::SOUND, test), end)
        })
    };
    view! {
        <header class="status-bar">
            <h1>{icon(Icon::LOCO)} {loco.to_string()}</h1>
            <p class=move || format!("link {}", link.get().as_str())>
                <span class="pulse" class:lit=move || second.get() % 2 == 0></span>
                {move || words::link(link.get()).get()}
            </p>
            <time>{move || time_of_day(second.get())}</time>
            <div class="tools">{preference_buttons()} {shift_buttons}</div>
        </header>
    }
    .into_any()
}

fn button(label: Message, picture: Icon, press: fn()) -> AnyView {
    view! {
        <button class="button quiet" aria-label=label.text() on:click=move |_| press()>
            {icon(picture)}
        </button>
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
