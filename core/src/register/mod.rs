//! The torpedo register: every car by name, with its place or its train, its load and its work.
//!
//! Parked cars are in [`ParkedCars`](crate::locate::ParkedCars), and a train's cars are in its
//! [`Formation`](crate::locate::Formation). This module holds the rules by which a car passes from
//! one to the other. A car that may be in either is in both, until somebody says which.

mod change;
mod consist;
mod corrections;
mod cycle;
mod error;
mod follow;
mod listing;
mod merge;
mod messages;
mod plant;
mod records;
mod released;
mod rows;
mod shunting;

pub use change::CarsChange;
pub(crate) use corrections::Corrections;
pub use cycle::{Cycle, Visit};
pub use error::RegisterError;
pub use listing::{Doubt, Limit, Register, Torpedo};
pub use merge::CarsReport;
pub(crate) use messages::{ConsistMessage, ConsistMessages, Verdict};
pub use plant::{Plant, PlantReport, PlantRole, PlantState};
pub use records::{Lining, LiningLimit, Records};
pub use shunting::MAX_LEFT_BY_ONE_LOCO;
pub(crate) use shunting::{Changes, Shunting};
