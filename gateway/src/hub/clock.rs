//! The engine's time: the wall clock's at start, and steady from then on.

use std::time::Instant;

use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::units::{Seconds, Timestamp};

use crate::clock::wall_clock;

/// A step of the wall clock would make every position look old, or old ones fresh.
#[derive(Debug, Clone, Copy)]
pub struct Clock {
    origin: Timestamp,
    started: Instant,
}

impl Clock {
    /// Smaller differences do no harm to anyone who reads the times.
    const TOLERANCE: Seconds = Seconds(5.0);

    /// The engine has just been brought up to the wall clock, unless the journal rules that time out.
    pub fn start(engine: Timestamp) -> Self {
        const SLOWEST_START: Seconds = Seconds(600.0);
        let wall = wall_clock();
        let is_believed = (wall - engine).is_within(0.0, SLOWEST_START.0);
        Self {
            origin: if is_believed { wall } else { engine },
            started: Instant::now(),
        }
    }

    pub fn now(&self) -> Timestamp {
        self.origin + Seconds(self.started.elapsed().as_secs_f64())
    }

    /// The gateways of a cluster all follow the clock that is furthest on.
    pub fn advance_to(&mut self, time: Timestamp) {
        self.origin = self.origin + (time - self.now()).max(Seconds::ZERO);
    }

    pub fn has_run(&self, span: Seconds) -> bool {
        self.now() - self.origin >= span
    }

    /// What to tell the supervisor, if the wall clock has left this one.
    pub fn complaint(&self) -> Option<TypedReason> {
        let lead = (wall_clock() - self.now()).0;
        let code = if lead > 0.0 {
            alarm::CLOCK_AHEAD
        } else {
            alarm::CLOCK_BEHIND
        };
        (lead.abs() > Self::TOLERANCE.0)
            .then(|| TypedReason::new(code, &[("seconds", &lead.abs().round())]))
    }
}
