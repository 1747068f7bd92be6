//! People, work sites, places of safety and runaways on the map.

use yardwatch_core::alert::Alert;
use yardwatch_core::conflict::Subject;
use yardwatch_core::engine::Engine;
use yardwatch_core::locate::Work;
use yardwatch_core::yard::{Level, Point};

use crate::control::map::{Colour, MapCanvas, track};

/// Pixels to the metre from which the names of people who are in no danger are worth drawing.
const NAMES_FROM: f64 = 0.8;

pub fn places(canvas: &MapCanvas, engine: &Engine) {
    let (yard, width) = (engine.yard(), track::width(canvas) + 3.0);
    for place in yard
        .file()
        .safe_places
        .iter()
        .filter(|_| is_true_to_place(canvas, engine))
    {
        let closing = place.shape.first().filter(|_| place.width_m.is_none());
        let line = Vec::from_iter(
            place
                .shape
                .iter()
                .chain(closing)
                .map(|it| yard.projection().to_point(*it)),
        );
        let width = canvas.pixels(place.width_m.map_or(0.0, |it| it.0), 1.0);
        canvas.faint(0.25, || canvas.lines([line], Colour::Track, width));
    }
    canvas.faint(0.3, || {
        canvas.spans(engine.runaway_paths(), Colour::Warning, width + 6.0)
    });
    canvas.dashed(4.0, || {
        canvas.spans(engine.blocked_track(), Colour::Restricted, width)
    });
    for site in &engine.conditions().sites {
        if site.granted.is_none() {
            canvas.faint(0.35, || {
                canvas.spans(site.spans(yard), Colour::Restricted, width + 6.0)
            });
        }
        let outline = site
            .spans(yard)
            .next()
            .map(|span| canvas.yard.outline(span));
        if let Some([first, .., last]) = outline.as_deref() {
            canvas.plate(
                first.lerp(*last, 0.5),
                &format!("⚒ {}", site.holder),
                Colour::Restricted,
            );
        }
    }
    for danger in &engine.conditions().dangers {
        if let Some(point) = engine
            .danger_point(danger)
            .and_then(|it| drawn_at(canvas, engine, it))
        {
            canvas.ring(point, 11.0, Colour::Warning);
            canvas.plate(point, &format!("! {}", danger.name), Colour::Warning);
        }
    }
}

pub fn people(canvas: &MapCanvas, engine: &Engine, alerts: &[Alert]) {
    for person in engine.people() {
        let (id, Some(sample)) = (person.id(), person.latest()) else {
            continue;
        };
        let Some(point) = drawn_at(canvas, engine, sample.point(engine.yard())) else {
            continue;
        };
        let about = alerts
            .iter()
            .filter(|it| it.conflict.subject() == Subject::Person(id.to_string()));
        let colour = match about.map(|it| it.conflict.level).max() {
            Some(Level::Warning) => Colour::Warning,
            _ if person.is_silent(engine.now()) && engine.is_on_track(id) => Colour::Fault,
            _ if matches!(person.declaration().work, Work::Between(_)) => Colour::Restricted,
            Some(_) => Colour::Advisory,
            None => Colour::Strong,
        };
        canvas.faint(0.15, || {
            canvas.dot(point, canvas.pixels(sample.sigma.0 * 1.5, 0.0), colour)
        });
        canvas.dot(point, 6.0, Colour::Ground);
        canvas.dot(point, 4.5, colour);
        if colour != Colour::Strong {
            canvas.plate(point, id.as_str(), colour);
        } else if canvas.camera.scale >= NAMES_FROM {
            canvas.label(point, id.as_str(), Colour::Text);
        }
    }
}

fn is_true_to_place(canvas: &MapCanvas, engine: &Engine) -> bool {
    std::ptr::eq(canvas.yard, &**engine.yard())
}

/// A diagram has no ground beside its tracks, so there a point is drawn on the nearest.
fn drawn_at(canvas: &MapCanvas, engine: &Engine, point: Point) -> Option<Point> {
    if is_true_to_place(canvas, engine) {
        return Some(point);
    }
    Some(
        canvas
            .yard
            .pose(engine.yard().nearest_track(point)?.position)?
            .point,
    )
}
