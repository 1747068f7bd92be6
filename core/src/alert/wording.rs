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

/// From north, clockwise.
const SIDES: [Message; 8] = [
    NORTH, NORTH_EAST, EAST, SOUTH_EAST, SOUTH, SOUTH_WEST, WEST, NORTH_WEST,
];

struct Row {
    title: Message,
    /// The title where it is about something with a name, which goes in place of `$loco`.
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
        Kind::Person => row(PERSON, PERSON_NAMED, None),
        Kind::Runaway => row(RUNAWAY, RUNAWAY_NAMED, None),
        Kind::HeadOn => row(HEAD_ON, HEAD_ON_NAMED, None),
        Kind::Converging => row(CONVERGING, CONVERGING_NAMED, None),
        Kind::RearEnd => row(REAR_END, REAR_END_NAMED, None),
        Kind::Obstacle => row(OBSTACLE, OBSTACLE_NAMED, None),
        Kind::Sideswipe => row(SIDESWIPE, SIDESWIPE_NAMED, None),
        Kind::CannotStop => plain(CANNOT_STOP, None),
        Kind::Derailment => row(DERAILMENT, DERAILMENT_NAMED, None),
        Kind::WorkSite => row(WORK_SITE, WORK_SITE_NAMED, None),
        Kind::SwitchUnsure => plain(SWITCH_UNSURE, None),
        Kind::CloseClearance => row(CLOSE_CLEARANCE, CLOSE_CLEARANCE_NAMED, None),
        Kind::LeftFoul => row(LEFT_FOUL, LEFT_FOUL_NAMED, None),
        Kind::WrongConsist => row(WRONG_CONSIST, WRONG_CONSIST_NAMED, None),
        Kind::Derailer => plain(DERAILER, Some(Sound::Notice)),
        Kind::SecureCars => plain(SECURE_CARS, Some(Sound::Notice)),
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
        match conflict.is_for_person {
            true => self.subject_for_person(conflict),
            false => self.subject_for_driver(conflict),
        }
    }

    fn subject_for_driver(self, conflict: &Conflict) -> String {
        let title = self.title(conflict.kind);
        let (kind, naming) = (conflict.kind, row(conflict.kind).naming);
        let (message, value) = match (&conflict.other, conflict.object.as_deref()) {
            (Some(other), _) if kind == Kind::Runaway => (naming, ("loco", other.as_str())),
            (Some(other), _) if conflict.is_unlikely => (UNLIKELY, ("loco", other.as_str())),
            (Some(other), _) if conflict.is_from_behind => (FROM_BEHIND, ("loco", other.as_str())),
            (Some(other), _) => (naming, ("loco", other.as_str())),
            (None, _) if conflict.is_unlikely => (UNLIKELY_HAZARD, ("hazard", title)),
            (None, Some(name)) if conflict.is_held => (HELD, ("name", name)),
            (None, None) if kind == Kind::Runaway => return OWN_RUNAWAY.in_language(self).into(),
            // A parked car is in plain sight, and a runaway's name may be only that of a detector.
            (None, Some(name)) if !kind.is_collision() && kind != Kind::Runaway => {
                (naming, ("loco", name))
            }
            (None, _) => return title.into(),
        };
        message.format(self, &[(value.0, &value.1)])
    }

    /// What a person is told, such as "210 from the east".
    fn subject_for_person(self, conflict: &Conflict) -> String {
        let title = match (conflict.kind, conflict.loco.real()) {
            (Kind::Runaway, Some(loco)) => self.title_naming(Kind::Runaway, loco.as_str()),
            (Kind::Person, _) => conflict.loco.to_string(),
            _ => self.subject_for_driver(conflict),
        };
        let message = match (conflict.arrival, conflict.kind, conflict.level) {
            (Some(arrival), ..) => {
                let side = SIDES[(usize::from(arrival.from_deg) + 22) / 45 % 8].in_language(self);
                return COMES_FROM.format(self, &[("train", &title), ("side", &side)]);
            }
            (None, Kind::Person, Level::Warning) => MOVES_BESIDE,
            (None, Kind::Person, _) if conflict.is_held => HOLDING,
            (None, Kind::Person, _) => STANDS_NEAR,
            (None, ..) => return title,
        };
        message.format(self, &[("train", &title)])
    }

    /// How far, such as "42 m", how soon a train could reach a person, or the limit that is being broken.
    pub fn measure(self, conflict: &Conflict) -> Option<String> {
        if let Some(seconds) = conflict
            .figures
            .and(conflict.arrival)
            .and_then(|it| it.within_s)
        {
            return Some(SECONDS.format(self, &[("n", &seconds)]));
        }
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
        } else if self.conflict.kind == Kind::Person && self.conflict.figures.is_none() {
            // Somebody may work at a standing train for an hour.
            Sound::Notice
        } else {
            Sound::Chime
        };
        (self.acknowledged.is_none() && !self.conflict.is_unlikely)
            .then(|| row(self.conflict.kind).sound.unwrap_or(by_level))
    }
}
