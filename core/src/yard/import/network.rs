//! The map's lines as one graph, with a vertex for every point.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use super::{Line, Listing, Map, Mark, MarkKind, Track};
use crate::language::messages::file::{LEFT_OFF_TRACK, LEFT_OVERRUN, LEFT_STUB};
use crate::yard::{Bounds, LatLon, Point, Projection, Vector};

/// Places are rounded to OpenStreetMap's own grid, of about a centimetre.
const GRID_PER_DEGREE: f64 = 1e7;
/// A stub or a loop shorter than this is a slip of the pen.
const SHORTEST_STUB_M: f64 = 0.5;
/// Rails go on this far behind a buffer stop, for it to slide along.
const LONGEST_OVERRUN_M: f64 = 15.0;

pub(super) type Vertex = NodeIndex;

pub(super) struct Network<'a> {
    /// Each edge lists the lines drawn along it, and points the way of the first.
    graph: UnGraph<Mark, Vec<&'a Line>>,
    projection: Projection,
}

/// Vertices in order along plain track; at least two.
pub(super) struct VertexChain(pub Vec<Vertex>);

impl VertexChain {
    pub fn ends(&self) -> [Vertex; 2] {
        [self.0[0], self.0[self.0.len() - 1]]
    }

    /// Each end, with the vertex next to it.
    pub fn legs(&self) -> [(Vertex, Vertex); 2] {
        let [start, end] = self.ends();
        [(start, self.0[1]), (end, self.0[self.0.len() - 2])]
    }
}

fn grid(place: LatLon) -> [i64; 2] {
    <[f64; 2]>::from(place).map(|degrees| (degrees * GRID_PER_DEGREE).round() as i64)
}

/// The vertex in that cell of the grid or in one beside it, since rounding can part two places that
/// are a millimetre apart.
fn vertex_at(shared: &BTreeMap<[i64; 2], Vertex>, [x, y]: [i64; 2]) -> Option<Vertex> {
    let mut beside = (x - 1..=x + 1).flat_map(|x| shared.range([x, y - 1]..=[x, y + 1]));
    (shared.get(&[x, y]).or_else(|| Some(beside.next()?.1))).copied()
}

impl<'a> Network<'a> {
    pub fn of(map: &'a Map, projection: Projection, left_out: &mut Listing) -> Self {
        let mut network = Self {
            graph: UnGraph::default(),
            projection,
        };
        let mut shared = BTreeMap::new();
        // A map that states its passes has a line for each zone, and lines meet only at their ends.
        let ends_only = map.marks.iter().any(|mark| mark.passes.is_some());
        for line in &map.lines {
            if !network.draw(line, &mut shared, ends_only) {
                left_out.note(LEFT_STUB, &line.source);
            }
        }
        let extent = Bounds::from_points(
            network
                .graph
                .node_weights()
                .map(|it| projection.to_point(it.place)),
        );
        for mark in map.marks.iter().filter(|it| it.place.is_on_earth()) {
            match vertex_at(&shared, grid(mark.place)) {
                Some(vertex) => network.graph[vertex].merge(mark),
                None if mark.kind > Some(MarkKind::LevelCrossing)
                    && extent
                        .inflate(LONGEST_OVERRUN_M, LONGEST_OVERRUN_M)
                        .contains(projection.to_point(mark.place)) =>
                {
                    left_out.note(LEFT_OFF_TRACK, mark.label())
                }
                None => {}
            }
        }
        for mark in network.graph.node_weights_mut() {
            mark.is_cut |= map.covers.is_some_and(|area| !area.contains(mark.place));
        }
        network.remove_unusable_track(left_out);
        network
    }

    /// Returns whether the line has any length.
    fn draw(
        &mut self,
        line: &'a Line,
        shared: &mut BTreeMap<[i64; 2], Vertex>,
        ends_only: bool,
    ) -> bool {
        let mut cells: Vec<_> = line.places.iter().copied().map(grid).collect();
        cells.dedup();
        let (mut previous, mut has_length) = (None, false);
        for (index, cell) in cells.iter().enumerate() {
            let place = cell.map(|steps| steps as f64 / GRID_PER_DEGREE).into();
            let mut add = || self.graph.add_node(Mark::at(place));
            let vertex = if ends_only && index > 0 && index + 1 < cells.len() {
                add()
            } else {
                vertex_at(shared, *cell).unwrap_or_else(|| *shared.entry(*cell).or_insert_with(add))
            };
            if let Some(previous) = previous.replace(vertex).filter(|it| *it != vertex) {
                has_length = true;
                match self.graph.find_edge(previous, vertex) {
                    Some(edge) => self.graph[edge].push(line),
                    None => _ = self.graph.add_edge(previous, vertex, vec![line]),
                }
            }
        }
        has_length
    }

