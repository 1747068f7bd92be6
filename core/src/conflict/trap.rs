//! Places that a train must not simply run into, besides the ends of the track and closed zones.

use super::obstacle::is_creeping_up;
use super::person::keep_worse;
use super::thresholds::Thresholds;
use super::{Conflict, Kind, Presence};
use crate::units::Metres;
use crate::yard::{Heading, Level, NodeId, Span, Yard};

/// A work site, the track beside a derailed car, a switch with no position, or a derailer.
#[derive(Debug, Clone, PartialEq)]
pub struct Trap {
    kind: Kind,
    name: String,
    node: Option<NodeId>,
    /// Each with the one heading on which it counts, if it has one.
    spans: Vec<(Span, Option<Heading>)>,
}

impl Trap {
    /// Track that no train may enter from either side.
    pub fn blocking(kind: Kind, name: &str, spans: impl IntoIterator<Item = Span>) -> Self {
        Self {
            kind,
            name: name.into(),
            node: None,
            spans: spans.into_iter().map(|span| (span, None)).collect(),
        }
    }

    /// A switch whose blades may lie anywhere, for a train on any of its legs.
    pub fn unsure_switch(yard: &Yard, node: NodeId) -> Self {
        let at_node = |leg: &Heading| {
            (
                yard.span(*leg, Metres::ZERO, Metres::ZERO),
                Some(leg.reversed()),
            )
        };
        Self {
            kind: Kind::SwitchUnsure,
            name: yard[node].id.clone(),
            node: Some(node),
            spans: yard[node].legs.iter().map(at_node).collect(),
        }
    }

    /// Those of the yard file.
    pub fn derailers(yard: &Yard) -> impl Iterator<Item = Self> {
        yard.file().derailers.iter().filter_map(|entry| {
            let span = yard
                .find_span(&entry.zone, entry.offset_m, entry.offset_m)
                .ok()?;
            let toward = (entry.toward.as_ref()).and_then(|node| yard.node_id(node).ok());
            Some(Self {
                kind: Kind::Derailer,
                name: entry.id.clone(),
                node: None,
                spans: vec![(
                    span,
                    toward.and_then(|node| yard.heading_toward(span.zone, node)),
                )],
            })
        })
    }

    /// Whether it has a length, and a train must keep out of it.
    pub fn is_blocking(&self) -> bool {
        !matches!(self.kind, Kind::SwitchUnsure | Kind::Derailer)
    }

    /// The track that it covers.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.spans.iter().map(|(span, _)| *span)
    }

    /// The worst conflict that `train` has with it.
    pub fn judge(&self, yard: &Yard, train: &Presence) -> Option<Conflict> {
        let (loco, mut worst) = (train.loco()?, None);
        for nose in &train.noses {
            for &(span, heading) in &self.spans {
                for (ahead, distance) in nose.runs_to(yard, span) {
                    let figures = nose.figures(distance);
                    let is_past = !self.is_blocking() && figures.gap() == Metres::ZERO;
                    // A derailer is usually off, and a driver who has looked at a switch must get over it.
                    let is_caution_enough = self.kind == Kind::Derailer
                        || self.kind == Kind::SwitchUnsure && is_creeping_up(train, nose, &figures);
                    let level =
                        Thresholds::for_stopping_short(nose.last_chance).level(figures.margin());
                    let level = if is_caution_enough {
                        level.min(Level::Advisory)
                    } else {
                        level
                    };
                    if is_past
                        || level == Level::Clear
                        || heading.is_some_and(|it| it != ahead.leg.heading)
                    {
                        continue;
                    }
                    let assumptions = ahead.assumptions();
                    let conflict = Conflict {
                        object: Some(self.name.clone()),
                        node: self.node,
                        figures: Some(figures),
                        stretch: ahead.stretch(yard, distance),
                        ..Conflict::new(loco.clone(), self.kind, assumptions.temper(level, true))
                    };
                    keep_worse(&mut worst, Some(assumptions.behind(conflict)));
                }
            }
        }
        worst
    }
}
