//! Level crossings on the network: those that the gateway controls, and one that stands alone.

mod keeper;
mod routes;
mod standalone;
mod will;

pub use self::keeper::Keeper;
pub use self::routes::routes;
pub use self::standalone::stand_alone;
