//! A report's places, as discs on the map and as a list of the worst.

use leptos::prelude::*;
use yardwatch_core::language::messages::reports::*;
use yardwatch_core::report::{self, FullReport, Hotspot, Place};
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::{Point, Yard};

use crate::control::context::ControlContext;
use crate::control::map::{Colour, Depth, Map, MapView};
use crate::control::ui::{Row, Table, text};
use crate::control::words::{self, ALERTS, TRACK};
use crate::shell::Message;

const LISTED: usize = 5;

#[derive(Clone, PartialEq)]
struct Spot {
    place: Place,
    /// The disc's area is in proportion to it.
    weight: f64,
    colour: Colour,
    cells: Vec<String>,
}

#[component]
pub fn HotspotMap(report: StoredValue<FullReport>) -> impl IntoView {
    let spot = |spot: &Hotspot| Spot {
        place: spot.place.clone(),
        weight: spot.alerts as f64,
        colour: if spot.warnings > 0 {
            Colour::Warning
        } else {
            Colour::Advisory
        },
        cells: vec![spot.alerts.to_string(), spot.warnings.to_string()],
    };
    let spots = move || Vec::from_iter(report.read_value().report.hotspots.iter().map(spot));
    view! { <SpotMap columns=[TRACK, ALERTS, WARNINGS] spots /> }
}

#[component]
pub fn GnssMap(report: StoredValue<FullReport>) -> impl IntoView {
    let spot = |signal: &report::Signal| Spot {
        place: signal.place.clone(),
        weight: signal.poor_seconds.into(),
        colour: Colour::Fault,
        cells: vec![
            text::duration(Seconds(signal.poor_seconds.into())),
            text::percent(signal.poor_share()),
        ],
    };
    let spots = move || Vec::from_iter(report.read_value().report.gnss.iter().map(spot));
    view! { <SpotMap columns=[TRACK, POOR_FOR, SHARE] spots /> }
}

/// `spots` has the heaviest first.
#[component]
fn SpotMap(columns: [Message; 3], #[prop(into)] spots: Signal<Vec<Spot>>) -> impl IntoView {
    let map = Map::new(ControlContext::expect().live.yard.into());
    let spots = Memo::new(move |_| spots.get());
    map.layer(Depth::OverTrains, move |canvas| {
        let spots = spots.read_untracked();
        for spot in spots.iter().rev() {
            if let Some(point) = point(canvas.yard, &spot.place) {
                let radius = 3.0 + 13.0 * (spot.weight / spots[0].weight).sqrt();
                canvas.faint(0.55, || canvas.dot(point, radius, spot.colour));
            }
        }
    });
    let row = |(index, spot): (usize, &Spot)| {
        let place = words::place(&spot.place.zone, spot.place.offset_m);
        Row::new(index, [vec![place], spot.cells.clone()].concat())
    };
    let rows = move || Vec::from_iter(spots.read().iter().take(LISTED).enumerate().map(row));
    let look = move |index: usize| {
        if let Some(yard) = map.yard.get_untracked()
            && let Some(spot) = spots.read_untracked().get(index)
            && let Some(point) = point(&yard, &spot.place)
        {
            map.look_at(point);
        }
    };
    view! {
        <MapView map />
        <Table columns rows on_open=look />
    }
}

/// None for a place on track that today's yard no longer has.
fn point(yard: &Yard, place: &Place) -> Option<Point> {
    Some(
        yard.pose(yard.find_place(&place.zone, place.offset_m).ok()?)?
            .point,
    )
}
