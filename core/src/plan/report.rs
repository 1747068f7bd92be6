//! A plan as people and other programs read it: by name, in seconds from its start.

use serde::{Deserialize, Serialize};

use super::bound::LowerBound;
use super::orders::{Process, Unmet, minutes};
use super::problem::{Problem, Solution};
use super::router::Move;
use super::site::{Site, Stand};
use super::situation::Situation;
use crate::language::TypedReason;
use crate::language::messages::unmet;
use crate::train::LocoId;
use crate::units::Seconds;

/// A solution by name, with times in seconds from the start of the shift.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The treatments, in the order of their starts.
    pub steps: Vec<Step>,
    /// The moves that haul a torpedo, in the order of departure.
    pub transfers: Vec<Transfer>,
    /// The zones that each locomotive is on, and when.
    pub occupancy: Vec<Occupancy>,
    /// Its travel, hot-metal time and late taps.
    pub totals: Totals,
    /// Every move, light ones included, in the order of departure.
    pub moves: Vec<Movement>,
}

/// A plan with what it is measured against.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The best that was found.
    #[serde(flatten)]
    pub plan: Plan,
    /// The totals of the baseline, with the greedy assignment.
    pub greedy: Totals,
    /// What no plan can beat.
    pub lower_bound: LowerBound,
    /// The search was cut short, so the same seed may give another plan.
    pub time_limit_reached: bool,
}

/// One treatment.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The torpedo's name.
    pub torpedo: String,
    /// What is done to the load.
    pub process: Process,
    /// The id of the plant that does it.
    pub plant: String,
    /// When the treatment begins, from the start of the shift.
    pub start_s: Seconds,
    /// When the torpedo is ready to leave.
    pub end_s: Seconds,
    /// Which tap's iron it is, counted from 1 in the orders.
    pub tap: usize,
}

/// From the start of coupling to the end of uncoupling.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Transfer {
    /// The torpedo's name.
    pub torpedo: String,
    /// The locomotive that makes the move.
    pub loco: LocoId,
    /// The id of the place that it leaves.
    pub from: String,
    /// The id of the place where it ends.
    pub to: String,
    /// When coupling begins.
    pub pickup_s: Seconds,
    /// When uncoupling ends.
    pub drop_s: Seconds,
}

/// Some part of a locomotive, or of the torpedo that it hauls, is on a zone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Occupancy {
    /// The locomotive of the train.
    pub loco: LocoId,
    /// The zone's id.
    pub zone: String,
    /// When the first of the train enters it.
    pub enter_s: Seconds,
    /// When the last of the train has left it.
    pub leave_s: Seconds,
}

/// A locomotive's way from one place to another, with a torpedo or without.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Movement {
    /// The locomotive that makes the move.
    pub loco: LocoId,
    /// `None` for a light move.
    pub torpedo: Option<String>,
    /// The id of the place that it leaves.
    pub from: String,
    /// The id of the place where it ends.
    pub to: String,
    /// When it sets off.
    pub depart_s: Seconds,
    /// When it comes to its last stand.
    pub arrive_s: Seconds,
    /// The zones of each run. The train reverses between runs, on the zones that they share.
    pub runs: Vec<Vec<String>>,
}

/// The sums by which plans are compared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    /// Running time without a torpedo.
    pub empty_travel_s: Seconds,
    /// Running time with a torpedo, full or empty.
    pub loaded_travel_s: Seconds,
    /// From the end of each tap to the start of converting.
    pub hot_metal_s: Seconds,
    /// How long the furnaces wait for torpedoes.
    pub tap_delay_s: Seconds,
}

impl Totals {
    /// Running time with and without a torpedo.
    pub fn travel(&self) -> Seconds {
        self.empty_travel_s + self.loaded_travel_s
    }
}

impl Problem {
    /// Sums a solution's times without describing its moves.
    pub fn totals(&self, solution: &Solution) -> Totals {
        totals(&self.atlas.site, &self.situation, &solution.moves)
    }

    /// Refuses a plan that keeps a furnace waiting for longer than the orders allow.
    pub fn plan(&self, solution: &Solution) -> Result<Plan, Unmet> {
        let plan = self.describe(solution);
        let allowed = self.atlas.site.treatment.max_tap_delay_min;
        for step in plan
            .steps
            .iter()
            .filter(|step| step.process == Process::Tap)
        {
            let delay = step.start_s - self.situation.loads[step.tap - 1].due;
            if delay > minutes(allowed) {
                let late = (delay.0 / 60.0).ceil();
                let cause = TypedReason::new(
                    unmet::TAP_LATE,
                    &[
                        ("plant", &step.plant),
                        ("minutes", &late),
                        ("allowed", &allowed),
                    ],
                );
                return Err(Unmet::of_tap(step.tap, cause));
            }
        }
        Ok(plan)
    }

