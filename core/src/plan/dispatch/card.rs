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
pub(super) const ERRANDS_TOLD: usize = 3;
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
    /// Whether it is given transfers.
    #[serde(default)]
    pub service: Service,
    /// Why it has to stand, where `wait` does not say it all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hold: Option<Hold>,
}

/// Why a locomotive has to stand where it is. These are no [`Reason`]s, because a tablet with an
/// older app could not read a card that had one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "JobHold")
)]
#[serde(rename_all = "snake_case")]
pub enum Hold {
    /// The plant has not released the torpedo.
    Release,
    /// Its move is off. It gets another once it stands, and there is a way.
    Stop,
    /// Its driver has said that a job cannot be done.
    Declined,
}

/// One move, as its driver is told of it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Errand {
    /// The number of the move in the plan in force.
    pub id: u32,
    /// The outermost; `None` for a locomotive that runs light.
    pub torpedo: Option<String>,
    /// Any further torpedoes, from the locomotive outward.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<String>,
    /// How many stay coupled at its end, counted from the locomotive.
    #[serde(default)]
    pub keeps: usize,
    /// Whether a torpedo holds iron.
    pub is_loaded: bool,
    /// The plant reports nothing, so the driver has to see that it has done with the torpedo.
    #[serde(default)]
    pub confirm_by_sight: bool,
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
    /// Whether any torpedoes lead.
    #[serde(default)]
    pub pushing: bool,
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
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "WaitReason")
)]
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

    /// Of the locomotive at that index in the orders, with no more than so many moves.
    pub(crate) fn card(&self, loco: usize, errands: usize) -> Card {
        let next = self.traffic.of_loco(loco).take(errands);
        let (wait, hold) = self.wait(loco).unzip();
        let is_stranded =
            self.situation.locos[loco].line().is_some() && self.running(loco).is_none();
        let declined = self.drivers[loco].has_declined.then_some(Hold::Declined);
        let service = self.situation.locos[loco].service;
        Card {
            service,
            hold: declined
                .or(hold.flatten())
                .or((is_stranded && service == Service::Working).then_some(Hold::Stop)),
            loco: self.site.locos[loco].clone(),
            errands: next.map(|(id, passage)| self.errand(id, passage)).collect(),
            is_cleared: self.running(loco).is_some(),
            wait,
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
            pushing: run.pushing,
        });
        let (mut others, [from, to]) = (
            self.situation.ids(&it.cargo.jobs),
            it.route.names(&self.site),
        );
        let mut picked = it.cargo.picked().iter().filter(|_| it.route.from.is_some());
        Errand {
            id,
            keeps: others.len() - it.cargo.drops,
            torpedo: others.pop(),
            others,
            is_loaded: it.cargo.jobs.iter().any(|job| job.heat > 0.0),
            confirm_by_sight: picked.any(|job| self.needs_sight(job.torpedo, job.from.place)),
            from,
            to,
            departs: self.start + it.departs,
            legs: legs.collect(),
            after,
        }
    }

    pub(super) fn wait(&self, loco: usize) -> Option<(Wait, Option<Hold>)> {
        let Some((id, passage)) = self.traffic.of_loco(loco).next() else {
            let position = self.situation.locos[loco].position(&self.site)?;
            let wait = Wait {
                at: Metres::ZERO,
                position,
                reason: Reason::Failure,
            };
            return self.is_immobile(loco).then_some((wait, None));
        };
        let limit = || self.traffic.limit(id, &self.situation.closed);
        let (at, (reason, hold)) = match passage.progress {
            None => (
                Metres::ZERO,
                self.reason_to_stay(id).unwrap_or((Reason::Time, None)),
            ),
            Some(here) if self.is_immobile(loco) => (here, (Reason::Failure, None)),
            Some(here) if passage.halted.is_some() => {
                let closed = self
                    .situation
                    .closed
                    .iter()
                    .find(|zone| passage.has_yet_to_enter(**zone));
                let reason = closed.map_or(Reason::Time, |zone| self.reason(Bar::Closure(*zone)));
                (here, (reason, Some(Hold::Stop)))
            }
            Some(_) => limit().map(|(limit, bar)| (limit, (self.reason(bar), None)))?,
        };
        let position = passage.it.route.position(&self.site.yard, at);
        Some((
            Wait {
                at,
                position,
                reason,
            },
            hold,
        ))
    }
}
