//! The part of the map that changes only with the view: track, track ends and names.

use std::collections::BTreeSet;

use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Point, TrackEnd, Vector};

use super::{Ink, Pen};

/// A zone's name shows once the zone is this long on the screen.
const NAMED_FROM_PX: f64 = 70.0;
/// A bare id is worth less room than a name that someone chose.
const ID_FROM_PX: f64 = 150.0;

/// From afar it is one pixel, which a canvas strokes many times faster than anything wider.
pub fn width(pen: &Pen) -> f64 {
    pen.pixels(1.4, 1.0).min(9.0)
}

pub fn draw(pen: &Pen) {
    let visible = |covered: bool| {
        let zones = pen
            .yard
            .zones()
            .filter(move |(_, zone)| zone.covered == covered);
        zones.filter_map(|(_, zone)| {
            let points = zone.shape.as_ref()?.points();
            // A diagram may draw a zone longer than it is.
            pen.camera
                .sees(*points.first()?, 2.0 * zone.length.0)
                .then_some(points)
        })
    };
    pen.faint(0.25, || {
        pen.lines(visible(true), Ink::Track, pen.pixels(9.0, 7.0))
    });
    pen.lines(visible(true).chain(visible(false)), Ink::Track, width(pen));
    pen.lines(buffer_stops(pen), Ink::Track, 2.0);
    names(pen);
    scale_bar(pen);
}

fn buffer_stops(pen: &Pen) -> Vec<[Point; 2]> {
    let half = pen.pixels(1.8, 3.0) / pen.camera.scale;
    let stops = pen
        .yard
        .nodes()
        .filter_map(|(_, node)| match node.legs[..] {
            [leg] if node.end != Some(TrackEnd::Open) => {
                let pose = pen.yard.pose(pen.yard.position(leg, Metres::ZERO))?;
                let across = Vector::new(-pose.direction.y, pose.direction.x) * half;
                Some([pose.point - across, pose.point + across])
            }
            _ => None,
        });
    stops.collect()
}

/// Many zones make up one named line, and it is named once.
fn names(pen: &Pen) {
    let mut written = BTreeSet::new();
    for is_named in [true, false] {
        for ((_, zone), entry) in pen.yard.zones().zip(&pen.yard.file().zones) {
            let least = if is_named { NAMED_FROM_PX } else { ID_FROM_PX };
            let name = entry.name.as_ref().unwrap_or(&zone.id);
            if entry.name.is_some() == is_named
                && pen.pixels(zone.length.0, 0.0) >= least
                && let Some(shape) = &zone.shape
                && let middle = shape.pose_at(zone.length / 2.0).point
                && pen.camera.sees(middle, 0.0)
                && written.insert(name)
            {
                pen.label(middle, name, Ink::Text);
            }
        }
    }
}

fn scale_bar(pen: &Pen) {
    let camera = pen.camera;
    let metres = crate::control::ui::chart::round_up(50.0 / camera.scale);
    let start = camera.to_yard(Point::new(24.0, camera.size.y - 34.0));
    let end = start + Vector::new(metres, 0.0);
    pen.lines([[start, end]], Ink::Text, 2.0);
    pen.label(
        start.lerp(end, 0.5),
        &format!("{} m", metres as u32),
        Ink::Text,
    );
}
