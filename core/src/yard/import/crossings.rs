//! Level crossings. A map marks each track that a road meets, and no detectors.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Ids, Mark, MarkKind};
use crate::units::Metres;
use crate::yard::check::MAX_CROSSING_TRACKS;
use crate::yard::{CrossingEntry, PlaceEntry, Yard};

/// A mark further than this from any track is on one that was not imported.
const ON_TRACK: Metres = Metres(1.0);
/// Marks this close are one road over neighbouring tracks: no lorry could wait between them.
const SAME_ROAD_M: f64 = 15.0;

pub(super) fn of(yard: &Yard, marks: &[Mark]) -> Vec<CrossingEntry> {
    let marks = marks
        .iter()
        .filter(|mark| mark.kind == Some(MarkKind::LevelCrossing));
    let placed: Vec<(&Mark, PlaceEntry)> = marks
        .filter_map(|mark| Some((mark, place(yard, mark)?)))
        .collect();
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
    let position = yard.tracks_near(point, ON_TRACK).first()?.position;
    let zone = &yard[position.zone()];
    Some(PlaceEntry {
        zone: zone.id.clone(),
        offset_m: Metres((yard.offset(position).0 * 100.0).round() / 100.0).min(zone.length),
    })
}
