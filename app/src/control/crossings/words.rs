use yardwatch_core::crossing::{CrossingState, Fault, Mode};
use yardwatch_core::units::Timestamp;

use crate::control::words::UNKNOWN;
use crate::shell::{Phrase, phrases};

phrases! {
    CROSSINGS: "Crossings", "踏切";
    CROSSING: "Crossing", "踏切";
    MODE: "Mode", "モード";
    ROAD: "Road", "道路";
    CLOSED: "Closed", "遮断率";
    CLOSED_FOR: "{crossing}: closed for {span} since {time}. Closures: {n}.", "{crossing}: {time} 以降の遮断は {n} 回、計 {span}。";
    COUNTS: "Trains counted", "在線数";
    APPROACH: "Approach", "進入方向";
    OWN: "Own", "自踏切";
    SECOND: "Between neighbours", "隣接踏切間";
    DETECTORS: "Detectors", "検知器";
    DETECTOR: "Detector", "検知器";
    BREAK_OR_MEND: "Break / mend", "故障 / 復旧";
    RESET: "Reset", "リセット";
    RESET_QUESTION: "The road may open at once. Has someone seen that no train is between the detectors of {crossing}?", "直ちに遮断が解除されることがあります。{crossing} の検知器間に列車がいないことを確認しましたか。";
    NETWORK: "Network", "連携";
    LOCAL: "Local", "単独";
    DEGRADED: "Degraded", "縮退";
    FAILURE: "Failure", "故障";
    SELF_TEST: "Self-test", "自己診断";
    UNHEARD: "Not heard", "通信途絶";
    OPEN: "Open", "開放";
    WARNING: "Warning", "警報中";
    OBSTRUCTED: "Obstructed", "支障あり";
    WORKING: "Working", "正常";
    REPORTED: "Reports a fault", "故障を通知";
    SILENT: "No heartbeat", "定期通知なし";
    STUCK: "Stuck occupied", "検知したまま";
    OUT_OF_ORDER: "Lost a nose or tail", "先頭・後尾の欠落";
    NO_DIRECTION: "Gave no direction", "方向の通知なし";
    BELOW_ZERO: "Count below zero", "在線数が負";
    NEVER_COUNTED_IN: "Saw a train that never came in", "進入していない列車を検知";
    MISSED_TRAIN: "Missed a train", "列車の検知漏れ";
}

/// Its mode, and the state of its road.
pub fn condition(state: &CrossingState, now: Timestamp) -> [Phrase; 2] {
    let status = &state.status;
    let mode = match status.mode {
        _ if state.is_stale(now) => return [UNHEARD, UNKNOWN],
        _ if status.self_test => SELF_TEST,
        Mode::Network => NETWORK,
        Mode::Local => LOCAL,
        Mode::Degraded => DEGRADED,
        Mode::Failure => FAILURE,
    };
    let road = match (status.obstructed, status.warning) {
        (true, _) => OBSTRUCTED,
        (false, true) => WARNING,
        (false, false) => OPEN,
    };
    [mode, road]
}

pub fn fault(fault: Fault) -> Phrase {
    match fault {
        Fault::Reported => REPORTED,
        Fault::Silent => SILENT,
        Fault::Stuck => STUCK,
        Fault::OutOfOrder => OUT_OF_ORDER,
        Fault::NoDirection => NO_DIRECTION,
        Fault::BelowZero => BELOW_ZERO,
        Fault::NeverCountedIn => NEVER_COUNTED_IN,
        Fault::MissedTrain => MISSED_TRAIN,
    }
}
