//! Tries a change beside the plan in force, and says how many vehicles the orders need.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::amend::{Amender, Change, OutageOrder};
use super::{Dispatch, Replan};
use crate::plan::lane::Drive;
use crate::plan::orders::Process;
use crate::plan::problem::Problem;
use crate::plan::report::Totals;
use crate::plan::search::Method;
use crate::plan::site::{MAX_LOCOS, Site, Stand, Use};
use crate::plan::situation::{Service, Situation, Spot, Standing, Torpedo};
use crate::plan::track::Atlas;
use crate::plan::unmet::{Shortfall, Unmet};
use crate::train::LocoId;
use crate::units::Seconds;

/// A fleet is enough if no tap waits this much longer than with every vehicle that there is room for.
const TAP_SLACK: Seconds = Seconds(5.0 * 60.0);
/// Nor may its iron wait more than this many times as long.
const HOT_METAL_SLACK: f64 = 1.15;
/// How many more than the works has are tried.
const MORE_LOCOS: usize = 3;
const MORE_TORPEDOES: usize = 12;

/// A change to try. The default changes nothing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct WhatIf {
    /// These take no more transfers.
    pub withdrawn: Vec<LocoId>,
    /// These are added.
    pub outages: Vec<OutageOrder>,
    /// By how many per cent the taps that have not begun follow each other faster.
    pub faster_pct: f64,
}

/// What a plan for the orders that are left comes to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Prospect {
    /// Its travel, hot-metal time and late taps.
    pub totals: Totals,
    /// The longest that a furnace waits for a torpedo.
    pub longest_tap_delay_s: Seconds,
    /// What it leaves undone, and the taps that wait for longer than the orders allow.
    pub shortfalls: Vec<Shortfall>,
    /// How many locomotives it has to work with.
    pub locos: usize,
    /// How many torpedoes it has in service.
    pub torpedoes: usize,
    /// The fewest locomotives that do about as well as any number; `None` if no number is enough.
    pub locos_needed: Option<usize>,
    /// The same for torpedoes.
    pub torpedoes_needed: Option<usize>,
}

/// The orders that are left, planned without a change and with it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Comparison {
    /// Without the change.
    pub present: Prospect,
    /// With it.
    pub changed: Prospect,
}

/// The slow part of [`Dispatch::what_if`], which needs nothing more from the [`Dispatch`].
#[derive(Debug)]
pub struct Trial([Replan; 2]);

impl Dispatch {
    /// It changes nothing of the plan in force.
    pub fn what_if(&self, change: &WhatIf) -> Result<Trial, Unmet> {
        Unmet::unless_within("faster_pct", change.faster_pct, -50.0, 200.0)?;
        let present = self.what_is_left();
        let mut changed = present.clone();
        let situation = &mut changed.situation;
        for loco in &change.withdrawn {
            let service = &mut situation.locos[self.index(loco)?].service;
            if *service == Service::Working {
                *service = Service::Withdrawn;
            }
        }
        for (outage, number) in change.outages.iter().zip(1..) {
            let order = OutageOrder {
                id: format!("trial/{number}"),
                ..outage.clone()
            };
            Amender {
                site: &self.site,
                start: self.start,
                situation,
            }
            .apply(&Change::SetOutage(order))?;
        }
        let now = situation.now;
        for load in situation.loads.values_mut().filter(|it| it.due > now) {
            load.due = Seconds(
                (now + (load.due - now) / (1.0 + change.faster_pct / 100.0))
                    .0
                    .round(),
            );
        }
        Ok(Trial([present, changed]))
    }
}

impl Trial {
    /// `drive` runs two searches.
    pub fn compare(self, drive: Drive) -> Result<Comparison, Unmet> {
        let [present, changed] = self
            .0
            .map(|it| Ok::<_, Unmet>(prospect(&it.into_problem()?, drive)));
        Ok(Comparison {
            present: present?,
            changed: changed?,
        })
    }
}

