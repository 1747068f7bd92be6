//! The words that more than one tab uses.

use yardwatch_core::alert;
use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::Action;
pub use yardwatch_core::language::messages::common::*;
use yardwatch_core::locate::Integrity;
use yardwatch_core::protocol::Alarm;
use yardwatch_core::train::{Consist, LocoId, Mode};
use yardwatch_core::units::{Metres, Speed};
use yardwatch_core::yard::check::InvalidYard;
use yardwatch_core::yard::{Level, RailCondition};

use super::ui::text;
use crate::shell::{Message, Translate, explain, language};

/// Such as "210 · Head-on · 217".
pub fn subject(loco: &LocoId, kind: Kind, other: Option<&LocoId>) -> String {
    let other = other.map(|other| format!(" · {other}")).unwrap_or_default();
    format!("{loco} · {}{other}", language().title(kind))
}

pub fn level(level: Level) -> &'static str {
    [CLEAR, ADVISORY, WARNING][level as usize].get()
}

/// Why a train's position cannot be relied on, unless it can.
pub fn integrity(integrity: Integrity) -> Option<Message> {
    match integrity {
        Integrity::Tracked => None,
        Integrity::Stale => Some(STALE),
        Integrity::Lost => Some(LOST),
        Integrity::Unplaced => Some(UNPLACED),
        Integrity::Absent => Some(ABSENT),
    }
}

pub fn rail(condition: RailCondition) -> Message {
    [DRY, WET, SLIPPERY][condition as usize]
}

pub fn place(zone: &str, offset: Metres) -> String {
    format!("{zone}, {}", text::metres(offset))
}

pub fn consist(consist: &Consist, mode: Option<Mode>) -> String {
    if consist.cars == 0 {
        return LIGHT_ENGINE.get().into();
    }
    let load = if consist.is_loaded() { LOADED } else { EMPTY };
    let cars = CARS.with(&[("cars", &consist.cars), ("load", &load.get())]);
    match mode {
        Some(Mode::Pushing) => format!("{cars} · {}", PUSHING.get()),
        Some(Mode::Towing) => format!("{cars} · {}", TOWING.get()),
        None => cars,
    }
}

pub fn signature(acknowledgement: &alert::Acknowledgement) -> String {
    format!(
        "{}, {}",
        acknowledgement.by,
        text::clock(acknowledgement.at)
    )
}

pub fn alarm(alarm: &Alarm) -> String {
    let meaning = match alarm.subject.as_str() {
        "journal" => JOURNAL_ALARM,
        "brakes" => BRAKES_ALARM,
        "broker" => BROKER_ALARM,
        _ => GATEWAY_ALARM,
    };
    format!(
        "{} {} ({})",
        text::clock(alarm.since),
        meaning.get(),
        alarm.detail
    )
}

/// What was done, for a confirmation or the history.
pub fn action(action: &Action) -> String {
    match action {
        Action::CloseTrack { zone } => CLOSED_TRACK.with(&[("zone", zone)]),
        Action::ReopenTrack { zone } => REOPENED_TRACK.with(&[("zone", zone)]),
        Action::LimitSpeed {
            zone,
            speed_kmh: None,
        } => UNLIMITED.with(&[("zone", zone)]),
        Action::LimitSpeed {
            zone,
            speed_kmh: Some(kmh),
        } => LIMITED.with(&[
            ("zone", zone),
            ("speed", &text::speed(Speed::from_kmh(*kmh))),
        ]),
        Action::SetRail { condition } => RAIL_SET.with(&[("condition", &rail(*condition).get())]),
        Action::PlaceTorpedo {
            torpedo,
            zone,
            offset_m,
            ..
        } => PLACED.with(&[("torpedo", torpedo), ("place", &place(zone, *offset_m))]),
        Action::RemoveTorpedo { torpedo } => REMOVED.with(&[("torpedo", torpedo)]),
        Action::SetConsist {
            loco,
            consist: cars,
        }
        | Action::CorrectConsist {
            loco,
            consist: cars,
        } => CONSIST_SET.with(&[("loco", loco), ("consist", &consist(cars, Some(cars.mode)))]),
        Action::SetTrack { loco, zone } => TRACK_SET.with(&[("loco", loco), ("zone", zone)]),
        Action::CorrectBrakes { loco, brakes } => BRAKES_SET.with(&[
            ("loco", loco),
            ("delay", &format_args!("{:.1}", brakes.delay_s.0)),
            ("offset", &format_args!("{:+.2}", brakes.offset_ms2.0)),
        ]),
        Action::SignOff { loco } => SIGNED_OFF.with(&[("loco", loco)]),
        Action::EmergencyStop { near: None } => STOPPED_ALL.get().into(),
        Action::EmergencyStop { near: Some(loco) } => STOPPED_NEAR.with(&[("loco", loco)]),
        Action::RestartCrossings => CROSSINGS_RESTARTED.get().into(),
        Action::ResetCrossing { crossing } => CROSSING_RESET.with(&[("crossing", crossing)]),
        Action::EndEmergencyStop => STOP_ENDED.get().into(),
    }
}

/// The errors of a yard file, one to a line.
pub fn invalid_yard(InvalidYard(findings): &InvalidYard) -> String {
    let lines: Vec<_> = findings.iter().map(|it| explain(&it.into())).collect();
    lines.join("\n")
}
