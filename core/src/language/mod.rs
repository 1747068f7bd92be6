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

/// Whether it is a control character, or one that reorders or breaks the text around it. No name has one.
pub fn is_hidden(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
