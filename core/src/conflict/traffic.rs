//! All the vehicles at once, indexed so that only neighbours are compared.

use super::neighbours::Neighbours;
use super::{
    Conflict, Kind, Presence, TrackState, VehicleId, converging, head_on, obstacle, track,
};
use crate::train::LocoId;
use crate::yard::{Level, NodeId, Yard};

/// Every train and parked car, indexed so that only neighbours are compared.
#[derive(Debug, Clone, Default)]
pub struct Traffic {
    trains: Indexed,
    /// Apart from the trains, so that cars which do not move cost nothing as time passes.
    parked: Indexed,
}

#[derive(Debug, Clone, Default)]
struct Indexed {
    /// In the order of their parties, so that a restored engine finds conflicts in the same order.
    presences: Vec<Presence>,
    neighbours: Neighbours,
}

impl Indexed {
    fn of(yard: &Yard, presences: Vec<Presence>) -> Self {
        debug_assert!(presences.is_sorted_by(|one, next| one.party < next.party));
        let mut neighbours = Neighbours::default();
        for (index, presence) in presences.iter().enumerate() {
            neighbours.add(yard, index, presence);
        }
        Self {
            presences,
            neighbours,
        }
    }

    fn find(&self, party: &VehicleId) -> Result<usize, usize> {
        self.presences.binary_search_by(|one| one.party.cmp(party))
    }
}

impl Traffic {
    /// `presences` are in the order of their parties, each of which comes once.
    pub fn of(yard: &Yard, mut presences: Vec<Presence>) -> Self {
        let parked = presences.split_off(presences.partition_point(|it| it.loco().is_some()));
        Self {
            trains: Indexed::of(yard, presences),
            parked: Indexed::of(yard, parked),
        }
    }

    /// Replaces every train. `presences` are in the order of their parties.
    pub fn set_trains(&mut self, yard: &Yard, presences: Vec<Presence>) {
        self.trains = Indexed::of(yard, presences);
    }

    /// Replaces every parked car. `presences` are in the order of their parties.
    pub fn set_parked(&mut self, yard: &Yard, presences: Vec<Presence>) {
        self.parked = Indexed::of(yard, presences);
    }

    /// `None` if no such vehicles have been placed.
    pub fn get(&self, party: &VehicleId) -> Option<&Presence> {
        let all = match party {
            VehicleId::Loco(_) => &self.trains,
            VehicleId::Parked(_) => &self.parked,
        };
        all.presences.get(all.find(party).ok()?)
    }

    /// Adds a presence, or replaces the one of the same party.
    pub fn place(&mut self, yard: &Yard, presence: Presence) {
        let all = match presence.party {
            VehicleId::Loco(_) => &mut self.trains,
            VehicleId::Parked(_) => &mut self.parked,
        };
        match all.find(&presence.party) {
            Ok(index) => {
                all.neighbours.add(yard, index, &presence);
                all.presences[index] = presence;
            }
            Err(index) => {
                all.neighbours.make_room(yard, index, all.presences.len());
                all.neighbours.add(yard, index, &presence);
                all.presences.insert(index, presence);
            }
        }
    }

    /// The locomotives whose trains stand on, or can reach, a zone that ends at `node`.
    pub fn locos_at(&self, yard: &Yard, node: NodeId) -> Vec<LocoId> {
        let mut locos = Vec::new();
        self.trains.neighbours.for_each_at(node, |index| {
            let presence = &self.trains.presences[index];
            locos.extend(
                presence
                    .loco()
                    .filter(|_| presence.touches(yard, node))
                    .cloned(),
            );
        });
        locos
    }

    /// Adds every conflict that `party` is in, for each driver concerned.
    pub fn judge(&self, track_state: &TrackState, party: &VehicleId, found: &mut Vec<Conflict>) {
        if let Ok(index) = self.trains.find(party) {
            self.judge_train(track_state, index, &|other| other != index, found);
        } else if let Some(parked) = self.get(party) {
            let (yard, trains) = (track_state.yard, &self.trains);
            trains.neighbours.for_each(yard, parked, &mut |train| {
                judge_pair(yard, &trains.presences[train], parked, found);
            });
        }
    }

