//! The distance to go, the speed against the curve, the brake, and then the result.

use leptos::prelude::*;
use yardwatch_core::language::messages::stopping as words;
use yardwatch_core::stop::Trouble;
use yardwatch_core::stop::guide::{Advice, Instruction, NOTCHES};
use yardwatch_core::units::Metres;

use super::camera::Camera;
use crate::driver::cab;
use crate::shell::Translate;

/// The graph's size in its own units, and where the mark is in it.
const HEIGHT: f64 = 20.0;
const MARK: f64 = 94.0;

pub fn view(
    advice: RwSignal<Option<Advice>>,
    instruction: RwSignal<Option<Instruction>>,
    camera: Camera,
) -> AnyView {
    let text = move |describe: fn(&Advice) -> String| {
        let memo = Memo::new(move |_| advice.read().as_ref().map(describe).unwrap_or_default());
        move || memo.get()
    };
    let order = Memo::new(move |_| Some(order(advice.read().as_ref()?, instruction.get()?)));
    let camera_fault = move || camera.has_failed.get().then(|| words::NO_CAMERA.get());
    let dismiss = |_| cab::act(|terminal, _| terminal.guide().dismiss());
    view! {
        <section class="stopping card" data-stop=move || state(instruction.get())>
            <h3>{text(|advice| advice.name.clone())}</h3>
            <button class="button quiet" on:click=dismiss>{words::DISMISS.text()}</button>
            <p class="to-go"><b>{text(distance)}</b> <span>{text(accuracy)}</span></p>
            <p class="order" style=("--notch", move || brake_share(instruction.get()))>{order}</p>
            <svg viewBox="0 -2 100 24" role="img" aria-label=words::CURVE.text()>
                <path class="ground" d="M0 20H100M94 12V20" />
                <path class="curve" d=text(curve) />
                <path class="train" d=text(train) />
            </svg>
            <p class="speeds">{text(speeds)} " " <span class="error">{camera_fault}</span></p>
        </section>
    }
    .into_any()
}

fn state(instruction: Option<Instruction>) -> &'static str {
    match instruction {
        Some(Instruction::OnMark) => "on-mark",
        Some(Instruction::OffMark | Instruction::CheckByEye) => "off-mark",
        Some(Instruction::CannotStop | Instruction::TakePower | Instruction::SignNotSeen) => {
            "trouble"
        }
        Some(Instruction::Brake(_)) => "braking",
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

fn order(advice: &Advice, instruction: Instruction) -> String {
    let message = match instruction {
        Instruction::Approach => {
            let run = advice.brake_in.unwrap_or_default().0.max(1.0);
            return words::BRAKE_IN.with(&[("n", &(run as u32))]);
        }
        Instruction::Brake(notch) => {
            return words::BRAKE.with(&[("n", &format_args!("{notch}/{NOTCHES}"))]);
        }
        Instruction::Release => words::RELEASE,
        Instruction::TakePower => words::FALLS_SHORT,
        Instruction::CannotStop => words::CANNOT_STOP,
        Instruction::MoveUp => words::MOVE_UP,
        Instruction::SignNotSeen => words::SIGN_NOT_SEEN,
        Instruction::OnMark => words::ON_MARK,
        Instruction::OffMark => words::OFF_MARK,
        _ => words::UNSURE,
    };
    message.get().into()
}

fn brake_share(instruction: Option<Instruction>) -> String {
    let notch = match instruction {
        Some(Instruction::Brake(notch)) => notch,
        Some(Instruction::CannotStop) => NOTCHES,
        _ => 0,
    };
    format!("{}%", 100 / NOTCHES * notch)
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
