//! Asking for a work site: two limits on the map, a reason and an expected end.

use leptos::ev::{MouseEvent, SubmitEvent};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::Element;
use yardwatch_core::engine::WorkSite;
use yardwatch_core::protocol::Link;
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::{Position, Span, Yard};

use crate::driver::cab::{self, Cab, with_engine};
use crate::driver::picture::{UNITS_TO_MIDDLE, around_person, person_lens};
use crate::driver::{ahead, track, words};
use crate::shell::Translate;

/// The drawing's units to a metre. The first tells neighbouring tracks apart.
const ZOOMS: [f64; 3] = [25.0, 10.0, 2.5];
/// The width and height of the drawing.
const SIZE: [f64; 2] = [1200.0, 2000.0];
/// How far from a track a tap still picks it, in the drawing's units.
const REACH: f64 = 150.0;

#[derive(Clone, Default)]
struct Limits {
    /// While the second has yet to be picked.
    first: Option<Position>,
    track: Vec<Span>,
}

impl Limits {
    /// `near` has a place on each track by the tap, the nearest first.
    fn with(&self, yard: &Yard, near: &[Position]) -> Option<Self> {
        let Some(first) = self.first else {
            let place = *near.first()?;
            let track = vec![yard.span(
                place.heading(),
                place.along() - Metres(1.0),
                place.along() + Metres(1.0),
            )];
            return Some(Self {
                first: Some(place),
                track,
            });
        };
        // From far off a tap cannot tell tracks apart, so the same track comes first.
        let own = near.iter().filter(|it| it.zone() == first.zone());
        let track = own
            .chain(near)
            .find_map(|it| yard.track_between(first, *it, WorkSite::LONGEST))?;
        Some(Self { first: None, track })
    }

    fn is_whole(&self) -> bool {
        self.first.is_none() && !self.track.is_empty()
    }

    fn describe(&self) -> String {
        let Some(name) = self.track.last().and_then(|it| track::name(it.zone)) else {
            return words::PICK_FIRST.get().into();
        };
        let length = self
            .track
            .iter()
            .fold(0.0, |sum, it| sum + (it.high - it.low).0) as u32;
        let words = if self.is_whole() {
            words::PICKED
        } else {
            words::PICK_SECOND
        };
        words.with(&[("track", &name), ("metres", &length)])
    }
}

pub fn form(cab: Cab) -> AnyView {
    let Some(holder) = cab.person.get().map(|it| StoredValue::new(it.person)) else {
        return ().into_any();
    };
    let (limits, zoom) = (RwSignal::new(Limits::default()), RwSignal::new(0));
    let [reason, minutes] = ["", "60"].map(|it| RwSignal::new(it.to_owned()));
    let picture = Memo::new(move |_| {
        cab.time.track();
        let drawn = with_engine(|engine| {
            let lens = person_lens(engine, &holder.read_value(), ZOOMS[zoom.get()])?;
            Some(around_person(
                engine,
                &holder.read_value(),
                &lens,
                &limits.read().track,
            ))
        });
        drawn.flatten().unwrap_or_default()
    });
    let pick = move |event: MouseEvent| {
        let picked = with_engine(|engine| {
            let lens = person_lens(engine, &holder.read_value(), ZOOMS[zoom.get_untracked()])?;
            let near = lens.yard.tracks_near(
                lens.point_at(tapped(&event)?),
                Metres(REACH / lens.units_per_metre),
            );
            limits.read_untracked().with(
                lens.yard,
                &Vec::from_iter(near.iter().map(|it| it.position)),
            )
        });
        picked.flatten().into_iter().for_each(|it| limits.set(it));
    };
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let entries = |yard: &Yard| {
            Vec::from_iter(
                limits
                    .read_untracked()
                    .track
                    .iter()
                    .map(|it| yard.span_entry(*it)),
            )
        };
        let (limits, holder) = (
            with_engine(|it| entries(it.yard())).unwrap_or_default(),
            holder.get_value(),
        );
        let minutes: u32 = minutes.read_untracked().parse().unwrap_or_default();
        cab::act(|terminal, now| {
            terminal.request_site(WorkSite {
                id: format!("{holder}-{}", now.millis()),
                holder,
                reason: reason.get_untracked(),
                until: now + Seconds(f64::from(minutes) * 60.0),
                limits,
                granted: None,
            })
        });
        cab.form.set(None);
    };
    let is_linked = Memo::new(move |_| cab.screen.read().link == Link::Gateway);
    let prompt = move || {
        if is_linked.get() {
            limits.read().describe()
        } else {
            words::SITE_NEEDS_GATEWAY.get().into()
        }
    };
    view! {
        <form class="cover site" on:submit=submit>
            <h2 role="status">{prompt}</h2>
            <div class="map" on:click=pick>
                {ahead::view(picture)}
                <button type="button" class="button zoom" on:click=move |event| {
                    event.stop_propagation();
                    zoom.set((zoom.get_untracked() + 1) % ZOOMS.len());
                }>{words::ZOOM.text()}</button>
            </div>
            <div class="fields">
                <label class="field">
                    {words::SITE_REASON.text()}
                    <input required autocomplete="off" maxlength=WorkSite::MAX_REASON_CHARS bind:value=reason />
                </label>
                <label class="field">
                    {words::SITE_MINUTES.text()} <input required type="number" min="1" max="10080" bind:value=minutes />
                </label>
            </div>
            <div class="controls">
                <button class="button primary" disabled=move || !(is_linked.get() && limits.read().is_whole())>{words::ASK.text()}</button>
                <button type="button" class="button" on:click=move |_| cab.form.set(None)>{words::CANCEL.text()}</button>
            </div>
        </form>
    }
    .into_any()
}

/// In the units of the drawing, which is centred in its frame.
fn tapped(event: &MouseEvent) -> Option<[f64; 2]> {
    let frame = event
        .target()?
        .dyn_into::<Element>()
        .ok()?
        .closest("svg")
        .ok()??
        .get_bounding_client_rect();
    let scale = (frame.width() / SIZE[0]).min(frame.height() / SIZE[1]);
    let x = f64::from(event.client_x()) - frame.left() - frame.width() / 2.0;
    let y = f64::from(event.client_y()) - frame.top() - frame.height() / 2.0;
    Some([x / scale, y / scale - UNITS_TO_MIDDLE])
}
