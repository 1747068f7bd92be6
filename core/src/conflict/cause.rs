//! What a conflict assumes because it is not known.

use std::ops::BitOr;

use serde::{Deserialize, Serialize};

/// Something that is not known, and that a conflict therefore assumes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    /// One of the trains may be on another track, or going the other way.
    UnsureTrack,
    /// The way to the danger leads over a facing switch that does not report.
    UnreportedSwitch,
    /// Cars are assumed where no consist has placed them.
    UnknownConsist,
    /// One of the trains has no recent position.
    Silence,
}

impl Cause {
    /// In the order in which they are listed.
    pub const ALL: [Self; 4] = [
        Self::UnsureTrack,
        Self::UnreportedSwitch,
        Self::UnknownConsist,
        Self::Silence,
    ];

    /// The set of this cause alone if it `holds`, and else the empty set.
    pub fn when(self, holds: bool) -> Causes {
        Causes(u8::from(holds) << self as u8)
    }
}

/// A set of causes, written as a list of their names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(from = "Vec<Cause>", into = "Vec<Cause>")]
pub struct Causes(u8);

impl Causes {
    /// The set of a conflict that assumes nothing.
    pub const NONE: Self = Self(0);

    /// Whether nothing was assumed.
    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }

    /// Whether `cause` is among them.
    pub fn contains(self, cause: Cause) -> bool {
        self | cause.when(true) == self
    }

    /// In the order of [`Cause::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Cause> {
        let all = Cause::ALL.into_iter();
        all.filter(move |cause| self.contains(*cause))
    }
}

impl BitOr for Causes {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl From<Vec<Cause>> for Causes {
    fn from(causes: Vec<Cause>) -> Self {
        let sets = causes.into_iter().map(|cause| cause.when(true));
        sets.fold(Self::default(), Self::bitor)
    }
}

impl From<Causes> for Vec<Cause> {
    fn from(causes: Causes) -> Self {
        causes.iter().collect()
    }
}
