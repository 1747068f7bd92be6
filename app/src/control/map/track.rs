//! The part of the map that changes only with the view: track, track ends, plants and names.

use std::collections::BTreeSet;
use std::sync::Arc;

use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Bounds, Heading, NamedArea, Point, Pose, TrackEnd, Vector, Yard, Zone};

use super::canvas::{Colour, MapCanvas};

/// A zone's name shows once the zone is this long on the screen.
const NAMED_FROM_PX: f64 = 70.0;
/// A bare id is worth less room than a name that someone chose.
const ID_FROM_PX: f64 = 150.0;

/// From afar it is one pixel, which a canvas strokes many times faster than anything wider.
pub fn width(canvas: &MapCanvas) -> f64 {
    canvas.pixels(1.4, 1.0).min(9.0)
}

/// What is drawn under every layer.
pub struct Backdrop {
    /// Every zone of it has a shape.
    pub yard: Arc<Yard>,
    pub areas: Vec<NamedArea>,
    pub is_diagram: bool,
    /// Every corner of the track.
    pub outline: Vec<Point>,
}

impl Backdrop {
    pub fn new(yard: Arc<Yard>, areas: Vec<NamedArea>, is_diagram: bool) -> Self {
        let shapes = yard.zones().filter_map(|(_, zone)| zone.shape.as_ref());
        let outline = shapes.flat_map(|shape| shape.points()).copied().collect();
        Self {
            yard,
            areas,
            is_diagram,
            outline,
        }
    }
}

pub fn draw(canvas: &MapCanvas, backdrop: &Backdrop) {
    shade_plants(canvas, &backdrop.areas);
    let visible = |covered: bool| {
        let zones = canvas
            .yard
            .zones()
            .filter(move |(_, zone)| zone.covered == covered);
        zones.filter_map(|(_, zone)| {
            let points = zone.shape.as_ref()?.points();
            canvas
                .camera
                .sees(*points.first()?, drawn_length(zone))
                .then_some(points)
        })
    };
    canvas.faint(0.25, || {
        canvas.lines(visible(true), Colour::Track, canvas.pixels(9.0, 7.0))
    });
    // A thin line needs the stronger colour to be seen.
    let colour = if width(canvas) < 2.0 {
        Colour::Strong
    } else {
        Colour::Track
    };
    canvas.lines(visible(true).chain(visible(false)), colour, width(canvas));
    canvas.lines(buffer_stops(canvas), colour, 2.0);
    if backdrop.is_diagram {
        opened_loops(canvas);
    } else {
        scale_bar(canvas);
        north_arrow(canvas);
    }
    name_areas(canvas, backdrop);
    names(canvas, &backdrop.areas);
}

fn shade_plants(canvas: &MapCanvas, areas: &[NamedArea]) {
    let zones = areas
        .iter()
        .filter(|area| area.is_plant)
        .flat_map(|area| &area.zones);
    let spans = zones.map(|zone| {
        canvas
            .yard
            .span(Heading::forward(*zone), Metres::ZERO, Metres::INFINITY)
    });
    canvas.faint(0.3, || {
        canvas.spans(spans, Colour::Strong, canvas.pixels(14.0, 11.0))
    });
}

fn name_areas(canvas: &MapCanvas, backdrop: &Backdrop) {
    for area in &backdrop.areas {
        let middles = area
            .zones
            .iter()
            .filter_map(|zone| middle(&canvas.yard[*zone]));
        let bounds = Bounds::from_points(middles);
        let centre = bounds.center();
        // Each label goes to the side that is away from the middle of the works, where there is room.
        let is_above = canvas.camera.turn(centre - canvas.yard.bounds().center()).y < 0.0;
        // In a diagram it goes between two lanes, so that it covers no track.
        let edge = bounds.height() / 2.0 * canvas.camera.scale + 13.0;
        let drops = if backdrop.is_diagram {
            [edge, -edge, edge - 26.0]
        } else {
            [15.0, 32.0, -15.0]
        };
        let drops = drops.map(|drop| if is_above { -drop } else { drop });
        let colour = if area.is_plant {
            Colour::Train
        } else {
            Colour::Text
        };
        canvas.label_at(centre, &area.name, colour, &drops);
    }
}

/// A diagram draws a zone at another length than its own.
fn drawn_length(zone: &Zone) -> f64 {
    let lines = zone
        .shape
        .iter()
        .flat_map(|shape| shape.points().windows(2));
    lines.map(|line| line[0].distance_to(line[1])).sum()
}

fn middle(zone: &Zone) -> Option<Point> {
    Some(zone.shape.as_ref()?.pose_at(zone.length / 2.0).point)
}

/// Where a diagram opens a loop, both ends carry the same letter.
fn opened_loops(canvas: &MapCanvas) {
    let yard = canvas.yard;
    let places = yard.nodes().map(|(_, node)| {
        let starts = node
            .legs
            .iter()
            .filter_map(|leg| yard.pose(yard.position(*leg, Metres::ZERO)));
        let mut places: Vec<Point> = Vec::new();
        for Pose { point, .. } in starts {
            if places.iter().all(|place| place.distance_to(point) > 1.0) {
                places.push(point);
            }
        }
        places
    });
    for (places, letter) in places.filter(|it| it.len() > 1).zip(('A'..='Z').cycle()) {
        for place in places {
            canvas.dot(place, 9.0, Colour::Ground);
            canvas.label_at(place, &letter.to_string(), Colour::Train, &[0.0]);
            canvas.ring(place, 9.0, Colour::Strong);
        }
    }
}

fn north_arrow(canvas: &MapCanvas) {
    let camera = canvas.camera;
    if !camera.is_north_up() {
        let (point, direction) = (
            camera.to_yard(Point::new(40.0, camera.size.y - 84.0)),
            Vector::new(0.0, 1.0),
        );
        let tip = point + direction * (5.0 / camera.scale);
        canvas.lines(
            [[point - direction * (12.0 / camera.scale), tip]],
            Colour::Text,
            2.0,
        );
        canvas.arrows(
            [Pose {
                point: tip,
                direction,
            }],
            9.0,
            Colour::Text,
        );
        canvas.label_at(point, "N", Colour::Text, &[24.0]);
    }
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
fn names(canvas: &MapCanvas, areas: &[NamedArea]) {
    let mut written = BTreeSet::from_iter(areas.iter().map(|area| &area.name));
    for is_named in [true, false] {
        for ((id, zone), entry) in canvas.yard.zones().zip(&canvas.yard.file().zones) {
            // Most zones are too short to be named, and this runs in every frame of a zoom.
            if entry.name.is_some() != is_named || canvas.pixels(zone.length.0, 0.0) < NAMED_FROM_PX
            {
                continue;
            }
            let has_label = areas.iter().any(|area| area.zones.contains(&id));
            let least = if is_named && !has_label {
                NAMED_FROM_PX
            } else {
                ID_FROM_PX
            };
            let name = entry.name.as_ref().unwrap_or(&zone.id);
            if canvas.pixels(drawn_length(zone).min(zone.length.0), 0.0) >= least
                && let Some(middle) = middle(zone)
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
    let end = start + camera.right * metres;
    canvas.lines([[start, end]], Colour::Text, 2.0);
    canvas.label(
        start.lerp(end, 0.5),
        &format!("{} m", metres as u32),
        Colour::Text,
    );
}
