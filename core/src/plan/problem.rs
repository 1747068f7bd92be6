//! What is to be planned, and an answer to it.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::intake::MAX_TAPS;
use super::jobs::{Job, Promises};
use super::observed::Observed;
use super::orders::Orders;
use super::recovery::Recovery;
use super::router::Move;
use super::schedule::{Choice, Target};
use super::site::{Site, Use};
use super::situation::Situation;
use super::torpedoes::{PlannedTorpedo, standing};
use super::track::{Atlas, Reservations, Resource};
use super::unmet::{Shortfall, Unmet};
use crate::language::TypedReason;
use crate::language::messages::unmet;
use crate::train::LocoId;
use crate::units::Seconds;
use crate::yard::{Position, Yard, ZoneId};

/// Checked orders on a yard, ready to be solved.
#[derive(Debug, Clone)]
pub struct Problem {
    pub(super) atlas: Arc<Atlas>,
    /// The works as the plan finds it.
    pub(super) found: Situation,
    /// The moves that clear the line. They come before all others.
    pub(super) recoveries: Vec<Move>,
    /// The trains that have to stay on the line.
    pub(super) stuck: Vec<Shortfall>,
    /// The works after the recoveries.
    pub(super) situation: Situation,
    /// What running trains and the recoveries hold.
    pub(super) reservations: Reservations,
    /// The plan before this one, from which it strays no further than is worth while.
    pub(super) earlier: Option<Schedule>,
    pub(super) promises: Promises,
    /// The torpedoes whose treatments had not begun, and are decided again.
    pub(super) reopened: Vec<usize>,
    /// Whether the whole plan is searched, and not only its first hours.
    pub(super) is_thorough: bool,
    pub(super) allows_shortfalls: bool,
}

/// Which charge each load fills, and which plants treat it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Schedule {
    pub(super) choices: Vec<Choice>,
    /// What each transfer was expected to wait for a locomotive and for track.
    pub allowance: Seconds,
    /// Its weighted hot-metal time and late taps with that allowance, in seconds.
    pub cost: f64,
}

impl Schedule {
    pub(super) fn fits(&self, site: &Site) -> bool {
        self.choices.iter().all(|it| {
            let converter = match it.target {
                Target::Charge(converter) => converter,
                Target::Siding => None,
            };
            converter.max(it.bay).max(it.deslagger) < Some(site.places.len())
        })
    }
}

/// A schedule with a locomotive, a route and a time for each move.
#[derive(Debug, Clone)]
pub struct Solution {
    /// The charges and plants that its moves serve.
    pub schedule: Schedule,
    /// What it leaves undone.
    pub shortfalls: Vec<Shortfall>,
    pub(super) moves: Vec<Move>,
    /// How many of the first moves clear the line.
    pub(super) recoveries: usize,
    /// As in the problem.
    pub(super) reopened: Vec<usize>,
    /// The treatments of torpedoes that stand in their plants already.
    pub(super) in_place: Vec<Job>,
    /// It has worked out routes that the next plan may need too.
    pub(super) atlas: Arc<Atlas>,
}

impl Problem {
    /// Checks the orders against the yard, and says which entry cannot be met.
    pub fn new(yard: Arc<Yard>, orders: &Orders) -> Result<Self, Unmet> {
        Self::avoiding(yard, orders, &BTreeSet::new())
    }

    /// As [`Self::new`], with no route entering a `closed` zone.
    pub fn avoiding(
        yard: Arc<Yard>,
        orders: &Orders,
        closed: &BTreeSet<ZoneId>,
    ) -> Result<Self, Unmet> {
        // Nothing is observed here, so only the orders can say where a locomotive is.
        super::site::check_loco_count(orders)?;
        if orders.torpedoes.is_empty() {
            check_counts(orders)?;
        }
        let observed = Observed {
            closed: closed.clone(),
            ..Observed::default()
        };
        Self::starting_from(yard, orders, &observed)
    }

    /// Starts from the works as it is. The orders count only for what `observed` does not have.
    pub fn starting_from(
        yard: Arc<Yard>,
        orders: &Orders,
        observed: &Observed,
    ) -> Result<Self, Unmet> {
        let orders = orders.resolved(&yard)?;
        let atlas = best_connected(&yard, &orders)?;
        let mut situation = Situation::at_start(&atlas.site, &orders)?;
        situation.start_from(&atlas.site, observed);
        let reservations = Reservations::new(Resource::count(&yard));
        Ok(Self::of(&atlas, situation, reservations, &BTreeSet::new()))
    }

