//! Maps in, as OSM XML, OSM PBF, Overpass JSON, GeoJSON, Shapefile or GeoPackage, and out as GeoJSON.

mod export;
mod features;
mod geojson;
mod geopackage;
mod osm;
mod osm_pbf;
mod osm_xml;
mod overpass;
mod shapefile;
mod tags;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::protocol::commissioning::ImportedYard;
use yardwatch_core::yard::edit::{is_same_ground, reimport};
pub use yardwatch_core::yard::import::Area;
use yardwatch_core::yard::import::{Map, MapNotes};
use yardwatch_core::yard::{Yard, YardFile};

pub use self::export::to_geojson;
use super::bundle::{Bundle, NamedFile, SHAPEFILE_PARTS};
use super::crs::Crs;
use super::text;

/// JSON is held in memory as a tree, at several times its size.
const MAX_JSON_BYTES: usize = 128 << 20;

#[derive(Debug, Clone, Copy, Default)]
pub struct Options<'a> {
    pub area: Option<Area>,
    /// In place of any that the file names.
    pub crs: Option<&'a Crs>,
    /// The yard that the map is a newer version of, if it has any of that yard's track.
    pub earlier: Option<&'a Yard>,
}

/// A valid yard, named after `file_name`, from a map in any format.
pub fn import(bytes: &[u8], file_name: &str, area: Option<Area>) -> Result<YardFile> {
    let options = Options {
        area,
        ..Options::default()
    };
    Ok(import_all(Bundle(vec![NamedFile::new(file_name, bytes)]), options)?.file)
}

/// The content of the files tells their format.
pub fn import_all(files: Bundle, options: Options) -> Result<ImportedYard> {
    let name = files
        .0
        .first()
        .map(NamedFile::stem)
        .filter(|it| !it.is_empty());
    let (name, mut notes) = (name.unwrap_or("Yard").to_owned(), MapNotes::default());
    let (mut map, exported) = parse(&files.unpacked()?, options.crs, &mut notes)?;
    map.name = name;
    let map = Yard::new(map.import(&mut notes, options.area)?)?;
    let mut earlier = options.earlier.into_iter().chain(&exported);
    let merged = earlier.find(|old| is_same_ground(old, &map));
    let merged = merged
        .map(|old| reimport(old, &map, &mut notes.left_out))
        .transpose()?;
    Ok(ImportedYard {
        file: merged.as_ref().map_or(&map, |it| &it.yard).file().clone(),
        left_out: notes.left_out,
        changes: merged.map(|it| it.changes),
    })
}

/// With the yard that the map was exported from, if it holds that.
fn parse(files: &Bundle, crs: Option<&Crs>, notes: &mut MapNotes) -> Result<(Map, Option<Yard>)> {
    const MAPS: [&str; 7] = ["shp", "gpkg", "geojson", "json", "osm", "pbf", "xml"];
    let is_alone = files.0.len() == 1;
    let is_map = |it: &&NamedFile| {
        is_alone || (MAPS.contains(&&*it.ending()) && !it.name.ends_with(".shp.xml"))
    };
    let (maps, others): (Vec<_>, Vec<_>) = files.0.iter().partition(is_map);
    for other in others
        .iter()
        .filter(|it| !SHAPEFILE_PARTS.contains(&&*it.ending()))
    {
        notes.left_out.note(file::LEFT_FILES, &other.name);
    }
    // A drawing may have one Shapefile for its lines and another for its points.
    if !maps.is_empty() && maps.iter().all(|it| shapefile::is_shapefile(&it.bytes)) {
        let layers = maps
            .iter()
            .map(|it| shapefile::parse(it, files, crs).context(it.name.clone()));
        return Ok((
            features::to_map(layers.collect::<Result<_>>()?, notes)?,
            None,
        ));
    }
    let bytes = match maps[..] {
        [only] => &only.bytes,
        [] => bail!(TypedReason::from(file::NOT_A_MAP)),
        _ => {
            let names = Vec::from_iter(maps.iter().map(|it| &*it.name)).join(", ");
            bail!(TypedReason::new(file::SEVERAL_MAPS, &[("names", &names)]))
        }
    };
    if osm_pbf::is_pbf(bytes) {
        return Ok((osm_pbf::parse(bytes)?.into_map(notes)?, None));
    }
    if geopackage::is_geopackage(bytes) {
        return Ok((
            features::to_map(geopackage::parse(bytes, crs)?, notes)?,
            None,
        ));
    }
    let archives: [&[u8]; 2] = [b"\x1f\x8b", b"BZh"];
    ensure!(
        !archives.iter().any(|magic| bytes.starts_with(magic)),
        TypedReason::from(file::COMPRESSED)
    );
    let text = text::decode(bytes);
    match text.trim_start().chars().next() {
        Some('<') => Ok((osm_xml::parse(&text)?.into_map(notes)?, None)),
        Some('{') => parse_json(&text, crs, notes),
        None => bail!(TypedReason::from(file::EMPTY)),
        _ => bail!(TypedReason::from(file::NOT_A_MAP)),
    }
}

fn parse_json(text: &str, crs: Option<&Crs>, notes: &mut MapNotes) -> Result<(Map, Option<Yard>)> {
    ensure!(
        text.len() <= MAX_JSON_BYTES,
        TypedReason::new(file::JSON_TOO_LARGE, &[("most", &(MAX_JSON_BYTES >> 20))])
    );
    let document: Value = serde_json::from_str(text).context(TypedReason::from(file::BAD_JSON))?;
    if document.get("elements").is_some() {
        return Ok((overpass::parse(&document)?.into_map(notes)?, None));
    }
    geojson::parse(document, crs, notes)
}
