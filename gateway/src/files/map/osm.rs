//! OpenStreetMap's nodes and ways, whichever of its formats they came in.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::yard::LatLon;
use yardwatch_core::yard::import::{Area, Line, Listing, Map, MapNotes, Mark};

use super::tags::Tags;

pub(super) const ATTRIBUTION: &str = "© OpenStreetMap contributors, ODbL 1.0";

#[derive(Debug, Default)]
pub(super) struct Extract {
    places: BTreeMap<i64, LatLon>,
    marks: BTreeMap<i64, Mark>,
    ways: Vec<Way>,
    unread_points: BTreeMap<i64, TypedReason>,
    pub left_out: Listing,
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
            self.unread_points
                .extend(tags.unread_point().map(|reason| (id, reason)));
        }
    }

    pub fn add_way(&mut self, way: Way) {
        if way.tags.is_rail() {
            self.ways.push(way);
        } else {
            self.left_out
                .note(way.tags.why_not_track(), format_args!("way/{}", way.id));
        }
    }

    /// The nodes of the ways so far.
    pub fn track_nodes(&self) -> BTreeSet<i64> {
        let nodes = self.ways.iter().flat_map(|way| &way.nodes);
        nodes.filter_map(|node| node.id).collect()
    }

    pub fn into_map(mut self, notes: &mut MapNotes) -> Result<Map> {
        notes.left_out.0.append(&mut self.left_out.0);
        let mut map = Map {
            attribution: Some(ATTRIBUTION.into()),
            ..Map::default()
        };
        for way in &self.ways {
            self.draw(way, &mut map, notes);
        }
        ensure!(
            self.ways.is_empty() || !map.lines.is_empty(),
            TypedReason::from(file::NO_NODES)
        );
        // A crossing of some other track may lie right beside one of ours.
        let on_track = self.track_nodes();
        for (id, reason) in self
            .unread_points
            .into_iter()
            .filter(|(id, _)| on_track.contains(id))
        {
            notes.left_out.note(reason, format_args!("node/{id}"));
        }
        let marks = self.marks.into_iter();
        let marks = marks.filter(|(id, _)| on_track.is_empty() || on_track.contains(id));
        map.marks.extend(marks.map(|(_, mark)| mark));
        Ok(map)
    }

    /// A clipped extract lacks some of a way's nodes, and then each run of the rest is a line.
    fn draw(&self, way: &Way, map: &mut Map, notes: &mut MapNotes) {
        let place = |node: &WayNode| node.place.or_else(|| self.places.get(&node.id?).copied());
        let places: Vec<_> = way.nodes.iter().map(place).collect();
        for (node, place) in way.nodes.iter().zip(&places) {
            map.marks.extend(place.map(|place| Mark {
                id: node.id.map(|id| format!("n{id}")),
                // An editor gives a negative id to a node that it has just drawn, wherever that lies.
                is_cut: self.covers.is_some_and(|area| !area.contains(place))
                    && node.id.is_none_or(|id| id > 0),
                ..Mark::at(place)
            }));
        }
        for pair in places.windows(2) {
            map.marks.extend(pair[0].xor(pair[1]).map(Mark::cut));
        }
        let runs = Vec::from_iter(places.split(Option::is_none).filter(|run| run.len() > 1));
        let source = format!("way/{}", way.id);
        if runs.is_empty() {
            notes.left_out.note(file::LEFT_NO_NODES, &source);
        }
        let track = way.tags.track(&source, notes);
        map.lines.extend(runs.into_iter().map(|run| Line {
            source: source.clone(),
            places: run.iter().flatten().copied().collect(),
            track: track.clone(),
        }));
    }
}