    /// The places in `busy` are ones that running trains have yet to come to.
    pub(super) fn of(
        atlas: &Arc<Atlas>,
        found: Situation,
        reservations: Reservations,
        busy: &BTreeSet<usize>,
    ) -> Self {
        let Recovery {
            situation,
            reservations,
            moves,
            stuck,
            ..
        } = Recovery::plan(atlas, found.clone(), reservations, busy);
        Self {
            atlas: atlas.avoiding(situation.blocked_zones(&atlas.site)),
            found,
            recoveries: moves,
            stuck,
            situation,
            reservations,
            earlier: None,
            promises: Promises::new(),
            reopened: Vec::new(),
            is_thorough: true,
            allows_shortfalls: false,
        }
    }

    /// Has [`Self::solve`] plan what can be done, and name the rest.
    pub fn allowing_shortfalls(self) -> Self {
        Self {
            allows_shortfalls: true,
            ..self
        }
    }

    /// Where each torpedo starts.
    pub fn torpedoes(&self) -> Vec<PlannedTorpedo> {
        standing(&self.atlas.site, &self.found, |_| false)
    }

    /// Where each locomotive starts that has a known place. In a place it faces away from the way out.
    pub fn starts(&self) -> impl Iterator<Item = (&LocoId, Position)> {
        let site = &*self.atlas.site;
        let locos = site.locos.iter().zip(&self.found.locos);
        locos.filter_map(|(id, loco)| Some((id, loco.position(site)?)))
    }

    /// Whether its `solution` can be carried out in the `present` works: each torpedo stands where
    /// it did, and no move runs over track that has closed since.
    pub fn still_allows(&self, solution: &Solution, present: &Self) -> bool {
        let places = |it: &Self| {
            BTreeSet::from_iter(
                it.torpedoes()
                    .into_iter()
                    .map(|it| (it.id, it.middle.zone())),
            )
        };
        let newly_closed = &present.found.closed - &self.found.closed;
        let runs = solution.moves.iter().flat_map(|it| &it.route.runs);
        let mut headings = runs.flat_map(|run| &run.headings);
        places(self) == places(present)
            && !headings.any(|(heading, _)| newly_closed.contains(&heading.zone()))
    }

    /// The parked cars that the plan has to go round, each with the id of its zone.
    pub fn obstacles(&self, observed: &Observed) -> Vec<(String, String)> {
        let site = &*self.atlas.site;
        let cars = self.found.obstacles(site, observed, &BTreeSet::new());
        let named = cars
            .into_iter()
            .filter_map(|car| Some((car.id.clone(), site.yard[car.middle()?.zone()].id.clone())));
        named.collect()
    }
}

/// Orders that start with no iron about have to be complete in themselves.
fn check_counts(orders: &Orders) -> Result<(), Unmet> {
    let place = TypedReason::from(unmet::TAP_COUNT);
    Unmet::unless_within(place, orders.taps.len() as f64, 1.0, MAX_TAPS as f64)?;
    let taps: usize = orders
        .detailed_taps()
        .map(|(_, it)| it.torpedoes.unwrap_or(1) as usize)
        .sum();
    let charges = orders.charges.len();
    let cause = || {
        TypedReason::new(
            unmet::UNEQUAL_COUNTS,
            &[("taps", &taps), ("charges", &charges)],
        )
    };
    (taps == charges)
        .then_some(())
        .ok_or_else(|| Unmet::new("charge", cause()))
}

/// No route enters a refuge. So one that trains need, to reverse in or to pass through, is left open.
fn best_connected(yard: &Arc<Yard>, orders: &Orders) -> Result<Arc<Atlas>, Unmet> {
    let missing_routes = |atlas: &Atlas| {
        let places = (0..atlas.site.places.len()).filter(|it| atlas.site.places[*it].capacity > 0);
        let pairs = places
            .clone()
            .flat_map(|from| places.clone().map(move |to| (from, to)));
        pairs
            .filter(|(from, to)| from != to && atlas.haul_time(*from, *to).is_none())
            .count()
    };
    let atlas_with = |kept_open: &BTreeSet<ZoneId>| {
        Site::new(yard.clone(), orders, kept_open).map(|site| Atlas::new(site.into()))
    };
    let mut best = atlas_with(&BTreeSet::new())?;
    let refuges = best.site.all(Use::Refuge).map(|it| best.site.zone(it));
    let mut refuges = Vec::from_iter(refuges);
    refuges.sort_by_key(|zone| orders.refuges.contains(&yard[*zone].id));
    for zone in refuges {
        if missing_routes(&best) == 0 {
            break;
        }
        let other = atlas_with(&(&best.site.kept_open | &[zone].into()))?;
        if missing_routes(&other) < missing_routes(&best) {
            best = other;
        }
    }
    Ok(best.into())
}
