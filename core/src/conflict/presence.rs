//! The track that vehicles stand on, and the track that they can reach.

use smallvec::SmallVec;

use super::assumptions::Assumptions;
use super::nose::{Ahead, LeadingEnd};
use super::occupied::Occupied;
use super::thresholds::Thresholds;
use super::{Cause, Conflict, Figures, Kind, Nose, TrackState};
use crate::locate::{BodyPart, Candidate, End, Integrity, Parked, Train};
use crate::train::{LocoId, Makeup};
use crate::units::{Metres, Speed, Timestamp};
use crate::yard::{Level, NodeId, Span, Yard};

/// Under 4 km/h, running up to standing vehicles is coupling. Wheels can read 1% slow.
const COUPLING_SPEED: Speed = Speed::from_kmh(3.95);

/// Names a train or a parked car.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum VehicleId {
    /// A locomotive with its cars.
    Loco(LocoId),
    /// Parked cars, by name.
    Parked(String),
}

/// The track that a train or parked cars stand on, and the track that they can reach.
#[derive(Debug, Clone)]
pub struct Presence {
    /// Which vehicles these are.
    pub party: VehicleId,
    /// Empty while it stands.
    pub noses: SmallVec<[Nose; 1]>,
    /// Never negative, whichever end leads.
    pub speed: Speed,
    /// Whether its data is fresh enough to take its speed at face value.
    pub is_live: bool,
    pub(super) is_known_standing: bool,
    /// Whether it may be on more than one track.
    pub(super) is_unsure: bool,
    /// The side that leads is left out: a nose's reach stands for it.
    pub(super) body: SmallVec<[Occupied; 2]>,
    /// The parked entries that stand for cars of this very train.
    pub(super) stands_over: Vec<VehicleId>,
}

impl Presence {
    /// Cars that stand still, on every track where they may be.
    pub fn of_parked(id: &str, parked: &Parked) -> Self {
        let occupied = |part: &BodyPart| Occupied {
            part: *part,
            error: parked.error,
            assumptions: Assumptions::NONE.noting(Cause::UnsureTrack, parked.places.len() > 1),
        };
        Self {
            party: VehicleId::Parked(id.into()),
            noses: SmallVec::new(),
            speed: Speed::ZERO,
            is_live: true,
            is_known_standing: true,
            is_unsure: false,
            body: parked.body.iter().map(occupied).collect(),
            stands_over: Vec::new(),
        }
    }

