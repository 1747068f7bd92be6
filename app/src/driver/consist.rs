//! Entering the consist, in gloves: nothing to type, and nothing small.

use leptos::prelude::*;
use yardwatch_core::locate::Input;
use yardwatch_core::train::{Consist, Mode};

use super::cab::{self, Cab, Form, with_engine};
use super::words;
use crate::shell::{Message, Translate};

/// The consist as it is for the present or last movement.
fn present(cab: Cab) -> Option<Consist> {
    cab.time.track();
    let consist = with_engine(|engine| engine.train(&cab.loco.read_value())?.consist().copied())??;
    let mode = cab.own.read().as_ref().and_then(|own| own.mode);
    Some(Consist {
        mode: mode.unwrap_or(consist.mode),
        ..consist
    })
}

pub fn button(cab: Cab) -> AnyView {
    let summary = move || match present(cab) {
        None => words::SET_CONSIST.get().into(),
        Some(consist) if consist.cars == 0 => words::cars(0),
        Some(consist) => {
            let (mode, load) = (words::mode(consist.mode), words::load(consist.is_loaded()));
            format!(
                "{} · {} · {}",
                words::cars(consist.cars),
                mode.get(),
                load.get()
            )
        }
    };
    view! {
        <button class="button consist" on:click=move |_| cab.form.set(Some(Form::Consist))>
            <small>{words::CONSIST.text()}</small>
            {summary}
        </button>
    }
    .into_any()
}

pub fn editor(cab: Cab) -> AnyView {
    let is_faulty = with_engine(|engine| {
        let train = engine.train(&cab.loco.read_value())?;
        Some(
            train
                .faulty_inputs(&engine.yard().file().fleet)
                .contains(&Input::Consist),
        )
    });
    // The fault may be in a length or a deceleration, which the driver can neither see nor change.
    let before = present(cab).filter(|_| is_faulty != Some(Some(true)));
    let draft = RwSignal::new(before.unwrap_or(Consist::new(1, Mode::Pushing)));
    let confirm = move |_| {
        cab.form.set(None);
        cab::act(|terminal, now| terminal.set_consist(draft.get_untracked(), now));
    };
    let by_mode = |mode| {
        choice(draft, words::mode(mode), move |consist| Consist {
            mode,
            ..consist
        })
    };
    let by_load = |loaded| {
        choice(draft, words::load(loaded), move |consist| {
            consist.with_load(loaded)
        })
    };
    view! {
        <section class="cover consist">
            <h2>{words::CONSIST.text()}</h2>
            <div class="choices">
                {stepper(draft, "−", words::FEWER, -1)}
                <output>{move || words::cars(draft.get().cars)}</output>
                {stepper(draft, "+", words::MORE, 1)}
            </div>
            <div class="choices">{[Mode::Pushing, Mode::Towing].map(by_mode)}</div>
            <div class="choices">{[true, false].map(by_load)}</div>
            <div class="controls">
                <button class="button" on:click=move |_| cab.form.set(None)>
                    {words::CANCEL.text()}
                </button>
                <button class="button primary" on:click=confirm>
                    {words::CONFIRM.text()}
                </button>
            </div>
        </section>
    }
    .into_any()
}

fn stepper(draft: RwSignal<Consist>, sign: &'static str, label: Message, step: i32) -> AnyView {
    let stepped = move || {
        let consist = draft
            .get()
            .with_cars(draft.get().cars.checked_add_signed(step)?);
        consist.implausible_field().is_none().then_some(consist)
    };
    view! {
        <button
            class="button step"
            aria-label=label.text()
            disabled=move || stepped().is_none()
            on:click=move |_| untrack(stepped).into_iter().for_each(|consist| draft.set(consist))
        >
            {sign}
        </button>
    }
    .into_any()
}

/// It shows as chosen when choosing it would change nothing.
fn choice(
    draft: RwSignal<Consist>,
    label: Message,
    choose: impl Fn(Consist) -> Consist + Copy + Send + Sync + 'static,
) -> AnyView {
    let is_chosen = move || choose(draft.get()) == draft.get();
    view! {
        <button
            class="button"
            aria-pressed=move || is_chosen().to_string()
            disabled=move || draft.get().cars == 0
            on:click=move |_| draft.update(|consist| *consist = choose(*consist))
        >
            {label.text()}
        </button>
    }
    .into_any()
}
