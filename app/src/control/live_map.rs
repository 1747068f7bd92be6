//! The live map, and what a supervisor can do about the thing that is selected on it.

use leptos::prelude::*;
use yardwatch_core::alert::Alert;
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::language::messages::live::*;
use yardwatch_core::language::messages::torpedoes::OPEN;
use yardwatch_core::train::{Consist, LocoId, Mode};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::ZoneId;

use super::context::{ControlContext, address};
use super::fetch::fetch;
use super::kept::kept;
use super::scene::{SceneMap, Selection};
use super::site_form::{Limit, SiteForm};
use super::torpedoes::{self, Answers, EntryOrders};
use super::ui::{Button, Choice, FieldValue, Form, Input, Options, ScrollArea, Select, following};
use super::words::{
    self, EMERGENCY_STOP, EMPTY, LOADED, PUSHING, REPLAY, REPORT, TORPEDO, TOWING, TRACK,
};
use crate::shell::{Message, Translate};

/// The tracks offered for a train lie within this of where it is thought to be.
const NEIGHBOURS: Metres = Metres(25.0);

const LOADS: Options<bool> = &[(true, "loaded", LOADED), (false, "empty", EMPTY)];
const MODES: Options<Option<Mode>> = &[
    (None, "unknown", words::UNKNOWN),
    (Some(Mode::Pushing), "pushing", PUSHING),
    (Some(Mode::Towing), "towing", TOWING),
];

/// The live map, with `children` in a panel beside it.
#[component]
pub fn BesideLiveMap(children: Children) -> impl IntoView {
    // This copy outlives the card, so an order is still confirmed if the card closes first.
    let control = ControlContext::expect();
    let first_limit = RwSignal::new(None);
    let orders =
        move |selection: Selection| view! { <Orders control selection first_limit /> }.into_any();
    let (map, is_diagram) = (control.live.map, kept("diagram"));
    if is_diagram.get_untracked() != map.is_diagram.get_untracked() {
        map.is_diagram.set(is_diagram.get_untracked());
    }
    Effect::new(move || is_diagram.set(map.is_diagram.get()));
    fetch(|| "/api/plan/places".to_owned()).on_answer(move |places| map.planned.set(places));
    view! {
        <div class="beside">
            <SceneMap scene=control.live orders />
            <ScrollArea class="panel">{children()}</ScrollArea>
        </div>
    }
    .into_any()
}

pub fn report_address(alert: &Alert) -> String {
    address("incident", alert.raised_at, &alert.conflict.loco)
}

#[component]
fn Orders(
    control: ControlContext,
    selection: Selection,
    first_limit: RwSignal<Option<Limit>>,
) -> impl IntoView {
    match selection {
        Selection::Alert(_) => {
            let alerts = control.live.alerts.get_untracked();
            let alert = alerts
                .into_iter()
                .find(|it| Selection::alert(it) == selection);
            let button = alert.map(|alert| {
                let report = report_address(&alert);
                let replay = move || control.replay(alert.raised_at, &alert.conflict.loco);
                view! { <Button label=REPLAY on_press=replay /> <a class="button" href=report>{REPORT.text()}</a> }
            });
            button.into_any()
        }
        Selection::Torpedo(id) => {
            let (href, name) = (torpedoes::address(&id), id.clone());
            let torpedo =
                Memo::new(move |_| control.live.read(|it| it.register().torpedo(&name))?);
            let id = StoredValue::new(id);
            let orders = (control.supervises)
                .then(|| view! { <Answers control torpedo /> <EntryOrders control id torpedo /> });
            view! { {orders} <a class="button" href=href>{OPEN.text()}</a> }.into_any()
        }
        _ if !control.supervises => ().into_any(),
        Selection::Zone(id, offset) => {
            view! { <ZoneOrders control id offset first_limit /> }.into_any()
        }
        Selection::Loco(loco) => view! { <TrainOrders control loco /> }.into_any(),
        Selection::Node(_) => ().into_any(),
    }
}

