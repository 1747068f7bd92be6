//! What a terminal shows of the person who carries it: their train, their hold and their work sites.

mod crew;
mod site;

use leptos::prelude::*;
use yardwatch_core::engine::WorkSite;
use yardwatch_core::locate::Work;
use yardwatch_core::protocol::Link;
use yardwatch_core::train::LocoId;

pub use self::crew::form as crew_form;
pub use self::site::form as site_form;
use super::cab::{self, Cab, Form};
use super::emergency::two_taps;
use super::words;
use crate::shell::{Message, Translate};

fn work(cab: Cab) -> Work {
    cab.person
        .read()
        .as_ref()
        .map(|it| it.work.clone())
        .unwrap_or_default()
}

pub fn holds_train(cab: Cab) -> bool {
    matches!(work(cab), Work::Between(_))
}

fn set_work(work: Work) {
    cab::act(|terminal, now| terminal.set_work(work, now));
}

/// One tap holds the train. It takes two to release it, so that a sleeve cannot.
pub fn hold_button(cab: Cab) -> AnyView {
    if cab.person.read().is_none() {
        return ().into_any();
    }
    let own_loco = move || untrack(|| work(cab)).loco().cloned();
    let release = move || set_work(own_loco().map_or(Work::Alone, Work::Beside));
    let (is_armed, tap_to_release) = two_taps(cab, release);
    let press = move |_| match own_loco() {
        Some(_) if untrack(|| holds_train(cab)) => tap_to_release(),
        Some(loco) => set_work(Work::Between(loco)),
        None => cab.form.set(Some(Form::Crew)),
    };
    let label = move || match (holds_train(cab), is_armed.get()) {
        (false, _) => words::GO_BETWEEN,
        (true, false) => words::COME_OUT,
        (true, true) => words::COME_OUT_AGAIN,
    };
    view! { <button class="button" class:armed=is_armed on:click=press>{move || label().get()}</button> }.into_any()
}

#[derive(Clone, PartialEq)]
enum CardButton {
    HandBack(String),
    /// Getting on or off their train.
    Change(Work, String),
}

/// A card's class, its words and its button.
type Card = (&'static str, String, Option<CardButton>);

pub fn cards(cab: Cab) -> AnyView {
    let cards = Memo::new(move |_| list(cab).unwrap_or_default());
    let is_offline = Memo::new(move |_| cab.screen.read().link != Link::Gateway);
    let draw = move |(class, text, button): Card| {
        let button = button.map(|button| match button {
            CardButton::Change(work, label) => {
                view! { <button class="button" on:click=move |_| set_work(work.clone())>{label}</button> }.into_any()
            }
            CardButton::HandBack(site) => {
                let site = StoredValue::new(site);
                let (is_armed, tap) = two_taps(cab, move || cab::act(|it, _| it.hand_back_site(site.get_value())));
                let label = move || if is_armed.get() { words::TAP_AGAIN } else { words::HAND_BACK };
                view! { <button class="button" disabled=is_offline on:click=move |_| tap()>{move || label().get()}</button> }.into_any()
            }
        });
        view! { <div class=class role="status"><p>{text}</p> {button}</div> }
    };
    (move || cards.get().into_iter().map(draw).collect_view()).into_any()
}

fn list(cab: Cab) -> Option<Vec<Card>> {
    const PLAIN: &str = "person-card";
    const SAFE: &str = "person-card safe";
    const UNSAFE: &str = "person-card unsafe";
    let (status, mut cards) = (cab.person.get()?, Vec::new());
    if let Some(fault) = cab.screen.read().fault.filter(|it| it.is_of_person()) {
        let (title, advice) = words::fault(fault);
        let text = words::FAULT_LINE.with(&[("title", &title.get()), ("advice", &advice.get())]);
        cards.push((UNSAFE, text, None));
    }
    if let Some(loco) = status.work.loco() {
        let change = |work: fn(LocoId) -> Work, label: Message| {
            Some(CardButton::Change(work(loco.clone()), label.get().into()))
        };
        let (class, words, button) = match status.work {
            Work::Between(_) if status.is_hold_shown => (SAFE, words::HOLD_SHOWN, None),
            Work::Between(_) => (UNSAFE, words::HOLD_NOT_SHOWN, None),
            Work::Riding(_) => (
                PLAIN,
                words::RIDES_ON,
                change(Work::Beside, words::STEP_OFF),
            ),
            _ => (
                PLAIN,
                words::WORKS_WITH,
                change(Work::Riding, words::STEP_ON),
            ),
        };
        cards.push((class, words.with(&[("loco", loco)]), button));
    }
    let site = |site: WorkSite| {
        let (class, words) = match site.granted {
            Some(_) => (SAFE, words::SITE_GRANTED),
            None => (UNSAFE, words::SITE_ASKED),
        };
        (
            class,
            words.with(&[("reason", &site.reason)]),
            Some(CardButton::HandBack(site.id)),
        )
    };
    cards.extend(status.sites.into_iter().map(site));
    Some(cards)
}
