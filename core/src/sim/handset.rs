//! The receiver of a phone, or of a tag on a car. It gives a position each second, and no speed.

use std::sync::Arc;

use super::{ErrorTrace, Report, SeededRandom};
use crate::engine::Event;
use crate::locate::Fix;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Point, Vector, Yard};

const FIX_EVERY: Seconds = Seconds(1.0);
/// About what a phone states under the open sky. It stands in where a record has no accuracy.
const STATED_ACCURACY: Metres = Metres(3.0);
/// With no record, the error has this sigma on each axis, and drifts over about a minute.
const MODELLED_SIGMA: f64 = 1.2;
const KEPT_EACH_SECOND: f64 = 0.983;
const LOSS: f64 = 0.01;
const DELAYS_S: [f64; 2] = [0.05, 0.5];

#[derive(Debug, Clone)]
pub(super) struct Handset {
    /// With the second of it that is next.
    trace: Option<(Arc<ErrorTrace>, i64)>,
    modelled_error: Vector,
    fix_due: Option<Timestamp>,
    chance: SeededRandom,
}

impl Handset {
    /// It has the errors of one of `traces`, or with none modelled ones.
    pub fn new(traces: &[Arc<ErrorTrace>], mut chance: SeededRandom) -> Self {
        let trace = traces.get(chance.up_to(traces.len().saturating_sub(1) as u32) as usize);
        Self {
            trace: trace.map(|it| (it.clone(), it.start(&mut chance))),
            modelled_error: chance.scatter(MODELLED_SIGMA),
            fix_due: None,
            chance,
        }
    }

    /// What it sends from `point`, if a fix is due.
    pub fn report(
        &mut self,
        yard: &Yard,
        point: Point,
        now: Timestamp,
        event: impl FnOnce(Fix) -> Event,
    ) -> Option<Report> {
        let due = *self
            .fix_due
            .get_or_insert_with(|| now + FIX_EVERY * self.chance.between(0.0, 1.0));
        (now >= due).then_some(())?;
        self.fix_due = Some(due + FIX_EVERY);
        let (error, accuracy) = self.next_error()?;
        let fix = Fix {
            accuracy: Some(accuracy),
            ..Fix::new(now, yard.projection().to_lat_lon(point + error))
        };
        (!self.chance.happens(LOSS)).then(|| Report {
            sent: now,
            arrives: now + Seconds(self.chance.between(DELAYS_S[0], DELAYS_S[1])),
            event: event(fix),
        })
    }

    /// The same, as the tag on `torpedo`.
    pub fn report_car(
        &mut self,
        yard: &Yard,
        torpedo: &str,
        point: Point,
        now: Timestamp,
    ) -> Option<Report> {
        self.report(yard, point, now, |fix| Event::TorpedoFix {
            torpedo: torpedo.into(),
            fix,
            is_tilted: false,
            retained: false,
        })
    }

    /// `None` for a second in which the record has no fix.
    fn next_error(&mut self) -> Option<(Vector, Metres)> {
        let Some((trace, second)) = &mut self.trace else {
            let fresh = MODELLED_SIGMA * (1.0 - KEPT_EACH_SECOND * KEPT_EACH_SECOND).sqrt();
            self.modelled_error =
                self.modelled_error * KEPT_EACH_SECOND + self.chance.scatter(fresh);
            return Some((self.modelled_error, STATED_ACCURACY));
        };
        *second += 1;
        let row = trace.row(*second)?;
        Some((row.error, row.accuracy.unwrap_or(STATED_ACCURACY)))
    }
}
