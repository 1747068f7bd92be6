//! A torpedo's entry in words.

use yardwatch_core::engine::TorpedoOrder;
use yardwatch_core::language::messages::torpedoes::*;
use yardwatch_core::register::{CarsChange, Doubt, LiningLimit, Torpedo};
use yardwatch_core::train::Load;
use yardwatch_core::units::{Timestamp, Tonnes};

use super::{EMPTY, STATE, UNKNOWN};
use crate::control::ui::text;
use crate::shell::{Message, Translate};

pub fn load(load: Load) -> Message {
    match load {
        Load::Unknown => UNKNOWN,
        Load::Empty => EMPTY,
        Load::Full => FULL,
    }
}

pub fn tonnes(mass: Tonnes) -> String {
    format!("{:.0}\u{a0}t", mass.0)
}

pub fn degrees(celsius: f64) -> String {
    format!("{celsius:.0}\u{a0}°C")
}

pub fn place(torpedo: &Torpedo) -> String {
    match (&torpedo.loco, &torpedo.zone, torpedo.offset_m) {
        (Some(loco), zone, _) => {
            let track = text::or_dash(zone.as_deref().map(super::track));
            IN_TRAIN.with(&[("loco", loco), ("track", &track)])
        }
        (None, Some(zone), Some(offset)) => super::place(zone, offset),
        _ => NO_PLACE.get().into(),
    }
}

/// As in "Full, 280 t, 42 min".
pub fn load_for(torpedo: &Torpedo, now: Timestamp) -> String {
    let since = torpedo.load_since.map(|since| text::minutes(now - since));
    let parts = [
        Some(load(torpedo.load).get().into()),
        torpedo.mass_t.map(tonnes),
        since,
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(" · ")
}

pub fn temperature(torpedo: &Torpedo) -> String {
    text::or_dash(
        torpedo
            .estimated_temperature_c
            .map(|it| format!("≈\u{a0}{}", degrees(it))),
    )
}

pub fn lining(torpedo: &Torpedo) -> String {
    let (trips, mass) = (torpedo.lining.trips, tonnes(torpedo.lining.tonnes));
    let carried = LINING.with(&[("trips", &trips), ("tonnes", &mass)]);
    match torpedo.lining_used {
        Some(used) => format!("{carried} ({})", text::percent(used)),
        None => carried,
    }
}

pub fn doubt(doubt: &Doubt) -> String {
    match doubt {
        Doubt::MayBeCoupled { loco } => MAY_BE_COUPLED.with(&[("loco", loco)]),
        Doubt::MayBeLeft { loco } => MAY_BE_LEFT.with(&[("loco", loco)]),
        Doubt::MayBe { number } => MAY_BE.with(&[("number", number)]),
        Doubt::PlaceUnsure => PLACE_UNSURE.get().into(),
        Doubt::NoPlace { loco } => NOT_PLACED.with(&[("loco", loco)]),
    }
}

/// All that is out of the ordinary, a sentence each.
pub fn notes(torpedo: &Torpedo) -> Vec<String> {
    let mut notes = Vec::from_iter(torpedo.doubts.iter().map(doubt));
    notes.extend((!torpedo.is_numbered).then(|| NO_NUMBER.get().into()));
    notes.extend(match (&torpedo.out_of_service, torpedo.lining_used) {
        (Some(reason), _) => Some(WITHDRAWN.with(&[("reason", reason)])),
        (None, Some(1.0..)) => Some(RELINING_DUE.get().into()),
        (None, Some(used)) if LiningLimit::is_near(used) => Some(RELINING_NEAR.get().into()),
        _ => None,
    });
    notes
}

/// Those that any engine knows, with no records.
pub fn whereabouts(torpedo: &Torpedo) -> Vec<(Message, String)> {
    let notes = notes(torpedo);
    let state = (!notes.is_empty()).then(|| (STATE, notes.join("\n")));
    let length = text::or_dash(torpedo.length_m.map(text::metres));
    Vec::from_iter(
        state
            .into_iter()
            .chain([(WHERE, place(torpedo)), (LENGTH, length)]),
    )
}

pub fn facts(torpedo: &Torpedo, now: Timestamp) -> Vec<(Message, String)> {
    let mut facts = whereabouts(torpedo);
    facts.extend(
        torpedo
            .parked_since
            .map(|since| (PARKED_FOR, text::minutes(now - since))),
    );
    facts.push((LOAD, load_for(torpedo, now)));
    if let Some((measured, at)) = torpedo.temperature_c.zip(torpedo.temperature_at) {
        let reading =
            MEASURED_AT.with(&[("degrees", &degrees(measured)), ("time", &text::clock(at))]);
        facts.push((TEMPERATURE, format!("{}\n{reading}", temperature(torpedo))));
    }
    facts.push((SINCE_RELINING, lining(torpedo)));
    facts
}

/// The label of the button that gives it.
pub fn request(order: &TorpedoOrder) -> Message {
    match order {
        TorpedoOrder::Name(_) => SET_NUMBER,
        TorpedoOrder::Confirm => IS_RIGHT,
        TorpedoOrder::SetLoad(_) => SET_LOAD,
        TorpedoOrder::TakeOutOfService(_) => TAKE_OUT,
        TorpedoOrder::ReturnToService => RETURN,
        TorpedoOrder::SetLining(_) => SET_LINING,
    }
}

/// What was done to `torpedo`.
pub fn order(torpedo: &str, order: &TorpedoOrder) -> String {
    let (message, value) = match order {
        TorpedoOrder::Name(number) => (NAMED, number.clone()),
        TorpedoOrder::Confirm => (CONFIRMED, String::new()),
        TorpedoOrder::SetLoad(new) => (LOAD_SET, load(*new).get().into()),
        TorpedoOrder::TakeOutOfService(reason) => (TAKEN_OUT, reason.clone()),
        TorpedoOrder::ReturnToService => (RETURNED, String::new()),
        TorpedoOrder::SetLining(it) => (
            LINING_SET,
            LINING.with(&[("trips", &it.trips), ("tonnes", &tonnes(it.tonnes))]),
        ),
    };
    message.with(&[("torpedo", &torpedo), ("value", &value)])
}

/// What was said of the cars of `loco`.
pub fn change(loco: &str, change: &CarsChange) -> String {
    let (message, torpedo) = match change {
        CarsChange::Couple(id) | CarsChange::StillCoupled(id) => (HAS, &**id),
        CarsChange::NotCoupled(id) | CarsChange::Discard(id) => (HAS_NOT, &**id),
        CarsChange::Leave(id) => (HAS_LEFT, &**id),
        CarsChange::SetLoad(id, new) => return order(id, &TorpedoOrder::SetLoad(*new)),
        CarsChange::Add(_) | CarsChange::SetEnd(_) | CarsChange::Confirm => (CARS_CHANGED, ""),
    };
    message.with(&[("loco", &loco), ("torpedo", &torpedo)])
}

pub fn limit(limit: &LiningLimit) -> String {
    let trips = text::or_dash(limit.trips.map(|it| it.to_string()));
    let mass = text::or_dash(limit.tonnes.map(tonnes));
    LIMIT_SET.with(&[(
        "value",
        &LINING.with(&[("trips", &trips), ("tonnes", &mass)]),
    )])
}
