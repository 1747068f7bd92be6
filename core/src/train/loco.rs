use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A locomotive's name. It is always safe as one level of an MQTT topic.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(try_from = "String")]
pub struct LocoId(Arc<str>);

/// The text is not a valid id for a locomotive.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "a locomotive id has 1 to {} characters, and no /, +, # or control character",
    LocoId::MAX_CHARS
)]
pub struct LocoIdError;

impl LocoId {
    /// A longer id is refused.
    pub const MAX_CHARS: usize = 32;

    const NONE: &str = "(none)";

    /// Stands where a released type needs a locomotive and there is none, as for a person's phone.
    pub fn none() -> Self {
        Self(Self::NONE.into())
    }

    /// `None` for [`Self::none`].
    pub fn real(&self) -> Option<&Self> {
        (self.as_str() != Self::NONE).then_some(self)
    }

    /// As it stands in topics and files.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for LocoId {
    type Err = LocoIdError;

    fn from_str(id: &str) -> Result<Self, LocoIdError> {
        let fits = (1..=Self::MAX_CHARS).contains(&id.chars().count());
        let is_plain = !id.contains(|c: char| c.is_control() || "/+#".contains(c));
        (fits && is_plain)
            .then(|| Self(id.into()))
            .ok_or(LocoIdError)
    }
}

impl TryFrom<String> for LocoId {
    type Error = LocoIdError;

    fn try_from(id: String) -> Result<Self, LocoIdError> {
        id.parse()
    }
}

impl fmt::Display for LocoId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}
