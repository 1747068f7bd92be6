//! One warning to one driver, and what was not known when it was raised.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::alert::AlertChange;
use crate::conflict::{Cause, Causes, Conflict, Kind};
use crate::engine::Engine;
use crate::language::Language;
use crate::language::messages::cause;
use crate::yard::Level;

/// One alert that reached the level of a warning.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Siren {
    /// The danger that it warned of.
    pub kind: Kind,
    /// Where the locomotive was.
    pub zone: Option<String>,
    /// None in a journal from before causes were recorded.
    pub causes: Option<Causes>,
    /// The unreported facing switches on the way to the danger.
    #[serde(default)]
    pub switches: BTreeSet<String>,
}

/// A heading that sirens are counted under.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum SirenCause {
    /// Nothing was in doubt.
    None,
    /// The journal is from before causes were recorded.
    NotRecorded,
    /// This was not known when the siren was raised.
    #[serde(untagged)]
    Doubt(Cause),
}

impl SirenCause {
    /// Its name in a report.
    pub fn title(self, language: Language) -> &'static str {
        let title = match self {
            Self::Doubt(Cause::UnsureTrack) => cause::UNSURE_TRACK,
            Self::Doubt(Cause::UnreportedSwitch) => cause::UNREPORTED_SWITCH,
            Self::Doubt(Cause::UnknownConsist) => cause::UNKNOWN_CONSIST,
            Self::Doubt(Cause::Silence) => cause::SILENCE,
            Self::None => cause::NONE,
            Self::NotRecorded => cause::NOT_RECORDED,
        };
        title.in_language(language)
    }
}

impl Siren {
    /// `None` unless `change`, which `engine` has just given, is to a warning.
    pub fn of(engine: &Engine, change: &AlertChange) -> Option<Self> {
        // An emergency stop is an order, and says nothing of how well dangers are judged.
        let is_siren = change.level == Level::Warning && change.kind != Kind::EmergencyStop;
        let conflict = is_siren.then_some(&change.conflict)?;
        let place = engine
            .train(&change.loco)
            .and_then(|train| train.locator().candidates().first());
        let is_by_switch = conflict.causes.contains(Cause::UnreportedSwitch);
        Some(Self {
            kind: change.kind,
            zone: place.map(|place| engine.yard()[place.position().zone()].id.clone()),
            causes: Some(conflict.causes),
            switches: if is_by_switch {
                unreported_switches(engine, conflict)
            } else {
                BTreeSet::new()
            },
        })
    }

    pub(super) fn counts_under(&self) -> Vec<SirenCause> {
        match self.causes {
            None => vec![SirenCause::NotRecorded],
            Some(causes) if causes.is_empty() => vec![SirenCause::None],
            Some(causes) => causes.iter().map(SirenCause::Doubt).collect(),
        }
    }
}

fn unreported_switches(engine: &Engine, conflict: &Conflict) -> BTreeSet<String> {
    let (yard, mut switches) = (engine.yard(), BTreeSet::new());
    let trains = conflict.other.iter().chain([&conflict.loco]);
    let presences = trains.filter_map(|loco| engine.presence(loco));
    for nose in presences.flat_map(|presence| &presence.noses) {
        for leg in &nose.reach.legs {
            let leads_to_danger = conflict
                .stretch
                .iter()
                .any(|span| span.zone == leg.heading.zone());
            let before = leg
                .previous
                .and_then(|index| nose.reach.legs.get(index as usize));
            let facing =
                before.filter(|before| leads_to_danger && yard.next(before.heading).count() > 1);
            let node = facing.map(|before| yard.toward(before.heading));
            let unreported = node.filter(|node| engine.switches().setting(yard, *node).is_none());
            switches.extend(unreported.map(|node| yard[node].id.clone()));
        }
    }
    switches
}
