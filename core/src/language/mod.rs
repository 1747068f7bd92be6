//! Everything that a user reads, in each language. The words are in `core/locales/`, one Fluent
//! file for each language.

mod catalogue;
mod reason;
#[cfg(test)]
mod tests;

pub use self::catalogue::{Language, Message, ReasonCode, Values, messages};
pub use self::reason::{TypedReason, quoted};
