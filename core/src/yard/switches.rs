//! How the switches are set, as far as anyone has said lately.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Heading, NodeId, Yard, ZoneId};
use crate::units::{Seconds, Timestamp};

/// How one switch said that it lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct SwitchReport {
    /// The two zones that it joins.
    pub set: [ZoneId; 2],
    /// When it said so.
    pub at: Timestamp,
}

impl SwitchReport {
    /// Switches report every 10 s, so one missed report makes a switch unknown.
    pub const MAX_AGE: Seconds = Seconds(15.0);

    fn is_fresh(&self, now: Timestamp) -> bool {
        now - self.at <= Self::MAX_AGE
    }
}

/// A switch that is not in here lies every way, unless the yard file has it locked or sprung.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Switches(BTreeMap<NodeId, SwitchReport>);

impl Switches {
    /// `None` if the switch has not reported lately.
    pub fn get(&self, node: NodeId) -> Option<&SwitchReport> {
        self.0.get(&node)
    }

    /// Every report that is held, in the order of the nodes.
    pub fn iter(&self) -> impl Iterator<Item = (NodeId, &SwitchReport)> {
        self.0.iter().map(|(node, report)| (*node, report))
    }

    /// Returns whether the switch now lies differently.
    pub fn report(&mut self, node: NodeId, report: Option<SwitchReport>, now: Timestamp) -> bool {
        let report = report.filter(|report| report.is_fresh(now));
        let before = match report {
            Some(report) => self.0.insert(node, report),
            None => self.0.remove(&node),
        };
        let setting = |SwitchReport {
                           set: [one, other], ..
                       }| (one.min(other), one.max(other));
        before.map(setting) != report.map(setting)
    }

    /// Drops the reports that are too old to rely on.
    pub fn forget_stale(&mut self, now: Timestamp) {
        self.0.retain(|_, report| report.is_fresh(now));
    }

    /// How a switch lies: as it reports, or else as the yard file says.
    pub fn setting(&self, yard: &Yard, node: NodeId) -> Option<[ZoneId; 2]> {
        self.get(node).map(|report| report.set).or(yard[node].fixed)
    }

    /// Only a facing move is ever ruled out: a train runs through a trailing switch however it is set.
    pub fn allow(&self, yard: &Yard, from: Heading, to: Heading) -> bool {
        self.setting(yard, yard.toward(from))
            .is_none_or(|set| !set.contains(&from.zone()) || set.contains(&to.zone()))
    }

    /// Whether a train on `arrival` would force the blades at the far end.
    pub fn is_set_against(&self, yard: &Yard, arrival: Heading) -> bool {
        let node = yard.toward(arrival);
        self.setting(yard, node).is_some_and(|set| {
            !yard[node].is_sprung
                && !set.contains(&arrival.zone())
                && yard.next(arrival).any(|next| set.contains(&next.zone()))
        })
    }
}
