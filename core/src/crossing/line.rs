//! The counts of one approach: how many trains are in each of its sections.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::detector::Tally;
use super::line_plan::{Cells, Gate, LinePlan, Section};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Count {
    Exact(i16),
    /// Every train was counted in, but some may have left unseen.
    AtMost(i16),
    /// Trains may have come in unseen.
    AtLeast(i16),
}

impl Count {
    pub const UNKNOWN: Self = Self::AtLeast(0);

    /// `is_watched` says that all the section's gates are sound.
    fn plus(self, gain: i16, is_watched: bool) -> Self {
        match self {
            Self::Exact(trains) => Self::Exact(trains.saturating_add(gain)),
            Self::AtMost(trains) if trains.saturating_add(gain) >= 0 => {
                Self::AtMost(trains.saturating_add(gain))
            }
            Self::AtLeast(trains) if is_watched || gain <= 0 => {
                Self::AtLeast(trains.saturating_add(gain))
            }
            _ => Self::UNKNOWN,
        }
    }

    pub fn exact(self) -> Option<u16> {
        match self {
            Self::Exact(trains) => u16::try_from(trains).ok(),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Line {
    /// One for each section of the plan.
    pub counts: SmallVec<[Count; 15]>,
    /// Of the own count, the trains that have cleared the road and were last seen moving away.
    pub leaving: u16,
    /// While the own count is lost: the trains that have come in since its detectors were sound,
    /// less those that have gone out. `Some(0)` means that one has run right through.
    pub sweeping: Option<u16>,
}

impl Line {
    pub fn new(plan: Option<&LinePlan>, count: Count) -> Self {
        Self {
            counts: smallvec::smallvec![count; plan.map_or(0, |plan| plan.sections.len())],
            leaving: 0,
            sweeping: None,
        }
    }

    /// Follows one sensor from its `old` tally to the one in `tallies`.
    pub fn count(&mut self, plan: &LinePlan, sensor: usize, old: Tally, tallies: &[Tally]) {
        let new = tallies[sensor];
        let gain = |gate: &Gate| (gate.sensor == sensor).then(|| new.gain(old, gate.inward));
        for (section, count) in plan.sections.iter().zip(&mut self.counts) {
            for gain in section.gates.iter().filter_map(gain) {
                *count = count.plus(gain, section.is_watched(tallies));
            }
        }
        match plan.inner.as_ref().and_then(gain) {
            Some(..=-1) => self.leaving = self.leaving.saturating_add(1),
            Some(1..) => self.leaving = 0,
            _ => {}
        }
        for (index, gate) in plan.sections[plan.own].gates.iter().enumerate() {
            if let Some(gain) = gain(gate) {
                self.pass_own_gate(plan, index, gain);
            }
        }
        if !plan.sections[plan.own].is_watched(tallies) {
            self.sweeping = None;
        }
    }

    fn pass_own_gate(&mut self, plan: &LinePlan, gate: usize, gain: i16) {
        const START: usize = 0;
        const STOP: usize = 1;
        if gain < 0 && gate != STOP {
            self.leaving = self.leaving.saturating_sub(gain.unsigned_abs());
        }
        // Only a train that can neither back out nor turn off proves the track ahead of it empty.
        let is_plain = !plan.is_both_ways && plan.sections[plan.own].gates.len() == 2;
        let is_lost = self.counts[plan.own].exact().is_none();
        if is_plain && is_lost && (self.sweeping.is_some() || gate == START && gain > 0) {
            self.sweeping = Some(self.sweeping.unwrap_or(0).saturating_add_signed(gain));
        }
    }

    /// Gives up every count that rests on a sensor that may be missing trains.
    pub fn lose(&mut self, plan: &LinePlan, sensor: usize) {
        for (section, count) in plan.sections.iter().zip(&mut self.counts) {
            for gate in section.gates.iter().filter(|gate| gate.sensor == sensor) {
                *count = match *count {
                    Count::Exact(trains) | Count::AtMost(trains) if !gate.admits && trains >= 0 => {
                        Count::AtMost(trains)
                    }
                    Count::Exact(trains) | Count::AtLeast(trains)
                        if !plan.is_both_ways && gate.admits =>
                    {
                        Count::AtLeast(trains.max(0))
                    }
                    _ => Count::UNKNOWN,
                };
            }
        }
        let is_inner = plan.inner.is_some_and(|gate| gate.sensor == sensor);
        if is_inner || plan.sections[plan.own].has(sensor) {
            self.leaving = 0;
            self.sweeping = None;
        }
    }

    /// Gives up every count that rests on a sensor that may have seen a train that was not there.
    pub fn discard(&mut self, plan: &LinePlan, sensor: usize) {
        self.lose(plan, sensor);
        for (section, count) in plan.sections.iter().zip(&mut self.counts) {
            if section.has(sensor) {
                *count = Count::UNKNOWN;
            }
        }
    }

    /// News that comes late may be of trains that have long since left by another gate.
    pub fn drop_lower_bounds(&mut self, plan: &LinePlan, sensor: usize) {
        for (section, count) in plan.sections.iter().zip(&mut self.counts) {
            if section.has(sensor) && matches!(count, Count::AtLeast(_)) {
                *count = Count::UNKNOWN;
            }
        }
    }

    /// Starts again from zero in each section that lies wholly in `empty` and `is_ready`, and
    /// tells whether there was any.
    pub fn restart(
        &mut self,
        plan: &LinePlan,
        empty: Cells,
        is_ready: impl Fn(&Section) -> bool,
    ) -> bool {
        let mut is_any = false;
        for (section, count) in plan.sections.iter().zip(&mut self.counts) {
            if !matches!(count, Count::Exact(_)) && section.cells & !empty == 0 && is_ready(section)
            {
                *count = Count::Exact(0);
                is_any = true;
            }
        }
        if self.counts[plan.own] == Count::Exact(0) {
            self.leaving = 0;
            self.sweeping = None;
        }
        is_any
    }
}
