//! The one table that gives each alert its words and its sound. Priority is the order of [`Kind`].

use super::Alert;
use crate::conflict::{Conflict, Kind};
pub use crate::language::Language;
use crate::language::Message;
use crate::language::messages::alert::*;
use crate::yard::Level;

/// From the least insistent to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sound {
    /// Soft ticks that follow the distance.
    Countdown,
    /// Once, for something that is no longer known.
    Notice,
    /// For an advisory.
    Chime,
    /// For a warning.
    Siren,
    /// For a call to stop at once.
    Emergency,
}

struct Row {
    title: Message,
    /// The title where there is another locomotive, whose id goes in place of `$loco`.
    naming: Message,
    /// `None` follows the level: a chime for an advisory and a siren for a warning.
    sound: Option<Sound>,
}

#[rustfmt::skip]
fn row(kind: Kind) -> Row {
    let row = |title, naming, sound| Row { title, naming, sound };
    let plain = |title, sound| row(title, title, sound);
    match kind {
        Kind::EmergencyStop => row(EMERGENCY_STOP, EMERGENCY_STOP_NAMED, Some(Sound::Emergency)),
        Kind::HeadOn => row(HEAD_ON, HEAD_ON_NAMED, None),
        Kind::Converging => row(CONVERGING, CONVERGING_NAMED, None),
        Kind::RearEnd => row(REAR_END, REAR_END_NAMED, None),
        Kind::Obstacle => row(OBSTACLE, OBSTACLE_NAMED, None),
        Kind::Sideswipe => row(SIDESWIPE, SIDESWIPE_NAMED, None),
        Kind::CannotStop => plain(CANNOT_STOP, None),
        Kind::CrossingObstructed => plain(CROSSING_OBSTRUCTED, None),
        Kind::CrossingOpen => plain(CROSSING_OPEN, None),
        Kind::CrossingUnknown => plain(CROSSING_UNKNOWN, None),
        Kind::CrossingFailed => plain(CROSSING_FAILED, None),
        Kind::ClosedTrack => plain(CLOSED_TRACK, None),
        Kind::EndOfTrack => plain(END_OF_TRACK, None),
        Kind::WrongSwitch => plain(WRONG_SWITCH, None),
        Kind::Overspeed => plain(OVERSPEED, None),
        Kind::Coupling => row(COUPLING, COUPLING_NAMED, Some(Sound::Countdown)),
        Kind::PositionLost => plain(POSITION_LOST, Some(Sound::Notice)),
        Kind::LostTrain => row(LOST_TRAIN, LOST_TRAIN_NAMED, Some(Sound::Notice)),
        Kind::SilentTrain => row(SILENT_TRAIN, SILENT_TRAIN_NAMED, Some(Sound::Notice)),
    }
}

impl Language {
    /// The name of a kind of alert, as in a list or a report.
    pub fn title(self, kind: Kind) -> &'static str {
        row(kind).title.in_language(self)
    }

    /// The name of an alert about another locomotive or a parked car, such as "Too close to T9".
    pub fn title_naming(self, kind: Kind, vehicle: &str) -> String {
        row(kind).naming.format(self, &[("loco", &vehicle)])
    }

    /// What the danger is, such as "Head-on with 210".
    pub fn subject(self, conflict: &Conflict) -> String {
        let title = self.title(conflict.kind);
        let (message, value) = match &conflict.other {
            Some(other) if conflict.is_unlikely => (UNLIKELY, ("loco", other.as_str())),
            Some(other) if conflict.is_from_behind => (FROM_BEHIND, ("loco", other.as_str())),
            Some(other) => (row(conflict.kind).naming, ("loco", other.as_str())),
            None if conflict.is_unlikely => (UNLIKELY_HAZARD, ("hazard", title)),
            None => return title.into(),
        };
        message.format(self, &[(value.0, &value.1)])
    }

    /// How far, such as "42 m", or the limit that is being broken.
    pub fn measure(self, conflict: &Conflict) -> Option<String> {
        let gap = conflict
            .figures
            .map(|figures| format!("{} m", figures.gap().0.floor() as i64));
        let limit = conflict.speed_limit.map(|limit| limit.kmh().round() as i64);
        gap.or(limit.map(|kmh| LIMIT.format(self, &[("kmh", &kmh)])))
    }

    /// Such as "Head-on with 210, 42 m".
    pub fn headline(self, conflict: &Conflict) -> String {
        let subject = self.subject(conflict);
        self.measure(conflict).map_or_else(
            || subject.clone(),
            |measure| HEADLINE.format(self, &[("subject", &subject), ("measure", &measure)]),
        )
    }
}

impl Alert {
    /// `None` once it is acknowledged, and for a danger that lies only on an unlikely track.
    pub fn sound(&self) -> Option<Sound> {
        let by_level = if self.conflict.level == Level::Warning {
            Sound::Siren
        } else {
            Sound::Chime
        };
        (self.acknowledged.is_none() && !self.conflict.is_unlikely)
            .then(|| row(self.conflict.kind).sound.unwrap_or(by_level))
    }
}
