use serde::{Deserialize, Serialize};

use super::{Heading, TrackEnd, ZoneId};
use crate::units::Metres;

/// A node's place in its yard file. It means nothing in any other yard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct NodeId(u32);

impl NodeId {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place where zones meet or end.
#[derive(Debug, Clone)]
pub struct Node {
    pub id: String,
    /// Each zone that touches the node, run away from it.
    pub legs: Vec<Heading>,
    pub passes: Vec<[ZoneId; 2]>,
    pub clearance: Metres,
    pub end: Option<TrackEnd>,
    /// How a locked or sprung switch lies.
    pub fixed: Option<[ZoneId; 2]>,
    pub is_sprung: bool,
}

impl Node {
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
