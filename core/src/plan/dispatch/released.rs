//! A plan in force as release 12f6b64 saved it, and its conversion.

use serde::{Deserialize, Serialize};

use crate::plan::orders::{Orders, Process, minutes};
use crate::plan::problem::Schedule;
use crate::plan::schedule::{Choice, Target};
use crate::plan::site::{PlaceId, Site, Stand};
use crate::plan::situation::{
    Demand, Load, Service, Situation, Spot, Standing, Stay, Stock, Torpedo,
};
use crate::units::Seconds;
use crate::yard::ZoneId;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OldSituation {
    now: Seconds,
    loads: Vec<OldLoad>,
    demands: Vec<OldDemand>,
    locos: Vec<OldStanding>,
    /// The empty torpedoes in each place, from the innermost out.
    stock: Vec<Vec<usize>>,
    is_used: Vec<bool>,
    closed: Vec<ZoneId>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct OldLoad {
    furnace: PlaceId,
    due: Seconds,
    weight: f64,
    stage: Stage,
    charge: Option<usize>,
    tapped: Option<Seconds>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Stage {
    Ordered,
    At {
        place: PlaceId,
        torpedo: usize,
        ready: Seconds,
    },
    Done,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct OldDemand {
    converter: PlaceId,
    pretreatment: Seconds,
    deslag: bool,
    not_before: Seconds,
    is_met: bool,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct OldStanding {
    stand: Stand,
    free: Seconds,
    service: Service,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OldSchedule {
    choices: Vec<OldChoice>,
    allowance: Seconds,
    cost: f64,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct OldChoice {
    load: usize,
    converter: PlaceId,
    bay: Option<PlaceId>,
    deslagger: Option<PlaceId>,
}

impl From<OldSchedule> for Schedule {
    fn from(
        OldSchedule {
            choices,
            allowance,
            cost,
        }: OldSchedule,
    ) -> Self {
        let choices = choices.into_iter().map(|it| Choice {
            load: it.load,
            target: Target::Charge(Some(it.converter)),
            bay: it.bay,
            deslagger: it.deslagger,
            keeps_plant: false,
        });
        Self {
            choices: choices.collect(),
            allowance,
            cost,
        }
    }
}

impl OldSituation {
    /// `None` if it does not belong to these orders.
    pub fn upgraded(self, site: &Site, orders: &Orders) -> Option<Situation> {
        (orders.torpedo_ids().count() == self.is_used.len()).then_some(())?;
        let torpedoes = orders.torpedo_ids().zip(self.is_used);
        let standing = |it: OldStanding| Standing {
            spot: Spot::Place(it.stand),
            free: it.free,
            service: it.service,
        };
        let mut situation = Situation {
            now: self.now,
            next_load: self.loads.len(),
            next_demand: self.demands.len(),
            locos: self.locos.into_iter().map(standing).collect(),
            torpedoes: torpedoes
                .map(|(id, is_used)| Torpedo {
                    is_used,
                    ..Torpedo::empty(id.clone())
                })
                .collect(),
            stock: self
                .stock
                .into_iter()
                .map(|torpedoes| Stock {
                    torpedoes,
                    ..Stock::default()
                })
                .collect(),
            closed: self.closed.into_iter().collect(),
            ..Situation::default()
        };
        for (key, old) in self.demands.into_iter().enumerate() {
            // Only the pretreatment's length was kept, and several may have the same.
            let named = orders.charges.get(key).map(|charge| &charge.pretreat);
            let mut alike = site
                .treatment
                .pretreat_min
                .iter()
                .filter(|(_, time)| minutes(**time) == old.pretreatment);
            let demand = Demand {
                id: (key + 1).to_string(),
                converter: Some(old.converter),
                pretreat: Some(named.or(alike.next().map(|(name, _)| name))?.clone()),
                deslag: old.deslag,
                not_before: Some(old.not_before).filter(|it| *it > Seconds::ZERO),
                turn: Seconds::ZERO,
                met: old.is_met.then_some(self.now),
            };
            situation.demands.insert(key, demand);
        }
        for (key, old) in self.loads.into_iter().enumerate() {
            add_load(site, &mut situation, key, &old)?;
        }
        Some(situation)
    }
}

fn add_load(site: &Site, situation: &mut Situation, key: usize, old: &OldLoad) -> Option<()> {
    let (times, demand) = (
        &site.treatment,
        old.charge.and_then(|it| situation.demands.get(&it)),
    );
    let mut load = Load {
        tap: Some((key + 1).to_string()),
        furnace: old.furnace,
        due: old.due,
        duration: minutes(times.tap_min),
        weight: old.weight,
        tapped: old.tapped,
        pretreated: demand.and_then(|it| it.pretreat.clone()),
        is_deslagged: false,
        is_done: old.stage == Stage::Done,
    };
    if let Stage::At {
        place,
        torpedo,
        ready,
    } = old.stage
    {
        situation
            .stock
            .get_mut(place)
            .filter(|_| place < site.places.len())?
            .torpedoes
            .push(torpedo);
        let process = site.process(place)?;
        let duration = minutes(match process {
            Process::Tap => times.tap_min,
            Process::Pretreat => *times.pretreat_min.get(load.pretreated.as_ref()?)?,
            Process::Deslag => times.deslag_min,
            Process::Convert => times.convert_min,
        });
        load.is_deslagged = process >= Process::Deslag && demand.is_some_and(|it| it.deslag);
        let (starts, it) = (ready - duration, situation.torpedoes.get_mut(torpedo)?);
        let has_begun = starts <= situation.now;
        (it.load, it.ready, it.arrived) = (Some(key), ready, starts.min(situation.now));
        it.stay = Some(Stay {
            process,
            charge: old.charge,
            starts,
            duration,
            has_begun,
        });
    }
    situation.loads.insert(key, load);
    Some(())
}
