//! Small yards from a few lines of code, for tests and experiments.

use super::{LatLon, NodeEntry, Point, Projection, YardFile, ZoneEntry};
use crate::units::Metres;

/// Draws straight zones between nodes on a grid in metres. A train can pass between two zones
/// wherever they meet in a bend of under 45°.
#[derive(Debug, Default)]
pub struct Sketch {
    nodes: Vec<(NodeEntry, Point)>,
    zones: Vec<(String, [usize; 2])>,
}

impl Sketch {
    /// Where the grid lies on the globe.
    pub fn projection() -> Projection {
        Projection::around(LatLon {
            lat: 35.0,
            lon: 135.0,
        })
    }

    /// Adds a node with no clearance, this many metres east and north of the origin.
    pub fn node(self, id: &str, east: f64, north: f64) -> Self {
        self.junction(id, east, north, 0.0)
    }

    /// Adds a node whose legs foul each other for `clearance` metres.
    pub fn junction(mut self, id: &str, east: f64, north: f64, clearance: f64) -> Self {
        let entry = NodeEntry {
            id: id.into(),
            clearance_m: Metres(clearance),
            ..NodeEntry::default()
        };
        self.nodes.push((entry, Point::new(east, north)));
        self
    }

    /// # Panics
    /// If `from` or `to` has not been drawn yet.
    pub fn zone(mut self, id: &str, from: &str, to: &str) -> Self {
        let find = |id| self.nodes.iter().position(|(node, _)| node.id == id);
        let ends = [from, to].map(|id| find(id).expect("nodes are drawn before their zones"));
        self.zones.push((id.into(), ends));
        self
    }

    /// The yard file, with passes, lengths and shapes worked out from the nodes' places.
    pub fn into_file(self) -> YardFile {
        let mut file = YardFile::named("Sketch");
        for (index, (node, _)) in self.nodes.iter().enumerate() {
            file.nodes.push(NodeEntry {
                passes: self.passes_at(index),
                ..node.clone()
            });
        }
        for (id, ends) in &self.zones {
            let [(from, start), (to, end)] = ends.map(|index| &self.nodes[index]);
            file.zones.push(ZoneEntry {
                id: id.clone(),
                from: from.id.clone(),
                to: to.id.clone(),
                length_m: Metres(start.distance_to(*end)),
                shape: [start, end]
                    .map(|point| Self::projection().to_lat_lon(*point))
                    .into(),
                ..ZoneEntry::default()
            });
        }
        file
    }

    fn passes_at(&self, node: usize) -> Vec<[String; 2]> {
        let touching = self.zones.iter().filter(|(_, ends)| ends.contains(&node));
        let legs: Vec<_> = touching
            .map(|(id, [from, to])| {
                let far = if *from == node { to } else { from };
                (id, (self.nodes[*far].1 - self.nodes[node].1).normalize())
            })
            .collect();
        let mut passes = Vec::new();
        for (index, (one, out)) in legs.iter().enumerate() {
            for (other, other_out) in &legs[index + 1..] {
                if out.dot(*other_out) < -std::f64::consts::FRAC_1_SQRT_2 {
                    passes.push([(*one).clone(), (*other).clone()]);
                }
            }
        }
        passes
    }
}
