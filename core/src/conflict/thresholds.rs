use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Level, Yard};

/// The margins under which a conflict is a warning and an advisory.
#[derive(Debug, Clone, Copy)]
pub(super) struct Thresholds {
    pub warning: Metres,
    pub advisory: Metres,
}

impl Thresholds {
    /// A warning that waits for the last chance leaves this long, for one lost reading.
    pub const TIME_IN_HAND: Seconds = Seconds(2.0);

    pub fn between_vehicles(yard: &Yard) -> Self {
        let alerts = &yard.file().alerts;
        Self {
            warning: alerts.warning_m,
            advisory: alerts.advisory_m,
        }
    }

    /// Drivers run up to buffer stops all day, and such things never come to meet them. So these
    /// leave a few seconds in hand, and a driver who slows down as usual hears nothing.
    pub fn for_fixed_hazard(speed: Speed) -> Self {
        let warning = Metres(2.0) + speed * Self::TIME_IN_HAND;
        Self {
            warning,
            advisory: warning + speed * Seconds(5.0),
        }
    }

    /// The least margin with which a warning still stops a train whose brakes are a bit weak.
    pub fn least_in_hand(speed: Speed, braked_run: Metres) -> Metres {
        Self::for_fixed_hazard(speed).warning + braked_run / 8.0
    }

    /// For what a train must stop short of, and never runs up to in the course of its work.
    pub fn for_stopping_short(last_chance: Metres) -> Self {
        let warning = last_chance + Metres(5.0);
        Self {
            warning,
            advisory: warning + Metres(30.0),
        }
    }

    pub fn level(&self, margin: Metres) -> Level {
        if margin < self.warning {
            Level::Warning
        } else if margin < self.advisory {
            Level::Advisory
        } else {
            Level::Clear
        }
    }
}

/// For two trains with these margins to one junction.
pub(super) fn junction_level(yard: &Yard, margins: [Metres; 2]) -> Level {
    let alerts = &yard.file().alerts;
    let risk = |margin| alerts.junction_m.iter().filter(|it| margin < **it).count();
    match margins.map(risk) {
        [0, _] | [_, 0] => Level::Clear,
        [ours, theirs] => alerts.junction_levels[ours - 1][theirs - 1],
    }
}
