//! Roads on the map: faint while open, solid while closed, and coloured only when amiss.

use leptos::prelude::untrack;
use yardwatch_core::engine::Engine;
use yardwatch_core::yard::{Point, Position, Vector};

use super::{tone, words};
use crate::control::map::{Ink, Pen};
use crate::control::ui::Tone;
use crate::shell::Translate;

/// Pixels to the metre, from which a crossing that is in order is named.
const NAMED_FROM: f64 = 0.2;

pub fn draw(pen: &Pen, engine: &Engine) {
    let width = pen.pixels(6.0, 3.0);
    for crossing in &pen.yard.file().crossings {
        pen.faint(0.5, || {
            pen.lines(bars(pen, pen.yard.roads(crossing)), Ink::Track, width)
        });
    }
    for (plan, state) in engine.crossings() {
        let bars = bars(pen, plan.roads.iter().copied());
        let alarm = match tone(state, engine.now()) {
            Tone::Normal => None,
            Tone::Warning => Some(Ink::Warning),
            _ => Some(Ink::Fault),
        };
        if state.status.warning {
            pen.lines(&bars, alarm.unwrap_or(Ink::Strong), width);
        }
        let Some([end, _]) = bars.first() else {
            continue;
        };
        if let Some(ink) = alarm {
            let [mode, road] =
                untrack(|| words::condition(state, engine.now()).map(|message| message.get()));
            pen.plate(*end, &format!("{} · {mode} · {road}", plan.id), ink);
        } else if pen.camera.scale >= NAMED_FROM {
            pen.label(*end, &plan.id, Ink::Text);
        }
    }
}

/// A stroke across the track at each place, its northern end first.
fn bars(pen: &Pen, roads: impl Iterator<Item = Position>) -> Vec<[Point; 2]> {
    let reach = pen.pixels(9.0, 8.0) / pen.camera.scale;
    let bars = roads.filter_map(|road| pen.yard.pose(road)).map(|pose| {
        let across =
            Vector::new(-pose.direction.y, pose.direction.x) * reach.copysign(pose.direction.x);
        [pose.point + across, pose.point - across]
    });
    bars.collect()
}
