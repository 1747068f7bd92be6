//! How the state of a crossing is shown, on the map and in its tab.

use yardwatch_core::crossing::{CrossingState, Fault, Mode};
use yardwatch_core::language::messages::crossings::*;
use yardwatch_core::units::Timestamp;

use super::ui::Tone;
use super::words::UNKNOWN;
use crate::shell::Message;

/// Its mode, and the state of its road.
pub fn condition(state: &CrossingState, now: Timestamp) -> [Message; 2] {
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

pub fn fault(fault: Fault) -> Message {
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

pub fn tone(state: &CrossingState, now: Timestamp) -> Tone {
    let status = &state.status;
    if status.obstructed {
        return Tone::Warning;
    }
    Tone::Fault
        .when(state.is_stale(now) || status.mode >= Mode::Degraded || !status.faults.is_empty())
}
