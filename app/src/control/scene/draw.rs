//! The layers of a scene. All that is normal is grey.

use leptos::prelude::*;
use yardwatch_core::alert::Alert;
use yardwatch_core::engine::Engine;
use yardwatch_core::train::Load;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Heading, Point, Span, ZoneId};

use super::state::Scene;
use super::train_shape::{CarShape, TrainShape};
use crate::control::map::{Colour, MapCanvas, track};
use crate::control::ui::{Tone, text};

/// Pixels to the metre from which switches, and then the names of cars, are worth drawing.
const SWITCHES_FROM: f64 = 0.35;
const DETAIL_FROM: f64 = 1.2;
const CAR_GAP: Metres = Metres(1.5);
const BLADE: Metres = Metres(14.0);

fn body_width(canvas: &MapCanvas) -> f64 {
    canvas.pixels(3.2, 6.0)
}

pub fn ground(canvas: &MapCanvas, scene: Scene) {
    let alerts = scene.alerts.read_untracked();
    scene.peek(|engine| {
        if let Some(selection) = &*scene.selected.read_untracked() {
            selection.highlight(canvas, selection.spans(engine, &alerts));
        }
        switches(canvas, engine);
        restrictions(canvas, engine);
    });
    for (tone, colour, strength) in [
        (Tone::Unlikely, Colour::Advisory, 0.3),
        (Tone::Advisory, Colour::Advisory, 0.75),
        (Tone::Warning, Colour::Warning, 0.75),
    ] {
        let conflicts = alerts
            .iter()
            .map(|alert| &alert.conflict)
            .filter(|conflict| Tone::of(conflict) == tone);
        let stretches = conflicts.flat_map(|conflict| conflict.stretch.iter().copied());
        canvas.faint(strength, || {
            canvas.spans(stretches, colour, body_width(canvas) + 6.0)
        });
    }
}

/// A switch that reports shows the way that it is set, and one that does not is a ring.
fn switches(canvas: &MapCanvas, engine: &Engine) {
    if canvas.camera.scale < SWITCHES_FROM {
        return;
    }
    let (yard, mut blades) = (canvas.yard, Vec::new());
    for (id, node) in yard.nodes() {
        let Some(point) = yard
            .node_point(id)
            .filter(|point| canvas.camera.sees(*point, BLADE.0))
        else {
            continue;
        };
        match engine.switches().get(id) {
            Some(report) => {
                let legs = node
                    .legs
                    .iter()
                    .filter(|leg| report.set.contains(&leg.zone()));
                blades.extend(legs.map(|leg| yard.span(*leg, Metres::ZERO, BLADE)));
            }
            None if canvas.camera.scale >= DETAIL_FROM && node.is_switch() => {
                canvas.ring(point, track::width(canvas) + 1.5, Colour::Track)
            }
            None => {}
        }
    }
    canvas.spans(blades, Colour::Strong, track::width(canvas) + 0.5);
}

fn restrictions(canvas: &MapCanvas, engine: &Engine) {
    let restrictions = &engine.conditions().restrictions;
    let whole = |zone: &ZoneId| {
        canvas
            .yard
            .span(Heading::forward(*zone), Metres::ZERO, Metres::INFINITY)
    };
    let width = track::width(canvas) + 3.0;
    canvas.spans(
        restrictions.speed_limits.keys().map(whole),
        Colour::Restricted,
        width - 2.0,
    );
    canvas.dashed(7.0, || {
        canvas.spans(
            restrictions.closed.iter().map(whole),
            Colour::Restricted,
            width,
        )
    });
    let signs = restrictions.closed.iter().map(|zone| (zone, "✕".into()));
    for (zone, sign) in signs.chain(
        restrictions
            .speed_limits
            .iter()
            .map(|(zone, limit)| (zone, text::speed(*limit))),
    ) {
        if let Some(point) = middle(canvas, whole(zone)) {
            canvas.plate(point, &sign, Colour::Restricted);
        }
    }
}

fn middle(canvas: &MapCanvas, span: Span) -> Option<Point> {
    Some(
        canvas.yard[span.zone]
            .shape
            .as_ref()?
            .pose_at((span.low + span.high) / 2.0)
            .point,
    )
}

/// The whole fleet's strokes, gathered by colour so that each colour is one call.
#[derive(Default)]
struct Strokes {
    doubt: Vec<Span>,
    growth: Vec<Span>,
    locos: Vec<Span>,
    silent: Vec<Span>,
    loaded: Vec<Span>,
    empty: Vec<Span>,
    unsure: Vec<Span>,
}

