//! "Which track are you on?" It lies over the track ahead, which a standing train does not need.

use leptos::prelude::*;
use yardwatch_core::terminal::TrackQuestion;
use yardwatch_core::yard::{
    Position, Yard, ZoneId, is_speakable, is_track_number, vector_to_course,
};

use super::cab::{self, Cab, with_engine};
use super::picture::{THUMBNAIL_BOX, thumbnail};
use super::words;
use crate::shell::Translate;

pub fn view(cab: Cab) -> AnyView {
    let draw = |question: TrackQuestion| match question.is_open {
        true => asked(&question),
        false => folded(&question),
    };
    (move || cab.track_question.get().map(draw)).into_any()
}

pub fn name(zone: ZoneId) -> Option<String> {
    with_engine(|engine| label(engine.yard(), zone))?
}

/// A name that someone chose stands alone, and any other follows the word for a track.
pub fn label(yard: &Yard, zone: ZoneId) -> Option<String> {
    let is_named = yard.file().zones.get(zone.index())?.name.is_some();
    Some(match yard.track_name(zone) {
        name if is_named && !is_track_number(&name) => name,
        name => words::TRACK.with(&[("name", &name)]),
    })
}

fn set_open(is_open: bool) {
    cab::act(|terminal, _| terminal.set_track_question_open(is_open));
}

fn asked(question: &TrackQuestion) -> AnyView {
    let choices = question.tracks.iter().map(|track| choice(question, *track));
    let dismiss = if question.answer.is_some() {
        words::CANCEL
    } else {
        words::NOT_NOW
    };
    view! {
        <section class="track-question card" aria-label=words::WHICH_TRACK.get()>
            <h2>{words::WHICH_TRACK.get()}</h2>
            <p>{facing(question)}</p>
            <div class="tracks">{choices.collect::<Vec<_>>()}</div>
            <button class="button" on:click=|_| set_open(false)>{dismiss.get()}</button>
        </section>
    }
    .into_any()
}

/// Before the train has moved, only the compass can say which way is meant.
fn facing(question: &TrackQuestion) -> String {
    if question.has_direction {
        return words::FACING_AS_MOVED.get().into();
    }
    let pose = with_engine(|engine| engine.yard().pose(question.facing)).flatten();
    let course = pose.map_or(0.0, |pose| vector_to_course(pose.direction));
    words::FACING.with(&[("direction", &direction(Some(course)))])
}

/// The nearest of the eight points of the compass.
pub fn direction(course_deg: Option<f64>) -> &'static str {
    let mut points = words::COMPASS.get().split(' ');
    let point = course_deg.and_then(|course| points.nth((course / 45.0).round() as usize % 8));
    point.unwrap_or("?")
}

fn choice(question: &TrackQuestion, track: Position) -> AnyView {
    let zone = track.zone();
    let paths = with_engine(|engine| thumbnail(engine.yard(), question, track));
    let [all, own] = paths.flatten().unwrap_or_default();
    let namesakes = question
        .tracks
        .iter()
        .filter(|other| name(other.zone()) == name(zone));
    let id = with_engine(|engine| engine.yard()[zone].id.clone())
        .filter(|id| namesakes.count() > 1 && is_speakable(id));
    view! {
        <button
            class="button"
            aria-pressed=(question.answer == Some(zone)).to_string()
            on:click=move |_| cab::act(|terminal, now| terminal.answer_track(zone, now))
        >
            <svg viewBox=THUMBNAIL_BOX aria-hidden="true">
                <path d=all />
                <path class="own" d=own />
            </svg>
            <span>{name(zone)} " " <small>{id}</small></span>
        </button>
    }
    .into_any()
}

fn folded(question: &TrackQuestion) -> AnyView {
    let state = if question.is_owed {
        words::CHOSEN_UNSENT
    } else {
        words::CHOSEN
    };
    let answer = question
        .answer
        .and_then(name)
        .map(|name| state.with(&[("name", &name)]));
    let label = if answer.is_some() {
        words::CHANGE_TRACK
    } else {
        words::WHICH_TRACK
    };
    view! {
        <button class="button track-answer" on:click=|_| set_open(true)>
            <small>{answer}</small> " " {label.get()}
        </button>
    }
    .into_any()
}
