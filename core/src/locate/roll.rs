//! Whether a train is moving by itself: from a stand in neutral, or against its reverser.

use serde::{Deserialize, Serialize};

use super::fix_history::USUAL_SIGMA;
use super::{End, Fix, Reverser};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{LatLon, Projection};

/// A train that coasts up a rise and rolls back may never be seen at a stand, but is seen this slow.
const AS_GOOD_AS_STANDING: Speed = Speed::from_kmh(0.5);
/// After this run, a movement shows which end leads with the reverser forward.
const TEACHES_AFTER: Metres = Metres(10.0);
/// A standing receiver's position seldom moves this far while it also reports a speed.
const LEAST_DISPLACEMENT: Metres = Metres(1.5);
/// Among buildings it can drift nearly this far, while its speed or the wheels rightly say that it stands.
const LONGEST_DRIFT: Metres = Metres(30.0);

/// What a movement must do to be more than slack running out, or a receiver's noise.
struct Evidence {
    lasts: Seconds,
    speed: Speed,
    gain: Speed,
}

const BY_WHEELS: Evidence = Evidence {
    lasts: Seconds(1.9),
    speed: Speed::from_kmh(1.2),
    gain: Speed::from_kmh(0.5),
};
const BY_RECEIVER: Evidence = Evidence {
    lasts: Seconds(2.9),
    speed: Speed::from_kmh(2.0),
    gain: Speed::from_kmh(0.8),
};

/// What the train is doing at one reading.
#[derive(Debug, Clone, Copy)]
pub(super) struct RollReading<'a> {
    pub time: Timestamp,
    /// With when it was read. Out of gear counts as neutral where no reverser is reported.
    pub reverser: Option<(Timestamp, Reverser)>,
    pub is_in_gear: bool,
    pub speed: Speed,
    pub is_by_wheels: bool,
    /// What they say, believed or not.
    pub wheels: Option<Speed>,
    /// `None` unless the positions bear it out.
    pub leading: Option<End>,
    pub is_downhill: bool,
    /// Since it last stood.
    pub distance: Metres,
    pub fix: Option<&'a Fix>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Unexplained {
    since: Timestamp,
    least_speed: Speed,
    /// The receiver's, at its last fix.
    reported: Option<Speed>,
    from: Option<LatLon>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Roll {
    pub is_runaway: bool,
    /// The end that leads with the reverser forward.
    pub front: Option<End>,
    /// Whether the reverser has been in neutral ever since it stood.
    is_undriven: bool,
    /// The first direction that was selected in this movement.
    selected: Option<Reverser>,
    unexplained: Option<Unexplained>,
}

impl Roll {
    pub fn is_blank(&self) -> bool {
        *self == Self::default()
    }

    /// Whether its driver has set the present movement going.
    pub fn is_driven(&self) -> bool {
        !self.is_undriven && self.unexplained.is_none()
    }

    pub fn update(&mut self, reading: RollReading) {
        if reading.speed == Speed::ZERO || (reading.speed < AS_GOOD_AS_STANDING && !self.is_runaway)
        {
            // A position that jumps ahead and falls back looks like a stand, which no speed confirms.
            let speeds = [reading.wheels, reading.fix.and_then(|fix| fix.speed)];
            if speeds.into_iter().flatten().min() > Some(BY_RECEIVER.speed) {
                return;
            }
            // If the front was learned wrongly, that must not raise the same alarm at every start.
            let was_against = self.is_runaway && !self.is_undriven;
            *self = Self {
                front: self.front.filter(|_| !was_against),
                is_undriven: reading.reverser.is_some(),
                ..Self::default()
            };
            return;
        }
        let Some((read, reverser)) = reading.reverser else {
            // It may have been driven meanwhile.
            if !self.is_runaway {
                (self.is_undriven, self.unexplained) = (false, None);
            }
            return;
        };
        let is_unexplained = match reverser {
            Reverser::Neutral => self.is_undriven || self.is_runaway,
            _ => self.is_against(reverser, &reading),
        };
        if !is_unexplained {
            (self.is_runaway, self.unexplained) = (false, None);
            return;
        }
        // A roll gathers speed steadily, and a standing receiver's speed goes up and down.
        let reported = reading.fix.and_then(|fix| fix.speed);
        let is_noise = |it: &mut Unexplained| {
            let fall = it.reported.zip(reported).map(|(before, now)| before - now);
            !reading.is_by_wheels && fall > Some(BY_RECEIVER.gain)
        };
        self.unexplained.take_if(is_noise);
        let began = self.unexplained.get_or_insert(Unexplained {
            since: reading.time,
            least_speed: reading.speed,
            reported,
            from: reading.fix.map(|fix| fix.place),
        });
        (began.least_speed, began.reported) = (began.least_speed.min(reading.speed), reported);
        let needed = if reading.is_by_wheels {
            BY_WHEELS
        } else {
            BY_RECEIVER
        };
        self.is_runaway |= read - began.since >= needed.lasts
            && reading.speed >= needed.speed.max(began.least_speed + needed.gain)
            && (reading.is_by_wheels || has_moved(began.from, &reading));
    }

    /// Also learns which end is the front.
    fn is_against(&mut self, reverser: Reverser, reading: &RollReading) -> bool {
        self.is_undriven = false;
        let is_first_choice = *self.selected.get_or_insert(reverser) == reverser;
        let Some(leading) = reading.leading else {
            return false;
        };
        let shown = if reverser == Reverser::Forward {
            leading
        } else {
            leading.other()
        };
        // Only a fall can take a train against its own pull. Otherwise the driver has changed cabs.
        let could_roll = reading.is_downhill || !reading.is_in_gear;
        if self.front == Some(shown.other()) && could_roll {
            return true;
        }
        if is_first_choice && reading.distance > TEACHES_AFTER {
            self.front = Some(shown);
        }
        false
    }
}

fn has_moved(from: Option<LatLon>, reading: &RollReading) -> bool {
    from.zip(reading.fix).is_some_and(|(from, fix)| {
        let moved = Projection::around(from)
            .to_point(fix.place)
            .to_vector()
            .length();
        let says_it_stands =
            reading.wheels == Some(Speed::ZERO) || fix.speed.is_some_and(|it| it < BY_WHEELS.speed);
        let least = if says_it_stands {
            LONGEST_DRIFT
        } else {
            LEAST_DISPLACEMENT
        };
        Metres(moved) >= least.max(fix.accuracy.unwrap_or(USUAL_SIGMA))
    })
}
