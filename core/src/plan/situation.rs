//! Where everything is and what is left to do. Planning starts from one of these, at the start of
//! a shift and in the middle of it alike.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::jobs::Job;
use super::orders::{Charge, Orders, Process, Tap, Unmet, minutes};
use super::site::{LONGEST_MIN, PlaceId, Site, Stand, Use};
use crate::language::messages::unmet;
use crate::language::{TypedReason, quoted};
use crate::units::Seconds;
use crate::yard::ZoneId;

/// The most taps in one shift, those added later included.
pub const MAX_TAPS: usize = 500;

/// The iron of one tap, from the empty torpedo's call to its return.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Load {
    pub furnace: PlaceId,
    pub due: Seconds,
    pub weight: f64,
    pub stage: Stage,
    /// Fixed once its pretreatment is.
    pub charge: Option<usize>,
    pub tapped: Option<Seconds>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    Ordered,
    /// In a plant, whose treatment ends at `ready`.
    At {
        place: PlaceId,
        torpedo: usize,
        ready: Seconds,
    },
    Done,
}

/// A charge, checked against the site.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Demand {
    pub converter: PlaceId,
    pub pretreatment: Seconds,
    pub deslag: bool,
    pub not_before: Seconds,
    pub is_met: bool,
}

/// Whether a locomotive can be given work.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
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

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Standing {
    pub stand: Stand,
    pub free: Seconds,
    pub service: Service,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Situation {
    pub now: Seconds,
    pub loads: Vec<Load>,
    pub demands: Vec<Demand>,
    pub locos: Vec<Standing>,
    /// The empty torpedoes in each place, from the innermost out.
    pub stock: Vec<Vec<usize>>,
    /// Whether each torpedo has been called in this shift.
    pub is_used: Vec<bool>,
    pub closed: BTreeSet<ZoneId>,
}

impl Situation {
    /// `site` was made from the same `orders`.
    pub fn at_start(site: &Site, orders: &Orders) -> Result<Self, Unmet> {
        let (taps, charges) = (orders.taps.len(), orders.charges.len());
        check_tap_count(taps)?;
        if taps != charges {
            let cause = TypedReason::new(
                unmet::UNEQUAL_COUNTS,
                &[("taps", &taps), ("charges", &charges)],
            );
            return Err(Unmet::new("charge", cause));
        }
        let refuges = orders.locos.iter();
        let refuges = refuges.filter_map(|loco| site.find(&loco.at, Use::Refuge));
        let standing = |place| Standing {
            stand: Stand { place, cars: 0 },
            free: Seconds::ZERO,
            service: Service::Working,
        };
        let mut situation = Self {
            now: Seconds::ZERO,
            loads: Vec::new(),
            demands: Vec::new(),
            locos: refuges.map(standing).collect(),
            stock: vec![Vec::new(); site.places.len()],
            is_used: vec![false; site.torpedoes.len()],
            closed: BTreeSet::new(),
        };
        let mut first = 0;
        for (siding, place) in orders.sidings.iter().zip(site.all(Use::Siding)) {
            let (count, capacity) = (siding.torpedoes.len(), site.places[place].capacity);
            if count > capacity {
                let cause = TypedReason::new(
                    unmet::SIDING_FULL,
                    &[("capacity", &capacity), ("count", &count)],
                );
                return Err(Unmet::new(format!("siding {:?}", siding.zone), cause));
            }
            situation.stock[place] = (first..first + count).rev().collect();
            first += count;
        }
        for (tap, charge) in orders.taps.iter().zip(&orders.charges) {
            situation.add(site, tap, charge)?;
        }
        Ok(situation)
    }

    /// Whether everything that it names is part of `site`.
    pub fn fits(&self, site: &Site) -> bool {
        let (places, torpedoes) = (site.places.len(), site.torpedoes.len());
        let load_fits = |load: &Load| match load.stage {
            Stage::At { place, torpedo, .. } if place >= places || torpedo >= torpedoes => false,
            _ => load.furnace < places,
        };
        (self.locos.len(), self.stock.len()) == (site.locos.len(), places)
            && (self.is_used.len(), self.demands.len()) == (torpedoes, self.loads.len())
            && self.loads.iter().all(load_fits)
            && self.demands.iter().all(|it| it.converter < places)
            && self.locos.iter().all(|loco| site.has(loco.stand))
            && self.stock.iter().flatten().all(|it| *it < torpedoes)
            && (self.closed.iter()).all(|zone| zone.index() < site.yard.zones().len())
    }

    /// Adds a tap, and a charge at the end of its converter's list.
    pub fn add(&mut self, site: &Site, tap: &Tap, charge: &Charge) -> Result<(), Unmet> {
        let number = self.loads.len() + 1;
        check_tap_count(number)?;
        let (load, demand) = (load(site, number, tap)?, demand(site, number, charge)?);
        self.loads.push(load);
        self.demands.push(demand);
        Ok(())
    }

    /// Takes note that `loco` has come to a stand, with the torpedo of `job` if it had one.
    pub fn arrive(&mut self, site: &Site, loco: usize, to: Stand, job: Option<&Job>, at: Seconds) {
        self.locos[loco].stand = to;
        self.locos[loco].free = at;
        let Some(job) = job else { return };
        let dropped = at + site.running.uncouple_s;
        self.locos[loco].free = dropped;
        self.is_used[job.torpedo] = true;
        self.stock[job.from.place].retain(|torpedo| *torpedo != job.torpedo);
        if let Some(ended) = job.ends {
            self.loads[ended].stage = Stage::Done;
        }
        let load = &mut self.loads[job.load];
        let ready = job.starts(dropped) + job.duration;
        load.stage = Stage::At {
            place: to.place,
            torpedo: job.torpedo,
            ready,
        };
        match job.process {
            Some(Process::Tap) => load.tapped = Some(ready),
            Some(Process::Pretreat | Process::Deslag) => load.charge = job.charge,
            Some(Process::Convert) => {
                if let Some(charge) = job.charge {
                    self.demands[charge].is_met = true;
                }
            }
            None => {
                load.stage = Stage::Done;
                self.stock[to.place].push(job.torpedo);
            }
        }
    }
}

fn check_tap_count(count: usize) -> Result<(), Unmet> {
    let place = TypedReason::from(unmet::TAP_COUNT);
    Unmet::unless_within(place, count as f64, 1.0, MAX_TAPS as f64)
}

fn load(site: &Site, number: usize, tap: &Tap) -> Result<Load, Unmet> {
    let place = TypedReason::new(unmet::TAP, &[("number", &number)]);
    let key = |key| format!("{place}, {key}");
    Unmet::unless_within(key("start_min"), tap.start_min, 0.0, LONGEST_MIN)?;
    Unmet::unless_within(key("weight"), tap.weight, 0.001, 1000.0)?;
    Ok(Load {
        furnace: plant(site, &tap.plant, Process::Tap, key("plant"))?,
        due: minutes(tap.start_min),
        weight: tap.weight,
        stage: Stage::Ordered,
        charge: None,
        tapped: None,
    })
}

fn demand(site: &Site, number: usize, charge: &Charge) -> Result<Demand, Unmet> {
    let place = TypedReason::new(unmet::CHARGE, &[("number", &number)]);
    let key = |key| format!("{place}, {key}");
    Unmet::unless_within(
        key("not_before_min"),
        charge.not_before_min,
        0.0,
        LONGEST_MIN,
    )?;
    let Some(pretreatment) = site.treatment.pretreat_min.get(&charge.pretreat) else {
        let cause = TypedReason::new(
            unmet::UNKNOWN_PRETREATMENT,
            &[("name", &quoted(&charge.pretreat))],
        );
        return Err(Unmet::new(key("pretreat"), cause));
    };
    for (process, is_needed) in [(Process::Pretreat, true), (Process::Deslag, charge.deslag)] {
        if is_needed && site.all(Use::Plant(process)).next().is_none() {
            let name = process.as_str();
            let cause = TypedReason::new(unmet::NO_PROCESS, &[("process", &quoted(name))]);
            return Err(Unmet::new(key(name), cause));
        }
    }
    Ok(Demand {
        converter: plant(site, &charge.converter, Process::Convert, key("converter"))?,
        pretreatment: minutes(*pretreatment),
        deslag: charge.deslag,
        not_before: minutes(charge.not_before_min),
        is_met: false,
    })
}

fn plant(site: &Site, id: &str, process: Process, key: String) -> Result<PlaceId, Unmet> {
    site.find(id, Use::Plant(process)).ok_or_else(|| {
        let (id, process) = (quoted(id), quoted(process.as_str()));
        let cause = TypedReason::new(
            unmet::UNKNOWN_PLANT,
            &[("plant", &id), ("process", &process)],
        );
        Unmet::new(key, cause)
    })
}
