//! OSM XML, from the main API, Overpass, osmium or JOSM.

use anyhow::{Result, bail, ensure};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::yard::LatLon;
use yardwatch_core::yard::import::Area;

use super::osm::{Extract, Way, WayNode};
use super::tags::Tags;
use crate::files::xml::{self, Element, Step};

/// The node or way whose children are being read.
enum Open {
    Node(i64, LatLon, Tags),
    Way(Way),
}

pub(super) fn parse(text: &str) -> Result<Extract> {
    let mut extract = Extract::default();
    let mut areas = Vec::new();
    let mut open = None;
    xml::walk(text, "osm", |step| {
        match (step, &mut open) {
            (Step::Start(element), None) if element.name() == "bounds" => {
                areas.push(area(&element)?)
            }
            (Step::Start(element), None) if is_deleted(&element)? => {
                if element.name() == "way" {
                    let id: i64 = element.required("id")?;
                    extract
                        .left_out
                        .note(file::LEFT_DELETED, format_args!("way/{id}"));
                }
            }
            (Step::Start(element), None) => open = start(&element)?,
            (Step::Start(element), Some(open)) => add_child(&element, open)?,
            (Step::End("node" | "way", _), _) => match open.take() {
                Some(Open::Node(id, place, tags)) => extract.add_node(id, place, &tags),
                Some(Open::Way(way)) => extract.add_way(way),
                None => {}
            },
            (Step::End("remark", remark), _) if remark.contains("error") => {
                bail!(TypedReason::new(file::INCOMPLETE, &[("remark", &remark)]))
            }
            (Step::End(..), _) => {}
        }
        Ok(())
    })?;
    // JOSM lists a box for each download, and no one of them is the edge of the map.
    if let [area] = areas[..] {
        extract.covers = area;
    }
    Ok(extract)
}

fn is_deleted(element: &Element) -> Result<bool> {
    Ok(element.text("action")?.as_deref() == Some("delete")
        || element.text("visible")?.as_deref() == Some("false"))
}

fn start(element: &Element) -> Result<Option<Open>> {
    Ok(match element.name() {
        "node" => {
            let place = element.place("lat", "lon")?;
            ensure!(place.is_on_earth(), TypedReason::from(file::NOT_DEGREES));
            Some(Open::Node(element.required("id")?, place, Tags::default()))
        }
        "way" => Some(Open::Way(Way {
            id: element.required("id")?,
            ..Way::default()
        })),
        _ => None,
    })
}

fn add_child(element: &Element, open: &mut Open) -> Result<()> {
    match (element.name(), open) {
        ("tag", Open::Node(_, _, tags) | Open::Way(Way { tags, .. })) => {
            if let (Some(key), Some(value)) = (element.text("k")?, element.text("v")?) {
                tags.insert(&key, &value);
            }
        }
        ("nd", Open::Way(way)) => {
            let has_place = element.text("lat")?.is_some();
            way.nodes.push(WayNode {
                id: element.optional("ref")?,
                place: has_place.then(|| element.place("lat", "lon")).transpose()?,
            });
        }
        _ => {}
    }
    Ok(())
}

fn area(bounds: &Element) -> Result<Option<Area>> {
    Ok(Area::new(
        bounds.place("minlat", "minlon")?,
        bounds.place("maxlat", "maxlon")?,
    ))
}
