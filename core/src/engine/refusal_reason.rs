//! The message of the catalogue for each refusal.

use super::{Engine, Refusal};
use crate::language::messages::refusal::*;
use crate::language::{TypedReason, quoted};
use crate::locate::ParkedCars;

impl From<&Refusal> for TypedReason {
    fn from(refusal: &Refusal) -> Self {
        match refusal {
            Refusal::Lookup(error) => error.into(),
            Refusal::Report(error) => error.into(),
            Refusal::Register(error) => error.into(),
            Refusal::OutOfRange(field) => Self::new(OUT_OF_RANGE, &[("field", field)]),
            Refusal::NotPassable {
                node,
                set: [one, other],
            } => Self::new(
                NOT_PASSABLE,
                &[
                    ("one", &quoted(one)),
                    ("other", &quoted(other)),
                    ("node", &quoted(node)),
                ],
            ),
            Refusal::UnknownLoco(loco) => Self::new(UNKNOWN_LOCO, &[("loco", loco)]),
            Refusal::UnknownTorpedo(torpedo) => {
                Self::new(UNKNOWN_TORPEDO, &[("torpedo", &quoted(torpedo))])
            }
            Refusal::TooFar { loco, zone } => {
                Self::new(TOO_FAR, &[("loco", loco), ("zone", &quoted(zone))])
            }
            Refusal::UnknownDetector(detector) => {
                Self::new(UNKNOWN_DETECTOR, &[("detector", &quoted(detector))])
            }
            Refusal::UnknownCrossing(crossing) => {
                Self::new(UNKNOWN_CROSSING, &[("crossing", &quoted(crossing))])
            }
            Refusal::UnknownPerson(name) => Self::new(UNKNOWN_PERSON, &[("name", name)]),
            Refusal::IsBetween(name) => Self::new(IS_BETWEEN, &[("name", name)]),
            Refusal::TooManyPeople => Self::new(TOO_MANY_PEOPLE, &[("count", &Engine::MAX_PEOPLE)]),
            Refusal::UnknownSite(site) => Self::new(UNKNOWN_SITE, &[("name", &quoted(site))]),
            Refusal::UnknownDanger(id) => Self::new(UNKNOWN_DANGER, &[("name", &quoted(id))]),
            Refusal::NoSuchAlert => NO_SUCH_ALERT.into(),
            Refusal::TooManyTrains => Self::new(TOO_MANY_TRAINS, &[("count", &Engine::MAX_TRAINS)]),
            Refusal::TooManyParked => Self::new(TOO_MANY_PARKED, &[("count", &ParkedCars::MAX)]),
            Refusal::Foreign => FOREIGN.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crossing::ReportError;
    use crate::language::Language;
    use crate::register::RegisterError;
    use crate::units::Metres;
    use crate::yard::LookupError;

    #[test]
    fn a_refusal_reads_the_same_in_english_and_is_translated() {
        let (loco, id) = (|| "210".parse().unwrap(), String::from);
        for refusal in [
            LookupError::Zone(id("Z")).into(),
            LookupError::Node(id("n")).into(),
            LookupError::NotAnEnd {
                zone: id("Z"),
                node: id("n"),
            }
            .into(),
            LookupError::OffZone {
                zone: id("Z"),
                offset: Metres(120.5),
                length: Metres(100.0),
            }
            .into(),
            ReportError::Layout(id("C")).into(),
            ReportError::Version(id("C"), 2).into(),
            Refusal::OutOfRange("cars"),
            Refusal::NotPassable {
                node: id("n"),
                set: [id("Y"), id("Z")],
            },
            Refusal::UnknownLoco(loco()),
            Refusal::UnknownTorpedo(id("T")),
            Refusal::TooFar {
                loco: loco(),
                zone: id("Z"),
            },
            Refusal::UnknownDetector(id("D")),
            Refusal::UnknownCrossing(id("C")),
            Refusal::NoSuchAlert,
            Refusal::TooManyTrains,
            Refusal::TooManyParked,
            Refusal::Foreign,
            RegisterError::NotInTrain(id("T")).into(),
            RegisterError::TrainFull(2).into(),
        ] {
            let reason = TypedReason::from(&refusal);
            assert_eq!(reason.to_string(), refusal.to_string());
            assert!(!reason.in_language(Language::Japanese).is_ascii());
        }
    }
}
