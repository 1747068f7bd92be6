//! The track that vehicles stand on, and the track that they can reach.

use smallvec::SmallVec;

use super::{Conflict, Figures, Ground, Kind};
use crate::locate::{BodyPart, Candidate, Contact, End, Parked, Run, Train};
use crate::train::{LocoId, Makeup};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{Fouling, Leg, Level, NodeId, Reach, Span, Yard};

/// No braking distance counts for more than this, which also stands for "cannot stop".
const LONGEST_BRAKING: Metres = Metres(1000.0);

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Party {
    Loco(LocoId),
    Parked(String),
}

/// A leading end. A train has one for each track that it may be on and each way that it may go.
#[derive(Debug, Clone)]
pub struct Nose {
    /// From the antenna, as far as any rule looks.
    pub reach: Reach,
    /// The length of train ahead of the antenna.
    pub pushed: Metres,
    pub braking: Metres,
    /// The part of `braking` that is run with the brakes on; `None` if they cannot stop it.
    pub braked_run: Option<Metres>,
    pub error: Metres,
    /// How far it has most likely run since the start of `reach`.
    pub advance: Metres,
}

impl Nose {
    /// The figures for a danger `distance` along its reach.
    pub fn figures(&self, distance: Metres) -> Figures {
        Figures {
            distance: distance - self.advance,
            pushed: self.pushed,
            braking: self.braking,
            error: self.error,
        }
    }

    /// The track from the antenna to `distance`, which lies on the leg at `index`.
    pub fn stretch(&self, yard: &Yard, index: usize, distance: Metres) -> Vec<Span> {
        let route = self.reach.route_back(index);
        route
            .map(|leg| {
                yard.span(
                    leg.heading,
                    leg.joins_at,
                    (distance - leg.entry).max(leg.joins_at),
                )
            })
            .collect()
    }

    /// How far a reach must go to hold every conflict of a nose that needs `run` to stop.
    pub(super) fn horizon(yard: &Yard, run: Metres) -> Metres {
        let alerts = &yard.file().alerts;
        run + alerts
            .advisory_m
            .max(alerts.junction_m[2] + yard.widest_clearance())
    }
}

#[derive(Debug, Clone)]
pub struct Presence {
    pub party: Party,
    /// Empty while it stands.
    pub noses: SmallVec<[Nose; 1]>,
    pub speed: Speed,
    /// Whether its data is fresh enough to take its speed at face value.
    pub is_live: bool,
    pub(super) is_known_standing: bool,
    /// Whether it may be on more than one track.
    pub(super) is_unsure: bool,
    /// Lengthened by `error`. The side that leads is left out: a nose's reach stands for it.
    pub(super) body: Vec<BodyPart>,
    pub(super) error: Metres,
    /// The clearances that `body` lies in.
    pub(super) fouls: Vec<Fouling>,
    /// Every node that it touches or can reach. Two that share none have no conflict.
    pub(super) nodes: SmallVec<[NodeId; 16]>,
}

impl Presence {
    pub(super) fn new(
        yard: &Yard,
        party: Party,
        noses: SmallVec<[Nose; 1]>,
        body: Vec<BodyPart>,
        error: Metres,
    ) -> Self {
        let mut fouls = Vec::new();
        for part in &body {
            let foulings = yard.foulings(part.span.zone).iter();
            fouls.extend(foulings.filter(|fouling| fouling.span.overlap(part.span).is_some()));
        }
        let legs = noses
            .iter()
            .flat_map(|nose| &nose.reach.legs)
            .map(|leg| leg.heading);
        let mut nodes = SmallVec::new();
        for heading in legs.chain(body.iter().map(|part| part.outward)) {
            for node in yard.nodes_by(heading.zone()) {
                if !nodes.contains(node) {
                    nodes.push(*node);
                }
            }
        }
        let is_known_standing = noses.is_empty();
        Self {
            party,
            noses,
            speed: Speed::ZERO,
            is_live: true,
            is_known_standing,
            is_unsure: false,
            body,
            error,
            fouls,
            nodes,
        }
    }

    pub fn of_parked(yard: &Yard, id: &str, parked: &Parked) -> Self {
        Self::new(
            yard,
            Party::Parked(id.into()),
            SmallVec::new(),
            parked.body.clone(),
            parked.error,
        )
    }

