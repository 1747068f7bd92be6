//! What the engine knows of a train that it has followed from earlier in the shift.

use super::EPOCH;
use crate::locate::{self, Fix};
use crate::sim::{Equipment, Train};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Switches, Yard, vector_to_course};

/// It has come at least this far, besides its own length, where its line has the room.
const RUN_IN: Metres = Metres(20.0);
const PACE: Speed = Speed::from_kmh(9.0);
const FIX_EVERY: Seconds = Seconds(2.0);
/// It has had its present speed for this long.
const SETTLED: Seconds = Seconds(10.0);

/// Runs it in along its path to where it is now, and settles its track at each fix. The engine then
/// knows that track, the legs that the tail lies on, and the end that the cars are at.
pub(super) fn of(yard: &Yard, train: &Train, equipment: &Equipment) -> Option<locate::Train> {
    let run = train.antenna().min(train.makeup().length() + RUN_IN);
    let settled = SETTLED.min(run / train.speed().max(Speed(0.01)));
    let lasts = settled + (run - train.speed() * settled) / PACE;
    let fixes = (lasts / FIX_EVERY) as u32;
    let start = EPOCH - FIX_EVERY * f64::from(fixes);
    let mut known = locate::Train::new(train.id().clone(), start);
    known.set_consist(train.consist(), None, start, false);
    for left in (0..=fixes).rev() {
        let ago = FIX_EVERY * f64::from(left);
        let back = train.speed() * ago.min(settled) + PACE * (ago - settled).max(Seconds::ZERO);
        let position = train.path().position(yard, train.antenna() - back);
        let (pose, now) = (yard.pose(position)?, EPOCH - ago);
        let speed = if ago <= settled { train.speed() } else { PACE };
        let fix = Fix {
            time: now + equipment.clock_error,
            place: yard.projection().to_lat_lon(pose.point),
            speed: Some(speed),
            course_deg: Some(vector_to_course(pose.direction)),
            accuracy: Some(equipment.accuracy),
        };
        known.handle_fix(yard, &Switches::default(), &fix, now, false);
        known.confine_to(yard, position.zone(), now);
    }
    Some(known)
}
