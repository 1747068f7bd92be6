//! What OpenStreetMap's tags, and the same keys in GeoJSON, say of track.

use std::collections::BTreeMap;

use yardwatch_core::language::messages::{check, file};
use yardwatch_core::language::{TypedReason, quoted};
use yardwatch_core::yard::LatLon;
use yardwatch_core::yard::import::{MapNotes, Mark, MarkKind, Track};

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

    pub fn remove(&mut self, key: &str) -> Option<String> {
        self.0.remove(key)
    }

    fn keyword(&self, key: &str) -> Option<String> {
        self.get(key).map(str::to_lowercase)
    }

    fn is_set(&self, key: &str) -> bool {
        const NO: [&str; 9] = ["no", "n", "false", "f", "0", "none", "null", "無", "なし"];
        self.keyword(key)
            .is_some_and(|value| !NO.contains(&&*value))
    }

    pub fn is_rail(&self) -> bool {
        matches!(
            self.keyword("railway").as_deref(),
            Some("rail" | "narrow_gauge")
        )
    }

    pub fn why_not_track(&self) -> TypedReason {
        let former = || self.keys().find_map(|key| key.strip_suffix(":railway"));
        match self.get("railway").or_else(former) {
            Some(kind) => TypedReason::new(file::LEFT_RAILWAY, &[("kind", &format!("{kind:.40}"))]),
            None => file::LEFT_NOT_TRACK.into(),
        }
    }

    /// For a point of the railway that a yard has no use for, such as a signal.
    pub fn unread_point(&self) -> Option<TypedReason> {
        let kind = self
            .get("railway")
            .filter(|_| self.mark(LatLon::default()).kind.is_none())?;
        Some(TypedReason::new(
            file::LEFT_POINTS,
            &[("kind", &format!("{kind:.40}"))],
        ))
    }

    /// `notes` gets the line's level, and a doubt for each value that matters and cannot be read.
    pub fn track(&self, source: &str, notes: &mut MapNotes) -> Track {
        let mut doubt = |code, name, text: &str| {
            let reason = TypedReason::new(code, &[(name, &text)]);
            notes.doubts.entry(source.into()).or_default().push(reason);
        };
        let limits =
            ["maxspeed", "maxspeed:forward", "maxspeed:backward"].map(|key| self.keyword(key));
        let limits = limits.iter().flatten().flat_map(|list| list.split(';'));
        // These say that there is no limit, or that the map does not know it.
        let limits = limits.filter(|text| !["signals", "none", "0"].contains(&text.trim()));
        for text in limits.clone().filter(|text| speed_kmh(text).is_none()) {
            doubt(check::GUESS_SPEED_LIMIT, "text", &quoted(text));
        }
        let incline = self.get("incline").filter(|_| self.is_set("incline"));
        if let Some(text) = incline.filter(|text| gradient_pct(text).is_none()) {
            doubt(check::GUESS_GRADIENT, "text", &quoted(text));
        }
        if let Some(count) = self
            .get("tracks")
            .filter(|it| number(it).is_none_or(|count| count > 1.0))
        {
            doubt(check::GUESS_SEVERAL_TRACKS, "count", count);
        }
        notes
            .levels
            .extend(self.level().map(|level| (source.into(), level)));
        Track {
            name: self.first(&["name", "railway:track_ref", "ref"]),
            speed_limit_kmh: limits.filter_map(speed_kmh).reduce(f64::min),
            gradient_pct: incline.and_then(gradient_pct).unwrap_or(0.0),
            covered: self.is_set("tunnel") || self.is_set("covered"),
        }
    }

    /// A drawing from CAD has the name of its own layer under `layer`, and a passage through a
    /// building is on the ground.
    fn level(&self) -> Option<i32> {
        let is_tunnel = self.is_set("tunnel") && self.get("tunnel") != Some("building_passage");
        let layer = self.get("layer").and_then(|it| it.parse().ok());
        (layer.filter(|it: &i32| (1..=5).contains(&it.saturating_abs())))
            .or(self.is_set("bridge").then_some(1))
            .or(is_tunnel.then_some(-1))
    }

    pub fn mark(&self, place: LatLon) -> Mark {
        let [kind, switch] = ["railway", "railway:switch"].map(|key| self.keyword(key));
        let kind = match (kind.as_deref(), switch.as_deref()) {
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

fn speed_kmh(text: &str) -> Option<f64> {
    let kmh = match text.trim().strip_suffix("mph") {
        Some(mph) => (number(mph)? * KMH_PER_MPH * 10.0).round() / 10.0,
        None => number(text.trim().trim_end_matches("km/h"))?,
    };
    (1.0..=400.0).contains(&kmh).then_some(kmh)
}

/// `None` for `up` and `down`, which do not say by how much, and for a number with no unit.
fn gradient_pct(text: &str) -> Option<f64> {
    let per_mille = || Some(number(text.strip_suffix('‰')?)? / 10.0);
    let degrees =
        || Some((number(text.strip_suffix('°')?)?.to_radians().tan() * 1e4).round() / 100.0);
    let percent = text
        .strip_suffix('%')
        .map_or_else(|| per_mille().or_else(degrees), number)?;
    (percent.abs() <= 15.0).then_some(percent)
}

fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok()
}
