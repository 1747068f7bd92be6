//! What a supervisor can do about the thing that is selected.

use leptos::prelude::*;
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::train::{Consist, LocoId, Mode};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::ZoneId;

use crate::control::Room;
use crate::control::scene::Selection;
use crate::control::ui::{self, Field, Form};
use crate::control::words::{
    EMERGENCY_STOP, EMPTY, LOADED, PUSHING, REPLAY, TORPEDO, TOWING, TRACK,
};
use crate::shell::{Phrase, phrases};

phrases! {
    CLOSE_TRACK: "Close track", "線路を閉鎖";
    REOPEN_TRACK: "Reopen track", "閉鎖を解除";
    SPEED_LIMIT: "Limit (km/h)", "制限速度 (km/h)";
    SET_LIMIT: "Set limit", "速度を制限";
    OFFSET: "At (m)", "位置 (m)";
    PARK: "Park", "留置";
    REMOVE: "Remove", "撤去";
    REMOVE_QUESTION: "Drivers will no longer be warned of {name}. Is it really gone?", "{name} に対する警報は出なくなります。実際に撤去されていますか。";
    CARS: "Cars", "両数";
    LOAD: "Load", "積載";
    MODE: "Movement", "運転方法";
    CORRECT_CONSIST: "Correct consist", "編成を修正";
    CORRECT_TRACK: "Correct track", "在線を修正";
    SIGN_OFF: "Sign off", "運用終了";
    SIGN_OFF_QUESTION: "Drivers will no longer be warned of {loco}. Has it left the track?", "{loco} に対する警報は出なくなります。線路上から退出していますか。";
    STOP_NEAR: "Stop trains nearby", "周辺列車を停止";
    STOP_QUESTION: "Tell {loco} and the trains near it to stop at once?", "{loco} と周辺の列車に直ちに停止するよう指示しますか。";
}

/// The tracks offered for a train lie within this of where it is thought to be.
const NEIGHBOURS: Metres = Metres(25.0);

pub fn view(room: Room, selection: &Selection) -> Vec<AnyView> {
    match selection {
        Selection::Alert(_) => replay(room, selection),
        _ if !room.supervises => Vec::new(),
        Selection::Zone(zone, offset) => track(room, *zone, *offset).unwrap_or_default(),
        Selection::Loco(loco) => train(room, loco),
        Selection::Parked(name) => {
            let question = REMOVE_QUESTION.with(&[("name", name)]);
            vec![confirmed(
                room,
                REMOVE,
                question,
                REMOVE,
                Action::RemoveTorpedo {
                    torpedo: name.clone(),
                },
            )]
        }
        Selection::Node(_) => Vec::new(),
    }
}

fn replay(room: Room, selection: &Selection) -> Vec<AnyView> {
    let alerts = room.live.alerts.read_untracked();
    let chosen = alerts
        .iter()
        .filter(|alert| Selection::alert(alert) == *selection);
    let button = |(time, loco): (_, LocoId)| {
        ui::button("button", REPLAY, move || room.replay(time, Some(&loco)))
    };
    chosen
        .map(|alert| (alert.raised_at, alert.conflict.loco.clone()))
        .map(button)
        .collect()
}

fn confirmed(
    room: Room,
    label: Phrase,
    question: String,
    answer: Phrase,
    action: Action,
) -> AnyView {
    ui::button("button", label, move || {
        let action = action.clone();
        room.confirm(question.clone(), answer, move || room.act(action.clone()));
    })
}

fn track(room: Room, id: ZoneId, offset: Metres) -> Option<Vec<AnyView>> {
    let (name, length) = room
        .live
        .peek(|engine| (engine.yard()[id].id.clone(), engine.yard()[id].length))?;
    let name = StoredValue::new(name);
    let zone = move || name.get_value();
    let is_closed = move || {
        room.live
            .read(|engine| engine.conditions().restrictions.closed.contains(&id))
            == Some(true)
    };
    let toggle = move |_| {
        room.act(if is_closed() {
            Action::ReopenTrack { zone: zone() }
        } else {
            Action::CloseTrack { zone: zone() }
        })
    };
    let label = move || {
        if is_closed() {
            REOPEN_TRACK
        } else {
            CLOSE_TRACK
        }
        .get()
    };

    let limit = Field::new(SPEED_LIMIT, "5");
    let set_limit = move || {
        room.act(Action::LimitSpeed {
            zone: zone(),
            speed_kmh: limit.number(),
        })
    };
    let (torpedo, at) = (
        Field::new(TORPEDO, ""),
        Field::new(OFFSET, offset.0.to_string()),
    );
    let park = move || {
        let offset_m = at.number().map_or(offset, Metres);
        room.act(Action::PlaceTorpedo {
            torpedo: torpedo.trimmed(),
            zone: zone(),
            offset_m,
            length_m: None,
        });
    };
    Some(vec![
        view! { <button type="button" class="button" on:click=toggle>{label}</button> }.into_any(),
        Form::inline(vec![limit.between(1.0, 400.0, "any")], SET_LIMIT).on_submit(set_limit),
        Form::inline(vec![torpedo.text(), at.between(0.0, length.0, "any")], PARK).on_submit(park),
    ])
}

