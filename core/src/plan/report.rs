//! A plan as people and other programs read it: by name, in seconds from its start.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::bound::LowerBound;
use super::jobs::Job;
use super::orders::{Process, minutes};
use super::problem::{Problem, Solution};
use super::router::Move;
use super::site::{PlaceId, Site};
use super::situation::Situation;
use super::unmet::{Shortfall, Subject, Unmet};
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
    /// What it leaves undone.
    #[serde(default)]
    pub shortfalls: Vec<Shortfall>,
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
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "PlanStep")
)]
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
    /// Which load it is, counted from 1: those of the orders' taps in turn, and then any others.
    pub tap: usize,
    /// The id of the load's tap; `None` for iron that was in its torpedo at the start.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tap_id: Option<String>,
    /// Of converting: the id of the charge that it fills.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub charge: Option<String>,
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
    /// The outermost; `None` for a light move.
    pub torpedo: Option<String>,
    /// Any further torpedoes, from the locomotive outward.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<String>,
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
    /// It starts or ends on the open line, which then goes by the id of its zone.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_recovery: bool,
}

/// The sums by which plans are compared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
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
        let site = &*self.atlas.site;
        let situation = self.situation.with_treatments(site, &solution.in_place);
        let mut totals = totals(site, &situation, &solution.moves);
        for job in &solution.in_place {
            totals.add_step(&situation, job, self.start_in_place(job), None);
        }
        totals
    }

    /// Refuses a plan that keeps a furnace waiting for longer than the orders allow.
    pub fn plan(&self, solution: &Solution) -> Result<Plan, Unmet> {
        let plan = self.describe(solution);
        match self.late_taps(&plan).first() {
            Some(late) => Err(late.into()),
            None => Ok(plan),
        }
    }

    /// The taps of `plan` that wait for their torpedoes for longer than the orders allow.
    pub fn late_taps(&self, plan: &Plan) -> Vec<Shortfall> {
        late_taps(&self.atlas.site, &self.found, plan.steps.iter())
    }

    fn start_in_place(&self, job: &Job) -> Seconds {
        let situation = &self.situation;
        situation.starts(
            job,
            situation.now.max(situation.torpedoes[job.torpedo].ready),
        )
    }

    /// Like [`Problem::plan`], but it takes late taps as they come.
    pub fn describe(&self, solution: &Solution) -> Plan {
        let (site, situation) = (&*self.atlas.site, &self.found);
        let mut moves: Vec<&Move> = solution.moves.iter().collect();
        moves.sort_by_key(|it| it.departs);
        let in_place = solution.in_place.iter();
        let in_place =
            in_place.filter_map(|job| step(site, situation, job, self.start_in_place(job)));
        let brought = moves
            .iter()
            .flat_map(|it| steps_after(site, situation, it, it.arrives()));
        let mut steps: Vec<Step> = in_place.chain(brought).collect();
        steps.sort_by_key(|step| step.start_s);
        let transfers = transfers(site, situation, &moves);
        let ends = steps.iter().map(|step| step.end_s);
        let ends = ends.chain(transfers.iter().map(|transfer| transfer.drop_s));
        let end = ends.chain(moves.iter().map(|it| it.arrives())).max();
        let occupancy = |loco| self.occupancy(loco, &moves, end.unwrap_or(self.situation.now));
        Plan {
            steps,
            transfers,
            occupancy: (0..site.locos.len()).flat_map(occupancy).collect(),
            totals: self.totals(solution),
            moves: moves
                .iter()
                .map(|it| movement(site, situation, it))
                .collect(),
            shortfalls: solution.shortfalls.clone(),
        }
    }

    fn occupancy(&self, loco: usize, moves: &[&Move], end: Seconds) -> Vec<Occupancy> {
        let site = &*self.atlas.site;
        let start = &self.found.locos[loco];
        let Some(home) = start.position(site).map(|it| it.zone()) else {
            return Vec::new();
        };
        let arrives = start.free.max(self.found.now);
        let mut stays = vec![(home, arrives, end.max(arrives))];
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
            // A train that is turned back may end on a zone that it never left.
            let stands_on = it.route.to.map(|stand| site.zone(stand.place));
            let index = stays.iter().rposition(|stay| Some(stay.0) == stands_on);
            let (zone, enters, _) = stays.remove(index.unwrap_or(stays.len() - 1));
            stays.push((zone, enters, end));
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

/// Each names its tap, and says for how long the furnace waits.
pub(super) fn late_taps<'a>(
    site: &Site,
    situation: &Situation,
    steps: impl Iterator<Item = &'a Step>,
) -> Vec<Shortfall> {
    let allowed = site.treatment.max_tap_delay_min;
    let late = steps
        .filter(|step| step.process == Process::Tap)
        .filter_map(|step| {
            let load = situation.loads.get(&(step.tap - 1))?;
            let delay = step.start_s - situation.first_start(load.furnace, load.due, load.duration);
            let late = (delay > minutes(allowed)).then(|| (delay.0 / 60.0).ceil())?;
            let values = [
                ("plant", &step.plant as _),
                ("minutes", &late as _),
                ("allowed", &allowed as _),
            ];
            Some(Shortfall::new(
                Subject::Tap(load.tap.clone()?),
                TypedReason::new(unmet::TAP_LATE, &values),
            ))
        });
    late.collect()
}

