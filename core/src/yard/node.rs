use super::{Heading, TrackEnd, ZoneId};
use crate::units::Metres;

/// A place where zones meet or end.
#[derive(Debug, Clone)]
pub struct Node {
    /// As in the yard file.
    pub id: String,
    /// Each zone that touches the node, run away from it.
    pub legs: Vec<Heading>,
    /// The pairs of zones that a train can pass between, in either direction.
    pub passes: Vec<[ZoneId; 2]>,
    /// How far out its legs lie too close for two trains to pass.
    pub clearance: Metres,
    /// What lies beyond it, if it has only one zone.
    pub end: Option<TrackEnd>,
    /// How a locked or sprung switch lies.
    pub fixed: Option<[ZoneId; 2]>,
    /// A spring returns it to `fixed`, so a train may trail through from any leg.
    pub is_sprung: bool,
}

impl Node {
    /// Whether a train can run between these two zones here, in either direction.
    pub fn is_passable(&self, one: ZoneId, other: ZoneId) -> bool {
        self.passes
            .iter()
            .any(|pair| *pair == [one, other] || *pair == [other, one])
    }

    /// Whether trains on these two legs are in each other's way without meeting face to face, as
    /// on the two branches of a switch or the two lines of a diamond.
    pub fn legs_foul(&self, one: ZoneId, other: ZoneId) -> bool {
        one != other && !self.is_passable(one, other)
    }

    /// Whether a train arriving by some leg has a choice.
    pub fn is_switch(&self) -> bool {
        let ways_on = |leg: &Heading| {
            self.passes
                .iter()
                .filter(|pair| pair.contains(&leg.zone()))
                .count()
        };
        self.legs.iter().any(|leg| ways_on(leg) > 1)
    }
}