fn train(room: Room, loco: &LocoId) -> Vec<AnyView> {
    let ask = |question: Phrase| question.with(&[("loco", loco)]);
    vec![
        confirmed(
            room,
            STOP_NEAR,
            ask(STOP_QUESTION),
            EMERGENCY_STOP,
            Action::EmergencyStop {
                near: Some(loco.clone()),
            },
        ),
        confirmed(
            room,
            SIGN_OFF,
            ask(SIGN_OFF_QUESTION),
            SIGN_OFF,
            Action::SignOff { loco: loco.clone() },
        ),
        consist(room, loco.clone()),
        position(room, loco.clone()),
    ]
}

fn consist(room: Room, loco: LocoId) -> AnyView {
    let known = room.live.peek(|engine| {
        engine
            .train_view(&loco)
            .map(|view| (view.consist, view.mode))
    });
    let (before, present_mode) = known.flatten().unwrap_or_default();
    let cars = Field::new(
        CARS,
        before
            .map(|consist| consist.cars.to_string())
            .unwrap_or_default(),
    );
    let load = Field::new(
        LOAD,
        if before.is_none_or(|consist| consist.is_loaded()) {
            "loaded"
        } else {
            "empty"
        },
    );
    let is_towing = present_mode.or(before.map(|consist| consist.mode)) == Some(Mode::Towing);
    let mode = Field::new(MODE, if is_towing { "towing" } else { "pushing" });
    let correct = move || {
        let mode = if mode.trimmed() == "towing" {
            Mode::Towing
        } else {
            Mode::Pushing
        };
        let said = Consist {
            loaded: Some(load.trimmed() == "loaded"),
            ..Consist::new(cars.number().unwrap_or_default() as u32, mode)
        };
        // What was measured of the cars still holds if only their end was wrong.
        let same_cars = before
            .filter(|before| (before.cars, before.is_loaded()) == (said.cars, said.is_loaded()));
        let consist = same_cars.map_or(said, |before| Consist { mode, ..before });
        room.act(Action::CorrectConsist {
            loco: loco.clone(),
            consist,
        });
    };
    let fields = vec![
        cars.between(0.0, 100.0, "1"),
        load.choice_of(&[("loaded", LOADED), ("empty", EMPTY)]),
        mode.choice_of(&[("pushing", PUSHING), ("towing", TOWING)]),
    ];
    Form::inline(fields, CORRECT_CONSIST).on_submit(correct)
}

fn position(room: Room, loco: LocoId) -> AnyView {
    let own = loco.clone();
    let tracks = Memo::new(move |_| {
        room.live
            .read(|engine| tracks_near(engine, &own))
            .flatten()
            .unwrap_or_default()
    });
    let track = Field::new(TRACK, "");
    let correct = move || {
        let offered = tracks.get_untracked();
        let chosen = offered
            .iter()
            .find(|zone| **zone == track.value.get_untracked())
            .or(offered.first());
        chosen.into_iter().for_each(|zone| {
            room.act(Action::SetTrack {
                loco: loco.clone(),
                zone: zone.clone(),
            })
        });
    };
    let options = move || {
        tracks
            .get()
            .into_iter()
            .map(|zone| (zone.clone(), zone))
            .collect()
    };
    Form::inline(vec![track.choice(options)], CORRECT_TRACK).on_submit(correct)
}

/// Its own first, and the rest in the yard's order, so that the list holds still.
fn tracks_near(engine: &Engine, loco: &LocoId) -> Option<Vec<String>> {
    let (yard, view) = (engine.yard(), engine.train_view(loco)?);
    let near = yard
        .pose(view.position)
        .map(|pose| yard.tracks_near(pose.point, NEIGHBOURS + view.error));
    let near = near
        .into_iter()
        .flatten()
        .map(|snap| snap.position)
        .chain(view.alternatives);
    let mut others: std::collections::BTreeSet<ZoneId> =
        near.map(|position| position.zone()).collect();
    others.remove(&view.position.zone());
    Some(
        std::iter::once(view.position.zone())
            .chain(others)
            .map(|zone| yard[zone].id.clone())
            .collect(),
    )
}
