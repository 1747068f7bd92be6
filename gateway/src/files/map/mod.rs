//! Maps in, as OSM XML, OSM PBF, Overpass JSON or GeoJSON, and out as GeoJSON.

mod export;
mod geojson;
mod osm;
mod osm_pbf;
mod osm_xml;
mod overpass;
mod tags;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::yard::YardFile;
pub use yardwatch_core::yard::import::Area;
use yardwatch_core::yard::import::Map;

pub use self::export::to_geojson;
use super::text;

/// JSON is held in memory as a tree, at several times its size.
const MAX_JSON_BYTES: usize = 128 << 20;

/// A valid yard, named after `file_name`, from a map in any format. The content tells which.
pub fn import(bytes: &[u8], file_name: &str, area: Option<Area>) -> Result<YardFile> {
    let mut map = parse(bytes)?;
    let stem = file_name.split('.').find(|part| !part.is_empty());
    map.name = stem.unwrap_or("Yard").into();
    Ok(map.into_yard_file(area)?)
}

fn parse(bytes: &[u8]) -> Result<Map> {
    if osm_pbf::is_pbf(bytes) {
        return osm_pbf::parse(bytes);
    }
    let archives: [&[u8]; 3] = [b"\x1f\x8b", b"BZh", b"PK\x03\x04"];
    ensure!(
        !archives.iter().any(|magic| bytes.starts_with(magic)),
        TypedReason::from(file::COMPRESSED)
    );
    let text = text::decode(bytes);
    match text.trim_start().chars().next() {
        Some('<') => osm_xml::parse(&text),
        Some('{') => parse_json(&text),
        None => bail!(TypedReason::from(file::EMPTY)),
        _ => bail!(TypedReason::from(file::NOT_A_MAP)),
    }
}

fn parse_json(text: &str) -> Result<Map> {
    ensure!(
        text.len() <= MAX_JSON_BYTES,
        TypedReason::new(file::JSON_TOO_LARGE, &[("most", &(MAX_JSON_BYTES >> 20))])
    );
    let document: Value = serde_json::from_str(text).context(TypedReason::from(file::BAD_JSON))?;
    if document.get("elements").is_some() {
        overpass::parse(&document)
    } else {
        geojson::parse(&document)
    }
}
