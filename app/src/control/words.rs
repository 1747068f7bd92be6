//! The words that more than one tab uses.

pub mod people;
pub mod torpedo;

use std::sync::{Arc, LazyLock};

use leptos::prelude::*;
use yardwatch_core::alert;
use yardwatch_core::conflict::{Kind, Subject};
use yardwatch_core::engine::Action;
pub use yardwatch_core::language::messages::common::*;
use yardwatch_core::language::messages::{crossings, driver, frame, job, live, plan, stops};
use yardwatch_core::locate::Integrity;
use yardwatch_core::plan::api::Command;
use yardwatch_core::plan::{Answer, Change, Service};
use yardwatch_core::protocol::Alarm;
use yardwatch_core::train::{Consist, LocoId, Mode};
use yardwatch_core::units::{Metres, Speed};
use yardwatch_core::yard::check::InvalidYard;
use yardwatch_core::yard::{Level, RailCondition, Yard};

use super::ui::text;
use crate::shell::{Message, Translate, explain, language};
use yardwatch_core::language::messages;
use yardwatch_core::protocol::journal::CarsRecord;

/// The faults with which a tablet makes no sound.
pub const SILENCING_FAULTS: [&str; 3] = ["shift_not_started", "sound_blocked", "hidden"];

static LIVE_YARD: LazyLock<ArcRwSignal<Option<Arc<Yard>>>> = LazyLock::new(ArcRwSignal::default);

pub fn name_tracks_by(yard: Arc<Yard>) {
    LIVE_YARD.set(Some(yard));
}

/// What every page calls a track: its name and its id.
pub fn track(id: &str) -> String {
    LIVE_YARD
        .get()
        .map_or(id.into(), |yard| yard.zone_label(id))
}

/// The first few of `count` names, and how many more there are.
pub fn list(names: &[String], count: usize) -> String {
    const MAX_NAMED: usize = 6;
    let named = &names[..names.len().min(MAX_NAMED)];
    match count - named.len() {
        0 => named.join(", "),
        more => messages::yard::AND_MORE.with(&[("list", &named.join(", ")), ("n", &more)]),
    }
}

/// What every page calls an alert, such as "210 · Head-on with 217".
pub fn alert(loco: &LocoId, kind: Kind, subject: &Subject) -> String {
    let (language, title) = (language(), language().title(kind));
    let danger = match subject {
        Subject::Loco(other) => language.title_naming(kind, other.as_str()),
        Subject::Car(name) => language.title_naming(kind, name),
        Subject::Crossing(id) | Subject::Person(id) | Subject::Named(id) => {
            format!("{title} · {id}")
        }
        Subject::Zone(id) => format!("{title} · {}", track(id)),
        Subject::Node(_) | Subject::OwnTrain => title.into(),
    };
    format!("{loco} · {danger}")
}

/// For a record that names no subject but another locomotive.
pub fn alert_between(loco: &LocoId, kind: Kind, other: Option<&LocoId>) -> String {
    alert(
        loco,
        kind,
        &other.cloned().map_or(Subject::OwnTrain, Subject::Loco),
    )
}

