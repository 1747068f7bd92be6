//! Level crossings. A map marks each track that a road meets, and no detectors.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Area, Ids, Listing, Mark, MarkKind};
use crate::language::messages::file::LEFT_OFF_TRACK;
use crate::units::Metres;
use crate::yard::check::MAX_CROSSING_TRACKS;
use crate::yard::{CrossingEntry, PlaceEntry, Yard};

/// A mark further than this from any track is on one that was not imported.
const ON_TRACK: Metres = Metres(1.0);
/// Marks this close are one road over neighbouring tracks: no lorry could wait between them.
const SAME_ROAD_M: f64 = 15.0;

pub(super) fn of(
    yard: &Yard,
    marks: &[Mark],
    area: Option<Area>,
    left_out: &mut Listing,
) -> Vec<CrossingEntry> {
    let mut placed: Vec<(&Mark, PlaceEntry)> = Vec::new();
    for mark in marks
        .iter()
        .filter(|it| it.kind == Some(MarkKind::LevelCrossing))
    {
        match place(yard, mark) {
            Some(place) => placed.push((mark, place)),
            None if area.is_some_and(|it| !it.contains(mark.place)) => {}
            None => left_out.note(LEFT_OFF_TRACK, mark.label()),
        }
    }
    let points = placed.iter().enumerate().map(|(index, (mark, _))| {
        GeomWithData::new(yard.projection().to_point(mark.place).to_array(), index)
    });
    let points = RTree::bulk_load(points.collect());
    let mut same_road = UnionFind::new(placed.len());
    for point in points.iter() {
        for near in points.locate_within_distance(*point.geom(), SAME_ROAD_M * SAME_ROAD_M) {
            same_road.union(point.data, near.data);
        }
    }
    let mut roads: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (index, mark) in placed.into_iter().enumerate() {
        roads
            .entry(same_road.find_mut(index))
            .or_default()
            .push(mark);
    }
    let mut ids = Ids::default();
    let roads = roads
        .values()
        .flat_map(|road| road.chunks(MAX_CROSSING_TRACKS));
    let crossings = roads.enumerate().map(|(index, road)| {
        let name = road.iter().find_map(|(mark, _)| mark.name.clone());
        CrossingEntry {
            id: ids.take(&name.unwrap_or_else(|| format!("x{}", index + 1))),
            at: road.iter().map(|(_, place)| place.clone()).collect(),
            ..CrossingEntry::default()
        }
    });
    crossings.collect()
}

fn place(yard: &Yard, mark: &Mark) -> Option<PlaceEntry> {
    let point = Some(mark.place).filter(|place| place.is_on_earth());
    let point = yard.projection().to_point(point?);
    Some(yard.place_entry(yard.tracks_near(point, ON_TRACK).first()?.position))
}
