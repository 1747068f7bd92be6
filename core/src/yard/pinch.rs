//! Two stretches of track that lie too close for vehicles to pass.

use serde::{Deserialize, Serialize};

use super::{Heading, Span, Yard, ZoneId};
use crate::units::Metres;

/// Two stretches of track that lie too close for vehicles to pass.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PinchEntry {
    /// Unique among the pinches.
    pub id: String,
    /// In either order.
    pub sides: [SpanEntry; 2],
}

/// Part of one zone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SpanEntry {
    /// The zone's id.
    pub zone: String,
    /// The offset at which it begins.
    pub from_m: Metres,
    /// The offset at which it ends.
    pub to_m: Metres,
}

/// A pinch as it is seen from one of its sides.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pinch {
    /// The stretch on this side.
    pub here: Span,
    /// The stretch that a vehicle on `here` is in the way of.
    pub opposite: Span,
}

/// The pinches on each zone, by the zone's index.
pub(super) fn by_zone(yard: &Yard) -> Vec<Vec<Pinch>> {
    let mut pinches = vec![Vec::new(); yard.zones().len()];
    for entry in &yard.file.pinches {
        let [one, other] = entry.sides.each_ref().map(|side| {
            let zone = Heading::forward(yard.zone_ids[&side.zone]);
            yard.span(zone, side.from_m, side.to_m)
        });
        for (here, opposite) in [(one, other), (other, one)] {
            pinches[here.zone.index()].push(Pinch { here, opposite });
        }
    }
    pinches
}

impl Yard {
    /// Those with a side on `zone`, each seen from that side.
    pub fn pinches(&self, zone: ZoneId) -> &[Pinch] {
        &self.pinches[zone.index()]
    }
}
