//! What one controller knows of the track, worked out once from the yard file.

use std::collections::BTreeSet;

use super::line_plan::LinePlan;
use super::sensors::{Sensor, Sensors};
use crate::units::Metres;
use crate::yard::{Approach, Position, Yard, ZoneId};

/// What one crossing's controller knows of the track.
#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    /// The crossing's id in the yard file.
    pub id: String,
    /// In the yard file. Crossings go by this number among themselves.
    pub index: usize,
    /// Where the road meets each track.
    pub roads: Vec<Position>,
    /// Its controller is a process of its own.
    pub is_standalone: bool,
    /// The crossings that this one exchanges reports with, and their ids.
    pub peers: Vec<(usize, String)>,
    /// The zones on which a locomotive may matter to it.
    pub catchment: BTreeSet<ZoneId>,
    /// Equal for controllers whose yard files number the detectors and crossings alike.
    pub(super) fingerprint: u32,
    pub(super) sensors: Vec<Sensor>,
    pub(super) obstacle: Option<usize>,
    /// One for each approach; `None` where its detectors do not lie on either side of the road.
    pub(super) lines: Vec<Option<LinePlan>>,
    pub(super) line_names: Vec<String>,
}

impl Plan {
    /// A plan for each crossing that has an approach. The others are not ours to control.
    pub fn all(yard: &Yard) -> Vec<Self> {
        let approaches = yard.approaches();
        let fingerprint = fingerprint(yard);
        let controlled = approaches.iter().enumerate();
        let mut plans: Vec<Self> = controlled
            .filter(|(_, approaches)| !approaches.is_empty())
            .map(|(index, approaches)| Self::new(yard, index, approaches, fingerprint))
            .collect();
        // A report is known to be fresh only by the answer that it holds, so links go both ways.
        let mut links = BTreeSet::new();
        for plan in &plans {
            for peer in plan.sources() {
                links.extend([(plan.index, peer), (peer, plan.index)]);
            }
        }
        for plan in &mut plans {
            let linked = links.range((plan.index, 0)..(plan.index + 1, 0));
            let named = |(_, peer): &(_, usize)| (*peer, yard.file().crossings[*peer].id.clone());
            plan.peers = linked.map(named).collect();
        }
        plans
    }

    /// The ids of the detectors that this controller reads itself.
    pub fn detectors(&self) -> impl Iterator<Item = &str> {
        self.own().map(|(_, sensor)| sensor.id.as_str())
    }

    /// Equal for two plans of a crossing that count in the same way, however their yards are numbered.
    pub fn digest(&self, yard: &Yard) -> u32 {
        let crossing = |index: usize| yard.file().crossings[index].id.as_str();
        let mut ids = vec![self.id.as_str()];
        let mut numbers = vec![
            self.is_standalone.into(),
            self.obstacle.map_or(0, |it| it + 1),
        ];
        ids.extend(self.peers.iter().map(|(_, id)| id.as_str()));
        for sensor in &self.sensors {
            ids.extend([sensor.id.as_str(), sensor.owner.map_or("", crossing)]);
            numbers.push(sensor.heartbeat.map_or(0, |period| period.0 as usize));
            numbers.extend(sensor.ways.iter().map(|way| *way as usize));
        }
        for (index, line) in self.laid_lines() {
            numbers.extend([
                index,
                line.start,
                line.own,
                line.wide,
                line.is_both_ways.into(),
            ]);
            for post in &line.posts {
                let from_road = (post.mark.distance - line.road.distance).abs();
                numbers.extend([post.sensor, post.way as usize, from_road.0.round() as usize]);
            }
            for gate in line.sections.iter().flat_map(|section| &section.gates) {
                numbers.extend([gate.sensor, gate.inward as usize, gate.admits.into()]);
            }
            for (neighbour, cells) in &line.neighbours {
                ids.push(crossing(neighbour.crossing));
                numbers.extend([neighbour.approach, usize::from(*cells)]);
            }
        }
        let numbers = numbers.into_iter().flat_map(|it| (it as u32).to_le_bytes());
        fnv1a(terminated(ids.into_iter()).chain(numbers))
    }

