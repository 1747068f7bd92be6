//! Which way each zone runs in a diagram, and how far to the right its ends are.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::yard::{Heading, Yard};

const RELAXATION_SWEEPS: usize = 200;
/// No zone is drawn shorter than this share of its length.
const LEAST_SHARE: f64 = 0.2;
/// A gap between two switches or track ends is shortened from this length on.
const TRUE_GAP_UP_TO: f64 = 16.0;

/// A zone as it is drawn.
#[derive(Clone, Copy)]
pub struct Piece {
    pub rightward: Heading,
    /// The joints at its left and its right end.
    pub ends: [usize; 2],
}

/// A joint is a node, with the node's index, or else the loose end of a zone at which a loop is opened.
pub struct Columns {
    /// One for each zone.
    pub pieces: Vec<Piece>,
    /// One for each joint.
    pub x: Vec<f64>,
}

impl Columns {
    /// Every zone runs from left to right, near its true length. A circle or a turning triangle cannot
    /// do that, and is opened. The shortest lines are placed first, so that it opens on its longest.
    pub fn of(yard: &Yard) -> Self {
        let mut x: Vec<Option<f64>> = vec![None; yard.nodes.len()];
        let mut pieces = vec![None; yard.zones.len()];
        let mut leads_right: Vec<Option<bool>> = vec![None; 2 * yard.zones.len()];
        for (seed, _) in yard.zones() {
            let mut queue = BinaryHeap::from([(Reverse([0, 0]), Heading::forward(seed), true)]);
            while let Some((_, heading, is_rightward)) = queue.pop() {
                if pieces[heading.zone().index()].is_some() {
                    continue;
                }
                let (back, sign) = (heading.reversed(), if is_rightward { 1.0 } else { -1.0 });
                let (near, mut far) = (yard.toward(back).index(), yard.toward(heading).index());
                let start = *x[near].get_or_insert(0.0);
                let end = start + sign * yard.length(heading).0;
                let mut legs = vec![(heading, is_rightward)];
                let is_known = x[far].is_some();
                x[far].get_or_insert(end);
                let backward = if is_rightward {
                    [far, near]
                } else {
                    [near, far]
                };
                let is_circle = is_known && reaches(yard, &pieces, backward);
                if !is_circle && leads_right[back.index()] != Some(is_rightward) {
                    legs.push((back, !is_rightward));
                } else {
                    far = x.len();
                    x.push(Some(end));
                }
                let (rightward, ends) = if is_rightward {
                    (heading, [near, far])
                } else {
                    (back, [far, near])
                };
                pieces[heading.zone().index()] = Some(Piece { rightward, ends });
                // Two legs that a train can pass between lead to opposite sides.
                while let Some((leg, is_right)) = legs.pop() {
                    if leads_right[leg.index()].is_none() {
                        leads_right[leg.index()] = Some(is_right);
                        let lengths = [line_length(yard, leg), yard.length(leg).0];
                        queue.push((Reverse(lengths.map(|metres| metres as u64)), leg, is_right));
                        legs.extend(yard.next(leg.reversed()).map(|other| (other, !is_right)));
                    }
                }
            }
        }
        let mut columns = Self {
            pieces: pieces.into_iter().flatten().collect(),
            x: x.into_iter().map(Option::unwrap_or_default).collect(),
        };
        columns.relax(yard);
        columns
    }

    /// Shares out what does not add up along parallel tracks.
    fn relax(&mut self, yard: &Yard) {
        let mut pulls = vec![Vec::new(); self.x.len()];
        for Piece {
            rightward,
            ends: [left, right],
        } in &self.pieces
        {
            let length = yard.length(*rightward).0;
            pulls[*left].push((*right, length));
            pulls[*right].push((*left, -length));
        }
        for _ in 0..RELAXATION_SWEEPS {
            for (joint, pulls) in pulls.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
                // A short zone pulls hardest, because stretching it shows most.
                let (sum, weight) =
                    pulls
                        .iter()
                        .fold((0.0, 0.0), |(sum, weight), (other, step)| {
                            (
                                sum + (self.x[*other] - step) / step.abs(),
                                weight + 1.0 / step.abs(),
                            )
                        });
                self.x[joint] = sum / weight;
            }
        }
        // No way leads rightward in a circle, so this ends.
        let mut is_moved = true;
        while std::mem::take(&mut is_moved) {
            for Piece {
                rightward,
                ends: [left, right],
            } in &self.pieces
            {
                let least = self.x[*left] + yard.length(*rightward).0 * LEAST_SHARE;
                is_moved |= self.x[*right] < least;
                self.x[*right] = self.x[*right].max(least);
            }
        }
    }

    /// Shortens the stretches in which no track has a switch or an end, to leave room for the rest.
    pub fn shorten_plain_track(&mut self) {
        let mut legs = vec![0; self.x.len()];
        self.pieces
            .iter()
            .flat_map(|piece| piece.ends)
            .for_each(|joint| legs[joint] += 1);
        let marked = self
            .x
            .iter()
            .zip(legs)
            .filter(|(_, legs)| !matches!(legs, 0 | 2));
        let mut marks: Vec<f64> = marked.map(|(x, _)| *x).collect();
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        let mut start = 0.0;
        let stretches: Vec<_> = marks
            .windows(2)
            .map(|pair| {
                let gap = pair[1] - pair[0];
                let scale = (TRUE_GAP_UP_TO / gap).sqrt().min(1.0);
                let stretch = (pair[0], start, scale);
                start += gap * scale;
                stretch
            })
            .collect();
        for x in &mut self.x {
            let passed = stretches.partition_point(|(from, ..)| from <= x);
            if let Some((from, to, scale)) = stretches.get(passed.saturating_sub(1)) {
                *x = to + (*x - from) * scale;
            }
        }
    }
}

/// Whether the zones placed so far lead rightward from one node to the other.
fn reaches(yard: &Yard, pieces: &[Option<Piece>], [from, to]: [usize; 2]) -> bool {
    let (mut seen, mut open) = (BTreeSet::from([from]), vec![from]);
    while let Some(joint) = open.pop() {
        let legs = yard
            .nodes
            .get(joint)
            .into_iter()
            .flat_map(|node| &node.legs);
        let onward = legs
            .filter_map(|leg| pieces[leg.zone().index()])
            .filter(|piece| piece.ends[0] == joint);
        open.extend(
            onward
                .map(|piece| piece.ends[1])
                .filter(|next| seen.insert(*next)),
        );
    }
    seen.contains(&to)
}

/// The length of the plain line, from switch to switch, that a zone is part of.
fn line_length(yard: &Yard, heading: Heading) -> f64 {
    let onward = |from: &Heading| {
        let is_plain = yard[yard.toward(*from)].legs.len() == 2;
        yard.next(*from)
            .next()
            .filter(|next| is_plain && next.zone() != heading.zone())
    };
    let both_ways = [heading, heading.reversed()].into_iter();
    let others = both_ways.flat_map(|way| std::iter::successors(onward(&way), onward));
    others.chain([heading]).map(|it| yard.length(it).0).sum()
}
