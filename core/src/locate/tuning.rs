//! Every figure that positioning is tuned by, in metres, seconds and radians, each with its source.
//!
//! | Source | Meaning |
//! |---|---|
//! | Traces | Recorded errors of five receivers, in the open and among buildings; see docs/warnings.md |
//! | Trial | The idealised turnout in docs/warnings.md |
//! | Railway | What trains, track and wheels can physically do |
//! | Choice | A statistical convention or a limit that we chose, for the reason given |

use crate::units::{Metres, Seconds};

// The receiver's position.

/// Traces: the error on each axis of a receiver that states no accuracy.
pub const UNSTATED_SIGMA: f64 = 2.5;
/// Railway: an antenna sways by this much, however good its fix.
pub const BEST_SIGMA: f64 = 0.05;
/// Choice: a coarser fix cannot tell one group of tracks from the next, so it places no train.
pub const COARSE_SIGMA: f64 = 20.0;
/// Choice: what a receiver's own dead reckoning is taken to be. A coarser fix is never used.
pub const MAX_USABLE_SIGMA: f64 = 50.0;
/// Traces: the share of the error that is new with each fix, at first and at the least.
pub const JITTER_SHARE: [f64; 2] = [0.2, 0.05];
/// Traces: the share of the error that is new within [`WANDER_TIME`], at first and at the least.
pub const WANDER_SHARE: [f64; 2] = [0.5, 0.25];
/// Railway: about the time that a train takes to run through a turnout.
pub const WANDER_TIME: f64 = 10.0;
/// Traces: the error renews itself in about this time.
pub const ERROR_TIME: f64 = 60.0;
/// Traces: the error is at least this many times its wander, whatever the receiver states, if
/// the fixes are rough and if they are smooth.
pub const SIGMA_PER_WANDER: [f64; 2] = [1.5, 3.0];
/// Traces: one fix in four errs on a wider scale, by this factor more for each metre of sigma, up to a limit.
pub const WIDE_ERRORS: (f64, f64, f64) = (0.25, 1.5, 4.0);
/// Traces: no error was over 35 m. A fix further off than this and than the sigmas is not on the track.
pub const LARGEST_OFFSET: (f64, f64) = (40.0, 6.0);
/// Traces: how long a new offset must last to replace the usual one, if it is nearer and if further.
pub const OFFSET_LASTS: [f64; 2] = [55.0, 330.0];
/// Traces: the share of the error that no mean removes, and the longest mean that is taken.
pub const LASTING_SHARE: f64 = 0.6;
pub const LONGEST_AVERAGE: f64 = 900.0;
/// Choice: a track that the fixes once lay on keeps this much of its fit, as the map may be out further on.
pub const KEPT_FIT: f64 = 0.05;
/// Choice: a stated accuracy that changes by this factor is another kind of fix, with another offset.
pub const OTHER_KIND_OF_FIX: f64 = 2.5;

// The receiver's velocity.

/// Trial: white noise on each axis, at first and at the least.
pub const VELOCITY_JITTER: [f64; 2] = [0.1, 0.05];
/// Trial: the drifting part, at first and at the least.
pub const VELOCITY_DRIFT: [f64; 2] = [0.1, 0.02];
/// Trial: the memory of that drift.
pub const VELOCITY_DRIFT_TIME: f64 = 10.0;
/// Traces: the noise of a good receiver's speed.
pub const SPEED_JITTER: f64 = 0.03;

// The map.

/// Trial: the share of a map's error that changes within a turnout's length, and that length.
pub const MAP_SHAPE_ERROR: (f64, f64) = (0.3, 45.0);
/// Choice: a map whose nearest track the fixes miss is taken to be out by this many times more.
pub const MAP_ERROR_FACTOR: f64 = 1.5;
/// Railway: a corner of the map stands for a curve of about this half length, and at the most.
pub const CORNER_HALF_LENGTH: [f64; 2] = [4.0, 15.0];
/// Choice: the share of a corner's angle by which the true direction near it is unknown.
pub const CORNER_ERROR: f64 = 0.4;
/// Railway: track that bends by less than this is plain, and a turnout's legs differ by five times as much.
pub const PLAIN_TRACK: f64 = 0.02;

// The train.

/// Railway: the usual acceleration at a crawl, and its growth with speed, since fast trains brake harder.
pub const ACCELERATION: (f64, f64) = (0.2, 0.04);
/// Railway: the speed of a train that has only just been heard of may be a main-line one.
pub const UNKNOWN_VELOCITY: f64 = 15.0;
/// Railway: no train changes its speed by more than this in a second, down and up.
pub const LARGEST_SPEED_STEP: [f64; 2] = [1.5, 3.5];
/// Railway: slower than this, a train can reverse between two readings.
pub const CRAWL: f64 = 0.5;
/// Railway: a wheel's reading is this good, and wear changes its scale by this share.
pub const WHEEL_ERROR: (f64, f64) = (0.03, 0.02);
/// Railway: a vibrating gyro's heading drifts by 0.3° in a second's square root.
pub const GYRO_DRIFT: f64 = 0.005;

