//! The features of a GIS, in GeoJSON's form whatever file they came from. They may have
//! OpenStreetMap's tags, or RailTopoModel's `netrelation` points.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail};
use geojson::{Feature, Geometry, GeometryValue, Position, feature};
use serde::Deserialize;
use serde_json::Value;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::{check, file};
use yardwatch_core::yard::import::{Line, Map, MapNotes, Mark};
use yardwatch_core::yard::{LatLon, Projection};

use super::tags::Tags;
use crate::files::crs::Crs;

/// A line with one of these keys, or with `disused:` or the like before one, is something else.
const OTHER_THINGS: [&str; 11] = [
    "railway",
    "highway",
    "waterway",
    "power",
    "barrier",
    "building",
    "boundary",
    "natural",
    "man_made",
    "aerialway",
    "landuse",
];
/// How far a `netrelation` may lie from the ends that it joins.
const LONGEST_JOIN_M: f64 = 5.0;

pub(super) struct Layer {
    pub features: Vec<Value>,
    pub crs: Crs,
}

/// A feature, with its geometry reduced to lines and points.
struct Item {
    id: Option<String>,
    tags: Tags,
    lines: Vec<Vec<LatLon>>,
    points: Vec<LatLon>,
    passes: Option<Vec<[String; 2]>>,
}

pub(super) fn to_map(layers: Vec<Layer>, notes: &mut MapNotes) -> Result<Map> {
    let mut items = Vec::new();
    for Layer { features, crs } in &layers {
        for (index, feature) in features.iter().enumerate() {
            let place = || TypedReason::new(file::FEATURE, &[("number", &(index + 1))]);
            items.push(Item::of(feature, crs).with_context(place)?);
        }
    }
    let mut map = Map {
        lines: lines(&items, notes),
        ..Map::default()
    };
    if let Some((layer, line)) = layers
        .iter()
        .find(|it| it.crs.has_old_datum())
        .zip(map.lines.first())
    {
        let doubt = TypedReason::new(check::GUESS_OLD_DATUM, &[("system", &layer.crs.name)]);
        notes
            .doubts
            .entry(line.source.clone())
            .or_default()
            .push(doubt);
    }
    let sources = map.lines.iter().map(|line| line.source.clone());
    let by_source: BTreeMap<String, usize> = sources.zip(0..).collect();
    for (index, item) in items
        .iter()
        .enumerate()
        .filter(|(_, it)| !it.points.is_empty() || it.lines.is_empty())
    {
        let name = item
            .id
            .clone()
            .unwrap_or_else(|| format!("feature {}", index + 1));
        if item.tags.get("type") == Some("netrelation") {
            let mark = item.relation(&mut map.lines, &by_source);
            map.marks.extend(mark);
        } else {
            map.marks
                .extend(item.points.iter().map(|place| item.mark(*place)));
            // An export's own points are in the yard that it carries.
            let is_ours = matches!(item.tags.get("kind"), Some("node" | "detector"));
            match item.tags.unread_point() {
                Some(reason) => notes.left_out.note(reason, name),
                None if item.tags.get("railway").is_none() && item.passes.is_none() && !is_ours => {
                    notes.left_out.note(file::LEFT_NOT_LINES, name)
                }
                None => {}
            }
        }
    }
    Ok(map)
}

fn lines(items: &[Item], notes: &mut MapNotes) -> Vec<Line> {
    // Where track is tagged, a line with keys that no track has is more likely a road or a fence.
    let tagged = items.iter().filter(|item| item.tags.is_rail());
    let track_keys = BTreeSet::from_iter(tagged.flat_map(|item| item.tags.keys()));
    let is_foreign = |key: &str| {
        let is_known = track_keys.contains(key) || ["id", "@id", "fid", "name"].contains(&key);
        (!track_keys.is_empty() && !is_known)
            || key
                .rsplit(':')
                .next()
                .is_some_and(|key| OTHER_THINGS.contains(&key))
    };
    let mut lines = Vec::new();
    for (index, item) in items
        .iter()
        .enumerate()
        .filter(|(_, it)| !it.lines.is_empty())
    {
        let source = item
            .id
            .clone()
            .unwrap_or_else(|| format!("line{}", index + 1));
        if !item.tags.is_rail() && item.tags.keys().any(is_foreign) {
            notes.left_out.note(item.tags.why_not_track(), source);
            continue;
        }
        if !item.tags.is_rail() && !track_keys.is_empty() {
            notes
                .doubts
                .entry(source.clone())
                .or_default()
                .push(check::GUESS_UNTAGGED.into());
        }
        let track = item.tags.track(&source, notes);
        let line = |places: &Vec<LatLon>| Line {
            source: source.clone(),
            places: places.clone(),
            track: track.clone(),
        };
        lines.extend(item.lines.iter().map(line));
    }
    lines
}

