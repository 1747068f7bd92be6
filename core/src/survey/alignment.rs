//! How far the drawn track lies from the fixes: as a whole, and stretch by stretch.

use std::collections::BTreeMap;

use super::Proposal;
use super::drive::Drives;
use super::matching::{Matched, Matcher};
use crate::language::TypedReason;
use crate::language::messages::evidence;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::edit::{Edit, EditError};
use crate::yard::{Heading, LatLon, Point, Shape, Vector, Yard, ZoneId, vector_to_course};

/// The furthest that a whole map is looked for, each way.
const FURTHEST_SHIFT_M: i32 = 10;
const FIXES_FOR_SEARCH: usize = 1500;
/// A fix counts for a shift if it then lies about this near to a track.
const NEAR_M: f64 = 1.5;
/// Parallel tracks fit a shift by their spacing as well as none, so each metre of shift costs this share of the fixes.
const COST_PER_METRE: f64 = 0.01;
/// A smaller correction is not worth a new version of the yard.
const LEAST_CORRECTION_M: f64 = 0.3;
/// A misfit must be this many standard errors, since a works has thousands of stretches to be wrong by chance.
const SURE: f64 = 4.5;
const STRETCH_M: f64 = 12.0;
const FEWEST_TRIPS: usize = 3;
const ERRORS_ALIKE_FOR: Seconds = Seconds(300.0);
/// An antenna beside the centre line cancels out between the two directions, but is still an error.
const ANTENNA_OFFSET_M: f64 = 0.3;

/// A move of the whole yard, as for a map that was traced from a picture that lay askew.
pub(super) fn shift(yard: &Yard, drives: &Drives) -> Result<Option<Proposal>, EditError> {
    let edit = |way: Vector| Edit::Shift {
        east: Metres((way.x * 100.0).round() / 100.0),
        north: Metres((way.y * 100.0).round() / 100.0),
    };
    let coarse = search(yard, drives);
    let moved = yard.edit(&[edit(coarse)])?.yard;
    let misfits = Misfits::of(&moved, &Matcher::new(&moved)?.follow(drives));
    let way = coarse + misfits.common_part(&moved, coarse);
    let trips = misfits
        .measured()
        .map(|(_, it)| it.trips)
        .max()
        .unwrap_or(0);
    if trips == 0
        || way.length() < LEAST_CORRECTION_M.max(SURE * misfits.scatter / (trips as f64).sqrt())
    {
        return Ok(None);
    }
    let evidence = TypedReason::new(
        evidence::SHIFT,
        &[
            ("metres", &format_args!("{:.1}", way.length())),
            ("degrees", &format_args!("{:.0}", vector_to_course(way))),
            (
                "km",
                &format_args!("{:.1}", misfits.measured_length().0 / 1000.0),
            ),
            ("fixes", &drives.fixes()),
        ],
    );
    Ok(Some(Proposal::at(yard, None, evidence, edit(way))))
}

/// The shift in whole metres that puts the most fixes on a track. Each place counts once, however
/// often it was driven.
fn search(yard: &Yard, drives: &Drives) -> Vector {
    let points = drives
        .trips
        .iter()
        .flatten()
        .map(|it| yard.projection().to_point(it.place));
    let mut cells = BTreeMap::<_, (Vector, f64)>::new();
    for point in points {
        let cell = cells
            .entry((point / NEAR_M).floor().to_i64().to_array())
            .or_default();
        *cell = (cell.0 + point.to_vector(), cell.1 + 1.0);
    }
    let chosen = cells
        .values()
        .step_by(cells.len().div_ceil(FIXES_FOR_SEARCH).max(1));
    let chosen =
        Vec::from_iter(chosen.map(|(sum, count)| ((*sum / *count).to_point(), count.sqrt())));
    let total: f64 = chosen.iter().map(|(_, weight)| weight).sum();
    let score = |way: Vector| {
        let fit = |(point, weight): &(Point, f64)| {
            let distance = yard.nearest_track(*point - way)?.distance.0 / NEAR_M;
            Some(weight * libm::exp(-distance * distance / 2.0))
        };
        chosen.iter().filter_map(fit).sum::<f64>() - total * COST_PER_METRE * way.length()
    };
    let range = || (-FURTHEST_SHIFT_M..=FURTHEST_SHIFT_M).map(f64::from);
    let ways = range().flat_map(|east| range().map(move |north| Vector::new(east, north)));
    let scored = ways.filter(|_| total > 0.0).map(|way| (score(way), way));
    scored
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(Vector::zero(), |it| it.1)
}

/// How far to the left of the drawn track the trains ran on one stretch.
#[derive(Debug, Clone, Copy)]
struct Misfit {
    mean: f64,
    trips: usize,
    /// The variance among the trips, which is large where some of them ran on another track.
    spread: f64,
}

