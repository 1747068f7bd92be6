//! Sirens for each hour that a driver was on duty, and how many of them equipment would save.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Reception, Siren, SirenCause};
use crate::conflict::{Cause, Kind};
use crate::language::Language;
use crate::language::messages::equipment;

/// The most places, or switches, that a saving names.
const MAX_NAMED: usize = 5;

/// Each list has the most sirens first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct SirenSummary {
    /// The time on duty, summed over all locomotives.
    pub driver_hours: f64,
    /// Every siren, each counted once.
    #[serde(flatten)]
    pub total: Rate,
    /// By the danger that was warned of.
    pub by_kind: Vec<Tally<Kind>>,
    /// By the zone that the locomotive was on.
    pub by_place: Vec<Tally<String>>,
    /// A siren with several causes counts under each.
    pub by_cause: Vec<Tally<SirenCause>>,
    /// One for each choice of [`Equipment`], in that type's order.
    pub savings: Vec<Saving>,
}

/// A count of sirens, and how often they came.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Rate {
    /// How many were raised in the whole period.
    pub sirens: usize,
    /// None where nobody was on duty.
    pub per_driver_hour: Option<f64>,
}

/// The sirens that share a kind, a place, a cause or a switch.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[cfg_attr(feature = "schema", schemars(rename = "Tally_{Name}"))]
pub struct Tally<Name> {
    /// What they share.
    pub name: Name,
    /// Over the hours of all drivers, and not only of those concerned.
    #[serde(flatten)]
    pub rate: Rate,
}

/// What a works could fit so that less is in doubt.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Equipment {
    /// Positions good enough to tell which track a train is on.
    BetterFixes,
    /// Switches that report how they are set.
    SwitchReports,
    /// Better fixes and switch reports together.
    Both,
}

/// The sirens that hang on what the equipment would make known. Any of them whose danger was real
/// would still sound, which no recording without the equipment can tell.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Saving {
    /// What would have to be fitted.
    pub equipment: Equipment,
    /// Those with no other cause.
    pub low: Rate,
    /// Those with other causes too.
    pub high: Rate,
    /// Where those of `high` were raised, and the switches that they lay beyond.
    pub places: Vec<Tally<String>>,
    /// At most five; empty for equipment that reports no switches.
    pub switches: Vec<Tally<String>>,
}

impl Equipment {
    /// Its name in a report.
    pub fn title(self, language: Language) -> &'static str {
        let title = match self {
            Self::BetterFixes => equipment::BETTER_FIXES,
            Self::SwitchReports => equipment::SWITCH_REPORTS,
            Self::Both => equipment::BOTH,
        };
        title.in_language(language)
    }

    fn removes(self, cause: Cause) -> bool {
        match cause {
            Cause::UnsureTrack => self != Self::SwitchReports,
            Cause::UnreportedSwitch => self != Self::BetterFixes,
            Cause::UnknownConsist | Cause::Silence => false,
        }
    }
}

impl SirenSummary {
    /// The hours on duty are the sum of the seconds in `reception`.
    pub fn new(sirens: &[Siren], reception: &[Reception]) -> Self {
        let seconds: u64 = reception.iter().map(|row| u64::from(row.seconds)).sum();
        let hours = seconds as f64 / 3600.0;
        let equipment = [
            Equipment::BetterFixes,
            Equipment::SwitchReports,
            Equipment::Both,
        ];
        Self {
            driver_hours: hours,
            total: rate(sirens.len(), hours),
            by_kind: tally(sirens.iter().map(|siren| siren.kind), hours),
            by_place: tally(sirens.iter().filter_map(|siren| siren.zone.clone()), hours),
            by_cause: tally(sirens.iter().flat_map(Siren::counts_under), hours),
            savings: equipment
                .map(|equipment| saving(equipment, sirens, hours))
                .into(),
        }
    }
}

fn saving(equipment: Equipment, sirens: &[Siren], hours: f64) -> Saving {
    let removed = |siren: &Siren| {
        let causes = siren.causes.unwrap_or_default();
        causes.iter().map(move |cause| equipment.removes(cause))
    };
    let in_part = sirens.iter().filter(|siren| removed(siren).any(|is| is));
    let wholly = in_part.clone().filter(|siren| removed(siren).all(|is| is));
    let switches = in_part.clone().flat_map(|siren| siren.switches.clone());
    let switches = switches.filter(|_| equipment.removes(Cause::UnreportedSwitch));
    let places = in_part.clone().filter_map(|siren| siren.zone.clone());
    let worst = |tallies: Vec<_>| tallies.into_iter().take(MAX_NAMED).collect();
    Saving {
        equipment,
        low: rate(wholly.count(), hours),
        high: rate(in_part.count(), hours),
        places: worst(tally(places, hours)),
        switches: worst(tally(switches, hours)),
    }
}

fn rate(sirens: usize, hours: f64) -> Rate {
    Rate {
        sirens,
        per_driver_hour: (hours > 0.0).then(|| sirens as f64 / hours),
    }
}

fn tally<Name: Ord>(names: impl Iterator<Item = Name>, hours: f64) -> Vec<Tally<Name>> {
    let mut counts = BTreeMap::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    let tallies = counts.into_iter().map(|(name, sirens)| Tally {
        name,
        rate: rate(sirens, hours),
    });
    let mut tallies: Vec<_> = tallies.collect();
    tallies.sort_by_key(|tally| Reverse(tally.rate.sirens));
    tallies
}
