//! The part of the map that changes only with the view: track, track ends and names.

use std::collections::BTreeSet;

use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Point, TrackEnd, Vector};

use super::canvas::{Colour, MapCanvas};

/// A zone's name shows once the zone is this long on the screen.
const NAMED_FROM_PX: f64 = 70.0;
/// A bare id is worth less room than a name that someone chose.
const ID_FROM_PX: f64 = 150.0;

/// From afar it is one pixel, which a canvas strokes many times faster than anything wider.
pub fn width(canvas: &MapCanvas) -> f64 {
    canvas.pixels(1.4, 1.0).min(9.0)
}

pub fn draw(canvas: &MapCanvas) {
    let visible = |covered: bool| {
        let zones = canvas
            .yard
            .zones()
            .filter(move |(_, zone)| zone.covered == covered);
        zones.filter_map(|(_, zone)| {
            let points = zone.shape.as_ref()?.points();
            // A diagram may draw a zone longer than it is.
            canvas
                .camera
                .sees(*points.first()?, 2.0 * zone.length.0)
                .then_some(points)
        })
    };
    canvas.faint(0.25, || {
        canvas.lines(visible(true), Colour::Track, canvas.pixels(9.0, 7.0))
    });
    canvas.lines(
        visible(true).chain(visible(false)),
        Colour::Track,
        width(canvas),
    );
    canvas.lines(buffer_stops(canvas), Colour::Track, 2.0);
    names(canvas);
    scale_bar(canvas);
}

fn buffer_stops(canvas: &MapCanvas) -> Vec<[Point; 2]> {
    let half = canvas.pixels(1.8, 3.0) / canvas.camera.scale;
    let stops = canvas
        .yard
        .nodes()
        .filter_map(|(_, node)| match node.legs[..] {
            [leg] if node.end != Some(TrackEnd::Open) => {
                let pose = canvas.yard.pose(canvas.yard.position(leg, Metres::ZERO))?;
                let across = Vector::new(-pose.direction.y, pose.direction.x) * half;
                Some([pose.point - across, pose.point + across])
            }
            _ => None,
        });
    stops.collect()
}

/// Many zones make up one named line, and it is named once.
fn names(canvas: &MapCanvas) {
    let mut written = BTreeSet::new();
    for is_named in [true, false] {
        for ((_, zone), entry) in canvas.yard.zones().zip(&canvas.yard.file().zones) {
            let least = if is_named { NAMED_FROM_PX } else { ID_FROM_PX };
            let name = entry.name.as_ref().unwrap_or(&zone.id);
            if entry.name.is_some() == is_named
                && canvas.pixels(zone.length.0, 0.0) >= least
                && let Some(shape) = &zone.shape
                && let middle = shape.pose_at(zone.length / 2.0).point
                && canvas.camera.sees(middle, 0.0)
                && written.insert(name)
            {
                canvas.label(middle, name, Colour::Text);
            }
        }
    }
}

fn scale_bar(canvas: &MapCanvas) {
    let camera = canvas.camera;
    let metres = crate::control::ui::chart::round_up(50.0 / camera.scale);
    let start = camera.to_yard(Point::new(24.0, camera.size.y - 34.0));
    let end = start + Vector::new(metres, 0.0);
    canvas.lines([[start, end]], Colour::Text, 2.0);
    canvas.label(
        start.lerp(end, 0.5),
        &format!("{} m", metres as u32),
        Colour::Text,
    );
}