/// What keeps a tablet from alerting its driver, by the word that it reports.
pub fn tablet_fault(fault: &str) -> &str {
    match fault {
        "shift_not_started" => SHIFT_NOT_STARTED.get(),
        "sound_blocked" => driver::SOUND_BLOCKED.get(),
        "slept" => driver::SLEPT.get(),
        "hidden" => driver::HIDDEN.get(),
        "no_link" => messages::people::NO_LINK.get(),
        "no_fix" => messages::people::NO_FIX.get(),
        "poor_fix" => messages::people::POOR_FIX.get(),
        "no_wake_lock" => driver::NO_WAKE_LOCK.get(),
        "no_location" => driver::NO_LOCATION.get(),
        "no_storage" => driver::NO_STORAGE.get(),
        other => other,
    }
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
    format!("{}, {}", track(zone), text::metres(offset))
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
    if people::is_about_the_ground(alarm) {
        return format!("{} {}", text::clock(alarm.since), alarm.detail);
    }
    if is_about_torpedoes(alarm) {
        return messages::torpedoes::ALARM.with(&[
            ("time", &text::clock(alarm.since)),
            ("detail", &alarm.detail),
        ]);
    }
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

/// What is asked for: the label of its button, and what it is about.
pub fn request(action: &Action) -> (Message, String) {
    match action {
        Action::CloseTrack { zone } => (live::CLOSE_TRACK, track(zone)),
        Action::ReopenTrack { zone } => (live::REOPEN_TRACK, track(zone)),
        Action::LimitSpeed {
            zone,
            speed_kmh: None,
        } => (live::LIFT, track(zone)),
        Action::LimitSpeed { zone, .. } => (live::SET_LIMIT, track(zone)),
        Action::SetRail { condition } => (live::SET_RAIL, rail(*condition).get().into()),
        Action::PlaceTorpedo { torpedo, .. } => (live::PARK, torpedo.clone()),
        Action::RemoveTorpedo { torpedo } => (live::REMOVE, torpedo.clone()),
        Action::Torpedo { torpedo, order } => (torpedo::request(order), torpedo.clone()),
        Action::SetLiningLimit { .. } => (messages::torpedoes::SET_LIMIT, String::new()),
        Action::SetConsist { loco, .. }
        | Action::CorrectConsist { loco, .. }
        | Action::ChangeCars { loco, .. }
        | Action::ReportCars { loco, .. } => (live::CORRECT_CONSIST, loco.to_string()),
        Action::SetTrack { loco, .. } => (live::CORRECT_TRACK, loco.to_string()),
        Action::CorrectBrakes { loco, .. } => (stops::ACCEPT, loco.to_string()),
        Action::SignOff { loco } => (live::SIGN_OFF, loco.to_string()),
        Action::EmergencyStop { near: None } => (EMERGENCY_STOP, String::new()),
        Action::EmergencyStop { near: Some(loco) } => (live::STOP_NEAR, loco.to_string()),
        Action::Declare { .. }
        | Action::SetCrew { .. }
        | Action::SignOffPerson { .. }
        | Action::RequestSite { .. }
        | Action::GrantSite { .. }
        | Action::HandBackSite { .. }
        | Action::ClearDanger { .. } => people::request(action),
        Action::EndEmergencyStop => (frame::END_STOP, String::new()),
        Action::SetShadow { is_on: true } => (messages::guide::TO_SHADOW, String::new()),
        Action::SetShadow { is_on: false } => (messages::guide::LIVE, String::new()),
        Action::RestartCrossings => (crossings::RESET, String::new()),
        Action::ResetCrossing { crossing } => (crossings::RESET, crossing.clone()),
    }
}

/// The same for a request about the plan.
pub fn plan_request(request: &Command) -> (Message, String) {
    match request {
        Command::Release => (plan::RELEASE, String::new()),
        Command::Discard => (plan::DISCARD, String::new()),
        Command::End => (plan::END, String::new()),
        Command::SetService { loco, service } => (
            plan::SET,
            format!("{loco} · {}", self::service(*service).get()),
        ),
        Command::ConfirmArrival { loco } => (plan::IS_THERE, loco.to_string()),
        Command::AddTap { tap, .. } => (plan::ADD_TAP, tap.plant.clone()),
        Command::Amend(changes) => (
            plan::CHANGE_ORDER,
            match &changes[..] {
                [change] => order_change(change),
                _ => plan::CHANGES_COUNT.with(&[("n", &changes.len())]),
            },
        ),
        Command::ReleaseTorpedo { plant, torpedo } => {
            (plan::RELEASE_TORPEDO, format!("{torpedo} · {plant}"))
        }
        Command::Answer { loco, answer, .. } => {
            let words = match answer {
                Answer::Done => job::DONE,
                Answer::NotReady => job::NOT_READY,
                Answer::Cannot => job::CANNOT,
                Answer::Ready => job::READY,
            };
            (plan::ANSWER, format!("{loco} · {}", words.get()))
        }
    }
}

fn order_change(change: &Change) -> String {
    let (table, id, is_cancelled) = match change {
        Change::SetTap(it) => (plan::TAP_TABLE, &it.id, false),
        Change::CancelTap(id) => (plan::TAP_TABLE, id, true),
        Change::SetCharge(it) => (plan::CHARGE_TABLE, &it.id, false),
        Change::CancelCharge(id) => (plan::CHARGE_TABLE, id, true),
        Change::SetOutage(it) => (plan::OUTAGE_TABLE, &it.id, false),
        Change::CancelOutage(id) => (plan::OUTAGE_TABLE, id, true),
    };
    let cancelled = is_cancelled.then(|| format!(" · {}", plan::CANCEL_ORDER.get()));
    format!("{} · {id}{}", table.get(), cancelled.unwrap_or_default())
}

pub fn service(service: Service) -> Message {
    match service {
        Service::Working => plan::WORKING,
        Service::Withdrawn => plan::WITHDRAWN,
        Service::Failed => plan::FAILED,
    }
}

/// What was done, for a confirmation or the history.
pub fn action(action: &Action) -> String {
    match action {
        Action::CloseTrack { zone } => CLOSED_TRACK.with(&[("zone", &track(zone))]),
        Action::ReopenTrack { zone } => REOPENED_TRACK.with(&[("zone", &track(zone))]),
        Action::LimitSpeed {
            zone,
            speed_kmh: None,
        } => UNLIMITED.with(&[("zone", &track(zone))]),
        Action::LimitSpeed {
            zone,
            speed_kmh: Some(kmh),
        } => LIMITED.with(&[
            ("zone", &track(zone)),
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
        Action::Torpedo { torpedo, order } => torpedo::order(torpedo, order),
        Action::SetLiningLimit { limit } => torpedo::limit(limit),
        Action::ChangeCars { loco, change } => torpedo::change(loco.as_str(), change),
        Action::ReportCars { report, .. } => coupling(&CarsRecord::from(&**report)),
        Action::SetTrack { loco, zone } => {
            TRACK_SET.with(&[("loco", loco), ("zone", &track(zone))])
        }
        Action::CorrectBrakes { loco, brakes } => BRAKES_SET.with(&[
            ("loco", loco),
            ("delay", &format_args!("{:.1}", brakes.delay_s.0)),
            ("offset", &format_args!("{:+.2}", brakes.offset_ms2.0)),
        ]),
        Action::SignOff { loco } => SIGNED_OFF.with(&[("loco", loco)]),
        Action::EmergencyStop { near: None } => STOPPED_ALL.get().into(),
        Action::EmergencyStop { near: Some(loco) } => STOPPED_NEAR.with(&[("loco", loco)]),
        Action::SetShadow { is_on: true } => messages::guide::SHADOW_ON.get().into(),
        Action::SetShadow { is_on: false } => messages::guide::SHADOW_OFF.get().into(),
        Action::RestartCrossings => CROSSINGS_RESTARTED.get().into(),
        Action::ResetCrossing { crossing } => CROSSING_RESET.with(&[("crossing", crossing)]),
        Action::Declare { .. }
        | Action::SetCrew { .. }
        | Action::SignOffPerson { .. }
        | Action::RequestSite { .. }
        | Action::GrantSite { .. }
        | Action::HandBackSite { .. }
        | Action::ClearDanger { .. } => people::done(action),
        Action::EndEmergencyStop => STOP_ENDED.get().into(),
    }
}

pub fn coupling(record: &CarsRecord) -> String {
    let [cars, parked] = [&record.torpedoes, &record.parked]
        .map(|ids| text::or_dash((!ids.is_empty()).then(|| ids.join(", "))));
    messages::torpedoes::COUPLING.with(&[
        ("loco", &record.loco),
        ("cars", &cars),
        ("parked", &parked),
    ])
}

/// Whether it is about the torpedoes, and not a fault of the gateway.
pub fn is_about_torpedoes(alarm: &Alarm) -> bool {
    alarm.subject.starts_with("torpedo") || alarm.subject == "plan/torpedoes"
}

/// The errors of a yard file, one to a line.
pub fn invalid_yard(InvalidYard(findings): &InvalidYard) -> String {
    let lines: Vec<_> = findings.iter().map(|it| explain(&it.into())).collect();
    lines.join("\n")
}
