//! One approach as a row of posts, with a section between every two of them.

use std::ops::RangeBounds;

use smallvec::SmallVec;

use super::Way;
use super::detector::Tally;
use super::sensors::Sensors;
use crate::units::Metres;
use crate::yard::{Approach, Mark, Neighbour, Route, Span, Yard};

/// The most detectors of other crossings that one approach compares itself with.
const MAX_COMPARED_DETECTORS: usize = 8;
/// Detectors closer than this may report one train in either order.
const SAME_PLACE: Metres = Metres(5.0);

/// A set of cells, one bit each. Cell `n` is the track from post `n` to the next.
pub(super) type Cells = u16;

/// A detector on the line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Post {
    pub sensor: usize,
    pub mark: Mark,
    /// The way in which the approach's trains pass it.
    pub way: Way,
}

/// A detector on the edge of a section.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Gate {
    pub sensor: usize,
    pub inward: Way,
    /// Trains may come in by it.
    pub admits: bool,
}

/// The track between two posts, with its branches as far as their guards.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Section {
    pub cells: Cells,
    /// The first post, the last post, then the guards.
    pub gates: SmallVec<[Gate; 2]>,
    /// Long enough that its two posts report a train in the order in which it met them.
    pub is_ordered: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct LinePlan {
    pub posts: Vec<Post>,
    /// The index of the start detector among the posts.
    pub start: usize,
    pub road: Mark,
    pub sections: Vec<Section>,
    /// The section of the crossing's own count.
    pub own: usize,
    /// The section from the first post to the last: the second count.
    pub wide: usize,
    /// Each with the cells that its own count covers.
    pub neighbours: Vec<(Neighbour, Cells)>,
    pub is_both_ways: bool,
    /// The stop detector of the opposite approach, inward toward the road. A train that clears it
    /// outward is leaving. `None` too where trains are expected to come back.
    pub inner: Option<Gate>,
    pub own_spans: Vec<Span>,
    pub wide_spans: Vec<Span>,
}

impl LinePlan {
    pub fn new(
        yard: &Yard,
        (crossing, number): (usize, usize),
        approach: &Approach,
        sensors: &mut Sensors,
    ) -> Option<Self> {
        let mut survey = Survey {
            yard,
            approach,
            sensors,
        };
        let entry = &yard.file().crossings[crossing].approaches[number];
        let (road, _) = approach.wide.locate(yard, approach.road)?;
        let start = survey.post(&entry.start, None)?;
        let stop = survey.post(&entry.stop, None)?;
        let inner = survey.inner(crossing, start.mark, road);
        let mut posts = vec![start, stop];
        posts.extend(inner);
        survey.add_witnesses(&mut posts, crossing, &entry.line);
        tiny_sort::stable::sort_by_key(&mut posts, |post| post.mark);
        let place = |sensor| posts.iter().position(|post| post.sensor == sensor);
        let (start, stop) = (place(start.sensor)?, place(stop.sensor)?);
        let sections = survey.sections(&posts)?;
        let section = |cells| sections.iter().position(|section| section.cells == cells);
        let (own, wide) = (cells(start, stop), cells(0, posts.len() - 1));
        let neighbours = approach.before.into_iter().chain(approach.after);
        Some(Self {
            start,
            road,
            own: section(own)?,
            wide: section(wide)?,
            neighbours: (neighbours.map(|one| (one, survey.cells_of(one, &posts)))).collect(),
            is_both_ways: survey.is_both_ways(),
            inner: inner
                .filter(|_| !yard.file().crossings[crossing].reversing)
                .map(|post| survey.gate(post.sensor, post.way, true)),
            own_spans: survey.spans(&approach.own, posts[start].mark..posts[stop].mark),
            wide_spans: survey.spans(&approach.wide, ..),
            sections,
            posts,
        })
    }

    /// Only with a neighbour on each side does the second count not depend on own detectors.
    pub fn can_degrade(&self) -> bool {
        self.neighbours.len() == 2
    }

    /// The stop detector, if trains only ever leave by it.
    pub fn only_exit(&self) -> Option<usize> {
        (!self.is_both_ways).then(|| self.sections[self.own].gates[1].sensor)
    }

    /// Whether a change at this sensor bears on the line.
    pub fn watches(&self, sensor: usize) -> bool {
        self.posts.iter().any(|post| post.sensor == sensor) || self.sections[self.wide].has(sensor)
    }

    pub fn longest_cell(&self) -> Metres {
        let cells = self.posts.windows(2);
        let lengths = cells.map(|pair| pair[1].mark.distance - pair[0].mark.distance);
        lengths.max().unwrap_or_default()
    }
}

impl Section {
    pub fn is_watched(&self, tallies: &[Tally]) -> bool {
        self.gates.iter().all(|gate| tallies[gate.sensor].is_sound)
    }

    pub fn has(&self, sensor: usize) -> bool {
        self.gates.iter().any(|gate| gate.sensor == sensor)
    }
}

/// The cells between two posts.
pub(super) fn cells(first: usize, last: usize) -> Cells {
    (first..last).fold(0, |cells, cell| cells | 1 << cell)
}

