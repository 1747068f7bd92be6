//! A report's places, as discs on the map and as a list of the worst.

use leptos::prelude::*;
use yardwatch_core::language::messages::reports::*;
use yardwatch_core::report::{Place, Report};
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::{Point, Yard};

use crate::control::context::ControlContext;
use crate::control::map::{Colour, Depth, Map};
use crate::control::ui::{Row, Table, text};
use crate::control::words::{self, ALERTS, NONE, TRACK};
use crate::shell::Message;

const LISTED: usize = 5;

struct Spot {
    place: Place,
    /// A disc's area follows it.
    weight: f64,
    colour: Colour,
    cells: Vec<String>,
}

pub fn hotspots(control: ControlContext, report: &Report) -> Vec<AnyView> {
    let spots = report.hotspots.iter().map(|spot| Spot {
        place: spot.place.clone(),
        weight: spot.alerts as f64,
        colour: if spot.warnings > 0 {
            Colour::Warning
        } else {
            Colour::Advisory
        },
        cells: vec![spot.alerts.to_string(), spot.warnings.to_string()],
    });
    view(control, &[TRACK, ALERTS, WARNINGS], spots.collect())
}

pub fn gnss(control: ControlContext, report: &Report) -> Vec<AnyView> {
    let spots = report.gnss.iter().map(|signal| Spot {
        place: signal.place.clone(),
        weight: signal.poor_seconds.into(),
        colour: Colour::Fault,
        cells: vec![
            text::duration(Seconds(signal.poor_seconds.into())),
            text::percent(signal.poor_share()),
        ],
    });
    view(control, &[TRACK, POOR_FOR, SHARE], spots.collect())
}

/// `spots` has the heaviest first.
fn view(control: ControlContext, columns: &'static [Message], spots: Vec<Spot>) -> Vec<AnyView> {
    let (map, spots) = (Map::new(control.live.yard.into()), StoredValue::new(spots));
    map.layer(Depth::OverTrains, move |canvas| {
        let spots = spots.read_value();
        for spot in spots.iter().rev() {
            if let Some(point) = point(canvas.yard, &spot.place) {
                let radius = 3.0 + 13.0 * (spot.weight / spots[0].weight).sqrt();
                canvas.faint(0.55, || canvas.dot(point, radius, spot.colour));
            }
        }
    });
    let row = |(index, spot): (usize, &Spot)| {
        let place = words::place(&spot.place.zone, spot.place.offset_m);
        Row::new(
            index,
            std::iter::once(place).chain(spot.cells.clone()).collect(),
        )
    };
    let look = move |index: String| {
        let found = index.parse().ok().and_then(|index: usize| {
            point(
                &*map.yard.get_untracked()?,
                &spots.read_value().get(index)?.place,
            )
        });
        found.into_iter().for_each(|point| map.look_at(point));
    };
    let table = Table::new(columns, NONE, move || {
        spots
            .read_value()
            .iter()
            .take(LISTED)
            .enumerate()
            .map(row)
            .collect()
    });
    vec![map.view(Vec::new()), table.on_open(look).view()]
}

/// None for a place on track that today's yard no longer has.
fn point(yard: &Yard, place: &Place) -> Option<Point> {
    Some(
        yard.pose(yard.find_place(&place.zone, place.offset_m).ok()?)?
            .point,
    )
}