    /// Erases what is drawn as track but where no train goes.
    fn remove_unusable_track(&mut self, left_out: &mut Listing) {
        let is_buffer_stop =
            |vertex: &Vertex| self.mark(*vertex).kind == Some(MarkKind::BufferStop);
        let mut scraps = BTreeSet::new();
        for run in self.runs(&self.vertices().filter(is_buffer_stop).collect()) {
            let ends = run.ends();
            let leads_nowhere = ends[0] == ends[1] || ends.iter().any(|end| self.degree(*end) == 1);
            let is_stated = ends.iter().any(|end| self.mark(*end).passes.is_some());
            let is_overrun = ends
                .iter()
                .any(|end| is_buffer_stop(end) && self.degree(*end) == 2);
            let longest = if is_overrun {
                LONGEST_OVERRUN_M
            } else {
                SHORTEST_STUB_M
            };
            if leads_nowhere && !is_stated && self.length(&run) < longest {
                scraps.extend(self.edges(&run));
                let reason = if is_overrun { LEFT_OVERRUN } else { LEFT_STUB };
                left_out.note(reason, self.sources(&run).join(" "));
            }
        }
        self.graph = self.graph.filter_map(
            |_, mark| Some(mark.clone()),
            |edge, lines| (!scraps.contains(&edge)).then(|| lines.clone()),
        );
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + use<> {
        self.graph.node_indices()
    }

    pub fn mark(&self, vertex: Vertex) -> &Mark {
        &self.graph[vertex]
    }

    pub fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.graph.neighbors(vertex)
    }

    pub fn degree(&self, vertex: Vertex) -> usize {
        self.neighbours(vertex).count()
    }

    /// All the track, divided at `stops` and wherever it ends or branches.
    pub fn runs(&self, stops: &BTreeSet<Vertex>) -> Vec<VertexChain> {
        let mut is_taken = vec![false; self.graph.edge_count()];
        let mut runs = Vec::new();
        for first in self.graph.edge_references() {
            if std::mem::replace(&mut is_taken[first.id().index()], true) {
                continue;
            }
            let mut step_on = |from: Vertex| {
                let is_plain = self.degree(from) == 2 && !stops.contains(&from);
                let mut edges = self.graph.edges(from).filter(|_| is_plain);
                let edge = edges.find(|edge| !is_taken[edge.id().index()])?;
                is_taken[edge.id().index()] = true;
                Some(edge.target())
            };
            let mut run = VecDeque::from([first.source(), first.target()]);
            while let Some(next) = step_on(run[run.len() - 1]) {
                run.push_back(next);
            }
            while let Some(next) = step_on(run[0]) {
                run.push_front(next);
            }
            runs.push(VertexChain(run.into()));
        }
        runs
    }

    fn edges(&self, run: &VertexChain) -> impl Iterator<Item = EdgeIndex> {
        let steps = run.0.windows(2);
        steps.filter_map(|step| self.graph.find_edge(step[0], step[1]))
    }

    /// The sources of the lines that a run is drawn with, in order.
    pub fn sources(&self, run: &VertexChain) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let lines = self.edges(run).flat_map(|edge| &self.graph[edge]);
        let lines = lines.filter(|line| seen.insert(&line.source));
        lines.map(|line| line.source.clone()).collect()
    }

    /// The track between two neighbours, as seen going from the one to the other.
    pub fn track(&self, from: Vertex, to: Vertex) -> Track {
        let Some((edge, direction)) = self.graph.find_edge_undirected(from, to) else {
            return Track::default();
        };
        let mut track = self.graph[edge][0].track.clone();
        if direction == petgraph::Incoming {
            track.gradient_pct = 0.0 - track.gradient_pct;
        }
        track
    }

    /// Each step is measured on its own plane, so a long line is as true as a short one.
    pub fn length(&self, run: &VertexChain) -> f64 {
        let step_length = |step: &[Vertex]| {
            let plane = Projection::around(self.mark(step[0]).place);
            plane
                .to_point(self.mark(step[1]).place)
                .to_vector()
                .length()
        };
        run.0.windows(2).map(step_length).sum()
    }

    /// From the first of `vertices` to the point `distance` metres along them, or to the last.
    pub fn chord<'v>(&self, vertices: impl Iterator<Item = &'v Vertex>, distance: f64) -> Vector {
        let mut points = vertices.map(|vertex| self.projection.to_point(self.mark(*vertex).place));
        let start: Point = points.next().unwrap_or_default();
        let (mut reached, mut left) = (start, distance);
        for point in points {
            let step = reached.distance_to(point);
            if step >= left {
                return reached.lerp(point, left / step) - start;
            }
            (reached, left) = (point, left - step);
        }
        reached - start
    }
}
