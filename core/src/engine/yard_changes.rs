//! What another version of the yard would change or lose, to show before it is made live.

use serde::{Deserialize, Serialize};

use super::{Action, Engine};
use crate::crossing::Plan;
use crate::yard::{Heading, Position, Yard, YardFile, YardMapping};

/// One effect of a new version of the yard.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct YardChange {
    /// What happens.
    pub kind: YardChangeKind,
    /// What it happens to. It is empty where the kind says all.
    pub ids: Vec<String>,
}

/// The gravest come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum YardChangeKind {
    /// Trains or parked cars stand on track that it lacks.
    VehiclesLost,
    /// It lacks track that is closed or has a temporary limit.
    RestrictionsLost,
    /// The plan in force uses track that it lacks or has changed.
    PlanEnded,
    /// It lacks working crossings, which are left warning.
    CrossingsRemoved,
    /// These crossings are new or changed, and warn until they have counted their trains again.
    CrossingsRestarted,
    /// These stand-alone controllers need the new yard file.
    ControllersOutdated,
    /// These vehicles could be on more than one of its tracks, and will count on each.
    VehiclesUnsure,
    /// It lacks these stop marks.
    StopMarksRemoved,
    /// It lacks these beacons.
    BeaconsRemoved,
    /// The limit on zones that have none of their own is another.
    YardSpeedLimitChanged,
    /// These zones' own limits are others.
    SpeedLimitsChanged,
    /// The thresholds, the fleet or the stop signs are described otherwise.
    SettingsChanged,
    /// These zones have no single successor.
    TracksRemoved,
    /// These zones have no single predecessor.
    TracksAdded,
    /// These zones, by their old ids, have another id or name.
    TracksRenamed,
}

impl YardChangeKind {
    /// Whether a yard with such a change is refused.
    pub fn is_refused(self) -> bool {
        self <= Self::RestrictionsLost
    }
}

impl Engine {
    /// What [`Self::change_yard`] would do, the gravest first. It knows nothing of the plan in force.
    pub fn yard_changes(&self, new: &Yard) -> Vec<YardChange> {
        use YardChangeKind::*;
        let mapping = YardMapping {
            old: &self.yard,
            new,
        };
        let (was, is) = (self.yard.file(), new.file());
        let lifted = self.restrictions_to_lift(new).into_iter();
        let lifted = lifted.filter_map(|action| match action {
            Action::ReopenTrack { zone } | Action::LimitSpeed { zone, .. } => Some(zone),
            _ => None,
        });
        let removed = |ids: fn(&YardFile) -> Vec<String>| {
            let (mut ids, kept) = (ids(was), ids(is));
            ids.retain(|id| !kept.contains(id));
            ids
        };
        let lists = [
            (VehiclesLost, self.vehicles_without_track(new)),
            (VehiclesUnsure, self.vehicles(mapping, |places| places > 1)),
            (RestrictionsLost, lifted.collect()),
            (
                StopMarksRemoved,
                removed(|file| file.stops.iter().map(|it| it.id.clone()).collect()),
            ),
            (
                BeaconsRemoved,
                removed(|file| file.beacons.iter().map(|it| it.id.clone()).collect()),
            ),
            (TracksRemoved, zones_without_successor(mapping)),
            (TracksAdded, zones_without_successor(mapping.reversed())),
        ];
        let lists = (lists.into_iter())
            .chain(self.crossing_changes(new))
            .chain(zone_changes(mapping))
            .filter(|(_, ids)| !ids.is_empty());
        let flags = [
            (
                YardSpeedLimitChanged,
                was.speed_limit_kmh != is.speed_limit_kmh,
            ),
            (
                SettingsChanged,
                (&was.alerts, &was.fleet, &was.locos, &was.signs)
                    != (&is.alerts, &is.fleet, &is.locos, &is.signs),
            ),
        ];
        let flags = flags
            .into_iter()
            .filter(|(_, holds)| *holds)
            .map(|(kind, _)| (kind, Vec::new()));
        let mut changes: Vec<_> = lists
            .chain(flags)
            .map(|(kind, ids)| YardChange { kind, ids })
            .collect();
        changes.sort_by_key(|change| change.kind);
        changes
    }

