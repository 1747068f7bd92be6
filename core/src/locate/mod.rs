//! Where each train and each person may be, from their fixes so far.
//!
//! A [`Locator`] follows one locomotive as a set of [`Candidate`]s. A [`Train`] adds the cars, and
//! says how far the whole may have run since it was last heard.

mod body;
mod candidate;
mod clock;
mod contact;
mod coupling;
mod crosscheck;
mod direction;
mod end;
mod filter;
mod fix_history;
mod formation;
mod integrity;
mod locator;
mod movement;
mod noise;
mod parked;
mod person;
mod quality;
mod recording;
mod report;
mod roll;
mod silence;
mod train;
mod tuning;

pub use body::BodyPart;
pub use candidate::{Candidate, Extent, Surroundings, least_likely_chance};
pub use contact::Contact;
pub use end::{End, Ends};
pub use fix_history::{FixHistory, Progress, Sample};
pub(crate) use formation::MAX_LISTED;
pub use formation::{Car, CarPlace, Delivery, Formation, NearbyCar, Relation};
pub use integrity::{Input, Integrity};
pub use locator::{Estimate, Locator};
pub use parked::{Parked, ParkedCars};
pub use person::{Declaration, Person, Work};
pub use quality::Quality;
pub use recording::Recording;
pub use report::{Fix, Motion, Reverser, YawRate};
pub use silence::DeadReckoning;
pub(crate) use train::CarsEnd;
pub use train::Train;

/// The former name of [`DeadReckoning`].
#[deprecated(note = "renamed to `DeadReckoning`")]
pub type Run = DeadReckoning;
