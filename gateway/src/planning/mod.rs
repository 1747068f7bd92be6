//! Runs the planner and the dispatcher on threads and against the clock, neither of which core has.

mod basis;
mod demo;
mod desk;
mod routes;
mod shelf;
mod solve;

pub use demo::staff_demo;
pub use desk::Desk;
pub use routes::routes;
pub use solve::{Settings, propose};
