//! A track diagram for a yard that has no shapes: lines run left to right in lanes, near true length.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use super::survey::Survey;
use super::{Heading, NodeId, Point, Shape, Yard};

const LANE_GAP: f64 = 22.0;
/// The run in which a zone changes by one lane.
const RAMP: f64 = 30.0;
const RELAXATION_SWEEPS: usize = 200;

impl Yard {
    /// This yard if every zone has a shape, or else a twin whose shapes are a diagram. Ids and
    /// positions mean the same in both. The twin is for drawing only: no fix belongs on it.
    pub fn drawable(self: &Arc<Self>) -> Arc<Self> {
        if self.zones.iter().all(|zone| zone.shape.is_some()) {
            return Arc::clone(self);
        }
        let lines = bridged(self).unwrap_or_else(|| diagram(self));
        let mut twin = Self::clone(self);
        for (zone, points) in twin.zones.iter_mut().zip(lines) {
            zone.shape = Shape::new(points, zone.length);
        }
        twin.survey = Survey::of(&twin.zones);
        Arc::new(twin)
    }
}

/// The real shapes, with a straight line for each missing one, if all its ends are known.
fn bridged(yard: &Yard) -> Option<Vec<Vec<Point>>> {
    let lines = yard.zones().map(|(_, zone)| match &zone.shape {
        Some(shape) => Some(shape.points().to_vec()),
        None => Some(vec![yard.node_point(zone.from)?, yard.node_point(zone.to)?]),
    });
    lines.collect()
}

fn diagram(yard: &Yard) -> Vec<Vec<Point>> {
    let rightward = rightward_headings(yard);
    let x = node_columns(yard, &rightward);
    let mut lanes = Lanes {
        of_node: vec![None; yard.nodes.len()],
        taken: Vec::new(),
    };
    let mut lines = vec![Vec::new(); yard.zones.len()];
    // Through lines come first, and then the crossovers, loops and sidings that hang on them.
    let seeds = [true, false].map(|is_line| rightward.iter().map(move |seed| (*seed, is_line)));
    for (seed, is_line) in seeds.into_iter().flatten() {
        let is_apart = ends(yard, seed).iter().all(|node| !lanes.has(*node));
        if !lines[seed.zone().index()].is_empty() || is_line != is_apart {
            continue;
        }
        let run = if is_line {
            longest_run(yard, seed, &lanes)
        } else {
            vec![seed]
        };
        let lane = lanes.place(yard, &run, &x);
        for heading in run {
            let zone = &yard[heading.zone()];
            let ends = [zone.from, zone.to].map(|node| {
                let lane = lanes.of_node[node.index()].unwrap_or(lane);
                Point::new(x[node.index()], f64::from(lane) * LANE_GAP)
            });
            lines[heading.zone().index()] = via_lane(ends, f64::from(lane) * LANE_GAP);
        }
    }
    lines
}

fn ends(yard: &Yard, heading: Heading) -> [NodeId; 2] {
    [yard.toward(heading.reversed()), yard.toward(heading)]
}

/// One heading of each zone, such that a train mostly keeps going right. Each comes after a
/// neighbour, unless it opens a part of the yard that is not joined to the rest.
fn rightward_headings(yard: &Yard) -> Vec<Heading> {
    let mut is_seen = vec![false; yard.zones.len()];
    let mut order = Vec::new();
    for (zone, _) in yard.zones() {
        let mut queue = VecDeque::from([Heading::forward(zone)]);
        while let Some(heading) = queue.pop_front() {
            if std::mem::replace(&mut is_seen[heading.zone().index()], true) {
                continue;
            }
            order.push(heading);
            queue.extend(yard.next(heading));
            queue.extend(yard.next(heading.reversed()).map(Heading::reversed));
        }
    }
    order
}

/// Places nodes by the zones' lengths, then shares out what does not add up around loops.
fn node_columns(yard: &Yard, rightward: &[Heading]) -> Vec<f64> {
    let mut known = vec![None; yard.nodes.len()];
    let mut step = vec![0.0; yard.zones.len() * 2];
    for &heading in rightward {
        let [left, right] = ends(yard, heading).map(NodeId::index);
        let length = yard.length(heading).0;
        let start = known[left].or(known[right].map(|x| x - length));
        let start = *known[left].insert(start.unwrap_or(0.0));
        known[right].get_or_insert(start + length);
        step[heading.index()] = length;
        step[heading.reversed().index()] = -length;
    }
    let mut x: Vec<f64> = known.into_iter().map(Option::unwrap_or_default).collect();
    for _ in 0..RELAXATION_SWEEPS {
        for (id, node) in yard.nodes().filter(|(_, node)| !node.legs.is_empty()) {
            // A short zone pulls hardest, because stretching it shows most.
            let (sum, weight) = node.legs.iter().fold((0.0, 0.0), |(sum, weight), leg| {
                let step = step[leg.index()];
                let wanted = x[yard.toward(*leg).index()] - step;
                (sum + wanted / step.abs(), weight + 1.0 / step.abs())
            });
            x[id.index()] = sum / weight;
        }
    }
    x
}