impl Item {
    fn of(value: &Value, crs: &Crs) -> Result<Self> {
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
        let osm_id = tags
            .get("osm_id")
            .map(|id| match value["geometry"]["type"] == "Point" {
                true => format!("node/{id}"),
                false => format!("way/{id}"),
            });
        let mut item = Self {
            // A GIS numbers its features anew, and keeps the id that people use as a property.
            id: tags
                .get("id")
                .or(tags.get("@id"))
                .map(String::from)
                .or(osm_id)
                .or(id),
            tags,
            lines: Vec::new(),
            points: Vec::new(),
            passes: Deserialize::deserialize(&value["properties"]["passes"]).unwrap_or(None),
        };
        feature
            .geometry
            .iter()
            .try_for_each(|geometry| item.add(geometry, crs))?;
        Ok(item)
    }

    fn add(&mut self, geometry: &Geometry, crs: &Crs) -> Result<()> {
        let lines = match &geometry.value {
            GeometryValue::Point { coordinates } => {
                self.points.push(place(coordinates, crs)?);
                return Ok(());
            }
            GeometryValue::MultiPoint { coordinates } => {
                self.points = coordinates
                    .iter()
                    .map(|it| place(it, crs))
                    .collect::<Result<_>>()?;
                return Ok(());
            }
            GeometryValue::GeometryCollection { geometries } => {
                return geometries.iter().try_for_each(|part| self.add(part, crs));
            }
            GeometryValue::LineString { coordinates } => std::slice::from_ref(coordinates),
            GeometryValue::MultiLineString { coordinates } => coordinates,
            // Converters make a polygon of every closed way, a ring of track included.
            GeometryValue::Polygon { coordinates } if self.tags.is_rail() => coordinates,
            _ => return Ok(()),
        };
        for line in lines {
            self.lines.push(
                line.iter()
                    .map(|it| place(it, crs))
                    .collect::<Result<_>>()?,
            );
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

/// Converters put OpenStreetMap's tags in an object of their own, or in one string as `"key"=>"value"`.
fn tags(properties: &Value) -> Tags {
    let objects = [properties, &properties["tags"], &properties["other_tags"]].into_iter();
    let pairs = objects.filter_map(Value::as_object).flatten();
    let pairs = pairs.filter_map(|(key, value)| match value {
        Value::String(text) => Some((key, text.clone())),
        Value::Number(_) | Value::Bool(_) => Some((key, value.to_string())),
        _ => None,
    });
    let mut tags = Tags::from_iter(pairs);
    for packed in ["other_tags", "all_tags"]
        .map(|key| tags.remove(key))
        .into_iter()
        .flatten()
    {
        let pairs = packed
            .trim_matches('"')
            .split("\",\"")
            .filter_map(|pair| pair.split_once("\"=>\""));
        pairs.for_each(|(key, value)| tags.insert(key, &value.replace("\\\"", "\"")));
    }
    // Geofabrik's Shapefiles have OpenStreetMap's value under this key.
    if let Some(class) = tags
        .remove("fclass")
        .filter(|_| tags.get("railway").is_none())
    {
        tags.insert("railway", &class);
    }
    tags
}

fn place(position: &Position, crs: &Crs) -> Result<LatLon> {
    match *position.as_slice() {
        [east, north, ..] => crs.to_lat_lon(east, north),
        _ => bail!(TypedReason::from(file::BAD_POSITION)),
    }
}
