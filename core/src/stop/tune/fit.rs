//! The best fit to one stop: a quadratic through six trials, checked by a search of 441.

use serde::{Deserialize, Serialize};

use super::Tuning;
use super::recording::Recording;
use crate::stop::Vehicle;
use crate::units::{Acceleration, Seconds};

/// The search reaches this many steps to each side.
const REACH: i32 = 10;

/// Which calculation gave a fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The bottom of a quadratic through six trials, which the search agreed with.
    Quadratic,
    /// The six trials did not make a bowl, or its bottom was not where the search found it.
    Search,
}

/// What one stop says of the brakes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    /// The values that explain the stop best.
    #[serde(flatten)]
    pub tuning: Tuning,
    /// The root mean square that is left unexplained.
    pub residual_ms2: Acceleration,
    /// How `tuning` was found.
    pub method: Method,
    /// When the stop's samples end.
    pub end_s: Seconds,
}

pub(super) fn fit(mut stop: Recording) -> Option<Fit> {
    let rough = rough(&stop).filter(|_| stop.demand_changes())?;
    stop.distrust_slides(rough);
    let misfit = |guess| stop.misfit(guess);
    let searched = search(rough, misfit)?;
    let (tuning, method) = match quadratic(rough, misfit) {
        Some(bottom) if bottom.steps_from(searched) <= 0.75 => (bottom, Method::Quadratic),
        _ => (searched, Method::Search),
    };
    let residual_ms2 = Acceleration(misfit(tuning).sqrt());
    residual_ms2.0.is_finite().then(|| Fit {
        tuning,
        residual_ms2,
        method,
        end_s: stop.end(),
    })
}

/// The six trials must lie near the bottom for a quadratic to describe it.
fn rough(stop: &Recording) -> Option<Tuning> {
    let best_of = |times: &mut dyn Iterator<Item = Seconds>| {
        let fits = times.filter_map(|time| stop.rough_fit(time));
        Some(fits.min_by(|one, other| one.1.total_cmp(&other.1))?.0)
    };
    let times = |from: Seconds, step: Seconds| (0..).map(move |n| from + step * f64::from(n));
    let (fine, wide) = (Tuning::STEP.dead_time_s, Tuning::STEP.dead_time_s * 4.0);
    let mut all = times(Seconds::ZERO, wide).take_while(|time| *time <= Vehicle::LONGEST_DEAD_TIME);
    let near = (best_of(&mut all)?.dead_time_s - fine * 3.0).max(Seconds::ZERO);
    best_of(&mut times(near, fine).take(7))
}

/// Z = ax² + by² + cx + dy + exy + f through six trials, and its lowest point if it has one.
fn quadratic(centre: Tuning, misfit: impl Fn(Tuning) -> f64) -> Option<Tuning> {
    let trials = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1)];
    let [f, later, sooner, harder, softer, both] =
        trials.map(|(x, y)| misfit(centre.stepped(f64::from(x), f64::from(y))));
    let (a, c) = ((later + sooner) / 2.0 - f, (later - sooner) / 2.0);
    let (b, d) = ((harder + softer) / 2.0 - f, (harder - softer) / 2.0);
    let e = both - (a + b + c + d + f);
    let discriminant = e * e - 4.0 * a * b;
    (a > 0.0 && discriminant < 0.0).then(|| {
        let mut bottom = centre.stepped(
            (2.0 * b * c - d * e) / discriminant,
            (2.0 * a * d - c * e) / discriminant,
        );
        bottom.dead_time_s = bottom.dead_time_s.max(Seconds::ZERO);
        bottom
    })
}

/// 21 dead times by 21 offsets. They are the thesis's 0 to 2 s, unless the brake is slower.
fn search(rough: Tuning, misfit: impl Fn(Tuning) -> f64) -> Option<Tuning> {
    let centre = Tuning {
        dead_time_s: (rough.dead_time_s - Seconds(0.5)).max(Seconds(1.0)),
        ..rough
    };
    let steps = || (-REACH..=REACH).map(f64::from);
    let guesses = steps().flat_map(|x| steps().map(move |y| centre.stepped(x, y)));
    let trials = guesses.map(|guess| (misfit(guess), guess));
    Some(trials.min_by(|one, other| one.0.total_cmp(&other.0))?.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CENTRE: Tuning = Tuning {
        dead_time_s: Seconds(1.0),
        decel_offset_ms2: Acceleration(0.0),
    };

    fn surface(curvature: f64) -> impl Fn(Tuning) -> f64 {
        move |guess| {
            let (x, y) = (guess.dead_time_s.0 - 1.23, guess.decel_offset_ms2.0 + 0.04);
            x * x + curvature * y * y + 0.5 * x * y + 7.0
        }
    }

    #[test]
    fn six_trials_find_the_bottom_of_a_bowl() {
        let bottom = quadratic(CENTRE, surface(3.0)).unwrap();
        assert!((bottom.dead_time_s.0 - 1.23).abs() < 1e-9);
        assert!((bottom.decel_offset_ms2.0 + 0.04).abs() < 1e-9);
        assert!(bottom.steps_from(search(CENTRE, surface(3.0)).unwrap()) <= 0.75);
    }

    #[test]
    fn a_saddle_has_no_bottom() {
        assert_eq!(quadratic(CENTRE, surface(-3.0)), None);
    }
}