fn prospect(problem: &Problem, drive: Drive) -> Prospect {
    let afresh = Problem {
        earlier: None,
        promises: Default::default(),
        is_thorough: true,
        ..problem.clone()
    };
    let own = figures(&afresh, drive);
    let largest = with_more_vehicles(&afresh);
    let ample = figures(&largest, &mut |_, _| {});
    let is_enough = |situation: Situation| {
        let it = figures(
            &Problem {
                found: situation.clone(),
                situation,
                ..largest.clone()
            },
            &mut |_, _| {},
        );
        it.shortfalls.iter().all(Shortfall::is_surplus)
            && it.longest_tap_delay_s <= ample.longest_tap_delay_s + TAP_SLACK
            && it.totals.hot_metal_s <= ample.totals.hot_metal_s * HOT_METAL_SLACK
    };
    let (site, all) = (&*largest.atlas.site, &largest.situation);
    let mut torpedoes =
        (0..=ample.torpedoes).filter_map(|count| Some((count, with_torpedoes(site, all, count)?)));
    Prospect {
        locos_needed: (1..=ample.locos).find(|count| is_enough(with_locos(all, *count))),
        torpedoes_needed: torpedoes
            .find_map(|(count, situation)| is_enough(situation).then_some(count)),
        ..own
    }
}

fn figures(problem: &Problem, drive: Drive) -> Prospect {
    let solution = problem.solve_what_can_be(Method::Optimise, 0, drive).best;
    let (plan, situation) = (problem.describe(&solution), &problem.situation);
    let taps = plan
        .steps
        .iter()
        .filter(|step| step.process == Process::Tap);
    let delays =
        taps.filter_map(|step| Some(step.start_s - situation.loads.get(&(step.tap - 1))?.due));
    Prospect {
        totals: plan.totals,
        longest_tap_delay_s: delays.fold(Seconds::ZERO, Seconds::max),
        shortfalls: [solution.shortfalls, problem.late_taps(&plan)].concat(),
        locos: situation.locos.iter().filter(|it| it.can_work()).count(),
        torpedoes: in_service(situation),
        locos_needed: None,
        torpedoes_needed: None,
    }
}

fn in_service(situation: &Situation) -> usize {
    let standing = situation.stock.iter().flat_map(|it| &it.torpedoes);
    standing
        .filter(|it| !situation.torpedoes[**it].is_out_of_service)
        .count()
}

/// With further locomotives in the free refuges, and further torpedoes in the sidings.
fn with_more_vehicles(problem: &Problem) -> Problem {
    let (mut site, mut situation) = ((*problem.atlas.site).clone(), problem.situation.clone());
    for loco in situation
        .locos
        .iter_mut()
        .filter(|it| it.service == Service::Withdrawn)
    {
        loco.service = Service::Working;
    }
    let is_free = |place: &usize| {
        situation
            .locos
            .iter()
            .filter_map(|it| it.stand())
            .all(|it| it.place != *place)
    };
    let free = Vec::from_iter(site.all(Use::Refuge).filter(is_free));
    // One refuge stays free, for a locomotive that has to get out of the way.
    for place in free
        .into_iter()
        .skip(1)
        .take(MORE_LOCOS.min(MAX_LOCOS - site.locos.len()))
    {
        site.locos.push(site.locos[0].clone());
        let spot = Spot::Place(Stand { place, cars: 0 });
        situation.locos.push(Standing {
            spot,
            free: situation.now,
            service: Service::Working,
        });
    }
    // Half of the room is left for the torpedoes that come back.
    let room = |place: usize| site.places[place].capacity - situation.stock[place].depth();
    let slots = site
        .all(Use::Siding)
        .flat_map(|place| std::iter::repeat_n(place, room(place) / 2));
    for place in Vec::from_iter(slots.take(MORE_TORPEDOES)) {
        situation.stock[place]
            .torpedoes
            .push(situation.torpedoes.len());
        situation.torpedoes.push(Torpedo::empty(String::new()));
    }
    situation.stand_locos_at_stock();
    Problem {
        atlas: Arc::new(Atlas::new(site.into())).avoiding(problem.atlas.closed.clone()),
        found: situation.clone(),
        situation,
        recoveries: Vec::new(),
        ..problem.clone()
    }
}

fn with_locos(all: &Situation, count: usize) -> Situation {
    let mut situation = all.clone();
    for loco in situation
        .locos
        .iter_mut()
        .filter(|it| it.can_work())
        .skip(count)
    {
        loco.service = Service::Withdrawn;
    }
    situation
}

/// Takes empty ones out of the sidings. `None` if more than `count` are at work already.
fn with_torpedoes(site: &Site, all: &Situation, count: usize) -> Option<Situation> {
    let mut situation = all.clone();
    let waiting = site
        .all(Use::Siding)
        .flat_map(|place| &all.stock[place].torpedoes);
    let spare = waiting
        .filter(|it| all.torpedoes[**it].load.is_none() && !all.torpedoes[**it].is_out_of_service);
    spare
        .take(in_service(all) - count)
        .for_each(|torpedo| situation.pick_up(*torpedo));
    situation.stand_locos_at_stock();
    (in_service(&situation) == count).then_some(situation)
}
