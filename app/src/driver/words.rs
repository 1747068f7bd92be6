//! The terminal's words. Those of the alerts are in core, beside their sounds.

pub use yardwatch_core::language::messages::driver::*;
use yardwatch_core::protocol::Link;
use yardwatch_core::terminal::{Doubt, Fault, Verdict};
use yardwatch_core::yard::Level;

use crate::shell::Message;

pub fn link(link: Link) -> Message {
    match link {
        Link::Gateway => GATEWAY,
        Link::Peers => PEERS,
        Link::Alone => ALONE,
    }
}

pub fn verdict(verdict: Verdict) -> Message {
    match verdict {
        Verdict::Known(Level::Clear) => CLEAR,
        Verdict::Known(Level::Advisory) => ADVISORY,
        Verdict::Known(Level::Warning) => WARNING,
        Verdict::Unknown(Doubt::NoYard) => NO_YARD,
        Verdict::Unknown(Doubt::OwnPosition) => OWN_UNKNOWN,
        Verdict::Unknown(Doubt::OtherTrains) => OTHERS_UNKNOWN,
        Verdict::Unknown(Doubt::OwnConsist) => CONSIST_UNKNOWN,
        Verdict::Unknown(Doubt::Shadow) => SHADOW,
    }
}

/// What is wrong, and what to do about it.
pub fn fault(fault: Fault) -> (Message, Message) {
    match fault {
        Fault::SoundBlocked => (SOUND_BLOCKED, SOUND_BLOCKED_ADVICE),
        Fault::Slept => (SLEPT, MISSED_ADVICE),
        Fault::Hidden => (HIDDEN, MISSED_ADVICE),
        Fault::NoLink => (NOT_PROTECTED, NO_LINK_ADVICE),
        Fault::NoFix => (NOT_PROTECTED, NO_FIX_ADVICE),
        Fault::PoorFix => (NOT_PROTECTED, POOR_FIX_ADVICE),
        Fault::NoWakeLock => (NO_WAKE_LOCK, NO_WAKE_LOCK_ADVICE),
        Fault::NoLocation => (NO_LOCATION, NO_LOCATION_ADVICE),
        Fault::NoStorage => (NO_STORAGE, NO_STORAGE_ADVICE),
    }
}