    /// Adds every conflict in the yard, for each driver concerned.
    pub fn judge_all(&self, track_state: &TrackState, found: &mut Vec<Conflict>) {
        for index in 0..self.trains.presences.len() {
            self.judge_train(track_state, index, &|other| other > index, found);
        }
    }

    fn judge_train(
        &self,
        track_state: &TrackState,
        index: usize,
        wants: &dyn Fn(usize) -> bool,
        found: &mut Vec<Conflict>,
    ) {
        let (yard, trains) = (track_state.yard, &self.trains.presences);
        let own = &trains[index];
        track::judge(track_state, own, found);
        self.trains.neighbours.for_each(yard, own, &mut |other| {
            if wants(other) {
                judge_pair(
                    yard,
                    &trains[index.min(other)],
                    &trains[index.max(other)],
                    found,
                );
            }
        });
        if !own.noses.is_empty() {
            self.parked.neighbours.for_each(yard, own, &mut |parked| {
                judge_pair(yard, own, &self.parked.presences[parked], found);
            });
        }
    }
}

fn judge_pair(yard: &Yard, one: &Presence, other: &Presence, found: &mut Vec<Conflict>) {
    if one.stands_over.contains(&other.party) {
        return;
    }
    let earlier = found.len();
    if !one.noses.is_empty() && !other.noses.is_empty() {
        head_on::judge(yard, one, other, found);
        converging::judge(yard, one, other, found);
    }
    obstacle::judge(yard, one, other, found);
    obstacle::judge(yard, other, one, found);
    // What is unlikely says nothing beside what is likely.
    if found[earlier..]
        .iter()
        .any(|conflict| !conflict.is_unlikely)
    {
        found
            .extract_if(earlier.., |conflict| conflict.is_unlikely)
            .for_each(drop);
    }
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
    let runs_into_other = |conflict: &Conflict| {
        (conflict.kind, conflict.level) == (Kind::Obstacle, Level::Warning)
            && conflict.loco == first
            && !conflict.is_from_behind
    };
    let is_sure = leaders.all(|conflict| conflict.loco == first)
        && !pair.iter().filter(counts).any(runs_into_other)
        && pair.iter().all(|conflict| conflict.kind != Kind::HeadOn);
    for conflict in pair {
        conflict.is_from_behind = is_sure && conflict.loco == first;
    }
}

#[cfg(test)]
mod tests {
    use super::Kind::{Converging, HeadOn, Obstacle, RearEnd};
    use super::*;

    const CHASED: bool = true;
    const AHEAD: bool = false;

    /// Whose warnings say to keep moving, in the order given.
    fn keeping_on(warnings: &[(&str, Kind, bool)]) -> String {
        let mut pair =
            Vec::from_iter(
                warnings
                    .iter()
                    .map(|&(loco, kind, is_from_behind)| Conflict {
                        is_from_behind,
                        ..Conflict::new(loco.parse().unwrap(), kind, Level::Warning)
                    }),
            );
        agree_who_leads(&mut pair);
        let chased = pair.iter().filter(|conflict| conflict.is_from_behind);
        chased.map(|conflict| conflict.loco.as_str()).collect()
    }

    #[test]
    fn the_leader_keeps_moving_in_every_conflict_of_the_pair() {
        let converging = [("A", Converging, AHEAD), ("B", Converging, AHEAD)];
        assert_eq!(keeping_on(&converging), "");
        let fouling = [("A", Obstacle, CHASED), ("B", Obstacle, AHEAD)];
        assert_eq!(keeping_on(&[converging, fouling].concat()), "AA");
    }

    #[test]
    fn nobody_does_where_the_leader_may_be_the_follower_or_meet_it() {
        for contrary in [
            ("B", Obstacle, CHASED),
            ("A", Obstacle, AHEAD),
            ("A", HeadOn, AHEAD),
        ] {
            assert_eq!(keeping_on(&[("A", Obstacle, CHASED), contrary]), "");
        }
    }

    #[test]
    fn a_tail_on_the_same_track_outranks_one_that_fouls_a_switch() {
        let fouling = [("B", Obstacle, CHASED), ("A", Obstacle, AHEAD)];
        let following = [("A", RearEnd, CHASED), ("B", RearEnd, AHEAD)];
        assert_eq!(keeping_on(&[fouling, following].concat()), "AA");
    }
}
