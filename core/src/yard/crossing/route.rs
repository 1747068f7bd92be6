//! One legal run along the track, from one place to another.

use crate::units::Metres;
use crate::yard::{Heading, Position, Span, Yard};

/// A search costs the square of what it sees, so it starts near. The last is the limit.
const HORIZONS: [Metres; 3] = [Metres(300.0), Metres(1500.0), Metres(6000.0)];

/// One legal run along the track, from one place to another.
#[derive(Debug, Clone)]
pub struct Route {
    /// Never empty.
    headings: Vec<Heading>,
    start: Position,
    end: Position,
}

/// A place on a route. Marks sort in the order in which a train meets them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    /// Twice the index of the zone, and one more for the node after it, so that a place at the
    /// very end of a zone still falls on the right side of that node.
    step: usize,
    /// From the start of the route.
    pub distance: Metres,
}

impl Route {
    /// The shortest run from `start`, facing as it does, to the place `end`, facing either way.
    pub(super) fn find(yard: &Yard, start: Position, end: Position) -> Option<Self> {
        HORIZONS.into_iter().find_map(|horizon| {
            let reach = yard.reach(start, horizon, |_| true);
            let (index, _) = reach.to_place(yard, end)?;
            let end = yard.position_at_offset(reach.legs[index].heading, yard.offset(end));
            let mut headings: Vec<_> = reach.route_back(index).map(|leg| leg.heading).collect();
            headings.reverse();
            Some(Self {
                headings,
                start,
                end,
            })
        })
    }

    /// This route and then `next`, which starts where this one ends.
    pub(super) fn then(&self, next: &Self) -> Self {
        Self {
            headings: [&self.headings[..], &next.headings[1..]].concat(),
            start: self.start,
            end: next.end,
        }
    }

    pub(super) fn start(&self) -> Position {
        self.start
    }

    pub(super) fn end(&self) -> Position {
        self.end
    }

    pub(super) fn length(&self, yard: &Yard) -> Metres {
        let spans = self.spans(yard);
        spans.map(|(_, span)| span.high - span.low).sum()
    }

    /// The track that the route covers, each span with the heading that runs over it.
    pub fn spans(&self, yard: &Yard) -> impl Iterator<Item = (Heading, Span)> {
        self.headings.iter().enumerate().map(|(index, heading)| {
            let from = if index == 0 {
                self.start.along()
            } else {
                Metres::ZERO
            };
            let to = if index + 1 == self.headings.len() {
                self.end.along()
            } else {
                Metres::INFINITY
            };
            (*heading, yard.span(*heading, from, to))
        })
    }

    /// Where the route first passes `place`, and the way that it faces there.
    pub fn locate(&self, yard: &Yard, place: Position) -> Option<(Mark, Heading)> {
        const ROUNDING: Metres = Metres(1e-6);
        let offset = yard.offset(place);
        let mut spans = self.spans(yard).zip(self.entries(yard)).enumerate();
        spans.find_map(|(index, ((heading, span), entry))| {
            let is_here = span.zone == place.zone()
                && (span.low - ROUNDING..=span.high + ROUNDING).contains(&offset);
            let mark = Mark {
                step: index * 2,
                distance: entry + yard.position_at_offset(heading, offset).along(),
            };
            is_here.then_some((mark, heading))
        })
    }

    /// Each node on the way, with the headings into it and out of it.
    pub(super) fn passes(&self, yard: &Yard) -> impl Iterator<Item = (Mark, [Heading; 2])> {
        let pairs = self.headings.windows(2).zip(self.entries(yard).skip(1));
        pairs.enumerate().map(|(index, (pair, distance))| {
            let step = index * 2 + 1;
            (Mark { step, distance }, [pair[0], pair[1]])
        })
    }

    /// The run to the start of each heading.
    fn entries(&self, yard: &Yard) -> impl Iterator<Item = Metres> {
        let first = -self.start.along();
        self.headings.iter().scan(first, |next, heading| {
            Some(std::mem::replace(next, *next + yard.length(*heading)))
        })
    }
}
