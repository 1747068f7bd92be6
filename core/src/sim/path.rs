//! One unbranched run of track, measured from its start.

use smallvec::SmallVec;

use super::SeededRandom;
use crate::units::{Metres, Speed};
use crate::yard::{Heading, Pose, Position, Span, Yard};

/// One heading of a path, with where it starts and ends on it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stage {
    /// The zone, in the direction in which the path runs.
    pub heading: Heading,
    /// The distance along the path to the start of the zone.
    pub start: Metres,
    /// The distance along the path to the end of the zone.
    pub end: Metres,
}

/// Headings that a train can run one after another. It is never empty.
#[derive(Debug, Clone, PartialEq)]
pub struct Path(Vec<Stage>);

impl Path {
    /// `None` if there are no headings, or a train cannot pass from one to the next.
    pub fn new(yard: &Yard, headings: &[Heading]) -> Option<Self> {
        let mut passes = headings.windows(2);
        let is_legal = passes.all(|pass| yard.next(pass[0]).any(|next| next == pass[1]));
        (is_legal && !headings.is_empty()).then(|| Self::of(yard, headings.iter().copied()))
    }

    pub(super) fn of(yard: &Yard, headings: impl IntoIterator<Item = Heading>) -> Self {
        let mut end = Metres::ZERO;
        let stages = headings.into_iter().map(|heading| {
            let start = end;
            end += yard.length(heading);
            Stage {
                heading,
                start,
                end,
            }
        });
        Self(stages.collect())
    }

    /// A random path through `place`, and how far along it that lies. It reaches `behind` and
    /// `ahead` from there unless the track runs out.
    pub fn through(
        yard: &Yard,
        place: Position,
        behind: Metres,
        ahead: Metres,
        chance: &mut SeededRandom,
    ) -> (Self, Metres) {
        let back = Self::of(yard, [place.heading().reversed()]);
        let length = yard.turned(place).along() + behind;
        let path = back.extended(yard, length, chance, |_| true).reversed(yard);
        let mark = path.last().start + place.along();
        (path.extended(yard, mark + ahead, chance, |_| true), mark)
    }

    /// This path, led on at random over headings that `allows` accepts until it is `length` long.
    /// Where every try runs out of track, the longest.
    pub fn extended(
        &self,
        yard: &Yard,
        length: Metres,
        chance: &mut SeededRandom,
        allows: impl Fn(Heading) -> bool,
    ) -> Self {
        const TRIES: usize = 4;
        let mut longest = self.clone();
        for _ in 0..TRIES {
            if longest.length() >= length {
                break;
            }
            let mut path = self.clone();
            while path.length() < length {
                let is_new = |next: &Heading| path.headings().all(|h| h.zone() != next.zone());
                let ways = yard.next(path.last().heading).filter(is_new);
                let ways: SmallVec<[Heading; 4]> = ways.filter(|next| allows(*next)).collect();
                let Some(heading) = chance.pick(&ways) else {
                    break;
                };
                let start = path.length();
                path.0.push(Stage {
                    heading,
                    start,
                    end: start + yard.length(heading),
                });
            }
            longest = std::cmp::max_by_key(longest, path, Self::length);
        }
        longest
    }

    /// In the order in which a train runs them.
    pub fn stages(&self) -> &[Stage] {
        &self.0
    }

    /// In the order in which a train runs them.
    pub fn headings(&self) -> impl DoubleEndedIterator<Item = Heading> {
        self.0.iter().map(|stage| stage.heading)
    }

    /// From the start of its first zone to the end of its last.
    pub fn length(&self) -> Metres {
        self.last().end
    }

    /// The lowest on any of it; infinite where there is none.
    pub fn speed_limit(&self, yard: &Yard) -> Speed {
        let limits = self.headings().filter_map(|h| yard[h.zone()].speed_limit);
        limits.fold(Speed::INFINITY, Speed::min)
    }

    /// The same track, run from its other end.
    pub fn reversed(&self, yard: &Yard) -> Self {
        Self::of(yard, self.headings().rev().map(Heading::reversed))
    }

    /// The stages that lie at least partly between two distances; the nearest if none does.
    pub fn between(&self, low: Metres, high: Metres) -> &[Stage] {
        &self.0[self.index_at(low)..=self.index_at(high.max(low))]
    }

    /// The stages between two distances as a path of their own, and where on this one it starts.
    pub fn part(&self, yard: &Yard, low: Metres, high: Metres) -> (Self, Metres) {
        let stages = self.between(low, high);
        let headings = stages.iter().map(|stage| stage.heading);
        (Self::of(yard, headings), stages[0].start)
    }

    /// The track between two distances along it.
    pub fn spans(&self, yard: &Yard, low: Metres, high: Metres) -> impl Iterator<Item = Span> {
        let stages = self.between(low, high).iter();
        stages.map(move |stage| yard.span(stage.heading, low - stage.start, high - stage.start))
    }

    /// Held to the path's ends.
    pub fn position(&self, yard: &Yard, distance: Metres) -> Position {
        let stage = self.0[self.index_at(distance)];
        yard.position(stage.heading, distance - stage.start)
    }

    /// `None` on a zone without a shape.
    pub fn pose(&self, yard: &Yard, distance: Metres) -> Option<Pose> {
        yard.pose(self.position(yard, distance))
    }

    fn last(&self) -> Stage {
        self.0[self.0.len() - 1]
    }

    fn index_at(&self, distance: Metres) -> usize {
        let passed = self.0.partition_point(|stage| stage.end.0 < distance.0);
        passed.min(self.0.len() - 1)
    }
}
