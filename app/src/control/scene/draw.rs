//! The layers of a scene. All that is normal is grey.

use leptos::prelude::*;
use yardwatch_core::alert::Alert;
use yardwatch_core::engine::Engine;
use yardwatch_core::train::Mode;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Heading, Point, Span, ZoneId};

use super::Scene;
use super::figure::Figure;
use crate::control::map::{Ink, Pen, track};
use crate::control::ui::{Tone, text};

/// Pixels to the metre from which switches, and then the names of parked cars, are worth drawing.
const SWITCHES_FROM: f64 = 0.35;
const DETAIL_FROM: f64 = 1.2;
const BLADE: Metres = Metres(14.0);

fn body_width(pen: &Pen) -> f64 {
    pen.pixels(3.2, 6.0)
}

pub fn ground(pen: &Pen, scene: Scene) {
    let alerts = scene.alerts.read_untracked();
    scene.peek(|engine| {
        if let Some(selection) = &*scene.selected.read_untracked() {
            selection.highlight(pen, selection.spans(engine, &alerts));
        }
        switches(pen, engine);
        restrictions(pen, engine);
    });
    for (tone, ink, strength) in [
        (Tone::Unlikely, Ink::Advisory, 0.3),
        (Tone::Advisory, Ink::Advisory, 0.75),
        (Tone::Warning, Ink::Warning, 0.75),
    ] {
        let conflicts = alerts
            .iter()
            .map(|alert| &alert.conflict)
            .filter(|conflict| Tone::of(conflict) == tone);
        let stretches = conflicts.flat_map(|conflict| conflict.stretch.iter().copied());
        pen.faint(strength, || {
            pen.spans(stretches, ink, body_width(pen) + 6.0)
        });
    }
}

/// A switch that reports shows the way that it is set, and one that does not is a ring.
fn switches(pen: &Pen, engine: &Engine) {
    if pen.camera.scale < SWITCHES_FROM {
        return;
    }
    let (yard, mut blades) = (pen.yard, Vec::new());
    for (id, node) in yard.nodes() {
        let Some(point) = yard
            .node_point(id)
            .filter(|point| pen.camera.sees(*point, BLADE.0))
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
            None if pen.camera.scale >= DETAIL_FROM && node.is_switch() => {
                pen.ring(point, track::width(pen) + 1.5, Ink::Track)
            }
            None => {}
        }
    }
    pen.spans(blades, Ink::Strong, track::width(pen) + 0.5);
}

