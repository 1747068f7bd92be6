//! Where everything is and what is left to do. Every plan starts from one of these.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::jobs::{Cargo, Job};
use super::orders::{Process, minutes};
use super::site::{MAX_CARS, PlaceId, Site, Stand};
use super::track::Stretch;
use super::unmet::Subject;
use crate::units::Seconds;
use crate::yard::{Position, ZoneId};

/// An outage with no known end is expected to last this much longer.
const OPEN_OUTAGE: Seconds = Seconds(2.0 * 3600.0);

/// The iron of one torpedo, from its order until the torpedo has left the converter.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Load {
    /// The id of its tap; `None` for iron that was found in a torpedo.
    pub tap: Option<String>,
    /// Where it is tapped, or where it was found.
    pub furnace: PlaceId,
    pub due: Seconds,
    pub duration: Seconds,
    pub weight: f64,
    /// When its tap ends or ended, once a torpedo stands there for it.
    pub tapped: Option<Seconds>,
    /// The name of the pretreatment that it has had or is having; blank if that is not known.
    pub pretreated: Option<String>,
    pub is_deslagged: bool,
    pub is_done: bool,
}

/// A charge, checked against the site.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Demand {
    pub id: String,
    /// `None` if any may take it.
    pub converter: Option<PlaceId>,
    pub pretreat: Option<String>,
    pub deslag: bool,
    pub not_before: Option<Seconds>,
    /// A converter takes its charges in the order of this time, and then of their keys.
    pub turn: Seconds,
    /// When its torpedo was left at a converter.
    pub met: Option<Seconds>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Torpedo {
    pub id: String,
    pub load: Option<usize>,
    /// What the plant where it stands does to it, or has done.
    pub stay: Option<Stay>,
    /// When it was left where it stands.
    pub arrived: Seconds,
    /// When it is expected to be free to move.
    pub ready: Seconds,
    /// Whether its plant or a person has said that it may be moved.
    pub is_released: bool,
    /// Whether it has been moved under this plan.
    pub is_used: bool,
    pub is_out_of_service: bool,
}

impl Torpedo {
    pub fn empty(id: String) -> Self {
        Self {
            id,
            load: None,
            stay: None,
            arrived: Seconds::ZERO,
            ready: Seconds::ZERO,
            is_released: false,
            is_used: false,
            is_out_of_service: false,
        }
    }

    /// The load that it has yet to bring to a converter.
    pub fn iron(&self) -> Option<usize> {
        let is_poured = self.stay.is_some_and(|it| it.process == Process::Convert);
        self.load.filter(|_| !is_poured)
    }
}

/// One treatment of a torpedo.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Stay {
    pub process: Process,
    pub charge: Option<usize>,
    pub starts: Seconds,
    pub duration: Seconds,
    /// Until it has, a new plan may decide otherwise.
    pub has_begun: bool,
}

/// What stands in one place.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Stock {
    /// From the innermost out.
    pub torpedoes: Vec<usize>,
    /// How many more would fit behind the innermost.
    pub gap: usize,
    /// When the last locomotive that has been cleared to come here will have left.
    #[serde(skip)]
    pub left: Seconds,
}

