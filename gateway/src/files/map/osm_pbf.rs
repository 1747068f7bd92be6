//! OSM PBF. It is read twice, ways first, so that only the nodes of the track are ever held.

use anyhow::{Context, Result};
use osmpbf::{Element, ElementReader};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;

use super::osm::{Extract, Way, WayNode};

pub(super) fn is_pbf(bytes: &[u8]) -> bool {
    // The length of the first header, and then its first field: the type of the blob.
    bytes.get(4..15) == Some(b"\x0a\x09OSMHeader")
}

pub(super) fn parse(bytes: &[u8]) -> Result<Extract> {
    let mut extract = Extract::default();
    for_each(bytes, |element| {
        if let Element::Way(way) = element {
            let node = |id| WayNode {
                id: Some(id),
                place: None,
            };
            extract.add_way(Way {
                id: way.id(),
                nodes: way.refs().map(node).collect(),
                tags: way.tags().collect(),
            });
        }
    })?;
    let wanted = extract.track_nodes();
    for_each(bytes, |element| match element {
        Element::Node(node) if wanted.contains(&node.id()) => {
            let place = degrees(node.nano_lon(), node.nano_lat());
            extract.add_node(node.id(), place, &node.tags().collect());
        }
        Element::DenseNode(node) if wanted.contains(&node.id()) => {
            let place = degrees(node.nano_lon(), node.nano_lat());
            extract.add_node(node.id(), place, &node.tags().collect());
        }
        _ => {}
    })?;
    Ok(extract)
}

fn for_each(bytes: &[u8], visit: impl FnMut(Element)) -> Result<()> {
    let reader = ElementReader::new(bytes);
    reader
        .for_each(visit)
        .context(TypedReason::from(file::BAD_PBF))
}

fn degrees(nano_lon: i64, nano_lat: i64) -> yardwatch_core::yard::LatLon {
    [nano_lon, nano_lat].map(|nano| nano as f64 / 1e9).into()
}
