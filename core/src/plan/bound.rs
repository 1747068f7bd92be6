//! What no plan for the orders can beat: every torpedo by its quickest plants and routes, with no
//! waiting and no light running.

use serde::{Deserialize, Serialize};

use super::orders::{Process, minutes};
use super::problem::Problem;
use super::site::{PlaceId, Use};
use super::situation::Demand;
use crate::units::Seconds;

/// Totals that no plan for these orders can beat.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct LowerBound {
    /// The least running time of all locomotives together.
    pub travel_s: Seconds,
    /// The least time from the end of a tap to the start of converting, summed over the loads.
    pub hot_metal_s: Seconds,
}

impl Problem {
    /// Takes every torpedo by its quickest plants and routes, with no waiting.
    pub fn lower_bound(&self) -> LowerBound {
        let site = &*self.atlas.site;
        let sidings: Vec<PlaceId> = site.all(Use::Siding).collect();
        // Iron that is on its way already may be nearly there, so it adds nothing.
        let (started, untapped): (Vec<_>, Vec<_>) =
            (self.found.loads.values()).partition(|load| load.tapped.is_some());
        let furnaces = Vec::from_iter(untapped.iter().map(|load| load.furnace));
        let mut demands = Vec::from_iter(self.found.demands.values().filter(|it| it.met.is_none()));
        if !started.is_empty() || demands.len() != furnaces.len() {
            demands.sort_by_key(|demand| self.least_hot_time(&furnaces, demand).1);
            demands.truncate(demands.len().saturating_sub(started.len()));
        }
        let (mut travel, mut hot_metal) = (Seconds::ZERO, Seconds::ZERO);
        let fetch = |furnace: &PlaceId| self.quickest(&[sidings.clone(), vec![*furnace]]);
        let longest_fetch = furnaces.iter().map(fetch).max().unwrap_or_default();
        let mut short_cuts = Vec::new();
        for (furnace, demand) in furnaces.iter().zip(demands) {
            let (hot, with_treatments) = self.least_hot_time(&furnaces, demand);
            hot_metal += with_treatments;
            let back_to =
                |places: &[PlaceId]| self.quickest(&[self.converters_for(demand), places.into()]);
            travel += fetch(furnace) + hot + back_to(&sidings);
            let saving = back_to(&sidings) + longest_fetch - back_to(&furnaces);
            short_cuts.push(saving.max(Seconds::ZERO));
        }
        // Once every torpedo has had a turn, each may go straight from a converter to a furnace.
        short_cuts.sort();
        travel -= short_cuts
            .into_iter()
            .skip(self.found.torpedoes.len())
            .sum();
        LowerBound {
            travel_s: Seconds((travel.0 / site.running.max_torpedoes as f64).floor()),
            hot_metal_s: Seconds(hot_metal.0.floor()),
        }
    }

    /// The least time from starting to couple in one plant or siding to having uncoupled in
    /// another, which is what the schedule stage takes a transfer to need.
    pub fn transfer_time(&self, from: &str, to: &str) -> Option<Seconds> {
        let find = |id| {
            self.atlas
                .site
                .places
                .iter()
                .position(|place| place.id == id)
        };
        self.atlas.transfer_time(find(from)?, find(to)?)
    }

    /// From the end of a tap to the start of converting: the running alone, and all of the time.
    fn least_hot_time(&self, furnaces: &[PlaceId], demand: &Demand) -> (Seconds, Seconds) {
        let site = &*self.atlas.site;
        let all = |process| Vec::from_iter(site.all(Use::Plant(process)));
        let pretreatment = demand
            .pretreat
            .as_ref()
            .map(|name| (Process::Pretreat, site.treatment.pretreat_min[name]));
        let deslagging = demand
            .deslag
            .then_some((Process::Deslag, site.treatment.deslag_min));
        let handling = site.running.couple_s + site.running.uncouple_s;
        let (mut stops, mut standing) = (vec![all(Process::Tap)], handling);
        stops[0].retain(|place| furnaces.contains(place));
        for (process, time) in pretreatment.into_iter().chain(deslagging) {
            stops.push(all(process));
            standing += handling + minutes(time);
        }
        stops.push(self.converters_for(demand));
        let running = self.quickest(&stops);
        (running, running + standing)
    }

    /// A charge may move to another converter during an outage or a closure.
    fn converters_for(&self, demand: &Demand) -> Vec<PlaceId> {
        let is_undisturbed = self.found.outages.is_empty() && self.atlas.closed.is_empty();
        match demand.converter.filter(|_| is_undisturbed) {
            Some(own) => vec![own],
            None => self.atlas.site.all(Use::Plant(Process::Convert)).collect(),
        }
    }

    /// The least running time through one place of each stop.
    fn quickest(&self, stops: &[Vec<PlaceId>]) -> Seconds {
        let mut reached: Vec<_> = stops[0]
            .iter()
            .map(|place| (Seconds::ZERO, *place))
            .collect();
        for stop in &stops[1..] {
            let arrival = |to: &PlaceId| {
                let ways = reached.iter();
                let ways =
                    ways.filter_map(|(time, from)| Some(*time + self.atlas.haul_time(*from, *to)?));
                Some((ways.min()?, *to))
            };
            reached = stop.iter().filter_map(arrival).collect();
        }
        reached
            .iter()
            .map(|(time, _)| *time)
            .min()
            .unwrap_or_default()
    }
}
