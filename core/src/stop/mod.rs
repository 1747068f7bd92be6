//! Stopping on a mark: the controller, ranging by camera, and learning a train's brakes.
//!
//! | Word | Meaning |
//! |---|---|
//! | mark | Where a chosen point of the train has to stand |
//! | sign | A coloured disc beside the track, to which a camera takes the range |
//! | beacon | A tag on the track that names itself as a locomotive passes |
//! | landmark | A sign or a beacon |
//! | demand | The deceleration asked of the brake |
//! | dead time | From a demand to its first effect |

pub mod camera;
mod control;
pub mod guide;
mod history;
mod statistics;
pub mod trial;
pub mod tune;
mod tuned;

pub use self::control::{
    Approach, Controller, Curve, Guidance, Landmark, SignRange, Trouble, Vehicle,
};
pub use self::history::{BrakeTest, History, StopReport};

/// The former name of [`SignRange`].
#[deprecated(note = "renamed to `SignRange`")]
pub type Sighting = SignRange;