pub(super) struct Misfits {
    /// By zone, and by the number of the stretch from its `from` node.
    stretches: BTreeMap<(ZoneId, usize), Misfit>,
    lengths: BTreeMap<ZoneId, f64>,
    /// One sigma of a single trip's misfit.
    scatter: f64,
}

fn left_of(direction: Vector) -> Vector {
    Vector::new(-direction.y, direction.x)
}

/// A zone is divided evenly into stretches of about [`STRETCH_M`].
fn stretch_length(zone_length: Metres) -> f64 {
    zone_length.0 / (zone_length.0 / STRETCH_M).round().max(1.0)
}

/// Its stretch, and how far to the left of that it lies.
fn misfit_of(yard: &Yard, step: &Matched) -> Option<((ZoneId, usize), f64)> {
    let position = step.position.filter(|it| !yard[it.zone()].covered)?;
    let (zone, offset) = (&yard[position.zone()], yard.offset(position));
    let pose = zone.shape.as_ref()?.pose_at(offset);
    let stretch = (offset.0.min(zone.length.0 - 1e-6) / stretch_length(zone.length)) as usize;
    Some((
        (position.zone(), stretch),
        (step.point - pose.point).dot(left_of(pose.direction)),
    ))
}

impl Misfits {
    /// A receiver's errors stay alike for minutes, so all its fixes on a stretch in that time count as one trip.
    pub fn of(yard: &Yard, trips: &[Vec<Matched>]) -> Self {
        let mut by_trip = BTreeMap::<_, Vec<f64>>::new();
        for trip in trips {
            let mut visits = BTreeMap::<_, Vec<(Timestamp, Vec<f64>)>>::new();
            for step in trip {
                let Some((stretch, misfit)) = misfit_of(yard, step) else {
                    continue;
                };
                let visits = visits.entry(stretch).or_default();
                match visits
                    .last_mut()
                    .filter(|(began, _)| step.time - *began < ERRORS_ALIKE_FOR)
                {
                    Some((_, misfits)) => misfits.push(misfit),
                    None => visits.push((step.time, vec![misfit])),
                }
            }
            for (stretch, visits) in visits {
                let means = visits
                    .into_iter()
                    .map(|(_, mut misfits)| trimmed_mean(&mut misfits));
                by_trip.entry(stretch).or_default().extend(means);
            }
        }
        let (mut squares, mut freedom, mut stretches) = (0.0, 0, BTreeMap::new());
        for (key, mut visits) in by_trip {
            let (mean, trips) = (trimmed_mean(&mut visits), visits.len());
            let own = visits
                .iter()
                .map(|it| (it - mean) * (it - mean))
                .sum::<f64>();
            (squares, freedom) = (squares + own, freedom + trips - 1);
            stretches.insert(
                key,
                Misfit {
                    mean,
                    trips,
                    spread: own / (trips - 1).max(1) as f64,
                },
            );
        }
        let lengths = stretches
            .keys()
            .map(|(zone, _)| (*zone, stretch_length(yard[*zone].length)));
        Self {
            lengths: lengths.collect(),
            stretches,
            scatter: (squares / freedom.max(1) as f64).sqrt(),
        }
    }

    fn measured(&self) -> impl Iterator<Item = (&(ZoneId, usize), &Misfit)> + Clone {
        self.stretches
            .iter()
            .filter(|(_, it)| it.trips >= FEWEST_TRIPS)
    }

    fn variance(&self, misfit: &Misfit) -> f64 {
        (self.scatter * self.scatter).max(misfit.spread) / misfit.trips as f64
    }

    pub fn measured_length(&self) -> Metres {
        Metres(
            self.measured()
                .map(|((zone, _), _)| self.lengths[zone])
                .sum::<f64>()
                .round(),
        )
    }

    /// What is left of the misfits, with their own uncertainty, rounded up to a decimetre.
    pub fn map_error(&self) -> Option<Metres> {
        let squares = self
            .measured()
            .map(|(_, it)| (it.mean * it.mean).max(self.variance(it)));
        let count = self.measured().count();
        let variance = squares.sum::<f64>() / count as f64 + ANTENNA_OFFSET_M * ANTENNA_OFFSET_M;
        (count > 0).then(|| Metres((variance.sqrt() * 10.0).ceil() / 10.0))
    }

