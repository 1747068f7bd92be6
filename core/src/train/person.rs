use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::LocoId;

/// The name of someone on the ground. It has the form of a [`LocoId`], and so is safe in a topic.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(try_from = "String")]
pub struct PersonId(LocoId);

/// The text is not a valid id for a person.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "a person's id has 1 to {} characters, and no /, +, # or control character",
    LocoId::MAX_CHARS
)]
pub struct PersonIdError;

impl PersonId {
    /// The remote-control driver who carries that locomotive's terminal.
    pub fn driver_of(loco: &LocoId) -> Self {
        let name = format!("driver-{loco}").parse();
        Self(name.unwrap_or_else(|_| loco.clone()))
    }

    /// As it stands in topics and files.
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }
}

impl FromStr for PersonId {
    type Err = PersonIdError;

    fn from_str(id: &str) -> Result<Self, PersonIdError> {
        id.parse().map(Self).map_err(|_| PersonIdError)
    }
}

impl TryFrom<String> for PersonId {
    type Error = PersonIdError;

    fn try_from(id: String) -> Result<Self, PersonIdError> {
        id.parse()
    }
}

impl fmt::Display for PersonId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
