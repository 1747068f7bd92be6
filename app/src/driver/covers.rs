//! The screens that stand between the driver and the calm view.

use leptos::prelude::*;

use yardwatch_core::terminal::Fault;
use yardwatch_core::train::LocoId;

use super::enrol::enrol_form;
use super::{cab, icons, words};
use crate::shell::{Icon, Message, Route, Translate, icon};

pub fn fault(fault: Fault) -> AnyView {
    let (title, advice) = words::fault(fault);
    let shape = if fault == Fault::SoundBlocked {
        Icon::NO_SOUND
    } else {
        icons::FAULT
    };
    view! {
        <section class="cover fault">
            {icon(shape)} <h2>{title.text()}</h2> <p role="alert">{advice.text()}</p>
            <div class="controls">
                <button class="button" on:click=|_| cab::act(|terminal, _| terminal.dismiss_fault())>
                    {words::UNDERSTOOD.text()}
                </button>
            </div>
        </section>
    }
    .into_any()
}

pub fn enrol() -> AnyView {
    view! {
        <section class="cover">
            <h2>{words::ENROL_TITLE.text()}</h2>
            {enrol_form()}
        </section>
    }
    .into_any()
}

pub fn wrong_loco(loco: LocoId) -> AnyView {
    let naming = |message: Message| {
        let loco = loco.clone();
        move || message.with(&[("loco", &loco)])
    };
    view! {
        <section class="cover">
            <h2>{naming(words::WRONG_LOCO)}</h2>
            <a class="button primary" href=Route::Driver(loco.clone()).path()>
                {naming(words::OPEN_LOCO)}
            </a>
            {enrol_form()}
        </section>
    }
    .into_any()
}
