//! Doing to a newer map what the works has done to its yard's track: deleting, cutting and joining.

use std::collections::BTreeSet;

use super::matching::{FURTHEST, Matcher};
use crate::language::messages::{edit, file};
use crate::units::Metres;
use crate::yard::edit::{Editor, Result};
use crate::yard::import::Listing;
use crate::yard::{Heading, TrackEnd, Yard, nearest_on};

pub(super) fn without_deleted(old: &Yard, map: &Yard, left_out: &mut Listing) -> Result<Yard> {
    let deleted = BTreeSet::from_iter(&old.file().deleted_sources);
    let (matcher, mut zones) = (Matcher { from: map, to: old }, Vec::new());
    for ((id, _), entry) in map.zones().zip(&map.file().zones) {
        if entry.source.iter().any(|it| deleted.contains(it)) && matcher.shares(id).is_empty() {
            left_out.note(file::LEFT_DELETED_BEFORE, entry.source.join(" "));
            zones.push(entry.id.clone());
        }
    }
    let mut editor = Editor::new(map);
    editor.delete(&zones, true)?;
    editor.file.pinches.clear();
    Ok(editor.finish()?.yard)
}

/// Gives the map a node wherever the yard has one, so that each of the yard's zones can keep its
/// id, and a junction that the works has made stays.
pub(super) fn with_old_nodes(old: &Yard, map: &Yard, changes: &mut Listing) -> Result<Yard> {
    let (matcher, mut editor) = (Matcher { from: old, to: map }, Editor::new(map));
    // A dead end that the map has made longer is simply further on.
    for (_, node) in old
        .nodes()
        .filter(|(_, it)| it.legs.len() > 1 || it.end == Some(TrackEnd::Open))
    {
        let mut starts = Vec::new();
        for leg in node
            .legs
            .iter()
            .filter(|leg| !matcher.shares(leg.zone()).is_empty())
        {
            let known = matcher
                .start_of(*leg)
                .map(|(_, start)| map[start].id.clone());
            starts.extend(
                known
                    .map(Ok)
                    .or_else(|| cut_at_start(*leg, matcher, &mut editor))
                    .transpose()?,
            );
        }
        let starts =
            BTreeSet::from_iter(starts.into_iter().filter(|it| editor.node_mut(it).is_ok()));
        let first = starts
            .iter()
            .max_by_key(|it| editor.legs(it).len())
            .cloned()
            .unwrap_or_default();
        for other in starts.iter().filter(|it| **it != first) {
            let is_next = |leg: &usize| editor.legs(other).contains(leg);
            if !editor.legs(&first).iter().any(is_next) {
                editor.absorb(&first, other)?;
                changes.note(edit::JUNCTIONS_KEPT, &node.id);
            }
        }
    }
    Ok(editor.finish()?.yard)
}

fn cut_at_start(leg: Heading, matcher: Matcher, editor: &mut Editor) -> Option<Result<String>> {
    let (old, map, shares) = (matcher.from, matcher.to, matcher.shares(leg.zone()));
    let share = if leg.is_forward() {
        shares.first()
    } else {
        shares.last()
    }?;
    let point = matcher.reproject(old.pose(old.position(leg, Metres::ZERO))?.point);
    let whole = &map[share.heading.zone()].id;
    let parts = editor
        .successors
        .get(whole)
        .cloned()
        .unwrap_or_else(|| [whole.clone()].into());
    let near = parts.into_iter().filter_map(|part| {
        Some((
            nearest_on(editor.points(&part).ok()?.into_iter(), point)?.distance,
            part,
        ))
    });
    let (_, part) = near.min().filter(|(distance, _)| *distance <= FURTHEST)?;
    Some(editor.node_on(&part, point))
}