/// Extends `seed` both ways to nodes that are on no line yet, by the pair that each lists first.
fn longest_run(yard: &Yard, seed: Heading, lanes: &Lanes) -> Vec<Heading> {
    let mut run = vec![seed];
    let mut reached = BTreeSet::from(ends(yard, seed));
    for mut heading in [seed, seed.reversed()] {
        loop {
            let is_new = |node| !lanes.has(node) && !reached.contains(&node);
            let open = yard.next(heading).filter(|next| is_new(yard.toward(*next)));
            let Some(next) = open.min_by_key(|next| rank(yard, heading, *next)) else {
                break;
            };
            reached.insert(yard.toward(next));
            run.push(next);
            heading = next;
        }
    }
    run
}

/// Where the node between them lists this pass.
fn rank(yard: &Yard, from: Heading, to: Heading) -> Option<usize> {
    let mut passes = yard[yard.toward(from)].passes.iter();
    passes.position(|pair| pair.contains(&from.zone()) && pair.contains(&to.zone()))
}

struct Lanes {
    of_node: Vec<Option<i32>>,
    /// Each run's lane, with its left and right ends.
    taken: Vec<(i32, f64, f64)>,
}

impl Lanes {
    fn has(&self, node: NodeId) -> bool {
        self.of_node[node.index()].is_some()
    }

    /// Gives the run the free lane nearest to the track that it leaves.
    fn place(&mut self, yard: &Yard, run: &[Heading], x: &[f64]) -> i32 {
        let nodes = || run.iter().flat_map(|heading| ends(yard, *heading));
        let joined: Vec<i32> = nodes()
            .filter_map(|node| self.of_node[node.index()])
            .collect();
        if let ([_], [one, other]) = (run, joined.as_slice())
            && one != other
        {
            // A crossover needs no lane of its own.
            return *one;
        }
        let columns = || nodes().map(|node| x[node.index()]);
        let left = columns().fold(f64::INFINITY, f64::min);
        let right = columns().fold(f64::NEG_INFINITY, f64::max);
        let is_free = |lane: &i32| {
            let mut rivals = self.taken.iter().filter(|(taken, ..)| taken == lane);
            rivals.all(|(_, start, end)| *end < left - RAMP || right + RAMP < *start)
        };
        let mut legs = nodes().flat_map(|node| &yard[node].legs);
        let beside = legs.find_map(|leg| self.of_node[yard.toward(*leg).index()]);
        let home = joined.first().copied().or(beside).unwrap_or(0);
        let mut nearest_first =
            (0..=self.taken.len() as i32).flat_map(|away| [home - away, home + away]);
        let lane = nearest_first.find(is_free).unwrap_or(home);
        self.taken.push((lane, left, right));
        for node in nodes() {
            self.of_node[node.index()].get_or_insert(lane);
        }
        lane
    }
}

/// Ramps from each end onto the lane at `y`, or runs straight where the zone is too short for that.
fn via_lane([from, to]: [Point; 2], y: f64) -> Vec<Point> {
    let run = to.x - from.x;
    let [leave, join] = [from, to].map(|end| (end.y - y).abs() / LANE_GAP * RAMP);
    let is_crossover = from.y != to.y && (from.y == y || to.y == y) && run.abs() < 3.0 * RAMP;
    if is_crossover {
        return vec![from, to];
    }
    let squeeze = (run.abs() / (leave + join).max(1.0)).min(1.0).copysign(run);
    let (start, end) = (from.x + leave * squeeze, to.x - join * squeeze);
    vec![from, Point::new(start, y), Point::new(end, y), to]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Metres;
    use crate::yard::YardFile;

    fn three_lines() -> YardFile {
        toml::from_str(include_str!("../../../examples/three-lines/yard.toml")).unwrap()
    }

    fn drawn(file: YardFile) -> Arc<Yard> {
        Arc::new(Yard::new(file).unwrap()).drawable()
    }

    #[test]
    fn zones_meet_at_their_nodes_and_nowhere_lie_on_each_other() {
        let yard = drawn(three_lines());
        for (id, zone) in yard.zones() {
            let shape = zone.shape.as_ref().unwrap();
            assert_eq!(shape.points().first().copied(), yard.node_point(zone.from));
            let end = shape.points().last().unwrap();
            assert!(end.distance_to(yard.node_point(zone.to).unwrap()) < 1e-6);
            let middle = shape.pose_at(zone.length / 2.0).point;
            let near = yard.tracks_near(middle, Metres(3.0));
            let near: Vec<_> = near.iter().map(|snap| snap.position.zone()).collect();
            assert_eq!(near, [id], "zone {}", zone.id);
        }
    }

    #[test]
    fn three_lines_take_three_lanes() {
        assert_eq!(drawn(three_lines()).bounds().height(), 2.0 * LANE_GAP);
    }

    #[test]
    fn one_missing_shape_is_bridged_and_the_rest_stay() {
        let sketch = crate::yard::Sketch::default()
            .node("a", 0.0, 0.0)
            .node("b", 100.0, 10.0)
            .node("c", 200.0, 30.0)
            .node("d", 300.0, 60.0);
        let sketch = sketch.zone("A", "a", "b").zone("B", "b", "c");
        let mut file = sketch.zone("C", "c", "d").into_file();
        file.zones[1].shape.clear();
        let yard = drawn(file);
        assert!(yard.zones().all(|(_, zone)| zone.shape.is_some()));
        assert!((yard.bounds().height() - 60.0).abs() < 0.1);
    }
}
