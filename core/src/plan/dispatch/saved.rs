//! A plan in force as plain data, so that it can outlast the program that dispatches it.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Dispatch;
use super::board::BoardMove;
use super::plants::PlantLink;
use super::released::{OldSchedule, OldSituation};
use super::replan::Planning;
use super::traffic::{MoveId, Passage, PassageTable, Queues};
use crate::language::TypedReason;
use crate::language::messages::unmet;
use crate::plan::jobs::{Cargo, Job};
use crate::plan::orders::Orders;
use crate::plan::problem::Schedule;
use crate::plan::report::{Step, steps_after};
use crate::plan::router::Move;
use crate::plan::site::{Site, Stand};
use crate::plan::situation::{Situation, Spot};
use crate::plan::track::{Atlas, Path};
use crate::plan::unmet::{Shortfall, Unmet};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Heading, Yard, YardMapping, ZoneId};

/// It means something only beside the yard and the orders that the plan was made for.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Saved {
    start: Timestamp,
    /// `None` in format 1, which has `situation`, `schedule` and `past` instead.
    #[serde(default)]
    state: Option<State>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    situation: Option<OldSituation>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    schedule: Option<OldSchedule>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    past: Vec<SavedPassage>,
    passages: Vec<(MoveId, SavedPassage)>,
    queues: Queues,
    next_id: MoveId,
    seen: Vec<Option<Seconds>>,
    planning: Planning,
    /// The zone of each place, since the order of the places follows from ids that may be changed.
    #[serde(default)]
    places: Vec<ZoneId>,
    #[serde(default)]
    kept_open: BTreeSet<ZoneId>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct State {
    situation: Situation,
    schedule: Schedule,
    shortfalls: Vec<Shortfall>,
    moves: VecDeque<BoardMove>,
    steps: VecDeque<Step>,
    plants: Vec<PlantLink>,
    /// For each locomotive.
    declined: Vec<bool>,
}

/// Its timing and claims are bulky, and follow from the path.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct SavedPassage {
    loco: usize,
    ends: [Option<Stand>; 2],
    path: Arc<Path>,
    /// In format 1, which has no `cargo`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    job: Option<Job>,
    #[serde(default)]
    cargo: Cargo,
    #[serde(default)]
    is_joined: bool,
    departs: Seconds,
    progress: Option<Metres>,
    due: Seconds,
    #[serde(default)]
    halted: Option<Seconds>,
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
            state: Some(State {
                situation: self.situation.clone(),
                schedule: self.schedule.clone(),
                shortfalls: self.shortfalls.clone(),
                moves: self.history.moves.clone(),
                steps: self.history.steps.clone(),
                plants: self.plants.clone(),
                declined: self.drivers.iter().map(|it| it.has_declined).collect(),
            }),
            situation: None,
            schedule: None,
            past: Vec::new(),
            passages: passages.map(|(id, it)| (*id, it.into())).collect(),
            queues: self.traffic.queues.clone(),
            next_id: self.traffic.next_id,
            seen: self.drivers.iter().map(|it| it.seen).collect(),
            planning: self.planning.interrupted(),
            places: self.site.places.iter().map(|it| it.inward.zone()).collect(),
            kept_open: self.site.kept_open.clone(),
        }
    }

    /// A running move holds all the track that it held when saved, until it is seen further on. A
    /// standing locomotive sets off only once it has been seen in its place again.
    pub fn restore(yard: Arc<Yard>, orders: &Orders, mut saved: Saved) -> Result<Self, Unmet> {
        let orders = orders.resolved(&yard)?;
        let mut site = Site::new(yard, &orders, &saved.kept_open)?;
        let rank = |zone| {
            saved
                .places
                .iter()
                .position(|it| *it == zone)
                .unwrap_or(usize::MAX)
        };
        site.places.sort_by_key(|place| rank(place.inward.zone()));
        let atlas = Arc::new(Atlas::new(site.into()));
        let misfit = || Unmet::new(TypedReason::from(unmet::SAVED_PLAN), unmet::MISFIT);
        let state = saved.take_state(&atlas.site, &orders).ok_or_else(misfit)?;
        let restored = saved.into_dispatch(atlas, state).ok_or_else(misfit)?;
        restored
            .traffic
            .is_whole()
            .then_some(restored)
            .ok_or_else(misfit)
    }
}

impl Saved {
    /// With room for any places that the yard has gained.
    fn take_state(&mut self, site: &Site, orders: &Orders) -> Option<State> {
        let mut state = match self.state.take() {
            Some(state) => state,
            None => State {
                situation: self.situation.take()?.upgraded(site, orders)?,
                schedule: self.schedule.take()?.into(),
                shortfalls: Vec::new(),
                moves: VecDeque::new(),
                steps: VecDeque::new(),
                plants: Vec::new(),
                declined: Vec::new(),
            },
        };
        let zones = site.places.iter().map(|it| it.inward.zone());
        zones
            .take(self.places.len())
            .eq(self.places.iter().copied())
            .then_some(())?;
        let count = site.places.len().max(state.situation.stock.len());
        state.situation.stock.resize(count, Default::default());
        state.plants.resize(count, Default::default());
        (state.situation.fits(site) && state.schedule.fits(site)).then_some(state)
    }

