//! Dragging, pinching and tapping, with a mouse or with fingers.

use std::collections::BTreeMap;

use yardwatch_core::yard::{Point, Vector};

use super::camera::Camera;

/// A press that wanders less than this is a tap.
const TAP_SLACK_PX: f64 = 6.0;

#[derive(Debug, Default)]
pub struct Gestures {
    pressed: BTreeMap<i32, Point>,
    travel_px: f64,
}

impl Gestures {
    pub fn press(&mut self, pointer: i32, pixel: Point) {
        if self.pressed.is_empty() {
            self.travel_px = 0.0;
        }
        self.pressed.insert(pointer, pixel);
    }

    /// Moves the camera with the pointer, and says whether this has become a drag.
    pub fn drag(&mut self, pointer: i32, pixel: Point, camera: &mut Camera) -> bool {
        let Some(before) = self
            .pressed
            .get_mut(&pointer)
            .map(|at| std::mem::replace(at, pixel))
        else {
            return false;
        };
        self.travel_px += before.distance_to(pixel);
        match self.pressed.iter().find(|(other, _)| **other != pointer) {
            Some((_, pivot)) => {
                let spread = |finger: Point| finger.distance_to(*pivot).max(1.0);
                camera.zoom(spread(pixel) / spread(before), *pivot);
            }
            None => camera.pan(pixel - before),
        }
        self.travel_px > TAP_SLACK_PX
    }

    /// Whether the press was a tap.
    pub fn release(&mut self, pointer: i32) -> bool {
        self.pressed.remove(&pointer).is_some() && self.travel_px <= TAP_SLACK_PX
    }
}

/// Arrows pan, and plus and minus zoom. Says whether the key was one of those.
pub fn steer(key: &str, camera: &mut Camera) -> bool {
    const STEP_PX: f64 = 80.0;
    let middle = (camera.size / 2.0).to_point();
    match key {
        "ArrowLeft" => camera.pan(Vector::new(STEP_PX, 0.0)),
        "ArrowRight" => camera.pan(Vector::new(-STEP_PX, 0.0)),
        "ArrowUp" => camera.pan(Vector::new(0.0, STEP_PX)),
        "ArrowDown" => camera.pan(Vector::new(0.0, -STEP_PX)),
        "+" | "=" => camera.zoom(1.5, middle),
        "-" => camera.zoom(1.0 / 1.5, middle),
        _ => return false,
    }
    true
}
