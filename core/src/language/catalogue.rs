//! The languages and their messages, which build.rs generates from the Fluent files.

use std::fmt::Display;

include!(concat!(env!("OUT_DIR"), "/languages.rs"));

/// A constant for each message: `driver-end-shift` is `driver::END_SHIFT`.
pub mod messages {
    use super::{Message, ReasonCode};

    include!(concat!(env!("OUT_DIR"), "/messages.rs"));
}

/// The value of each placeholder of a message, by name.
pub type Values<'a> = &'a [(&'a str, &'a dyn Display)];

/// One thing to say, in every language.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Message(&'static [&'static str; Language::ALL.len()]);

/// A message that can be sent to a browser by its id, in a [`TypedReason`](super::TypedReason).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ReasonCode {
    /// As in the Fluent files.
    pub id: &'static str,
    /// Its words.
    pub message: Message,
}

impl Language {
    /// The language of a BCP 47 tag: `ja-JP` gives `ja`, unless there is a file for `ja-JP`.
    pub fn from_tag(mut tag: &str) -> Option<Self> {
        loop {
            let is_wanted = |language: &Self| language.tag().eq_ignore_ascii_case(tag);
            if let Some(language) = Self::ALL.into_iter().find(is_wanted) {
                return Some(language);
            }
            tag = tag.rsplit_once('-')?.0;
        }
    }

    /// Its BCP 47 tag, which is the name of its file.
    pub fn tag(self) -> &'static str {
        Self::TAGS[self as usize]
    }

    /// What its own speakers call it.
    pub fn name(self) -> &'static str {
        messages::language::NAME.in_language(self)
    }

    /// The one that the language button offers. Repeated presses go through them all.
    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }
}

impl Message {
    /// The words of a message that has no placeholder.
    pub const fn in_language(self, language: Language) -> &'static str {
        self.0[language as usize]
    }

    /// The words, with each placeholder replaced by its value. A value is never read as a template.
    pub fn format(self, language: Language, values: Values) -> String {
        let text = self.fill(language, values);
        debug_assert!(text.is_ok(), "a placeholder has no value: {self:?}");
        text.unwrap_or_else(|incomplete| incomplete)
    }

    /// The value of each placeholder, if `english` is this message in English.
    pub(super) fn values_in(self, english: &str) -> Option<Vec<(String, String)>> {
        let mut parts = self.in_language(Language::English).split('{').peekable();
        let mut rest = english.strip_prefix(parts.next()?)?;
        let mut values = Vec::new();
        while let Some((name, after)) = parts.next().and_then(|part| part.split_once('}')) {
            let value;
            (value, rest) = match parts.peek() {
                Some(_) => rest.split_once(after)?,
                None => (rest.strip_suffix(after)?, ""),
            };
            values.push((name.into(), value.into()));
        }
        rest.is_empty().then_some(values)
    }

    /// If a placeholder has no value, the error holds the words without it.
    pub(super) fn fill(self, language: Language, values: Values) -> Result<String, String> {
        let mut parts = self.in_language(language).split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        let mut is_complete = true;
        for (name, rest) in parts.filter_map(|part| part.split_once('}')) {
            match values.iter().find(|(known, _)| *known == name) {
                Some((_, value)) => text += &value.to_string(),
                None => is_complete = false,
            }
            text += rest;
        }
        if is_complete { Ok(text) } else { Err(text) }
    }
}
