//! GeoJSON: from OpenStreetMap, drawn in a GIS, with RailTopoModel's `netrelation` points, or as
//! we export it.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use geojson::{Feature, Geometry, GeometryValue, Position, feature};
use serde::Deserialize;
use serde_json::Value;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::yard::import::{Line, Map, Mark};
use yardwatch_core::yard::{LatLon, Projection};

use super::osm::ATTRIBUTION;
use super::tags::Tags;

/// A line with one of these keys, or with `disused:` or the like before one, is something else.
const OTHER_THINGS: [&str; 8] = [
    "railway", "highway", "waterway", "power", "barrier", "building", "boundary", "natural",
];
/// How far a `netrelation` may lie from the ends that it joins.
const LONGEST_JOIN_M: f64 = 5.0;

/// A feature, with its geometry reduced to lines and points.
struct Item {
    id: Option<String>,
    tags: Tags,
    lines: Vec<Vec<LatLon>>,
    points: Vec<LatLon>,
    passes: Option<Vec<[String; 2]>>,
}

pub(super) fn parse(document: &Value) -> Result<Map> {
    let features = match (document["type"].as_str(), document["features"].as_array()) {
        (None, _) => bail!(TypedReason::from(file::JSON_NOT_A_MAP)),
        (_, Some(features)) => features,
        (_, None) => std::slice::from_ref(document),
    };
    let items = features.iter().enumerate();
    let items = items.map(|(index, feature)| {
        Item::of(feature)
            .with_context(|| TypedReason::new(file::FEATURE, &[("number", &(index + 1))]))
    });
    let items = items.collect::<Result<Vec<_>>>()?;
    let mut map = Map {
        attribution: attribution(document),
        lines: lines(&items),
        ..Map::default()
    };
    let sources = map.lines.iter().map(|line| line.source.clone());
    let by_source: BTreeMap<String, usize> = sources.zip(0..).collect();
    for item in &items {
        if item.tags.get("type") == Some("netrelation") {
            let mark = item.relation(&mut map.lines, &by_source);
            map.marks.extend(mark);
        } else {
            map.marks
                .extend(item.points.iter().map(|place| item.mark(*place)));
        }
    }
    Ok(map)
}

fn attribution(document: &Value) -> Option<String> {
    let credit = document["attribution"]
        .as_str()
        .or(document["copyright"].as_str())?;
    let is_osm = credit.contains("openstreetmap.org");
    Some(if is_osm { ATTRIBUTION } else { credit }.into())
}

fn lines(items: &[Item]) -> Vec<Line> {
    // Where track is tagged, a line with tags of its own is more likely a road or a fence.
    let tags_track = items.iter().any(|item| item.tags.is_rail());
    let is_foreign = |key: &str| {
        if tags_track {
            !["id", "@id", "fid", "name"].contains(&key)
        } else {
            key.rsplit(':')
                .next()
                .is_some_and(|key| OTHER_THINGS.contains(&key))
        }
    };
    let mut lines = Vec::new();
    for (index, item) in items.iter().enumerate() {
        if item.tags.is_rail() || !item.tags.keys().any(is_foreign) {
            lines.extend(item.lines.iter().map(|places| {
                Line {
                    source: item
                        .id
                        .clone()
                        .unwrap_or_else(|| format!("line{}", index + 1)),
                    places: places.clone(),
                    track: item.tags.track(),
                }
            }));
        }
    }
    lines
}

impl Item {
    fn of(value: &Value) -> Result<Self> {
        let feature = if value["type"] == "Feature" {
            Feature::deserialize(value)?
        } else {
            Geometry::deserialize(value)?.into()
        };
        let tags = tags(&value["properties"]);
        let id = feature.id.map(|id| match id {
            feature::Id::String(id) => id,
            feature::Id::Number(id) => id.to_string(),
        });
        let mut item = Self {
            // A GIS numbers its features anew, and keeps the id that people use as a property.
            id: tags.get("id").or(tags.get("@id")).map(String::from).or(id),
            tags,
            lines: Vec::new(),
            points: Vec::new(),
            passes: Deserialize::deserialize(&value["properties"]["passes"]).unwrap_or(None),
        };
        feature
            .geometry
            .iter()
            .try_for_each(|geometry| item.add(geometry))?;
        Ok(item)
    }

    fn add(&mut self, geometry: &Geometry) -> Result<()> {
        let lines = match &geometry.value {
            GeometryValue::Point { coordinates } => {
                self.points.push(place(coordinates)?);
                return Ok(());
            }
            GeometryValue::GeometryCollection { geometries } => {
                return geometries.iter().try_for_each(|part| self.add(part));
            }
            GeometryValue::LineString { coordinates } => std::slice::from_ref(coordinates),
            GeometryValue::MultiLineString { coordinates } => coordinates,
            // Converters make a polygon of every closed way, a ring of track included.
            GeometryValue::Polygon { coordinates } if self.tags.is_rail() => coordinates,
            _ => return Ok(()),
        };
        for line in lines {
            self.lines
                .push(line.iter().map(place).collect::<Result<_>>()?);
        }
        Ok(())
    }

    fn mark(&self, place: LatLon) -> Mark {
        let id = self.id.as_ref().map(|id| id.replacen("node/", "n", 1));
        Mark {
            id,
            is_cut: self.tags.get("end") == Some("open"),
            passes: self.passes.clone(),
            ..self.tags.mark(place)
        }
    }

    /// Draws the two lines on to the relation's point. `None` if one of them is not in the file.
    fn relation(&self, lines: &mut [Line], by_source: &BTreeMap<String, usize>) -> Option<Mark> {
        let end = |element: &str, position: &str| {
            let index = *by_source.get(self.tags.get(element)?)?;
            let places = &lines[index].places;
            let at_start = self.tags.get(position)?.parse::<f64>().ok()? == 0.0;
            let place = if at_start {
                places.first()
            } else {
                places.last()
            };
            Some((index, at_start, *place?))
        };
        let ends = [
            end("netelementa", "positionona")?,
            end("netelementb", "positiononb")?,
        ];
        let plane = Projection::around(ends[0].2);
        let is_near = |place: &LatLon| plane.to_point(*place).to_vector().length() < LONGEST_JOIN_M;
        let place = self
            .points
            .first()
            .copied()
            .filter(is_near)
            .unwrap_or(ends[0].2);
        for (index, at_start, _) in ends.into_iter().filter(|(.., end)| is_near(end)) {
            let places = &mut lines[index].places;
            places.insert(if at_start { 0 } else { places.len() }, place);
        }
        // A pass that is meant for one direction can still be run in the other.
        let is_passable = !self.tags.get("navigability")?.eq_ignore_ascii_case("none");
        let pair = ends.map(|(index, ..)| lines[index].source.clone());
        Some(Mark {
            passes: Some(Vec::from_iter(is_passable.then_some(pair))),
            ..Mark::at(place)
        })
    }
}

/// Some converters put OpenStreetMap's tags in an object of their own.
fn tags(properties: &Value) -> Tags {
    let objects = [properties, &properties["tags"]].into_iter();
    let pairs = objects.filter_map(Value::as_object).flatten();
    let pairs = pairs.filter_map(|(key, value)| match value {
        Value::String(text) => Some((key, text.clone())),
        Value::Number(_) | Value::Bool(_) => Some((key, value.to_string())),
        _ => None,
    });
    pairs.collect()
}

fn place(position: &Position) -> Result<LatLon> {
    match *position.as_slice() {
        [lon, lat, ..] => Ok(LatLon { lat, lon }),
        _ => bail!(TypedReason::from(file::BAD_POSITION)),
    }
}
