//! Showing what a draft would change, and making it live.

use leptos::prelude::*;
use yardwatch_core::engine::{YardChange, YardChangeKind};
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::protocol::journal::{YardPreview, YardVersion};

use super::draft::Draft;
use crate::control::outcomes::Intent;
use crate::control::words;
use crate::shell::{Translate, http};

/// `then` runs once the draft is live.
pub fn ask(draft: Draft, then: impl Fn() + Copy + Send + Sync + 'static) -> Option<()> {
    let (control, yard, base) = (
        draft.control,
        draft.yard.get_untracked()?,
        draft.based_on()?,
    );
    let name = yard.file().name.clone();
    let ask = move |YardPreview {
                        live_version,
                        changes,
                    }| {
        let refused = changes.iter().find(|change| change.kind.is_refused());
        if live_version != base {
            control.refuse(OUTDATED_DRAFT.get().into());
        } else if let Some(change) = refused {
            control.refuse(describe(change));
        } else {
            let question = if control.is_in_shadow() {
                SHADOW_QUESTION
            } else {
                MAKE_LIVE_QUESTION
            };
            let lines = changes
                .iter()
                .map(|change| format!("\n\n{}", describe(change)));
            let question = question.with(&[("name", &name)]) + &lines.collect::<String>();
            control.confirm(question, MAKE_LIVE, move || _ = send(draft, then));
        }
    };
    control.post(
        Intent::new(MAKE_LIVE, "").done(None),
        "/api/yards/preview",
        yard.file(),
        ask,
    );
    Some(())
}

/// Makes the draft live with no question.
pub fn send(draft: Draft, then: impl FnOnce() + 'static) -> Option<()> {
    let (yard, base) = (draft.yard.get_untracked()?, draft.based_on()?);
    let (name, path) = (
        &yard.file().name,
        format!("/api/yards?based_on={}", http::encode(&base)),
    );
    let done = if draft.control.is_in_shadow() || draft.control.has_no_yard() {
        IN_USE
    } else {
        MADE_LIVE
    };
    let intent = Intent::new(MAKE_LIVE, name).done(Some(done.with(&[("name", name)])));
    draft
        .control
        .post(intent, &path, yard.file(), move |_: YardVersion| {
            draft.close();
            draft.saves.notify();
            then();
        });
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
    message.with(&[("list", &words::list(ids, ids.len()))])
}
