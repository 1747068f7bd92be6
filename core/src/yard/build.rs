//! From a yard file to a [`Yard`].

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

use super::check::{self, InvalidYard};
use super::track_index::TrackIndex;
use super::{
    Heading, Node, NodeFilter, NodeId, Projection, Shape, Way, Yard, YardFile, Zone, ZoneId,
};
use crate::collect::CollectByInsertion;
use crate::units::{Metres, Speed};

impl Yard {
    /// # Errors
    /// With every error that [`check::errors`] finds.
    pub fn new(file: YardFile) -> Result<Self, InvalidYard> {
        let errors = check::errors(&file);
        if !errors.is_empty() {
            return Err(InvalidYard(errors));
        }
        let zone_ids = number(file.zones.iter().map(|zone| &zone.id), ZoneId::new);
        let node_ids = number(file.nodes.iter().map(|node| &node.id), NodeId::new);
        let projection = Projection::covering(
            file.zones
                .iter()
                .flat_map(|zone| zone.shape.iter().copied()),
        );
        let zones = zones(&file, &node_ids, &projection);
        let nodes = nodes(&file, &zone_ids, &zones);
        let ways = ways(&zones, &nodes);
        let track_index = TrackIndex::of(&zones);
        let mut yard = Self {
            is_level: zones.iter().all(|zone| zone.gradient == 0.0),
            file,
            zones,
            nodes,
            zone_ids,
            node_ids,
            ways,
            projection,
            track_index,
            foulings: Vec::new(),
            pinches: Vec::new(),
            node_filters: Vec::new(),
            nodes_by_zone: Vec::new(),
        };
        yard.lay_out_clearances();
        yard.pinches = super::pinch::by_zone(&yard);
        yard.nodes_by_zone = yard.zones().map(|(id, _)| nodes_by(&yard, id)).collect();
        let nodes = yard.nodes_by_zone.iter();
        yard.node_filters = nodes.map(|nodes| NodeFilter::of(nodes)).collect();
        Ok(yard)
    }
}

fn nodes_by(yard: &Yard, zone: ZoneId) -> SmallVec<[NodeId; 4]> {
    let fouled = yard.foulings(zone).iter().map(|fouling| fouling.node);
    let pinches = yard.pinches(zone).iter();
    let pinched = pinches.map(|pinch| yard[pinch.opposite.zone].from);
    let ends = [yard[zone].from, yard[zone].to];
    let nodes: BTreeSet<_> = fouled.chain(pinched).chain(ends).collect_by_insertion();
    nodes.into_iter().collect()
}

fn number<'a, Id>(
    names: impl Iterator<Item = &'a String>,
    id: fn(usize) -> Id,
) -> BTreeMap<String, Id> {
    names
        .enumerate()
        .map(|(index, name)| (name.clone(), id(index)))
        .collect_by_insertion()
}

fn zones(
    file: &YardFile,
    node_ids: &BTreeMap<String, NodeId>,
    projection: &Projection,
) -> Vec<Zone> {
    let zones = file.zones.iter().map(|entry| {
        let points = entry.shape.iter().map(|place| projection.to_point(*place));
        Zone {
            id: entry.id.clone(),
            from: node_ids[&entry.from],
            to: node_ids[&entry.to],
            length: entry.length_m,
            gradient: entry.gradient_pct / 100.0,
            speed_limit: entry
                .speed_limit_kmh
                .or(file.speed_limit_kmh)
                .map(Speed::from_kmh),
            covered: entry.covered,
            shape: Shape::new(points.collect(), entry.length_m),
        }
    });
    zones.collect()
}

fn nodes(file: &YardFile, zone_ids: &BTreeMap<String, ZoneId>, zones: &[Zone]) -> Vec<Node> {
    let nodes = file.nodes.iter().map(|entry| Node {
        id: entry.id.clone(),
        legs: Vec::new(),
        passes: entry
            .passes
            .iter()
            .map(|pair| pair.each_ref().map(|id| zone_ids[id]))
            .collect(),
        clearance: entry.clearance_m,
        end: entry.end,
        fixed: (entry.locked.as_ref().or(entry.sprung.as_ref()))
            .map(|pair| pair.each_ref().map(|id| zone_ids[id])),
        is_sprung: entry.sprung.is_some(),
    });
    let mut nodes: Vec<Node> = nodes.collect();
    for (index, zone) in zones.iter().enumerate() {
        let forward = Heading::forward(ZoneId::new(index));
        nodes[zone.from.index()].legs.push(forward);
        nodes[zone.to.index()].legs.push(forward.reversed());
    }
    nodes
}

fn ways(zones: &[Zone], nodes: &[Node]) -> Vec<Way> {
    let way = |heading: Heading| {
        let zone = &zones[heading.zone().index()];
        let toward = if heading.is_forward() {
            zone.to
        } else {
            zone.from
        };
        let node = &nodes[toward.index()];
        let legs = node.legs.iter().rev().copied();
        Way {
            length: zone.length,
            toward,
            overhang: Metres::ZERO,
            next: legs
                .filter(|leg| node.is_passable(heading.zone(), leg.zone()))
                .collect(),
        }
    };
    (0..zones.len() * 2).map(Heading::new).map(way).collect()
}
