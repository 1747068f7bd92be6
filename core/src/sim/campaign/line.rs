//! Pairs of lines that bring two trains together.

use crate::sim::{Path, SeededRandom};
use crate::units::Metres;
use crate::yard::{Position, Yard};

/// How far a line reaches each way from its mark, where the track allows.
const REACH: Metres = Metres(380.0);

/// From and to what distance between their centres two tracks count as neighbours.
const NEIGHBOURS: [Metres; 2] = [Metres(3.5), Metres(10.0)];

/// A path, and the place on it where the other train is met.
#[derive(Debug, Clone)]
pub(super) struct Line {
    pub path: Path,
    pub mark: Metres,
}

impl Line {
    pub fn anywhere(yard: &Yard, chance: &mut SeededRandom) -> Option<Self> {
        let place = chance.place(yard)?;
        Self::through(yard, place, chance)
    }

    /// Two lines that come to one node by legs with no pass between them. The node is the mark.
    pub fn converging(yard: &Yard, chance: &mut SeededRandom) -> Option<[Self; 2]> {
        let one = chance.place(yard)?.heading();
        let node = &yard[yard.toward(one)];
        let other = chance.pick(&node.legs)?.reversed();
        if !node.legs_foul(one.zone(), other.zone()) {
            return None;
        }
        let [one, other] = [one, other].map(|heading| {
            let at_node = yard.position(heading, yard.length(heading));
            Self::through(yard, at_node, chance)
        });
        Some([one?, other?])
    }

    /// Two lines that lie side by side at their marks, running the same way or not.
    pub fn neighbouring(yard: &Yard, chance: &mut SeededRandom) -> Option<[Self; 2]> {
        let one = chance.place(yard)?;
        let near = yard.tracks_near(yard.pose(one)?.point, NEIGHBOURS[1]);
        let beside = near.iter().find(|snap| {
            let is_abreast = |position: Position| position.along() > Metres::ZERO;
            snap.distance >= NEIGHBOURS[0]
                && is_abreast(snap.position)
                && is_abreast(yard.turned(snap.position))
        })?;
        let other = chance.pick(&[beside.position, yard.turned(beside.position)])?;
        let [one, other] = [one, other].map(|place| Self::through(yard, place, chance));
        Some([one?, other?])
    }

    fn through(yard: &Yard, place: Position, chance: &mut SeededRandom) -> Option<Self> {
        let (path, mark) = Path::through(yard, place, REACH, REACH, chance);
        let is_drawn = path.headings().all(|h| yard[h.zone()].shape.is_some());
        is_drawn.then_some(Self { path, mark })
    }

    pub fn reversed(&self, yard: &Yard) -> Self {
        Self {
            path: self.path.reversed(yard),
            mark: self.path.length() - self.mark,
        }
    }

    /// With the mark `distance` further on.
    pub fn shifted(self, distance: Metres) -> Self {
        Self {
            mark: self.mark + distance,
            ..self
        }
    }
}