pub fn vehicles(canvas: &MapCanvas, scene: Scene) {
    let (frame, width) = (scene.frame.read_value(), body_width(canvas));
    let now = frame.now();
    let placed = frame.shapes.iter().filter_map(|shape| {
        let advance = shape.advance(now);
        let point = shape.pose(canvas.yard, advance)?.point;
        let reach = shape.view.makeup.length() + shape.view.error + Metres(300.0);
        canvas
            .camera
            .sees(point, reach.0)
            .then_some((shape, advance, point))
    });
    let placed: Vec<_> = placed.collect();
    let mut strokes = Strokes::default();
    placed
        .iter()
        .for_each(|(shape, advance, _)| strokes.add(canvas, shape, *advance));

    canvas.faint(0.2, || {
        canvas.spans(strokes.doubt, Colour::Train, width + 5.0)
    });
    canvas.faint(0.4, || {
        canvas.spans(strokes.growth, Colour::Fault, width + 5.0)
    });
    canvas.dashed(3.0, || canvas.spans(strokes.unsure, Colour::Strong, width));
    hollow(canvas, strokes.empty, width);
    canvas.spans(strokes.loaded, Colour::Strong, width);
    canvas.spans(strokes.locos, Colour::Train, width + 1.0);
    canvas.spans(strokes.silent, Colour::Fault, width + 1.0);
    let moving = placed
        .iter()
        .filter(|(shape, ..)| shape.view.is_moving && shape.view.has_direction);
    let noses = moving
        .filter_map(|(shape, advance, _)| shape.pose(canvas.yard, *advance + shape.view.ahead));
    canvas.arrows(noses, width + 3.0, Colour::Train);

    let alerts = scene.alerts.read_untracked();
    let mut plates: Vec<_> = placed
        .iter()
        .map(|(shape, _, point)| (plate_colour(shape, &alerts), shape, point))
        .collect();
    // The abnormal choose their places first.
    plates.sort_by_key(|(colour, ..)| *colour == Colour::Train);
    plates
        .into_iter()
        .for_each(|(colour, shape, point)| canvas.plate(*point, shape.view.loco.as_str(), colour));
    for (shape, advance, _) in placed.iter().filter(|_| canvas.camera.scale >= DETAIL_FROM) {
        for CarShape { id, load, runs } in &shape.cars {
            if let Some(pose) = shape.pose(canvas.yard, *advance + (runs[0] + runs[1]) / 2.0) {
                number(canvas, pose.point, id, *load);
            }
        }
    }
    scene.peek(|engine| parked(canvas, engine, width));
}

fn plate_colour(shape: &TrainShape, alerts: &[Alert]) -> Colour {
    let own = alerts
        .iter()
        .filter(|alert| alert.conflict.loco == shape.view.loco);
    match own.map(|alert| Tone::of(&alert.conflict)).max() {
        Some(Tone::Warning) => Colour::Warning,
        _ if !shape.is_tracked => Colour::Fault,
        Some(Tone::Advisory) => Colour::Advisory,
        _ => Colour::Train,
    }
}

impl Strokes {
    fn add(&mut self, canvas: &MapCanvas, shape: &TrainShape, advance: Metres) {
        let (view, yard) = (&shape.view, canvas.yard);
        let part = |low: Metres, high: Metres| {
            shape.spans(yard, advance + low.min(high), advance + low.max(high))
        };
        self.doubt
            .extend(part(-view.behind - view.error, view.ahead + view.error));
        let reach = view.makeup.extent(false) + view.error;
        self.doubt.extend(view.alternatives.iter().map(|other| {
            yard.span(
                other.heading(),
                other.along() - reach,
                other.along() + reach,
            )
        }));
        self.growth.extend(&view.growth);

        let half = view.makeup.extent(false);
        let locos = if shape.is_tracked {
            &mut self.locos
        } else {
            &mut self.silent
        };
        locos.extend(part(-half, half));
        let (mut behind, mut ahead) = (-half, half);
        for CarShape {
            load,
            runs: [near, far],
            ..
        } in &shape.cars
        {
            let gap = if far > near { CAR_GAP } else { -CAR_GAP };
            let strokes = match load {
                Load::Empty => &mut self.empty,
                Load::Full | Load::Unknown => &mut self.loaded,
            };
            strokes.extend(part(*near + gap, *far));
            (behind, ahead) = (behind.min(*far), ahead.max(*far));
        }
        // The rest of its length is cars that it may have, or that may be at either end.
        for (known, most) in [(behind, -view.behind), (ahead, view.ahead)] {
            if (most - known).abs() > CAR_GAP {
                self.unsure.extend(part(known, most));
            }
        }
    }
}

/// On the car itself, since beside it would be on the next track.
fn number(canvas: &MapCanvas, point: Point, name: &str, load: Load) {
    let colour = match load {
        Load::Full => Colour::Strong,
        Load::Empty => Colour::Ground,
        Load::Unknown => Colour::Parked,
    };
    canvas.plate_at(point, name, colour, &[0.0]);
}

fn hollow(canvas: &MapCanvas, spans: Vec<Span>, width: f64) {
    canvas.spans(spans.iter().copied(), Colour::Strong, width);
    canvas.spans(spans, Colour::Ground, width - 3.0);
}

fn parked(canvas: &MapCanvas, engine: &Engine, width: f64) {
    let (mut full, mut empty, mut unknown, mut names) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (name, car) in engine.conditions().parked.iter() {
        let pose = (car.places.first()).and_then(|place| canvas.yard.pose(*place));
        let is_in_train = || engine.trains().any(|it| it.formation().stands_over(name));
        if let Some(pose) =
            pose.filter(|pose| canvas.camera.sees(pose.point, car.length.0) && !is_in_train())
        {
            // So that the cars of a row show apart.
            let mut shorter = car.clone();
            shorter.length -= CAR_GAP.min(car.length / 2.0);
            let bodies = match car.details.load {
                Load::Full => &mut full,
                Load::Empty => &mut empty,
                Load::Unknown => &mut unknown,
            };
            bodies.extend(shorter.outline(canvas.yard));
            names.extend((canvas.camera.scale >= DETAIL_FROM).then_some((
                pose.point,
                name,
                car.details.load,
            )));
        }
    }
    hollow(canvas, empty, width);
    canvas.spans(full, Colour::Strong, width);
    canvas.spans(unknown, Colour::Parked, width);
    (names.into_iter()).for_each(|(point, name, load)| number(canvas, point, name, load));
}
