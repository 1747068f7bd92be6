//! Roads on the map: faint while open, solid while closed, and coloured only when amiss.

use leptos::prelude::untrack;
use yardwatch_core::engine::Engine;
use yardwatch_core::yard::{Point, Position, Vector};

use crate::control::crossing_status::{condition, tone};
use crate::control::map::{Colour, MapCanvas};
use crate::control::ui::Tone;
use crate::shell::Translate;

/// Pixels to the metre, from which a crossing that is in order is named.
const NAMED_FROM: f64 = 0.2;

/// Every road, as it looks while it is open.
pub fn roads(canvas: &MapCanvas) {
    let width = canvas.pixels(6.0, 3.0);
    for crossing in &canvas.yard.file().crossings {
        canvas.faint(0.5, || {
            canvas.lines(
                bars(canvas, canvas.yard.roads(crossing)),
                Colour::Track,
                width,
            )
        });
    }
}

pub fn draw(canvas: &MapCanvas, engine: &Engine) {
    roads(canvas);
    let width = canvas.pixels(6.0, 3.0);
    for (plan, state) in engine.crossings() {
        let bars = bars(canvas, plan.roads.iter().copied());
        let alarm = match tone(state, engine.now()) {
            Tone::Normal => None,
            Tone::Warning => Some(Colour::Warning),
            _ => Some(Colour::Fault),
        };
        if state.status.warning {
            canvas.lines(&bars, alarm.unwrap_or(Colour::Strong), width);
        }
        let Some([end, _]) = bars.first() else {
            continue;
        };
        if let Some(colour) = alarm {
            let [mode, road] =
                untrack(|| condition(state, engine.now()).map(|message| message.get()));
            canvas.plate(*end, &format!("{} · {mode} · {road}", plan.id), colour);
        } else if canvas.camera.scale >= NAMED_FROM {
            canvas.label(*end, &plan.id, Colour::Text);
        }
    }
}

/// A stroke across the track at each place, its northern end first.
fn bars(canvas: &MapCanvas, roads: impl Iterator<Item = Position>) -> Vec<[Point; 2]> {
    let reach = canvas.pixels(9.0, 8.0) / canvas.camera.scale;
    let bars = roads.filter_map(|road| canvas.yard.pose(road)).map(|pose| {
        let across =
            Vector::new(-pose.direction.y, pose.direction.x) * reach.copysign(pose.direction.x);
        [pose.point + across, pose.point - across]
    });
    bars.collect()
}
