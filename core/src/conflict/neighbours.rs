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
        self.grow(yard, index);
        let by_node = &mut self.0[index / GROUP][..];
        for_each_node(yard, presence, |node| {
            by_node[node.index()][index % GROUP / WORD] |= 1 << (index % WORD);
        });
    }

    /// Moves each of `count` presences from `index` on to the next index, to make room for another.
    pub fn make_room(&mut self, yard: &Yard, index: usize, count: usize) {
        self.grow(yard, count);
        for node in 0..yard.nodes().len() {
            let words = self.0.iter_mut().flat_map(|by_node| &mut by_node[node]);
            let (mut staying, mut carry) = ((1 << (index % WORD)) - 1, 0);
            for word in words.skip(index / WORD) {
                let moving = *word & !staying;
                *word = *word & staying | moving << 1 | carry;
                (staying, carry) = (0, moving >> (WORD - 1));
            }
        }
    }

    fn grow(&mut self, yard: &Yard, last_index: usize) {
        while self.0.len() <= last_index / GROUP {
            self.0.push(vec![Bits::default(); yard.nodes().len()]);
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::Sketch;

    #[test]
    fn making_room_moves_the_later_ones_across_words_and_groups() {
        let sketch = Sketch::default().node("w", 0.0, 0.0).node("e", 100.0, 0.0);
        let yard = Yard::new(sketch.zone("Z", "w", "e").into_file()).unwrap();
        let (node, there) = (yard.node_id("e").unwrap(), [0, 5, 63, 64, 130, 255]);
        for index in [0, 5, 6, 63, 64, 200, 255, 256] {
            let mut neighbours = Neighbours::default();
            neighbours.grow(&yard, 0);
            for one in there {
                neighbours.0[0][node.index()][one / WORD] |= 1 << (one % WORD);
            }
            neighbours.make_room(&yard, index, GROUP);
            let mut found = Vec::new();
            neighbours.for_each_at(node, |one| found.push(one));
            assert_eq!(found, there.map(|one| one + usize::from(one >= index)));
        }
    }
}
