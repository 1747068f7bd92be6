use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::units::Speed;
use crate::yard::{LookupError, RailCondition, Yard, YardMapping, ZoneId};

/// What a supervisor has laid over the yard file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Restrictions {
    /// The zones that no train should enter.
    pub closed: BTreeSet<ZoneId>,
    /// Temporary limits. The yard's own still hold where they are lower.
    pub speed_limits: BTreeMap<ZoneId, Speed>,
    /// `None` leaves it to the yard file.
    pub rail: Option<RailCondition>,
}

impl Restrictions {
    /// What a supervisor has set, or else what the yard file says.
    pub fn rail(&self, yard: &Yard) -> RailCondition {
        self.rail.unwrap_or(yard.file().fleet.rail)
    }

    /// The lower of the temporary limit and the yard's own.
    pub fn speed_limit(&self, yard: &Yard, zone: ZoneId) -> Option<Speed> {
        self.speed_limits
            .get(&zone)
            .copied()
            .into_iter()
            .chain(yard[zone].speed_limit)
            .min()
    }

    /// Whether every zone that it names is part of `yard`.
    pub fn is_sound(&self, yard: &Yard) -> bool {
        self.closed
            .iter()
            .chain(self.speed_limits.keys())
            .all(|zone| zone.index() < yard.zones().len())
    }

    /// The same restrictions on all that their zones become in another version of the yard, or else
    /// the id of a zone that bears one and has no track in that version.
    pub fn redrawn(&self, old: &Yard, new: &Yard) -> Result<Self, LookupError> {
        let find = |zone: &ZoneId| {
            let found = Some(YardMapping { old, new }.zones(*zone)).filter(|it| !it.is_empty());
            found.ok_or_else(|| LookupError::Zone(old[*zone].id.clone()))
        };
        let mut next = Self {
            rail: self.rail,
            ..Self::default()
        };
        for zone in &self.closed {
            next.closed.extend(find(zone)?);
        }
        for (zone, limit) in &self.speed_limits {
            for zone in find(zone)? {
                let lowest = next.speed_limits.entry(zone).or_insert(*limit);
                *lowest = (*lowest).min(*limit);
            }
        }
        Ok(next)
    }
}
