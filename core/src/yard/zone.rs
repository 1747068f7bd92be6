use serde::{Deserialize, Serialize};

use super::{NodeId, Shape};
use crate::units::{Metres, Speed};

/// A zone's place in its yard file. It means nothing in any other yard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ZoneId(u32);

impl ZoneId {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A piece of plain track between two nodes.
#[derive(Debug, Clone)]
pub struct Zone {
    pub id: String,
    pub from: NodeId,
    pub to: NodeId,
    pub length: Metres,
    /// The rise per metre from `from` to `to`.
    pub gradient: f64,
    pub speed_limit: Option<Speed>,
    pub covered: bool,
    pub shape: Option<Shape>,
}