    /// The trains and parked cars for which `new` has no track.
    pub fn vehicles_without_track(&self, new: &Yard) -> Vec<String> {
        let old = &self.yard;
        self.vehicles(YardMapping { old, new }, |places| places == 0)
    }

    /// The parked cars among those.
    pub fn cars_without_track(&self, new: &Yard) -> Vec<String> {
        let old = &self.yard;
        self.cars(YardMapping { old, new }, |places| places == 0)
    }

    /// Those with a place for which `matches` holds of the number of places that it becomes.
    fn vehicles(&self, mapping: YardMapping, matches: fn(usize) -> bool) -> Vec<String> {
        let trains = self.trains().filter(|train| {
            let best = train.locator().candidates().first();
            best.is_some_and(|best| matches(mapping.places(best.position()).len()))
        });
        let trains = trains.map(|train| train.loco().to_string());
        trains.chain(self.cars(mapping, matches)).collect()
    }

    fn cars(&self, mapping: YardMapping, matches: fn(usize) -> bool) -> Vec<String> {
        let has_match = |place: &Position| matches(mapping.places(*place).len());
        let parked = self.conditions().parked.iter();
        let parked = parked.filter(|(_, cars)| cars.places.iter().any(has_match));
        parked.map(|(name, _)| name.clone()).collect()
    }

    fn crossing_changes(&self, new: &Yard) -> [(YardChangeKind, Vec<String>); 3] {
        let (old_plans, new_plans) = (&*self.crossing_plans, Plan::all(new));
        let (mut removed, mut restarted, mut outdated) = (Vec::new(), Vec::new(), Vec::new());
        for plan in old_plans {
            if !new_plans.iter().any(|it| it.id == plan.id) {
                removed.push(plan.id.clone());
            }
        }
        for plan in &new_plans {
            let before = old_plans.iter().find(|it| it.id == plan.id);
            let is_same = before.is_some_and(|it| it.digest(&self.yard) == plan.digest(new));
            let shares_layout = before.is_some_and(|it| it.shares_layout(plan));
            if plan.is_standalone && !(is_same && shares_layout) {
                outdated.push(plan.id.clone());
            } else if !is_same {
                restarted.push(plan.id.clone());
            }
        }
        [
            (YardChangeKind::CrossingsRemoved, removed),
            (YardChangeKind::CrossingsRestarted, restarted),
            (YardChangeKind::ControllersOutdated, outdated),
        ]
    }
}

fn zones_without_successor(mapping: YardMapping) -> Vec<String> {
    let zones = mapping.old.zones();
    let gone = zones.filter(|(id, _)| mapping.heading(Heading::forward(*id)).is_none());
    gone.map(|(_, zone)| zone.id.clone()).collect()
}

/// Of the zones that have a successor.
fn zone_changes(mapping: YardMapping) -> [(YardChangeKind, Vec<String>); 2] {
    let (mut limited, mut renamed) = (Vec::new(), Vec::new());
    for ((id, _), was) in mapping.old.zones().zip(&mapping.old.file().zones) {
        let Some(same) = mapping.heading(Heading::forward(id)) else {
            continue;
        };
        let is = &mapping.new.file().zones[same.zone().index()];
        limited.extend((was.speed_limit_kmh != is.speed_limit_kmh).then(|| was.id.clone()));
        renamed.extend(((&was.id, &was.name) != (&is.id, &is.name)).then(|| was.id.clone()));
    }
    [
        (YardChangeKind::SpeedLimitsChanged, limited),
        (YardChangeKind::TracksRenamed, renamed),
    ]
}
