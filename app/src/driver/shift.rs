//! Starting a shift, signing on, and ending the shift.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use yardwatch_core::language::messages::home::ADVISORY_ONLY;
use yardwatch_core::protocol::Duty;

use super::cab::{self, Cab};
use super::{icons, storage, words};
use crate::shell::{Icon, Translate, icon};

/// So many of the last drivers can sign on with one tap.
const MOST_OFFERED: usize = 3;

/// A shift may start with no name, since nothing must stand between a driver and the sound.
pub fn start(cab: Cab) -> AnyView {
    let is_on_shift = cab.screen.read().is_on_shift;
    let name = RwSignal::new(cab.driver.get().filter(|_| is_on_shift).unwrap_or_default());
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        cab.form.set(None);
        cab::set_shift(true);
        cab::act(|terminal, now| {
            terminal.sign_on(&name.get_untracked(), now);
            terminal.test_sound();
        });
    };
    let offer = move |driver: String| {
        let (shown, chosen) = (driver.clone(), driver.clone());
        view! {
            <button
                type="button"
                class="button"
                aria-pressed=move || (*name.read() == driver).to_string()
                on:click=move |_| name.set(chosen.clone())
            >
                {shown}
            </button>
        }
    };
    let recent = cab::recent_drivers().into_iter().take(MOST_OFFERED);
    let (title, label) = match is_on_shift {
        true => (words::WHO_DRIVES, words::SIGN_ON),
        false if cab.is_on_foot() => (words::PHONE_START_TITLE, words::START),
        false => (words::START_TITLE, words::START),
    };
    let is_carried = cab.person.read().is_some();
    // The gateway has to be told anew whose position this is.
    let toggle_carried = move |_| {
        storage::set_carried(!is_carried);
        _ = window().location().reload();
    };
    view! {
        <form class="cover start" on:submit=submit>
            <h2>{title.text()}</h2>
            <div class="drivers" hidden=cab.is_on_foot()>
                <label class="field">
                    {words::DRIVER_NAME.text()}
                    <input autocomplete="off" maxlength=Duty::MAX_NAME_CHARS bind:value=name />
                </label>
                {recent.map(offer).collect_view()}
            </div>
            <div class="choices" hidden=is_on_shift || cab.is_on_foot()>
                <button type="button" class="button" aria-pressed=is_carried.to_string() on:click=toggle_carried>
                    {icon(icons::DRIVER)} {words::CARRIED.text()}
                </button>
            </div>
            <p hidden=!is_carried>{words::KEEP_IN_VIEW.text()}</p>
            <p>{words::START_ADVICE.text()}</p>
            <small>{ADVISORY_ONLY.text()}</small>
            <div class="controls"><button class="button primary">{icon(Icon::SOUND)} {label.text()}</button></div>
        </form>
    }
    .into_any()
}

/// Any alert covers it, so a shift cannot be ended while one sounds.
pub fn end(cab: Cab) -> AnyView {
    let confirm = move |_| {
        cab.form.set(None);
        cab::act(|terminal, now| terminal.sign_on("", now));
        cab::set_shift(false);
    };
    view! {
        <section class="cover">
            <h2>{words::END_SHIFT_QUESTION.text()}</h2>
            <p>{words::END_SHIFT_ADVICE.text()}</p>
            <div class="controls">
                <button class="button danger" on:click=confirm>{words::YES_END_SHIFT.text()}</button>
                <button class="button" on:click=move |_| cab.form.set(None)>{words::CANCEL.text()}</button>
            </div>
        </section>
    }
    .into_any()
}
