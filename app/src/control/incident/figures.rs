//! An incident's map and charts. They are SVG, and differ by line as well as by colour, so that they print.

use std::fmt::Write;

use leptos::prelude::*;
use yardwatch_core::language::messages::incident::*;
use yardwatch_core::language::messages::scene::BRAKING;
use yardwatch_core::report::incident::{Incident, IncidentEvent, Lines, Sample};
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Level;

use crate::control::ui::chart::round_up;
use crate::control::ui::text;
use crate::control::words::{self, GAP};
use crate::shell::{Message, Translate};

/// The map's side, in its own units.
const SIDE: f64 = 400.0;
/// The edges of a chart's plot, in its own units.
const LEFT: f64 = 36.0;
const RIGHT: f64 = 396.0;
const TOP: f64 = 8.0;
const BOTTOM: f64 = 128.0;

#[component]
pub fn Map(incident: StoredValue<Incident>) -> impl IntoView {
    let map = incident.read_value().map.clone();
    let [[west, south], [east, _]] = map.corners;
    if east <= west {
        return view! { <p class="hint">{NO_MAP.text()}</p> }.into_any();
    }
    let scale = SIDE / (east - west);
    let place = move |[x, y]: [f64; 2]| [(x - west) * scale, SIDE - (y - south) * scale];
    let path = |lines: &Lines| {
        String::from_iter(
            lines
                .iter()
                .map(|line| trace(line.iter().map(|it| Some(place(*it))))),
        )
    };
    let bodies = |vehicles: &[(String, Lines)]| {
        String::from_iter(vehicles.iter().map(|(_, body)| path(body)))
    };
    let label = |(name, body): &(String, Lines)| {
        let (first, last) = (body.first()?.first()?, body.last()?.last()?);
        let [x, y] = place([(first[0] + last[0]) / 2.0, (first[1] + last[1]) / 2.0]);
        Some(view! { <text x=x + 10.0 y=y - 10.0>{name.clone()}</text> })
    };
    let bar = round_up(40.0 / scale);
    view! {
        <figure class="incident-map">
            <svg viewBox="0 0 400 400" role="img" aria-label=MAP.text()>
                <path class="stretch" d=path(&map.stretch) />
                <path class="track" d=path(&map.track) />
                <path class="closed" d=path(&map.closed) />
                <path class="closest" d=bodies(&map.when_closest) />
                <path class="raised" d=bodies(&map.when_raised) />
                {map.when_raised.iter().filter_map(label).collect_view()}
                <path class="scale" d=format!("M12 382v6h{}v-6M384 40V14l-4 8m4-8l4 8", bar * scale) />
                <text x="16" y="380">{format!("{bar} m")}</text>
                <text x="379" y="54">"N"</text>
            </svg>
            <figcaption>{MAP_KEY.text()}</figcaption>
        </figure>
    }
    .into_any()
}

/// An SVG path, with a break at each `None`.
fn trace(points: impl Iterator<Item = Option<[f64; 2]>>) -> String {
    let (mut path, mut is_drawing) = (String::new(), false);
    for point in points {
        if let Some([x, y]) = point {
            let _ = write!(path, "{}{x:.1} {y:.1}", if is_drawing { 'L' } else { 'M' });
        }
        is_drawing = point.is_some();
    }
    path
}

type Series = (String, Vec<Option<f64>>);

#[component]
pub fn Charts(incident: StoredValue<Incident>) -> impl IntoView {
    move || {
        let incident = incident.read_value();
        let values = |read: &dyn Fn(&Sample) -> Option<f64>| {
            Vec::from_iter(incident.samples.iter().map(read))
        };
        let speeds = incident.trains.iter().enumerate().map(|(index, train)| {
            (
                train.loco.to_string(),
                values(&|sample| *sample.speeds_kmh.get(index)?),
            )
        });
        let distances = [
            (GAP.get().into(), values(&|sample| Some(sample.gap_m?.0))),
            (
                format!("{} ({})", BRAKING.get(), incident.id.loco),
                values(&|sample| Some(sample.braking_m?.0)),
            ),
        ];
        (
            chart(&incident, SPEEDS, &Vec::from_iter(speeds)),
            chart(&incident, DISTANCES, &distances),
        )
    }
}

fn chart(incident: &Incident, title: Message, series: &[Series]) -> AnyView {
    let Incident {
        from,
        to,
        samples,
        events,
        id,
        ..
    } = incident;
    let top = round_up(
        series
            .iter()
            .flat_map(|(_, values)| values)
            .flatten()
            .copied()
            .fold(1.0, f64::max),
    );
    let x = |time: Timestamp| {
        LEFT + (RIGHT - LEFT) * ((time - *from) / (*to - *from).max(Seconds(1.0)))
    };
    let y = |value: f64| BOTTOM - (BOTTOM - TOP) * value / top;
    let line = |(index, (_, values)): (usize, &Series)| {
        let mut last = *from;
        // The line breaks where the journal has nothing.
        let points = samples.iter().zip(values).flat_map(|(sample, value)| {
            let has_gap = sample.time - std::mem::replace(&mut last, sample.time) > Seconds(1.5);
            has_gap
                .then_some(None)
                .into_iter()
                .chain([value.map(|it| [x(sample.time), y(it)])])
        });
        view! { <path class="series" data-series=index d=trace(points) /> }
    };
    let told = events.iter().filter_map(|event| match &event.body {
        IncidentEvent::Alert { loco, level, .. } if *loco == id.loco && *level > Level::Clear => {
            Some(view! { <path class=level.as_str() d=format!("M{:.1} {TOP}V{BOTTOM}", x(event.time)) /> })
        }
        _ => None,
    });
    let levels = [0.0, top / 2.0, top].map(|value| {
        view! { <path class="grid" d=format!("M{LEFT} {}H{RIGHT}", y(value)) /> <text class="end" x=LEFT - 5.0 y=y(value) + 4.0>{value}</text> }
    });
    let key = |(index, (name, _)): (usize, &Series)| view! { <span data-series=index>{name.clone()}</span> };
    view! {
        <figure class="incident-chart">
            <figcaption>
                <b>{title.get()}</b>
                {series.iter().enumerate().map(key).collect_view()}
                <span class="advisory">{words::ADVISORY.get()}</span>
                <span class="warning">{words::WARNING.get()}</span>
            </figcaption>
            <svg viewBox="0 0 400 146" role="img" aria-label=title.get()>
                {levels}
                {told.collect_view()}
                {series.iter().enumerate().map(line).collect_view()}
                <text x=LEFT y="143">{text::clock(*from)}</text>
                <text class="end" x=RIGHT y="143">{text::clock(*to)}</text>
            </svg>
        </figure>
    }
    .into_any()
}
