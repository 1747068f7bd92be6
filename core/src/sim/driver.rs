//! How a driver answers a warning.

use std::collections::BTreeSet;

use crate::conflict::Kind;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};
use crate::yard::Level;

/// What ETCS allows between a warning and the brake handle.
pub const REACTION: Seconds = Seconds(4.0);

/// A warned driver brakes to a stand, even if the warning ends first, and waits there for it to end.
#[derive(Debug, Clone, Default)]
pub(super) struct Driver {
    brakes_from: Option<Timestamp>,
    is_released: bool,
    /// Those on the screen, by what and whom they are about.
    warnings: BTreeSet<(Kind, Option<LocoId>)>,
}

impl Driver {
    pub fn hear(&mut self, about: (Kind, Option<LocoId>), level: Level, now: Timestamp) {
        if level == Level::Warning {
            self.warnings.insert(about);
            self.warn(now);
        } else if self.warnings.remove(&about) && self.warnings.is_empty() {
            self.release();
        }
    }

    pub fn warn(&mut self, at: Timestamp) {
        self.brakes_from.get_or_insert(at + REACTION);
        self.is_released = false;
    }

    pub fn release(&mut self) {
        self.is_released = true;
    }

    pub fn is_warned(&self) -> bool {
        self.brakes_from.is_some()
    }

    /// For how long the handle has been at full brake, if it is.
    pub fn braking_for(&mut self, now: Timestamp, is_standing: bool) -> Option<Seconds> {
        if is_standing && self.is_released {
            self.brakes_from = None;
        }
        let from = self.brakes_from.filter(|from| *from <= now)?;
        Some(now - from)
    }
}
