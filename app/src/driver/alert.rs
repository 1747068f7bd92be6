//! The alert that fills the screen: what, which locomotive, how far.

use leptos::prelude::*;
use yardwatch_core::alert::Alert;
use yardwatch_core::terminal::Screen;
use yardwatch_core::yard::Level;

use super::cab::{self, Cab};
use super::picture::Picture;
use super::{ahead, icons, person, words};
use crate::shell::{Translate, icon, language};

pub fn view(cab: Cab, picture: Memo<Picture>) -> AnyView {
    let level = Memo::new(move |_| read(cab, |alert| alert.conflict.level));
    let is_heeded = Memo::new(move |_| read(cab, |alert| alert.acknowledged.is_some()));
    let acknowledge = move |_| {
        if let Some(seen) = cab.screen.with_untracked(|screen| screen.alert.clone()) {
            cab::act(|terminal, now| terminal.acknowledge(&seen.conflict, now));
        }
    };
    // A warning can last as long as the hold, so it must not hide the way to end that.
    let holds_train = Memo::new(move |_| person::holds_train(cab));
    // An alert before the shift is silent, and any tap on it mends that.
    let start_shift = |_| cab::set_shift(true);
    let label = move || {
        if is_heeded.get() {
            words::ACKNOWLEDGED
        } else {
            words::ACKNOWLEDGE
        }
    };
    view! {
        <section
            class="alert"
            class:warning=move || level.get() == Level::Warning
            class:unheeded=move || !is_heeded.get()
            on:click=start_shift
        >
            {headline(cab, level)}
            {ahead::view(picture)}
            <div class="controls">
                <button class="button acknowledge" disabled=is_heeded on:click=acknowledge>
                    {move || label().get()}
                </button>
                {move || holds_train.get().then(|| untrack(|| person::hold_button(cab)))}
            </div>
        </section>
    }
    .into_any()
}

fn headline(cab: Cab, level: Memo<Level>) -> AnyView {
    let measure = Memo::new(move |_| read(cab, |alert| language().measure(&alert.conflict)));
    let is_long = move || {
        measure
            .read()
            .as_ref()
            .is_some_and(|text| text.len() > "9999 m".len())
    };
    let advice = move || read(cab, |alert| Screen::order(&alert.conflict).get());
    view! {
        <div class="words">
            <p class="level" role="alert">
                {move || icon(icons::of_level(level.get()))}
                {advice}
            </p>
            <h2>
                {move || read(cab, |alert| language().subject(&alert.conflict))}
                <span class="visually-hidden">{move || measure.read().is_some().then_some(", ")}</span>
                <b class:long=is_long>{measure}</b>
            </h2>
        </div>
    }
    .into_any()
}

fn read<T: Default>(cab: Cab, part: impl FnOnce(&Alert) -> T) -> T {
    cab.screen
        .read()
        .alert
        .as_ref()
        .map(part)
        .unwrap_or_default()
}
