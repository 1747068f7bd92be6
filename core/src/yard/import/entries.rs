//! The network, divided into nodes and zones.

use std::collections::{BTreeMap, BTreeSet};

use super::network::{Network, Vertex, VertexChain};
use super::{Ids, Mark, MarkKind, junction};
use crate::language::TypedReason;
use crate::language::messages::check::{GUESS_DOUBLES_BACK, GUESS_LACKS_A_LEG, GUESS_RUNS_ON};
use crate::units::Metres;
use crate::yard::check::MAX_LEGS;
use crate::yard::{NodeEntry, TrackEnd, Vector, ZoneEntry};

/// A zone as its node sees it.
struct Leg<'a> {
    zone: &'a ZoneEntry,
    /// The sources of the lines that touch the node.
    sources: Vec<String>,
    direction: Vector,
}

pub(super) fn of(network: &Network) -> (Vec<NodeEntry>, Vec<ZoneEntry>) {
    let reversals = junction::reversals(network);
    let runs = divide(network, reversals.clone());
    let node_ids = name_nodes(network, &runs);
    let mut ids = Ids::default();
    let zone = |run| zone(network, run, &node_ids, &mut ids);
    let zones: Vec<ZoneEntry> = runs.iter().map(zone).collect();

    let directions = junction::directions(network, &reversals);
    let mut legs: BTreeMap<Vertex, Vec<Leg>> = BTreeMap::new();
    for (run, zone) in runs.iter().zip(&zones) {
        for (end, next) in run.legs() {
            legs.entry(end).or_default().push(Leg {
                zone,
                sources: network.sources(&VertexChain(vec![end, next])),
                direction: directions.get(&(end, next)).copied().unwrap_or_default(),
            });
        }
    }
    let nodes = legs.iter().map(|(vertex, legs)| NodeEntry {
        id: node_ids[vertex].clone(),
        ..node(network.mark(*vertex), legs, reversals.contains(vertex))
    });
    (nodes.collect(), zones)
}

/// A run for each zone.
fn divide(network: &Network, mut stops: BTreeSet<Vertex>) -> Vec<VertexChain> {
    stops.extend(network.vertices().filter(|vertex| {
        let mark = network.mark(*vertex);
        let changes = match network.neighbours(*vertex).collect::<Vec<_>>()[..] {
            [before, after] => network.track(before, *vertex) != network.track(*vertex, after),
            _ => false,
        };
        changes || mark.passes.is_some() || mark.kind > Some(MarkKind::LevelCrossing)
    }));
    // A zone joins two different nodes, so a ring is cut in half.
    for run in network.runs(&stops) {
        let [start, end] = run.ends();
        if start == end {
            stops.extend([start, run.0[run.0.len() / 2]]);
        }
    }
    network.runs(&stops)
}

fn name_nodes(network: &Network, runs: &[VertexChain]) -> BTreeMap<Vertex, String> {
    let vertices: BTreeSet<Vertex> = runs.iter().flat_map(VertexChain::ends).collect();
    let mut ids = Ids::default();
    let name = |(index, vertex): (usize, Vertex)| {
        let id = network.mark(vertex).id.clone();
        (
            vertex,
            ids.take(&id.unwrap_or_else(|| format!("n{}", index + 1))),
        )
    };
    vertices.into_iter().enumerate().map(name).collect()
}

fn zone(
    network: &Network,
    run: &VertexChain,
    nodes: &BTreeMap<Vertex, String>,
    ids: &mut Ids,
) -> ZoneEntry {
    let [from, to] = run.ends().map(|end| nodes[&end].clone());
    let source = network.sources(run);
    let track = network.track(run.0[0], run.0[1]);
    ZoneEntry {
        id: ids.take(&source[0].replacen("way/", "w", 1)),
        name: track.name,
        from,
        to,
        length_m: Metres((network.length(run) * 100.0).round().max(1.0) / 100.0),
        gradient_pct: track.gradient_pct,
        speed_limit_kmh: track.speed_limit_kmh,
        covered: track.covered,
        shape: run
            .0
            .iter()
            .map(|vertex| network.mark(*vertex).place)
            .collect(),
        source,
        ..ZoneEntry::default()
    }
}

fn node(mark: &Mark, legs: &[Leg], doubles_back: bool) -> NodeEntry {
    let is_junction = mark.kind > Some(MarkKind::BufferStop);
    let is_buffer_stop = mark.kind == Some(MarkKind::BufferStop);
    let mut end = None;
    let (pairs, doubt) = match (legs.len(), &mark.passes) {
        (1, _) => {
            end = (is_buffer_stop.then_some(TrackEnd::BufferStop))
                .or(mark.is_cut.then_some(TrackEnd::Open));
            (Vec::new(), is_junction.then_some(GUESS_LACKS_A_LEG))
        }
        // The yard's own check refuses this node, and says why.
        (count, _) if count > MAX_LEGS => (Vec::new(), None),
        (_, Some(stated)) => (stated_pairs(stated, legs), None),
        (2, _) if doubles_back => (Vec::new(), Some(GUESS_DOUBLES_BACK)),
        (2, _) if is_buffer_stop => (vec![[0, 1]], Some(GUESS_RUNS_ON)),
        (2, _) => (vec![[0, 1]], is_junction.then_some(GUESS_LACKS_A_LEG)),
        _ => {
            let directions: Vec<_> = legs.iter().map(|leg| leg.direction).collect();
            let passes = junction::passes(&directions, mark.kind);
            (passes.pairs, passes.doubt)
        }
    };
    let ids = |pair: &[usize; 2]| pair.map(|leg| legs[leg].zone.id.clone());
    NodeEntry {
        name: mark.name.clone(),
        passes: pairs.iter().map(ids).collect(),
        end,
        doubt: doubt.map(|guess| TypedReason::from(guess).to_string()),
        ..NodeEntry::default()
    }
}

fn stated_pairs(stated: &[[String; 2]], legs: &[Leg]) -> Vec<[usize; 2]> {
    let mut pairs = BTreeSet::new();
    let legs_of = |source| (0..legs.len()).filter(move |leg| legs[*leg].sources.contains(source));
    for [one, other] in stated {
        for one in legs_of(one) {
            let others = legs_of(other).filter(|other| *other != one);
            pairs.extend(others.map(|other| [one.min(other), one.max(other)]));
        }
    }
    pairs.into_iter().collect()
}
