//! The order in which moves take each zone and switch.
//!
//! The order comes from a timetable in which no two hold anything at once, and it is kept however
//! late anyone runs. So whoever is first by that timetable can always go on, and there is no deadlock.

use std::collections::{BTreeMap, BTreeSet};

use crate::plan::router::Move;
use crate::plan::track::{Claim, Resource, Route};
use crate::units::{Metres, Seconds};
use crate::yard::ZoneId;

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
}

impl Passage {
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
            self.passages.insert(id, Passage { it, progress, due });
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
        let (it, progress) = (&passage.it, passage.progress.unwrap_or_default());
        let bar = |claim: &Claim| {
            let mut closures = closed
                .iter()
                .filter(|zone| Resource::zone(**zone) == claim.resource);
            let closure = closures.find(|zone| has_yet_to_enter(&it.route, **zone, progress));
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

    /// The running moves alone, in the same order.
    pub fn running(&self) -> Self {
        let mut running = self.clone();
        running
            .passages
            .retain(|_, passage| passage.progress.is_some());
        for queue in running.queues.values_mut() {
            queue.retain(|id| running.passages.contains_key(id));
        }
        running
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

fn has_yet_to_enter(route: &Route, zone: ZoneId, progress: Metres) -> bool {
    route.runs.iter().any(|run| {
        let mut entries = run
            .headings
            .iter()
            .filter(|(heading, _)| heading.zone() == zone);
        entries.any(|(_, entry)| (progress.max(run.start)..run.end).contains(&(*entry - run.ahead)))
    })
}
