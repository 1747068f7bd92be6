//! Clears the line: a train that stands there is sent to a place, and the torpedoes of a failed
//! one are fetched. These moves are planned before all others, and are cleared at once.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::jobs::{Cargo, Job};
use super::router::Move;
use super::site::{MAX_CARS, PlaceId, Site, Stand, Use};
use super::situation::{OnLine, Service, Situation};
use super::track::{Atlas, Network, Origin, Path, Reservations, Route, RouteRun};
use super::unmet::{Shortfall, Subject};
use crate::language::messages::unmet;
use crate::units::{Metres, Seconds};
use crate::yard::ZoneId;

pub struct Recovery<'a> {
    /// After the moves.
    pub situation: Situation,
    pub reservations: Reservations,
    pub moves: Vec<Move>,
    pub stuck: Vec<Shortfall>,
    atlas: &'a Atlas,
    site: &'a Site,
    /// The places that running trains have yet to come to.
    busy: &'a BTreeSet<PlaceId>,
}

/// A way off the line, and what becomes of the torpedoes at its end.
struct Way {
    route: Arc<Route>,
    cargo: Cargo,
}

impl<'a> Recovery<'a> {
    pub fn plan(
        atlas: &'a Atlas,
        situation: Situation,
        reservations: Reservations,
        busy: &'a BTreeSet<PlaceId>,
    ) -> Self {
        let (site, moves, stuck) = (&*atlas.site, Vec::new(), Vec::new());
        let mut recovery = Self {
            situation,
            reservations,
            moves,
            stuck,
            atlas,
            site,
            busy,
        };
        // One that leaves may open the way for another.
        while (0..site.locos.len()).any(|loco| recovery.recover(loco).is_some()) {}
        for (id, standing) in site.locos.iter().zip(&recovery.situation.locos) {
            let Some(line) = standing.line() else {
                continue;
            };
            if standing.service == Service::Working {
                recovery.stuck.push(Shortfall::new(
                    Subject::Loco(id.to_string()),
                    unmet::NO_WAY_OFF,
                ));
            }
            let empties = line
                .cars
                .iter()
                .map(|job| &recovery.situation.torpedoes[job.torpedo]);
            let empties = empties.filter(|it| it.iron().is_none());
            recovery.stuck.extend(
                empties
                    .map(|it| Shortfall::new(Subject::Torpedo(it.id.clone()), unmet::ON_THE_LINE)),
            );
        }
        recovery
    }

    fn recover(&mut self, loco: usize) -> Option<()> {
        let standing = self.situation.locos[loco].clone();
        let line = standing
            .line()
            .filter(|it| it.stretch.doubt == Metres::ZERO && it.cars.len() <= MAX_CARS)?;
        // Its torpedoes are still beside it until the locomotive that fetches them has gone.
        (standing.free <= self.situation.now).then_some(())?;
        match standing.service {
            Service::Failed => self.fetch_cars(loco, line),
            // It has been driven there since it was withdrawn.
            Service::Withdrawn if line.bound_for.is_none() && line.cars.is_empty() => None,
            Service::Working | Service::Withdrawn => {
                let mut origins = Vec::from(line.stretch.origins(&self.site.yard, line.cars.len()));
                origins.retain(|origin| !self.faces_other_train(loco, origin));
                let way = self.best_way(loco, line, &origins, &self.closed_to(loco))?;
                self.add(loco, way, false)
            }
        }
    }

    /// Sends the nearest working locomotive to the far end of the torpedoes, and on with them.
    fn fetch_cars(&mut self, failed: usize, line: &OnLine) -> Option<()> {
        (!line.cars.is_empty()).then_some(())?;
        let (site, count) = (self.site, line.cars.len());
        let closed = self.situation.blocked_zones(site);
        let from_far_end = OnLine {
            cars: line.cars.iter().rev().copied().collect(),
            ..line.clone()
        };
        let (network, mut offers) = (Network::new(site, &closed, 0), Vec::new());
        for stretch in line.stretch.beyond(site, count) {
            let [_, away] = stretch.origins(&site.yard, count);
            let [_, light] = stretch.fitted(site, 0).origins(&site.yard, 0);
            let tree = network.search(site, light, None, &self.no_penalties());
            for (loco, standing) in self.situation.locos.iter().enumerate() {
                let stand = standing
                    .stand()
                    .filter(|_| standing.service == Service::Working);
                if let Some((stand, path)) =
                    stand.and_then(|it| Some((it, network.path(&tree, it.place)?)))
                {
                    let route =
                        self.atlas
                            .route(path.reversed(&site.yard).into(), [Some(stand), None], 0);
                    let arrives = standing.free.max(self.situation.now) + route.duration;
                    offers.push((arrives, loco, route, away.clone()));
                }
            }
        }
        offers.sort_by_key(|(arrives, ..)| *arrives);
        let (loco, route, way) = offers.into_iter().find_map(|(_, loco, route, away)| {
            Some((
                loco,
                route,
                self.best_way(loco, &from_far_end, &[away], &closed)?,
            ))
        })?;
        self.add(
            loco,
            Way {
                route,
                cargo: Cargo::default(),
            },
            false,
        )?;
        self.add(loco, way, true)?;
        self.situation.locos[failed].free = self.situation.locos[loco].free;
        Some(())
    }

