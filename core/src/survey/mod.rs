//! Checking a yard against the fixes of the trains that have run on it.
//!
//! One fix is worth little, but a receiver's errors average out over many trips and a map's do not.

mod alignment;
mod drive;
mod matching;
mod undrawn;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use self::alignment::Misfits;
pub use self::drive::Drives;
use self::matching::{Matched, Matcher};
use crate::language::TypedReason;
use crate::language::messages::evidence;
use crate::units::Metres;
use crate::yard::edit::{Edit, EditError};
use crate::yard::{LatLon, Point, Yard};

/// One trip may be a receiver's mistake.
const FEWEST_TRIPS: usize = 2;
/// A pass that so small a share of the trips over its node took is taken for such mistakes too.
const LEAST_SHARE_OF_TRIPS: f64 = 0.01;
/// A lower `map_error_m` holds for every track, so nearly all of them must have been driven.
const DRIVEN_FOR_LOWER_ERROR: f64 = 0.9;

/// What the drives show of a yard.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Survey {
    /// The fixes that were used: those of moving trains, a few metres apart.
    pub fixes: usize,
    /// The track that was driven often enough to be measured.
    pub driven_m: Metres,
    /// All the yard's track.
    pub total_m: Metres,
    /// What the fixes support for the driven track, once it is corrected. `None` if there is none.
    pub map_error_m: Option<Metres>,
    /// To be made in this order. Any of them may be left out.
    pub proposals: Vec<Proposal>,
}

/// One correction.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Proposal {
    /// What is wrong, and how the drives show it.
    pub evidence: TypedReason,
    /// `None` if it is about the whole yard.
    pub at: Option<LatLon>,
    /// What puts it right.
    pub edit: Edit,
}

impl Survey {
    /// A shift of the whole is taken out first, so that what remains is the fault of one track.
    pub fn of(yard: &Yard, drives: &Drives) -> Result<Self, EditError> {
        let mut survey = Self {
            fixes: drives.fixes(),
            total_m: yard.zones().map(|(_, zone)| zone.length).sum(),
            ..Self::default()
        };
        survey.proposals.extend(alignment::shift(yard, drives)?);
        let shifted = survey.applied_to(yard)?;
        let mut trips = Matcher::new(&shifted)?.follow(drives);
        let new_track = undrawn::track(&shifted, drives, &mut trips)?;
        survey
            .proposals
            .extend(Misfits::of(&shifted, &trips).corrections(&shifted));
        survey.proposals.extend(forbidden_passes(&shifted, &trips));
        survey.proposals.extend(new_track);

        let corrected = survey.applied_to(yard)?;
        let misfits = Misfits::of(&corrected, &Matcher::new(&corrected)?.follow(drives));
        (survey.driven_m, survey.map_error_m) = (misfits.measured_length(), misfits.map_error());
        survey.propose_map_error(yard.file().map_error());
        Ok(survey)
    }

    /// The yard with every correction made.
    pub fn applied_to(&self, yard: &Yard) -> Result<Yard, EditError> {
        let edits = Vec::from_iter(self.proposals.iter().map(|it| it.edit.clone()));
        Ok(yard.edit(&edits)?.yard)
    }

    fn propose_map_error(&mut self, present: Metres) {
        let is_driven = self.driven_m >= self.total_m * DRIVEN_FOR_LOWER_ERROR;
        if let Some(error) = self
            .map_error_m
            .filter(|it| *it > present || (is_driven && *it < present))
        {
            self.proposals.push(Proposal {
                evidence: TypedReason::new(
                    evidence::MAP_ERROR,
                    &[("metres", &error.0), ("present", &present.0)],
                ),
                at: None,
                edit: Edit::SetMapError(error),
            });
        }
    }
}

impl Proposal {
    fn at(yard: &Yard, point: Option<Point>, evidence: TypedReason, edit: Edit) -> Self {
        let at = point.map(|it| yard.projection().to_lat_lon(it).rounded());
        Self { evidence, at, edit }
    }
}

fn forbidden_passes(yard: &Yard, trips: &[Vec<Matched>]) -> Vec<Proposal> {
    let (mut by_node, mut forbidden) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, Vec<_>>::new());
    for step in trips.iter().flatten() {
        for (node, [one, other]) in step.passes.iter().copied() {
            *by_node.entry(node).or_default() += 1;
            if !yard[node].is_passable(one, other) {
                forbidden
                    .entry((node, [one.min(other), one.max(other)]))
                    .or_default()
                    .push(step.time);
            }
        }
    }
    forbidden.retain(|(node, _), times| {
        times.len() >= FEWEST_TRIPS
            && times.len() as f64 >= by_node[node] as f64 * LEAST_SHARE_OF_TRIPS
    });
    let proposals = forbidden.into_iter().filter_map(|((node, zones), times)| {
        let zones = zones.map(|zone| yard[zone].id.clone());
        let [from, to] = zones.each_ref().map(|zone| yard.zone_label(zone));
        let first = times.iter().min()?;
        let evidence = TypedReason::new(
            evidence::PASS,
            &[
                ("from", &from),
                ("to", &to),
                ("trips", &times.len()),
                ("time", first),
            ],
        );
        let edit = Edit::SetPass {
            node: yard[node].id.clone(),
            zones,
            is_allowed: true,
        };
        Some(Proposal::at(yard, yard.node_point(node), evidence, edit))
    });
    proposals.collect()
}