impl Stock {
    /// The lengths of a torpedo from the far end to the outermost.
    pub fn depth(&self) -> usize {
        self.gap + self.torpedoes.len()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Outage {
    pub id: String,
    pub plant: PlaceId,
    pub from: Seconds,
    pub to: Option<Seconds>,
}

/// Whether a locomotive can be given work.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Service {
    /// It takes transfers.
    #[default]
    Working,
    /// It ends its move and gets out of the way, but takes no more transfers.
    Withdrawn,
    /// It cannot move at all.
    Failed,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Standing {
    pub spot: Spot,
    pub free: Seconds,
    pub service: Service,
}

/// Where a locomotive is between its moves.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Spot {
    Place(Stand),
    Line(OnLine),
    /// It has never been seen.
    Unknown,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OnLine {
    pub stretch: Stretch,
    /// From the locomotive outward, each with the job that it was on.
    pub cars: Vec<Job>,
    /// Where the move that it broke off was to end.
    pub bound_for: Option<PlaceId>,
}

impl Standing {
    pub fn stand(&self) -> Option<Stand> {
        match self.spot {
            Spot::Place(stand) => Some(stand),
            _ => None,
        }
    }

    /// Its middle. In a place it faces inward.
    pub fn position(&self, site: &Site) -> Option<Position> {
        match &self.spot {
            Spot::Place(stand) => Some(site.position(*stand)),
            Spot::Line(line) => Some(line.stretch.position(&site.yard)),
            Spot::Unknown => None,
        }
    }

    pub fn can_work(&self) -> bool {
        self.service == Service::Working && self.stand().is_some()
    }

    pub fn line(&self) -> Option<&OnLine> {
        match &self.spot {
            Spot::Line(line) => Some(line),
            _ => None,
        }
    }

    /// The track that no other train can use while it stays where it is.
    pub fn blocked_zones(&self, site: &Site) -> BTreeSet<ZoneId> {
        match &self.spot {
            Spot::Line(line) => line.stretch.blocked_zones(site, line.cars.len()),
            Spot::Place(stand) if self.service == Service::Failed => {
                [site.zone(stand.place)].into()
            }
            _ => BTreeSet::new(),
        }
    }
}

/// Keys of loads and of demands count up, and are never used again.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Situation {
    pub now: Seconds,
    pub loads: BTreeMap<usize, Load>,
    pub demands: BTreeMap<usize, Demand>,
    pub next_load: usize,
    pub next_demand: usize,
    pub outages: Vec<Outage>,
    pub locos: Vec<Standing>,
    pub torpedoes: Vec<Torpedo>,
    /// For each place.
    pub stock: Vec<Stock>,
    pub closed: BTreeSet<ZoneId>,
}

impl Situation {
    /// Whether everything that it names is part of `site`.
    pub fn fits(&self, site: &Site) -> bool {
        let does =
            |place, process| place < site.places.len() && site.process(place) == Some(process);
        let load_fits = |it: &Load| match it.tapped {
            Some(_) => it.furnace < site.places.len(),
            None => does(it.furnace, Process::Tap),
        };
        let demand_fits = |it: &Demand| {
            it.converter
                .is_none_or(|place| does(place, Process::Convert))
                && (it.pretreat.iter()).all(|name| site.treatment.pretreat_min.contains_key(name))
        };
        let loco_fits = |it: &Standing| match &it.spot {
            Spot::Place(stand) => site.has(*stand),
            Spot::Line(line) => {
                let headings = &line.stretch.headings;
                !headings.is_empty()
                    && headings.iter().all(|it| site.yard.has_heading(*it))
                    && line.bound_for < Some(site.places.len())
                    && line.cars.iter().all(|job| self.job_fits(site, job))
            }
            Spot::Unknown => true,
        };
        let mut stocks = self.stock.iter().zip(&site.places);
        (self.locos.len(), self.stock.len()) == (site.locos.len(), site.places.len())
            && self.loads.values().all(load_fits)
            && self.demands.values().all(demand_fits)
            && self.locos.iter().all(loco_fits)
            && self.outages.iter().all(|it| it.plant < site.places.len())
            && (self.torpedoes.iter().flat_map(|it| it.load)).all(|it| self.loads.contains_key(&it))
            && stocks.all(|(stock, place)| {
                let is_known = |torpedo: &usize| *torpedo < self.torpedoes.len();
                stock.depth() <= place.capacity && stock.torpedoes.iter().all(is_known)
            })
            && (self.closed.iter()).all(|zone| zone.index() < site.yard.zones().len())
    }

    pub fn job_fits(&self, site: &Site, job: &Job) -> bool {
        site.has(job.from) && site.has(job.to) && job.torpedo < self.torpedoes.len()
    }

    pub fn cargo_fits(&self, site: &Site, cargo: &Cargo) -> bool {
        (cargo.picks.max(cargo.drops)..=MAX_CARS).contains(&cargo.jobs.len())
            && cargo.jobs.iter().all(|job| self.job_fits(site, job))
    }

    /// `None` while it is in a train, or where no plan can reach it.
    pub fn place_of(&self, torpedo: usize) -> Option<PlaceId> {
        (self.stock.iter()).position(|stock| stock.torpedoes.contains(&torpedo))
    }

    pub fn holder_of(&self, load: usize) -> Option<usize> {
        self.torpedoes.iter().position(|it| it.load == Some(load))
    }

