//! Patches of connected pixels.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use super::Frame;
use super::colour::Threshold;
use super::mask::PixelRun;
use crate::yard::{Bounds, Point, Vector};

#[derive(Debug, Clone)]
pub(super) struct Blob {
    /// In reading order.
    runs: Vec<PixelRun>,
    pub area: f64,
    pub centre: Point,
    /// Of the pixels' outer edges.
    pub bounds: Bounds,
}

/// The `most` largest blobs that `runs` form, largest first.
pub(super) fn largest(runs: &[PixelRun], most: usize) -> Vec<Blob> {
    let mut sets = UnionFind::<usize>::new(runs.len());
    let mut above = 0;
    for (index, run) in runs.iter().enumerate() {
        while (runs[above].y + 1, runs[above].end) < (run.y, run.start) {
            above += 1;
        }
        let touches = |other: &usize| runs[*other].y + 1 == run.y && runs[*other].start <= run.end;
        for other in (above..index).take_while(touches) {
            sets.union(other, index);
        }
    }
    let labels = sets.into_labeling();
    let mut areas = vec![0; runs.len()];
    for (run, label) in runs.iter().zip(&labels) {
        areas[*label] += run.end - run.start;
    }
    let mut roots: Vec<usize> = (0..runs.len()).filter(|root| areas[*root] > 0).collect();
    tiny_sort::stable::sort_by_key(&mut roots, |root| Reverse(areas[*root]));
    roots.truncate(most);
    let mut members = vec![Vec::new(); roots.len()];
    let mut ranks = vec![usize::MAX; runs.len()];
    for (rank, root) in roots.into_iter().enumerate() {
        ranks[root] = rank;
    }
    for (run, label) in runs.iter().zip(labels) {
        if let Some(blob) = members.get_mut(ranks[label]) {
            blob.push(*run);
        }
    }
    members.into_iter().map(Blob::of).collect()
}

impl Blob {
    /// There is at least one run.
    fn of(runs: Vec<PixelRun>) -> Self {
        let (mut area, mut twice_x, mut sum_y, mut left, mut right) = (0, 0, 0, usize::MAX, 0);
        for &PixelRun { y, start, end } in &runs {
            let length = (end - start) as u64;
            area += length;
            twice_x += length * (start + end - 1) as u64;
            sum_y += length * y as u64;
            (left, right) = (left.min(start), right.max(end));
        }
        let corner = |x: usize, y: usize| Point::new(x as f64 - 0.5, y as f64 - 0.5);
        let (top, bottom) = (runs[0].y, runs[runs.len() - 1].y + 1);
        Self {
            area: area as f64,
            centre: Point::new(twice_x as f64 / 2.0, sum_y as f64) / area as f64,
            bounds: Bounds::new(corner(left, top), corner(right, bottom)),
            runs,
        }
    }

    pub fn long_side(&self) -> f64 {
        self.bounds.width().max(self.bounds.height())
    }

    /// The long side of its box over the short one.
    pub fn aspect(&self) -> f64 {
        self.long_side() / self.bounds.width().min(self.bounds.height())
    }

    /// The share of its box that it covers.
    pub fn fill(&self) -> f64 {
        self.area / self.bounds.area()
    }

    /// Whether the middles of most of its runs pass another threshold too.
    pub fn is_mostly(&self, frame: &Frame, threshold: &Threshold) -> bool {
        let middles = self.runs.iter();
        let middles = middles.map(|run| frame.pixel(run.start.midpoint(run.end), run.y));
        let middles: Vec<_> = middles.collect();
        let passing = |pixels: &[[u8; 3]]| threshold.bits::<3>(pixels.as_flattened()).count_ones();
        2 * middles.chunks(64).map(passing).sum::<u32>() as usize >= self.runs.len()
    }

    /// How far from its centre it reaches in a direction, holes and all.
    pub fn reach(&self, direction: Vector) -> Option<f64> {
        let step = (self.long_side() / 200.0).max(0.5);
        let farthest = (self.bounds.max - self.centre).max(self.centre - self.bounds.min);
        let to_box = (farthest.x / direction.x.abs()).min(farthest.y / direction.y.abs());
        let steps = (to_box / step) as u32;
        let mut inward = (0..=steps).rev().map(|index| f64::from(index) * step);
        inward.find(|distance| self.contains(self.centre + direction * *distance))
    }

    fn contains(&self, point: Point) -> bool {
        let (x, y) = ((point.x + 0.5) as usize, (point.y + 0.5) as usize);
        self.bounds.contains(point) && {
            let next = self.runs.partition_point(|run| (run.y, run.end) <= (y, x));
            (self.runs.get(next)).is_some_and(|run| run.y == y && run.start <= x)
        }
    }
}