    /// To where the train was going if it still can, and otherwise to the nearest place that suits.
    fn best_way(
        &self,
        loco: usize,
        line: &OnLine,
        origins: &[Origin],
        closed: &BTreeSet<ZoneId>,
    ) -> Option<Way> {
        let (site, cars) = (self.site, line.cars.len());
        let network = Network::new(site, closed, cars);
        let is_free = |place: &PlaceId| {
            let mut others = self
                .situation
                .locos
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != loco);
            let has_loco = others.any(|(_, it)| it.stand().is_some_and(|it| it.place == *place));
            let has_room =
                self.situation.stock[*place].depth() + cars <= site.places[*place].capacity;
            has_room && !has_loco && !self.busy.contains(place)
        };
        let rank = |place: PlaceId| match site.places[place].used_as {
            _ if line.bound_for == Some(place) => 0,
            Use::Refuge => 1,
            Use::Siding => 2,
            Use::Workshop | Use::Plant(_) => 3,
        };
        let mut found: Vec<(u8, Seconds, PlaceId, Path)> = Vec::new();
        for origin in origins {
            let tree = network.search(site, origin.clone(), None, &self.no_penalties());
            let length: Metres = origin.headings.iter().map(|it| site.yard.length(*it)).sum();
            let lead = (length - origin.start?.along) / site.top_speed();
            let reached = (0..site.places.len()).filter(is_free).filter_map(|place| {
                Some((
                    rank(place),
                    lead + tree.time(place)?,
                    place,
                    network.path(&tree, place)?,
                ))
            });
            found.extend(reached);
        }
        let (.., place, path) = found
            .into_iter()
            .min_by_key(|(rank, time, ..)| (*rank, *time))?;
        let to = Stand {
            place,
            cars: self.situation.stock[place].depth() + cars,
        };
        let job = |job: &Job| self.situation.parking(job.torpedo, job.from, to);
        Some(Way {
            route: self.atlas.route(path.into(), [None, Some(to)], cars),
            cargo: Cargo::whole(line.cars.iter().map(job)),
        })
    }

    fn add(&mut self, loco: usize, Way { route, cargo }: Way, is_joined: bool) -> Option<()> {
        let (now, running) = (self.situation.now, &self.site.running);
        let coupled = self.situation.locos[loco].free.max(now)
            + running.couple_s * f64::from(u8::from(cargo.picks > 0));
        let earliest = route.to.map_or(coupled, |to| {
            coupled.max(self.situation.stock[to.place].left)
        });
        let departs =
            self.reservations
                .first_gap(loco, &route.claims, earliest, Seconds::INFINITY)?;
        // No later move may be fitted in over the track that the train stands on until then.
        for claim in route
            .claims
            .iter()
            .filter(|it| route.from.is_none() && it.from == Metres::ZERO)
        {
            self.reservations.hold(loco, claim.resource, now, departs);
        }
        if let Some(from) = route.from {
            self.situation.stock[from.place].left = departs;
        }
        let it = Move {
            loco,
            route,
            cargo,
            departs,
            is_joined,
        };
        it.reserve(&mut self.reservations);
        self.situation
            .arrive(self.site, loco, it.route.to, &it.cargo, it.arrives());
        self.moves.push(it);
        Some(())
    }

    /// Whether another locomotive stands ahead on a zone that this one is on.
    fn faces_other_train(&self, loco: usize, origin: &Origin) -> bool {
        let (yard, mut others) = (&*self.site.yard, self.situation.locos.iter().enumerate());
        let (mut entries, mut entry) = (
            Vec::new(),
            -origin.start.map_or(Metres::ZERO, |start| start.along),
        );
        for heading in &origin.headings {
            entries.push((*heading, entry));
            entry += yard.length(*heading);
        }
        others.any(|(other, it)| {
            let ahead = it
                .position(self.site)
                .and_then(|it| RouteRun::odometer_on(&entries, yard, it));
            other != loco && ahead > Some(Metres::ZERO)
        })
    }

    fn closed_to(&self, loco: usize) -> BTreeSet<ZoneId> {
        let others = self
            .situation
            .locos
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != loco);
        let trains = others.flat_map(|(_, it)| it.blocked_zones(self.site));
        trains
            .chain(self.situation.closed.iter().copied())
            .collect()
    }

    fn no_penalties(&self) -> Vec<Seconds> {
        vec![Seconds::ZERO; self.site.yard.zones().len()]
    }
}
