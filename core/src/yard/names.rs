//! What people call a yard's track, plants and sidings.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::{Heading, PlaceUse, Yard, ZoneEntry, ZoneId};
use crate::units::Metres;

/// Tracks with one name are one area if their ends lie within this many metres of each other.
const SAME_AREA: f64 = 120.0;
/// Tracks are numbered across the yard, in bands of this width.
const NUMBERED_ACROSS_M: f64 = 300.0;

/// A plant or a group of sidings, to be labelled on a map.
#[derive(Debug, Clone, PartialEq)]
pub struct NamedArea {
    /// Such as "Blast furnace 1" or "Torpedo siding 1–4".
    pub name: String,
    /// Its tracks.
    pub zones: Vec<ZoneId>,
    /// Whether trains are guided to a stop there, or the orders name it as a plant.
    pub is_plant: bool,
}

impl Yard {
    /// What a driver calls a track: its name, or else its id. A map's long number cannot be said
    /// over the radio, so the zone's place in the file stands in for it.
    pub fn track_name(&self, zone: ZoneId) -> String {
        let entry = &self.file().zones[zone.index()];
        let speakable_id = || Some(entry.id.clone()).filter(|id| is_speakable(id));
        (entry.name.clone().or_else(speakable_id)).unwrap_or_else(|| (zone.index() + 1).to_string())
    }

    /// "Main line (M-3)", or the id alone. Many zones may share a name, so the id is always there.
    pub fn zone_label(&self, id: &str) -> String {
        let name = self.zone_id(id).ok().map(|zone| self.track_name(zone));
        match name.filter(|name| name != id) {
            Some(name) => format!("{name} ({id})"),
            None => id.into(),
        }
    }

    /// A number for each zone that has neither a name nor an id of the works' own. Zones that join
    /// end to end share one, and the numbers rise along the yard so that neighbours are alike.
    pub fn track_numbers(&self) -> Vec<(ZoneId, String)> {
        let entries = &self.file().zones;
        let needs_name = |zone: ZoneId| {
            let entry = &entries[zone.index()];
            entry.name.is_none() && (!is_speakable(&entry.id) || is_from_map(entry))
        };
        let mut tracks = UnionFind::new(entries.len());
        for (_, node) in self.nodes() {
            if let ([[one, other]], 2) = (&node.passes[..], node.legs.len())
                && needs_name(*one)
                && needs_name(*other)
            {
                tracks.union(one.index(), other.index());
            }
        }
        let size = self.bounds().size();
        let place = |zone: &ZoneId| {
            let shape = self[*zone].shape.as_ref();
            let middle = shape.map(|it| it.pose_at(self[*zone].length / 2.0).point);
            let [x, y] = middle.unwrap_or_default().to_array();
            let (along, across) = if size.width >= size.height {
                (x, -y)
            } else {
                (-y, x)
            };
            ((along / NUMBERED_ACROSS_M).floor() as i64, Metres(across))
        };
        let mut zones = Vec::from_iter(self.zones().map(|it| it.0).filter(|it| needs_name(*it)));
        zones.sort_by_cached_key(place);
        let in_use = entries.iter().flat_map(|it| it.name.iter().chain([&it.id]));
        let in_use = BTreeSet::from_iter(in_use);
        let mut free = (1..)
            .map(|it: u32| it.to_string())
            .filter(|it| !in_use.contains(it));
        let mut numbers = BTreeMap::new();
        let mut number = |zone: ZoneId| {
            let track = numbers.entry(tracks.find_mut(zone.index()));
            Some((zone, track.or_insert_with(|| free.next()).clone()?))
        };
        zones.into_iter().filter_map(&mut number).collect()
    }

