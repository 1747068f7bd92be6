//! The guided step that makes the table from a sign's row in the picture to its range.

use leptos::html::Video;
use leptos::prelude::*;
use yardwatch_core::language::messages::stopping as words;
use yardwatch_core::stop::camera::{Calibration, CalibrationError, Station};
use yardwatch_core::units::Metres;

use super::camera::{Camera, Table};
use crate::driver::cab::{Cab, Form, with_engine};
use crate::shell::{Message, Translate};

/// The ranges that the driver is led through. Any others will do.
const RANGES_M: [f64; 5] = [3.0, 6.0, 10.0, 15.0, 20.0];

/// Offered while the train stands, in a yard that has signs.
pub fn button(cab: Cab) -> AnyView {
    let is_offered = Memo::new(move |_| {
        let stands = cab.own.read().as_ref().is_some_and(|own| !own.is_moving);
        let has_signs = with_engine(|engine| {
            engine
                .yard()
                .file()
                .stops
                .iter()
                .any(|stop| !stop.signs_m.is_empty())
        });
        stands && has_signs == Some(true)
    });
    let open = move || {
        action(
            "button calibrate",
            words::CALIBRATE,
            || true,
            move || cab.form.set(Some(Form::Calibration)),
        )
    };
    (move || is_offered.get().then(open)).into_any()
}

/// The first of the usual ranges beyond all that have been recorded.
fn next_range(stations: &[Station]) -> Option<String> {
    let is_new = |next: &&f64| stations.iter().all(|it| **next > it.range_m.0);
    RANGES_M.iter().find(is_new).map(f64::to_string)
}

pub fn view(cab: Cab, camera: Camera, stations: RwSignal<Vec<Station>>) -> AnyView {
    let range = RwSignal::new(next_range(&stations.read_untracked()).unwrap_or_default());
    let close = move || {
        stations.write().clear();
        cab.form.set(None);
    };
    let table = move || Calibration::try_from(stations.get());
    let station = move || {
        let (spot, range_m) = (
            camera.latest.get()?.spot?,
            Metres(range.read().parse().ok()?),
        );
        range_m.is_within(0.1, 500.0).then_some(Station {
            range_m,
            row_px: spot.y_px,
            radius_px: spot.radius_px,
        })
    };
    let record = move || {
        let Some(new) = station() else { return };
        stations.write().retain(|old| old.range_m != new.range_m);
        stations.write().push(new);
        if let Some(next) = next_range(&stations.read()) {
            range.set(next);
        }
    };
    let finish = move |stations: Option<Calibration>| {
        let height = camera.latest.get().map(|view| view.height);
        camera.calibrate(
            stations
                .zip(height)
                .map(|(stations, height)| Table { height, stations }),
        );
        close();
    };
    let actions = vec![
        action("button", words::CANCEL, || true, close),
        action(
            "button",
            words::FORGET,
            move || camera.table.read().is_some(),
            move || finish(None),
        ),
        action(
            "button primary",
            words::SAVE,
            move || table().is_ok(),
            move || finish(table().ok()),
        ),
    ];
    view! {
        <section class="calibration">
            {preview(camera)}
            <div>
                <h2>{words::CALIBRATE.text()}</h2>
                <p>{words::STEP.text()}</p>
                <label class="field">
                    {words::RANGE.text()}
                    <input inputmode="decimal" prop:value=move || range.get() on:input=move |event| range.set(event_target_value(&event)) />
                </label>
                {action("button primary", words::RECORD, move || station().is_some(), record)}
                <p role="status">{move || progress(&stations.read(), table().err())}</p>
            </div>
            <div class="controls">{actions}</div>
        </section>
    }
    .into_any()
}

fn action(
    class: &'static str,
    label: Message,
    is_enabled: impl Fn() -> bool + Send + Sync + 'static,
    press: impl Fn() + 'static,
) -> AnyView {
    let (is_enabled, press): (Signal<bool>, Box<dyn Fn()>) =
        (Signal::derive(is_enabled), Box::new(press));
    boxed_action(class, label, is_enabled, press)
}

/// Not generic, so that the app holds one copy of it.
fn boxed_action(
    class: &'static str,
    label: Message,
    is_enabled: Signal<bool>,
    press: Box<dyn Fn()>,
) -> AnyView {
    view! { <button class=class disabled=move || !is_enabled.get() on:click=move |_| press()>{label.text()}</button> }.into_any()
}

fn preview(camera: Camera) -> AnyView {
    let video = NodeRef::<Video>::new();
    Effect::new(move || {
        if let Some(video) = video.get() {
            video.set_muted(true);
            video.set_src_object(camera.stream.read().as_ref());
        }
    });
    let row = move || {
        let row = camera
            .latest
            .get()
            .and_then(|view| Some(view.spot?.y_px / f64::from(view.height)));
        format!("{:.1}%", 100.0 * row.unwrap_or(-1.0))
    };
    let caption = move || match camera.latest.get() {
        _ if camera.has_failed.get() => words::NO_CAMERA.get().into(),
        None => "…".into(),
        Some(view) => {
            let (message, row) = view
                .spot
                .map_or((words::LOOKING, 0.0), |spot| (words::FOUND, spot.y_px));
            message.with(&[
                ("row", &format_args!("{row:.1}")),
                ("rate", &(view.frames_per_s.round() as u32)),
            ])
        }
    };
    view! {
        <figure>
            <div style=("--row", row)><video node_ref=video autoplay playsinline /></div>
            <figcaption>{caption}</figcaption>
        </figure>
    }
    .into_any()
}

fn progress(stations: &[Station], fault: Option<CalibrationError>) -> String {
    let ranges: Vec<_> = stations
        .iter()
        .map(|station| station.range_m.0.to_string())
        .collect();
    let recorded = (!ranges.is_empty())
        .then(|| words::RECORDED.with(&[("ranges", &ranges.join(", "))]) + "\n");
    recorded.unwrap_or_default()
        + match fault {
            Some(CalibrationError::Size) => words::TOO_FEW.get(),
            Some(CalibrationError::NotSteady) => words::NOT_STEADY.get(),
            None => "",
        }
}
