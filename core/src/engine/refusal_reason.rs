//! The message of the catalogue for each refusal.

use super::{Engine, Refusal};
use crate::crossing::ReportError;
use crate::language::messages::refusal::*;
use crate::language::{TypedReason, quoted};
use crate::locate::ParkedCars;
use crate::yard::LookupError;

impl From<&Refusal> for TypedReason {
    fn from(refusal: &Refusal) -> Self {
        match refusal {
            Refusal::Lookup(error) => lookup(error),
            Refusal::Report(error) => report(error),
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
            Refusal::NoSuchAlert => NO_SUCH_ALERT.into(),
            Refusal::TooManyTrains => Self::new(TOO_MANY_TRAINS, &[("count", &Engine::MAX_TRAINS)]),
            Refusal::TooManyParked => Self::new(TOO_MANY_PARKED, &[("count", &ParkedCars::MAX)]),
            Refusal::Foreign => FOREIGN.into(),
        }
    }
}

fn lookup(error: &LookupError) -> TypedReason {
    match error {
        LookupError::Zone(zone) => TypedReason::new(LOOKUP_ZONE, &[("zone", &quoted(zone))]),
        LookupError::Node(node) => TypedReason::new(LOOKUP_NODE, &[("node", &quoted(node))]),
        LookupError::NotAnEnd { zone, node } => TypedReason::new(
            LOOKUP_NOT_AN_END,
            &[("node", &quoted(node)), ("zone", &quoted(zone))],
        ),
        LookupError::OffZone {
            zone,
            offset,
            length,
        } => TypedReason::new(
            LOOKUP_OFF_ZONE,
            &[
                ("offset", &offset.0),
                ("zone", &quoted(zone)),
                ("length", &length.0),
            ],
        ),
    }
}

fn report(error: &ReportError) -> TypedReason {
    match error {
        ReportError::Version(crossing, version) => TypedReason::new(
            REPORT_VERSION,
            &[("crossing", &quoted(crossing)), ("version", version)],
        ),
        ReportError::Layout(crossing) => {
            TypedReason::new(REPORT_LAYOUT, &[("crossing", &quoted(crossing))])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Language;
    use crate::units::Metres;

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
        ] {
            let reason = TypedReason::from(&refusal);
            assert_eq!(reason.to_string(), refusal.to_string());
            assert!(!reason.in_language(Language::Japanese).is_ascii());
        }
    }
}
