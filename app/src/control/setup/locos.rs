//! For each locomotive of the fleet: its tablet, and whether it is heard on the track.

use std::collections::BTreeMap;

use leptos::prelude::*;
use yardwatch_core::engine::Engine;
use yardwatch_core::language::messages::guide::*;
use yardwatch_core::language::messages::live::ACCURACY;
use yardwatch_core::locate::{Integrity, Train};
use yardwatch_core::protocol::api::{EnrolmentCode, NewTablet};
use yardwatch_core::train::LocoId;

use crate::control::context::ControlContext;
use crate::control::outcomes::Intent;
use crate::control::scene::Selection;
use crate::control::ui::{Row, Table, Tone, text};
use crate::control::words::{self, LOCO, STATE, TRACK};
use crate::shell::Translate;

fn fleet(engine: &Engine) -> impl Iterator<Item = (LocoId, Option<&Train>)> {
    let locos = engine
        .yard()
        .file()
        .locos
        .iter()
        .filter_map(|it| it.id.parse().ok());
    locos.map(|loco: LocoId| (loco.clone(), engine.train(&loco)))
}

pub fn not_on_track(engine: &Engine) -> Vec<String> {
    let is_tracked = |train: &Train| train.integrity(engine.now()) == Integrity::Tracked;
    let missing = fleet(engine).filter(|(_, train)| !train.is_some_and(is_tracked));
    missing.map(|(loco, _)| loco.to_string()).collect()
}

#[component]
pub fn TabletCodes() -> impl IntoView {
    let control = ControlContext::expect();
    let codes = RwSignal::new(BTreeMap::<LocoId, EnrolmentCode>::new());
    let row = move |loco: LocoId| {
        let is_connected = control
            .health
            .read()
            .tablets
            .iter()
            .any(|it| it.loco == loco && it.connected);
        let code = codes.read().get(&loco).map(|it| {
            CODE_UNTIL.with(&[
                ("code", &it.code),
                ("time", &text::hour_and_minute(it.expires)),
            ])
        });
        let state = if is_connected {
            CONNECTED
        } else {
            NOT_CONNECTED
        };
        Row::new(
            loco.clone(),
            [loco.to_string(), state.get().into(), text::or_dash(code)],
        )
    };
    let rows = move || {
        control
            .live
            .read(|engine| Vec::from_iter(fleet(engine).map(|(loco, _)| row(loco))))
            .unwrap_or_default()
    };
    let enrol = move |loco: LocoId| {
        let intent = Intent::new(GET_CODE, loco.as_str()).done(None);
        control.post(
            intent,
            "/api/tablets",
            &NewTablet { loco },
            move |code: EnrolmentCode| _ = codes.write().insert(code.loco.clone(), code),
        );
    };
    let address = format!("http://{}/setup", location().host().unwrap_or_default());
    view! {
        <p class="hint">{move || TABLETS_HINT.with(&[("address", &address)])}</p>
        <Table columns=[LOCO, STATE, CODE] rows empty=NEEDS_LOCOS button=GET_CODE on_button=enrol />
    }
}

#[component]
pub fn CheckTable() -> impl IntoView {
    let scene = ControlContext::expect().live;
    let row = |engine: &Engine, loco: LocoId, train: Option<&Train>| {
        let estimate = train.and_then(|it| it.locator().estimate(engine.yard()));
        let fault = train.map_or(Some(NOT_HEARD), |it| {
            words::integrity(it.integrity(engine.now()))
        });
        let cells = [
            Some(loco.to_string()),
            train.map(|it| {
                if it.is_located_by_tablet() {
                    BY_TABLET
                } else {
                    BY_RECEIVER
                }
                .get()
                .into()
            }),
            estimate
                .as_ref()
                .map(|it| engine.yard().track_name(it.position.zone())),
            estimate.map(|it| format!("±{}", text::metres(it.error))),
        ];
        Row {
            tone: Tone::Fault.when(fault.is_some()),
            note: fault.map_or("", Translate::get).into(),
            ..Row::new(loco, cells.map(text::or_dash))
        }
    };
    let rows = move || {
        scene
            .read(|engine| {
                Vec::from_iter(fleet(engine).map(|(loco, train)| row(engine, loco, train)))
            })
            .unwrap_or_default()
    };
    let show = move |loco: LocoId| scene.show(Selection::Loco(loco));
    view! { <Table columns=[LOCO, HEARD_BY, TRACK, ACCURACY] rows empty=NEEDS_LOCOS on_open=show /> }
}
