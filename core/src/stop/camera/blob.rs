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
    let blobs = roots.into_iter().take(most).map(|root| {
        let members = runs
            .iter()
            .zip(&labels)
            .filter(|(_, label)| **label == root);
        Blob::of(members.map(|(run, _)| *run).collect())
    });
    blobs.collect()
}

impl Blob {
    fn of(runs: Vec<PixelRun>) -> Self {
        let (mut area, mut moment) = (0.0, Vector::zero());
        let corners = |run: &PixelRun| {
            [(run.start, run.y), (run.end, run.y + 1)]
                .map(|(x, y)| Point::new(x as f64 - 0.5, y as f64 - 0.5))
        };
        for [first, last] in runs.iter().map(corners) {
            area += last.x - first.x;
            moment += first.lerp(last, 0.5).to_vector() * (last.x - first.x);
        }
        Self {
            area,
            centre: (moment / area).to_point(),
            bounds: Bounds::from_points(runs.iter().flat_map(corners)),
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
        2 * middles.filter(|pixel| threshold.passes(*pixel)).count() >= self.runs.len()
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
