use serde::{Deserialize, Serialize};

use crate::units::Metres;
use crate::yard::{Heading, Reach, Span, Yard};

/// Track that vehicles may stand on.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct BodyPart {
    /// Runs from their middle toward their end. Only a train coming the other way runs into them.
    pub outward: Heading,
    /// The part of the zone that they may cover.
    pub span: Span,
}

impl BodyPart {
    /// The first `extent` of `reach`.
    pub fn along<'a>(
        yard: &'a Yard,
        reach: &'a Reach,
        extent: Metres,
    ) -> impl Iterator<Item = Self> {
        reach
            .spans(yard, extent)
            .map(|(outward, span)| Self { outward, span })
    }
}
