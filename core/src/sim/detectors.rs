//! Train detectors, which report each nose and tail with its direction.

use std::collections::BTreeMap;

use super::{Path, SeededRandom, Train};
use crate::crossing::{CrossingEvent, Detection, DetectorState};
use crate::engine::Event;
use crate::units::Metres;
use crate::yard::{Heading, Span, Yard, ZoneId};

/// How far back to look for the edge of the track that crossings count trains on, and in what steps.
const LONGEST_RUN_IN: Metres = Metres(3000.0);
const RUN_IN_STEP: Metres = Metres(5.0);

/// The detectors under a train, by their indices in the yard file, each with the way it is passed.
type Covered = BTreeMap<usize, Heading>;

#[derive(Debug, Clone, Default)]
pub(super) struct Detectors {
    by_zone: BTreeMap<ZoneId, Vec<(usize, Metres)>>,
    /// The track on which some crossing counts trains.
    counted: Vec<Span>,
    covered: Covered,
}

impl Detectors {
    pub fn new(yard: &Yard) -> Self {
        let mut detectors = Self::default();
        for (index, place) in yard.train_detectors().into_iter().enumerate() {
            if let Some(place) = place {
                let here = detectors.by_zone.entry(place.zone()).or_default();
                here.push((index, yard.offset(place)));
            }
        }
        for approach in yard.approaches().into_iter().flatten().flatten() {
            let branches = approach
                .branches
                .iter()
                .flat_map(|branch| branch.spans.clone());
            let along = approach.wide.spans(yard).map(|(_, span)| span);
            detectors.counted.extend(along.chain(branches));
        }
        detectors
    }

    /// What the detectors have to say since they were last read.
    pub fn read(&mut self, yard: &Yard, trains: &[Train]) -> Vec<Event> {
        let under = |train: &Train| self.under(yard, train.path(), train.tail(), train.nose());
        let covered = trains.iter().flat_map(under).collect();
        let before = std::mem::replace(&mut self.covered, covered);
        changes(yard, &before, &self.covered).collect()
    }

    /// What they would have said as `train` ran in to where it is first put, so that the
    /// crossings' counts start out right.
    pub fn run_in(&mut self, yard: &Yard, train: &Train, chance: &mut SeededRandom) -> Vec<Event> {
        let length = train.nose() - train.tail();
        let is_counted = |path: &Path, nose: Metres| {
            let mut body = path.spans(yard, nose - length, nose);
            body.any(|part| self.counted.iter().any(|span| span.overlap(part).is_some()))
        };
        if !is_counted(train.path(), train.nose()) {
            return Vec::new();
        }
        let (under, start) = train.path().part(yard, train.tail(), train.nose());
        let path = under
            .reversed(yard)
            .extended(yard, LONGEST_RUN_IN, chance, |_| true)
            .reversed(yard);
        let end = path.length() - under.length() + train.nose() - start;
        let places = (0..).map(|back| end - RUN_IN_STEP * f64::from(back));
        let places: Vec<_> = places
            .take_while(|nose| *nose >= length && is_counted(&path, *nose))
            .collect();
        let (mut before, mut events) = (Covered::new(), Vec::new());
        for nose in places.into_iter().rev() {
            let covered = self.under(yard, &path, nose - length, nose);
            events.extend(changes(yard, &before, &covered));
            before = covered;
        }
        self.covered.extend(before);
        events
    }

    fn under(&self, yard: &Yard, path: &Path, tail: Metres, nose: Metres) -> Covered {
        let mut covered = Covered::new();
        for stage in path.between(tail, nose) {
            for (index, offset) in self
                .by_zone
                .get(&stage.heading.zone())
                .into_iter()
                .flatten()
            {
                let place = stage.start + yard.position_at_offset(stage.heading, *offset).along();
                if (tail..=nose).contains(&place) {
                    covered.insert(*index, stage.heading);
                }
            }
        }
        covered
    }
}

fn changes<'a>(
    yard: &'a Yard,
    before: &'a Covered,
    after: &'a Covered,
) -> impl Iterator<Item = Event> {
    let only_in = move |these: &'a Covered, those: &'a Covered, state| {
        let alone = these
            .iter()
            .filter(move |(index, _)| !those.contains_key(index));
        alone.map(move |(index, heading)| {
            Event::Crossing(CrossingEvent::Detection(Detection {
                detector: yard.file().detectors[*index].id.clone(),
                state,
                toward: Some(yard[yard.toward(*heading)].id.clone()),
                retained: false,
            }))
        })
    };
    only_in(after, before, DetectorState::Occupied).chain(only_in(
        before,
        after,
        DetectorState::Cleared,
    ))
}
