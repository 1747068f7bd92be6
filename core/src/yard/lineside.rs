//! What the yard file marks beside the track: places of safety, derailers and close clearances.

use serde::{Deserialize, Serialize};

use super::{
    LatLon, LookupError, PlaceEntry, Point, Position, Span, SpanEntry, Yard, is_default, nearest_on,
};
use crate::units::Metres;

/// Ground on which no train can reach a person.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SafePlaceEntry {
    /// Unique among the places of safety.
    pub id: String,
    /// Its outline, or with `width_m` the centre line of a walkway.
    pub shape: Vec<LatLon>,
    /// Of a walkway.
    #[serde(default, skip_serializing_if = "is_default")]
    pub width_m: Option<Metres>,
}

/// A device that derails whatever runs over it while it is on.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct DerailerEntry {
    /// Unique among the derailers.
    pub id: String,
    /// The zone's id.
    pub zone: String,
    /// From the zone's `from` node.
    pub offset_m: Metres,
    /// The end of the zone toward which it derails; `None` for both.
    #[serde(default, skip_serializing_if = "is_default")]
    pub toward: Option<String>,
}

/// Track beside which there is no room for a person who rides on a vehicle's side.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct CloseClearanceEntry {
    /// Unique among the close clearances. A rider is told this name.
    pub id: String,
    /// The zone's id.
    pub zone: String,
    /// The offset at which it begins.
    pub from_m: Metres,
    /// The offset at which it ends.
    pub to_m: Metres,
}

impl Yard {
    /// Whether `point` lies in one of the yard file's places of safety.
    pub fn is_safe_place(&self, point: Point) -> bool {
        self.file().safe_places.iter().any(|place| {
            let corners = (place.shape.iter()).map(|it| self.projection().to_point(*it));
            let edges = corners.clone().zip(corners.clone().cycle().skip(1));
            match place.width_m {
                Some(width) => {
                    nearest_on(corners, point).is_some_and(|it| it.distance <= width / 2.0)
                }
                None => edges.filter(|edge| lies_east(point, *edge)).count() % 2 == 1,
            }
        })
    }

    /// The track between two offsets of the zone with that id.
    pub fn find_span(&self, zone: &str, from: Metres, to: Metres) -> Result<Span, LookupError> {
        self.find_place(zone, to)?;
        Ok(self.span(self.find_place(zone, from)?.heading(), from, to))
    }

    /// As files and commands give it.
    pub fn span_entry(&self, span: Span) -> SpanEntry {
        SpanEntry {
            zone: self[span.zone].id.clone(),
            from_m: span.low,
            to_m: span.high,
        }
    }

    /// As files and commands give it, to the centimetre.
    pub fn place_entry(&self, place: Position) -> PlaceEntry {
        let zone = &self[place.zone()];
        PlaceEntry {
            zone: zone.id.clone(),
            offset_m: Metres((self.offset(place).0 * 100.0).round() / 100.0).min(zone.length),
        }
    }

    /// The shortest legal run between two places; `None` if there is none within `longest`.
    pub fn track_between(
        &self,
        from: Position,
        to: Position,
        longest: Metres,
    ) -> Option<Vec<Span>> {
        let ways = [from, self.turned(from)].into_iter().filter_map(|start| {
            let reach = self.reach(start, longest, |_| true);
            let (index, run) = reach
                .to_place(self, to)
                .filter(|(_, run)| *run <= longest)?;
            let legs = reach.route_back(index);
            let spans = legs.map(|leg| self.span(leg.heading, leg.joins_at(), run - leg.entry));
            Some((run, Vec::from_iter(spans)))
        });
        ways.min_by_key(|(run, _)| *run).map(|(_, spans)| spans)
    }
}

/// Whether the edge crosses the line that runs east from `point`.
fn lies_east(point: Point, (start, end): (Point, Point)) -> bool {
    (start.y > point.y) != (end.y > point.y)
        && point.x < start.x + (end.x - start.x) * (point.y - start.y) / (end.y - start.y)
}
