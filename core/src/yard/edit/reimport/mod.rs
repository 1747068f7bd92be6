//! Importing a newer map into a yard. Ids stay with their track, and what the works has added or
//! corrected carries over.

mod matching;
mod prepare;

use std::collections::{BTreeMap, BTreeSet};

use self::matching::{FURTHEST, Matcher, Share};
use self::prepare::{with_old_nodes, without_deleted};
use super::track::{length_of, lower_limit, reverse};
use super::{Editor, Result, free_id, name_tracks};
use crate::language::messages::edit;
use crate::units::Metres;
use crate::yard::import::Listing;
use crate::yard::{
    CrossingEntry, NodeEntry, NodeId, Point, Yard, YardFile, ZoneEntry, ZoneId, is_track_number,
    nearest_on,
};

/// A road of the map that is this near to one of the yard's is that crossing.
const SAME_CROSSING_M: f64 = 20.0;
/// Shapes that lie closer than this everywhere are the same.
const SAME_SHAPE: Metres = Metres(0.05);

/// A yard with a newer map.
#[derive(Debug, Clone)]
pub struct Reimport {
    /// It has passed the checks.
    pub yard: Yard,
    /// What differs from the old yard, by kind. It is empty if nothing does.
    pub changes: Listing,
}

/// Whether `map` has any of the track of `old`.
pub fn is_same_ground(old: &Yard, map: &Yard) -> bool {
    let matcher = Matcher { from: old, to: map };
    old.zones()
        .any(|(zone, _)| !matcher.shares(zone).is_empty())
}

/// `map` is a yard as an import has just made it. What is not taken from it is added to `left_out`.
pub fn reimport(old: &Yard, map: &Yard, left_out: &mut Listing) -> Result<Reimport> {
    let mut changes = Listing::default();
    let map = without_deleted(old, &with_old_nodes(old, map, &mut changes)?, left_out)?;
    let mut merger = Merger::new(old, &map, changes);
    merger.add_zones();
    merger.add_nodes();
    merger.keep_corrections()?;
    merger.keep_own_track();
    let Merger {
        mut editor,
        mut changes,
        zone_ids,
        ..
    } = merger;
    let (bridges, plane) = (&mut editor.file.bridges, map.projection());
    for bridge in &map.file().bridges {
        let mut known = bridges.iter().map(|it| plane.to_point(*it));
        if !known.any(|it| it.distance_to(plane.to_point(*bridge)) < FURTHEST.0) {
            bridges.push(*bridge);
        }
    }
    editor.file.attribution = map.file().attribution.clone().or(editor.file.attribution);
    let edited = editor.finish_within(FURTHEST)?;
    for lost in edited.lost {
        changes.note(edit::LOST, lost);
    }
    let mut file = edited.yard.file().clone();
    add_crossings(&edited.yard, &map, &zone_ids, &mut file, &mut changes);
    name_tracks(&edited.yard, &mut file);
    let yard = Yard::new(file)?;
    Ok(Reimport { yard, changes })
}

/// Builds the old yard's file anew from the map's track.
struct Merger<'a> {
    old: &'a Yard,
    map: &'a Yard,
    editor: Editor<'a>,
    changes: Listing,
    /// For each old zone, the map's zones that have its track.
    shares: Vec<Vec<Share>>,
    /// For each of the map's nodes that the yard has already.
    old_nodes: BTreeMap<NodeId, NodeId>,
    /// For each of the map's zones and nodes, its id in the result.
    zone_ids: Vec<String>,
    node_ids: Vec<String>,
}

impl<'a> Merger<'a> {
    fn new(old: &'a Yard, map: &'a Yard, changes: Listing) -> Self {
        let matcher = Matcher { from: old, to: map };
        let shares = Vec::from_iter(old.zones().map(|(zone, _)| matcher.shares(zone)));
        let old_nodes = old
            .nodes()
            .filter_map(|(node, _)| Some((matcher.node(node)?, node)));
        let old_nodes = BTreeMap::from_iter(old_nodes);
        let kept = old_nodes
            .iter()
            .map(|(new, was)| (new.index(), old[*was].id.clone()));
        let node_ids = hand_out_ids(
            map.nodes().map(|(_, it)| &it.id),
            kept.collect(),
            old.nodes().map(|(_, it)| &it.id),
        );
        // The first part of a zone keeps its id, so that offsets hold.
        let mut kept = BTreeMap::new();
        let mut zones = Vec::from_iter(old.zones());
        zones.sort_by_key(|(_, zone)| std::cmp::Reverse(zone.length));
        for (id, zone) in zones {
            let mut parts = shares[id.index()]
                .iter()
                .map(|it| it.heading.zone().index());
            if let Some(part) = parts.find(|it| !kept.contains_key(it)) {
                kept.insert(part, zone.id.clone());
            }
        }
        let zone_ids = hand_out_ids(
            map.zones().map(|(_, it)| &it.id),
            kept,
            old.zones().map(|(_, it)| &it.id),
        );
        let mut editor = Editor::new(old);
        editor.file.zones.clear();
        editor.file.nodes.clear();
        Self {
            old,
            map,
            editor,
            changes,
            shares,
            old_nodes,
            zone_ids,
            node_ids,
        }
    }

