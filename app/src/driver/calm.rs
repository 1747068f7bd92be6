//! The view with no alert: own speed, the track ahead, and what lies on it.

use leptos::prelude::*;
use yardwatch_core::engine::TrainView;

use yardwatch_core::terminal::Verdict;

use super::cab::{Cab, is_tracked};
use super::picture::Picture;
use super::{ahead, consist, icons, outlook, person, track, words};
use crate::shell::{Translate, icon, language};

pub fn view(cab: Cab, picture: Memo<Picture>) -> AnyView {
    view! {
        <div class="calm">
            <div class="side">{dial(cab)} <div class="panels">{panels(cab)}</div></div>
            {ahead::view(picture)} {track::view(cab)}
            {outlook::view(cab)} <div class="controls">{consist::button(cab)} {person::hold_button(cab)}</div>
        </div>
    }
    .into_any()
}

/// The cards under the speed. Each draws nothing while it has nothing to say, and every alert that
/// fills the screen covers them all.
fn panels(cab: Cab) -> Vec<AnyView> {
    vec![
        person::cards(cab),
        coupling(cab),
        consist::card(cab),
        super::stop::panel(cab),
        super::job::view(cab),
    ]
}

pub fn verdict(cab: Cab) -> AnyView {
    let verdict = Memo::new(move |_| cab.screen.read().verdict);
    let shape = move || match verdict.get() {
        Verdict::Known(level) => icons::of_level(level),
        Verdict::Unknown(_) => icons::UNKNOWN,
    };
    view! {
        <p class=move || format!("verdict {}", verdict.get().as_str()) role="status">
            {move || icon(shape())}
            {move || words::verdict(verdict.get()).get()}
        </p>
    }
    .into_any()
}

fn dial(cab: Cab) -> AnyView {
    // An old speed would pass for the present one.
    let live = move |describe: fn(&TrainView) -> Option<String>, otherwise: &'static str| {
        move || {
            let own = cab.own.read();
            own.as_ref()
                .filter(|own| is_tracked(own))
                .and_then(describe)
                .unwrap_or(otherwise.into())
        }
    };
    view! {
        <section class="dial card">
            {verdict(cab)}
            <p class="speed">
                <b>{live(speed, "–")}</b>
                "km/h"
                {outlook::limit(cab)}
            </p>
            <p class="whereabouts">
                <span>{live(track_name, "")}</span>
                <span>{live(|own| Some(format!("±{} m", own.error.0.ceil() as u32)), "")}</span>
            </p>
        </section>
    }
    .into_any()
}

fn speed(own: &TrainView) -> Option<String> {
    let kmh = if own.is_moving {
        own.speed.kmh().round() as u32
    } else {
        0
    };
    Some(kmh.to_string())
}

fn track_name(own: &TrainView) -> Option<String> {
    track::name(own.position.zone())
}

fn coupling(cab: Cab) -> AnyView {
    let texts = Memo::new(move |_| {
        let (screen, language) = (cab.screen.read(), language());
        let conflict = screen.coupling.as_ref()?;
        Some((language.subject(conflict), language.measure(conflict)))
    });
    let draw = |(subject, gap)| view! { <p class="coupling card">{subject} " " <b>{gap}</b></p> };
    (move || texts.get().map(draw)).into_any()
}
