//! A plan in force as plain data, so that it can outlast the program that dispatches it.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Dispatch;
use super::replan::Planning;
use super::traffic::{MoveId, Passage, PassageTable, Queues};
use crate::language::TypedReason;
use crate::language::messages::unmet;
use crate::plan::jobs::Job;
use crate::plan::orders::{Orders, Unmet};
use crate::plan::problem::Schedule;
use crate::plan::router::Move;
use crate::plan::site::{Site, Stand};
use crate::plan::situation::Situation;
use crate::plan::track::{Atlas, Path};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Heading, Yard, YardMapping, ZoneId};

/// It means something only beside the yard and the orders that the plan was made for.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Saved {
    start: Timestamp,
    situation: Situation,
    schedule: Schedule,
    passages: Vec<(MoveId, SavedPassage)>,
    queues: Queues,
    next_id: MoveId,
    past: Vec<SavedPassage>,
    seen: Vec<Option<Seconds>>,
    planning: Planning,
    /// The zone of each place, since the order of the places follows from ids that may be changed.
    #[serde(default)]
    places: Vec<ZoneId>,
}

/// Its timing and claims are bulky, and follow from the path.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct SavedPassage {
    loco: usize,
    ends: [Stand; 2],
    path: Arc<Path>,
    job: Option<Job>,
    departs: Seconds,
    progress: Option<Metres>,
    due: Seconds,
}

impl Dispatch {
    /// Changes with everything that positions could not tell a restored dispatcher: a move that is
    /// cleared, a reversal, an arrival, an order or a new plan. Save before the drivers hear of it.
    pub fn edition(&self) -> u64 {
        self.edition
    }

    /// For [`Dispatch::restore`]. A replan that is under way is saved as one still to be made.
    pub fn save(&self) -> Saved {
        let passages = self.traffic.passages.iter();
        Saved {
            start: self.start,
            situation: self.situation.clone(),
            schedule: self.schedule.clone(),
            passages: passages.map(|(id, it)| (*id, it.into())).collect(),
            queues: self.traffic.queues.clone(),
            next_id: self.traffic.next_id,
            past: self.past.iter().map(Into::into).collect(),
            seen: self.seen.clone(),
            planning: self.planning.interrupted(),
            places: self.site.places.iter().map(|it| it.inward.zone()).collect(),
        }
    }

    /// A running move holds all the track that it held when saved, until it is seen further on. A
    /// standing locomotive sets off only once it has been seen in its place again.
    pub fn restore(yard: Arc<Yard>, orders: &Orders, saved: Saved) -> Result<Self, Unmet> {
        let mut site = Site::new(yard, orders)?;
        let rank = |zone| saved.places.iter().position(|it| *it == zone);
        site.places.sort_by_key(|place| rank(place.inward.zone()));
        let site = Arc::new(site);
        let misfit = || Unmet::new(TypedReason::from(unmet::SAVED_PLAN), unmet::MISFIT);
        saved.fits(&site).then_some(()).ok_or_else(misfit)?;
        let atlas = Atlas::new(site.clone(), &BTreeSet::new(), &BTreeSet::new());
        let passages = saved.passages.into_iter();
        let traffic = PassageTable {
            passages: passages.map(|(id, it)| (id, it.restore(&atlas))).collect(),
            queues: saved.queues,
            next_id: saved.next_id,
        };
        traffic.is_whole().then_some(()).ok_or_else(misfit)?;
        let past = saved
            .past
            .into_iter()
            .map(|it| it.restore(&atlas))
            .collect();
        let mut dispatch = Self {
            site,
            past,
            atlas: Arc::new(atlas),
            start: saved.start,
            situation: saved.situation,
            schedule: saved.schedule,
            traffic,
            seen: saved.seen,
            planning: saved.planning,
            edition: 0,
        };
        for loco in 0..dispatch.seen.len() {
            if dispatch.running(loco).is_none() {
                dispatch.seen[loco] = None;
            }
        }
        Ok(dispatch)
    }
}

impl Saved {
    /// With the numbers that its zones and nodes have in the new yard.
    pub(super) fn migrated(mut self, mapping: YardMapping) -> Result<Self, Unmet> {
        let YardMapping { old, new } = mapping;
        let same = |way: Heading| {
            let gone = || Unmet::new(format!("zone {:?}", old[way.zone()].id), unmet::ZONE_GONE);
            mapping.heading(way).ok_or_else(gone)
        };
        let migrate = |passage: &mut SavedPassage| {
            for run in &mut Arc::make_mut(&mut passage.path).runs {
                *run = run.iter().copied().map(same).collect::<Result<_, _>>()?;
                let is_parted = |pair: &&[Heading]| new.next(pair[0]).all(|next| next != pair[1]);
                if let Some(pair) = run.windows(2).find(is_parted) {
                    let node = format!("node {:?}", new[new.toward(pair[0])].id);
                    return Err(Unmet::new(node, unmet::NODE_PARTED));
                }
            }
            Ok(())
        };
        self.passages
            .iter_mut()
            .try_for_each(|(_, it)| migrate(it))?;
        // A move that has ended is only drawn, so the plan can do without it.
        self.past.retain_mut(|it| migrate(it).is_ok());
        for zone in &mut self.places {
            *zone = same(Heading::forward(*zone))?.zone();
        }
        let closed = self.situation.closed.iter();
        self.situation.closed = closed.flat_map(|zone| mapping.zones(*zone)).collect();
        let queues = self.queues.into_iter();
        self.queues = queues
            .filter_map(|(it, queue)| Some((it.migrated(mapping)?, queue)))
            .collect();
        Ok(self)
    }

    /// Whether every index leads somewhere.
    fn fits(&self, site: &Site) -> bool {
        let situation = &self.situation;
        let job_fits = |job: Job| {
            site.has(job.from)
                && site.has(job.to)
                && job.torpedo < site.torpedoes.len()
                && job.ends.max(Some(job.load)) < Some(situation.loads.len())
                && job.charge < Some(situation.demands.len())
        };
        let passage_fits = |it: &SavedPassage| {
            it.loco < site.locos.len()
                && it.ends.iter().all(|stand| site.has(*stand))
                && it.path.lies_in(&site.yard)
                && it.job.is_none_or(job_fits)
        };
        let passages = self.passages.iter().map(|(_, it)| it);
        situation.fits(site)
            && self.schedule.fits(site, situation)
            && self.seen.len() == site.locos.len()
            && passages.chain(&self.past).all(passage_fits)
    }
}

impl From<&Passage> for SavedPassage {
    fn from(Passage { it, progress, due }: &Passage) -> Self {
        Self {
            loco: it.loco,
            ends: [it.route.from, it.route.to],
            path: it.route.path.clone(),
            job: it.job,
            departs: it.departs,
            progress: *progress,
            due: *due,
        }
    }
}

impl SavedPassage {
    fn restore(self, atlas: &Atlas) -> Passage {
        let it = Move {
            loco: self.loco,
            route: atlas.route(self.path, self.ends, self.job.is_some()),
            job: self.job,
            departs: self.departs,
        };
        Passage {
            it,
            progress: self.progress,
            due: self.due,
        }
    }
}
