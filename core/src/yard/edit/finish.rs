//! From a changed file to a valid yard: passes for new legs, and clearances and pinches for new track.

use std::collections::{BTreeMap, BTreeSet};

use super::relocate::Relocation;
use super::{Edited, Editor, Result, free_id};
use crate::language::TypedReason;
use crate::units::Metres;
use crate::yard::import::{clearance, find_pinches, guess_passes};
use crate::yard::{NodeId, Yard, YardFile, ZoneId};

/// A clearance that differs by more than this from the drawing's was measured on the ground.
const AS_DRAWN_WITHIN: Metres = Metres(1.5);

/// The track of `file` with nothing on it.
fn track_of(file: &YardFile) -> Result<Yard> {
    Ok(Yard::new(YardFile {
        nodes: file.nodes.clone(),
        zones: file.zones.clone(),
        bridges: file.bridges.clone(),
        ..YardFile::named(&file.name)
    })?)
}

impl Editor<'_> {
    pub(super) fn finish(self) -> Result<Edited> {
        self.finish_within(Metres::INFINITY)
    }

    /// What would have to move further than `furthest` to stay on its track is lost.
    pub(super) fn finish_within(mut self, furthest: Metres) -> Result<Edited> {
        self.drop_dangling_passes();
        self.pass_new_legs(&track_of(&self.file)?);
        self.measure_clearances(&track_of(&self.file)?);
        let track = track_of(&self.file)?;
        let relocation = Relocation {
            old: self.before,
            new: &track,
            successors: &self.successors,
            shift: self.shift,
            furthest,
        };
        let lost = relocation.move_all(&mut self.file);
        self.find_pinches(&track);
        let yard = Yard::new(self.file)?;
        Ok(Edited { yard, lost })
    }

    fn drop_dangling_passes(&mut self) {
        let zones = self.file.zones.iter();
        let legs = zones.flat_map(|it| [(&it.from, &it.id), (&it.to, &it.id)]);
        let legs = BTreeSet::from_iter(legs);
        for node in &mut self.file.nodes {
            (node.passes).retain(|pass| pass.iter().all(|zone| legs.contains(&(&node.id, zone))));
            let is_gone = |pair: &mut [String; 2]| {
                !(node.passes.iter()).any(|pass| pair.iter().all(|zone| pass.contains(zone)))
            };
            node.locked.take_if(is_gone);
            node.sprung.take_if(is_gone);
        }
    }

    fn pass_new_legs(&mut self, track: &Yard) {
        let mut by_node = BTreeMap::<_, Vec<_>>::new();
        for (node, zone) in &self.new_legs {
            by_node.entry(node).or_default().push(zone);
        }
        for (node, new_legs) in by_node {
            let Some(id) = track
                .node_id(node)
                .ok()
                .filter(|it| track[*it].legs.len() > 1)
            else {
                continue;
            };
            let (guess, entry) = (guess_passes(track, id), &mut self.file.nodes[id.index()]);
            for pair in guess.pairs {
                let zones = pair.map(|leg| track[id].legs[leg].zone());
                let pass = zones.map(|zone| track[zone].id.clone());
                if pass.iter().any(|it| new_legs.contains(&it))
                    && !track[id].is_passable(zones[0], zones[1])
                {
                    entry.passes.push(pass);
                }
            }
            (entry.end, entry.doubt) = (
                None,
                guess.doubt.map(|it| TypedReason::from(it).to_string()),
            );
        }
    }

    fn measure_clearances(&mut self, track: &Yard) {
        let redrawn = self.redrawn.iter().filter_map(|it| track.zone_id(it).ok());
        let near = BTreeSet::from_iter(redrawn.flat_map(|zone| track.nodes_by(zone)).copied());
        for (id, node) in track.nodes() {
            let old = self.before.node_id(&node.id).ok();
            let is_same = |old: NodeId| {
                let old = &self.before[old];
                (old.legs.len(), old.passes.len()) == (node.legs.len(), node.passes.len())
            };
            let is_drawn = node
                .legs
                .iter()
                .all(|leg| track[leg.zone()].shape.is_some());
            if !is_drawn || (old.is_some_and(is_same) && !near.contains(&id)) {
                continue;
            }
            let (measured, doubt) = clearance(track, node);
            let own = old.map(|old| &self.before[old]).filter(|old| {
                (old.clearance - clearance(self.before, old).0).abs() > AS_DRAWN_WITHIN
            });
            let entry = &mut self.file.nodes[id.index()];
            entry.clearance_m = match own {
                Some(own) if old.is_some_and(is_same) => own.clearance,
                Some(own) if measured > Metres::ZERO => own.clearance.max(measured),
                _ => measured,
            };
            if entry.clearance_m != old.map_or(Metres::ZERO, |it| self.before[it].clearance) {
                entry.doubt = entry.doubt.take().or(doubt);
            }
        }
    }

    fn find_pinches(&mut self, track: &Yard) {
        if self.redrawn.is_empty() {
            return;
        }
        let (file, redrawn) = (&mut self.file, &self.redrawn);
        (file.pinches).retain(|it| !it.sides.iter().any(|side| redrawn.contains(&side.zone)));
        let mut ids = BTreeSet::from_iter(file.pinches.iter().map(|it| it.id.clone()));
        let is_redrawn = |zone: ZoneId| redrawn.contains(&track[zone].id);
        for mut pinch in find_pinches(track, &mut file.nodes, &is_redrawn) {
            pinch.id = free_id("p", |id| ids.contains(id));
            ids.insert(pinch.id.clone());
            file.pinches.push(pinch);
        }
    }
}
