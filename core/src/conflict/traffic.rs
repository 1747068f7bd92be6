//! All the vehicles at once, indexed so that only neighbours are compared.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{
    Conflict, Ground, Kind, Party, Presence, converging, head_on, obstacle, sideswipe, track,
};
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
        Self::with_room_for(yard, 0)
    }

    pub(super) fn with_room_for(yard: &Yard, parties: usize) -> Self {
        Self {
            presences: Vec::with_capacity(parties),
            by_node: vec![SmallVec::new(); yard.nodes().len()],
            ..Self::default()
        }
    }

    pub fn get(&self, party: &Party) -> Option<&Presence> {
        self.presences.get(*self.slots.get(party)?)
    }

    /// Adds a presence, or replaces the one of the same party.
    pub fn place(&mut self, presence: Presence) {
        let free = self.presences.len();
        let slot = *self.slots.entry(presence.party.clone()).or_insert(free);
        if slot == free {
            self.presences.push(presence);
            self.enlist(slot);
        } else if self.presences[slot].nodes == presence.nodes {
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
        tiny_sort::unstable::sort_by_key(&mut neighbours, |other| &self.presences[*other].party);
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
    let earlier = found.len();
    if !one.noses.is_empty() && !other.noses.is_empty() {
        head_on::judge(yard, one, other, found);
        converging::judge(yard, one, other, found);
        sideswipe::judge(yard, one, other, found);
    }
    obstacle::judge(yard, one, other, found);
    obstacle::judge(yard, other, one, found);
    agree_who_leads(&mut found[earlier..]);
}

/// A train that brakes in front of a heavier one causes the collision that it was warned of. So one
/// that is being run into from behind is told just that, of every conflict between the two, unless
/// it may be the one behind, or they may meet face to face.
fn agree_who_leads(pair: &mut [Conflict]) {
    // A tail on the same track says more of who leads than one that fouls a switch.
    let has_rear_end = pair.iter().any(|conflict| conflict.kind == Kind::RearEnd);
    let counts = |conflict: &&Conflict| conflict.kind == Kind::RearEnd || !has_rear_end;
    let mut leaders = pair
        .iter()
        .filter(counts)
        .filter(|conflict| conflict.is_from_behind);
    let Some(first) = leaders.next().map(|conflict| conflict.loco.clone()) else {
        return;
    };
    let is_sure = leaders.all(|conflict| conflict.loco == first)
        && pair.iter().all(|conflict| conflict.kind != Kind::HeadOn);
    for conflict in pair {
        conflict.is_from_behind = is_sure && conflict.loco == first;
    }
}
