//! The track that vehicles stand on, and the track that they can reach.

use smallvec::SmallVec;

use super::nose::Ahead;
use super::{Conflict, Figures, Ground, Kind, Nose};
use crate::locate::{BodyPart, Candidate, Contact, End, Parked, Train};
use crate::train::{LocoId, Makeup};
use crate::units::{Metres, Speed, Timestamp};
use crate::yard::{Level, NodeId, Span, Yard};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Party {
    Loco(LocoId),
    Parked(String),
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
    pub(super) body: SmallVec<[BodyPart; 2]>,
    pub(super) error: Metres,
}

impl Presence {
    pub fn of_parked(id: &str, parked: &Parked) -> Self {
        Self {
            party: Party::Parked(id.into()),
            noses: SmallVec::new(),
            speed: Speed::ZERO,
            is_live: true,
            is_known_standing: true,
            is_unsure: false,
            body: parked.body[..].into(),
            error: parked.error,
        }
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
        let mut body = SmallVec::new();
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
                noses.push(Nose::of(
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
            party: Party::Loco(train.loco().clone()),
            noses,
            speed: locator.speed(),
            is_live,
            is_unsure: locator.candidates().len() > 1,
            is_known_standing: is_live && locator.is_surely_standing(),
            body,
            error,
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

    pub(super) fn lies_on(&self, span: Span) -> bool {
        self.body
            .iter()
            .any(|part| part.span.overlap(span).is_some())
    }

    pub(super) fn is_bound_for(&self, yard: &Yard, node: NodeId) -> bool {
        let mut legs = self.noses.iter().flat_map(|nose| &nose.reach.legs);
        legs.any(|leg| yard.toward(leg.heading) == node)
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
