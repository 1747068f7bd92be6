//! Stopping on a mark: the guidance card, the camera and its calibration.

mod calibrate;
mod camera;
mod card;
mod results;

use leptos::prelude::*;
use yardwatch_core::stop::guide::Advice;

use self::camera::Camera;
use super::cab::{self, Cab};

pub fn panel(cab: Cab) -> AnyView {
    let advice = RwSignal::<Option<Advice>>::new(None);
    let is_calibrating = RwSignal::new(false);
    let camera = Camera::new(cab);
    Effect::new(move || {
        cab.time.track();
        let (mut latest, mut arrival) = (None, None);
        cab::act(|terminal, now| {
            terminal.guide().has_camera = camera.can_range();
            terminal.step_guide(now);
            latest = terminal.guide().advice().cloned();
            arrival = terminal.guide().poll_arrival();
        });
        untrack(|| results::deliver(cab, arrival));
        if advice.with_untracked(|shown| *shown != latest) {
            advice.set(latest);
        }
    });
    let is_guiding = Memo::new(move |_| advice.read().is_some());
    let wants_camera = Memo::new(move |_| {
        is_calibrating.get() || (is_guiding.get() && camera.table.read().is_some())
    });
    Effect::new(move || camera.switch(wants_camera.get()));
    let contents = move || match (is_calibrating.get(), is_guiding.get()) {
        (true, _) => calibrate::view(camera, is_calibrating),
        (false, true) => card::view(advice, camera),
        (false, false) => calibrate::button(cab, is_calibrating),
    };
    contents.into_any()
}
