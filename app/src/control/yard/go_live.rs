//! Showing what a draft would change, and making it live.

use leptos::prelude::*;
use yardwatch_core::engine::{YardChange, YardChangeKind};
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::protocol::journal::{YardPreview, YardVersion};

use super::draft::Draft;
use crate::control::outcomes::Intent;
use crate::shell::{Translate, http};

/// Of a longer list, the rest is only counted.
const MAX_NAMED: usize = 6;

pub fn ask(draft: Draft) -> Option<()> {
    let (control, yard, base) = (
        draft.control,
        draft.yard.get_untracked()?,
        draft.based_on()?,
    );
    let (previewed, path) = (
        yard.clone(),
        format!("/api/yards?based_on={}", http::encode(&base)),
    );
    let ask = move |YardPreview {
                        live_version,
                        changes,
                    }| {
        let (yard, path) = (yard.clone(), path.clone());
        let question = MAKE_LIVE_QUESTION.with(&[("name", &yard.file().name)]);
        let send = move || {
            let name = &yard.file().name;
            let intent = Intent::new(MAKE_LIVE, name).done(Some(MADE_LIVE.with(&[("name", name)])));
            control.post(intent, &path, yard.file(), move |_: YardVersion| {
                draft.discard();
                draft.saves.notify();
            });
        };
        let refused = changes.iter().find(|change| change.kind.is_refused());
        if live_version != base {
            control.refuse(OUTDATED_DRAFT.get().into());
        } else if let Some(change) = refused {
            control.refuse(describe(change));
        } else {
            let lines = changes
                .iter()
                .map(|change| format!("\n\n{}", describe(change)));
            control.confirm(question + &lines.collect::<String>(), MAKE_LIVE, send);
        }
    };
    control.post(
        Intent::new(MAKE_LIVE, "").done(None),
        "/api/yards/preview",
        previewed.file(),
        ask,
    );
    Some(())
}

fn describe(YardChange { kind, ids }: &YardChange) -> String {
    use YardChangeKind::*;
    let message = match kind {
        VehiclesLost => VEHICLES_LOST,
        RestrictionsLost => RESTRICTIONS_LOST,
        PlanEnded => return PLAN_ENDED.get().into(),
        CrossingsRemoved => CROSSINGS_REMOVED,
        CrossingsRestarted => CROSSINGS_RESTARTED,
        ControllersOutdated => CONTROLLERS_OUTDATED,
        VehiclesUnsure => VEHICLES_UNSURE,
        StopMarksRemoved => STOP_MARKS_REMOVED,
        BeaconsRemoved => BEACONS_REMOVED,
        YardSpeedLimitChanged => return YARD_SPEED_LIMIT_CHANGED.get().into(),
        SpeedLimitsChanged => SPEED_LIMITS_CHANGED,
        SettingsChanged => return SETTINGS_CHANGED.get().into(),
        TracksRemoved => TRACKS_REMOVED,
        TracksAdded => TRACKS_ADDED,
        TracksRenamed => TRACKS_RENAMED,
    };
    let (named, rest) = ids.split_at(ids.len().min(MAX_NAMED));
    let mut list = named.join(", ");
    if !rest.is_empty() {
        list = AND_MORE.with(&[("list", &list), ("n", &rest.len())]);
    }
    message.with(&[("list", &list)])
}
