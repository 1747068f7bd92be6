//! Directions, places and lengths on the track.

use serde::{Deserialize, Serialize};

use super::{NodeId, Point, Pose, Yard, ZoneId};
use crate::units::Metres;

/// A zone, run toward one of its two nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Heading(u32);

impl Heading {
    /// From the zone's `from` node toward its `to` node.
    pub fn forward(zone: ZoneId) -> Self {
        Self::new(zone.index() * 2)
    }

    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Dense, from 0 up to twice the number of zones.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The zone that it runs along.
    pub fn zone(self) -> ZoneId {
        ZoneId::new(self.index() / 2)
    }

    /// Whether it runs from the zone's `from` node toward its `to` node.
    pub fn is_forward(self) -> bool {
        self.0 & 1 == 0
    }

    /// The same zone, run the other way.
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A place on a zone, facing one way. Only a [`Yard`] makes one, so it is never off its track.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    heading: Heading,
    along: Metres,
}

impl Position {
    /// The zone that it is on, in the direction that it faces.
    pub fn heading(self) -> Heading {
        self.heading
    }

    /// The zone that it is on.
    pub fn zone(self) -> ZoneId {
        self.heading.zone()
    }

    /// The distance from the node behind.
    pub fn along(self) -> Metres {
        self.along
    }
}

/// Part of one zone, between two offsets from its `from` node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Span {
    /// The zone that it is part of.
    pub zone: ZoneId,
    /// The end nearer to the `from` node.
    pub low: Metres,
    /// The end nearer to the `to` node.
    pub high: Metres,
}

impl Span {
    /// The part that both cover, if they so much as touch.
    pub fn overlap(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (self.zone == other.zone && low <= high).then_some(Self { low, high, ..self })
    }
}

impl Yard {
    /// The place `along` from the start of `heading`, held to the zone's ends.
    pub fn position(&self, heading: Heading, along: Metres) -> Position {
        let along = along.clamp(Metres::ZERO, self.length(heading));
        Position { heading, along }
    }

    /// The place `offset` from the zone's `from` node, facing along `heading`.
    pub fn position_at_offset(&self, heading: Heading, offset: Metres) -> Position {
        self.position(heading, self.mirror(heading, offset))
    }

    /// Whether a position that came from outside, such as from another tablet, is on this yard.
    pub fn holds(&self, position: Position) -> bool {
        self.has_heading(position.heading)
            && position
                .along
                .is_within(0.0, self.length(position.heading).0)
    }

    /// Whether a heading from outside, such as from another tablet, is on this yard.
    pub fn has_heading(&self, heading: Heading) -> bool {
        heading.zone().index() < self.zones.len()
    }

    /// The distance from the zone's `from` node.
    pub fn offset(&self, position: Position) -> Metres {
        self.mirror(position.heading, position.along)
    }

    /// The same place, facing the other way.
    pub fn turned(&self, position: Position) -> Position {
        let remaining = self.length(position.heading) - position.along;
        self.position(position.heading.reversed(), remaining)
    }

    /// `None` on a zone without a shape.
    pub fn pose(&self, position: Position) -> Option<Pose> {
        let shape = self[position.zone()].shape.as_ref()?;
        let Pose { point, direction } = shape.pose_at(self.offset(position));
        let direction = if position.heading.is_forward() {
            direction
        } else {
            -direction
        };
        Some(Pose { point, direction })
    }

    /// `None` where no zone at the node has a shape.
    pub fn node_point(&self, node: NodeId) -> Option<Point> {
        let mut legs = self[node].legs.iter();
        legs.find_map(|leg| Some(self.pose(self.position(*leg, Metres::ZERO))?.point))
    }

    /// The track between two distances from the start of `heading`, held to the zone's ends.
    pub fn span(&self, heading: Heading, start: Metres, end: Metres) -> Span {
        let [start, end] = [start, end].map(|along| self.offset(self.position(heading, along)));
        Span {
            zone: heading.zone(),
            low: start.min(end),
            high: start.max(end),
        }
    }

    /// Where a train on `heading` enters and leaves `span`, from the start of the heading.
    pub fn span_along(&self, heading: Heading, span: Span) -> (Metres, Metres) {
        let (low, high) = (
            self.mirror(heading, span.low),
            self.mirror(heading, span.high),
        );
        (low.min(high), low.max(high))
    }

    /// The centre line of a span; empty on a zone without a shape.
    pub fn outline(&self, span: Span) -> Vec<Point> {
        let shape = self[span.zone].shape.as_ref();
        shape
            .map(|shape| shape.between(span.low, span.high))
            .unwrap_or_default()
    }

    /// Turns an offset into a distance along `heading`, and back.
    fn mirror(&self, heading: Heading, distance: Metres) -> Metres {
        if heading.is_forward() {
            distance
        } else {
            self.length(heading) - distance
        }
    }
}