    /// The train at `now`, on every track where it may be and with every end that may lead.
    pub fn of_train(
        track_state: &TrackState,
        train: &Train,
        makeup: &Makeup,
        now: Timestamp,
    ) -> Self {
        let TrackState { yard, switches, .. } = *track_state;
        let (locator, fleet) = (train.locator(), &yard.file().fleet);
        let (extents, integrity) = (train.extents(makeup), train.integrity(now));
        let is_live = integrity == Integrity::Tracked;
        let nearby = train.formation().nearby();
        let is_consist_known = train.believed_consist(yard).is_some()
            && train.cars_end().is_some()
            && !nearby.iter().any(|it| it.relation.is_question());
        let assumed = |index: usize, candidate: &Candidate, length: Metres| {
            let has_cars = length > makeup.extent(false);
            Assumptions::with_chance(yard, candidate.chance())
                .noting(Cause::UnsureTrack, !candidate.is_settled())
                .doubting(
                    Cause::UnsureTrack,
                    index > 0 || integrity == Integrity::Lost && locator.is_moving(),
                )
                .doubting(Cause::UnreportedSwitch, candidate.is_choosing_leg())
                .noting(Cause::UnknownConsist, has_cars && !is_consist_known)
                .noting(Cause::Silence, !is_live)
        };
        let runs = End::BOTH.map(|end| (end, train.run(fleet, makeup, end, now)));
        // Reported cars that have not moved yet are at one end only, though both count.
        let is_either_end = train.cars_end().is_none()
            && train.believed_consist(yard).is_some_and(|it| it.cars > 0);
        let mut body = SmallVec::new();
        for (end, _) in runs
            .iter()
            .filter(|(end, run)| run.is_none() || locator.leading() != Some(*end))
        {
            for (index, candidate) in locator.candidates().iter().enumerate() {
                let (error, assumptions) = (
                    candidate.allowance(),
                    assumed(index, candidate, extents[*end].most),
                );
                let extent = extents[*end].most + error;
                let lie = train.lie(yard, switches, candidate, *end, extent);
                let parts = BodyPart::along(yard, &lie, extent).enumerate();
                body.extend(parts.map(|(leg, part)| {
                    Occupied {
                        part,
                        error,
                        assumptions: assumptions
                            .on_way(&lie, leg, Cause::UnsureTrack)
                            .doubting(Cause::UnknownConsist, is_either_end),
                    }
                }));
            }
        }
        let until_braking = Thresholds::TIME_IN_HAND + yard.file().alerts.reaction_s;
        let later_speed = locator.speed_after(until_braking, fleet);
        let mut noses = SmallVec::new();
        for (index, candidate) in locator.candidates().iter().enumerate() {
            for (end, run) in runs.iter().filter_map(|(end, run)| Some((*end, (*run)?))) {
                let pushed = train.pushed(yard, makeup, end);
                let leads = Assumptions::with_chance(
                    yard,
                    if is_live {
                        locator.chance_of_leading(end)
                    } else {
                        1.0
                    },
                );
                let is_unsure = is_live && locator.leading() != Some(end);
                let leading = LeadingEnd {
                    end,
                    pushed,
                    run,
                    later_speed,
                    assumptions: assumed(index, candidate, pushed)
                        .and(leads)
                        .doubting(Cause::UnsureTrack, is_unsure),
                };
                noses.push(Nose::of(track_state, makeup, candidate, leading, &body));
            }
        }
        Self {
            party: VehicleId::Loco(train.loco().clone()),
            noses,
            speed: locator.speed(),
            is_live,
            is_unsure: locator.likely_candidates(yard).len() > 1,
            is_known_standing: is_live && locator.is_surely_standing(),
            body,
            stands_over: (nearby.iter().filter(|it| it.is_under_train()))
                .map(|it| VehicleId::Parked(it.id.clone()))
                .collect(),
        }
    }

    /// Visits each leg that it can reach. Chained iterators are much slower here.
    #[inline]
    pub(super) fn for_each_leg<'a>(&'a self, mut visit: impl FnMut(Ahead<'a>)) {
        for nose in &self.noses {
            for (index, leg) in nose.reach.legs.iter().enumerate() {
                visit(Ahead { nose, index, leg });
            }
        }
    }

    pub(super) fn is_at_coupling_speed(&self) -> bool {
        self.is_live && self.speed < COUPLING_SPEED
    }

    pub(super) fn lies_on(&self, span: Span) -> bool {
        self.body
            .iter()
            .any(|it| !it.assumptions.is_unlikely() && it.part.span.overlap(span).is_some())
    }

    pub(super) fn touches(&self, yard: &Yard, node: NodeId) -> bool {
        let legs = self.noses.iter().flat_map(|nose| &nose.reach.legs);
        let mut zones = (legs.map(|leg| leg.heading.zone()))
            .chain(self.body.iter().map(|it| it.part.span.zone));
        zones.any(|zone| yard[zone].from == node || yard[zone].to == node)
    }

    /// Whether it is under way toward `node`, or through its clearance.
    pub fn is_passing(&self, yard: &Yard, node: NodeId) -> bool {
        let fouls = |Occupied { part, .. }: &Occupied| {
            let mut foulings = yard.foulings(part.span.zone).iter();
            foulings.any(|it| it.node == node && it.span.overlap(part.span).is_some())
        };
        !self.noses.is_empty() && (self.is_bound_for(yard, node) || self.body.iter().any(fouls))
    }

    pub(super) fn is_bound_for(&self, yard: &Yard, node: NodeId) -> bool {
        let mut legs = self.noses.iter().flat_map(|nose| &nose.reach.legs);
        legs.any(|leg| yard.toward(leg.heading) == node)
    }

    /// `None` for parked cars.
    pub fn loco(&self) -> Option<&LocoId> {
        match &self.party {
            VehicleId::Loco(loco) => Some(loco),
            VehicleId::Parked(_) => None,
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
            VehicleId::Loco(loco) => conflict.other = Some(loco.clone()),
            VehicleId::Parked(id) => conflict.object = Some(id.clone()),
        }
        Some(conflict)
    }
}
