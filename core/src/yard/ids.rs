//! The numbers that stand for zones and nodes within one yard.

use serde::{Deserialize, Serialize};

/// A node's place in its yard file. It means nothing in any other yard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(transparent)]
pub struct NodeId(u32);

impl NodeId {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its place among the yard file's nodes.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A zone's place in its yard file. It means nothing in any other yard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(transparent)]
pub struct ZoneId(u32);

impl ZoneId {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its place among the yard file's zones.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
