//! The track that one end of a train can reach, and the room that it needs to stop.

use super::assumptions::Assumptions;
use super::occupied::Occupied;
use super::thresholds::Thresholds;
use super::{Cause, Figures, TrackState};
use crate::locate::{Candidate, DeadReckoning, End};
use crate::train::{Brakes, Makeup};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Leg, Pass, Position, Reach, Span, Yard};

/// No braking distance counts for more than this, which also stands for "cannot stop".
const LONGEST_BRAKING: Metres = Metres(1000.0);

/// A person gets an advisory this long before a train could reach them.
pub(super) const FIRST_NOTICE: Seconds = Seconds(25.0);

/// A leading end. A train has one for each track that it may be on and each way that it may go.
#[derive(Debug, Clone)]
pub struct Nose {
    /// From the antenna, as far as any rule looks.
    pub reach: Reach,
    /// The length of train ahead of the antenna.
    pub pushed: Metres,
    /// The run from a warning to a stand, the driver's reaction included.
    pub braking: Metres,
    /// The part of `braking` that is run with the brakes on; `None` if they cannot stop it.
    pub braked_run: Option<Metres>,
    /// The allowance for position error and for the age of the data.
    pub error: Metres,
    /// How far it has most likely run since the start of `reach`.
    pub advance: Metres,
    pub(super) assumptions: Assumptions,
    /// The margin under which a warning cannot wait.
    pub(super) last_chance: Metres,
}

/// One end of a train, and what it may be doing.
#[derive(Debug, Clone, Copy)]
pub(super) struct LeadingEnd {
    pub end: End,
    pub pushed: Metres,
    pub run: DeadReckoning,
    /// The speed that it may have to brake from if its warning comes a little later.
    pub later_speed: Speed,
    pub assumptions: Assumptions,
}

impl Nose {
    pub(super) fn of(
        track_state: &TrackState,
        makeup: &Makeup,
        candidate: &Candidate,
        leading: LeadingEnd,
        tail: &[Occupied],
    ) -> Self {
        let LeadingEnd {
            end, pushed, run, ..
        } = leading;
        let TrackState {
            yard,
            switches,
            restrictions,
        } = *track_state;
        let (rail, reaction) = (restrictions.rail(yard), yard.file().alerts.reaction_s);
        let braking_on = |gradient| makeup.brakes.distance(run.speed, reaction, rail, gradient);
        let capped = |braking: Option<Metres>| {
            braking.map_or(LONGEST_BRAKING, |braking| braking.min(LONGEST_BRAKING))
        };
        let error = candidate.allowance() + run.furthest - run.likely;
        let lead = pushed + run.likely + error;
        let gradient = if yard.is_level() {
            0.0
        } else {
            // The steepest fall under the train, or on the way to where it would stop on the level.
            let ahead = candidate.reach(yard, switches, end, lead + capped(braking_on(0.0)));
            let headings = ahead
                .legs
                .iter()
                .map(|leg| leg.heading)
                .chain(tail.iter().map(|it| it.part.outward.reversed()));
            headings
                .map(|heading| yard.gradient(heading))
                .fold(f64::INFINITY, f64::min)
        };
        let braking = capped(braking_on(gradient));
        let brakes_at_once = Brakes {
            delay: Seconds::ZERO,
            ..makeup.brakes
        };
        let braked_run = brakes_at_once.distance(run.speed, Seconds::ZERO, rail, gradient);
        let later_speed = leading.later_speed.max(run.speed);
        let later_braking = capped(
            makeup
                .brakes
                .distance(later_speed, reaction, rail, gradient),
        );
        // A person may have to be told before any rule between vehicles applies.
        let for_people =
            yard.file().fleet.furthest_run(run.speed, FIRST_NOTICE) - yard.file().alerts.advisory_m;
        let allows = |pass: Pass| candidate.may_pass(yard, switches, end, pass.from, pass.to);
        Self {
            reach: Self::look_ahead(
                yard,
                candidate.facing(yard, end),
                lead + braking.max(for_people),
                allows,
            ),
            pushed,
            braking,
            braked_run,
            error,
            advance: run.likely,
            assumptions: leading.assumptions,
            last_chance: Thresholds::least_in_hand(run.speed, capped(braked_run)) + later_braking
                - braking,
        }
    }

    /// The figures for a danger `distance` along its reach.
    pub fn figures(&self, distance: Metres) -> Figures {
        Figures {
            distance: distance - self.advance,
            pushed: self.pushed,
            braking: self.braking,
            error: self.error,
        }
    }

    /// Whether it would stop short of the danger if the brakes went on this instant.
    pub(super) fn can_still_stop(&self, figures: &Figures) -> bool {
        (self.braked_run).is_some_and(|run| figures.margin() + self.braking - run > Metres::ZERO)
    }

    /// The legs that begin with less than `margin` in hand.
    pub(super) fn legs_within(&self, margin: Metres) -> impl Iterator<Item = Ahead<'_>> {
        let range = margin - self.figures(Metres::ZERO).margin();
        let legs = self.reach.legs.iter().enumerate();
        legs.map_while(move |(index, leg)| {
            (leg.entry <= range).then_some(Ahead {
                nose: self,
                index,
                leg,
            })
        })
    }

    /// Each leg that runs over `span`, with the run to its near end.
    pub(super) fn runs_to<'a>(
        &'a self,
        yard: &'a Yard,
        span: Span,
    ) -> impl Iterator<Item = (Ahead<'a>, Metres)> {
        let legs = (0..self.reach.legs.len()).map(|index| self.ahead(index));
        let over = legs.filter(move |ahead| ahead.leg.heading.zone() == span.zone);
        over.filter_map(move |ahead| Some((ahead, ahead.leg.run_to(yard, span)?)))
    }

    pub(super) fn ahead(&self, index: usize) -> Ahead<'_> {
        Ahead {
            nose: self,
            index,
            leg: &self.reach.legs[index],
        }
    }

    /// As far from `start` as any conflict can lie, for a nose that needs `run` to stop.
    #[inline]
    pub(super) fn look_ahead(
        yard: &Yard,
        start: Position,
        run: Metres,
        allows: impl Fn(Pass) -> bool,
    ) -> Reach {
        let alerts = &yard.file().alerts;
        let (to_vehicle, to_clearance) = (run + alerts.advisory_m, run + alerts.junction_m[2]);
        yard.reach(start, Metres::INFINITY, |pass| {
            let is_near = pass.distance <= to_vehicle
                || pass.distance - yard.overhang(pass.to) <= to_clearance;
            is_near && allows(pass)
        })
    }
}

/// One leg of a nose's reach.
#[derive(Clone, Copy)]
pub(super) struct Ahead<'a> {
    pub nose: &'a Nose,
    pub index: usize,
    pub leg: &'a Leg,
}

impl Ahead<'_> {
    /// What has to be so for the train to come this way.
    pub fn assumptions(&self) -> Assumptions {
        let Nose {
            assumptions, reach, ..
        } = self.nose;
        assumptions.on_way(reach, self.index, Cause::UnreportedSwitch)
    }

    /// The run to the node at the far end.
    pub fn exit(&self, yard: &Yard) -> Metres {
        self.leg.entry + yard.length(self.leg.heading)
    }

    /// The track from the antenna to `distance`, or to the end of this leg if that comes first.
    pub fn stretch(&self, yard: &Yard, distance: Metres) -> Vec<Span> {
        let span = |leg: &Leg| {
            let start = leg.joins_at();
            yard.span(leg.heading, start, (distance - leg.entry).max(start))
        };
        self.nose.reach.route_back(self.index).map(span).collect()
    }
}
