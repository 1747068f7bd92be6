//! Which presences touch or can reach a common node. No others can be in conflict.

use super::Presence;
use crate::yard::{NodeId, Yard};

const WORD: usize = u64::BITS as usize;
/// So many presences share one table, in which a node's bits are read at once.
const GROUP: usize = 256;

type Bits = [u64; GROUP / WORD];

/// For each group of presences and each node, a bit for every one that is there. A bit that is out
/// of date costs only a needless comparison, so none is ever cleared.
#[derive(Debug, Clone, Default)]
pub(super) struct Neighbours(Vec<Vec<Bits>>);

impl Neighbours {
    pub fn add(&mut self, yard: &Yard, index: usize, presence: &Presence) {
        while self.0.len() <= index / GROUP {
            self.0.push(vec![Bits::default(); yard.nodes().len()]);
        }
        let by_node = &mut self.0[index / GROUP][..];
        for_each_node(yard, presence, |node| {
            by_node[node.index()][index % GROUP / WORD] |= 1 << (index % WORD);
        });
    }

    /// Visits the index of each one that may share a node with `presence`, the lowest first.
    pub fn for_each(&self, yard: &Yard, presence: &Presence, mut visit: &mut dyn FnMut(usize)) {
        for (group, by_node) in self.0.iter().enumerate() {
            let mut near = Bits::default();
            for_each_node(yard, presence, |node| {
                near = std::array::from_fn(|word| near[word] | by_node[node.index()][word]);
            });
            for_each_bit(group, near, &mut visit);
        }
    }

    /// Visits the index of each one that may be at `node`, the lowest first.
    pub fn for_each_at(&self, node: NodeId, mut visit: impl FnMut(usize)) {
        for (group, by_node) in self.0.iter().enumerate() {
            for_each_bit(group, by_node[node.index()], &mut visit);
        }
    }
}

#[inline]
fn for_each_bit(group: usize, words: Bits, visit: &mut impl FnMut(usize)) {
    for (word, mut bits) in words.into_iter().enumerate() {
        while bits != 0 {
            visit(group * GROUP + word * WORD + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

/// Some are visited more than once.
#[inline]
fn for_each_node(yard: &Yard, presence: &Presence, mut visit: impl FnMut(NodeId)) {
    let mut visit_zone = |zone| yard.nodes_by(zone).iter().for_each(|node| visit(*node));
    presence.for_each_leg(|ahead| visit_zone(ahead.leg.heading.zone()));
    for occupied in &presence.body {
        visit_zone(occupied.part.span.zone);
    }
}
