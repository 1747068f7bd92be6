//! Stopping on a mark: the guidance card, the camera and its calibration.

mod calibrate;
mod camera;
mod card;
mod results;

use leptos::prelude::*;
use yardwatch_core::stop::guide::Advice;

use self::camera::Camera;
use super::cab::{self, Cab, Form, set_if_changed};

pub fn panel(cab: Cab) -> AnyView {
    let advice = RwSignal::<Option<Advice>>::new(None);
    let instruction = RwSignal::new(None);
    let is_calibrating = Memo::new(move |_| cab.form.get() == Some(Form::Calibration));
    // The train moves between the ranges, which closes the form, so they are kept here.
    let stations = RwSignal::default();
    let camera = Camera::new(cab);
    Effect::new(move || {
        cab.time.track();
        let (mut latest, mut told, mut arrival) = (None, None, None);
        cab::act(|terminal, now| {
            terminal.guide().has_camera = camera.can_range();
            terminal.step_guide(now);
            latest = terminal.guide().advice().cloned();
            told = terminal.guide().instruction();
            arrival = terminal.guide().poll_arrival();
        });
        untrack(|| results::deliver(cab, arrival));
        set_if_changed(advice, latest);
        set_if_changed(instruction, told);
    });
    let is_guiding = Memo::new(move |_| advice.read().is_some());
    let wants_camera = Memo::new(move |_| {
        is_calibrating.get() || (is_guiding.get() && camera.table.read().is_some())
    });
    Effect::new(move || camera.switch(wants_camera.get()));
    let contents = move || match (is_calibrating.get(), is_guiding.get()) {
        (true, _) => calibrate::view(cab, camera, stations),
        (false, true) => card::view(advice, instruction, camera),
        (false, false) => calibrate::button(cab),
    };
    contents.into_any()
}
