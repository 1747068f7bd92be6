//! What can keep a tablet from alerting its driver.

use crate::units::{Seconds, Timestamp};

/// A longer gap between two steps means that the tablet slept, or the page was frozen.
const LONGEST_GAP: Seconds = Seconds(5.0);
/// Browsers take a moment to start sound or to grant a lock.
const SETTLING: Seconds = Seconds(1.0);

/// What the browser allows at present.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Device {
    /// Audio has been allowed, and is running.
    pub can_sound: bool,
    /// The page is on the screen.
    pub is_visible: bool,
    /// It holds a wake lock, so the screen stays on.
    pub stays_awake: bool,
    /// It may use the tablet's own position.
    pub may_locate: bool,
    /// It can keep data for the next start.
    pub can_store: bool,
}

impl Device {
    /// A browser that allows everything.
    pub const WORKING: Self = Self {
        can_sound: true,
        is_visible: true,
        stays_awake: true,
        may_locate: true,
        can_store: true,
    };
}

/// The most serious first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// The browser will not play sound.
    SoundBlocked,
    /// The page was suspended for a while.
    Slept,
    /// The page is not on the screen, or was not.
    Hidden,
    /// It is carried, and hears of no train at all.
    NoLink,
    /// It is carried, and has no recent position.
    NoFix,
    /// It is carried, and its position is too vague to tell one track from another.
    PoorFix,
    /// The screen may switch itself off.
    NoWakeLock,
    /// The tablet's own position is not available as a fallback.
    NoLocation,
    /// Nothing can be kept for a start without the gateway.
    NoStorage,
}

impl Fault {
    /// Whether an alert could be missed, or may have been. The others only weaken a fallback.
    pub fn is_loud(self) -> bool {
        self <= Self::PoorFix
    }

    /// Whether the terminal cannot protect its person for as long as it lasts.
    pub fn is_of_person(self) -> bool {
        matches!(self, Self::NoLink | Self::NoFix | Self::PoorFix)
    }

    /// The word that stands for it in messages and files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::SoundBlocked => "sound_blocked",
            Self::Slept => "slept",
            Self::Hidden => "hidden",
            Self::NoLink => "no_link",
            Self::NoFix => "no_fix",
            Self::PoorFix => "poor_fix",
            Self::NoWakeLock => "no_wake_lock",
            Self::NoLocation => "no_location",
            Self::NoStorage => "no_storage",
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Faults {
    last_step: Option<Timestamp>,
    /// These two are over by the time that anyone can see them, so they stay until dismissed.
    was_hidden: bool,
    has_slept: bool,
    mute_since: Option<Timestamp>,
    unlocked_since: Option<Timestamp>,
}

impl Faults {
    /// Call it on every step of a shift.
    pub fn find(&mut self, device: Device, carried: Option<Fault>, now: Timestamp) -> Vec<Fault> {
        let last_step = self.last_step.replace(now);
        self.has_slept |= last_step.is_some_and(|last| now - last > LONGEST_GAP);
        self.was_hidden |= !device.is_visible;
        let lasts = |since: &mut Option<Timestamp>, is_well: bool| {
            *since = (!is_well).then(|| since.map_or(now, |since| since.min(now)));
            since.is_some_and(|since| now - since >= SETTLING)
        };
        let faults = [
            (
                Fault::SoundBlocked,
                lasts(&mut self.mute_since, device.can_sound),
            ),
            (Fault::Slept, self.has_slept),
            (Fault::Hidden, self.was_hidden),
            (carried.unwrap_or(Fault::NoFix), carried.is_some()),
            (
                Fault::NoWakeLock,
                lasts(&mut self.unlocked_since, device.stays_awake),
            ),
            (Fault::NoLocation, !device.may_locate),
            (Fault::NoStorage, !device.can_store),
        ];
        let present = faults.into_iter().filter(|(_, is_present)| *is_present);
        present.map(|(fault, _)| fault).collect()
    }

    pub fn dismiss(&mut self) {
        (self.was_hidden, self.has_slept) = (false, false);
    }
}
