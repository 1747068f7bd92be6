//! How high each track is in a diagram.
//!
//! A run is track that goes straight through its switches, and it has one lane. Each run is placed
//! beside the one that it branches from, with all its own branches, clear of those nearer in.

use std::cmp::Reverse;

use super::columns::Columns;
use crate::units::Metres;
use crate::yard::Yard;

/// A zone between two runs needs no lane of its own up to this length.
const LONGEST_CROSSOVER: Metres = Metres(100.0);
/// Two runs can share a lane if this much lies between them.
const LEAST_GAP: f64 = 8.0;
/// The side of a branch is judged this far from its switch.
const SIDE_SHOWS_AT: Metres = Metres(30.0);

pub struct Lanes {
    pub of_joint: Vec<i32>,
    /// `None` for a crossover.
    pub of_zone: Vec<Option<i32>>,
}

/// Where one run meets another.
#[derive(Clone, Copy)]
struct Branch {
    run: usize,
    x: f64,
    /// 1 for above and -1 for below, as in the yard itself; `None` if the yard has no shapes there.
    side: Option<i32>,
}

/// Runs with their lanes, counted from the first run's.
type Group = Vec<(usize, i32)>;

struct Runs<'a> {
    yard: &'a Yard,
    columns: &'a Columns,
    /// For each joint, the zones on its left and its right that make the straight way through.
    through: Vec<Option<[usize; 2]>>,
    /// The first and last zone of each run.
    ends: Vec<[usize; 2]>,
    of_zone: Vec<usize>,
    of_joint: Vec<usize>,
}

impl Lanes {
    pub fn of(yard: &Yard, columns: &Columns) -> Self {
        let runs = Runs::of(yard, columns);
        let mut lanes = vec![None; runs.ends.len()];
        runs.arrange()
            .into_iter()
            .for_each(|(run, lane)| lanes[run] = Some(lane));
        let lane = |run: &usize| lanes.get(*run).copied().flatten();
        Self {
            of_joint: runs
                .of_joint
                .iter()
                .map(|run| lane(run).unwrap_or(0))
                .collect(),
            of_zone: runs.of_zone.iter().map(lane).collect(),
        }
    }
}

impl<'a> Runs<'a> {
    fn of(yard: &'a Yard, columns: &'a Columns) -> Self {
        let pieces = &columns.pieces;
        // A node lists its straight pair first, unless that leads onto a crossover: a short zone
        // that is not the straight way at its other end.
        let pairs = |joint: usize| {
            let passes = yard
                .nodes
                .get(joint)
                .into_iter()
                .flat_map(|node| &node.passes);
            let both_ways = passes.flat_map(|[one, other]| {
                [[one.index(), other.index()], [other.index(), one.index()]]
            });
            both_ways.filter(move |[left, right]| {
                pieces[*left].ends[1] == joint && pieces[*right].ends[0] == joint
            })
        };
        let mut through: Vec<_> = (0..columns.x.len())
            .map(|joint| pairs(joint).next())
            .collect();
        for joint in 0..through.len() {
            let is_crossover = |zone: usize, end: usize| {
                yard.zones[zone].length <= LONGEST_CROSSOVER
                    && through[pieces[zone].ends[end]].is_some_and(|pair| !pair.contains(&zone))
            };
            through[joint] = pairs(joint)
                .min_by_key(|[left, right]| is_crossover(*left, 0) || is_crossover(*right, 1));
        }

        let neighbour = |zone: usize, end: usize| {
            through[pieces[zone].ends[end]]
                .filter(|pair| pair[1 - end] == zone)
                .map(|pair| pair[end])
        };
        let (mut ends, mut of_zone) = (Vec::new(), vec![0; pieces.len()]);
        for first in (0..pieces.len()).filter(|zone| neighbour(*zone, 0).is_none()) {
            let mut last = first;
            for zone in std::iter::successors(Some(first), |zone| neighbour(*zone, 1)) {
                (of_zone[zone], last) = (ends.len(), zone);
            }
            ends.push([first, last]);
        }
        let mut of_joint = vec![0; columns.x.len()];
        for (zone, piece) in pieces.iter().enumerate() {
            for joint in piece.ends {
                of_joint[joint] = of_zone[through[joint].map_or(zone, |[left, _]| left)];
            }
        }
        Self {
            yard,
            columns,
            through,
            ends,
            of_zone,
            of_joint,
        }
    }

    /// Every run but the crossovers.
    fn arrange(&self) -> Group {
        let (mut branches, mut is_taken) = self.branches();
        let mut busiest_first: Vec<usize> = (0..self.ends.len()).collect();
        busiest_first.sort_by_key(|run| Reverse(branches[*run].len()));
        let (mut all, mut groups) = (Group::new(), vec![Group::new(); self.ends.len()]);
        for root in busiest_first {
            let mut take = |run: usize| !std::mem::replace(&mut is_taken[run], true);
            let (mut outward, mut done) = (Vec::from_iter(take(root).then_some(root)), 0);
            while let Some(&run) = outward.get(done) {
                branches[run].retain(|branch| take(branch.run));
                outward.extend(branches[run].iter().map(|branch| branch.run));
                done += 1;
            }
            for run in outward.into_iter().rev() {
                let mut group = vec![(run, 0)];
                for branch in self.innermost_first(&branches[run], &groups) {
                    self.add(
                        &mut group,
                        std::mem::take(&mut groups[branch.run]),
                        branch.side,
                    );
                }
                groups[run] = group;
            }
            self.add(&mut all, std::mem::take(&mut groups[root]), Some(-1));
        }
        all
    }

