//! Why something was refused or is in doubt, in a form that a browser can show in any language.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::catalogue::{Language, ReasonCode, Values, messages};

/// A message of the catalogue with its values. It displays in English.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct TypedReason {
    code: String,
    /// Pairs and not a map, whose code would add to a tablet's download.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    values: Vec<(String, String)>,
    /// For a reader that does not know the code, such as a tablet with an older app.
    english: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    details: Vec<TypedReason>,
}

impl TypedReason {
    /// `values` has one for each placeholder of the message.
    pub fn new(code: ReasonCode, values: Values) -> Self {
        let owned = values
            .iter()
            .map(|(name, value)| ((*name).into(), value.to_string()));
        Self {
            code: code.id.into(),
            values: owned.collect(),
            english: code.message.format(Language::English, values),
            details: Vec::new(),
        }
    }

    /// Text that is the same in every language: a name, a key of a file, or a library's own error.
    pub fn verbatim(text: impl Display) -> Self {
        Self::new(messages::check::AS_WRITTEN, &[("text", &text)])
    }

    /// The one of `codes` that accounts for most of `english`, or else that text verbatim. It is for
    /// what a released format keeps only as text.
    pub fn recognise<'a>(english: &str, codes: impl IntoIterator<Item = &'a ReasonCode>) -> Self {
        let read = |code: &ReasonCode| {
            Some(Self {
                code: code.id.into(),
                values: code.message.values_in(english)?,
                english: english.into(),
                details: Vec::new(),
            })
        };
        let in_values = |it: &Self| it.values.iter().map(|(_, it)| it.len()).sum::<usize>();
        let found = codes.into_iter().filter_map(read).min_by_key(in_values);
        found.unwrap_or_else(|| Self::verbatim(english))
    }

    /// Adds the reasons behind this one. One follows a colon, and several take a line each.
    pub fn with_details(mut self, details: impl IntoIterator<Item = Self>) -> Self {
        self.details.extend(details);
        self
    }

    /// Whether this is the reason that `code` stands for.
    pub fn is(&self, code: ReasonCode) -> bool {
        self.code == code.id
    }

    /// The words in `language`, or in English if this release does not have the message.
    pub fn in_language(&self, language: Language) -> String {
        self.translate(language, messages::REASONS)
    }

    /// Like [`in_language`](Self::in_language), for a program that carries only the `known` areas.
    pub fn translate(&self, language: Language, known: &[&[ReasonCode]]) -> String {
        let values = self.values.iter();
        let values = values.map(|(name, value)| (name.as_str(), value as &dyn Display));
        let values: Vec<_> = values.collect();
        let code = known.iter().copied().flatten().find(|code| self.is(**code));
        let text = code.and_then(|code| code.message.fill(language, &values).ok());
        let mut text = text.unwrap_or_else(|| self.english.clone());
        for detail in &self.details {
            if !text.is_empty() {
                text += if self.details.len() == 1 { ": " } else { "\n" };
            }
            text += &detail.translate(language, known);
        }
        text
    }
}

impl From<ReasonCode> for TypedReason {
    fn from(code: ReasonCode) -> Self {
        Self::new(code, &[])
    }
}

impl Display for TypedReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.translate(Language::English, &[]))
    }
}

impl std::error::Error for TypedReason {}

/// An id as a reason shows it: in quotes, with any control character escaped.
pub fn quoted(id: &str) -> String {
    format!("{id:?}")
}
