//! Running times between all places, and a few good routes between any two.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::claims::Guard;
use super::path::{Network, Path};
use super::route::Route;
use crate::plan::site::{COUPLING_SPEED, PlaceId, Site, Stand};
use crate::units::Seconds;
use crate::yard::ZoneId;

const SEARCHES_PER_PAIR: usize = 5;
/// After each search, the zones that it used cost this much more of their running time.
const REUSE_PENALTY: f64 = 0.3;
/// Worth any detour within a works.
const BLOCKED_PENALTY: Seconds = Seconds(1800.0);

#[derive(Debug)]
pub struct Atlas {
    pub site: Arc<Site>,
    /// Without and with a torpedo.
    sheets: [RouteTable; 2],
    penalties: Vec<Seconds>,
    /// For each place, the time from its mouth to a stand next to no torpedo, and what each saves.
    approaches: Vec<(Seconds, Seconds)>,
}

#[derive(Debug)]
struct RouteTable {
    network: Network,
    guard: Guard,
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
    /// No route enters a `closed` zone, and one enters a `blocked` zone only if it has to.
    pub fn new(site: Arc<Site>, closed: &BTreeSet<ZoneId>, blocked: &BTreeSet<ZoneId>) -> Self {
        let mut penalties = vec![Seconds::ZERO; site.yard.zones().len()];
        let places = 0..site.places.len();
        let sheets = [false, true].map(|hauling| {
            let network = Network::new(&site, closed, hauling);
            let times = places.clone().flat_map(|from| {
                let tree = network.search(&site, from, None, &penalties);
                places.clone().map(move |to| tree.time(to))
            });
            let guard = Guard::new(&site, &network, hauling);
            let top = site.top_speed();
            RouteTable {
                creep: [false, true]
                    .map(|cars| guard.creep(cars))
                    .map(|run| run / COUPLING_SPEED.min(top) - run / top),
                times: times.collect(),
                ways: vec![OnceLock::new(); places.len().pow(2)],
                guard,
                network,
            }
        });
        for zone in blocked {
            penalties[zone.index()] = BLOCKED_PENALTY;
        }
        let approach = |place: PlaceId| {
            let speed = site.speed(site.places[place].inward);
            let depth = site.depth(Stand { place, cars: 0 });
            (site.lag() + depth / speed, site.car_length / speed)
        };
        Self {
            approaches: places.map(approach).collect(),
            site,
            sheets,
            penalties,
        }
    }

    /// By the quickest route, with no other train about. `None` where there is no route.
    #[inline]
    pub fn time(&self, from: Stand, to: Stand, hauling: bool) -> Option<Seconds> {
        let creep = self.sheets[usize::from(hauling)].creep[usize::from(to.cars > hauling.into())];
        Some(self.full_speed_time(from, to, hauling)? + creep)
    }

    #[inline]
    fn full_speed_time(&self, from: Stand, to: Stand, hauling: bool) -> Option<Seconds> {
        let approach = |stand: Stand| {
            let (innermost, per_car) = self.approaches[stand.place];
            innermost - per_car * stand.cars as f64
        };
        let between = self.sheets[usize::from(hauling)].times[self.pair(from.place, to.place)]?;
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
        self.full_speed_time(from, to, true)
    }

    pub fn routes(&self, from: Stand, to: Stand, hauling: bool) -> &[Arc<Route>] {
        let sheet = &self.sheets[usize::from(hauling)];
        let stands = |stand: Stand| self.site.places[stand.place].capacity + 1;
        let ways = sheet.ways[self.pair(from.place, to.place)].get_or_init(|| Ways {
            paths: self.paths(&sheet.network, from.place, to.place),
            routes: vec![OnceLock::new(); stands(from) * stands(to)],
        });
        ways.routes[from.cars * stands(to) + to.cars].get_or_init(|| {
            let route = |path| self.route(path, [from, to], hauling);
            ways.paths.iter().cloned().map(route).collect()
        })
    }

    pub fn route(&self, path: Arc<Path>, ends: [Stand; 2], hauling: bool) -> Arc<Route> {
        let guard = &self.sheets[usize::from(hauling)].guard;
        Arc::new(Route::new(&self.site, guard, path, ends))
    }

    fn paths(&self, network: &Network, from: PlaceId, to: PlaceId) -> Vec<Arc<Path>> {
        let site = &*self.site;
        let mut penalties = self.penalties.clone();
        let mut paths = Vec::new();
        for _ in 0..SEARCHES_PER_PAIR {
            let tree = network.search(site, from, Some(to), &penalties);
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