    /// The old zone that has most of the track of one of the map's, and whether it runs the same way.
    fn predecessor(&self, zone: ZoneId) -> Option<(usize, bool)> {
        let all = self.shares.iter().enumerate().flat_map(|(index, shares)| {
            let own = shares.iter().filter(|it| it.heading.zone() == zone);
            own.map(move |it| (it.length, index, it.heading.is_forward()))
        });
        all.max().map(|(_, index, is_forward)| (index, is_forward))
    }

    fn add_zones(&mut self) {
        for (shares, entry) in self.shares.iter().zip(&self.old.file().zones) {
            let ids = shares
                .iter()
                .map(|it| self.zone_ids[it.heading.zone().index()].clone());
            self.editor
                .successors
                .insert(entry.id.clone(), ids.collect());
            match shares.len() {
                0 if !entry.source.is_empty() => self
                    .changes
                    .note(edit::TRACKS_REMOVED, self.old.zone_label(&entry.id)),
                0 | 1 => {}
                _ => self
                    .changes
                    .note(edit::TRACKS_CUT, self.old.zone_label(&entry.id)),
            }
        }
        let mut zones = Vec::new();
        for ((id, zone), entry) in self.map.zones().zip(&self.map.file().zones) {
            let mut entry = ZoneEntry {
                id: self.zone_ids[id.index()].clone(),
                from: self.node_ids[zone.from.index()].clone(),
                to: self.node_ids[zone.to.index()].clone(),
                ..entry.clone()
            };
            // The importer's numbers start again with each import.
            let is_numbered = |name: &mut String| {
                is_track_number(name)
                    && self
                        .old
                        .file()
                        .zones
                        .iter()
                        .any(|it| it.name.as_ref() == Some(name))
            };
            entry.name.take_if(is_numbered);
            let predecessor = self.predecessor(id);
            match predecessor {
                Some((index, is_forward)) => {
                    if !is_forward {
                        reverse(&mut entry);
                    }
                    self.carry_over(&self.old.file().zones[index], &mut entry);
                }
                None => {
                    self.changes.note(edit::TRACKS_ADDED, &entry.id);
                    self.editor.redrawn.insert(entry.id.clone());
                }
            }
            zones.push((predecessor.map_or(usize::MAX, |it| it.0), entry));
        }
        // In the old order, an unchanged map gives an unchanged file.
        zones.sort_by_key(|(order, _)| *order);
        self.editor
            .file
            .zones
            .extend(zones.into_iter().map(|(_, entry)| entry));
    }

    /// Where both have a value, the yard's holds unless the map's is the more cautious.
    fn carry_over(&mut self, old: &ZoneEntry, new: &mut ZoneEntry) {
        let label = self.old.zone_label(&old.id);
        let named = new.name.take().filter(|it| !is_track_number(it));
        let has_own_name = old.name.as_deref().is_some_and(|it| !is_track_number(it));
        let differs = (has_own_name && named.is_some() && named != old.name)
            || new
                .speed_limit_kmh
                .is_some_and(|kmh| old.speed_limit_kmh.is_some_and(|own| own < kmh))
            || (new.gradient_pct != 0.0
                && old.gradient_pct != 0.0
                && new.gradient_pct != old.gradient_pct);
        new.name = named.filter(|_| !has_own_name).or(old.name.clone());
        new.speed_limit_kmh = lower_limit(old.speed_limit_kmh, new.speed_limit_kmh);
        new.covered |= old.covered;
        if old.gradient_pct != 0.0 {
            new.gradient_pct = old.gradient_pct;
        }
        new.doubts = if new.id == old.id {
            old.doubts.clone()
        } else {
            Vec::new()
        };
        // An export calls each line by its zone, and the ids of the first map are worth more.
        if new.source == [old.id.clone()] || old.source.is_empty() {
            new.source.clone_from(&old.source);
        }
        if (new.speed_limit_kmh, new.covered, new.gradient_pct)
            != (old.speed_limit_kmh, old.covered, old.gradient_pct)
        {
            self.changes.note(edit::TRACKS_RESTRICTED, &label);
        }
        let [was, is] =
            [old, &*new].map(|it| Vec::from_iter(it.shape.iter().map(|at| self.editor.point(*at))));
        let lies_on_old = lies_on(&is, &was);
        if differs || (old.corrected && !lies_on_old) {
            self.changes.note(edit::TRACKS_DIFFER, &label);
        }
        if lies_on_old && lies_on(&was, &is) {
            (new.shape, new.length_m) = (old.shape.clone(), old.length_m);
        } else if !lies_on_old && !old.corrected {
            self.changes.note(edit::TRACKS_MOVED, &label);
            self.editor.redrawn.insert(new.id.clone());
        }
        new.corrected = old.corrected;
    }

