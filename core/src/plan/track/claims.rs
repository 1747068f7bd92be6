//! The track that a moving train keeps to itself: what is under it, the switches that it fouls,
//! and everything ahead on which a second train would raise a warning. Unless the switches
//! report, that is however they lie.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::run::RouteRun;
use crate::plan::site::Site;
use crate::units::{Metres, Seconds};
use crate::yard::{Heading, NodeId, Yard, YardMapping, ZoneId};

/// Added at both ends of a claim, for the error of a position.
pub const TOLERANCE: Metres = Metres(10.0);

const LAST_METRES: Metres = Metres(15.0);

/// A zone or a node, numbered densely.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Resource(pub usize);

impl Resource {
    pub fn zone(zone: ZoneId) -> Self {
        Self(zone.index())
    }

    fn node(yard: &Yard, node: NodeId) -> Self {
        Self(yard.zones().len() + node.index())
    }

    /// The same zone or node in the new yard.
    pub fn migrated(self, mapping: YardMapping) -> Option<Self> {
        let (mut zones, mut nodes) = (mapping.old.zones(), mapping.old.nodes());
        match self.0.checked_sub(zones.len()) {
            None => Some(Self::zone(
                mapping
                    .heading(Heading::forward(zones.nth(self.0)?.0))?
                    .zone(),
            )),
            Some(index) => Some(Self::node(mapping.new, mapping.node(nodes.nth(index)?.0)?)),
        }
    }

    pub fn count(yard: &Yard) -> usize {
        yard.zones().len() + yard.nodes().len()
    }
}

/// A route's one hold on a resource, by odometer and by the time since setting off.
#[derive(Debug, Clone, Copy)]
pub struct Claim {
    pub resource: Resource,
    pub from: Metres,
    pub until: Metres,
    pub starts: Seconds,
    pub ends: Seconds,
}

/// What one kind of train keeps clear ahead of itself.
#[derive(Debug)]
pub struct Guard {
    pub cars: usize,
    /// How far ahead a second train would be met head-on, or be an obstacle.
    sight: Metres,
    /// How far ahead of a switch's clearance a second train would be converging.
    junction: Metres,
    /// For each heading, what lies beyond it, and how far before its end the nose needs that.
    beyond: Vec<Vec<(Resource, Metres)>>,
}

impl Guard {
    /// How much of the way into a place is run at coupling speed, which raises no warning of the
    /// cars or the buffer stop ahead.
    pub fn creep(&self, meets_cars: bool) -> Metres {
        if meets_cars { self.sight } else { LAST_METRES }
    }

    pub fn new(site: &Site, cars: usize) -> Self {
        let yard = &*site.yard;
        let braking = site.braking_distance(cars) + TOLERANCE;
        let sight = yard.file().alerts.warning_m + braking;
        let junction = yard.file().alerts.junction_m[1] + braking;
        let clearances = yard.nodes().map(|(_, node)| node.clearance);
        let horizon = sight.max(junction + clearances.max().unwrap_or_default());
        let beyond = |heading: Heading| {
            let end = yard.position(heading, yard.length(heading));
            // Whoever stands in a place is out of the way for good, so no claim reaches in.
            let reach = yard.reach(end, horizon, |pass| site.place_on(pass.to.zone()).is_none());
            let mut needs = Vec::new();
            for leg in reach.legs {
                if leg.previous.is_some() {
                    needs.push((Resource::zone(leg.heading.zone()), sight - leg.entry));
                }
                let node = yard.toward(leg.heading);
                if yard[node].legs.len() > 2 {
                    let distance = leg.entry + yard.length(leg.heading) - yard[node].clearance;
                    needs.push((Resource::node(yard, node), junction - distance));
                }
            }
            needs.retain(|(_, lead)| *lead > Metres::ZERO);
            needs
        };
        let headings = yard.zones().map(|(zone, _)| Heading::forward(zone));
        let both_ways = headings.flat_map(|heading| [heading, heading.reversed()]);
        Self {
            cars,
            sight,
            junction,
            beyond: both_ways.map(beyond).collect(),
        }
    }
}

pub fn of(site: &Site, guard: &Guard, runs: &[RouteRun]) -> Vec<Claim> {
    let yard = &*site.yard;
    let mut claims: BTreeMap<Resource, Claim> = BTreeMap::new();
    for run in runs {
        let mut hold = |resource, from: Metres, until: Metres| {
            if from > run.end || until + TOLERANCE < run.start {
                return;
            }
            let (from, until) = (from.max(run.start), (until + TOLERANCE).min(run.end));
            let (starts, ends) = (run.time_at(from), run.time_at(until));
            let new = Claim {
                resource,
                from,
                until,
                starts,
                ends,
            };
            let claim = claims.entry(resource).or_insert(new);
            (claim.from, claim.starts) = (claim.from.min(from), claim.starts.min(starts));
            (claim.until, claim.ends) = (claim.until.max(until), claim.ends.max(ends));
        };
        for (index, (heading, entry)) in run.headings.iter().enumerate() {
            let exit = *entry + yard.length(*heading);
            let seen = *entry - run.ahead - guard.sight;
            hold(Resource::zone(heading.zone()), seen, exit + run.behind);
            if !site.running.switches_report || index + 1 == run.headings.len() {
                for (resource, lead) in &guard.beyond[heading.index()] {
                    hold(*resource, exit - run.ahead - *lead, exit - run.ahead);
                }
            }
            for (node, at) in [
                (yard.toward(heading.reversed()), *entry),
                (yard.toward(*heading), exit),
            ] {
                if yard[node].legs.len() > 2 {
                    let fouled = yard[node].clearance;
                    let resource = Resource::node(yard, node);
                    let seen = at - fouled - run.ahead - guard.junction;
                    hold(resource, seen, at + fouled + run.behind);
                }
            }
            for pinch in yard.pinches(heading.zone()) {
                // One node stands for both its sides.
                let node = yard[pinch.here.zone.min(pinch.opposite.zone)].from;
                let (near, far) = yard.span_along(*heading, pinch.here);
                let seen = *entry + near - run.ahead - guard.junction;
                hold(Resource::node(yard, node), seen, *entry + far + run.behind);
            }
        }
    }
    let mut claims: Vec<Claim> = claims.into_values().collect();
    claims.sort_by_key(|claim| claim.starts);
    claims
}
