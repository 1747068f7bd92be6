//! Two stretches of track that lie too close for vehicles to pass.

use serde::{Deserialize, Serialize};

use super::{Heading, Span, Yard, ZoneId};
use crate::units::Metres;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PinchEntry {
    pub id: String,
    pub sides: [SpanEntry; 2],
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SpanEntry {
    pub zone: String,
    pub from_m: Metres,
    pub to_m: Metres,
}

/// A pinch as it is seen from one of its sides.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pinch {
    pub here: Span,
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
    pub fn pinches(&self, zone: ZoneId) -> &[Pinch] {
        &self.pinches[zone.index()]
    }
}
