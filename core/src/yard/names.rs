//! What people call a yard's track, plants and sidings.

use super::{Heading, PlaceUse, Yard, ZoneId};

/// Tracks with one name are one area if their ends lie within this many metres of each other.
const SAME_AREA: f64 = 120.0;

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
    /// "Main line (M-3)", or the id alone. Many zones may share a name, so the id is always there.
    pub fn zone_label(&self, id: &str) -> String {
        let entry = self
            .zone_id(id)
            .ok()
            .map(|zone| &self.file().zones[zone.index()]);
        match entry
            .and_then(|entry| entry.name.as_ref())
            .filter(|name| *name != id)
        {
            Some(name) => format!("{name} ({id})"),
            None => id.into(),
        }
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
            let name = (entry.name.as_ref().filter(|_| is_place))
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
