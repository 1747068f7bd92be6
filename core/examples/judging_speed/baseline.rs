//! The head-on and converging rules, by a full petgraph Dijkstra for each train.

use std::collections::BTreeSet;

use petgraph::graph::{DiGraph, NodeIndex};
use yardwatch_core::conflict::{Kind, PlacedScene, SceneTrain};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Heading, Level, Position, Yard};

pub type Answers = BTreeSet<(LocoId, LocoId, Kind, Level)>;

/// A vertex for each heading, at the heading's index, and an edge for each legal pass, weighted by
/// the length of the zone that it leaves.
pub type Graph = DiGraph<Heading, Metres>;

pub fn graph(yard: &Yard) -> Graph {
    let forward = yard.zones().map(|(zone, _)| Heading::forward(zone));
    let mut graph = Graph::new();
    for heading in forward.flat_map(|heading| [heading, heading.reversed()]) {
        graph.add_node(heading);
    }
    for vertex in graph.node_indices() {
        let from = graph[vertex];
        for to in yard.next(from) {
            graph.add_edge(vertex, NodeIndex::new(to.index()), yard.length(from));
        }
    }
    graph
}

/// Where one train can get to.
struct Search {
    position: Position,
    /// The length of train ahead, and its braking distance.
    needs: Metres,
    /// To the far end of every heading, by the heading's index.
    margins: Vec<Metres>,
    /// The headings that end at a node where it bears a risk, with that risk.
    risks: Vec<(Heading, usize)>,
}

impl Search {
    fn of(yard: &Yard, graph: &Graph, train: &SceneTrain, position: Position) -> Self {
        let needs = train.ahead_m + train.braking_m;
        let start = NodeIndex::new(position.heading().index());
        let mut margins = vec![Metres::INFINITY; graph.node_count()];
        let mut risks = Vec::new();
        let entries = petgraph::algo::dijkstra(graph, start, None, |edge| *edge.weight());
        for (vertex, entry) in entries {
            let heading = graph[vertex];
            let margin = entry + yard.length(heading) - position.along() - needs;
            margins[vertex.index()] = margin;
            let to_clearance = margin - yard[yard.toward(heading)].clearance;
            let limits = yard.file().alerts.junction_m.iter();
            let risk = limits.filter(|limit| to_clearance < **limit).count();
            risks.extend((risk > 0).then_some((heading, risk)));
        }
        Self {
            position,
            needs,
            margins,
            risks,
        }
    }
}

pub fn answers(graph: &Graph, scene: &PlacedScene) -> Answers {
    let yard = scene.yard;
    let trains = scene.trains.iter();
    let searches: Vec<_> = trains
        .map(|(train, position)| (&train.loco, Search::of(yard, graph, train, *position)))
        .collect();
    let mut answers = Answers::new();
    for (index, (one, ours)) in searches.iter().enumerate() {
        for (other, theirs) in &searches[index + 1..] {
            let levels = [
                (Kind::HeadOn, head_on(yard, ours, theirs)),
                (Kind::Converging, converging(yard, ours, theirs)),
            ];
            for (kind, level) in levels
                .into_iter()
                .filter(|(_, level)| *level > Level::Clear)
            {
                answers.insert(((*one).clone(), (*other).clone(), kind, level));
            }
        }
    }
    answers
}

fn head_on(yard: &Yard, ours: &Search, theirs: &Search) -> Level {
    let margin =
        ours.margins[theirs.position.heading().reversed().index()] - theirs.position.along();
    let is_back_to_back = margin + ours.needs < Metres::ZERO;
    let alerts = &yard.file().alerts;
    match margin - theirs.needs {
        _ if is_back_to_back => Level::Clear,
        margin if margin < alerts.warning_m => Level::Warning,
        margin if margin < alerts.advisory_m => Level::Advisory,
        _ => Level::Clear,
    }
}

fn converging(yard: &Yard, ours: &Search, theirs: &Search) -> Level {
    let mut worst = Level::Clear;
    for (our_way, our_risk) in &ours.risks {
        let node = yard.toward(*our_way);
        for (their_way, their_risk) in &theirs.risks {
            if yard.toward(*their_way) == node
                && yard[node].legs_foul(our_way.zone(), their_way.zone())
            {
                worst = worst.max(yard.file().alerts.junction_levels[our_risk - 1][their_risk - 1]);
            }
        }
    }
    worst
}
