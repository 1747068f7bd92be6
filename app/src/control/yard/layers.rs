//! What the editor draws over a draft's track.

use leptos::prelude::*;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::edit::{Fixture, place_of};
use yardwatch_core::yard::{Heading, Position, Span};

use super::draft::{Draft, Picked};
use super::track_cards::leg_name;
use super::{fixtures, place};
use crate::control::map::{Colour, MapCanvas};
use crate::control::scene::crossing_layer;

/// Pixels to the metre, from which nodes and small fixtures are drawn, and from which those are named.
const DETAILS_FROM: f64 = 0.5;
const NAMED_FROM: f64 = 1.5;

pub fn draw(canvas: &MapCanvas, draft: Draft) {
    let yard = canvas.yard;
    let point = |place: Position| Some(yard.pose(place)?.point);
    place::draw_places(canvas);
    crossing_layer::roads(canvas);
    if canvas.camera.scale >= DETAILS_FROM {
        let nodes = yard.nodes().filter_map(|(node, _)| yard.node_point(node));
        nodes
            .filter(|it| canvas.camera.sees(*it, 0.0))
            .for_each(|it| canvas.dot(it, 2.5, Colour::Text));
        let signs = yard
            .file()
            .stops
            .iter()
            .flat_map(|stop| yard.sign_places(stop));
        signs
            .filter_map(point)
            .for_each(|it| canvas.ring(it, 4.0, Colour::Train));
    }
    for it in fixtures::all(yard) {
        let Some(pose) = yard.pose(it.position) else {
            continue;
        };
        let is_major = matches!(it.kind, Fixture::Stop | Fixture::Crossing);
        match it.kind {
            Fixture::Stop => canvas.arrows([pose], 12.0, Colour::Train),
            _ if !is_major && canvas.camera.scale >= DETAILS_FROM => {
                canvas.dot(pose.point, 4.5, Colour::Train)
            }
            _ => {}
        }
        if canvas.camera.scale >= if is_major { DETAILS_FROM } else { NAMED_FROM } {
            canvas.label(pose.point, it.id, Colour::Text);
        }
    }
    for doubt in draft.doubts.read_untracked().iter() {
        place_of(yard, doubt)
            .into_iter()
            .for_each(|it| canvas.ring(it, 7.0, Colour::Advisory));
    }
    if let Some(picked) = &*draft.picked.read_untracked() {
        highlight(canvas, picked);
    }
}

fn highlight(canvas: &MapCanvas, picked: &Picked) {
    let yard = canvas.yard;
    let band = |spans: Vec<Span>| {
        canvas.faint(0.35, || {
            canvas.spans(spans, Colour::Selected, canvas.pixels(3.2, 6.0) + 10.0)
        })
    };
    match picked {
        Picked::Zones(zones) => {
            let ways = zones.iter().map(|zone| Heading::forward(*zone));
            band(
                ways.clone()
                    .map(|way| yard.span(way, Metres::ZERO, Metres::INFINITY))
                    .collect(),
            );
            // A gradient rises this way.
            let middles =
                ways.filter_map(|way| yard.pose(yard.position(way, yard.length(way) / 2.0)));
            canvas.arrows(middles, 10.0, Colour::Selected);
        }
        // The card goes by the names of the legs.
        Picked::Node(node) => {
            let (reach, legs) = (Metres(110.0 / canvas.camera.scale), &yard[*node].legs);
            canvas.spans(
                legs.iter().map(|leg| yard.span(*leg, Metres::ZERO, reach)),
                Colour::Selected,
                4.0,
            );
            yard.node_point(*node)
                .into_iter()
                .for_each(|it| canvas.ring(it, 9.0, Colour::Selected));
            for leg in legs {
                if let Some(pose) = yard.pose(yard.position(*leg, reach)) {
                    canvas.plate(
                        pose.point,
                        &leg_name(yard, *node, leg.zone()),
                        Colour::Selected,
                    );
                }
            }
        }
        Picked::Fixture(kind, index) => {
            if *kind == Fixture::Crossing {
                let approaches = yard
                    .approaches()
                    .into_iter()
                    .nth(*index)
                    .unwrap_or_default();
                let spans = approaches
                    .iter()
                    .flatten()
                    .flat_map(|it| it.own.spans(yard));
                band(spans.map(|(_, span)| span).collect());
            }
            let own = fixtures::all(yard).filter(|it| (it.kind, it.index) == (*kind, *index));
            own.filter_map(|it| yard.pose(it.position))
                .for_each(|it| canvas.ring(it.point, 11.0, Colour::Selected));
        }
    }
}
