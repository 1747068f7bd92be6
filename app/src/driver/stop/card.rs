//! The distance to go, the speed against the curve, the brake, and then the result.

use leptos::prelude::*;
use yardwatch_core::language::messages::stopping as words;
use yardwatch_core::stop::Trouble;
use yardwatch_core::stop::guide::{Advice, NOTCHES};
use yardwatch_core::units::Metres;

use super::camera::Camera;
use crate::driver::cab;
use crate::shell::Translate;

/// The graph's size in its own units, and where the mark is in it.
const HEIGHT: f64 = 20.0;
const MARK: f64 = 94.0;

pub fn view(advice: RwSignal<Option<Advice>>, camera: Camera) -> AnyView {
    let text = move |describe: fn(&Advice) -> String| {
        let memo = Memo::new(move |_| advice.read().as_ref().map(describe).unwrap_or_default());
        move || memo.get()
    };
    let camera_fault = move || camera.has_failed.get().then(|| words::NO_CAMERA.get());
    let dismiss = |_| cab::act(|terminal, _| terminal.guide().dismiss());
    view! {
        <section class="stopping card" data-stop=text(|advice| state(advice).into())>
            <h3>{text(|advice| advice.name.clone())}</h3>
            <button class="button quiet" on:click=dismiss>{words::DISMISS.text()}</button>
            <p class="to-go"><b>{text(distance)}</b> <span>{text(accuracy)}</span></p>
            <svg viewBox="0 -2 100 24" role="img" aria-label=words::CURVE.text()>
                <path class="ground" d="M0 20H100M94 12V20" />
                <path class="curve" d=text(curve) />
                <path class="train" d=text(train) />
            </svg>
            <p class="order" style=("--notch", text(|advice| format!("{}%", 100 / NOTCHES * advice.notch)))>{text(order)}</p>
            <p class="speeds">{text(speeds)} " " <span class="error">{camera_fault}</span></p>
        </section>
    }
    .into_any()
}

fn state(advice: &Advice) -> &'static str {
    match advice.is_on_mark() {
        Some(true) if advice.has_arrived => "on-mark",
        _ if advice.has_arrived => "off-mark",
        _ if advice.guidance.trouble.is_some() => "trouble",
        _ if advice.notch > 0 => "braking",
        _ => "running",
    }
}

fn distance(advice: &Advice) -> String {
    let to_go = advice.guidance.to_go.0;
    let size = format!(
        "{:.*}",
        if advice.has_arrived {
            2
        } else {
            usize::from(to_go < 10.0)
        },
        to_go.abs()
    );
    match (to_go < 0.0, advice.has_arrived) {
        (true, _) => words::PAST.with(&[("n", &size)]),
        (false, true) => words::SHORT.with(&[("n", &size)]),
        (false, false) => format!("{size} m"),
    }
}

fn accuracy(advice: &Advice) -> String {
    let accuracy = advice.accuracy().0;
    format!("±{accuracy:.*} m", if accuracy < 0.95 { 2 } else { 0 })
}

fn order(advice: &Advice) -> String {
    let message = match (advice.is_on_mark(), advice.guidance.trouble) {
        (Some(true), _) if advice.has_arrived => words::ON_MARK,
        (Some(false), _) if advice.has_arrived => words::OFF_MARK,
        (_, Some(Trouble::SignNotSeen)) if advice.guidance.standing => words::SIGN_NOT_SEEN,
        _ if advice.has_arrived => words::UNSURE,
        _ if advice.guidance.standing => words::MOVE_UP,
        (_, Some(Trouble::CannotStop)) => words::CANNOT_STOP,
        _ if advice.notch > 0 => {
            return words::BRAKE.with(&[("n", &format_args!("{}/{NOTCHES}", advice.notch))]);
        }
        (_, Some(Trouble::FallsShort)) => words::FALLS_SHORT,
        _ => match advice.brake_in.filter(|run| *run >= Metres(1.0)) {
            Some(run) => return words::BRAKE_IN.with(&[("n", &(run.0 as u32))]),
            None => words::RELEASE,
        },
    };
    message.get().into()
}

fn speeds(advice: &Advice) -> String {
    let guidance = &advice.guidance;
    let [now, curve] = [guidance.speed, guidance.curve.speed(guidance.to_go)]
        .map(|speed| format!("{:.1}", speed.kmh()));
    let speeds = words::SPEEDS.with(&[("now", &now), ("curve", &curve)]);
    match (advice.sees_sign, guidance.trouble) {
        (true, _) => format!("{speeds} · {}", words::SIGN_SEEN.get()),
        (_, Some(Trouble::SignNotSeen)) if !guidance.standing => words::SIGN_NOT_SEEN.get().into(),
        _ => speeds,
    }
}

/// The run that the graph shows. It closes in by steps, since a sliding scale hides all progress.
fn span(advice: &Advice) -> Metres {
    let to_go = advice.guidance.to_go;
    [5.0, 25.0, 100.0]
        .map(Metres)
        .into_iter()
        .find(|span| *span >= to_go)
        .unwrap_or(to_go)
}

fn point(advice: &Advice, to_go: Metres, speed: f64) -> String {
    let top = advice.guidance.curve.speed(span(advice)).0;
    let x = (MARK * (1.0 - to_go / span(advice))).min(99.0);
    format!("{x:.1} {:.1}", HEIGHT * (1.0 - speed / top).max(0.0))
}

fn curve(advice: &Advice) -> String {
    let points = (0..=16).map(|step| {
        let to_go = span(advice) * (f64::from(step * step) / 256.0);
        point(advice, to_go, advice.guidance.curve.speed(to_go).0)
    });
    format!("M{}", points.collect::<Vec<_>>().join("L"))
}

fn train(advice: &Advice) -> String {
    format!(
        "M{}h0",
        point(advice, advice.guidance.to_go, advice.guidance.speed.0)
    )
}
