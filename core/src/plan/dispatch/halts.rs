//! Breaking a move off. Its train is told to stop, and once it stands it is planned from there.

use std::collections::BTreeSet;

use super::traffic::{MoveId, Passage};
use super::{Cause, Dispatch, NEAR_ENOUGH};
use crate::plan::jobs::Job;
use crate::plan::situation::Spot;
use crate::units::{Metres, Seconds};
use crate::yard::{Position, ZoneId};

/// A train that was told to stop and is not seen to stand by then may be anywhere that it could get to.
const UNSEEN_FOR: Seconds = Seconds(60.0);

impl Dispatch {
    /// Stops the locomotive's move, if it has one under way.
    pub(super) fn halt(&mut self, loco: usize) {
        let now = self.situation.now;
        if let Some(passage) = self
            .running(loco)
            .and_then(|(id, _)| self.traffic.passages.get_mut(&id))
            && passage.halted.is_none()
        {
            passage.halted = Some(now);
            self.edition += 1;
        }
    }

    /// Takes a clearance back if the train has hardly moved.
    pub(super) fn halt_unless_gone(&mut self, loco: usize) {
        if self
            .running(loco)
            .is_some_and(|(id, progress)| self.traffic.passages[&id].is_at_start(progress))
        {
            self.halt(loco);
        }
    }

    pub(super) fn halt_where(&mut self, must_stop: impl Fn(&Passage) -> bool) {
        let running = self
            .traffic
            .passages
            .values()
            .filter(|it| it.progress.is_some());
        for loco in Vec::from_iter(running.filter(|it| must_stop(it)).map(|it| it.it.loco)) {
            self.halt(loco);
        }
    }

    pub(super) fn halt_short_of(&mut self, zones: &BTreeSet<ZoneId>) {
        self.halt_where(|passage| zones.iter().any(|zone| passage.has_yet_to_enter(*zone)));
    }

    pub(super) fn strand_if_unseen(&mut self, loco: usize) -> Option<()> {
        let (id, progress) = self.running(loco)?;
        let (passage, now) = (&self.traffic.passages[&id], self.situation.now);
        (now - passage.halted? >= UNSEEN_FOR).then_some(())?;
        let unseen = now - self.drivers[loco].seen.unwrap_or(passage.it.departs);
        let limit = self
            .traffic
            .limit(id, &self.situation.closed)
            .map_or(Metres::INFINITY, |it| it.0);
        let furthest = limit
            .min(progress + self.site.top_speed() * unseen)
            .max(progress)
            + NEAR_ENOUGH * 2.0;
        self.strand(id, progress, [progress, furthest]);
        Some(())
    }

    /// Ends a move where its train stands: within `range` of the odometer, on the run that has `run_at`.
    pub(super) fn strand(&mut self, id: MoveId, run_at: Metres, range: [Metres; 2]) {
        let passage = self.break_off(id);
        let (it, loco) = (&passage.it, passage.it.loco);
        if run_at > Metres::ZERO || !passage.is_at_start(range[1]) {
            self.pick_up(it.cargo.picked());
            self.situation.locos[loco].spot =
                Spot::Line(passage.on_line(&self.site, run_at, range));
        }
        self.note_standing_on_line(loco);
    }

    /// Plans a locomotive from where it has been found to stand, with any torpedoes that it had.
    pub(super) fn relocate(&mut self, loco: usize, position: Position) {
        let mut cars = self.situation.locos[loco]
            .line()
            .map_or(Vec::new(), |it| it.cars.clone());
        if let Some((id, progress)) = self.running(loco) {
            let passage = self.break_off(id);
            if !passage.is_at_start(progress) {
                self.pick_up(passage.it.cargo.picked());
                cars = passage.it.cargo.jobs.to_vec();
            }
        }
        self.situation.put_loco(&self.site, loco, position, cars);
        if let Some(stand) = self.situation.locos[loco].stand() {
            self.halt_where(|passage| {
                passage
                    .it
                    .route
                    .to
                    .is_some_and(|to| to.place == stand.place)
            });
        }
        self.drivers[loco].seen = Some(self.situation.now);
        self.drivers[loco].astray = None;
        self.note_standing_on_line(loco);
    }

    /// Removes a running move and those that are joined to it, and stops the moves that count on them.
    fn break_off(&mut self, id: MoveId) -> Passage {
        let first = self.traffic.passages[&id].clone();
        for id in Vec::from_iter(self.traffic.joined(id).map(|(id, _)| id)) {
            let route = self.traffic.passages[&id].it.route.clone();
            self.traffic.remove(id);
            self.halt_where(|other| other.it.route.to.is_some_and(|to| route.touches(to.place)));
        }
        self.traffic.drop_waiting();
        self.situation.locos[first.it.loco].free = self.situation.now;
        first
    }

    /// Stops the moves that would run into a train which stands where the plan did not have it.
    pub(super) fn note_standing_on_line(&mut self, loco: usize) {
        self.halt_short_of(&self.situation.locos[loco].blocked_zones(&self.site));
        self.ask(Cause::Stopped);
    }

    /// Takes torpedoes from their places, and keeps the treatments that they have had there.
    pub(super) fn pick_up(&mut self, jobs: &[Job]) {
        for job in jobs {
            self.history.steps.extend(self.present_step(job.torpedo));
            self.situation.pick_up(job.torpedo);
        }
    }
}