    /// The numbers of the torpedoes of `jobs`.
    pub fn ids(&self, jobs: &[Job]) -> Vec<String> {
        jobs.iter()
            .map(|job| self.torpedoes[job.torpedo].id.clone())
            .collect()
    }

    /// A job with no treatment at its end. A new plan decides on that once the torpedo is there.
    pub fn parking(&self, torpedo: usize, from: Stand, to: Stand) -> Job {
        let iron = self.torpedoes[torpedo].iron();
        Job {
            load: None,
            charge: None,
            torpedo,
            from,
            to,
            process: None,
            not_before: Seconds::ZERO,
            duration: Seconds::ZERO,
            heat: iron.map_or(0.0, |load| self.loads[&load].weight),
            held_until: Seconds::ZERO,
            promise: None,
        }
    }

    /// How a shortfall names a load.
    pub fn subject_of(&self, load: usize) -> Subject {
        match (&self.loads[&load].tap, self.holder_of(load)) {
            (None, Some(torpedo)) => Subject::Torpedo(self.torpedoes[torpedo].id.clone()),
            (tap, _) => Subject::Tap(tap.clone().unwrap_or_default()),
        }
    }

    /// The closed zones, and those that standing trains keep others from.
    pub fn blocked_zones(&self, site: &Site) -> BTreeSet<ZoneId> {
        let trains = self.locos.iter().flat_map(|it| it.blocked_zones(site));
        trains.chain(self.closed.iter().copied()).collect()
    }

    pub fn end_of(&self, outage: &Outage) -> Seconds {
        outage.to.unwrap_or(self.now.max(outage.from) + OPEN_OUTAGE)
    }

    /// The first time from `earliest` at which `plant` can work for `duration` with no outage.
    #[inline]
    pub fn first_start(&self, plant: PlaceId, earliest: Seconds, duration: Seconds) -> Seconds {
        // The outages are in the order of their starts.
        let outages = self.outages.iter().filter(|it| it.plant == plant);
        outages.fold(earliest, |starts, outage| {
            if outage.from < starts + duration {
                starts.max(self.end_of(outage))
            } else {
                starts
            }
        })
    }

    /// When the treatment that `job` leads to starts, if its torpedo is uncoupled at `dropped`.
    #[inline]
    pub fn starts(&self, job: &Job, dropped: Seconds) -> Seconds {
        match job.process {
            Some(_) => self.first_start(job.to.place, dropped.max(job.not_before), job.duration),
            None => dropped,
        }
    }

    /// Takes note that `loco` has come to a stand. With no stand it is still on the line.
    pub fn arrive(
        &mut self,
        site: &Site,
        loco: usize,
        to: Option<Stand>,
        cargo: &Cargo,
        at: Seconds,
    ) {
        cargo
            .picked()
            .iter()
            .for_each(|job| self.pick_up(job.torpedo));
        let handling = site.running.uncouple_s * f64::from(u8::from(cargo.drops > 0));
        self.locos[loco].free = at + handling;
        if let Some(stand) = to {
            self.locos[loco].spot = Spot::Place(stand);
        }
        for job in cargo.dropped() {
            self.set_down(site, job, at + handling);
        }
    }

    /// Takes a torpedo from wherever it is.
    pub fn pick_up(&mut self, torpedo: usize) {
        for stock in &mut self.stock {
            stock.torpedoes.retain(|it| *it != torpedo);
            if stock.torpedoes.is_empty() {
                stock.gap = 0;
            }
        }
        for loco in &mut self.locos {
            if let Spot::Line(line) = &mut loco.spot {
                line.cars.retain(|job| job.torpedo != torpedo);
            }
        }
        let it = &mut self.torpedoes[torpedo];
        if it.iron().is_none()
            && let Some(poured) = it.load.take().and_then(|load| self.loads.get_mut(&load))
        {
            poured.is_done = true;
        }
        (it.stay, it.is_released, it.is_used) = (None, false, true);
    }

    /// Takes a torpedo out of the plan, with any iron that it has.
    pub fn remove(&mut self, torpedo: usize) {
        self.reopen(torpedo);
        self.pick_up(torpedo);
        let load = self.torpedoes[torpedo].load.take();
        if let Some(load) = load.and_then(|load| self.loads.get_mut(&load)) {
            load.is_done = true;
        }
    }