    pub fn of_train(ground: &Ground, train: &Train, makeup: &Makeup, now: Timestamp) -> Self {
        let Ground { yard, switches, .. } = *ground;
        let locator = train.locator();
        let extents = train.extents(makeup);
        let error = locator
            .candidates()
            .iter()
            .map(Candidate::error)
            .max()
            .unwrap_or_default();
        let runs = End::BOTH.map(|end| (end, train.run(&yard.file().fleet, makeup, end, now)));
        let mut body = Vec::new();
        for (end, _) in runs
            .iter()
            .filter(|(end, run)| run.is_none() || locator.leading() != Some(*end))
        {
            let extent = extents[*end].most + error;
            for candidate in locator.candidates() {
                body.extend(BodyPart::along(
                    yard,
                    &train.lie(yard, switches, candidate, *end, extent),
                    extent,
                ));
            }
        }
        let mut noses = SmallVec::new();
        for candidate in locator.candidates() {
            for (end, run) in runs.iter().filter_map(|(end, run)| Some((*end, (*run)?))) {
                noses.push(nose(
                    ground,
                    makeup,
                    candidate,
                    end,
                    extents[end].most,
                    run,
                    &body,
                ));
            }
        }
        let is_live = train.contact(now) == Contact::Live;
        Self {
            speed: locator.speed(),
            is_live,
            is_unsure: locator.candidates().len() > 1,
            is_known_standing: is_live && locator.is_surely_standing(),
            ..Self::new(yard, Party::Loco(train.loco().clone()), noses, body, error)
        }
    }

    /// Each leg that it can reach, with the nose that does and the leg's index in that one's reach.
    pub(super) fn legs(&self) -> impl Iterator<Item = (&Nose, usize, &Leg)> {
        self.noses.iter().flat_map(|nose| {
            let legs = nose.reach.legs.iter().enumerate();
            legs.map(move |(index, leg)| (nose, index, leg))
        })
    }

    pub fn loco(&self) -> Option<&LocoId> {
        match &self.party {
            Party::Loco(loco) => Some(loco),
            Party::Parked(_) => None,
        }
    }

    /// A conflict with `other`, for this one's driver. `None` if it has none, or all is clear.
    pub(super) fn conflict_with(
        &self,
        other: &Self,
        kind: Kind,
        level: Level,
        figures: Figures,
    ) -> Option<Conflict> {
        let mut conflict = Conflict::new(
            self.loco().filter(|_| level > Level::Clear)?.clone(),
            kind,
            level,
        );
        conflict.figures = Some(figures);
        match &other.party {
            Party::Loco(loco) => conflict.other = Some(loco.clone()),
            Party::Parked(id) => conflict.object = Some(id.clone()),
        }
        Some(conflict)
    }
}

fn nose(
    ground: &Ground,
    makeup: &Makeup,
    candidate: &Candidate,
    end: End,
    pushed: Metres,
    run: Run,
    tail: &[BodyPart],
) -> Nose {
    let Ground {
        yard,
        switches,
        restrictions,
    } = *ground;
    let (rail, reaction) = (restrictions.rail(yard), yard.file().alerts.reaction_s);
    let braking_on = |gradient| makeup.brakes.distance(run.speed, reaction, rail, gradient);
    let capped = |braking: Option<Metres>| {
        braking.map_or(LONGEST_BRAKING, |braking| braking.min(LONGEST_BRAKING))
    };
    let error = candidate.error() + run.furthest - run.likely;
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
            .chain(tail.iter().map(|part| part.outward.reversed()));
        headings
            .map(|heading| yard.gradient(heading))
            .fold(f64::INFINITY, f64::min)
    };
    let braking = capped(braking_on(gradient));
    let brakes_at_once = crate::train::Brakes {
        delay: Seconds::ZERO,
        ..makeup.brakes
    };
    Nose {
        reach: candidate.reach(yard, switches, end, Nose::horizon(yard, lead + braking)),
        pushed,
        braking,
        braked_run: brakes_at_once.distance(run.speed, Seconds::ZERO, rail, gradient),
        error,
        advance: run.likely,
    }
}