    /// Whether controllers that run on the two plans can read each other's reports.
    pub fn shares_layout(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }

    pub(super) fn own(&self) -> impl Iterator<Item = (usize, &Sensor)> {
        let sensors = self.sensors.iter().enumerate();
        sensors.filter(|(_, sensor)| sensor.owner.is_none())
    }

    pub(super) fn own_sensor(&self, id: &str) -> Option<usize> {
        let (index, _) = self.own().find(|(_, sensor)| sensor.id == id)?;
        Some(index)
    }

    pub(super) fn laid_lines(&self) -> impl Iterator<Item = (usize, &LinePlan)> {
        let lines = self.lines.iter().enumerate();
        lines.filter_map(|(index, line)| Some((index, line.as_ref()?)))
    }

    fn new(yard: &Yard, index: usize, approaches: &[Option<Approach>], fingerprint: u32) -> Self {
        let entry = &yard.file().crossings[index];
        let mut sensors = Sensors {
            yard,
            list: Vec::new(),
        };
        let named = entry.approaches.iter();
        let named = named.flat_map(|approach| [&approach.start, &approach.stop]);
        for detector in named.filter_map(|id| yard.detector_index(id)) {
            sensors.add(detector, None);
        }
        let obstacle = entry.obstacle.as_ref();
        let obstacle = obstacle.and_then(|id| sensors.add(yard.detector_index(id)?, None));
        let lines = approaches.iter().enumerate().map(|(number, approach)| {
            LinePlan::new(yard, (index, number), approach.as_ref()?, &mut sensors)
        });
        let lines: Vec<_> = lines.collect();
        let roads: Vec<_> = yard.roads(entry).collect();
        Self {
            id: entry.id.clone(),
            index,
            catchment: catchment(yard, &roads, &lines),
            roads,
            is_standalone: entry.standalone,
            peers: Vec::new(),
            fingerprint,
            lines,
            line_names: (entry.approaches.iter().map(|one| one.line.clone())).collect(),
            sensors: sensors.list,
            obstacle,
        }
    }

    fn sources(&self) -> impl Iterator<Item = usize> {
        let neighbours = self.laid_lines().flat_map(|(_, line)| &line.neighbours);
        let owners = self.sensors.iter().filter_map(|sensor| sensor.owner);
        owners.chain(neighbours.map(|(neighbour, _)| neighbour.crossing))
    }
}

fn catchment(yard: &Yard, roads: &[Position], lines: &[Option<LinePlan>]) -> BTreeSet<ZoneId> {
    /// Room for a train whose locomotive is further out than its cars.
    const BEYOND_POSTS: Metres = Metres(300.0);
    let posts = lines.iter().flatten().flat_map(|line| {
        (line.posts.iter()).map(|post| (post.mark.distance - line.road.distance).abs())
    });
    let horizon = posts.max().unwrap_or_default() + BEYOND_POSTS;
    let ways = roads.iter().flat_map(|road| [*road, yard.turned(*road)]);
    let legs = ways.flat_map(|way| yard.reach(way, horizon, |_| true).legs);
    let mut zones = BTreeSet::new();
    zones.extend(legs.map(|leg| leg.heading.zone()));
    zones
}

/// Of everything that a report refers to by number.
fn fingerprint(yard: &Yard) -> u32 {
    let file = yard.file();
    let detectors = file.detectors.iter().flat_map(|one| [&one.id, &one.zone]);
    let crossings = file.crossings.iter().flat_map(|crossing| {
        let approaches = crossing.approaches.iter();
        let names = approaches.flat_map(|approach| [&approach.start, &approach.stop]);
        std::iter::once(&crossing.id).chain(names)
    });
    fnv1a(terminated(detectors.chain(crossings).map(String::as_str)))
}

fn terminated<'a>(ids: impl Iterator<Item = &'a str>) -> impl Iterator<Item = u8> {
    ids.flat_map(|id| id.bytes().chain([0]))
}

fn fnv1a(bytes: impl Iterator<Item = u8>) -> u32 {
    bytes.fold(0x811c_9dc5, |hash, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    })
}
