//! What OpenStreetMap's tags, and the same keys in GeoJSON, say of track.

use std::collections::BTreeMap;

use yardwatch_core::yard::LatLon;
use yardwatch_core::yard::import::{Mark, MarkKind, Track};

const KMH_PER_MPH: f64 = 1.609344;

#[derive(Debug, Default)]
pub(super) struct Tags(BTreeMap<String, String>);

impl<K: AsRef<str>, V: AsRef<str>> FromIterator<(K, V)> for Tags {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut tags = Self::default();
        for (key, value) in pairs {
            tags.insert(key.as_ref(), value.as_ref());
        }
        tags
    }
}

impl Tags {
    /// A GIS exports every column for every feature, so an empty value is no tag.
    pub fn insert(&mut self, key: &str, value: &str) {
        let value = value.replace(char::is_control, " ");
        if !value.trim().is_empty() {
            self.0.insert(key.to_lowercase(), value.trim().into());
        }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    fn first(&self, keys: &[&str]) -> Option<String> {
        keys.iter().find_map(|key| self.get(key)).map(String::from)
    }

    pub fn is_rail(&self) -> bool {
        self.get("railway")
            .is_some_and(|kind| kind.eq_ignore_ascii_case("rail"))
    }

    pub fn track(&self) -> Track {
        let is_set = |key| {
            self.get(key)
                .is_some_and(|value| !["no", "false", "0"].contains(&value))
        };
        let limits = ["maxspeed", "maxspeed:forward", "maxspeed:backward"].into_iter();
        let limits = limits
            .filter_map(|key| self.get(key))
            .flat_map(|list| list.split(';'));
        Track {
            name: self.first(&["name", "railway:track_ref", "ref"]),
            speed_limit_kmh: limits.filter_map(speed_kmh).reduce(f64::min),
            gradient_pct: self.get("incline").and_then(gradient_pct).unwrap_or(0.0),
            covered: is_set("tunnel") || is_set("covered"),
        }
    }

    pub fn mark(&self, place: LatLon) -> Mark {
        let kind = match (self.get("railway"), self.get("railway:switch")) {
            (Some("switch"), Some("double_slip")) => Some(MarkKind::DoubleSlip),
            (Some("switch"), Some("single_slip")) => Some(MarkKind::SingleSlip),
            (Some("switch"), _) => Some(MarkKind::Switch),
            (Some("railway_crossing"), _) => Some(MarkKind::Diamond),
            (Some("buffer_stop"), _) => Some(MarkKind::BufferStop),
            (Some("level_crossing"), _) => Some(MarkKind::LevelCrossing),
            _ => None,
        };
        Mark {
            kind,
            name: self.first(&["name", "ref"]),
            ..Mark::at(place)
        }
    }
}

/// `None` for words such as `signals`, which set no limit.
fn speed_kmh(text: &str) -> Option<f64> {
    let kmh = match text.trim().strip_suffix("mph") {
        Some(mph) => (number(mph)? * KMH_PER_MPH * 10.0).round() / 10.0,
        None => number(text.trim().trim_end_matches("km/h"))?,
    };
    (1.0..=400.0).contains(&kmh).then_some(kmh)
}

/// `None` for `up` and `down`, which do not say by how much.
fn gradient_pct(text: &str) -> Option<f64> {
    let per_mille = || Some(number(text.strip_suffix('‰')?)? / 10.0);
    let percent = text.strip_suffix('%').map_or_else(per_mille, number)?;
    (percent.abs() <= 15.0).then_some(percent)
}

fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok()
}
