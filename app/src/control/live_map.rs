//! The live map, and what a supervisor can do about the thing that is selected on it.

use leptos::prelude::*;
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::language::messages::live::*;
use yardwatch_core::train::{Consist, LocoId, Mode};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::ZoneId;

use super::context::ControlContext;
use super::scene::{SceneMap, Selection};
use super::ui::{self, Field, Form};
use super::words::{EMERGENCY_STOP, EMPTY, LOADED, PUSHING, REPLAY, TORPEDO, TOWING, TRACK};
use crate::shell::{Message, Translate};

/// The tracks offered for a train lie within this of where it is thought to be.
const NEIGHBOURS: Metres = Metres(25.0);

/// The live map, with `children` in a panel beside it.
#[component]
pub fn BesideLiveMap(children: Children) -> impl IntoView {
    let control = ControlContext::expect();
    let orders = move |selection: Selection| orders(control, &selection);
    let map = view! { <SceneMap scene=control.live orders /> };
    ui::beside(map.into_any(), vec![children()])
}

fn orders(control: ControlContext, selection: &Selection) -> Vec<AnyView> {
    match selection {
        Selection::Alert(_) => replay(control, selection),
        _ if !control.supervises => Vec::new(),
        Selection::Zone(zone, offset) => track(control, *zone, *offset).unwrap_or_default(),
        Selection::Loco(loco) => train(control, loco),
        Selection::Parked(name) => {
            let question = REMOVE_QUESTION.with(&[("name", name)]);
            vec![confirmed(
                control,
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

fn replay(control: ControlContext, selection: &Selection) -> Vec<AnyView> {
    let alerts = control.live.alerts.read_untracked();
    let chosen = alerts
        .iter()
        .filter(|alert| Selection::alert(alert) == *selection);
    let button = |(time, loco): (_, LocoId)| {
        ui::button("button", REPLAY, move || control.replay(time, Some(&loco)))
    };
    chosen
        .map(|alert| (alert.raised_at, alert.conflict.loco.clone()))
        .map(button)
        .collect()
}

fn confirmed(
    control: ControlContext,
    label: Message,
    question: String,
    answer: Message,
    action: Action,
) -> AnyView {
    ui::button("button", label, move || {
        let action = action.clone();
        control.confirm(question.clone(), answer, move || {
            control.act(action.clone())
        });
    })
}

fn track(control: ControlContext, id: ZoneId, offset: Metres) -> Option<Vec<AnyView>> {
    let (name, length) = control
        .live
        .peek(|engine| (engine.yard()[id].id.clone(), engine.yard()[id].length))?;
    let name = StoredValue::new(name);
    let zone = move || name.get_value();
    let is_closed = move || {
        control
            .live
            .read(|engine| engine.conditions().restrictions.closed.contains(&id))
            == Some(true)
    };
    let toggle = move |_| {
        control.act(if is_closed() {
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
        control.act(Action::LimitSpeed {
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
        control.act(Action::PlaceTorpedo {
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

fn train(control: ControlContext, loco: &LocoId) -> Vec<AnyView> {
    let ask = |question: Message| question.with(&[("loco", loco)]);
    vec![
        confirmed(
            control,
            STOP_NEAR,
            ask(STOP_QUESTION),
            EMERGENCY_STOP,
            Action::EmergencyStop {
                near: Some(loco.clone()),
            },
        ),
        confirmed(
            control,
            SIGN_OFF,
            ask(SIGN_OFF_QUESTION),
            SIGN_OFF,
            Action::SignOff { loco: loco.clone() },
        ),
        consist(control, loco.clone()),
        position(control, loco.clone()),
    ]
}

fn consist(control: ControlContext, loco: LocoId) -> AnyView {
    let known = control.live.peek(|engine| {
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
        control.act(Action::CorrectConsist {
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

fn position(control: ControlContext, loco: LocoId) -> AnyView {
    let own = loco.clone();
    let tracks = Memo::new(move |_| {
        control
            .live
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
            control.act(Action::SetTrack {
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
