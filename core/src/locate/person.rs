//! Someone on the ground: a place with an error, which is never snapped to the rails.

use serde::{Deserialize, Serialize};

use super::{End, Fix, FixHistory, Integrity, Sample, Train};
use crate::train::{LocoId, PersonId};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{LatLon, Point, Switches, Vector, Yard};

const SPACING: Seconds = Seconds(1.0);
/// A receiver's error can jump for some seconds, so a person also counts where they were so lately.
const JUMP_LASTS: Seconds = Seconds(4.0);
/// Beside a poor fix, the last good one counts for this long.
const GOOD_FIX_HOLDS: Seconds = Seconds(60.0);
/// The speeds of a person on foot, in metres a second.
const WALKING: std::ops::RangeInclusive<f64> = 0.5..=3.0;
/// A jump of the position hides a walk for up to this long.
const WALK_HOLDS: Seconds = Seconds(10.0);
/// Someone who has kept their place on a train over this run is riding on it.
const RIDE_PROVES: Metres = Metres(12.0);
/// They have kept their place while their distance from the antenna changes by less than this.
const SAME_PLACE: Metres = Metres(6.0);
/// A rider's fix lies within this distance of the train's centre line, and of its ends.
const BESIDE: Metres = Metres(7.0);
const BEYOND_END: Metres = Metres(3.0);

/// What a person says that they are doing.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Work {
    /// They have nothing to do with any train.
    #[default]
    Alone,
    /// They shunt with this train, or drive it by remote control.
    Beside(LocoId),
    /// They ride on this train.
    Riding(LocoId),
    /// They are between or under its vehicles, so it must not move.
    Between(LocoId),
    /// They have left the track, and their phone no longer protects them.
    OffDuty,
}

impl Work {
    /// The train that they work with.
    pub fn loco(&self) -> Option<&LocoId> {
        match self {
            Self::Beside(loco) | Self::Riding(loco) | Self::Between(loco) => Some(loco),
            Self::Alone | Self::OffDuty => None,
        }
    }
}

/// All that a person has said. The later of two replaces the earlier, by whichever link it comes.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Declaration {
    /// What they are doing.
    pub work: Work,
    /// When they called an emergency stop.
    pub called: Option<Timestamp>,
    /// When it was last changed.
    pub time: Timestamp,
}

/// A train that a person is on or right beside.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Ride {
    loco: LocoId,
    /// Where they were when they took their present place on it.
    began: LatLon,
    from_antenna: Metres,
    is_proven: bool,
}

/// All that is known of one person. The gateway streams these, and phones send their own to peers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Person {
    id: PersonId,
    heard: Timestamp,
    fixes: FixHistory,
    last_good: Option<Sample>,
    /// Where they were last seen to walk, and the velocity east and north.
    walk: Option<(Sample, [f64; 2])>,
    ride: Option<Ride>,
    declaration: Declaration,
}

impl Person {
    /// With no usable fix for longer, a person is silent.
    pub const SILENT_AFTER: Seconds = Seconds(15.0);
    /// With a larger sigma, a fix cannot tell one track from those around it.
    pub const POOR_SIGMA: Metres = Metres(10.0);

    /// Someone first heard at `now`, with no place.
    pub fn new(id: PersonId, now: Timestamp) -> Self {
        Self {
            id,
            heard: now,
            fixes: FixHistory::default(),
            last_good: None,
            walk: None,
            ride: None,
            declaration: Declaration::default(),
        }
    }

    /// As in their topics.
    pub fn id(&self) -> &PersonId {
        &self.id
    }

    /// When anything last came from them.
    pub fn heard(&self) -> Timestamp {
        self.heard
    }

    /// `None` until a fix has been usable.
    pub fn latest(&self) -> Option<&Sample> {
        self.fixes.latest()
    }

    /// What they have last said.
    pub fn declaration(&self) -> &Declaration {
        &self.declaration
    }

    /// Whether they are on duty, by their own word.
    pub fn is_on_duty(&self) -> bool {
        self.declaration.work != Work::OffDuty
    }

    /// Whether no usable fix is recent.
    pub fn is_silent(&self, now: Timestamp) -> bool {
        self.latest()
            .is_none_or(|it| now - it.time > Self::SILENT_AFTER)
    }

    /// The train that they say that they ride on, or have been seen to, while they are still at it.
    pub fn rides(&self) -> Option<&LocoId> {
        let ride = self.ride.as_ref()?;
        match &self.declaration.work {
            Work::Between(_) => None,
            Work::Riding(loco) if *loco == ride.loco => Some(loco),
            _ => ride.is_proven.then_some(&ride.loco),
        }
    }

    /// Each fix by which they count, the latest first.
    pub fn places(&self) -> impl Iterator<Item = &Sample> {
        let latest = self.latest();
        let age = move |it: &Sample| latest.map_or(Seconds::ZERO, |latest| latest.time - it.time);
        let earlier = self
            .fixes
            .samples()
            .iter()
            .find(move |it| age(it) <= JUMP_LASTS);
        let is_poor = latest.is_some_and(|it| it.sigma > Self::POOR_SIGMA);
        let good = self
            .last_good
            .iter()
            .filter(move |it| is_poor && age(it) <= GOOD_FIX_HOLDS);
        latest.into_iter().chain(earlier).chain(good)
    }

