//! The track ahead, drawn.

use leptos::prelude::*;

use super::picture::{Picture, SCALE_BAR, VIEW_BOX};
use super::words;
use crate::shell::Translate;

type Layer = (&'static str, fn(&Picture) -> &String);

/// From the bottom up.
const LAYERS: [Layer; 15] = [
    ("roads", |picture| &picture.roads),
    ("doubt", |picture| &picture.doubt),
    ("stretch", |picture| &picture.stretch),
    ("track", |picture| &picture.track),
    ("route", |picture| &picture.route),
    ("closed", |picture| &picture.closed),
    ("switch", |picture| &picture.switch),
    ("stop", |picture| &picture.stop),
    ("others", |picture| &picture.others),
    ("cars", |picture| &picture.cars),
    ("own", |picture| &picture.own),
    ("arrow", |picture| &picture.arrow),
    ("people", |picture| &picture.people),
    ("error", |picture| &picture.error),
    ("me", |picture| &picture.me),
];

pub fn view(picture: Memo<Picture>) -> AnyView {
    let layer = |(class, path): Layer| view! { <path class=class d=move || path(&picture.read()).clone() /> };
    let label =
        |(name, [x, y]): (String, [i32; 2])| view! { <text x=x + 50 y=y + 25>{name}</text> };
    let labels = move || {
        picture
            .read()
            .labels
            .iter()
            .cloned()
            .map(label)
            .collect_view()
    };
    let scale = move || {
        picture
            .read()
            .scale
            .map(|scale| format!("{} m", scale.0.round() as u32))
    };
    view! {
        <div class="ahead card">
            <svg viewBox=VIEW_BOX role="img" aria-label=words::TRACK_AHEAD.text()>
                {LAYERS.map(layer)}
                {labels}
                <g class="scale" class:unused=move || scale().is_none() transform="translate(-540 440)">
                    <path d=format!("M0 -20v20h{SCALE_BAR}v-20") />
                    <text x="20" y="-30">{scale}</text>
                </g>
            </svg>
        </div>
    }
    .into_any()
}