fn restrictions(pen: &Pen, engine: &Engine) {
    let restrictions = &engine.conditions().restrictions;
    let whole = |zone: &ZoneId| {
        pen.yard
            .span(Heading::forward(*zone), Metres::ZERO, Metres::INFINITY)
    };
    let width = track::width(pen) + 3.0;
    pen.spans(
        restrictions.speed_limits.keys().map(whole),
        Ink::Restricted,
        width - 2.0,
    );
    pen.dashed(7.0, || {
        pen.spans(
            restrictions.closed.iter().map(whole),
            Ink::Restricted,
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
        if let Some(point) = middle(pen, whole(zone)) {
            pen.plate(point, &sign, Ink::Restricted);
        }
    }
}

fn middle(pen: &Pen, span: Span) -> Option<Point> {
    Some(
        pen.yard[span.zone]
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

pub fn vehicles(pen: &Pen, scene: Scene) {
    let (frame, width) = (scene.frame.read_value(), body_width(pen));
    let now = frame.now();
    let placed = frame.figures.iter().filter_map(|figure| {
        let advance = figure.advance(now);
        let point = figure.pose(pen.yard, advance)?.point;
        let reach = figure.view.makeup.length() + figure.view.error + Metres(300.0);
        pen.camera
            .sees(point, reach.0)
            .then_some((figure, advance, point))
    });
    let placed: Vec<_> = placed.collect();
    let mut strokes = Strokes::default();
    placed
        .iter()
        .for_each(|(figure, advance, _)| strokes.add(pen, figure, *advance));

    pen.faint(0.2, || pen.spans(strokes.doubt, Ink::Train, width + 5.0));
    pen.faint(0.4, || pen.spans(strokes.growth, Ink::Fault, width + 5.0));
    pen.dashed(3.0, || pen.spans(strokes.unsure, Ink::Strong, width));
    hollow(pen, strokes.empty, width);
    pen.spans(strokes.loaded, Ink::Strong, width);
    pen.spans(strokes.locos, Ink::Train, width + 1.0);
    pen.spans(strokes.silent, Ink::Fault, width + 1.0);
    let moving = placed
        .iter()
        .filter(|(figure, ..)| figure.view.is_moving && figure.view.has_direction);
    let noses = moving
        .filter_map(|(figure, advance, _)| figure.pose(pen.yard, *advance + figure.view.ahead));
    pen.arrows(noses, width + 3.0, Ink::Train);

    let alerts = scene.alerts.read_untracked();
    let mut plates: Vec<_> = placed
        .iter()
        .map(|(figure, _, point)| (plate_ink(figure, &alerts), figure, point))
        .collect();
    // The abnormal choose their places first.
    plates.sort_by_key(|(ink, ..)| *ink == Ink::Train);
    plates
        .into_iter()
        .for_each(|(ink, figure, point)| pen.plate(*point, figure.view.loco.as_str(), ink));
    scene.peek(|engine| parked(pen, engine, width));
}

fn plate_ink(figure: &Figure, alerts: &[Alert]) -> Ink {
    let own = alerts
        .iter()
        .filter(|alert| alert.conflict.loco == figure.view.loco);
    match own.map(|alert| Tone::of(&alert.conflict)).max() {
        Some(Tone::Warning) => Ink::Warning,
        _ if !figure.is_tracked => Ink::Fault,
        Some(Tone::Advisory) => Ink::Advisory,
        _ => Ink::Train,
    }
}

impl Strokes {
    fn add(&mut self, pen: &Pen, figure: &Figure, advance: Metres) {
        let (view, yard) = (&figure.view, pen.yard);
        let part = |low: Metres, high: Metres| {
            figure.spans(yard, advance + low.min(high), advance + low.max(high))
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
        let locos = if figure.is_tracked {
            &mut self.locos
        } else {
            &mut self.silent
        };
        locos.extend(part(-half, half));
        let (Some(consist), Some(mode)) = (view.consist, view.mode) else {
            self.unsure
                .extend(part(half, view.ahead).chain(part(-view.behind, -half)));
            return;
        };
        let (way, gap) = (if mode == Mode::Pushing { 1.0 } else { -1.0 }, Metres(1.5));
        let cars = if pen.camera.scale < DETAIL_FROM / 2.0 {
            consist.cars.min(1)
        } else {
            consist.cars
        };
        let length = view.makeup.cars_length / f64::from(cars);
        for near in (0..cars).map(|car| half + length * car.into()) {
            let strokes = if consist.is_loaded() {
                &mut self.loaded
            } else {
                &mut self.empty
            };
            strokes.extend(part((near + gap) * way, (near + length) * way));
        }
    }
}

fn hollow(pen: &Pen, spans: Vec<Span>, width: f64) {
    pen.spans(spans.iter().copied(), Ink::Strong, width);
    pen.spans(spans, Ink::Ground, width - 3.0);
}

fn parked(pen: &Pen, engine: &Engine, width: f64) {
    let mut bodies = Vec::new();
    let mut names = Vec::new();
    for (name, cars) in engine.conditions().parked.iter() {
        let pose = cars.places.first().and_then(|place| pen.yard.pose(*place));
        if let Some(pose) = pose.filter(|pose| pen.camera.sees(pose.point, cars.length.0)) {
            bodies.extend(cars.outline(pen.yard));
            names.extend((pen.camera.scale >= DETAIL_FROM).then_some((pose.point, name)));
        }
    }
    pen.spans(bodies, Ink::Parked, width);
    names
        .into_iter()
        .for_each(|(point, name)| pen.label(point, name, Ink::Text));
}
