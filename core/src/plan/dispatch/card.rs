//! What a driver is told: the next moves, their routes, and where to wait and for whom.

use serde::{Deserialize, Serialize};

use super::Dispatch;
use super::traffic::{Bar, MoveId, Passage};
use crate::plan::situation::Service;
use crate::plan::track::RouteRun;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Heading, Position, Yard};

/// Enough to go on with through a gap in the radio.
const ERRANDS_TOLD: usize = 3;
/// A train that is due off a track this shortly before is one to look out for.
const CLOSE_AHEAD: Seconds = Seconds(90.0);

/// One driver's instructions.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Card {
    /// The locomotive whose driver it is for.
    pub loco: LocoId,
    /// The present or next move first; empty when there is nothing left to do.
    pub errands: Vec<Errand>,
    /// Whether the first has been cleared to set off.
    pub is_cleared: bool,
    /// What holds the first one up, now or further on.
    pub wait: Option<Wait>,
}

/// One move, as its driver is told of it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Errand {
    /// The number of the move in the plan in force.
    pub id: u32,
    /// `None` for a locomotive that runs light.
    pub torpedo: Option<String>,
    /// Whether the torpedo holds iron.
    pub is_loaded: bool,
    /// The id of the place that it leaves.
    pub from: String,
    /// The id of the place that it goes to.
    pub to: String,
    /// When it set off, or is planned to.
    pub departs: Timestamp,
    /// In order, with a reversal between each and the next.
    pub legs: Vec<Leg>,
    /// The trains that the plan sends over the same track just before.
    pub after: Vec<LocoId>,
}

/// From one stand to the next. Distances are on the odometer of the errand.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Leg {
    /// Each with the odometer at its start.
    pub headings: Vec<(Heading, Metres)>,
    /// The odometer where the locomotive comes to a stand.
    pub end: Metres,
    /// From here to the end, keep to coupling speed.
    pub creep_from: Metres,
}

/// A point that the locomotive may not pass yet.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Wait {
    /// Where the locomotive has to stop, by the odometer and on the track.
    pub at: Metres,
    /// The same point as `at`, on the track.
    pub position: Position,
    /// What it has to wait for there.
    pub reason: Reason,
}

/// Why a locomotive has to wait.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    /// For its time to leave, or for the treatment to end.
    Time,
    /// This locomotive has the track first.
    Loco(LocoId),
    /// This zone is closed.
    Closure(String),
    /// It has not been seen where the orders say that it starts.
    Position,
    /// It has been marked as failed.
    Failure,
}

impl Leg {
    /// What the odometer reads at `position`, if that is on this leg.
    pub fn odometer_of(&self, yard: &Yard, position: Position) -> Option<Metres> {
        RouteRun::odometer_on(&self.headings, yard, position)
    }
}

impl Dispatch {
    /// One for each locomotive in the orders, with no more than its next three moves.
    pub fn cards(&self) -> impl Iterator<Item = Card> {
        (0..self.site.locos.len()).map(|loco| self.card(loco, ERRANDS_TOLD))
    }

    pub(crate) fn card(&self, loco: usize, errands: usize) -> Card {
        let next = self.traffic.of_loco(loco).take(errands);
        Card {
            loco: self.site.locos[loco].clone(),
            errands: next.map(|(id, passage)| self.errand(id, passage)).collect(),
            is_cleared: self.running(loco).is_some(),
            wait: self.wait(loco),
        }
    }

    fn errand(&self, id: MoveId, Passage { it, .. }: &Passage) -> Errand {
        let mut after = Vec::new();
        for claim in &it.route.claims {
            let Some(Passage { it: other, .. }) = self.traffic.ahead_of(id, claim.resource).next()
            else {
                continue;
            };
            let loco = &self.site.locos[other.loco];
            let mut theirs = other
                .route
                .claims
                .iter()
                .filter(|theirs| theirs.resource == claim.resource);
            let is_close = theirs.any(|theirs| {
                other.departs + theirs.ends + CLOSE_AHEAD > it.departs + claim.starts
            });
            if other.loco != it.loco && is_close && !after.contains(loco) {
                after.push(loco.clone());
            }
        }
        let legs = it.route.runs.iter().map(|run| Leg {
            headings: run.headings.clone(),
            end: run.end,
            creep_from: run.creep_from,
        });
        Errand {
            id,
            torpedo: it.job.map(|job| self.site.torpedoes[job.torpedo].clone()),
            is_loaded: it.job.is_some_and(|job| job.heat > 0.0),
            from: self.site.places[it.route.from.place].id.clone(),
            to: self.site.places[it.route.to.place].id.clone(),
            departs: self.start + it.departs,
            legs: legs.collect(),
            after,
        }
    }

    pub(super) fn wait(&self, loco: usize) -> Option<Wait> {
        let (id, passage) = self.traffic.of_loco(loco).next()?;
        let (at, reason) = match passage.progress {
            None => (
                Metres::ZERO,
                self.reason_to_stay(id).unwrap_or(Reason::Time),
            ),
            Some(here) if self.situation.locos[loco].service == Service::Failed => {
                (here, Reason::Failure)
            }
            Some(_) => {
                let (limit, bar) = self.traffic.limit(id, &self.situation.closed)?;
                (limit, self.reason(bar))
            }
        };
        Some(Wait {
            at,
            position: passage.it.route.position(&self.site.yard, at),
            reason,
        })
    }

    pub(super) fn reason(&self, bar: Bar) -> Reason {
        match bar {
            Bar::Loco(other) => Reason::Loco(self.site.locos[other].clone()),
            Bar::Closure(zone) => Reason::Closure(self.site.yard[zone].id.clone()),
        }
    }
}
