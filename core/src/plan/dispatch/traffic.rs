//! The order in which moves take each zone and switch.
//!
//! The order comes from a timetable in which no two hold anything at once, and it is kept however
//! late anyone runs. So whoever is first by that timetable can always go on, and there is no deadlock.

use std::collections::{BTreeMap, BTreeSet};

use crate::plan::router::Move;
use crate::plan::site::{PlaceId, Site};
use crate::plan::situation::OnLine;
use crate::plan::track::{Claim, Resource, Stretch};
use crate::units::{Metres, Seconds};
use crate::yard::ZoneId;

/// A train that has run no further than this is still in its place.
pub const HARDLY_MOVED: Metres = Metres(15.0);
/// For a driver to read that the move is off. Until then a standing train may yet start.
const READING_TIME: Seconds = Seconds(8.0);

/// Numbers moves in the order in which they were routed.
pub type MoveId = u32;

/// For each resource, the moves that have yet to give it up, first one first.
pub type Queues = BTreeMap<Resource, Vec<MoveId>>;

/// A move that has not ended.
#[derive(Debug, Clone)]
pub struct Passage {
    pub it: Move,
    /// How far it has surely got; `None` until it is cleared to set off.
    pub progress: Option<Metres>,
    /// When the plan in force has it arrive.
    pub due: Seconds,
    /// When its train was told to stop.
    pub halted: Option<Seconds>,
}

impl Passage {
    /// Whether a train at `odometer` is as it was before it was cleared.
    pub fn is_at_start(&self, odometer: Metres) -> bool {
        odometer <= HARDLY_MOVED && self.it.route.from.is_some() && !self.it.is_joined
    }

    /// Its train, standing within `range` of the odometer on the run that has `run_at`.
    pub fn on_line(&self, site: &Site, run_at: Metres, range: [Metres; 2]) -> OnLine {
        let (route, cars) = (&self.it.route, self.it.cargo.jobs.to_vec());
        OnLine {
            stretch: Stretch::of_run(site, route.run_at(run_at), cars.len(), range),
            cars,
            bound_for: route.to.or(route.from).map(|stand| stand.place),
        }
    }

    pub fn has_had_time_to_stop(&self, now: Seconds) -> bool {
        self.halted.is_some_and(|told| now - told >= READING_TIME)
    }

    pub fn has_yet_to_enter(&self, zone: ZoneId) -> bool {
        let progress = self.progress.unwrap_or_default();
        self.it.route.runs.iter().any(|run| {
            let mut entries = run
                .headings
                .iter()
                .filter(|(heading, _)| heading.zone() == zone);
            entries.any(|(_, entry)| {
                (progress.max(run.start)..run.end).contains(&(*entry - run.ahead))
            })
        })
    }

    /// Those that it has yet to give up.
    fn open_claims(&self) -> impl Iterator<Item = &Claim> {
        let claims = self.it.route.claims.iter();
        claims.filter(|claim| Some(claim.until) > self.progress)
    }
}

/// Why a move may go no further than some point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Bar {
    Loco(usize),
    Closure(ZoneId),
}

/// When a move holds a resource.
#[derive(Debug, Clone, Copy)]
pub struct Turn {
    pub resource: Resource,
    pub id: MoveId,
    pub starts: Seconds,
    pub ends: Seconds,
}

#[derive(Debug, Clone, Default)]
pub struct PassageTable {
    pub passages: BTreeMap<MoveId, Passage>,
    pub queues: Queues,
    pub next_id: MoveId,
}

impl PassageTable {
    /// Drops every move that has not set off, and adds `moves`. `kept` has the running ones' turns.
    pub fn replace(&mut self, kept: &[Turn], moves: Vec<Move>) {
        self.passages
            .retain(|_, passage| passage.progress.is_some());
        let is_open = |turn: &&Turn| self.queue(turn.resource).contains(&turn.id);
        let mut turns: Vec<Turn> = kept.iter().filter(is_open).copied().collect();
        for it in moves {
            let id = self.next_id;
            self.next_id += 1;
            turns.extend(it.route.claims.iter().map(|claim| Turn {
                resource: claim.resource,
                id,
                starts: it.departs + claim.starts,
                ends: it.departs + claim.ends,
            }));
            let (progress, due) = (None, it.arrives());
            self.passages.insert(
                id,
                Passage {
                    it,
                    progress,
                    due,
                    halted: None,
                },
            );
        }
        turns.sort_by_key(|turn| turn.starts);
        self.queues.clear();
        for turn in turns {
            self.queues.entry(turn.resource).or_default().push(turn.id);
        }
    }

