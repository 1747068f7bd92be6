//! Each approach of the yard file, laid on the track.

use std::collections::BTreeMap;

use super::{ApproachEntry, Branch, CrossingEntry, Route};
use crate::collect::CollectByInsertion;
use crate::units::Metres;
use crate::yard::{Position, Yard};

/// The approach of another crossing on the same line, by its indices in the yard file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Neighbour {
    /// Among the yard file's crossings.
    pub crossing: usize,
    /// Among that crossing's approaches.
    pub approach: usize,
}

/// One approach of the yard file, laid on the track.
#[derive(Debug, Clone)]
pub struct Approach {
    /// From the start detector over the road to the stop detector.
    pub own: Route,
    /// From the start detector of `before` to the stop detector of `after`, or as far as they go.
    pub wide: Route,
    /// Where the road meets the track, facing as the trains run.
    pub road: Position,
    /// From the start detector to the road.
    pub length: Metres,
    /// Only a neighbour that is joined to this approach by track with no unguarded branch.
    pub before: Option<Neighbour>,
    /// The next crossing on the line, under the same condition as `before`.
    pub after: Option<Neighbour>,
    /// Along `wide`.
    pub branches: Vec<Branch>,
    /// Some approach runs over part of `wide` the other way.
    pub is_both_ways: bool,
}

impl Yard {
    /// For each crossing, each of its approaches; `None` where no train can run from the start
    /// detector over the road to the stop detector.
    pub fn approaches(&self) -> Vec<Vec<Option<Approach>>> {
        let survey = Survey::of(self);
        let crossings = || self.file().crossings.iter();
        let alone: Vec<Vec<_>> = crossings()
            .map(|crossing| {
                let entries = crossing.approaches.iter();
                entries.map(|entry| survey.lay(crossing, entry)).collect()
            })
            .collect();
        let mut joined = alone.clone();
        for (crossing, approaches) in crossings().zip(&mut joined) {
            for (entry, approach) in crossing.approaches.iter().zip(approaches) {
                if let Some(approach) = approach {
                    survey.join(approach, entry, &alone);
                }
            }
        }
        joined
    }

    /// The index of a detector in the yard file.
    pub fn detector_index(&self, id: &str) -> Option<usize> {
        let mut detectors = self.file().detectors.iter();
        detectors.position(|detector| detector.id == id)
    }

    /// Where the detector with this index stands, facing its zone's `to` node.
    pub fn detector_place(&self, index: usize) -> Option<Position> {
        let entry = self.file().detectors.get(index)?;
        self.find_place(&entry.zone, entry.offset_m).ok()
    }

    /// The place of each detector; `None` for those that watch a road, not the track.
    pub fn train_detectors(&self) -> Vec<Option<Position>> {
        let file = self.file();
        let mut detectors: Vec<_> = (0..file.detectors.len())
            .map(|index| self.detector_place(index))
            .collect();
        let obstacles = file
            .crossings
            .iter()
            .filter_map(|one| one.obstacle.as_ref());
        for index in obstacles.filter_map(|id| self.detector_index(id)) {
            detectors[index] = None;
        }
        detectors
    }

    /// Where a crossing's road meets each track, facing its zone's `to` node.
    pub fn roads(&self, crossing: &CrossingEntry) -> impl Iterator<Item = Position> + Clone {
        let places = crossing.at.iter();
        places.filter_map(|place| self.find_place(&place.zone, place.offset_m).ok())
    }
}

struct Survey<'a> {
    yard: &'a Yard,
    detectors: Vec<Option<Position>>,
    crossings: BTreeMap<&'a str, usize>,
}

impl<'a> Survey<'a> {
    fn of(yard: &'a Yard) -> Self {
        let file = yard.file();
        let ids = file.crossings.iter().map(|crossing| crossing.id.as_str());
        Self {
            yard,
            detectors: yard.train_detectors(),
            crossings: ids.zip(0..).collect_by_insertion(),
        }
    }

    fn lay(&self, crossing: &CrossingEntry, entry: &ApproachEntry) -> Option<Approach> {
        let yard = self.yard;
        let place = |id| self.detectors[yard.detector_index(id)?];
        let (start, stop) = (place(&entry.start)?, place(&entry.stop)?);
        let ways = yard.roads(crossing).flat_map(|road| {
            [start, yard.turned(start)].map(|start| {
                let to_road = Route::find(yard, start, road)?;
                let own = to_road.then(&Route::find(yard, to_road.end(), stop)?);
                Some((own, to_road))
            })
        });
        let (own, to_road) = ways.flatten().min_by_key(|(own, _)| own.length(yard))?;
        Some(Approach {
            wide: own.clone(),
            own,
            road: to_road.end(),
            length: to_road.length(yard),
            before: None,
            after: None,
            branches: Vec::new(),
            is_both_ways: false,
        })
    }

    fn join(&self, approach: &mut Approach, entry: &ApproachEntry, all: &[Vec<Option<Approach>>]) {
        let yard = self.yard;
        let (start, stop) = (approach.own.start(), approach.own.end());
        let before = self.link(&entry.before, entry, all, |other| (other.start(), start));
        if let Some((neighbour, link)) = before {
            approach.before = Some(neighbour);
            approach.wide = link.then(&approach.wide);
        }
        let after = self.link(&entry.after, entry, all, |other| (stop, other.end()));
        if let Some((neighbour, link)) = after {
            approach.after = Some(neighbour);
            approach.wide = approach.wide.then(&link);
        }
        approach.branches = Branch::all(yard, &approach.wide, &self.detectors);
        let mut others = (all.iter().flatten().flatten()).flat_map(|other| other.own.spans(yard));
        approach.is_both_ways = others.any(|(other, theirs)| {
            let mut spans = approach.wide.spans(yard);
            spans.any(|(heading, ours)| {
                other == heading.reversed() && ours.overlap(theirs).is_some()
            })
        });
    }

    /// The neighbour's approach on the same line, and the run between the two `ends`.
    fn link(
        &self,
        id: &Option<String>,
        entry: &ApproachEntry,
        all: &[Vec<Option<Approach>>],
        ends: impl Fn(&Route) -> (Position, Position),
    ) -> Option<(Neighbour, Route)> {
        let crossing = *self.crossings.get(id.as_deref()?)?;
        let entries = &self.yard.file().crossings[crossing].approaches;
        let candidates = entries.iter().zip(&all[crossing]).enumerate();
        candidates
            .filter(|(_, (other, _))| other.line == entry.line)
            .find_map(|(approach, (_, other))| {
                let (from, to) = ends(&other.as_ref()?.own);
                let link = Route::find(self.yard, from, to)?;
                let branches = Branch::all(self.yard, &link, &self.detectors);
                (link.end().heading() == to.heading() && branches.iter().all(|one| one.is_guarded))
                    .then_some((Neighbour { crossing, approach }, link))
            })
    }
}