    /// If they are walking steadily, a fix on their way, and their velocity in metres a second.
    pub fn walk(&self) -> Option<(Sample, Vector)> {
        self.walk
            .map(|(sample, velocity)| (sample, velocity.into()))
    }

    fn find_walk(&self, yard: &Yard) -> Option<(Sample, [f64; 2])> {
        let latest = *self.latest()?;
        let progress = self.fixes.progress(yard, self.fixes.samples().len().min(5));
        let steady = progress.filter(|it| WALKING.contains(&it.speed().0));
        let goes_on = |(from, velocity): &(Sample, [f64; 2])| {
            let (since, run) = (
                latest.time - from.time,
                from.point(yard).distance_to(latest.point(yard)),
            );
            since <= WALK_HOLDS && run >= Vector::from(*velocity).length() * (since.0 / 2.0 - 1.0)
        };
        steady
            .map(|it| (latest, it.velocity.into()))
            .or(self.walk.filter(goes_on))
    }

    /// Returns whether the fix is usable and new.
    pub fn handle_fix(&mut self, yard: &Yard, fix: &Fix, now: Timestamp, retained: bool) -> bool {
        self.heard = now;
        if !self.fixes.push(fix, SPACING, now, retained) {
            return false;
        }
        self.walk = self.find_walk(yard);
        let latest = self.latest().copied();
        self.last_good = latest
            .filter(|it| it.sigma <= Self::POOR_SIGMA)
            .or(self.last_good);
        // A fix that was on its way as they signed off does not bring them back.
        if !self.is_on_duty()
            && latest.is_some_and(|it| it.time - self.declaration.time > JUMP_LASTS)
        {
            (self.declaration.work, self.declaration.time) = (Work::Alone, now);
        }
        true
    }

    /// Returns whether it is later than the one before.
    pub fn declare(&mut self, declaration: Declaration) -> bool {
        let is_later = declaration.time > self.declaration.time;
        if is_later {
            self.declaration = declaration;
        }
        is_later
    }

    /// Takes whatever another engine's copy knows better.
    pub fn merge(&mut self, theirs: Self) {
        let time = |it: &Self| it.latest().map(|sample| sample.time);
        if time(&theirs) > time(self) {
            (self.fixes, self.last_good) = (theirs.fixes, theirs.last_good);
            (self.walk, self.ride) = (theirs.walk, theirs.ride);
        }
        self.heard = self.heard.max(theirs.heard);
        self.declare(theirs.declaration);
    }

    /// Holds their latest fix against the trains, to see whether they ride on one.
    pub fn follow_ride<'a>(
        &mut self,
        (yard, switches): (&Yard, &Switches),
        trains: impl Iterator<Item = &'a Train>,
        now: Timestamp,
    ) {
        let Some(&sample) = self.latest() else { return };
        let (before, point) = (self.ride.take(), sample.point(yard));
        let own = (before.as_ref().filter(|it| it.is_proven).map(|it| &it.loco))
            .or(self.declaration.work.loco());
        let at = trains.filter_map(|train| {
            let is_own = Some(train.loco()) == own;
            let lag = train.locator().speed()
                * (now - train.locator().time().min(sample.time)).min(JUMP_LASTS);
            let beyond = BEYOND_END
                + if is_own {
                    BEYOND_END + lag
                } else {
                    Metres::ZERO
                };
            let from_antenna = distance_on(yard, switches, train, point, beyond)
                .filter(|_| train.integrity(now) <= Integrity::Stale)?;
            Some((!is_own, from_antenna, lag, train.loco()))
        });
        self.ride = at.min().map(|(_, from_antenna, lag, loco)| {
            let is_kept = |it: &Ride| {
                it.loco == *loco && (it.from_antenna - from_antenna).abs() <= SAME_PLACE + lag
            };
            let mut ride = before.clone().filter(is_kept).unwrap_or(Ride {
                loco: loco.clone(),
                began: sample.place,
                from_antenna,
                is_proven: false,
            });
            let run = Metres(yard.projection().to_point(ride.began).distance_to(point));
            ride.is_proven |=
                run > RIDE_PROVES + lag * 2.0 && self.fixes.progress(yard, 3).is_some();
            ride
        });
    }

    /// Someone whose phone has fallen silent no longer goes with their train.
    pub fn end_silent_ride(&mut self, now: Timestamp) {
        if self.is_silent(now) {
            self.ride = None;
        }
    }

    /// Whether one that came from outside, such as from a phone, is safe to judge.
    pub fn is_sound(&self) -> bool {
        let is_walk = |(from, velocity): (Sample, Vector)| {
            from.is_sound() && velocity.length() < 2.0 * WALKING.end()
        };
        self.fixes.is_sound()
            && self.last_good.iter().all(Sample::is_sound)
            && self.walk().is_none_or(is_walk)
    }
}

/// The run from the antenna to `point`, if that lies at the train. It is negative toward end B.
fn distance_on(
    yard: &Yard,
    switches: &Switches,
    train: &Train,
    point: Point,
    beyond: Metres,
) -> Option<Metres> {
    let extents = train.extents(&train.makeup(yard));
    let (end, run) = train.run_to(yard, switches, point, BESIDE, |end| {
        extents[end].most + beyond
    })?;
    Some(if end == End::A { run } else { -run })
}
