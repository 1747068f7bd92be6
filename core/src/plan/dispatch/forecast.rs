//! How the running moves are expected to end.

use std::collections::{BTreeMap, BTreeSet};

use super::Dispatch;
use super::traffic::{MoveId, PassageTable, Turn};
use crate::language::messages::unmet;
use crate::plan::router::Move;
use crate::plan::site::{PlaceId, Site};
use crate::plan::situation::{OnLine, Situation, Spot};
use crate::plan::unmet::Unmet;
use crate::units::{Metres, Seconds};

/// A move that has been told to stop is replanned when it has. Until then it counts as this late.
const HALT: Seconds = Seconds(120.0);
const STOPS_WITHIN: Metres = Metres(50.0);
const STEP: Seconds = Seconds(2.0);
const MAX_STEPS: u32 = 20_000;

#[derive(Debug, Clone)]
pub(super) struct Forecast {
    pub turns: Vec<Turn>,
    pub arrivals: BTreeMap<MoveId, Seconds>,
}

/// One running move as it is played through.
struct Runner {
    id: MoveId,
    it: Move,
    /// The time along its route.
    clock: Seconds,
    /// How long it has yet to stand.
    pause: Seconds,
}

impl Dispatch {
    /// Plays the running moves through in their order.
    pub(super) fn forecast(&self) -> Forecast {
        let mut traffic = self.traffic.clone();
        traffic.drop_waiting();
        let (mut turns, mut arrivals) = (Vec::from_iter(traffic.open_turns()), BTreeMap::new());
        let runners = traffic.passages.iter().map(|(id, passage)| Runner {
            id: *id,
            it: passage.it.clone(),
            clock: passage
                .it
                .route
                .time_at(passage.progress.unwrap_or_default()),
            pause: match (passage.halted, self.running(passage.it.loco)) {
                (Some(_), _) => HALT,
                (None, Some((first, _))) if first != *id => self.site.running.couple_s,
                _ => Seconds::ZERO,
            },
        });
        let mut runners = Vec::from_iter(runners);
        for step in 0..MAX_STEPS {
            let now = self.situation.now + STEP * f64::from(step);
            for runner in &mut runners {
                let is_next = traffic
                    .of_loco(runner.it.loco)
                    .next()
                    .is_some_and(|it| it.0 == runner.id);
                if is_next && runner.step(&mut traffic, &mut turns, now, step == 0) {
                    arrivals.insert(runner.id, now + self.site.lag());
                }
            }
            runners.retain(|it| traffic.passages.contains_key(&it.id));
            if runners.is_empty() {
                break;
            }
        }
        Forecast { turns, arrivals }
    }
}

impl Forecast {
    /// Brings `situation` to the end of the running moves, and returns the places where they end.
    pub fn play_out(
        &self,
        site: &Site,
        traffic: &PassageTable,
        situation: &mut Situation,
    ) -> Result<BTreeSet<PlaceId>, Unmet> {
        let (mut ends, mut stopped) = (BTreeSet::new(), BTreeSet::new());
        for (id, passage) in &traffic.passages {
            let (it, Some(progress)) = (&passage.it, passage.progress) else {
                continue;
            };
            let stuck = || Unmet::new(format!("loco {}", site.locos[it.loco]), unmet::STUCK);
            let arrives = Seconds(self.arrivals.get(id).ok_or_else(stuck)?.0.ceil());
            ends.extend(it.route.to.map(|to| to.place));
            if stopped.contains(&it.loco)
                || (passage.halted.is_some() && passage.is_at_start(progress))
            {
                stopped.insert(it.loco);
            } else if is_end_free(site, situation, it) {
                keep_clear_of_failed_train(site, situation, it, arrives);
                if let Some(from) = it.route.from.filter(|_| it.is_joined) {
                    situation.stock[from.place].left = arrives - it.route.duration;
                }
                situation.arrive(site, it.loco, it.route.to, &it.cargo, arrives);
            } else {
                stopped.insert(it.loco);
                it.cargo
                    .picked()
                    .iter()
                    .for_each(|job| situation.pick_up(job.torpedo));
                situation.locos[it.loco].spot = Spot::Line(passage.on_line(
                    site,
                    progress,
                    [progress, progress + STOPS_WITHIN],
                ));
            }
        }
        Ok(ends)
    }
}

/// It is not, if the move that was to clear it has been broken off.
fn is_end_free(site: &Site, situation: &Situation, it: &Move) -> bool {
    it.route.to.is_none_or(|to| {
        let others = situation
            .locos
            .iter()
            .enumerate()
            .filter(|(loco, _)| *loco != it.loco);
        situation.stock[to.place].depth() + it.cargo.drops <= site.places[to.place].capacity
            && others
                .filter_map(|(_, loco)| loco.stand())
                .all(|stand| stand.place != to.place)
    })
}

/// The torpedoes that `it` fetches from a failed train block the line until it has gone.
fn keep_clear_of_failed_train(site: &Site, situation: &mut Situation, it: &Move, arrives: Seconds) {
    let has_cars = |line: &OnLine| {
        line.cars
            .iter()
            .any(|car| it.cargo.jobs.iter().any(|job| job.torpedo == car.torpedo))
    };
    for (loco, failed) in situation.locos.iter_mut().enumerate() {
        if loco != it.loco && failed.line().is_some_and(has_cars) {
            situation.closed.extend(failed.blocked_zones(site));
            failed.free = arrives;
        }
    }
}

impl Runner {
    /// Notes in `turns` what it takes and gives up, and tells whether it has arrived.
    fn step(
        &mut self,
        traffic: &mut PassageTable,
        turns: &mut [Turn],
        now: Seconds,
        is_first: bool,
    ) -> bool {
        let (id, route) = (self.id, &self.it.route);
        let limit = traffic.limit(id, &BTreeSet::new()).map(|(limit, _)| limit);
        if self.pause > Seconds::ZERO {
            self.pause -= STEP;
        } else if limit.is_none_or(|limit| route.odometer_at(self.clock) <= limit) {
            self.clock += STEP;
        }
        let odometer = route
            .odometer_at(self.clock)
            .min(limit.unwrap_or(route.length));
        if !is_first && traffic.passages[&id].progress >= Some(odometer) {
            return false;
        }
        for turn in turns
            .iter_mut()
            .filter(|turn| turn.id == id && turn.ends > now)
        {
            let claim = route
                .claims
                .iter()
                .find(|claim| claim.resource == turn.resource);
            let is_its_turn = traffic.ahead_of(id, turn.resource).next().is_none();
            if is_its_turn && claim.is_some_and(|claim| claim.from <= odometer) {
                turn.starts = turn.starts.min(now);
            }
            if claim.is_some_and(|claim| claim.until <= odometer) {
                (turn.starts, turn.ends) = (turn.starts.min(now), now);
            }
        }
        traffic.advance(id, odometer).is_some()
    }
}
