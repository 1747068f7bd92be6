//! From the row in which a sign is seen to its range, by a table measured on the locomotive.

use serde::{Deserialize, Serialize};

use super::{Shape, Spot};
use crate::units::Metres;

/// One sigma of a sign's row, for the most part from the locomotive's pitching.
const ROW_SIGMA_PX: f64 = 0.7;
/// One sigma of the tape measure and of where the locomotive stood.
const TABLE_SIGMA: Metres = Metres(0.02);
/// A sign may look this many times larger or smaller than it did in calibration.
const SIZE_FACTOR: f64 = 1.6;

/// The sign as it was seen from one measured range.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Station {
    /// From the camera to the sign.
    pub range_m: Metres,
    /// The row of the sign's centre, counted from the top.
    pub row_px: f64,
    /// Half the sign's width in the picture.
    pub radius_px: f64,
}

/// Why a table of stations cannot be used.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum CalibrationError {
    /// There are too few or too many stations, or a range is out of bounds.
    #[error("a table needs 3 to 64 stations, at ranges of 0.1 to 500 m")]
    Size,
    /// The rows do not rise or fall steadily with the range.
    #[error("the sign must move the same way, by a pixel or more, from each range to the next")]
    NotSteady,
}

/// Three or more stations, nearest first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<Station>")]
pub struct Calibration(Vec<Station>);

impl TryFrom<Vec<Station>> for Calibration {
    type Error = CalibrationError;

    fn try_from(mut stations: Vec<Station>) -> Result<Self, CalibrationError> {
        let is_real = |station: &Station| station.range_m.is_within(0.1, 500.0);
        if !(3..=64).contains(&stations.len()) || !stations.iter().all(is_real) {
            return Err(CalibrationError::Size);
        }
        tiny_sort::stable::sort_by_key(&mut stations, |station| station.range_m);
        let way = (stations[1].row_px - stations[0].row_px).signum();
        let is_steady = stations.array_windows().all(|[near, far]| {
            far.range_m > near.range_m && (far.row_px - near.row_px) * way >= 1.0
        });
        is_steady
            .then_some(Self(stations))
            .ok_or(CalibrationError::NotSteady)
    }
}

impl Calibration {
    /// The range to a spot and its sigma. `None` where no sign could be: far outside the table, or
    /// at a size that does not go with the range.
    pub fn range(&self, spot: &Spot) -> Option<(Metres, Metres)> {
        let off = |station: &Station| (station.row_px - spot.y_px).abs();
        let stations = self.0.iter().enumerate();
        let (index, nearest) = stations.min_by(|one, other| off(one.1).total_cmp(&off(other.1)))?;
        let three = self.0[index.clamp(1, self.0.len() - 2) - 1..].first_chunk()?;
        let range = through(three, spot.y_px);
        let (first, last) = (self.0[0].range_m, self.0[self.0.len() - 1].range_m);
        let growth = (spot.radius_px * range.0) / (nearest.radius_px * nearest.range_m.0);
        let is_possible = range.is_within(first.0 / 2.0, last.0 * 2.0)
            && (1.0 / SIZE_FACTOR..SIZE_FACTOR).contains(&growth);
        let row_sigma = match spot.shape {
            Shape::Disc | Shape::Square => ROW_SIGMA_PX,
            Shape::Blot => ROW_SIGMA_PX + spot.radius_px / 2.0,
        };
        let per_pixel = (through(three, spot.y_px + 0.5) - through(three, spot.y_px - 0.5)).abs();
        is_possible.then(|| (range, TABLE_SIGMA + per_pixel * row_sigma))
    }
}

/// A pinhole camera at any tilt keeps the cross-ratio of four ranges in their four rows, so three
/// stations give the range at any row exactly, where a straight line between two would sag.
fn through([a, b, c]: &[Station; 3], row: f64) -> Metres {
    let toward_c = (row - a.row_px) * (b.row_px - c.row_px) * (b.range_m - a.range_m).0;
    let toward_a = (row - c.row_px) * (b.row_px - a.row_px) * (c.range_m - b.range_m).0;
    (a.range_m * toward_a + c.range_m * toward_c) / (toward_a + toward_c)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::Point;

    /// Table 2 of the thesis, at full scale.
    const TABLE_2: [(f64, f64); 6] = [
        (2.5, 346.9),
        (3.0, 315.1),
        (3.5, 288.5),
        (4.0, 266.1),
        (4.5, 247.5),
        (5.0, 230.0),
    ];

    fn table(rows: &[(f64, f64)]) -> Result<Calibration, CalibrationError> {
        let station = |&(range, row_px): &(f64, f64)| Station {
            range_m: Metres(range),
            row_px,
            radius_px: 80.0 / range,
        };
        rows.iter().map(station).collect::<Vec<_>>().try_into()
    }

    fn spot(row: f64, radius: f64) -> Spot {
        Spot::new(Point::new(0.0, row), radius, Shape::Disc)
    }

    #[test]
    fn three_stations_of_table_2_give_the_other_three() {
        let calibration = table(&[TABLE_2[5], TABLE_2[0], TABLE_2[2]]).unwrap();
        for (range, row) in TABLE_2 {
            let (found, sigma) = calibration.range(&spot(row, 80.0 / range)).unwrap();
            assert!((found.0 - range).abs() < 0.03, "{found:?} for {range}");
            assert!(sigma.is_within(0.02, 0.05));
        }
    }

    #[test]
    fn a_thing_of_the_wrong_size_or_beyond_the_horizon_has_no_range() {
        let calibration = table(&TABLE_2).unwrap();
        assert!(calibration.range(&spot(266.1, 20.0)).is_some());
        assert_eq!(calibration.range(&spot(266.1, 60.0)), None);
        assert_eq!(calibration.range(&spot(-200.0, 20.0)), None);
    }

    #[test]
    fn a_table_that_doubles_back_is_refused() {
        assert_eq!(table(&TABLE_2[..2]), Err(CalibrationError::Size));
        let back = [(2.0, 300.0), (4.0, 200.0), (8.0, 210.0)];
        assert_eq!(table(&back), Err(CalibrationError::NotSteady));
    }
}