    /// `None` unless every index leads somewhere.
    fn into_dispatch(self, atlas: Arc<Atlas>, state: State) -> Option<Dispatch> {
        let mut it = Dispatch::with_no_moves(atlas, self.start, state.situation, state.schedule);
        let restore = |passage: SavedPassage| passage.restore(&it.atlas, &it.situation);
        let passages = self
            .passages
            .into_iter()
            .map(|(id, passage)| Some((id, restore(passage)?)));
        it.traffic = PassageTable {
            passages: passages.collect::<Option<_>>()?,
            queues: self.queues,
            next_id: self.next_id,
        };
        (it.history.moves, it.history.steps) = (state.moves, state.steps);
        for passage in self
            .past
            .into_iter()
            .map(restore)
            .collect::<Option<Vec<_>>>()?
        {
            it.history.add_move(&it.site, &it.situation, &passage);
            let present = Vec::from_iter(
                passage
                    .it
                    .cargo
                    .jobs
                    .iter()
                    .filter_map(|job| it.present_step(job.torpedo)),
            );
            let steps = steps_after(&it.site, &it.situation, &passage.it, passage.due);
            it.history.steps.extend(steps.filter(|step| {
                present
                    .iter()
                    .all(|it| (it.tap, it.process) != (step.tap, step.process))
            }));
        }
        (it.shortfalls, it.plants, it.planning) = (state.shortfalls, state.plants, self.planning);
        (self.seen.len() == it.drivers.len()).then_some(())?;
        for (loco, seen) in self.seen.into_iter().enumerate() {
            it.drivers[loco].seen = seen.filter(|_| it.running(loco).is_some());
            it.drivers[loco].has_declined = state.declined.get(loco) == Some(&true);
        }
        // Format 1 had such moves wait where they were.
        it.halt_short_of(&it.situation.closed.clone());
        for loco in Vec::from_iter((0..it.drivers.len()).filter(|loco| it.is_immobile(*loco))) {
            it.halt(loco);
        }
        it.edition = 0;
        Some(it)
    }

    /// With the numbers that its zones and nodes have in the new yard.
    pub(super) fn migrated(mut self, mapping: YardMapping) -> Result<Self, Unmet> {
        let YardMapping { old, new } = mapping;
        let same = |way: Heading| {
            let gone = || Unmet::new(format!("zone {:?}", old[way.zone()].id), unmet::ZONE_GONE);
            mapping.heading(way).ok_or_else(gone)
        };
        let migrate = |run: &mut Vec<Heading>| {
            *run = run.iter().copied().map(same).collect::<Result<_, _>>()?;
            let is_parted = |pair: &&[Heading]| new.next(pair[0]).all(|next| next != pair[1]);
            run.windows(2).find(is_parted).map_or(Ok(()), |pair| {
                let node = format!("node {:?}", new[new.toward(pair[0])].id);
                Err(Unmet::new(node, unmet::NODE_PARTED))
            })
        };
        for (_, passage) in &mut self.passages {
            Arc::make_mut(&mut passage.path)
                .runs
                .iter_mut()
                .try_for_each(migrate)?;
        }
        for zone in &mut self.places {
            *zone = same(Heading::forward(*zone))?.zone();
        }
        let zones =
            |zones: &BTreeSet<ZoneId>| zones.iter().flat_map(|zone| mapping.zones(*zone)).collect();
        self.kept_open = zones(&self.kept_open);
        if let Some(state) = &mut self.state {
            state.situation.closed = zones(&state.situation.closed);
            for loco in &mut state.situation.locos {
                if let Spot::Line(line) = &mut loco.spot {
                    migrate(&mut line.stretch.headings)?;
                }
            }
            // A move that has ended is only drawn, so it can do without track that is gone.
            for past in &mut state.moves {
                past.route = past
                    .route
                    .iter()
                    .flat_map(|zone| mapping.zones(*zone))
                    .collect();
            }
        }
        let queues = self.queues.into_iter();
        self.queues = queues
            .filter_map(|(it, queue)| Some((it.migrated(mapping)?, queue)))
            .collect();
        Ok(self)
    }
}

impl From<&Passage> for SavedPassage {
    fn from(
        Passage {
            it,
            progress,
            due,
            halted,
        }: &Passage,
    ) -> Self {
        Self {
            loco: it.loco,
            ends: [it.route.from, it.route.to],
            path: it.route.path.clone(),
            job: None,
            cargo: it.cargo.clone(),
            is_joined: it.is_joined,
            departs: it.departs,
            progress: *progress,
            due: *due,
            halted: *halted,
        }
    }
}

impl SavedPassage {
    fn restore(self, atlas: &Atlas, situation: &Situation) -> Option<Passage> {
        let (site, cargo) = (
            &*atlas.site,
            self.job.map_or(self.cargo, |job| Cargo::whole([job])),
        );
        let fits = self.loco < site.locos.len()
            && self.ends.iter().flatten().all(|stand| site.has(*stand))
            && self.path.lies_in(&site.yard)
            && situation.cargo_fits(site, &cargo);
        let it = Move {
            loco: self.loco,
            route: fits.then(|| atlas.route(self.path, self.ends, cargo.jobs.len()))?,
            cargo,
            departs: self.departs,
            is_joined: self.is_joined,
        };
        Some(Passage {
            it,
            progress: self.progress,
            due: self.due,
            halted: self.halted,
        })
    }
}
