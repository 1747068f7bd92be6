//! A GeoPackage: an SQLite database with a table of features for each layer.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use geozero::ToJson;
use geozero::wkb::GpkgWkb;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};
use serde_json::{Value, json};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;

use super::features::Layer;
use crate::files::crs::Crs;

/// A view is a program that could run for ever, so only tables are read.
const LAYERS: &str =
    "SELECT g.table_name, g.column_name, s.organization, s.organization_coordsys_id, s.definition
    FROM gpkg_geometry_columns g JOIN gpkg_spatial_ref_sys s USING (srs_id) ORDER BY 1";

pub(super) fn is_geopackage(bytes: &[u8]) -> bool {
    bytes.starts_with(b"SQLite format 3\0")
}

/// A row of [`LAYERS`].
type LayerRow = (String, String, String, i64, String);

pub(super) fn parse(bytes: &[u8], crs: Option<&Crs>) -> Result<Vec<Layer>> {
    let mut copy = tempfile::NamedTempFile::new()?;
    copy.write_all(bytes)?;
    // An immutable database needs no write-ahead log beside it.
    let path = format!("file:{}?immutable=1", copy.path().display());
    let db = Connection::open_with_flags(
        path,
        OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI,
    )?;
    let tables = || -> rusqlite::Result<Vec<LayerRow>> {
        db.set_db_config(
            rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW,
            false,
        )?;
        db.prepare(LAYERS)?
            .query_map([], |row| row.try_into())?
            .collect()
    };
    let tables = tables().context(TypedReason::from(file::BAD_GEOPACKAGE))?;
    let layers = tables
        .into_iter()
        .map(|(table, column, organization, code, definition)| {
            let named = || {
                ensure!(
                    code > 0 || definition.contains('['),
                    TypedReason::from(file::NO_CRS)
                );
                match organization.eq_ignore_ascii_case("epsg") {
                    true => code.to_string().parse(),
                    false => definition.parse(),
                }
            };
            let read = || {
                anyhow::Ok(Layer {
                    crs: crs.cloned().map_or_else(named, Ok)?,
                    features: features(&db, &table, &column)?,
                })
            };
            read().context(table.clone())
        });
    layers.collect()
}

fn features(db: &Connection, table: &str, geometry_column: &str) -> Result<Vec<Value>> {
    let mut query = db.prepare(&format!("SELECT * FROM \"{}\"", table.replace('"', "\"\"")))?;
    let names = Vec::from_iter(query.column_names().map(String::from));
    let (mut rows, mut features) = (query.query([])?, Vec::new());
    while let Some(row) = rows.next()? {
        let mut feature = json!({ "type": "Feature", "geometry": null, "properties": {} });
        for (index, name) in names.iter().enumerate() {
            feature["properties"][name] = match row.get_ref(index)? {
                ValueRef::Blob(blob) if name.eq_ignore_ascii_case(geometry_column) => {
                    let number = features.len() + 1;
                    feature["geometry"] = geometry(blob).with_context(|| {
                        TypedReason::new(file::FEATURE, &[("number", &number)])
                            .with_details([file::CURVES.into()])
                    })?;
                    continue;
                }
                ValueRef::Text(text) => json!(String::from_utf8_lossy(text)),
                ValueRef::Integer(number) => json!(number),
                ValueRef::Real(number) => json!(number),
                ValueRef::Blob(_) | ValueRef::Null => continue,
            };
        }
        features.push(feature);
    }
    Ok(features)
}

fn geometry(blob: &[u8]) -> Option<Value> {
    let geometry: Value = serde_json::from_str(&GpkgWkb(blob).to_json().ok()?).ok()?;
    geometry["type"].is_string().then_some(geometry)
}