    /// The stop marks and the named dead ends, the plants first. `planned` adds those of the orders
    /// that the yard file does not name: each name, its zone's id, and whether it is a plant.
    pub fn named_areas(&self, planned: &[(String, String, bool)]) -> Vec<NamedArea> {
        let own = self.file().places.iter().map(|it| {
            let is_plant = !matches!(
                it.used_as,
                PlaceUse::Siding | PlaceUse::Workshop | PlaceUse::Refuge
            );
            (it.id.clone(), it.zone.clone(), is_plant)
        });
        let own = Vec::from_iter(own);
        let mut groups: Vec<Vec<(&str, ZoneId, bool)>> = Vec::new();
        for ((zone, _), entry) in self.zones().zip(&self.file().zones) {
            let stop = self.file().stops.iter().find(|stop| stop.zone == entry.id);
            let planned = own.iter().chain(planned).find(|(_, id, _)| *id == entry.id);
            let is_plant = stop.is_some() || planned.is_some_and(|(.., is_plant)| *is_plant);
            let ways = [Heading::forward(zone), Heading::forward(zone).reversed()];
            let is_place =
                is_plant || planned.is_some() || ways.iter().any(|it| self.ends_at_buffer(*it));
            let name = (entry
                .name
                .as_ref()
                .filter(|it| is_place && !is_track_number(it)))
            .or(stop.map(|stop| stop.name.as_ref().unwrap_or(&stop.id)))
            .or(planned.map(|(name, ..)| name));
            let Some(name) = name else { continue };
            let is_alike = |(other, near, was_plant): &(&str, ZoneId, bool)| {
                stem(other, *was_plant) == stem(name, is_plant) && self.are_near(*near, zone)
            };
            match groups.iter_mut().find(|group| group.iter().any(is_alike)) {
                Some(group) => group.push((name, zone, is_plant)),
                None => groups.push(vec![(name, zone, is_plant)]),
            }
        }
        let mut areas: Vec<_> = groups.iter().map(|group| area(group)).collect();
        areas.sort_by_key(|area| std::cmp::Reverse((area.is_plant, area.zones.len())));
        areas
    }

    fn are_near(&self, one: ZoneId, other: ZoneId) -> bool {
        let ends = |zone: ZoneId| {
            [self[zone].from, self[zone].to]
                .into_iter()
                .filter_map(|it| self.node_point(it))
        };
        ends(one).any(|end| ends(other).any(|it| it.distance_to(end) <= SAME_AREA))
    }
}

/// Whether a track's name means something only after the word "track".
pub fn is_track_number(name: &str) -> bool {
    name.bytes().all(|it| it.is_ascii_digit())
}

/// Whether an id can be said over the radio. Maps number their lines in the millions.
pub fn is_speakable(id: &str) -> bool {
    id.split(|it: char| !it.is_ascii_digit())
        .all(|digits| digits.len() < 5)
}

/// Whether the importer made up its id.
fn is_from_map(zone: &ZoneEntry) -> bool {
    let first = zone.source.first();
    first.is_some_and(|it| it.starts_with("way/") || is_positional(it))
}

/// A line with no id is called by its place in the file, which the next version may give to another.
pub(super) fn is_positional(source: &str) -> bool {
    source.strip_prefix("line").is_some_and(is_track_number)
}

/// What a name shares with the other tracks of its area. A plant's number is part of its name.
fn stem(name: &str, is_plant: bool) -> &str {
    match name.split_once([',', '、']) {
        Some((place, _)) => place,
        None if is_plant => name,
        None => name.trim_end_matches(|it: char| it.is_ascii_digit()),
    }
}

fn area(group: &[(&str, ZoneId, bool)]) -> NamedArea {
    let (first, _, is_plant) = group[0];
    let stem = stem(first, is_plant);
    let numbers = group
        .iter()
        .filter_map(|(name, ..)| name.strip_prefix(stem)?.parse::<u32>().ok());
    let name = match numbers.clone().min().zip(numbers.max()) {
        Some((low, high)) if low < high => format!("{stem}{low}–{high}"),
        Some(_) => first.into(),
        None => stem.into(),
    };
    NamedArea {
        name,
        zones: group.iter().map(|(_, zone, _)| *zone).collect(),
        is_plant: group.iter().any(|(.., is_plant)| *is_plant),
    }
}
