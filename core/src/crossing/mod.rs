//! Level crossings that count trains in and out, and borrow their neighbours' counts when a
//! detector of their own fails.
//!
//! | Word | Meaning |
//! |---|---|
//! | approach, line | One track in one direction over a crossing |
//! | post | A detector on a line, the crossing's own or another's |
//! | cell | The track from one post to the next |
//! | section | The track between any two posts. Each has a count |
//! | gate | A detector on the edge of a section: a post, or the guard of a branch |
//! | own count | The trains between the start and stop detectors |
//! | second count | The trains between the start of the crossing before and the stop of the one after |
//! | peer | A crossing that this one exchanges reports with |
//!
//! A `Counter` decides and knows no time. A `Controller` adds the timers. A [`Station`] is one
//! controller on a network of its own, and [`Crossings`] are all those of a yard in one process,
//! where they also know the trains' positions.

mod audit;
mod continuity;
mod controller;
mod counter;
mod crossings;
mod detector;
mod forecast;
mod line;
mod line_plan;
mod link;
mod plan;
mod recovery;
mod repeats;
mod sensors;
mod station;
mod status;
#[cfg(test)]
mod tests;
mod tracked_train;

pub use continuity::DetectorLink;
pub use controller::Detection;
pub use counter::Account;
pub use crossings::{CrossingEvent, CrossingState, Crossings};
pub(crate) use detector::Novelty;
use detector::Way;
pub use detector::{DetectorState, Fault};
pub use plan::Plan;
pub(crate) use repeats::Repeats;
pub use station::{Report, ReportError, Station};
pub use status::{ApproachStatus, CrossingChange, Mode, Status};
pub use tracked_train::{Front, NearbyVehicles, TrackedTrain};

/// The former name of [`TrackedTrain`].
#[deprecated(note = "renamed to `TrackedTrain`")]
pub type Sighting = TrackedTrain;

/// The former name of [`NearbyVehicles`].
#[deprecated(note = "renamed to `NearbyVehicles`")]
pub type Traffic = NearbyVehicles;
