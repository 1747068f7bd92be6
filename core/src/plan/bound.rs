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
        let handling = site.running.couple_s + site.running.uncouple_s;
        let sidings: Vec<PlaceId> = site.all(Use::Siding).collect();
        let furnaces: Vec<PlaceId> = self
            .situation
            .loads
            .iter()
            .map(|load| load.furnace)
            .collect();
        let (mut travel, mut hot_metal) = (Seconds::ZERO, Seconds::ZERO);
        let fetch = |furnace: &PlaceId| self.quickest(&[sidings.clone(), vec![*furnace]]);
        let longest_fetch = furnaces.iter().map(fetch).max().unwrap_or_default();
        let mut short_cuts = Vec::new();
        for (furnace, demand) in furnaces.iter().zip(&self.situation.demands) {
            let hot = self.quickest(&self.stops(&furnaces, demand));
            hot_metal += hot + handling * 2.0 + demand.pretreatment;
            if demand.deslag {
                hot_metal += handling + minutes(site.treatment.deslag_min);
            }
            let back_to =
                |places: &[PlaceId]| self.quickest(&[vec![demand.converter], places.into()]);
            travel += fetch(furnace) + hot + back_to(&sidings);
            let saving = back_to(&sidings) + longest_fetch - back_to(&furnaces);
            short_cuts.push(saving.max(Seconds::ZERO));
        }
        // Once every torpedo has had a turn, each may go straight from a converter to a furnace.
        short_cuts.sort();
        travel -= short_cuts.into_iter().skip(site.torpedoes.len()).sum();
        LowerBound {
            travel_s: Seconds(travel.0.floor()),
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

    /// The places that could serve a charge, stop by stop.
    fn stops(&self, furnaces: &[PlaceId], demand: &Demand) -> Vec<Vec<PlaceId>> {
        let all = |process| self.atlas.site.all(Use::Plant(process));
        let tapped = all(Process::Tap).filter(|place| furnaces.contains(place));
        let mut stops = vec![tapped.collect(), all(Process::Pretreat).collect()];
        stops.extend(demand.deslag.then(|| all(Process::Deslag).collect()));
        stops.push(vec![demand.converter]);
        stops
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
