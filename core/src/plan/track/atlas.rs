//! Running times between all places, and a few good routes between any two.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::claims::Guard;
use super::path::{Network, Origin, Path};
use super::route::Route;
use crate::plan::site::{COUPLING_SPEED, MAX_CARS, PlaceId, Site, Stand};
use crate::units::Seconds;
use crate::yard::ZoneId;

const SEARCHES_PER_PAIR: usize = 5;
/// After each search, the zones that it used cost this much more of their running time.
const REUSE_PENALTY: f64 = 0.3;

#[derive(Debug)]
pub struct Atlas {
    pub site: Arc<Site>,
    /// No route enters these.
    pub closed: BTreeSet<ZoneId>,
    /// By the number of cars. Closures do not change them, so the atlases of a site share them.
    guards: Arc<[OnceLock<Guard>; MAX_CARS + 1]>,
    /// By the number of cars. Each is worked out when first asked for.
    tables: [OnceLock<RouteTable>; MAX_CARS + 1],
    /// For each place, the time from its mouth to a stand next to no torpedo, and what each saves.
    approaches: Vec<(Seconds, Seconds)>,
}

#[derive(Debug)]
struct RouteTable {
    network: Network,
    /// The time lost in creeping into a place without cars, and with them.
    creep: [Seconds; 2],
    /// From mouth to mouth, for each pair of places.
    times: Vec<Option<Seconds>>,
    ways: Vec<OnceLock<Ways>>,
}

/// From one place to another. They are worked out when first asked for, and then kept.
#[derive(Debug, Clone)]
struct Ways {
    paths: Vec<Arc<Path>>,
    /// For each number of cars at either end.
    routes: Vec<OnceLock<Vec<Arc<Route>>>>,
}

impl Atlas {
    pub fn new(site: Arc<Site>) -> Self {
        let approach = |place: PlaceId| {
            let speed = site.speed(site.places[place].inward);
            let depth = site.depth(Stand { place, cars: 0 });
            (site.lag() + depth / speed, site.car_length / speed)
        };
        Self {
            approaches: (0..site.places.len()).map(approach).collect(),
            site,
            closed: BTreeSet::new(),
            guards: Default::default(),
            tables: Default::default(),
        }
    }

    /// With other zones `closed`. If they are the same, it keeps the routes that it has worked out.
    pub fn avoiding(self: &Arc<Self>, closed: BTreeSet<ZoneId>) -> Arc<Self> {
        if closed == self.closed {
            return self.clone();
        }
        Arc::new(Self {
            closed,
            guards: self.guards.clone(),
            ..Self::new(self.site.clone())
        })
    }

    fn guard(&self, cars: usize) -> &Guard {
        self.guards[cars].get_or_init(|| Guard::new(&self.site, cars))
    }

    pub fn route(&self, path: Arc<Path>, ends: [Option<Stand>; 2], cars: usize) -> Arc<Route> {
        Arc::new(Route::new(&self.site, self.guard(cars), path, ends))
    }

    #[inline]
    fn table(&self, cars: usize) -> &RouteTable {
        self.tables[cars].get_or_init(|| {
            let (site, places) = (&*self.site, 0..self.site.places.len());
            let network = Network::new(site, &self.closed, cars);
            let no_penalties = vec![Seconds::ZERO; site.yard.zones().len()];
            let times = places.clone().flat_map(|from| {
                let tree = network.search(site, Origin::place(site, from), None, &no_penalties);
                places.clone().map(move |to| tree.time(to))
            });
            let top = site.top_speed();
            RouteTable {
                creep: [false, true]
                    .map(|meets_cars| self.guard(cars).creep(meets_cars))
                    .map(|run| run / COUPLING_SPEED.min(top) - run / top),
                times: times.collect(),
                ways: vec![OnceLock::new(); places.len().pow(2)],
                network,
            }
        })
    }

    /// By the quickest route, with no other train about. `None` where there is no route.
    #[inline]
    pub fn time(&self, from: Stand, to: Stand, cars: usize) -> Option<Seconds> {
        let creep = self.table(cars).creep[usize::from(to.cars > cars)];
        Some(self.full_speed_time(from, to, cars)? + creep)
    }

    #[inline]
    fn full_speed_time(&self, from: Stand, to: Stand, cars: usize) -> Option<Seconds> {
        let approach = |stand: Stand| {
            let (innermost, per_car) = self.approaches[stand.place];
            innermost - per_car * stand.cars as f64
        };
        let between = self.table(cars).times[self.pair(from.place, to.place)]?;
        Some(approach(from) + between + approach(to))
    }

    /// The least time from starting to couple in one place to having uncoupled in the other.
    pub fn transfer_time(&self, from: PlaceId, to: PlaceId) -> Option<Seconds> {
        let running = &self.site.running;
        let total = running.couple_s + self.haul_time(from, to)? + running.uncouple_s;
        Some(Seconds(total.0.floor()))
    }

    /// The least running time with a torpedo, however full a siding is.
    pub fn haul_time(&self, from: PlaceId, to: PlaceId) -> Option<Seconds> {
        let [from, to] = [from, to].map(|place| Stand {
            place,
            cars: self.site.places[place].capacity,
        });
        self.full_speed_time(from, to, 1)
    }

    pub fn routes(&self, from: Stand, to: Stand, cars: usize) -> &[Arc<Route>] {
        let table = self.table(cars);
        let stands = |stand: Stand| self.site.places[stand.place].room + 1;
        let ways = table.ways[self.pair(from.place, to.place)].get_or_init(|| Ways {
            paths: self.paths(&table.network, from.place, to.place),
            routes: vec![OnceLock::new(); stands(from) * stands(to)],
        });
        ways.routes[from.cars * stands(to) + to.cars].get_or_init(|| {
            let route = |path| self.route(path, [Some(from), Some(to)], cars);
            ways.paths.iter().cloned().map(route).collect()
        })
    }

    fn paths(&self, network: &Network, from: PlaceId, to: PlaceId) -> Vec<Arc<Path>> {
        let site = &*self.site;
        let mut penalties = vec![Seconds::ZERO; site.yard.zones().len()];
        let mut paths = Vec::new();
        for _ in 0..SEARCHES_PER_PAIR {
            let tree = network.search(site, Origin::place(site, from), Some(to), &penalties);
            let Some(path) = network.path(&tree, to).map(Arc::new) else {
                break;
            };
            for heading in path.runs.iter().flatten() {
                let time = site.yard.length(*heading) / site.speed(*heading);
                penalties[heading.zone().index()] += time * REUSE_PENALTY;
            }
            if !paths.contains(&path) {
                paths.push(path);
            }
        }
        paths
    }

    #[inline]
    fn pair(&self, from: PlaceId, to: PlaceId) -> usize {
        from * self.approaches.len() + to
    }
}
