//! What a real receiver got wrong, second by second, to lay over a simulated drive.

use super::SeededRandom;
use crate::units::{Metres, Speed};
use crate::yard::Vector;

/// One second of a receiver's record.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ErrorRow {
    /// Its position less the truth, in metres east and north.
    pub error: Vector,
    /// `None` where the record has no reference speed.
    pub true_speed: Option<Speed>,
    /// `None` where the receiver gave none.
    pub reported_speed: Option<Speed>,
    /// Its course less the true one.
    pub course_error_deg: Option<f64>,
    /// The one sigma that it stated.
    pub accuracy: Option<Metres>,
}

/// What a real receiver got wrong, second by second.
#[derive(Debug, Clone, PartialEq)]
pub struct ErrorTrace {
    /// In order, each with its second. The first is at second 0.
    rows: Vec<(u32, ErrorRow)>,
    sigma: Metres,
}

impl ErrorTrace {
    /// From rows with their seconds. A second with no row had no fix. `None` if there are no rows,
    /// or the seconds do not rise.
    pub fn new(mut rows: Vec<(u32, ErrorRow)>) -> Option<Self> {
        let (first, _) = *rows.first()?;
        if !rows.is_sorted_by(|(earlier, _), (later, _)| earlier < later) {
            return None;
        }
        rows.iter_mut().for_each(|(second, _)| *second -= first);
        let squares: f64 = rows.iter().map(|(_, row)| row.error.square_length()).sum();
        let sigma = Metres((squares / rows.len() as f64 / 2.0).sqrt());
        Some(Self { rows, sigma })
    }

    /// The root mean square of the error on each axis.
    pub fn sigma(&self) -> Metres {
        self.sigma
    }

    /// Any second that has a fix.
    pub(super) fn start(&self, chance: &mut SeededRandom) -> i64 {
        let index = chance.up_to(self.rows.len() as u32 - 1);
        self.rows[index as usize].0.into()
    }

    /// Past either end it is played backward.
    pub(super) fn row(&self, second: i64) -> Option<ErrorRow> {
        let (last, _) = *self.rows.last()?;
        let second = mirrored(second, last.into()) as u32;
        let found = self.rows.binary_search_by_key(&second, |(at, _)| *at);
        found.ok().map(|index| self.rows[index].1)
    }
}

/// Folds `index` into `0..=last`. Turning round at the ends keeps neighbours together, where
/// starting again would make a jump that no receiver made.
pub(super) fn mirrored(index: i64, last: i64) -> i64 {
    let index = index.checked_rem_euclid(2 * last).unwrap_or(0);
    index.min(2 * last - index)
}