    /// For each run, the runs that it meets, and whether it is only a crossover between two others.
    fn branches(&self) -> (Vec<Vec<Branch>>, Vec<bool>) {
        let (mut branches, mut is_crossover) = (
            vec![Vec::new(); self.ends.len()],
            vec![false; self.ends.len()],
        );
        for (run, zones) in self.ends.iter().enumerate() {
            let meetings = [0, 1].map(|end| {
                let joint = self.columns.pieces[zones[end]].ends[end];
                let (x, side) = (self.columns.x[joint], self.side(zones[end], end));
                Some(Branch {
                    run: self.of_joint[joint],
                    x,
                    side,
                })
                .filter(|it| it.run != run)
            });
            let mut join = |met: Branch, run: usize| {
                branches[met.run].push(Branch { run, ..met });
                branches[run].push(Branch {
                    side: met.side.map(|side| -side),
                    ..met
                });
            };
            let is_short =
                zones[0] == zones[1] && self.yard.zones[zones[0]].length <= LONGEST_CROSSOVER;
            match meetings {
                [Some(left), Some(right)] if is_short && left.run != right.run => {
                    is_crossover[run] = true;
                    join(left, right.run);
                }
                _ => meetings
                    .into_iter()
                    .flatten()
                    .for_each(|met| join(met, run)),
            }
        }

        (branches, is_crossover)
    }

    /// The side of the straight way to which a zone leaves the joint at one of its ends.
    fn side(&self, zone: usize, end: usize) -> Option<i32> {
        let pieces = &self.columns.pieces;
        let straight = self.through[pieces[zone].ends[end]]?[1 - end];
        let chord = |zone: usize| {
            let rightward = pieces[zone].rightward;
            let away = [rightward, rightward.reversed()][end];
            let point = |metres: Metres| {
                Some(
                    self.yard
                        .pose(self.yard.position(away, metres.min(self.yard.length(away))))?
                        .point,
                )
            };
            Some(point(SIDE_SHOWS_AT)? - point(Metres::ZERO)?)
        };
        let is_to_the_left = chord(straight)?.cross(chord(zone)?) > 0.0;
        Some(if is_to_the_left == (end == 0) { 1 } else { -1 })
    }

    fn extent(&self, run: usize) -> [f64; 2] {
        [0, 1].map(|end| self.columns.x[self.columns.pieces[self.ends[run][end]].ends[end]])
    }

    /// A branch that lies across the switch of another must be further out, or the two would cross.
    fn innermost_first(&self, branches: &[Branch], groups: &[Group]) -> Vec<Branch> {
        let measure = |branch: &Branch| {
            let extents = groups[branch.run].iter().map(|(run, _)| self.extent(*run));
            let [left, right] = extents.fold([branch.x; 2], |all, one| {
                [all[0].min(one[0]), all[1].max(one[1])]
            });
            (*branch, left..right)
        };
        let covers = |(one, extent): &(Branch, std::ops::Range<f64>), other: &Branch| {
            usize::from(one.run != other.run && one.side == other.side && extent.contains(&other.x))
        };
        let count = |one| (branches.iter().map(|other| covers(&one, other)).sum(), one);
        let mut left: Vec<(usize, _)> = branches.iter().map(measure).map(count).collect();
        let mut order = Vec::new();
        while let Some(next) = (0..left.len()).min_by_key(|index| {
            let (covered, (_, extent)) = &left[*index];
            (*covered, (extent.end - extent.start) as u64)
        }) {
            let (_, (branch, _)) = left.swap_remove(next);
            left.iter_mut()
                .for_each(|(covered, one)| *covered -= covers(one, &branch));
            order.push(branch);
        }
        order
    }

    /// Puts `added` as near as it fits on its side of `group`, or on the nearer side if it has none.
    fn add(&self, group: &mut Group, added: Group, side: Option<i32>) {
        let shift = |side: i32| {
            let pairs = group
                .iter()
                .flat_map(|one| added.iter().map(move |other| (one, other)));
            let in_the_way = pairs.filter(|((one, _), (other, _))| {
                let (one, other) = (self.extent(*one), self.extent(*other));
                one[0] < other[1] + LEAST_GAP && other[0] < one[1] + LEAST_GAP
            });
            side * in_the_way.fold(1, |lanes, ((_, one), (_, other))| {
                lanes.max(side * (one - other) + 1)
            })
        };
        let shift = side.map_or_else(
            || std::cmp::min_by_key(shift(1), shift(-1), |it| it.abs()),
            shift,
        );
        group.extend(added.into_iter().map(|(run, lane)| (run, lane + shift)));
    }
}
