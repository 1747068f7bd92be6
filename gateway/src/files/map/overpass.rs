//! The JSON that the Overpass API answers with.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use serde_json::Value;
use yardwatch_core::language::messages::file;
use yardwatch_core::language::{TypedReason, quoted};
use yardwatch_core::yard::LatLon;

use super::osm::{Extract, Way, WayNode};

#[derive(Deserialize)]
struct Element {
    #[serde(rename = "type")]
    kind: String,
    id: i64,
    lat: Option<f64>,
    lon: Option<f64>,
    #[serde(default)]
    nodes: Vec<i64>,
    /// Null for a point outside the box that was asked for.
    #[serde(default)]
    geometry: Vec<Option<Place>>,
    #[serde(default)]
    tags: BTreeMap<String, String>,
}

#[derive(Clone, Copy, Deserialize)]
struct Place {
    lat: f64,
    lon: f64,
}

pub(super) fn parse(document: &Value) -> Result<Extract> {
    if let Some(remark) = document["remark"]
        .as_str()
        .filter(|text| text.contains("error"))
    {
        bail!(TypedReason::new(file::INCOMPLETE, &[("remark", &remark)]));
    }
    let elements = document["elements"].as_array();
    let mut extract = Extract::default();
    for (index, element) in elements
        .context(TypedReason::from(file::ELEMENTS_NOT_A_LIST))?
        .iter()
        .enumerate()
    {
        let place = || TypedReason::new(file::ELEMENT, &[("number", &(index + 1))]);
        let element = Element::deserialize(element).with_context(place)?;
        let tags = element.tags.iter().collect();
        match (
            element.kind.to_ascii_lowercase().as_str(),
            element.lat.zip(element.lon),
        ) {
            ("node", Some((lat, lon))) => extract.add_node(element.id, LatLon { lat, lon }, &tags),
            ("way", _) => extract.add_way(Way {
                id: element.id,
                nodes: element.way_nodes(),
                tags,
            }),
            ("node", None) if element.lat.or(element.lon).is_some() => {
                bail!(place().with_details([file::HALF_A_PLACE.into()]))
            }
            (kind, Some(_)) => {
                let cause = TypedReason::new(file::NOT_A_NODE, &[("kind", &quoted(kind))]);
                bail!(place().with_details([cause]))
            }
            _ => {}
        }
    }
    Ok(extract)
}

impl Element {
    fn way_nodes(&self) -> Vec<WayNode> {
        let node = |index: usize| {
            let place = self.geometry.get(index).copied().flatten();
            WayNode {
                id: self.nodes.get(index).copied(),
                place: place.map(|Place { lat, lon }| LatLon { lat, lon }),
            }
        };
        (0..self.nodes.len().max(self.geometry.len()))
            .map(node)
            .collect()
    }
}
