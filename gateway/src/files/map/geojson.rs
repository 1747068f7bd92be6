//! GeoJSON: from OpenStreetMap, drawn in a GIS, or as we export it.

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use serde_json::Value;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::yard::import::{Map, MapNotes};
use yardwatch_core::yard::{Yard, YardFile};

use super::export::YARD_MEMBER;
use super::features::{self, Layer};
use super::osm::ATTRIBUTION;
use crate::files::crs::Crs;

/// With the yard that it was exported from, if it holds that.
pub(super) fn parse(
    mut document: Value,
    crs: Option<&Crs>,
    notes: &mut MapNotes,
) -> Result<(Map, Option<Yard>)> {
    if !document["type"].is_string() {
        bail!(TypedReason::from(file::JSON_NOT_A_MAP));
    }
    correct_case_of_types(&mut document);
    let exported = Option::<YardFile>::deserialize(&document[YARD_MEMBER]).context(YARD_MEMBER)?;
    let exported = exported.map(Yard::new).transpose().context(YARD_MEMBER)?;
    let crs = crs
        .cloned()
        .map_or_else(|| named_crs(&document["crs"]), Ok)?;
    let attribution = attribution(&document);
    let features = match document["features"].take() {
        Value::Array(features) => features,
        _ => vec![document],
    };
    let map = features::to_map(vec![Layer { features, crs }], notes)?;
    Ok((Map { attribution, ..map }, exported))
}

fn correct_case_of_types(value: &mut Value) {
    const TYPES: [&str; 8] = [
        "Feature",
        "Point",
        "MultiPoint",
        "LineString",
        "MultiLineString",
        "Polygon",
        "MultiPolygon",
        "GeometryCollection",
    ];
    if let Value::Array(items) = value {
        items.iter_mut().for_each(correct_case_of_types);
    }
    for (key, member) in value.as_object_mut().into_iter().flatten() {
        match (key.as_str(), member) {
            ("type", Value::String(name)) => {
                if let Some(standard) = TYPES.iter().find(|it| it.eq_ignore_ascii_case(name)) {
                    *name = (*standard).into();
                }
            }
            ("features" | "geometry" | "geometries", inner) => correct_case_of_types(inner),
            _ => {}
        }
    }
}

/// The standard has dropped this member, but every GIS still writes it.
fn named_crs(member: &Value) -> Result<Crs> {
    let properties = &member["properties"];
    let mut names = [
        member,
        &properties["name"],
        &properties["code"],
        &properties["href"],
    ]
    .into_iter();
    match names.find(|it| it.is_string() || it.is_number()) {
        Some(Value::String(name)) => name.parse(),
        Some(code) => code.to_string().parse(),
        None if member.is_null() => Ok(Crs::default()),
        None => member.to_string().replace('[', "(").parse(),
    }
}

fn attribution(document: &Value) -> Option<String> {
    let credit = document["attribution"]
        .as_str()
        .or(document["copyright"].as_str())?;
    let is_osm = credit.contains("openstreetmap.org");
    Some(if is_osm { ATTRIBUTION } else { credit }.into())
}
