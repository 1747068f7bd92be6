//! Runs the planner and the dispatcher on threads and against the clock, neither of which core has.

mod active;
mod dispatcher;
mod draft;
mod solve;
mod store;

pub use dispatcher::{Dispatcher, enter_torpedoes};
pub use solve::{Settings, propose};

/// How many things an alarm or a refusal lists.
const MOST_NAMED: usize = 5;
pub use self::store::FILE_NAME as PLAN_FILE;
