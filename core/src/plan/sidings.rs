//! Which siding gives an empty torpedo, and which takes one that has to wait.

use std::collections::BTreeMap;

use super::jobs::Job;
use super::site::{PlaceId, Use};
use super::situation::{Situation, Torpedo};
use super::track::Atlas;
use crate::units::Seconds;

/// Visits to one siding that are closer than this tend to hold each other up.
const MIN_INTERVAL: Seconds = Seconds(15.0 * 60.0);

pub struct Sidings<'a> {
    atlas: &'a Atlas,
    /// When each was last visited.
    visited: Vec<Seconds>,
    /// When each load that has a charge is called to its converter.
    leaves: BTreeMap<usize, Seconds>,
}

impl<'a> Sidings<'a> {
    pub fn new(atlas: &'a Atlas, leaves: BTreeMap<usize, Seconds>) -> Self {
        let visited = vec![-MIN_INTERVAL; atlas.site.places.len()];
        Self {
            atlas,
            visited,
            leaves,
        }
    }

    pub fn note_visit(&mut self, job: &Job, now: Seconds) {
        self.visited[job.from.place] = now;
        self.visited[job.to.place] = now;
    }

    pub fn is_any_in_reach(&self, from: PlaceId) -> bool {
        (self.atlas.site.all(Use::Siding)).any(|to| self.atlas.haul_time(from, to).is_some())
    }

    /// The nearest that nothing stands in front of. Every torpedo takes a turn before any takes a second.
    pub fn empty_for(
        &self,
        situation: &Situation,
        furnace: PlaceId,
        now: Seconds,
        wish: Option<PlaceId>,
    ) -> Option<usize> {
        let site = &self.atlas.site;
        let ranked = site
            .all(Use::Siding)
            .chain(site.all(Use::Workshop))
            .filter_map(|place| {
                let mut stock = situation.stock[place].torpedoes.iter().rev().enumerate();
                let (in_front, torpedo) =
                    stock.find(|(_, it)| is_spare(&situation.torpedoes[**it]))?;
                let it = &situation.torpedoes[*torpedo];
                let time = self.atlas.haul_time(place, furnace)? + self.wait_at(place, now);
                Some((
                    (
                        in_front,
                        it.ready > now,
                        wish != Some(place),
                        it.is_used,
                        time,
                    ),
                    *torpedo,
                ))
            });
        ranked.min().map(|(_, torpedo)| torpedo)
    }

    /// The nearest in which `torpedo` stands in the way of the fewest that are needed before it.
    pub fn room_for(
        &self,
        situation: &Situation,
        torpedo: usize,
        from: PlaceId,
        now: Seconds,
        wish: Option<PlaceId>,
    ) -> Option<PlaceId> {
        let (site, own) = (&self.atlas.site, &situation.torpedoes[torpedo]);
        let is_for_repair = own.is_out_of_service && own.iron().is_none();
        let workshops = site.all(Use::Workshop).filter(|_| is_for_repair);
        let stock = |place: PlaceId| {
            situation.stock[place]
                .torpedoes
                .iter()
                .map(|it| &situation.torpedoes[*it])
        };
        let spare_in_front =
            |place: PlaceId| stock(place).rev().take_while(|it| is_spare(it)).count();
        let within_reach: usize = site.all(Use::Siding).map(spare_in_front).sum();
        let ranked = site.all(Use::Siding).chain(workshops).filter_map(|place| {
            let has_room = situation.stock[place].depth() < site.places[place].capacity;
            let time = self
                .atlas
                .haul_time(from, place)
                .filter(|_| has_room && place != from)?;
            let covered = if is_spare(own) {
                0
            } else {
                spare_in_front(place)
            };
            let is_sooner = |it: &&Torpedo| {
                it.iron().is_some() && (is_spare(own) || self.leaves(it) < self.leaves(own))
            };
            let rank = (
                is_for_repair && site.places[place].used_as != Use::Workshop,
                // A furnace must never wait while its torpedo is being got out.
                covered > 0 && covered == within_reach,
                stock(place).any(|it| is_sooner(&it)),
                wish != Some(place),
                covered,
                stock(place)
                    .next_back()
                    .is_some_and(|it| !it.is_used && is_spare(it)),
                time + self.wait_at(place, now),
            );
            Some((rank, place))
        });
        ranked.min().map(|(_, place)| place)
    }

    /// When a torpedo that is not spare is needed next.
    fn leaves(&self, torpedo: &Torpedo) -> Seconds {
        let called = torpedo.iron().and_then(|load| self.leaves.get(&load));
        called.copied().unwrap_or(Seconds::INFINITY)
    }

    fn wait_at(&self, place: PlaceId, now: Seconds) -> Seconds {
        (self.visited[place] + MIN_INTERVAL - now).max(Seconds::ZERO)
    }
}

/// Whether it can be filled, once any converter that it stands at has done with it.
fn is_spare(torpedo: &Torpedo) -> bool {
    torpedo.iron().is_none() && !torpedo.is_out_of_service
}