    fn add_nodes(&mut self) {
        let mut nodes = Vec::new();
        for ((id, node), entry) in self.map.nodes().zip(&self.map.file().nodes) {
            let renamed = |pass: &[ZoneId; 2]| pass.map(|zone| self.zone_ids[zone.index()].clone());
            let mut entry = NodeEntry {
                id: self.node_ids[id.index()].clone(),
                passes: node.passes.iter().map(renamed).collect(),
                ..entry.clone()
            };
            let old = self.old_nodes.get(&id).copied();
            if let Some(old) = old {
                entry = self.as_the_works_has_it(old, id, entry);
            }
            nodes.push((old.map_or(usize::MAX, |it| it.index()), entry));
        }
        nodes.sort_by_key(|(order, _)| *order);
        self.editor
            .file
            .nodes
            .extend(nodes.into_iter().map(|(_, entry)| entry));
    }

    /// The yard's passes hold between the legs that it has, and the map gives those of new legs.
    fn as_the_works_has_it(&self, was: NodeId, is: NodeId, mapped: NodeEntry) -> NodeEntry {
        let mut legs = BTreeMap::new();
        for leg in &self.old[was].legs {
            let (id, shares) = (&self.old[leg.zone()].id, &self.shares[leg.zone().index()]);
            let end = if leg.is_forward() {
                shares.first()
            } else {
                shares.last()
            };
            let now = end.map(|it| &self.zone_ids[it.heading.zone().index()]);
            legs.insert(id, now.unwrap_or(id));
        }
        let renamed = |pass: [String; 2]| {
            pass.map(|zone| legs.get(&zone).map_or(zone.clone(), |it| (*it).clone()))
        };
        let is_old = |zone: &String| legs.values().any(|it| *it == zone);
        let old = self.old.file().nodes[was.index()].clone();
        let mut passes = Vec::from_iter(old.passes.into_iter().map(renamed));
        passes.extend(
            mapped
                .passes
                .into_iter()
                .filter(|pass| !pass.iter().all(is_old)),
        );
        let mut mapped_legs = self.map[is].legs.iter();
        let is_same = mapped_legs.all(|leg| is_old(&self.zone_ids[leg.zone().index()]));
        NodeEntry {
            name: old.name.or(mapped.name),
            passes,
            end: match self.map[is].legs.len() {
                1 if self.old[was].legs.len() == 1 => old.end,
                _ if is_same && self.old[was].legs.len() > 1 && self.map[is].legs.len() > 1 => {
                    old.end
                }
                _ => mapped.end,
            },
            locked: old.locked.map(renamed),
            sprung: old.sprung.map(renamed),
            doubt: if is_same { old.doubt } else { mapped.doubt },
            id: old.id,
            clearance_m: old.clearance_m,
        }
    }

