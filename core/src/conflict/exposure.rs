//! The track from which a train could hit one person.

use super::nose::FIRST_NOTICE;
use crate::locate::{Person, Sample, Work};
use crate::train::{LocoId, PersonId};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{Level, Point, Snap, Span, Yard};

/// From the centre line to where a vehicle could touch a person: half its width, and half a metre.
const SWEPT: Metres = Metres(2.0);
/// A train's own crew expect it, and are warned only this near while it runs faster than a walk.
const NARROW: Metres = Metres(3.0);
/// Between the rails, or leaning in. Own crew work just outside this all day.
const UNDER: Metres = Metres(1.5);
/// Under the open sky, phones' errors pass this only for seconds. A wider allowance for the usual
/// stated accuracy would sound the siren on every walkway.
const OPEN_SKY_ERROR: Metres = Metres(4.5);
/// No allowance is larger, so that one vague phone cannot sound the siren in every cab.
const LARGEST_ERROR: Metres = Metres(30.0);
const WALKING: Speed = Speed(1.4);
/// The way that a person walks is followed in steps of this.
const WALK_STEP: Seconds = Seconds(2.0);
const LONGEST_WALK: Seconds = Seconds(24.0);
/// A pace that is taken from a few fixes can be a quarter too slow.
const PACE_DOUBT: f64 = 0.75;

/// The place on one zone that is nearest to where a person is, or is about to be.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spot {
    snap: Snap,
    /// Within these distances of the person, a train gives a warning and an advisory.
    radii: [Metres; 2],
    /// The soonest that they could be there; zero for where they are now.
    pub after: Seconds,
}

/// One person, as the rules take them.
#[derive(Debug, Clone)]
pub struct Exposure {
    pub(super) person: PersonId,
    pub(super) work: Work,
    pub(super) rides: Option<LocoId>,
    pub(super) is_silent: bool,
    pub(super) spots: Vec<Spot>,
}

impl Exposure {
    /// Where `person` counts at `now`. One who has fallen silent stays where they were.
    pub fn of(yard: &Yard, person: &Person, now: Timestamp) -> Self {
        let mut exposure = Self {
            person: person.id().clone(),
            work: person.declaration().work.clone(),
            rides: person.rides().cloned(),
            is_silent: person.is_silent(now),
            spots: Vec::new(),
        };
        let Some(latest) = person.latest().filter(|_| person.is_on_duty()) else {
            return exposure;
        };
        let age = (now - latest.time).clamp(Seconds::ZERO, FIRST_NOTICE);
        for sample in person.places() {
            let [warning, advisory] = radii(yard, sample);
            let strayed = WALKING * (age - WALK_STEP).max(Seconds::ZERO);
            let advisory = if exposure.is_silent {
                warning
            } else {
                advisory + strayed
            };
            exposure.add(yard, sample.point(yard), [warning, advisory], Seconds::ZERO);
        }
        if let Some((from, velocity)) = person.walk().filter(|_| !exposure.is_silent) {
            // One who is clear of the track counts only where their way leads right onto it.
            let radius = if exposure.is_on_track() {
                radii(yard, latest)[0]
            } else {
                SWEPT
            };
            for step in 1..=(LONGEST_WALK / WALK_STEP) as u32 {
                let after = WALK_STEP * f64::from(step);
                let point = from.point(yard) + velocity * (latest.time - from.time + age + after).0;
                exposure.add(yard, point, [radius; 2], after * PACE_DOUBT);
            }
        }
        exposure
    }

    fn add(&mut self, yard: &Yard, point: Point, radii: [Metres; 2], after: Seconds) {
        let snaps = yard.tracks_near(point, radii[1]).into_iter();
        self.spots
            .extend(snaps.map(|snap| Spot { snap, radii, after }));
    }

    /// Whose it is.
    pub fn person(&self) -> &PersonId {
        &self.person
    }

    /// Whether a train on some track would be a warning for them, where they are now.
    pub fn is_on_track(&self) -> bool {
        self.on_track().next().is_some()
    }

    /// The nearest place on each track that they are on or beside now.
    pub(super) fn on_track(&self) -> impl Iterator<Item = Snap> {
        let present = self.spots.iter().filter(|it| it.after == Seconds::ZERO);
        present
            .filter(|it| it.snap.distance <= it.radii[0])
            .map(|it| it.snap)
    }
}

impl Spot {
    /// The track on which a train endangers the person, and the highest level that this is worth.
    /// `crew` is for their own train, and says whether that stands or creeps.
    pub fn span(&self, yard: &Yard, crew: Option<bool>) -> Option<(Span, Level)> {
        let within = |radius, level| Some((self.snap.within(yard, radius)?, level));
        match crew {
            None => within(self.radii[0], Level::Warning)
                .or_else(|| within(self.radii[1], Level::Advisory)),
            Some(_) if self.after > Seconds::ZERO => None,
            Some(true) => within(UNDER, Level::Warning),
            Some(false) => within(NARROW, Level::Warning),
        }
    }

    pub fn snap(&self) -> Snap {
        self.snap
    }
}

/// Within the first a train gives a warning, and within the second an advisory.
fn radii(yard: &Yard, sample: &Sample) -> [Metres; 2] {
    let error = sample.error(yard).min(LARGEST_ERROR);
    if sample.sigma <= Person::POOR_SIGMA && yard.is_safe_place(sample.point(yard)) {
        // Those who walk there all day would switch the phone off, so their fix is believed.
        return [SWEPT; 2];
    }
    // A phone states the radius that holds 68% of its fixes, so this is 2.3 sigma on one axis.
    let likely = error
        .min(OPEN_SKY_ERROR)
        .max(sample.sigma * 1.5)
        .min(LARGEST_ERROR);
    [SWEPT + likely, SWEPT + likely.max(error * 0.75)]
}
