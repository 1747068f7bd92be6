//! How a train with length gets from one place to another, and what track it needs on the way.

mod atlas;
mod claims;
mod line;
mod path;
mod reservations;
mod route;
mod run;

pub use atlas::Atlas;
pub use claims::{Claim, Resource, TOLERANCE};
pub use line::Stretch;
pub use path::{Network, Origin, Path};
pub use reservations::Reservations;
pub use route::Route;
pub use run::RouteRun;