    /// Track that the works has corrected keeps its line, and new track is brought to it.
    fn keep_corrections(&mut self) -> Result<()> {
        for (index, (_, old)) in self.old.zones().enumerate() {
            let shape = old
                .shape
                .as_ref()
                .filter(|_| self.old.file().zones[index].corrected);
            let (Some(shape), shares) = (shape, self.shares[index].clone()) else {
                continue;
            };
            for share in &shares {
                let ends = [share.heading.reversed(), share.heading].map(|way| {
                    let node = self.map.toward(way);
                    let known = self.old_nodes.get(&node).copied();
                    match known.filter(|it| [old.from, old.to].contains(it)) {
                        Some(end) => Some(if end == old.from {
                            Metres::ZERO
                        } else {
                            old.length
                        }),
                        None => {
                            let point = Matcher {
                                from: self.map,
                                to: self.old,
                            }
                            .reproject(self.map.node_point(node)?);
                            let foot = nearest_on(shape.points().iter().copied(), point)?;
                            (foot.distance <= FURTHEST)
                                .then(|| old.length * (foot.along / length_of(shape.points())))
                        }
                    }
                });
                let id = self.zone_ids[share.heading.zone().index()].clone();
                if let [Some(low), Some(high)] = ends
                    && low < high
                {
                    let line = Vec::from_iter(
                        shape
                            .between(low, high)
                            .into_iter()
                            .map(|it| self.editor.place(it)),
                    );
                    let redrawn = self.editor.redrawn.clone();
                    self.editor.reshape(&id, &line)?;
                    // It lies where it did, so its pinches hold.
                    self.editor.redrawn = redrawn;
                    if shares.len() == 1 && high - low == old.length {
                        let zone = self.editor.zone_mut(&id)?;
                        (zone.shape, zone.length_m) =
                            (self.old.file().zones[index].shape.clone(), old.length);
                    }
                }
            }
        }
        Ok(())
    }

    /// Track that was drawn in the yard, and that the map still lacks.
    fn keep_own_track(&mut self) {
        let own = self.old.file().zones.iter().zip(&self.shares);
        for (zone, _) in own.filter(|(it, shares)| it.source.is_empty() && shares.is_empty()) {
            self.editor.successors.remove(&zone.id);
            self.editor.file.zones.push(zone.clone());
            for end in [&zone.from, &zone.to] {
                match self.editor.node_mut(end) {
                    Ok(node) => node.end = node.end.filter(|_| node.passes.is_empty()),
                    Err(_) => {
                        let old = self.old.file().nodes.iter().find(|it| it.id == *end);
                        self.editor.file.nodes.extend(old.cloned());
                    }
                }
            }
        }
    }
}

/// An id for each of `wanted`: the one in `kept`, or else one that the old yard has never used.
fn hand_out_ids<'a>(
    wanted: impl Iterator<Item = &'a String>,
    mut kept: BTreeMap<usize, String>,
    old: impl Iterator<Item = &'a String>,
) -> Vec<String> {
    let mut taken = BTreeSet::from_iter(old.cloned());
    let mut give = |(index, id): (usize, &String)| {
        let is_taken = |id: &str| taken.contains(id);
        let fresh = || {
            if is_taken(id) {
                free_id(&format!("{id}."), is_taken)
            } else {
                id.clone()
            }
        };
        let id = kept.remove(&index).unwrap_or_else(fresh);
        taken.insert(id.clone());
        id
    };
    wanted.enumerate().map(&mut give).collect()
}

fn lies_on(points: &[Point], line: &[Point]) -> bool {
    let foot = |point: &Point| nearest_on(line.iter().copied(), *point);
    points
        .iter()
        .all(|point| foot(point).is_some_and(|it| it.distance < SAME_SHAPE))
}

fn add_crossings(
    merged: &Yard,
    map: &Yard,
    zone_ids: &[String],
    file: &mut YardFile,
    changes: &mut Listing,
) {
    let known = merged
        .file()
        .crossings
        .iter()
        .flat_map(|it| merged.roads(it));
    let known = Vec::from_iter(known.filter_map(|road| Some(merged.pose(road)?.point)));
    let matcher = Matcher {
        from: map,
        to: merged,
    };
    for crossing in &map.file().crossings {
        let roads = map.roads(crossing).filter_map(|road| {
            let zone = merged.zone_id(&zone_ids[road.zone().index()]).ok()?;
            let point = matcher.reproject(map.pose(road)?.point);
            let mut near = merged.tracks_near(point, FURTHEST).into_iter();
            Some((point, near.find(|it| it.position.zone() == zone)?.position))
        });
        let roads = Vec::from_iter(roads);
        let is_known = |(point, _): &(Point, _)| {
            known
                .iter()
                .any(|it| it.distance_to(*point) < SAME_CROSSING_M)
        };
        if roads.is_empty() || roads.iter().any(is_known) {
            continue;
        }
        let is_taken = |id: &str| file.crossings.iter().any(|it| it.id == id);
        let id = if is_taken(&crossing.id) {
            free_id("x", is_taken)
        } else {
            crossing.id.clone()
        };
        changes.note(edit::CROSSINGS_ADDED, &id);
        let at = roads
            .into_iter()
            .map(|(_, road)| merged.place_entry(road))
            .collect();
        file.crossings.push(CrossingEntry {
            id,
            at,
            ..CrossingEntry::default()
        });
    }
}
