//! An ESRI Shapefile: its shapes, with the attributes in its `.dbf` and the system in its `.prj`.

use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use shapefile::dbase::encoding::EncodingRs;
use shapefile::dbase::{self, FieldValue};
use shapefile::{Shape, ShapeReader};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;

use super::features::Layer;
use crate::files::bundle::{Bundle, NamedFile};
use crate::files::crs::Crs;
use crate::files::text;

pub(super) fn is_shapefile(bytes: &[u8]) -> bool {
    bytes.starts_with(&9994_u32.to_be_bytes())
}

pub(super) fn parse(main: &NamedFile, files: &Bundle, crs: Option<&Crs>) -> Result<Layer> {
    let named = files
        .beside(main, &["prj"])
        .map(|it| text::decode(&it.bytes).parse());
    let crs = crs
        .cloned()
        .map(Ok)
        .or(named)
        .context(TypedReason::from(file::NO_CRS))??;
    let table = files.beside(main, &["dbf"]);
    let table =
        table.with_context(|| TypedReason::new(file::MISSING_PART, &[("ending", &".dbf")]))?;
    let damaged = || TypedReason::from(file::BAD_SHAPEFILE);
    let shapes = ShapeReader::new(Cursor::new(&main.bytes)).and_then(ShapeReader::read);
    let shapes = shapes.with_context(damaged)?;
    let reader =
        dbase::ReaderBuilder::new().with_encoding(encoding(table, files.beside(main, &["cpg"])));
    let records = reader
        .build(Cursor::new(&table.bytes))
        .and_then(|mut it| it.read());
    let records = records.with_context(damaged)?;
    ensure!(records.len() == shapes.len(), damaged());
    let features = shapes.into_iter().zip(records).map(|(shape, record)| {
        let properties = Value::from_iter(
            record
                .into_iter()
                .map(|(key, value)| (key, property(value))),
        );
        json!({ "type": "Feature", "geometry": geometry(shape), "properties": properties })
    });
    Ok(Layer {
        features: features.collect(),
        crs,
    })
}

fn encoding(table: &NamedFile, code_page: Option<&NamedFile>) -> EncodingRs {
    let label = code_page.map(|it| text::decode(&it.bytes).trim().to_lowercase());
    let named = label.and_then(|label| match label.trim_start_matches("cp") {
        "932" => Some(encoding_rs::SHIFT_JIS),
        "65001" => Some(encoding_rs::UTF_8),
        other => [other.into(), format!("windows-{other}")]
            .iter()
            .find_map(|it: &String| encoding_rs::Encoding::for_label(it.as_bytes())),
    });
    // The header is binary, and bytes 8 and 9 give its length.
    let header = table
        .bytes
        .get(8..10)
        .map_or(0, |it| usize::from(it[0]) | usize::from(it[1]) << 8);
    let rows = table.bytes.get(header..).unwrap_or_default();
    let evident = || str::from_utf8(rows).is_ok().then_some(encoding_rs::UTF_8);
    named
        .or_else(evident)
        .unwrap_or_else(|| text::guess_encoding(rows))
        .into()
}

fn property(value: FieldValue) -> Value {
    let number = |it: f64| {
        if it.fract() == 0.0 {
            json!(it as i64)
        } else {
            json!(it)
        }
    };
    match value {
        FieldValue::Character(text) => json!(text),
        FieldValue::Logical(truth) => json!(truth),
        FieldValue::Numeric(Some(it)) | FieldValue::Double(it) => number(it),
        FieldValue::Float(Some(it)) => number(it.into()),
        FieldValue::Integer(it) => json!(it),
        _ => Value::Null,
    }
}

fn geometry(shape: Shape) -> Value {
    macro_rules! lines {
        ($line:expr) => {{
            let parts = $line.parts().iter().map(|part| Vec::from_iter(part.iter().map(|it| [it.x, it.y])));
            json!({ "type": "MultiLineString", "coordinates": Vec::from_iter(parts) })
        }};
    }
    let point = |x: f64, y: f64| json!({ "type": "Point", "coordinates": [x, y] });
    match shape {
        Shape::Polyline(line) => lines!(line),
        Shape::PolylineM(line) => lines!(line),
        Shape::PolylineZ(line) => lines!(line),
        Shape::Point(it) => point(it.x, it.y),
        Shape::PointM(it) => point(it.x, it.y),
        Shape::PointZ(it) => point(it.x, it.y),
        _ => Value::Null,
    }
}
