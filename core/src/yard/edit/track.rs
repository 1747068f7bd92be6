//! Drawing, moving, cutting, joining and deleting track.

use std::collections::BTreeSet;

use super::{Editor, Result, free_id, refuse};
use crate::language::TypedReason;
use crate::language::messages::{check, edit};
use crate::units::Metres;
use crate::yard::names::is_positional;
use crate::yard::{LatLon, NodeEntry, Point, TrackEnd, Vector, ZoneEntry, nearest_on};

/// A place this near to a node is that node.
const AT_NODE: Metres = Metres(1.0);
/// A zone that follows its node bends over this length, so that it gets no kink.
const BENDS_OVER_M: f64 = 25.0;
/// The end of a new zone is joined only to track that lies this near.
const JOINS_WITHIN: Metres = Metres(10.0);

pub(super) fn length_of(points: &[Point]) -> Metres {
    let steps = points.windows(2).map(|it| it[0].distance_to(it[1]));
    to_the_centimetre(Metres(steps.sum()))
}

pub(super) fn to_the_centimetre(length: Metres) -> Metres {
    Metres((length.0 * 100.0).round() / 100.0)
}

impl Editor<'_> {
    pub(super) fn draw(&mut self, shape: &[LatLon], joins: [bool; 2]) -> Result<()> {
        let mut points = Vec::from_iter(shape.iter().map(|it| self.point(*it)));
        if points.len() < 2 || length_of(&points) < AT_NODE {
            return refuse(edit::TOO_SHORT);
        }
        let mut ends = [String::new(), String::new()];
        for ((end, index), joins) in ends.iter_mut().zip([0, points.len() - 1]).zip(joins) {
            *end = match self.nearest_zone(points[index]).filter(|_| joins) {
                Some(zone) => {
                    let node = self.node_on(&zone, points[index])?;
                    points[index] = self.node_point(&node)?;
                    node
                }
                None => self.add_node(),
            };
        }
        let (id, [from, to]) = (self.free_zone_id("t"), ends);
        let is_named = |name: &str| {
            let mut zones = self.file.zones.iter();
            zones.any(|it| it.name.as_deref().unwrap_or(&it.id) == name)
        };
        self.add_zone(ZoneEntry {
            name: Some(free_id("", is_named)),
            length_m: length_of(&points),
            shape: points.iter().map(|it| self.place(*it)).collect(),
            id,
            from,
            to,
            ..ZoneEntry::default()
        });
        Ok(())
    }

    pub(super) fn add_zone(&mut self, zone: ZoneEntry) {
        let legs = [&zone.from, &zone.to].map(|node| (node.clone(), zone.id.clone()));
        self.new_legs.extend(legs);
        self.redrawn.insert(zone.id.clone());
        self.file.zones.push(zone);
    }

    fn nearest_zone(&self, point: Point) -> Option<String> {
        let zones = self.file.zones.iter().filter_map(|zone| {
            let foot = nearest_on(zone.shape.iter().map(|it| self.point(*it)), point)?;
            (foot.distance <= JOINS_WITHIN).then_some((foot.distance, &zone.id))
        });
        Some(zones.min()?.1.clone())
    }

    fn add_node(&mut self) -> String {
        let id = free_id("j", |id| {
            self.before.node_id(id).is_ok() || self.file.nodes.iter().any(|it| it.id == id)
        });
        self.file.nodes.push(NodeEntry {
            id: id.clone(),
            ..NodeEntry::default()
        });
        id
    }

    fn free_zone_id(&self, stem: &str) -> String {
        free_id(stem, |id| {
            self.before.zone_id(id).is_ok() || self.zone_index(id).is_ok()
        })
    }

    pub(super) fn reshape(&mut self, zone: &str, shape: &[LatLon]) -> Result<()> {
        let points = Vec::from_iter(shape.iter().map(|it| self.point(*it)));
        let ([first, .., last], true) = (&points[..], length_of(&points) > Metres::ZERO) else {
            return refuse(edit::TOO_SHORT);
        };
        let index = self.zone_index(zone)?;
        let ZoneEntry { from, to, .. } = self.file.zones[index].clone();
        self.move_node(&from, *first)?;
        self.move_node(&to, *last)?;
        self.set_shape(index, &points);
        Ok(())
    }

    pub(super) fn move_node(&mut self, node: &str, to: Point) -> Result<()> {
        self.node_mut(node)?;
        for index in self.legs(node) {
            let zone = &self.file.zones[index];
            let (Ok(mut points), is_reversed) = (self.points(&zone.id), zone.to == node) else {
                continue;
            };
            if is_reversed {
                points.reverse();
            }
            let (start, way) = (points[0], to - points[0]);
            if way.length() < 0.02 {
                continue;
            }
            let bend = BENDS_OVER_M.min(start.distance_to(points[points.len() - 1]));
            let last = points.len() - 1;
            for point in &mut points[1..last] {
                *point += way * (1.0 - point.distance_to(start) / bend).max(0.0);
            }
            points[0] = to;
            if is_reversed {
                points.reverse();
            }
            self.set_shape(index, &points);
        }
        Ok(())
    }

    /// A length that was measured on the ground changes only by as much as the drawing does.
    fn set_shape(&mut self, index: usize, points: &[Point]) {
        let id = self.file.zones[index].id.clone();
        let drawn = self.points(&id).ok().map(|it| length_of(&it));
        let shape = points.iter().map(|it| self.place(*it)).collect();
        let zone = &mut self.file.zones[index];
        let length = drawn.map_or(zone.length_m, |it| zone.length_m + length_of(points) - it);
        zone.length_m = to_the_centimetre(length).max(Metres(0.01));
        (zone.shape, zone.corrected) = (shape, !zone.source.is_empty());
        self.succeed(&id, &id);
        self.redrawn.insert(id);
    }

    pub(super) fn shift(&mut self, way: Vector) {
        let (plane, file) = (self.before.projection(), &mut self.file);
        for zone in &mut file.zones {
            zone.corrected = !zone.source.is_empty();
        }
        let shapes = file.zones.iter_mut().map(|it| &mut it.shape);
        let shapes = shapes.chain(file.safe_places.iter_mut().map(|it| &mut it.shape));
        for place in shapes.chain([&mut file.bridges]).flatten() {
            *place = plane.to_lat_lon(plane.to_point(*place) + way).rounded();
        }
        self.shift += way;
    }

    /// The node of `zone` that is nearest to `point`. The zone is cut there if it has none.
    pub(super) fn node_on(&mut self, zone: &str, point: Point) -> Result<String> {
        let (points, index) = (self.points(zone)?, self.zone_index(zone)?);
        let Some(foot) = nearest_on(points.iter().copied(), point) else {
            return refuse(edit::NO_SHAPE);
        };
        let (whole, drawn) = (self.file.zones[index].clone(), length_of(&points));
        if foot.along.min(drawn - foot.along) < AT_NODE {
            return Ok(if foot.along < drawn / 2.0 {
                whole.from
            } else {
                whole.to
            });
        }
        let (node, id, cut) = (
            self.add_node(),
            self.free_zone_id(&format!("{zone}.")),
            self.place(foot.point),
        );
        let (head, tail) = whole.shape.split_at(foot.segment + 1);
        let [mut head, mut tail] = [[head, &[cut]].concat(), [&[cut], tail].concat()];
        head.dedup();
        tail.dedup();
        let length = to_the_centimetre(whole.length_m * (foot.along / drawn));
        let first = &mut self.file.zones[index];
        (first.to, first.shape, first.length_m) = (node.clone(), head, length);
        self.node_mut(&node)?.passes = vec![[zone.into(), id.clone()]];
        self.rename_leg(&whole.to, zone, &id)?;
        self.succeed(zone, &id);
        if self.redrawn.contains(zone) {
            self.redrawn.insert(id.clone());
        }
        let second = ZoneEntry {
            id,
            from: node.clone(),
            shape: tail,
            length_m: to_the_centimetre(whole.length_m - length),
            doubts: Vec::new(),
            ..whole
        };
        self.file.zones.insert(index + 1, second);
        Ok(node)
    }

    fn rename_leg(&mut self, node: &str, old: &str, new: &str) -> Result<()> {
        let entry = self.node_mut(node)?;
        let pairs = (entry.passes.iter_mut().chain(&mut entry.locked)).chain(&mut entry.sprung);
        for zone in pairs.flatten().filter(|it| *it == old) {
            *zone = new.into();
        }
        if self.new_legs.remove(&(node.into(), old.into())) {
            self.new_legs.insert((node.into(), new.into()));
        }
        Ok(())
    }

    /// The longer zone keeps its id. The whole has the more cautious limit and cover of the two.
    pub(super) fn merge(&mut self, node: &str) -> Result<()> {
        let is_passable = !self.node_mut(node)?.passes.is_empty();
        let legs = self.legs(node);
        let ([one, other], true) = (&legs[..], is_passable) else {
            return refuse(edit::NOT_A_JOINT);
        };
        let [mut kept, mut gone] = [*one, *other].map(|it| self.file.zones[it].clone());
        if gone.length_m > kept.length_m {
            std::mem::swap(&mut kept, &mut gone);
        }
        if self.points(&kept.id).and(self.points(&gone.id)).is_err() {
            return refuse(edit::NO_SHAPE);
        }
        let goes_on = kept.to == node;
        if (gone.from == node) != goes_on {
            reverse(&mut gone);
        }
        let far = if goes_on { &gone.to } else { &gone.from }.clone();
        if goes_on {
            kept.shape.extend_from_slice(&gone.shape[1..]);
            kept.to.clone_from(&far);
        } else {
            kept.shape = [&gone.shape[..], &kept.shape[1..]].concat();
            kept.from.clone_from(&far);
        }
        if kept.from == kept.to {
            return refuse(edit::RING);
        }
        let length = kept.length_m + gone.length_m;
        let rise = kept.gradient_pct * kept.length_m.0 + gone.gradient_pct * gone.length_m.0;
        kept.gradient_pct = (rise / length.0 * 100.0).round() / 100.0;
        kept.length_m = to_the_centimetre(length);
        kept.speed_limit_kmh = lower_limit(kept.speed_limit_kmh, gone.speed_limit_kmh);
        kept.covered |= gone.covered;
        kept.corrected |= gone.corrected;
        kept.name = kept.name.or(gone.name);
        kept.doubts.extend(gone.doubts);
        gone.source.retain(|it| !kept.source.contains(it));
        kept.source.extend(gone.source);
        self.rename_leg(&far, &gone.id, &kept.id)?;
        self.succeed(&gone.id, &kept.id);
        self.succeed(&kept.id, &kept.id);
        *self.zone_mut(&kept.id.clone())? = kept.clone();
        self.file.zones.retain(|it| it.id != gone.id);
        self.file.nodes.retain(|it| it.id != node);
        Ok(())
    }

    /// Brings the zones of `other` to `node`, and removes `other`.
    pub(super) fn absorb(&mut self, node: &str, other: &str) -> Result<()> {
        if node == other {
            return Ok(());
        }
        self.move_node(other, self.node_point(node)?)?;
        for index in self.legs(other) {
            let zone = &mut self.file.zones[index];
            if zone.from == node || zone.to == node {
                return refuse(edit::RING);
            }
            let end = if zone.from == other {
                &mut zone.from
            } else {
                &mut zone.to
            };
            *end = node.into();
            self.new_legs.insert((node.into(), zone.id.clone()));
            self.redrawn.insert(zone.id.clone());
        }
        let passes = std::mem::take(&mut self.node_mut(other)?.passes);
        self.node_mut(node)?.passes.extend(passes);
        self.file.nodes.retain(|it| it.id != other);
        Ok(())
    }

    pub(super) fn delete(&mut self, zones: &[String], is_off_map: bool) -> Result<()> {
        let mut ends = BTreeSet::new();
        for id in zones {
            let zone = self.file.zones.remove(self.zone_index(id)?);
            self.succeed(id, id);
            let sources = zone.source.into_iter().filter(|it| !is_positional(it));
            self.file.deleted_sources.extend(sources);
            ends.extend([zone.from, zone.to]);
        }
        if self.file.zones.is_empty() {
            return refuse(edit::LAST_TRACK);
        }
        self.file.deleted_sources.sort();
        self.file.deleted_sources.dedup();
        for id in ends {
            let legs = self.legs(&id).len();
            let node = self.node_mut(&id)?;
            match legs {
                0 => self.file.nodes.retain(|it| it.id != id),
                1 if is_off_map => (node.end, node.doubt) = (Some(TrackEnd::Open), None),
                1 => node.doubt = Some(TypedReason::from(check::GUESS_CUT).to_string()),
                _ => {}
            }
        }
        Ok(())
    }
}

pub(super) fn reverse(zone: &mut ZoneEntry) {
    std::mem::swap(&mut zone.from, &mut zone.to);
    zone.shape.reverse();
    zone.gradient_pct = 0.0 - zone.gradient_pct;
}

pub(super) fn lower_limit(one: Option<f64>, other: Option<f64>) -> Option<f64> {
    one.into_iter().chain(other).reduce(f64::min)
}
