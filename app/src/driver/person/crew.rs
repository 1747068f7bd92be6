//! Saying which train one works with.

use leptos::prelude::*;
use yardwatch_core::locate::Work;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Metres;

use super::{set_work, work};
use crate::driver::cab::{Cab, with_engine};
use crate::driver::words;
use crate::shell::Translate;

const MOST_OFFERED: usize = 4;

/// The list stands still, so that no other train comes under the finger.
pub fn form(cab: Cab) -> AnyView {
    let present = work(cab);
    let choice = move |work: Work, label: String| {
        let is_chosen = (work == present).to_string();
        let choose = move |_| {
            set_work(work.clone());
            cab.form.set(None);
        };
        view! { <button class="button" aria-pressed=is_chosen on:click=choose>{label}</button> }
    };
    let pair = |loco: LocoId| {
        let [beside, riding] = [words::BESIDE, words::RIDING].map(|it| it.with(&[("loco", &loco)]));
        [
            choice(Work::Beside(loco.clone()), beside),
            choice(Work::Riding(loco), riding),
        ]
    };
    view! {
        <section class="cover crew">
            <h2>{words::WHICH_TRAIN.text()}</h2>
            <p>{words::CREW_ADVICE.text()}</p>
            <div class="choices">{nearest_trains(cab).into_iter().map(pair).collect_view()}</div>
            <div class="controls">
                {choice(Work::Alone, words::NO_TRAIN.get().into())}
                <button class="button" on:click=move |_| cab.form.set(None)>{words::CANCEL.text()}</button>
            </div>
        </section>
    }
    .into_any()
}

/// With no position of the person's own, it gives them all.
fn nearest_trains(cab: Cab) -> Vec<LocoId> {
    let nearest = with_engine(|engine| {
        let (yard, person) = (engine.yard(), cab.person.get()?.person);
        let point = engine
            .person(&person)
            .and_then(|it| Some(it.latest()?.point(yard)));
        let mut trains = Vec::from_iter(engine.trains());
        let mut nearest = Vec::new();
        while !trains.is_empty() && (nearest.len() < MOST_OFFERED || point.is_none()) {
            let apart = |index: &usize| {
                point
                    .and_then(|it| trains[*index].distance_from(yard, it))
                    .unwrap_or(Metres::INFINITY)
            };
            nearest.push(
                trains
                    .remove((0..trains.len()).min_by_key(apart)?)
                    .loco()
                    .clone(),
            );
        }
        Some(nearest)
    });
    nearest.flatten().unwrap_or_default()
}
