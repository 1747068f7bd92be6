//! A yard as GeoJSON. Properties use OpenStreetMap's keys where it has them, so that a GIS
//! styles the file like any other, and `import` reads it back.

use anyhow::{Result, ensure};
use serde_json::{Value, json};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{LatLon, NodeId, TrackEnd, Yard, ZoneEntry};

/// Holds the whole yard, so that an import loses nothing that GeoJSON has no place for.
pub(super) const YARD_MEMBER: &str = "yardwatch";

/// Zones as lines, and nodes, crossings and detectors as points, a feature a line. A zone with no
/// shape has no geometry.
pub fn to_geojson(yard: &Yard) -> Result<String> {
    let file = yard.file();
    ensure!(
        file.zones.iter().any(|zone| !zone.shape.is_empty()),
        "the yard is a schematic: no zone has a shape to put on a map"
    );
    let mut features: Vec<Value> = file.zones.iter().map(zone).collect();
    features.extend(yard.nodes().map(|(id, _)| node(yard, id)));
    for crossing in &file.crossings {
        let properties =
            json!({ "kind": "crossing", "railway": "level_crossing", "ref": crossing.id });
        let places = crossing
            .at
            .iter()
            .map(|at| place(yard, &at.zone, at.offset_m));
        features.extend(places.map(|place| feature("Point", place, properties.clone())));
    }
    for detector in &file.detectors {
        let place = place(yard, &detector.zone, detector.offset_m);
        features.push(feature(
            "Point",
            place,
            json!({ "kind": "detector", "detector": detector.id }),
        ));
    }
    let features: Vec<String> = features.iter().map(Value::to_string).collect();
    Ok(format!(
        "{{\"type\":\"FeatureCollection\",\"name\":{},\"attribution\":{},\"features\":[\n{}\n],\"{YARD_MEMBER}\":{}}}\n",
        json!(file.name),
        json!(file.attribution),
        features.join(",\n"),
        json!(file)
    ))
}

fn zone(zone: &ZoneEntry) -> Value {
    let properties = json!({
        "kind": "zone",
        "railway": "rail",
        "id": zone.id,
        "name": zone.name,
        "from": zone.from,
        "to": zone.to,
        "length_m": zone.length_m,
        "maxspeed": zone.speed_limit_kmh,
        "incline": format!("{}%", zone.gradient_pct),
        "covered": if zone.covered { "yes" } else { "no" },
        "source": zone.source.join(";"),
    });
    feature(
        "LineString",
        Some(&zone.shape).filter(|shape| !shape.is_empty()),
        properties,
    )
}

fn node(yard: &Yard, id: NodeId) -> Value {
    let entry = &yard.file().nodes[id.index()];
    let railway = match entry.end {
        Some(TrackEnd::BufferStop) => Some("buffer_stop"),
        _ => yard[id].is_switch().then_some("switch"),
    };
    let properties = json!({
        "kind": "node",
        "railway": railway,
        "id": entry.id,
        "name": entry.name,
        "passes": entry.passes,
        "clearance_m": entry.clearance_m,
        "end": entry.end,
        "doubt": entry.doubt,
    });
    // The very numbers of a shape's end, since lines and points meet by equal coordinates.
    let place = yard[id].legs.iter().find_map(|leg| {
        let shape = &yard.file().zones[leg.zone().index()].shape;
        if leg.is_forward() {
            shape.first()
        } else {
            shape.last()
        }
    });
    feature("Point", place, properties)
}

fn place(yard: &Yard, zone: &str, offset: Metres) -> Option<LatLon> {
    let pose = yard.pose(yard.find_place(zone, offset).ok()?)?;
    Some(yard.projection().to_lat_lon(pose.point))
}

fn feature(kind: &str, coordinates: Option<impl serde::Serialize>, properties: Value) -> Value {
    let geometry =
        coordinates.map(|coordinates| json!({ "type": kind, "coordinates": coordinates }));
    json!({ "type": "Feature", "geometry": geometry, "properties": properties })
}
