//! Switches as they really lie, thrown ahead of the trains.

use std::collections::BTreeMap;

use super::{SeededRandom, Train};
use crate::engine::Event;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{NodeId, Yard, ZoneId};

/// How far ahead of a train its route is set.
const SET_AHEAD: Metres = Metres(300.0);

/// A train that a switch would send the wrong way counts as this much nearer than it is.
const FACING_LEAD: Metres = Metres(100.0);

/// Within the 10 s that the interface asks for.
const REPORT_EVERY: Seconds = Seconds(8.0);

#[derive(Debug, Clone, Default)]
pub(super) struct Switches {
    /// Only the switches that report; nothing depends on how the others lie.
    reporting: BTreeMap<NodeId, Switch>,
}

#[derive(Debug, Clone)]
struct Switch {
    set: [ZoneId; 2],
    report_at: Timestamp,
}

/// A train's call on a switch. The least wins: a train on the switch, and then the nearest.
/// A trailing train that loses runs through.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Call {
    is_ahead: bool,
    distance: Metres,
    pair: [ZoneId; 2],
}

impl Switches {
    /// The switch starts out lying any way.
    pub fn wire(&mut self, yard: &Yard, node: NodeId, now: Timestamp, chance: &mut SeededRandom) {
        if yard[node].is_switch()
            && let Some(set) = chance.pick(&yard[node].passes)
        {
            self.wire_as(node, set, now);
        }
    }

    pub fn wire_as(&mut self, node: NodeId, mut set: [ZoneId; 2], now: Timestamp) {
        set.sort();
        let report_at = now;
        self.reporting.insert(node, Switch { set, report_at });
    }

    /// How each switch that reports lies.
    pub fn lies(&self) -> impl Iterator<Item = (NodeId, [ZoneId; 2])> {
        self.reporting
            .iter()
            .map(|(node, switch)| (*node, switch.set))
    }

    /// Throws what the trains need, and returns the reports that are due.
    pub fn work(&mut self, yard: &Yard, trains: &[Train], now: Timestamp) -> Vec<Event> {
        if self.reporting.is_empty() {
            return Vec::new();
        }
        let mut calls: Vec<_> = trains.iter().flat_map(|train| calls(yard, train)).collect();
        calls.sort();
        calls.dedup_by_key(|(node, _)| *node);
        for (node, call) in calls {
            if let Some(switch) = self.reporting.get_mut(&node)
                && switch.set != call.pair
            {
                switch.set = call.pair;
                switch.report_at = now;
            }
        }
        let switches = self.reporting.iter_mut();
        let due = switches.filter(|(_, switch)| switch.report_at <= now);
        due.map(|(node, switch)| {
            switch.report_at = now + REPORT_EVERY;
            Event::Switch {
                node: yard[*node].id.clone(),
                set: Some(switch.set.map(|zone| yard[zone].id.clone())),
                retained: false,
            }
        })
        .collect()
    }
}

fn calls(yard: &Yard, train: &Train) -> impl Iterator<Item = (NodeId, Call)> {
    let is_under_way = train.cruising_speed().is_some() || !train.is_standing();
    let ahead = SET_AHEAD * f64::from(is_under_way);
    let stages = train.path().between(train.tail(), train.nose() + ahead);
    stages.windows(2).map(move |pass| {
        let (from, to) = (pass[0].heading, pass[1].heading);
        let distance = pass[0].end - train.nose();
        let is_facing = yard.next(from).count() > 1;
        let call = Call {
            is_ahead: distance > Metres::ZERO,
            distance: distance - FACING_LEAD * f64::from(is_facing),
            pair: [from.zone().min(to.zone()), from.zone().max(to.zone())],
        };
        (yard.toward(from), call)
    })
}
