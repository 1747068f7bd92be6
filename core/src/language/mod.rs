//! Everything that a user reads, in each language. The words are in `core/locales/`, one folder
//! of Fluent files for each language.

mod catalogue;
mod reason;
#[cfg(test)]
mod tests;

pub use self::catalogue::{Language, Message, ReasonCode, Values, messages};
pub use self::reason::{TypedReason, quoted};

/// The ASCII character for a full-width one, as a Japanese keyboard types it. Any other is kept.
pub fn half_width(typed: char) -> char {
    match typed {
        '！'..='～' => char::from_u32(typed as u32 - '！' as u32 + '!' as u32).unwrap_or(typed),
        _ => typed,
    }
}
