//! The words that more than one tab uses.

use yardwatch_core::alert;
use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::Action;
use yardwatch_core::locate::Integrity;
use yardwatch_core::protocol::Alarm;
use yardwatch_core::train::{Consist, LocoId, Mode};
use yardwatch_core::units::{Metres, Speed};
use yardwatch_core::yard::{Level, RailCondition};

use super::ui::text;
use crate::shell::{Language, Phrase, phrases};

phrases! {
    CONTROL_ROOM: "Control room", "指令画面";
    NAME: "Name", "名前";
    PASSWORD: "Password", "パスワード";
    NONE: "None.", "ありません。";
    STATE: "State", "状態";
    TIME: "Time", "時刻";
    LOCO: "Locomotive", "機関車";
    TABLETS: "Tablets", "タブレット";
    TRACK: "Track", "線路";
    NODE: "Node", "接続点";
    TORPEDO: "Torpedo", "トーピード";
    ALERT: "Alert", "警報";
    ALERTS: "Alerts", "警報";
    LEVEL: "Level", "レベル";
    GAP: "Gap", "間隔";
    MARGIN: "Margin", "余裕";
    ACKNOWLEDGED: "Acknowledged", "確認";
    REPLAY: "Replay", "再生";
    CSV: "Download CSV", "CSV を保存";
    CLOSE: "Close", "閉じる";
    UNKNOWN: "Unknown", "不明";
    EMERGENCY_STOP: "Emergency stop", "緊急停止";
    ADVISORY: "Advisory", "注意";
    WARNING: "Warning", "警告";
    CLEAR: "Cleared", "解除";
    DRY: "Dry", "乾燥";
    WET: "Wet", "湿潤";
    SLIPPERY: "Slippery", "滑りやすい";
    PUSHING: "Pushing", "推進";
    TOWING: "Towing", "牽引";
    LOADED: "Loaded", "積車";
    EMPTY: "Empty", "空車";
    LIGHT_ENGINE: "No cars", "単機";
    CARS: "{cars} × {load}", "{load} {cars} 両";
    CLOSED_TRACK: "Track {zone} closed", "線路 {zone} を閉鎖";
    REOPENED_TRACK: "Track {zone} reopened", "線路 {zone} の閉鎖を解除";
    LIMITED: "Track {zone} limited to {speed}", "線路 {zone} を {speed} に制限";
    UNLIMITED: "Limit on track {zone} lifted", "線路 {zone} の速度制限を解除";
    RAIL_SET: "Rail condition: {condition}", "レール状態: {condition}";
    PLACED: "Torpedo {torpedo} parked on {place}", "トーピード {torpedo} を {place} に留置";
    REMOVED: "Torpedo {torpedo} removed", "トーピード {torpedo} を撤去";
    CONSIST_SET: "Consist of {loco}: {consist}", "{loco} の編成: {consist}";
    TRACK_SET: "{loco} put on track {zone}", "{loco} の在線を線路 {zone} に修正";
    BRAKES_ALARM: "Brakes are getting worse. See the Stops tab.", "ブレーキが劣化しています。「定点停止」タブを確認してください。";
    BRAKES_SET: "Brakes of {loco} taken as {delay} s, {offset} m/s²", "{loco} のブレーキ特性を {delay} 秒、{offset} m/s² に設定";
    SIGNED_OFF: "{loco} signed off", "{loco} の運用を終了";
    STOPPED_ALL: "Emergency stop called for every train", "全列車に緊急停止を発令";
    STOPPED_NEAR: "Emergency stop called near {loco}", "{loco} の周辺に緊急停止を発令";
    STOP_ENDED: "Emergency stop ended", "緊急停止を解除";
    CROSSINGS_RESTARTED: "Crossing counts given up: detectors were out of hearing", "検知器の通信途絶により踏切の在線数を破棄";
    CROSSING_RESET: "Crossing {crossing} declared clear", "踏切 {crossing} の在線をリセット";
    STALE: "Stale: no recent position", "位置情報が途絶えています";
    LOST: "Lost: shown where it was last seen", "所在不明: 最終位置を表示中";
    UNPLACED: "Not placed on the track", "線路上に位置を特定できません";
    ABSENT: "Off the yard, or no position yet", "構外、または測位未受信";
    JOURNAL_ALARM: "The journal is not being kept. Warnings go on.", "記録を保存できません。警報は継続しています。";
    BROKER_ALARM: "No positions reach the gateway.", "位置情報がゲートウェイに届いていません。";
    GATEWAY_ALARM: "The gateway needs attention.", "ゲートウェイの点検が必要です。";
}

/// The language for the words that core gives to alerts.
pub fn alert_language() -> alert::Language {
    Language::current().of_alerts()
}

/// Such as "210 · Head-on · 217".
pub fn subject(loco: &LocoId, kind: Kind, other: Option<&LocoId>) -> String {
    let other = other.map(|other| format!(" · {other}")).unwrap_or_default();
    format!("{loco} · {}{other}", alert_language().title(kind))
}

pub fn level(level: Level) -> &'static str {
    [CLEAR, ADVISORY, WARNING][level as usize].get()
}

/// Why a train's position cannot be relied on, unless it can.
pub fn integrity(integrity: Integrity) -> Option<Phrase> {
    match integrity {
        Integrity::Tracked => None,
        Integrity::Stale => Some(STALE),
        Integrity::Lost => Some(LOST),
        Integrity::Unplaced => Some(UNPLACED),
        Integrity::Absent => Some(ABSENT),
    }
}

pub fn rail(condition: RailCondition) -> Phrase {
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
