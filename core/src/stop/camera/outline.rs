//! From a blob to a centre. The blob's own centre of mass moves with every bite that glare or an
//! obstacle takes out of it, so the centre comes from the edge as the picture shows it.

use super::blob::Blob;
use super::circle::Circle;
use super::edge::Fan;
use super::{Frame, Shape, Spot};
use crate::stop::statistics::median;
use crate::yard::{Point, Vector};

/// Longer than this for its width, a thing is not a sign seen from anywhere near the track.
const LONGEST_ASPECT: f64 = 1.6;
/// The least share of a disc's rim that has to be in view.
const LEAST_RIM: f64 = 0.36;

pub(super) fn measure(frame: &Frame, tint: [f32; 3], blob: &Blob) -> Option<Spot> {
    // Part of a disc may be long, but it never fills the corners of its box.
    if blob.aspect() > 4.0 || (blob.aspect() > LONGEST_ASPECT && blob.fill() > 0.95) {
        return None;
    }
    let fan = Fan::new(frame, tint, blob.long_side() / 2.0);
    let reaches: Vec<_> = fan.directions.iter().map(|way| blob.reach(*way)).collect();
    let edges = fan.edges(blob.centre, &reaches).distances;
    symmetric(&fan, blob, &edges)
        .or_else(|| disc(&fan, blob, &reaches))
        .or_else(|| square(&fan, blob))
        .or_else(|| blot(blob, &edges))
}

/// A square, or a disc seen aslant or smeared by motion: not round, but alike on opposite sides.
fn symmetric(fan: &Fan, blob: &Blob, edges: &[Option<f64>]) -> Option<Spot> {
    let half = edges.len() / 2;
    let pair = |index: usize| Some((fan.directions[index], edges[index]?, edges[index + half]?));
    let pairs: Vec<_> = (0..half).filter_map(pair).collect();
    let mean = |of: &dyn Fn(Vector, f64, f64) -> f64| {
        let values = pairs.iter().map(|(way, out, back)| of(*way, *out, *back));
        values.sum::<f64>() / pairs.len() as f64
    };
    let shift = Vector::new(
        mean(&|way, out, back| way.x * (out - back)),
        mean(&|way, out, back| way.y * (out - back)),
    );
    let radius = mean(&|_, out, back| (out + back) / 2.0);
    let square = |value: f64| value * value;
    let lopsided = mean(&|way, out, back| square((out - back) / 2.0 - shift.dot(way)));
    let unround = mean(&|_, out, back| square((out + back) / 2.0 - radius));
    let is_whole = pairs.len() * 10 >= half * 9 && blob.aspect() <= LONGEST_ASPECT;
    let shape = match unround.sqrt() / radius {
        ..0.06 => Shape::Disc,
        _ if blob.aspect() <= 1.2 => Shape::Square,
        _ => Shape::Blot,
    };
    (is_whole && lopsided < 0.15 * unround).then(|| Spot::new(blob.centre + shift, radius, shape))
}

fn disc(fan: &Fan, blob: &Blob, reaches: &[Option<f64>]) -> Option<Spot> {
    let largest = blob.long_side() + 2.0;
    let outline = points(fan, blob.centre, reaches);
    let mut circle = Circle::robust(&outline, 0.8 + 0.015 * blob.long_side(), largest)?;
    let mut on_rim = 0;
    for _ in 0..3 {
        let edges = fan.edges(circle.centre, &vec![Some(circle.radius); reaches.len()]);
        let tolerance = (2.5 * roughness(&edges.distances))
            .max(0.1 + 0.1 * edges.width + 0.005 * circle.radius);
        let mut rim = points(fan, circle.centre, &edges.distances);
        let before = circle.centre;
        circle = Circle::robust(&rim, tolerance, largest)?;
        rim.retain(|point| circle.miss(*point).abs() <= tolerance.min(0.3 + 0.05 * circle.radius));
        on_rim = rim.len();
        if circle.centre.distance_to(before) < 0.3 {
            break;
        }
    }
    // A blurred edge passes the threshold some way outside the rim, but it does so all round.
    let misses = || outline.iter().map(|point| circle.miss(*point));
    let fringe = median(misses())?.max(0.0) + 1.5 + 0.1 * circle.radius;
    let outside = misses().filter(|miss| *miss > fringe).count();
    let is_disc = on_rim as f64 >= LEAST_RIM * reaches.len() as f64 && outside * 8 <= outline.len();
    is_disc.then(|| Spot::new(circle.centre, circle.radius, Shape::Disc))
}

/// An upright square with a bite out of it: most of its edge still lies on four straight sides.
fn square(fan: &Fan, blob: &Blob) -> Option<Spot> {
    let (middle, half) = (blob.bounds.center(), blob.bounds.size() / 2.0);
    let to_box = |way: &Vector| Some((half.width / way.x.abs()).min(half.height / way.y.abs()));
    let edges = fan.edges(
        middle,
        &fan.directions.iter().map(to_box).collect::<Vec<_>>(),
    );
    let rim = points(fan, middle, &edges.distances);
    let mut on_sides = 0;
    let sides = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)].map(|outward| {
        let outward = Vector::from(outward);
        let offsets = rim.iter().map(|point| *point - middle);
        let facing = offsets.filter(|offset| offset.dot(outward) > offset.cross(outward).abs());
        let depths = facing.map(|offset| offset.dot(outward));
        let side = median(depths.clone())?;
        on_sides += depths.filter(|depth| (depth - side).abs() < 0.5).count();
        Some(side)
    });
    let [right, left, bottom, top] = [sides[0]?, sides[1]?, sides[2]?, sides[3]?];
    let aspect = (right + left) / (bottom + top);
    let is_square = (0.85..1.18).contains(&aspect) && on_sides * 5 >= fan.directions.len() * 3;
    let centre = middle + Vector::new(right - left, bottom - top) / 2.0;
    is_square.then(|| Spot::new(centre, (right + left + bottom + top) * 0.28, Shape::Square))
}

/// A compact patch with a clear edge: perhaps a sign, hidden in no simple way.
fn blot(blob: &Blob, edges: &[Option<f64>]) -> Option<Spot> {
    let is_compact = blob.aspect() <= LONGEST_ASPECT && blob.fill() >= 0.6;
    let has_edge = edges.iter().flatten().count() * 4 >= edges.len() * 3;
    (is_compact && has_edge).then(|| Spot::new(blob.centre, blob.long_side() / 2.0, Shape::Blot))
}

fn points(fan: &Fan, origin: Point, distances: &[Option<f64>]) -> Vec<Point> {
    let rays = fan.directions.iter().zip(distances);
    rays.filter_map(|(way, distance)| Some(origin + *way * (*distance)?))
        .collect()
}

/// About one sigma of the noise in the edge.
fn roughness(edges: &[Option<f64>]) -> f64 {
    let bends = edges.array_windows::<5>();
    let bends = bends.filter_map(|[a, _, b, _, c]| Some(((*a)? - 2.0 * (*b)? + (*c)?).abs()));
    0.6 * median(bends).unwrap_or(0.0)
}