/// The treatments that a move leads to, if it `arrives` then.
pub(super) fn steps_after(
    site: &Site,
    situation: &Situation,
    it: &Move,
    arrives: Seconds,
) -> impl Iterator<Item = Step> {
    let dropped = arrives + site.running.uncouple_s;
    (it.cargo.dropped())
        .filter_map(move |job| step(site, situation, job, situation.starts(job, dropped)))
}

fn step(site: &Site, situation: &Situation, job: &Job, starts: Seconds) -> Option<Step> {
    let (process, times) = (job.process?, [starts, starts + job.duration]);
    Step::new(
        site,
        situation,
        (job.torpedo, job.to.place, process),
        (job.load?, job.charge),
        times,
    )
}

impl Step {
    /// `None` if the load has been cancelled.
    pub(super) fn new(
        site: &Site,
        situation: &Situation,
        (torpedo, plant, process): (usize, PlaceId, Process),
        (load, charge): (usize, Option<usize>),
        [start_s, end_s]: [Seconds; 2],
    ) -> Option<Self> {
        let charge = charge.filter(|_| process == Process::Convert);
        Some(Self {
            torpedo: situation.torpedoes[torpedo].id.clone(),
            process,
            plant: site.places[plant].id.clone(),
            start_s,
            end_s,
            tap: load + 1,
            tap_id: situation.loads.get(&load)?.tap.clone(),
            charge: charge.and_then(|it| Some(situation.demands.get(&it)?.id.clone())),
        })
    }
}

/// `moves` are in the order of departure.
fn transfers(site: &Site, situation: &Situation, moves: &[&Move]) -> Vec<Transfer> {
    let mut transfers = Vec::new();
    for (index, it) in moves.iter().enumerate() {
        for job in it.cargo.picked() {
            let leaves = |later: &&&Move| later.cargo.dropped().any(|it| it.torpedo == job.torpedo);
            let last = moves[index..].iter().find(leaves).unwrap_or(it);
            let ([from, _], [_, to]) = (it.route.names(site), last.route.names(site));
            transfers.push(Transfer {
                torpedo: situation.torpedoes[job.torpedo].id.clone(),
                loco: site.locos[it.loco].clone(),
                from,
                to,
                pickup_s: it.departs - site.running.couple_s,
                drop_s: last.arrives() + site.running.uncouple_s,
            });
        }
    }
    transfers
}

fn movement(site: &Site, situation: &Situation, it: &Move) -> Movement {
    let zones = it.route.runs.iter().map(|run| {
        let headings = run.headings.iter();
        headings
            .map(|(heading, _)| site.yard[heading.zone()].id.clone())
            .collect()
    });
    let (mut others, [from, to]) = (situation.ids(&it.cargo.jobs), it.route.names(site));
    Movement {
        loco: site.locos[it.loco].clone(),
        torpedo: others.pop(),
        others,
        from,
        to,
        depart_s: it.departs,
        arrive_s: it.arrives(),
        runs: zones.collect(),
        is_recovery: it.route.from.is_none() || it.route.to.is_none(),
    }
}

/// `moves` are in the order in which they were routed.
pub(super) fn totals(site: &Site, situation: &Situation, moves: &[Move]) -> Totals {
    let (mut totals, mut tapped) = (Totals::default(), BTreeMap::new());
    for it in moves {
        match it.cargo.jobs.is_empty() {
            true => totals.empty_travel_s += it.route.duration,
            false => totals.loaded_travel_s += it.route.duration,
        }
        for job in it.cargo.dropped() {
            let starts = situation.starts(job, it.arrives() + site.running.uncouple_s);
            totals.add_step(situation, job, starts, tapped.get(&job.load).copied());
            if job.process == Some(Process::Tap) {
                tapped.insert(job.load, starts + job.duration);
            }
        }
    }
    totals
}

impl Totals {
    /// `tapped` is when the load's tap ends, if the plan brings the torpedo for it.
    fn add_step(
        &mut self,
        situation: &Situation,
        job: &Job,
        starts: Seconds,
        tapped: Option<Seconds>,
    ) {
        match job.process {
            Some(Process::Tap) => self.tap_delay_s += starts - job.not_before,
            Some(Process::Convert) => {
                let tapped = tapped.or_else(|| situation.loads.get(&job.load?)?.tapped);
                self.hot_metal_s += starts - tapped.unwrap_or(starts);
            }
            _ => {}
        }
    }
}
