//! The message of the catalogue for each finding. Their English `Display` comes from here too.

use super::LayoutDoubt;
use super::finding::{Doubt, Finding, InvalidYard, Reason};
use crate::language::messages::check::*;
use crate::language::{TypedReason, quoted};

/// Its place, which is in the yard file's own keys, and then its reason.
impl From<&Finding> for TypedReason {
    fn from(
        Finding {
            object,
            field,
            reason,
        }: &Finding,
    ) -> Self {
        let place = match (object.table, &object.entry) {
            ("", _) => (*field).into(),
            (table, None) => format!("{table}, {field}"),
            (table, Some((_, id))) => format!("{table} {id:?}, {field}"),
        };
        Self::verbatim(place).with_details([reason.into()])
    }
}

impl From<&InvalidYard> for TypedReason {
    fn from(InvalidYard(findings): &InvalidYard) -> Self {
        Self::verbatim("").with_details(findings.iter().map(Into::into))
    }
}

impl From<&Reason> for TypedReason {
    fn from(reason: &Reason) -> Self {
        match reason {
            Reason::LessThan("the margin before it") => MARGINS_UNSORTED.into(),
            Reason::SameAs("the crossing's own id") => OWN_NEIGHBOUR.into(),
            Reason::UnknownFormat(format) => Self::new(UNKNOWN_FORMAT, &[("format", format)]),
            Reason::DuplicateId => DUPLICATE_ID.into(),
            Reason::Missing { table, id } => {
                Self::new(MISSING, &[("table", table), ("id", &quoted(id))])
            }
            Reason::OutOfRange { value, low, high } => Self::new(
                OUT_OF_RANGE,
                &[("value", value), ("low", low), ("high", high)],
            ),
            Reason::SameEnds => SAME_ENDS.into(),
            Reason::PairElsewhere(zone) => Self::new(PAIR_ELSEWHERE, &[("zone", &quoted(zone))]),
            Reason::PairedWithItself(zone) => {
                Self::new(PAIRED_WITH_ITSELF, &[("zone", &quoted(zone))])
            }
            Reason::NotAPass => NOT_A_PASS.into(),
            Reason::LockedAndSprung => LOCKED_AND_SPRUNG.into(),
            Reason::BadId(most) => Self::new(BAD_ID, &[("most", most)]),
            Reason::NotATopicLevel => NOT_A_TOPIC_LEVEL.into(),
            Reason::Count { count, low, high } => {
                Self::new(COUNT, &[("low", low), ("high", high), ("count", count)])
            }
            Reason::LessThan(field) => Self::new(LESS_THAN, &[("field", field)]),
            Reason::SameAs(field) => Self::new(SAME_AS, &[("field", field)]),
            Reason::OffEarth(point) => Self::new(OFF_EARTH, &[("point", point)]),
            Reason::NotAnEndOf(zone) => Self::new(NOT_AN_END_OF, &[("zone", &quoted(zone))]),
            Reason::BadHues => BAD_HUES.into(),
            Reason::Doubt(doubt) => doubt.into(),
        }
    }
}

impl From<&Doubt> for TypedReason {
    fn from(doubt: &Doubt) -> Self {
        match doubt {
            Doubt::Guessed(text) => guess(text),
            Doubt::Layout(doubt) => doubt.into(),
            Doubt::NearlyMeets { zone, gap } => Self::new(
                NEARLY_MEETS,
                &[
                    ("gap", &format_args!("{:.1}", gap.0)),
                    ("zone", &quoted(zone)),
                ],
            ),
            Doubt::NoPass(zone) => Self::new(NO_PASS, &[("zone", &quoted(zone))]),
            Doubt::SharpPass {
                zones: [from, to],
                degrees,
            } => Self::new(
                SHARP_PASS,
                &[
                    ("from", &quoted(from)),
                    ("to", &quoted(to)),
                    ("degrees", &format_args!("{:.0}", degrees)),
                ],
            ),
            Doubt::Unused => UNUSED.into(),
            Doubt::NotAnEnd(zones) => Self::new(NOT_AN_END, &[("zones", zones)]),
            Doubt::ShapeMissesNode { node, gap } => Self::new(
                SHAPE_MISSES_NODE,
                &[
                    ("gap", &format_args!("{:.1}", gap.0)),
                    ("node", &quoted(node)),
                ],
            ),
            Doubt::ShapeLength(length) => Self::new(
                SHAPE_LENGTH,
                &[("length", &format_args!("{:.1}", length.0))],
            ),
            Doubt::Crosses { zone, .. } => Self::new(CROSSES, &[("zone", &quoted(zone))]),
            Doubt::NoShape => NO_SHAPE.into(),
            Doubt::SeparatePiece { zones, length } => Self::new(
                SEPARATE_PIECE,
                &[
                    ("zones", zones),
                    ("length", &format_args!("{:.0}", length.0)),
                ],
            ),
        }
    }
}

impl From<&LayoutDoubt> for TypedReason {
    fn from(doubt: &LayoutDoubt) -> Self {
        match doubt {
            LayoutDoubt::NoRoute { start, stop } => Self::new(
                NO_ROUTE,
                &[("start", &quoted(start)), ("stop", &quoted(stop))],
            ),
            LayoutDoubt::TooShort { start, speed, time } => Self::new(
                TOO_SHORT,
                &[
                    ("kmh", &format_args!("{:.0}", speed.kmh())),
                    ("start", &quoted(start)),
                    ("seconds", &format_args!("{:.0}", time.0)),
                ],
            ),
            LayoutDoubt::UnguardedBranch { node, zone } => Self::new(
                UNGUARDED_BRANCH,
                &[("zone", &quoted(zone)), ("node", &quoted(node))],
            ),
            LayoutDoubt::NotDirectional(detector) => {
                Self::new(NOT_DIRECTIONAL, &[("detector", &quoted(detector))])
            }
            LayoutDoubt::NeighbourApart(crossing) => {
                Self::new(NEIGHBOUR_APART, &[("crossing", &quoted(crossing))])
            }
            LayoutDoubt::NeighbourElsewhere(crossing) => {
                Self::new(NEIGHBOUR_ELSEWHERE, &[("crossing", &quoted(crossing))])
            }
            LayoutDoubt::NoApproach(zone) => Self::new(NO_APPROACH, &[("zone", &quoted(zone))]),
        }
    }
}

/// The importer writes its guesses into the yard file in English, and people may add their own.
fn guess(text: &str) -> TypedReason {
    let guesses = ALL
        .iter()
        .filter(|code| code.id.starts_with("check-guess-"));
    TypedReason::recognise(text, guesses)
}