// Standing and moving.

/// Traces: a standing receiver's speed stays under this, or under so many times its noise.
pub const STANDING_SPEED: (f64, f64) = (0.125, 3.5);
/// Choice: the summed excess over that, in units of it, which may be a start, and which is one.
pub const START: [f64; 2] = [1.0, 1.75];
/// Railway: nothing slower than this is followed as a movement.
pub const SLOWEST_MOVE: f64 = 0.2;
/// Traces: a standing receiver's speed never adds up to this far in one burst.
pub const SHORTEST_TRAVEL: f64 = 1.5;
/// Traces: a standing receiver's fixes can run this much further than its usual error allows.
pub const WIDE_TRAVEL: f64 = 15.0;
/// Choice: a velocity from positions alone says nothing while its sigma is over this.
pub const VAGUE_VELOCITY: f64 = 1.0;
/// Choice: the memory of the acceleration, which is half a driver's reaction.
pub const ACCELERATION_TIME: f64 = 2.0;

// Evidence.

/// Choice: errors are stated, and readings are outliers, at this many sigma.
pub const SIGMAS: f64 = 3.0;
/// Traces: errors have heavy tails, like Student's t with these degrees of freedom.
pub const TAIL_DEGREES: f64 = 4.0;
/// Choice: the samples that a first guess of a noise counts for, and the most that are remembered.
pub const NOISE_SAMPLES: [f64; 2] = [3.0, 60.0];
/// Choice: a track is likely while its chance is this many times the yard's risk.
pub const LIKELY_PER_RISK: f64 = 100.0;
/// Choice: a track with at least this chance is taken as the train's own.
pub const SETTLED: f64 = 0.9;
/// Railway: the chance that an unseen train ran over a switch and came back, and how far it then ran.
pub const DETOUR: (f64, Metres) = (0.01, Metres(60.0));
/// Choice: the chance that a course points backward, until the positions have checked it.
pub const COURSE_IS_BACKWARD: f64 = 0.02;
/// Choice: the log odds that one step of the positions can give for a direction, and those that settle it.
pub const DIRECTION_ODDS: [f64; 2] = [4.0, 7.0];
/// Traces: positions outvote a speed when they gain on it by this far, and by so many times their error.
pub const RUN_MISMATCH: (f64, f64) = (2.5, 5.0);
/// Choice: an input is set aside after disagreeing for this long, and stays so at a stand after this long.
pub const DISAGREEMENT: [f64; 2] = [4.0, 30.0];
/// Choice: a fix fits no track where its offset is this much less likely than none.
pub const MISFIT_CHANCE: f64 = 0.03;
/// Choice: fixes that fit no track for this long put the train on others too.
pub const MISFIT_LASTS: f64 = 6.0;

// Time.

/// Choice: a steady lateness up to this is a delay, and a longer one is a wrong clock.
pub const LONGEST_DELAY: Seconds = Seconds(90.0);
/// Railway: any crystal drifts by less than this share.
pub const CLOCK_DRIFT: f64 = 0.002;
/// Choice: how long a clock must stay out to be believed, if its times ran back and if they ran on.
pub const CLOCK_CHANGE_LASTS: [Seconds; 2] = [Seconds(2.0), Seconds(20.0)];
/// Railway: in this time a train can stop and set back.
pub const LONG_GAP: Seconds = Seconds(10.0);
/// Choice: fixes that lie on no track for this long are off the yard.
pub const OFF_YARD_AFTER: Seconds = Seconds(30.0);

// Limits.

/// Choice: a train with a larger error is not bounded, and other drivers get no wider margin for it.
pub const LARGEST_ERROR: Metres = Metres(60.0);
/// Choice: a person's correction or a beacon moves a train no further than this.
pub const FURTHEST_CORRECTION: Metres = Metres(100.0);
/// Choice: a fix further than this from the middle of the yard is no fix at all.
pub const FURTHEST_FIX: Metres = Metres(200_000.0);
/// Traces: a new train is followed on the tracks within this of its nearest, at the least and the most.
pub const FOLLOWED_WIDTH: [f64; 2] = [15.0, 40.0];
/// Choice: more than any real ladder gives. Past it, the least likely go.
pub const MAX_CANDIDATES: usize = 32;
