//! What a map says besides its lines, and what of it does not reach the yard.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::language::TypedReason;

/// What a reader has found out about a [`Map`](super::Map). The keys are the sources of its lines.
#[derive(Debug, Clone, Default)]
pub struct MapNotes {
    /// 1 on a bridge and -1 in a tunnel, or as the map numbers them. Any other line is on level 0.
    pub levels: BTreeMap<String, i32>,
    /// What could not be read of a line. Its first zone gets these as doubts.
    pub doubts: BTreeMap<String, Vec<TypedReason>>,
    /// What the reader did not take.
    pub left_out: Listing,
}

/// Things by reason, such as all that an import did not take.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Listing(pub Vec<Listed>);

/// The things that are listed for one reason.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Listed {
    /// What they are, or what became of them.
    pub reason: TypedReason,
    /// How many there are.
    pub count: usize,
    /// The ids of the first [`Listing::MAX_NAMED`].
    pub ids: Vec<String>,
}

impl Listing {
    /// A town has a million things that are not track.
    pub const MAX_NAMED: usize = 1000;
    /// Any further reason is counted with the last.
    const MAX_REASONS: usize = 200;

    /// Adds one thing.
    pub fn note(&mut self, reason: impl Into<TypedReason>, id: impl ToString) {
        let mut reason = reason.into();
        if self.0.len() >= Self::MAX_REASONS && self.0.iter().all(|it| it.reason != reason) {
            reason = crate::language::messages::file::LEFT_OTHER.into();
        }
        let index = self.0.iter().position(|it| it.reason == reason);
        let index = index.unwrap_or_else(|| {
            let (count, ids) = (0, Vec::new());
            self.0.push(Listed { reason, count, ids });
            self.0.len() - 1
        });
        let listed = &mut self.0[index];
        listed.count += 1;
        if listed.ids.len() < Self::MAX_NAMED {
            listed.ids.push(id.to_string());
        }
    }
}
