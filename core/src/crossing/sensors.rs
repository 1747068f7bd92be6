//! The detectors that one controller reads, itself or through a neighbour.

use super::Way;
use crate::units::Seconds;
use crate::yard::Yard;

/// A detector as one controller sees it.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Sensor {
    pub id: String,
    /// In the yard file.
    pub index: usize,
    /// The crossing that reads it and passes on its tally; `None` if this one reads it itself.
    pub owner: Option<usize>,
    pub heartbeat: Option<Seconds>,
    /// The ways in which trains pass it. Where there is only one, it need not say.
    pub ways: Vec<Way>,
    /// The ids of the nodes that lie forward and backward.
    pub nodes: [String; 2],
}

/// The sensors of a plan that is being made.
pub(super) struct Sensors<'a> {
    pub yard: &'a Yard,
    pub list: Vec<Sensor>,
}

impl Sensors<'_> {
    /// A detector that the controller has any need to read itself is never taken second-hand.
    pub fn add(&mut self, index: usize, owner: Option<usize>) -> Option<usize> {
        if let Some(known) = self.list.iter().position(|sensor| sensor.index == index) {
            self.list[known].owner = owner.and(self.list[known].owner);
            return Some(known);
        }
        let yard = self.yard;
        let zone = &yard[yard.detector_place(index)?.zone()];
        let entry = &yard.file().detectors[index];
        self.list.push(Sensor {
            id: entry.id.clone(),
            index,
            owner,
            heartbeat: entry.heartbeat_s,
            ways: Vec::new(),
            nodes: [zone.to, zone.from].map(|node| yard[node].id.clone()),
        });
        Some(self.list.len() - 1)
    }

    pub fn note_way(&mut self, sensor: usize, way: Way) {
        let ways = &mut self.list[sensor].ways;
        if !ways.contains(&way) {
            ways.push(way);
        }
    }
}
