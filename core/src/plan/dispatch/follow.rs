//! Following the locomotives by their positions.

use super::traffic::{HARDLY_MOVED, MoveId};
use super::{Cause, Dispatch, NEAR_ENOUGH};
use crate::plan::situation::Spot;
use crate::plan::track::TOLERANCE;
use crate::units::{Metres, Seconds};
use crate::yard::Position;

/// A standing train's position is planned from if its error is no more than this.
const SURE_WITHIN: Metres = Metres(60.0);
/// A train that has stood this long where the plan does not have it is planned from there.
const ASTRAY_FOR: Seconds = Seconds(60.0);
/// A train reverses 10 m past its switch. One that stands further short than this may still be on it.
const NEAR_REVERSAL: Metres = Metres(7.0);

/// Where telemetry has a locomotive.
#[derive(Debug, Clone)]
pub struct LocoPosition {
    /// The likeliest first.
    pub candidates: Vec<Position>,
    /// How far along the track it may be from the likeliest candidate.
    pub error: Metres,
    /// A run counts as finished only once this is false.
    pub is_moving: bool,
}

impl Dispatch {
    pub(super) fn follow(&mut self, loco: usize, located: &LocoPosition) {
        let is_there = match self.running(loco) {
            Some((id, progress)) => self.follow_move(id, progress, located),
            None => self.follow_stand(loco, located),
        };
        let (now, driver) = (self.situation.now, &mut self.drivers[loco]);
        if is_there.is_some() {
            (driver.seen, driver.astray) = (Some(now), None);
        } else if let [position] = located.candidates[..]
            && !located.is_moving
            && located.error <= TOLERANCE
        {
            if now - *driver.astray.get_or_insert(now) >= ASTRAY_FOR {
                self.relocate(loco, position);
            }
        } else {
            driver.astray = None;
        }
    }

    /// `None` if the locomotive is not where the plan has it.
    fn follow_stand(&mut self, loco: usize, located: &LocoPosition) -> Option<()> {
        let mut candidates = located.candidates.iter();
        match &mut self.situation.locos[loco].spot {
            Spot::Place(stand) => candidates
                .find(|it| it.zone() == self.site.zone(stand.place))
                .map(drop),
            Spot::Line(line) => {
                let seen = candidates
                    .find_map(|it| line.stretch.seen_at(&self.site, *it, line.cars.len()))?;
                let has_moved = seen.differs_from(&line.stretch, &self.site.yard, TOLERANCE);
                let is_sure = !located.is_moving && located.error <= SURE_WITHIN;
                if is_sure && (has_moved || line.stretch.doubt > Metres::ZERO) {
                    line.stretch = seen;
                    self.note_standing_on_line(loco);
                }
                Some(())
            }
            Spot::Unknown => None,
        }
    }

    /// `None` if the locomotive is not on the rest of its route.
    fn follow_move(&mut self, id: MoveId, progress: Metres, located: &LocoPosition) -> Option<()> {
        let (now, passage) = (self.situation.now, &self.traffic.passages[&id]);
        let (yard, route, loco) = (&self.site.yard, &passage.it.route, passage.it.loco);
        // Tracks lie side by side, so a position far along the route may well be a wrong one.
        let unseen = now - self.drivers[loco].seen.unwrap_or(now);
        let furthest = progress + self.site.top_speed() * unseen * 1.5 + TOLERANCE * 6.0;
        let runs = route.runs.iter().skip_while(|run| run.end <= progress);
        let mut readings = runs.enumerate().flat_map(|(later, run)| {
            let trusted = located
                .candidates
                .iter()
                .filter(move |it| later == 0 || !yard[it.zone()].covered);
            trusted.filter_map(move |position| Some((run, run.odometer_of(yard, *position)?)))
        });
        let (run, reading) = readings.find(|(_, reading)| *reading <= furthest)?;
        let doubt = located.error.min(TOLERANCE);
        let may_finish = self
            .traffic
            .limit(id, &self.situation.closed)
            .is_none_or(|(limit, _)| limit >= run.end);
        let slack = match run.end < route.length {
            true => doubt.max(NEAR_REVERSAL),
            false => doubt + NEAR_ENOUGH,
        };
        let has_finished = may_finish
            && passage.halted.is_none()
            && !located.is_moving
            && reading + slack >= run.end;
        if passage.has_had_time_to_stop(now)
            && !located.is_moving
            && (located.error <= SURE_WITHIN || passage.is_at_start(reading))
        {
            let run = run.start;
            self.strand(id, run, [reading; 2]);
            return Some(());
        }
        let odometer = if has_finished {
            run.end
        } else {
            (reading - doubt).min(run.end - Metres(1.0))
        };
        let has_turned = (route.runs.iter()).any(|run| progress < run.end && run.end <= odometer);
        self.edition += u64::from(has_turned);
        self.advance(id, odometer);
        Some(())
    }

    /// Takes note that a move has surely got as far as `odometer`, which may be its end.
    pub(super) fn advance(&mut self, id: MoveId, odometer: Metres) {
        let passage = &self.traffic.passages[&id];
        if passage.progress <= Some(HARDLY_MOVED) && odometer > HARDLY_MOVED {
            let cargo = passage.it.cargo.clone();
            self.pick_up(cargo.picked());
            self.edition += 1;
        }
        let Some(mut passage) = self.traffic.advance(id, odometer) else {
            return;
        };
        passage.due = self.situation.now;
        self.history.add_move(&self.site, &self.situation, &passage);
        let it = &passage.it;
        self.pick_up(it.cargo.picked());
        (self.situation).arrive(&self.site, it.loco, it.route.to, &it.cargo, passage.due);
        // The orders may have changed since it was planned, or its plant may have gone down.
        let is_as_planned = it.cargo.dropped().all(|job| {
            let torpedo = &self.situation.torpedoes[job.torpedo];
            let planned = torpedo.arrived.max(job.not_before);
            self.site.process(job.to.place).is_none()
                || torpedo.stay.is_some_and(|stay| stay.starts == planned)
        });
        let is_beside_other =
            it.route.from.is_none() && self.situation.locos.iter().any(|it| it.line().is_some());
        if !is_as_planned || is_beside_other {
            self.ask(Cause::Plant);
        }
    }
}
