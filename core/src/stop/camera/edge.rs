//! Where the sign ends along a ray, to a fraction of a pixel. Each ray compares the colours just
//! inside and just outside its own piece of the edge, so uneven light does not move it.

use fearless_simd::{Level, dispatch};

use super::Frame;
use crate::stop::statistics::{median, quantile};
use crate::yard::{Point, Vector};

const SAMPLES: usize = 21;
/// The samples at each end that give the colour there.
const LEVEL_SAMPLES: usize = 3;
/// The least step in the paint's tint, in 8-bit levels, that is an edge and not noise.
const MIN_EDGE_STEP: f64 = 4.0;

pub(super) struct Edges {
    /// One for each ray; `None` where it meets no edge of the sign's colour.
    pub distances: Vec<Option<f64>>,
    pub width: f64,
}

#[derive(Debug, Clone, Copy)]
struct Edge {
    distance: f64,
    /// The run over which the colour changes, which grows with blur.
    width: f64,
    /// How much more of the paint's tint there is inside than outside.
    contrast: f64,
}

/// Rays at equal angles from one point.
pub(super) struct Fan<'a> {
    frame: &'a Frame<'a>,
    tint: [f32; 3],
    pub directions: Vec<Vector>,
}

impl<'a> Fan<'a> {
    /// An even number of rays, about a pixel apart at `radius`.
    pub fn new(frame: &'a Frame<'a>, tint: [f32; 3], radius: f64) -> Self {
        let count = 2 * ((3.0 * radius) as usize).clamp(24, 48);
        let direction = |index| {
            let (sin, cos) = libm::sincos(std::f64::consts::TAU * index as f64 / count as f64);
            Vector::new(cos, sin)
        };
        Self {
            frame,
            tint,
            directions: (0..count).map(direction).collect(),
        }
    }

    /// The distance to the edge along each ray, looked for near where it is `expected`. A wide
    /// look finds how blurred the edge is, and a second looks no wider than that needs.
    pub fn edges(&self, origin: Point, expected: &[Option<f64>]) -> Edges {
        let size = median(expected.iter().flatten().copied()).unwrap_or(0.0);
        let margin = (0.6 * size).clamp(3.0, 14.0);
        let rough = self.look(origin, expected, margin, f64::INFINITY);
        let width = median(rough.iter().flatten().map(|edge| edge.width)).unwrap_or(0.0);
        let shifts = rough.iter().zip(expected);
        let shift = median(shifts.filter_map(|(edge, at)| Some(edge.as_ref()?.distance - (*at)?)));
        let shifted = expected.iter().map(|at| Some((*at)? + shift?));
        let margin = (1.1 * width + 1.0).min(size).max(3.0);
        let fine = self.look(origin, &shifted.collect::<Vec<_>>(), margin, strong(&rough));
        let distances = fine.into_iter().map(|edge| Some(edge?.distance)).collect();
        Edges { distances, width }
    }

    fn look(
        &self,
        origin: Point,
        expected: &[Option<f64>],
        margin: f64,
        clear: f64,
    ) -> Vec<Option<Edge>> {
        let rays = self.directions.iter().zip(expected);
        let mut edges: Vec<_> = rays
            .map(|(direction, at)| self.edge(origin, *direction, (*at)?, margin, clear))
            .collect();
        let least = (0.3 * strong(&edges)).max(MIN_EDGE_STEP);
        for edge in &mut edges {
            edge.take_if(|edge| edge.contrast < least);
        }
        edges
    }

    /// `clear` is the contrast of an edge that nothing spoils.
    fn edge(
        &self,
        origin: Point,
        direction: Vector,
        expected: f64,
        margin: f64,
        clear: f64,
    ) -> Option<Edge> {
        let (start, step) = (expected - margin, 2.0 * margin / (SAMPLES - 1) as f64);
        let mut colours = [[0.0; 3]; SAMPLES];
        dispatch!(Level::new(), simd => {
            for (index, colour) in colours.iter_mut().enumerate() {
                let distance = (start + step * index as f64).max(0.0);
                *colour = self.frame.sample(simd, origin + direction * distance)?;
            }
            Some(())
        })?;
        let inside = mean(&colours[..LEVEL_SAMPLES]);
        let outside = mean(&colours[SAMPLES - LEVEL_SAMPLES..]);
        let fall = [0, 1, 2].map(|channel| inside[channel] - outside[channel]);
        let contrast = f64::from(dot(fall, self.tint));
        // JPEG keeps brightness sharper than colour, but glare is a slope of brightness. So that
        // counts only where the colour is not washed out.
        let clearness = (contrast / clear).clamp(0.0, 1.0) as f32;
        let cubed = clearness * clearness * clearness;
        let grey = dot(fall, [1.0 / 3.0; 3]) * (1.0 - 0.5 * cubed * cubed);
        let axis = fall.map(|channel| channel - grey);
        // Positive where a sample is nearer to the inside's colour than to the outside's.
        let scale = dot(fall, axis);
        let middle = dot(outside, axis) + scale / 2.0;
        let shares = colours.map(|colour| f64::from((dot(colour, axis) - middle) / scale));
        let (mut sum, mut best, mut last_inside) = (0.0, 0.0, None);
        for (index, share) in shares.iter().enumerate() {
            sum += share;
            if sum > best {
                (best, last_inside) = (sum, Some(index));
            }
        }
        let index = last_inside?;
        let drop = shares[index] - shares.get(index + 1)?;
        // Samples between the two colours measure the blur: a Gaussian one leaves 0.8 sigma.
        let blurred: f64 = shares.iter().map(|share| 0.5 - share.abs()).sum();
        Some(Edge {
            distance: start + step * (index as f64 + shares[index] / drop),
            width: 3.2 * step * blurred,
            contrast,
        })
    }
}

fn strong(edges: &[Option<Edge>]) -> f64 {
    quantile(edges.iter().flatten().map(|edge| edge.contrast), 0.75).unwrap_or(MIN_EDGE_STEP)
}

fn mean(colours: &[[f32; 3]]) -> [f32; 3] {
    let total = |channel: usize| colours.iter().map(|colour| colour[channel]).sum::<f32>();
    [0, 1, 2].map(|channel| total(channel) / colours.len() as f32)
}

fn dot(one: [f32; 3], other: [f32; 3]) -> f32 {
    one[0] * other[0] + one[1] * other[1] + one[2] * other[2]
}