struct Survey<'a, 'b> {
    yard: &'a Yard,
    approach: &'a Approach,
    sensors: &'a mut Sensors<'b>,
}

impl Survey<'_, '_> {
    fn is_both_ways(&self) -> bool {
        self.approach.is_both_ways
    }

    fn locate(&self, id: &str) -> Option<(usize, Mark, Way)> {
        let index = self.yard.detector_index(id)?;
        let place = self.yard.detector_place(index)?;
        let (mark, heading) = self.approach.wide.locate(self.yard, place)?;
        Some((index, mark, Way::of(heading)))
    }

    fn post(&mut self, id: &str, owner: Option<usize>) -> Option<Post> {
        let (index, mark, way) = self.locate(id)?;
        let sensor = self.sensors.add(index, owner)?;
        self.note_way(sensor, way);
        Some(Post { sensor, mark, way })
    }

    fn note_way(&mut self, sensor: usize, way: Way) {
        self.sensors.note_way(sensor, way);
        if self.is_both_ways() {
            self.sensors.note_way(sensor, way.opposite());
        }
    }

    fn inner(&mut self, crossing: usize, start: Mark, road: Mark) -> Option<Post> {
        let approaches = self.yard.file().crossings[crossing].approaches.iter();
        let stops = approaches.filter_map(|other| Some((self.locate(&other.stop)?.1, &other.stop)));
        let (_, id) = stops
            .filter(|(mark, _)| start < *mark && *mark < road)
            .max()?;
        self.post(id, None)
    }

    /// The detectors of the line's other crossings, those of the two neighbours first.
    fn add_witnesses(&mut self, posts: &mut Vec<Post>, own: usize, line: &str) {
        let crossings = &self.yard.file().crossings;
        let neighbours = self.approach.before.into_iter().chain(self.approach.after);
        let near = neighbours.map(|one| {
            (
                one.crossing,
                &crossings[one.crossing].approaches[one.approach],
            )
        });
        let others = crossings
            .iter()
            .enumerate()
            .filter(|(index, _)| *index != own);
        let far =
            others.flat_map(|(index, other)| other.approaches.iter().map(move |one| (index, one)));
        let most = posts.len() + MAX_COMPARED_DETECTORS;
        for (owner, entry) in near.chain(far).filter(|(_, entry)| entry.line == line) {
            for id in [&entry.start, &entry.stop] {
                if posts.len() < most
                    && let Some(post) = self.post(id, Some(owner))
                    && posts.iter().all(|known| known.sensor != post.sensor)
                {
                    posts.push(post);
                }
            }
        }
    }

    fn gate(&self, sensor: usize, inward: Way, is_entrance: bool) -> Gate {
        Gate {
            sensor,
            inward,
            admits: is_entrance || self.is_both_ways(),
        }
    }

    fn sections(&mut self, posts: &[Post]) -> Option<Vec<Section>> {
        let mut guards = Vec::new();
        for branch in &self.approach.branches {
            for (index, outward) in &branch.guards {
                let sensor = self.sensors.add(*index, None)?;
                let (outward, inward) = (Way::of(*outward), Way::of(outward.reversed()));
                self.note_way(sensor, if branch.is_facing { outward } else { inward });
                guards.push((branch.mark, self.gate(sensor, inward, !branch.is_facing)));
            }
        }
        let mut sections = Vec::new();
        for (first, from) in posts.iter().enumerate() {
            for (last, to) in posts.iter().enumerate().skip(first + 1) {
                let ends = [
                    self.gate(from.sensor, from.way, true),
                    self.gate(to.sensor, to.way.opposite(), false),
                ];
                let between = guards
                    .iter()
                    .filter(|(mark, _)| (from.mark..to.mark).contains(mark));
                sections.push(Section {
                    cells: cells(first, last),
                    gates: ends
                        .into_iter()
                        .chain(between.map(|(_, gate)| *gate))
                        .collect(),
                    is_ordered: to.mark.distance - from.mark.distance >= SAME_PLACE,
                });
            }
        }
        Some(sections)
    }

    /// None of them, if one of the neighbour's detectors is off this line.
    fn cells_of(&self, neighbour: Neighbour, posts: &[Post]) -> Cells {
        let entry = &self.yard.file().crossings[neighbour.crossing].approaches[neighbour.approach];
        let place = |id| {
            let (_, mark, _) = self.locate(id)?;
            posts.iter().position(|post| post.mark == mark)
        };
        let ends = place(&entry.start).zip(place(&entry.stop));
        ends.map_or(0, |(start, stop)| cells(start, stop))
    }

    fn spans(&self, route: &Route, marks: impl RangeBounds<Mark>) -> Vec<Span> {
        let branches = self.approach.branches.iter();
        let beside = branches.filter(|branch| marks.contains(&branch.mark));
        let along = route.spans(self.yard).map(|(_, span)| span);
        along
            .chain(beside.flat_map(|branch| branch.spans.iter().copied()))
            .collect()
    }
}
