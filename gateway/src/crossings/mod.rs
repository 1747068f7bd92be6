//! Level crossings on the network: those that the gateway controls, and one that stands alone.

mod publisher;
mod standalone;
mod will;

pub use self::publisher::CrossingPublisher;
pub use self::standalone::stand_alone;