    pub fn set_down(&mut self, site: &Site, job: &Job, at: Seconds) {
        self.stock[job.to.place].torpedoes.push(job.torpedo);
        let torpedo = &mut self.torpedoes[job.torpedo];
        (torpedo.arrived, torpedo.ready) = (at, at);
        self.treat(site, job, at);
    }

    /// Gives the torpedo the treatment that `job` leads to, as the orders now stand. `None` if
    /// they no longer call for it.
    pub fn treat(&mut self, site: &Site, job: &Job, at: Seconds) -> Option<()> {
        let (process, times) = (job.process?, &site.treatment);
        let (key, torpedo) = (job.load?, &mut self.torpedoes[job.torpedo]);
        let load = self.loads.get_mut(&key)?;
        let demand = job.charge.and_then(|charge| self.demands.get_mut(&charge));
        let (not_before, duration) = match (process, demand.filter(|it| it.met.is_none())) {
            (Process::Tap, _) => {
                let is_open = load.tapped.is_none() && load.furnace == job.to.place;
                let is_fit = torpedo.load.is_none() && !torpedo.is_out_of_service;
                (is_open && is_fit).then_some(())?;
                torpedo.load = Some(key);
                (load.due, load.duration)
            }
            _ if torpedo.load != Some(key) => return None,
            (Process::Pretreat, demand) => {
                let name = demand?.pretreat.as_ref()?;
                load.pretreated = Some(name.clone());
                (at, minutes(times.pretreat_min[name]))
            }
            (Process::Deslag, _) => {
                load.is_deslagged = true;
                (at, minutes(times.deslag_min))
            }
            (Process::Convert, demand) => {
                let demand = demand.filter(|demand| load.is_ready_for(demand))?;
                demand.met = Some(at);
                (demand.not_before.unwrap_or(at), minutes(times.convert_min))
            }
        };
        let starts = self.first_start(job.to.place, at.max(not_before), duration);
        let torpedo = &mut self.torpedoes[job.torpedo];
        torpedo.is_released = false;
        torpedo.stay = Some(Stay {
            process,
            charge: job.charge,
            starts,
            duration,
            has_begun: false,
        });
        self.set_ready(job.torpedo, starts + duration);
        Some(())
    }

    /// After the treatments of torpedoes that stand in their plants already.
    pub fn with_treatments(&self, site: &Site, in_place: &[Job]) -> Self {
        let mut situation = self.clone();
        for job in in_place {
            situation.treat(site, job, self.now.max(self.torpedoes[job.torpedo].ready));
        }
        situation
    }

    /// Changes when the torpedo's treatment ends.
    pub fn set_ready(&mut self, torpedo: usize, ready: Seconds) {
        let it = &mut self.torpedoes[torpedo];
        it.ready = ready;
        let is_tapping = it.stay.is_some_and(|stay| stay.process == Process::Tap);
        if is_tapping && let Some(load) = it.load.and_then(|load| self.loads.get_mut(&load)) {
            load.tapped = Some(ready);
        }
    }

    /// Takes back a treatment that has not begun, so that it can be decided again.
    pub fn reopen(&mut self, torpedo: usize) -> Option<()> {
        let it = &mut self.torpedoes[torpedo];
        let stay = it.stay.take_if(|stay| !stay.has_begun)?;
        it.ready = stay.starts.min(self.now);
        let load = self.loads.get_mut(&it.load?)?;
        match stay.process {
            Process::Tap => (load.tapped, it.load) = (None, None),
            Process::Pretreat => load.pretreated = None,
            Process::Deslag => load.is_deslagged = false,
            Process::Convert => self.demands.get_mut(&stay.charge?)?.met = None,
        }
        Some(())
    }
}

impl Load {
    pub fn has_pretreatment_for(&self, demand: &Demand) -> bool {
        let suits = |wanted| (self.pretreated.iter()).any(|had| had.is_empty() || had == wanted);
        demand.pretreat.as_ref().is_none_or(suits)
    }

    fn is_ready_for(&self, demand: &Demand) -> bool {
        self.has_pretreatment_for(demand) && (self.is_deslagged || !demand.deslag)
    }
}
