//! A quick test of whether two pieces of track may have a node in common.

use std::ops::BitOr;

use super::NodeId;

/// A Bloom filter of nodes: it holds every node that was put in, and may seem to hold others.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct NodeFilter(u128);

impl NodeFilter {
    pub const NONE: Self = Self(0);

    pub fn of(nodes: &[NodeId]) -> Self {
        let bit = |node: &NodeId| 1 << (node.index() % u128::BITS as usize);
        Self(nodes.iter().map(bit).fold(0, u128::bitor))
    }

    pub fn may_share(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn may_hold(self, node: NodeId) -> bool {
        self.may_share(Self::of(&[node]))
    }
}

impl BitOr for NodeFilter {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
