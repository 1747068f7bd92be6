//! The one thing on a map that the supervisor has picked.

use yardwatch_core::alert::Alert;
use yardwatch_core::engine::Engine;
use yardwatch_core::protocol::Acknowledgement as Subject;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Heading, NodeId, Point, Span, Yard, ZoneId};

use crate::control::map::{Camera, Colour, MapCanvas};

/// How far from a thing a tap still picks it.
pub const REACH_PX: f64 = 14.0;

#[derive(Debug, Clone, PartialEq)]
pub enum Selection {
    Loco(LocoId),
    /// Parked, or in a train.
    Torpedo(String),
    /// With the offset that was pointed at.
    Zone(ZoneId, Metres),
    Node(NodeId),
    Alert(Subject),
}

impl Selection {
    pub fn zone(yard: &Yard, zone: ZoneId) -> Self {
        Self::Zone(zone, Metres((yard[zone].length.0 / 2.0).floor()))
    }

    pub fn alert(alert: &Alert) -> Self {
        let conflict = &alert.conflict;
        Self::Alert(Subject {
            loco: conflict.loco.clone(),
            other: conflict.other.clone(),
            kind: conflict.kind,
        })
    }

    /// The node or the zone under a tap. `yard` is the one that is drawn.
    pub fn track_at(yard: &Yard, point: Point, camera: Camera) -> Option<Self> {
        let reach = REACH_PX / camera.scale;
        let position = yard
            .nearest_track(point)
            .filter(|snap| snap.distance.0 <= reach)?
            .position;
        let zone = &yard[position.zone()];
        // From far off, the two ends would leave nothing of a short zone to tap.
        let node_reach = Metres(reach).min(zone.length / 3.0);
        Some(match yard.offset(position) {
            offset if offset < node_reach => Self::Node(zone.from),
            offset if zone.length - offset < node_reach => Self::Node(zone.to),
            offset => Self::Zone(position.zone(), Metres(offset.0.floor())),
        })
    }

    /// Where a node or a zone is.
    pub fn track_point(&self, yard: &Yard) -> Option<Point> {
        match *self {
            Self::Zone(zone, offset) => Some(yard[zone].shape.as_ref()?.pose_at(offset).point),
            Self::Node(node) => yard.node_point(node),
            _ => None,
        }
    }

    pub(super) fn spans(&self, engine: &Engine, alerts: &[Alert]) -> Vec<Span> {
        let spans = match self {
            Self::Loco(loco) => engine.train_view(loco).map(|view| view.body),
            Self::Torpedo(name) => (engine.conditions().parked.get(name))
                .map(|car| car.outline(engine.yard()))
                .or_else(|| {
                    Some(
                        engine
                            .train_view(&engine.register().torpedo(name)?.loco?)?
                            .body,
                    )
                }),
            Self::Alert(_) => alerts.iter().find(|alert| Self::alert(alert) == *self).map(
                |Alert { conflict, .. }| {
                    let trains = conflict.other.iter().chain([&conflict.loco]);
                    let bodies = trains
                        .filter_map(|loco| engine.train_view(loco))
                        .flat_map(|it| it.body);
                    bodies.chain(conflict.stretch.iter().copied()).collect()
                },
            ),
            Self::Zone(..) | Self::Node(_) => None,
        };
        spans.unwrap_or_default()
    }

    /// `spans` is the track under a vehicle or an alert.
    pub fn highlight(&self, canvas: &MapCanvas, mut spans: Vec<Span>) {
        if let Self::Zone(zone, _) = self {
            spans.push(
                canvas
                    .yard
                    .span(Heading::forward(*zone), Metres::ZERO, Metres::INFINITY),
            );
        }
        canvas.faint(0.35, || {
            canvas.spans(spans, Colour::Selected, canvas.pixels(3.2, 6.0) + 14.0)
        });
        if let Some(point) = self.track_point(canvas.yard) {
            canvas.ring(point, 9.0, Colour::Selected);
        }
    }
}