    /// The further move of the whole yard that fits best, by least squares. Straight track says
    /// nothing of a move along itself, and there the move so far is taken back.
    fn common_part(&self, yard: &Yard, so_far: Vector) -> Vector {
        const PRIOR_M: f64 = 10.0;
        let prior = 1.0 / (PRIOR_M * PRIOR_M);
        let ([mut xx, mut xy, mut yy], mut sum) = ([prior, 0.0, prior], -so_far * prior);
        for ((zone, stretch), misfit) in self.measured() {
            let middle = Metres((*stretch as f64 + 0.5) * self.lengths[zone]);
            let Some(pose) = yard.pose(yard.position(Heading::forward(*zone), middle)) else {
                continue;
            };
            let left = left_of(pose.direction);
            // A stretch that is drawn badly by itself counts for little.
            let weight = 1.0 / (self.variance(misfit) + 0.25 + misfit.mean * misfit.mean / 4.0);
            xx += weight * left.x * left.x;
            xy += weight * left.x * left.y;
            yy += weight * left.y * left.y;
            sum += left * (weight * misfit.mean);
        }
        Vector::new(yy * sum.x - xy * sum.y, xx * sum.y - xy * sum.x) / (xx * yy - xy * xy)
    }

    /// A new shape for each zone that is surely drawn beside its track.
    pub fn corrections(&self, yard: &Yard) -> Vec<Proposal> {
        self.lengths
            .keys()
            .filter_map(|zone| self.correction(yard, *zone))
            .collect()
    }

    /// Where the trips show a place on the drawn track to be.
    pub fn corrected(&self, yard: &Yard, place: LatLon) -> LatLon {
        let position = yard
            .nearest_track(yard.projection().to_point(place))
            .map(|it| it.position);
        let moved = position.and_then(|it| {
            Some(self.place_at(yard, it.zone(), yard[it.zone()].shape.as_ref()?, it.along()))
        });
        moved.unwrap_or(place)
    }

    fn place_at(&self, yard: &Yard, zone: ZoneId, shape: &Shape, offset: Metres) -> LatLon {
        // Each misfit is taken only so far as it stands out of its own uncertainty.
        let move_of = |stretch: f64| {
            let misfit = self
                .stretches
                .get(&(zone, stretch as usize))
                .filter(|it| it.trips >= FEWEST_TRIPS);
            misfit.map_or(0.0, |it| {
                it.mean * (1.0 - self.variance(it) / (it.mean * it.mean)).max(0.0)
            })
        };
        let length = stretch_length(yard[zone].length);
        let place =
            (offset.0 / length - 0.5).clamp(0.0, (yard[zone].length.0 / length).round() - 1.0);
        let [low, high] = [place.floor(), place.ceil()].map(move_of);
        let [before, after] = [-1.0, 1.0].map(|side| shape.pose_at(offset + Metres(side)).point);
        let left = left_of((after - before).try_normalize().unwrap_or_default());
        let point = shape.pose_at(offset).point + left * (low + (high - low) * place.fract());
        yard.projection().to_lat_lon(point).rounded()
    }

    fn correction(&self, yard: &Yard, zone: ZoneId) -> Option<Proposal> {
        let (shape, length) = (yard[zone].shape.as_ref()?, self.lengths[&zone]);
        let own = || {
            self.measured()
                .filter(|((it, _), _)| *it == zone)
                .map(|((_, stretch), it)| (*stretch, it))
        };
        let is_sure =
            |it: &Misfit| it.mean.abs() > LEAST_CORRECTION_M.max(SURE * self.variance(it).sqrt());
        let (worst_at, worst) = own()
            .filter(|(_, it)| is_sure(it))
            .max_by_key(|(_, it)| Metres(it.mean.abs()))?;
        let middle = |stretch: usize| Metres((stretch as f64 + 0.5) * length);
        let is_needed = |it: &Metres| {
            shape
                .offsets()
                .iter()
                .all(|corner| (*corner - *it).abs().0 > length / 4.0)
        };
        let mut offsets =
            Vec::from_iter(own().map(|(stretch, _)| middle(stretch)).filter(is_needed));
        offsets.extend(shape.offsets());
        offsets.sort();
        let moved = offsets
            .into_iter()
            .map(|offset| self.place_at(yard, zone, shape, offset));
        let evidence = TypedReason::new(
            evidence::BESIDE,
            &[
                ("track", &yard.zone_label(&yard[zone].id)),
                ("metres", &format_args!("{:.1}", worst.mean.abs())),
                (
                    "error",
                    &format_args!("{:.1}", (2.0 * self.variance(worst).sqrt()).max(0.1)),
                ),
                ("trips", &worst.trips),
            ],
        );
        let edit = Edit::Reshape {
            zone: yard[zone].id.clone(),
            shape: moved.collect(),
        };
        Some(Proposal::at(
            yard,
            Some(shape.pose_at(middle(worst_at)).point),
            evidence,
            edit,
        ))
    }
}

/// Without the tenth at each end, which may be trips on another track.
pub(super) fn trimmed_mean(values: &mut [f64]) -> f64 {
    values.sort_by(f64::total_cmp);
    let kept = &values[values.len() / 10..values.len() - values.len() / 10];
    kept.iter().sum::<f64>() / kept.len().max(1) as f64
}