    /// Whether the queues hold a turn for each claim that is not over, and no other.
    pub fn is_whole(&self) -> bool {
        let claimed = self
            .passages
            .iter()
            .flat_map(|(id, passage)| passage.open_claims().map(|claim| (claim.resource, *id)));
        let queued = self.open_turns().map(|turn| (turn.resource, turn.id));
        claimed.collect::<BTreeSet<_>>() == queued.collect()
    }

    pub fn of_loco(&self, loco: usize) -> impl Iterator<Item = (MoveId, &Passage)> {
        let passages = self.passages.iter().map(|(id, passage)| (*id, passage));
        passages.filter(move |(_, passage)| passage.it.loco == loco)
    }

    fn queue(&self, resource: Resource) -> &[MoveId] {
        self.queues.get(&resource).map_or(&[], Vec::as_slice)
    }

    /// The moves that take `resource` before this one does, last one first.
    pub fn ahead_of(&self, id: MoveId, resource: Resource) -> impl Iterator<Item = &Passage> {
        let queue = self.queue(resource);
        let turn = queue.iter().position(|other| *other == id).unwrap_or(0);
        queue[..turn]
            .iter()
            .rev()
            .map(|other| &self.passages[other])
    }

    /// The odometer at which a move has to stop for now, and why. `None` if it may run to its end.
    pub fn limit(&self, id: MoveId, closed: &BTreeSet<ZoneId>) -> Option<(Metres, Bar)> {
        let passage = &self.passages[&id];
        let it = &passage.it;
        let bar = |claim: &Claim| {
            let mut closures = closed
                .iter()
                .filter(|zone| Resource::zone(**zone) == claim.resource);
            let closure = closures.find(|zone| passage.has_yet_to_enter(**zone));
            let other = self
                .ahead_of(id, claim.resource)
                .find(|other| other.it.loco != it.loco);
            let bar = closure.map(|zone| Bar::Closure(*zone));
            Some((
                claim.from,
                bar.or(other.map(|other| Bar::Loco(other.it.loco)))?,
            ))
        };
        passage.open_claims().find_map(bar)
    }

    /// Gives up what lies behind `odometer`. Returns the passage if that is its end.
    pub fn advance(&mut self, id: MoveId, odometer: Metres) -> Option<Passage> {
        let passage = self.passages.get_mut(&id)?;
        let odometer = odometer
            .max(passage.progress.unwrap_or_default())
            .min(passage.it.route.length);
        let before = passage.progress.replace(odometer);
        let is_passed = |claim: &&Claim| claim.until <= odometer && Some(claim.until) > before;
        for claim in passage.it.route.claims.iter().filter(is_passed) {
            if let Some(queue) = self.queues.get_mut(&claim.resource) {
                queue.retain(|other| *other != id);
            }
        }
        (odometer >= passage.it.route.length).then(|| self.passages.remove(&id))?
    }

    /// Drops every move that has not set off. The others keep their order.
    pub fn drop_waiting(&mut self) {
        self.passages
            .retain(|_, passage| passage.progress.is_some());
        self.drop_spent_turns();
    }

    pub fn remove(&mut self, id: MoveId) {
        self.passages.remove(&id);
        self.drop_spent_turns();
    }

    fn drop_spent_turns(&mut self) {
        self.queues.retain(|_, queue| {
            queue.retain(|id| self.passages.contains_key(id));
            !queue.is_empty()
        });
    }

    /// A move, and those after it that are cleared together with it.
    pub fn joined(&self, first: MoveId) -> impl Iterator<Item = (MoveId, &Passage)> {
        let loco = self.passages[&first].it.loco;
        let passages = self
            .passages
            .range(first..)
            .map(|(id, passage)| (*id, passage));
        // They were routed one after the other.
        passages.take_while(move |(id, Passage { it, .. })| {
            *id == first || (it.is_joined && it.loco == loco)
        })
    }

    /// The torpedoes of the running moves.
    pub fn hauled(&self) -> BTreeSet<usize> {
        let running = self.passages.values().filter(|it| it.progress.is_some());
        running
            .flat_map(|it| &it.it.cargo.jobs)
            .map(|job| job.torpedo)
            .collect()
    }

    /// Whether a running move starts or ends in `place`.
    pub fn is_running_at(&self, place: PlaceId) -> bool {
        (self.passages.values()).any(|it| it.progress.is_some() && it.it.route.touches(place))
    }

    /// Every turn that is not over, each resource's in order, with its times yet to be filled in.
    pub fn open_turns(&self) -> impl Iterator<Item = Turn> {
        self.queues.iter().flat_map(|(resource, queue)| {
            queue.iter().map(|id| Turn {
                resource: *resource,
                id: *id,
                starts: Seconds::INFINITY,
                ends: Seconds::INFINITY,
            })
        })
    }
}