    /// Like [`Problem::plan`], but it takes late taps as they come.
    pub fn describe(&self, solution: &Solution) -> Plan {
        let site = &*self.atlas.site;
        let mut moves: Vec<&Move> = solution.moves.iter().collect();
        moves.sort_by_key(|it| it.departs);
        let mut steps: Vec<Step> = moves
            .iter()
            .filter_map(|it| step(site, it, it.arrives()))
            .collect();
        steps.sort_by_key(|step| step.start_s);
        let transfers: Vec<Transfer> = moves.iter().filter_map(|it| transfer(site, it)).collect();
        let ends = steps.iter().map(|step| step.end_s);
        let ends = ends.chain(transfers.iter().map(|transfer| transfer.drop_s));
        let end = ends.chain(moves.iter().map(|it| it.arrives())).max();
        let occupancy = |loco| self.occupancy(loco, &moves, end.unwrap_or(self.situation.now));
        Plan {
            steps,
            transfers,
            occupancy: (0..site.locos.len()).flat_map(occupancy).collect(),
            totals: self.totals(solution),
            moves: moves.iter().map(|it| movement(site, it)).collect(),
        }
    }

    fn occupancy(&self, loco: usize, moves: &[&Move], end: Seconds) -> Vec<Occupancy> {
        let site = &*self.atlas.site;
        let start = self.situation.locos[loco];
        let home = site.places[start.stand.place].inward.zone();
        let mut stays = vec![(home, start.free.max(self.situation.now), end)];
        for it in moves.iter().filter(|it| it.loco == loco) {
            // The last stay is in the place that the move starts from.
            let first = stays.len() - 1;
            for (zone, enters, leaves) in it.route.occupancy(&site.yard) {
                let enters = it.departs + Seconds(enters.0.floor());
                let leaves = it.departs + Seconds(leaves.0.ceil());
                match stays[first..].iter_mut().rfind(|stay| stay.0 == zone) {
                    Some(stay) if enters <= stay.2 => stay.2 = leaves,
                    _ => stays.push((zone, enters, leaves)),
                }
            }
            if let Some(standing) = stays.last_mut() {
                standing.2 = end;
            }
        }
        let named = stays.into_iter().map(|(zone, enter_s, leave_s)| Occupancy {
            loco: site.locos[loco].clone(),
            zone: site.yard[zone].id.clone(),
            enter_s,
            leave_s,
        });
        named.collect()
    }
}

/// The treatment that a move leads to.
pub(super) fn step(site: &Site, it: &Move, arrives: Seconds) -> Option<Step> {
    let job = it.job?;
    let start_s = job.starts(arrives + site.running.uncouple_s);
    Some(Step {
        torpedo: site.torpedoes[job.torpedo].clone(),
        process: job.process?,
        plant: name(site, job.to),
        start_s,
        end_s: start_s + job.duration,
        tap: job.load + 1,
    })
}

fn transfer(site: &Site, it: &Move) -> Option<Transfer> {
    Some(Transfer {
        torpedo: site.torpedoes[it.job?.torpedo].clone(),
        loco: site.locos[it.loco].clone(),
        from: name(site, it.route.from),
        to: name(site, it.route.to),
        pickup_s: it.departs - site.running.couple_s,
        drop_s: it.arrives() + site.running.uncouple_s,
    })
}

fn movement(site: &Site, it: &Move) -> Movement {
    let zones = it.route.runs.iter().map(|run| {
        let headings = run.headings.iter();
        headings
            .map(|(heading, _)| site.yard[heading.zone()].id.clone())
            .collect()
    });
    Movement {
        loco: site.locos[it.loco].clone(),
        torpedo: it.job.map(|job| site.torpedoes[job.torpedo].clone()),
        from: name(site, it.route.from),
        to: name(site, it.route.to),
        depart_s: it.departs,
        arrive_s: it.arrives(),
        runs: zones.collect(),
    }
}

fn name(site: &Site, stand: Stand) -> String {
    site.places[stand.place].id.clone()
}

/// `moves` are in the order in which they were routed.
pub(super) fn totals(site: &Site, situation: &Situation, moves: &[Move]) -> Totals {
    let mut totals = Totals::default();
    let mut tapped: Vec<_> = situation.loads.iter().map(|load| load.tapped).collect();
    for it in moves {
        let Some(job) = &it.job else {
            totals.empty_travel_s += it.route.duration;
            continue;
        };
        totals.loaded_travel_s += it.route.duration;
        let starts = job.starts(it.arrives() + site.running.uncouple_s);
        match job.process {
            Some(Process::Tap) => {
                totals.tap_delay_s += starts - job.not_before;
                tapped[job.load] = Some(starts + job.duration);
            }
            Some(Process::Convert) => {
                totals.hot_metal_s += starts - tapped[job.load].unwrap_or(starts)
            }
            _ => {}
        }
    }
    totals
}
