//! All the vehicles at once, indexed so that only neighbours are compared.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{Conflict, Ground, Party, Presence, converging, head_on, obstacle, track};
use crate::yard::Yard;

#[derive(Debug, Clone, Default)]
pub struct Traffic {
    presences: Vec<Presence>,
    slots: BTreeMap<Party, usize>,
    /// For each node, the slots of those that touch it or can reach it.
    by_node: Vec<SmallVec<[u32; 4]>>,
}

impl Traffic {
    pub fn new(yard: &Yard) -> Self {
        Self {
            by_node: vec![SmallVec::new(); yard.nodes().len()],
            ..Self::default()
        }
    }

    pub fn get(&self, party: &Party) -> Option<&Presence> {
        self.presences.get(*self.slots.get(party)?)
    }

    /// Adds a presence, or replaces the one of the same party.
    pub fn place(&mut self, presence: Presence) {
        let Some(&slot) = self.slots.get(&presence.party) else {
            self.slots
                .insert(presence.party.clone(), self.presences.len());
            self.presences.push(presence);
            return self.enlist(self.presences.len() - 1);
        };
        if self.presences[slot].nodes == presence.nodes {
            self.presences[slot] = presence;
        } else {
            for node in &self.presences[slot].nodes {
                self.by_node[node.index()].retain(|listed| *listed as usize != slot);
            }
            self.presences[slot] = presence;
            self.enlist(slot);
        }
    }

    fn enlist(&mut self, slot: usize) {
        for node in &self.presences[slot].nodes {
            self.by_node[node.index()].push(slot as u32);
        }
    }

    /// Adds every conflict that `party` is in, for each driver concerned.
    pub fn judge(&self, ground: &Ground, party: &Party, found: &mut Vec<Conflict>) {
        if let Some(&slot) = self.slots.get(party) {
            self.judge_slot(ground, slot, |other| other != slot, found);
        }
    }

    pub fn judge_all(&self, ground: &Ground, found: &mut Vec<Conflict>) {
        for &slot in self.slots.values() {
            let is_unjudged =
                |other: usize| self.presences[other].party > self.presences[slot].party;
            self.judge_slot(ground, slot, is_unjudged, found);
        }
    }

    fn judge_slot(
        &self,
        ground: &Ground,
        slot: usize,
        wants: impl Fn(usize) -> bool,
        found: &mut Vec<Conflict>,
    ) {
        let own = &self.presences[slot];
        track::judge(ground, own, found);
        let mut neighbours = SmallVec::<[usize; 16]>::new();
        for other in own
            .nodes
            .iter()
            .flat_map(|node| &self.by_node[node.index()])
            .map(|other| *other as usize)
        {
            if other != slot && !neighbours.contains(&other) {
                neighbours.push(other);
            }
        }
        neighbours.retain(|other| wants(*other));
        // Slots follow the order of arrival, which a restored engine cannot know.
        neighbours.sort_unstable_by_key(|other| &self.presences[*other].party);
        for other in neighbours.into_iter().map(|other| &self.presences[other]) {
            let (first, second) = if own.party < other.party {
                (own, other)
            } else {
                (other, own)
            };
            judge_pair(ground.yard, first, second, found);
        }
    }
}

fn judge_pair(yard: &Yard, one: &Presence, other: &Presence, found: &mut Vec<Conflict>) {
    if !one.noses.is_empty() && !other.noses.is_empty() {
        head_on::judge(yard, one, other, found);
        converging::judge(yard, one, other, found);
    }
    obstacle::judge(yard, one, other, found);
    obstacle::judge(yard, other, one, found);
}