#[component]
fn ZoneOrders(
    control: ControlContext,
    id: ZoneId,
    offset: Metres,
    first_limit: RwSignal<Option<Limit>>,
) -> impl IntoView {
    let yard = control.live.yard.get_untracked()?;
    let (name, length) = (StoredValue::new(yard[id].id.clone()), yard[id].length);
    let is_closed = move || {
        let is_closed = |engine: &Engine| engine.conditions().restrictions.closed.contains(&id);
        control.live.read(is_closed) == Some(true)
    };
    let toggle = move || {
        let zone = name.get_value();
        control.act(match is_closed() {
            true => Action::ReopenTrack { zone },
            false => Action::CloseTrack { zone },
        })
    };
    let limit = RwSignal::new("5".to_owned());
    let set_limit = move || {
        control.act(Action::LimitSpeed {
            zone: name.get_value(),
            speed_kmh: limit.number(),
        })
    };
    let [torpedo, place] = [String::new(), offset.0.to_string()].map(RwSignal::new);
    let park = move || {
        let question = control
            .live
            .peek(|engine| move_question(engine, &torpedo.trimmed()));
        let action = Action::PlaceTorpedo {
            torpedo: torpedo.trimmed(),
            zone: name.get_value(),
            offset_m: place.number().map_or(offset, Metres),
            length_m: None,
        };
        control.confirm_if(question.flatten(), MOVE_HERE, move || {
            control.act(action.clone())
        });
    };
    Some(view! {
        <Button label=move || { if is_closed() { REOPEN_TRACK } else { CLOSE_TRACK } } on_press=toggle />
        <SiteForm control first=first_limit here=(name.get_value(), offset) />
        <Form submit=SET_LIMIT on_submit=set_limit>
            <Input label=SPEED_LIMIT value=limit kind="number" min=1.0 max=400.0 step="any" />
        </Form>
        <Form submit=PARK on_submit=park>
            <Input label=TORPEDO value=torpedo />
            <Input label=OFFSET value=place kind="number" min=0.0 max=length.0 step="any" />
        </Form>
    })
}

/// `None` if no torpedo of that name has a place.
fn move_question(engine: &Engine, name: &str) -> Option<String> {
    let torpedo = engine
        .register()
        .torpedo(name)
        .filter(|it| it.zone.is_some())?;
    let place = words::torpedo::place(&torpedo);
    Some(MOVE_QUESTION.with(&[("name", &name), ("place", &place)]))
}

#[component]
fn TrainOrders(control: ControlContext, loco: LocoId) -> impl IntoView {
    let loco = StoredValue::new(loco);
    let question = move |message: Message| message.with(&[("loco", &loco.get_value())]);
    let stop = move || {
        let near = Some(loco.get_value());
        let action = Action::EmergencyStop { near };
        control.confirm_action(question(STOP_QUESTION), EMERGENCY_STOP, action);
    };
    let sign_off = move || {
        let loco = loco.get_value();
        let action = Action::SignOff { loco };
        control.confirm_action(question(SIGN_OFF_QUESTION), SIGN_OFF, action);
    };
    view! {
        <Button label=STOP_NEAR on_press=stop />
        <Button label=SIGN_OFF on_press=sign_off />
        <ConsistForm control loco=loco.get_value() />
        <TrackForm control loco=loco.get_value() />
    }
}

#[component]
fn ConsistForm(control: ControlContext, loco: LocoId) -> impl IntoView {
    let own = loco.clone();
    // The consist's own mode was for its first movement only, so the train's is taken beside it.
    let seen = Memo::new(move |_| {
        let view = control.live.read(|engine| engine.train_view(&own))??;
        Some((view.consist, view.mode))
    });
    let present = Signal::derive(move || seen.get()?.0);
    let cars = following(move || {
        present
            .get()
            .map(|it| it.cars.to_string())
            .unwrap_or_default()
    });
    let is_loaded = following(move || present.get().is_none_or(|it| it.is_loaded()));
    let mode = following(move || seen.get()?.1);
    let correct = move || {
        let (loco, before) = (loco.clone(), present.get_untracked());
        let count = cars.number().unwrap_or_default() as u32;
        let Some(mode) = mode
            .get_untracked()
            .or((count == 0).then_some(Mode::Towing))
        else {
            return control.refuse(CHOOSE_MODE.get().into());
        };
        let entered = Consist {
            loaded: Some(is_loaded.get_untracked()),
            ..Consist::new(count, mode)
        };
        // If only the mode changes, keep what was measured of the cars.
        let same_cars =
            before.filter(|it| (it.cars, it.is_loaded()) == (entered.cars, entered.is_loaded()));
        let consist = same_cars.map_or(entered, |before| Consist { mode, ..before });
        control.act(Action::CorrectConsist { loco, consist });
    };
    view! {
        <Form submit=CORRECT_CONSIST on_submit=correct>
            <Input label=CARS value=cars kind="number" min=0.0 max=100.0 step="1" />
            <Choice label=LOAD value=is_loaded options=LOADS />
            <Choice label=MODE value=mode options=MODES />
        </Form>
    }
}

#[component]
fn TrackForm(control: ControlContext, loco: LocoId) -> impl IntoView {
    let own = loco.clone();
    let tracks = Memo::new(move |_| {
        let tracks = control.live.read(|engine| tracks_near(engine, &own));
        tracks.flatten().unwrap_or_default()
    });
    let track = RwSignal::new(String::new());
    let correct = move || {
        let (offered, chosen) = (tracks.get_untracked(), track.get_untracked());
        if let Some(zone) = offered.iter().find(|it| **it == chosen).or(offered.first()) {
            let (loco, zone) = (loco.clone(), zone.clone());
            control.act(Action::SetTrack { loco, zone });
        }
    };
    view! {
        <Form submit=CORRECT_TRACK on_submit=correct><Select label=TRACK value=track options=tracks describe=words::track /></Form>
    }
}

/// The train's own track, then the others in the yard's order, so that the list does not reorder.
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
