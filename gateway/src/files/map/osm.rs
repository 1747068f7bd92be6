//! OpenStreetMap's nodes and ways, whichever of its formats they came in.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::yard::LatLon;
use yardwatch_core::yard::import::{Area, Line, Map, Mark};

use super::tags::Tags;

pub(super) const ATTRIBUTION: &str = "© OpenStreetMap contributors, ODbL 1.0";

#[derive(Debug, Default)]
pub(super) struct Extract {
    places: BTreeMap<i64, LatLon>,
    marks: BTreeMap<i64, Mark>,
    ways: Vec<Way>,
    pub covers: Option<Area>,
}

#[derive(Debug, Default)]
pub(super) struct Way {
    pub id: i64,
    pub nodes: Vec<WayNode>,
    pub tags: Tags,
}

/// Overpass can give a way's places with it, and leave out the ids.
#[derive(Debug, Clone, Copy)]
pub(super) struct WayNode {
    pub id: Option<i64>,
    pub place: Option<LatLon>,
}

impl Extract {
    pub fn add_node(&mut self, id: i64, place: LatLon, tags: &Tags) {
        self.places.insert(id, place);
        if tags.get("railway").is_some() {
            self.marks.insert(id, tags.mark(place));
        }
    }

    pub fn add_way(&mut self, way: Way) {
        if way.tags.is_rail() {
            self.ways.push(way);
        }
    }

    /// The nodes of the ways so far.
    pub fn track_nodes(&self) -> BTreeSet<i64> {
        let nodes = self.ways.iter().flat_map(|way| &way.nodes);
        nodes.filter_map(|node| node.id).collect()
    }

    pub fn into_map(self) -> Result<Map> {
        let mut map = Map {
            attribution: Some(ATTRIBUTION.into()),
            covers: self.covers,
            ..Map::default()
        };
        for way in &self.ways {
            self.draw(way, &mut map);
        }
        ensure!(
            self.ways.is_empty() || !map.lines.is_empty(),
            TypedReason::from(file::NO_NODES)
        );
        // A crossing of some other track may lie right beside one of ours.
        let on_track = self.track_nodes();
        let marks = self.marks.into_iter();
        let marks = marks.filter(|(id, _)| on_track.is_empty() || on_track.contains(id));
        map.marks.extend(marks.map(|(_, mark)| mark));
        Ok(map)
    }

    /// A clipped extract lacks some of a way's nodes, and then each run of the rest is a line.
    fn draw(&self, way: &Way, map: &mut Map) {
        let place = |node: &WayNode| node.place.or_else(|| self.places.get(&node.id?).copied());
        let places: Vec<_> = way.nodes.iter().map(place).collect();
        for (node, place) in way.nodes.iter().zip(&places) {
            map.marks.extend(place.map(|place| Mark {
                id: node.id.map(|id| format!("n{id}")),
                ..Mark::at(place)
            }));
        }
        for pair in places.windows(2) {
            map.marks.extend(pair[0].xor(pair[1]).map(Mark::cut));
        }
        let runs = places.split(Option::is_none).filter(|run| run.len() > 1);
        map.lines.extend(runs.map(|run| Line {
            source: format!("way/{}", way.id),
            places: run.iter().flatten().copied().collect(),
            track: way.tags.track(),
        }));
    }
}
