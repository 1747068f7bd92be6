//! A report's places, as discs on the map and as a list of the worst.

use leptos::prelude::*;
use yardwatch_core::language::messages::reports::*;
use yardwatch_core::report::{Place, Report};
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::{Point, Yard};

use crate::control::Room;
use crate::control::map::{Depth, Ink, Map};
use crate::control::ui::{Row, Table, text};
use crate::control::words::{self, ALERTS, NONE, TRACK};
use crate::shell::Message;

const LISTED: usize = 5;

struct Spot {
    place: Place,
    /// A disc's area follows it.
    weight: f64,
    ink: Ink,
    cells: Vec<String>,
}

pub fn hotspots(room: Room, report: &Report) -> Vec<AnyView> {
    let spots = report.hotspots.iter().map(|spot| Spot {
        place: spot.place.clone(),
        weight: spot.alerts as f64,
        ink: if spot.warnings > 0 {
            Ink::Warning
        } else {
            Ink::Advisory
        },
        cells: vec![spot.alerts.to_string(), spot.warnings.to_string()],
    });
    view(room, &[TRACK, ALERTS, WARNINGS], spots.collect())
}

pub fn gnss(room: Room, report: &Report) -> Vec<AnyView> {
    let spots = report.gnss.iter().map(|signal| Spot {
        place: signal.place.clone(),
        weight: signal.poor_seconds.into(),
        ink: Ink::Fault,
        cells: vec![
            text::duration(Seconds(signal.poor_seconds.into())),
            text::percent(signal.poor_share()),
        ],
    });
    view(room, &[TRACK, POOR_FOR, SHARE], spots.collect())
}

/// `spots` has the heaviest first.
fn view(room: Room, columns: &'static [Message], spots: Vec<Spot>) -> Vec<AnyView> {
    let (map, spots) = (Map::new(room.live.yard.into()), StoredValue::new(spots));
    map.layer(Depth::OverTrains, move |pen| {
        let spots = spots.read_value();
        for spot in spots.iter().rev() {
            if let Some(point) = point(pen.yard, &spot.place) {
                let radius = 3.0 + 13.0 * (spot.weight / spots[0].weight).sqrt();
                pen.faint(0.55, || pen.dot(point, radius, spot.ink));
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
