//! A path as numbers that point into a yard file.

use serde::{Deserialize, Serialize};

use super::ScenarioError;
use crate::sim::Path;
use crate::units::Metres;
use crate::yard::{Heading, Yard};

/// A route that is further than this from its stored length lies on other track.
const SAME_LENGTH: Metres = Metres(0.5);

/// A zone's place in the yard file, from 1. It is negative where the zone is run from `to` to `from`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct ZoneNumber(i32);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Route {
    zones: Vec<ZoneNumber>,
    /// Shows when the numbers have come to mean other zones.
    length_m: Metres,
}

impl ZoneNumber {
    pub fn of(heading: Heading) -> Self {
        let number = heading.zone().index() as i32 + 1;
        let is_forward = heading == Heading::forward(heading.zone());
        Self(if is_forward { number } else { -number })
    }

    fn heading(self, yard: &Yard) -> Result<Heading, ScenarioError> {
        let index = (self.0.unsigned_abs() as usize).checked_sub(1);
        let found = index.and_then(|index| yard.zones().nth(index));
        let drawn = found.filter(|(_, zone)| zone.shape.is_some());
        let absent =
            || ScenarioError::OtherYard(format!("no zone with a shape is number {}", self.0));
        let forward = Heading::forward(drawn.ok_or_else(absent)?.0);
        Ok(if self.0 > 0 {
            forward
        } else {
            forward.reversed()
        })
    }
}

impl Route {
    pub fn of(path: &Path) -> Self {
        Self {
            zones: path.headings().map(ZoneNumber::of).collect(),
            length_m: Metres((path.length().0 * 10.0).round() / 10.0),
        }
    }

    pub fn path(&self, yard: &Yard) -> Result<Path, ScenarioError> {
        let path = path(yard, &self.zones)?;
        let (stored, found) = (self.length_m.0, path.length().0);
        if (stored - found).abs() > SAME_LENGTH.0 {
            let problem = format!("a route of {stored:.1} m is {found:.1} m here");
            return Err(ScenarioError::OtherYard(problem));
        }
        Ok(path)
    }
}

pub(super) fn path(yard: &Yard, zones: &[ZoneNumber]) -> Result<Path, ScenarioError> {
    let headings = zones.iter().map(|number| number.heading(yard));
    Path::new(yard, &headings.collect::<Result<Vec<_>, _>>()?).ok_or_else(|| {
        let numbers = Vec::from_iter(zones.iter().take(40).map(|number| number.0));
        ScenarioError::OtherYard(format!("no train can run over zones {numbers:?}"))
    })
}
