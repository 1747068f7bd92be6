//! What many trials come to.

use serde::Serialize;

use super::{Outcome, Trial, metro};
use crate::stop::Trouble;
use crate::stop::statistics::quantile;
use crate::units::{Metres, Seconds};
use crate::yard::StopEntry;

/// One cell of the thesis's Table 4.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Cell {
    /// How far before the mark each sign stands.
    pub signs_m: Vec<Metres>,
    /// How much too fast the wheels read.
    pub odometry_pct: f64,
    /// How far off a sign is seen.
    pub sight_m: Metres,
    /// With the stopping controller.
    pub ours: Outcome,
    /// With plain proportional control.
    pub proportional: Outcome,
}

/// All twenty, row by row.
pub fn table_4() -> Vec<Cell> {
    let mut cells = Vec::new();
    for signs_m in [vec![Metres::ZERO], vec![Metres::ZERO, Metres(100.0)]] {
        for odometry_pct in [1.0, -1.0] {
            for sight_m in [20.0, 40.0, 60.0, 80.0, 100.0].map(Metres) {
                let trial = metro(&signs_m, odometry_pct / 100.0, sight_m);
                cells.push(Cell {
                    signs_m: signs_m.clone(),
                    odometry_pct,
                    sight_m,
                    ours: trial.run(),
                    proportional: trial.run_proportional(),
                });
            }
        }
    }
    cells
}

/// Whether a stop could be made, and how the controller did.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Verdict {
    /// How far from the mark the train stood.
    Possible(Metres),
    /// Full brake from the start would have overrun. When the controller said so, if it did.
    Impossible(Option<Seconds>),
}

impl Trial {
    /// Makes the stop, and compares it with what full brake could have done.
    pub fn judge(&self) -> Verdict {
        let outcome = self.run();
        if self.can_be_made() {
            return Verdict::Possible(outcome.error_m.abs());
        }
        let said_so = outcome
            .first_trouble
            .filter(|(_, trouble)| *trouble == Trouble::CannotStop);
        Verdict::Impossible(said_so.map(|(time, _)| time))
    }
}

/// What many trials come to.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Summary {
    /// The stops that could be made.
    pub possible: usize,
    /// Within 0.3 m.
    pub on_mark: usize,
    /// The median distance from the mark among the possible stops.
    pub median_m: Metres,
    /// 99 in 100 of the possible stops were within this of the mark.
    pub p99_m: Metres,
    /// The furthest from the mark of any possible stop.
    pub worst_m: Metres,
    /// The stops that even full brake would have overrun.
    pub impossible: usize,
    /// Those of `impossible` that the controller said it could not make.
    pub announced: usize,
    /// The longest that it took to say so.
    pub latest_announcement_s: Seconds,
}

impl Summary {
    /// The distances are zero if no stop was possible.
    pub fn of(verdicts: &[Verdict]) -> Self {
        let (mut errors, mut announcements) = (Vec::new(), Vec::new());
        for verdict in verdicts {
            match *verdict {
                Verdict::Possible(error) => errors.push(error),
                Verdict::Impossible(time) => announcements.extend(time),
            }
        }
        let at = |share| Metres(quantile(errors.iter().map(|error| error.0), share).unwrap_or(0.0));
        let is_on_mark = |error: &&Metres| **error <= StopEntry::usual_tolerance();
        Self {
            possible: errors.len(),
            on_mark: errors.iter().filter(is_on_mark).count(),
            median_m: at(0.5),
            p99_m: at(0.99),
            worst_m: at(1.0),
            impossible: verdicts.len() - errors.len(),
            announced: announcements.len(),
            latest_announcement_s: announcements.into_iter().max().unwrap_or_default(),
        }
    }
}
