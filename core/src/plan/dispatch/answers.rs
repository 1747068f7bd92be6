//! What people say of a move.

use serde::{Deserialize, Serialize};

use super::{Cause, Dispatch};
use crate::language::messages::unmet;
use crate::plan::jobs::{Cargo, Job};
use crate::plan::site::Stand;
use crate::plan::unmet::{Subject, Unmet};
use crate::train::LocoId;
use crate::units::{Metres, Seconds};

/// A torpedo that a driver has found not ready is left for this long.
const NOT_READY_FOR: Seconds = Seconds(10.0 * 60.0);
/// A position this fresh, and this far from the end of the move, outweighs a driver's "Done".
const FRESH: Seconds = Seconds(10.0);
const FAR: Metres = Metres(100.0);

/// What a driver says of the job on the card.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "DriverAnswer")
)]
#[serde(rename_all = "snake_case")]
pub enum Answer {
    /// The train is at the end of the move.
    Done,
    /// The plant has not finished with the torpedo.
    NotReady,
    /// The job cannot be done. The locomotive stands, and the supervisor gets an alarm.
    Cannot,
    /// Takes `Cannot` back.
    Ready,
}

impl Dispatch {
    /// Takes a driver's word on the move numbered `errand`. A `Done` that is repeated changes nothing.
    pub fn answer(
        &mut self,
        loco: &LocoId,
        errand: Option<u32>,
        answer: Answer,
    ) -> Result<(), Unmet> {
        let index = self.index(loco)?;
        let refuse = |cause| Err(Unmet::new(Subject::Loco(loco.to_string()).name(), cause));
        let next = self
            .traffic
            .of_loco(index)
            .next()
            .filter(|(id, _)| Some(*id) == errand);
        match (answer, next) {
            (Answer::Done, Some((_, passage))) => {
                let is_fresh = self.drivers[index]
                    .seen
                    .is_some_and(|it| self.situation.now - it <= FRESH);
                match passage.progress {
                    None => return refuse(unmet::NOT_CLEARED),
                    Some(progress)
                        if is_fresh
                            && passage.it.route.length - progress
                                > FAR + self.last_zone_length(passage) =>
                    {
                        return refuse(unmet::SEEN_ELSEWHERE);
                    }
                    Some(_) => self.confirm_arrival(loco)?,
                }
            }
            (Answer::Done, None) => {}
            (Answer::NotReady, Some((_, passage)))
                if passage.is_at_start(passage.progress.unwrap_or_default()) =>
            {
                for job in passage.it.cargo.picked().to_vec() {
                    self.situation.torpedoes[job.torpedo].is_released = false;
                    self.situation
                        .set_ready(job.torpedo, self.situation.now + NOT_READY_FOR);
                }
                self.halt(index);
                self.ask(Cause::Plant);
            }
            (Answer::NotReady, _) => return refuse(unmet::OTHER_JOB),
            (Answer::Cannot | Answer::Ready, _) => {
                let declines = answer == Answer::Cannot;
                if std::mem::replace(&mut self.drivers[index].has_declined, declines) != declines {
                    if declines {
                        self.halt(index);
                    }
                    self.ask(Cause::Locomotive);
                }
            }
        }
        Ok(())
    }

    /// A torpedo may stand anywhere on the track of its place.
    fn last_zone_length(&self, passage: &super::traffic::Passage) -> Metres {
        passage
            .it
            .route
            .to
            .map_or(Metres::ZERO, |to| self.site.depth(to))
    }

    /// The locomotives whose drivers have said that a job cannot be done.
    pub fn declined(&self) -> impl Iterator<Item = &LocoId> {
        let locos = self.site.locos.iter().zip(&self.drivers);
        locos
            .filter(|(_, driver)| driver.has_declined)
            .map(|(loco, _)| loco)
    }

    /// For where telemetry cannot tell: the locomotive is at the end of its move, even of one that
    /// it broke off, or else at the start of its first.
    pub fn confirm_arrival(&mut self, loco: &LocoId) -> Result<(), Unmet> {
        let loco = self.index(loco)?;
        self.drivers[loco].seen = Some(self.situation.now);
        if let Some((id, _)) = self.running(loco) {
            self.edition += 1;
            self.advance(id, Metres::INFINITY);
        } else if let Some(line) = self.situation.locos[loco].line()
            && let Some(place) = line.bound_for
        {
            let to = Stand {
                place,
                cars: self.situation.stock[place].depth() + line.cars.len(),
            };
            let has_loco = self
                .situation
                .locos
                .iter()
                .filter_map(|it| it.stand())
                .any(|it| it.place == place);
            if has_loco || to.cars > self.site.places[place].capacity {
                return Err(Unmet::new(&self.site.places[place].id, unmet::PLACE_TAKEN));
            }
            let job = |job: &Job| self.situation.parking(job.torpedo, job.from, to);
            let cargo = Cargo::whole(line.cars.iter().map(job));
            self.situation
                .arrive(&self.site, loco, Some(to), &cargo, self.situation.now);
            self.halt_where(|other| other.it.route.to.is_some_and(|it| it.place == place));
            self.ask(Cause::Stopped);
        }
        Ok(())
    }
}
