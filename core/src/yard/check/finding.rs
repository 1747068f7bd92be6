use std::fmt;

use super::LayoutDoubt;
use crate::language::TypedReason;
use crate::units::Metres;
use crate::yard::LatLon;

/// Whether a finding keeps the file from being used.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The yard works, but someone who knows the ground should look.
    Doubt,
    /// The file cannot become a yard.
    Error,
}

/// A table of the yard file.
#[derive(Debug, Clone, PartialEq)]
pub struct Object {
    /// Empty for the top level.
    pub table: &'static str,
    /// Which of the `[[table]]`s, and its id.
    pub entry: Option<(usize, String)>,
}

impl Severity {
    /// `doubt` or `error`, whatever the language.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Doubt => "doubt",
            Self::Error => "error",
        }
    }
}

impl Object {
    /// The keys that stand outside every table.
    pub fn top() -> Self {
        Self::table("")
    }

    /// A table as a whole, and no one entry of it.
    pub fn table(table: &'static str) -> Self {
        Self { table, entry: None }
    }

    /// One of the `[[table]]`s. `index` counts from 0.
    pub fn entry(table: &'static str, index: usize, id: &str) -> Self {
        Self {
            table,
            entry: Some((index, id.into())),
        }
    }
}

/// What is wrong with a field. It displays in English.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum Reason {
    /// The file has this format number, which this release does not read.
    UnknownFormat(u32),
    /// An earlier entry of the table has the same id.
    DuplicateId,
    /// The field names an entry that the file does not have.
    Missing {
        /// Where the entry was looked for.
        table: &'static str,
        /// As the field gives it.
        id: String,
    },
    /// A number lies outside its limits.
    OutOfRange {
        /// In the field's own unit.
        value: f64,
        /// The least that is allowed.
        low: f64,
        /// The most that is allowed.
        high: f64,
    },
    /// A zone starts and ends at the same node.
    SameEnds,
    /// A pass names this zone, which does not end at the node.
    PairElsewhere(String),
    /// This zone is on both sides of a pass or a pinch.
    PairedWithItself(String),
    /// The pair of zones is not one of the node's passes.
    NotAPass,
    /// A switch may be locked or sprung, but not both.
    LockedAndSprung,
    /// The id is empty, has a control character, or has more than this many characters.
    BadId(usize),
    /// The id holds `/`, `+` or `#`, so it cannot be part of an MQTT topic.
    NotATopicLevel,
    /// A list has too few items or too many.
    Count {
        /// How many it has.
        count: usize,
        /// The fewest that are allowed.
        low: usize,
        /// The most that are allowed.
        high: usize,
    },
    /// The value must be at least as great as the one named here.
    LessThan(&'static str),
    /// The value must differ from the one named here.
    SameAs(&'static str),
    /// This point of a shape, counted from 1, has an impossible latitude or longitude.
    OffEarth(usize),
    /// The node is at neither end of this zone.
    NotAnEndOf(String),
    /// The signs' hues must span from 1° to less than 180°, with the paint's among them.
    BadHues,
    /// Not an error: the yard can still be used.
    #[error(transparent)]
    Doubt(#[from] Doubt),
}

/// Something that is allowed, but is more often a mistake.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum Doubt {
    /// A note in a node's `doubt` or a zone's `doubts`, left by the importer or by a person.
    Guessed(String),
    /// A track ends just short of another, and may be meant to join it.
    NearlyMeets {
        /// The id of the other track.
        zone: String,
        /// From the end to that track.
        gap: Metres,
    },
    /// This zone meets others at the node, but no pass leads into it.
    NoPass(String),
    /// A pass turns more sharply than track is likely to.
    SharpPass {
        /// The ids of the zones that it joins.
        zones: [String; 2],
        /// The change of direction; 0 is straight on.
        degrees: f64,
    },
    /// About the detectors of a crossing.
    #[error(transparent)]
    Layout(#[from] LayoutDoubt),
    /// No zone ends at the node.
    Unused,
    /// The node is marked as an end of track, but this many zones meet there.
    NotAnEnd(usize),
    /// A zone's shape ends away from its node.
    ShapeMissesNode {
        /// The id of the node at that end.
        node: String,
        /// From the node to the end of the shape.
        gap: Metres,
    },
    /// The shape is this long, which disagrees with the zone's `length_m`.
    ShapeLength(Metres),
    /// The zone crosses another with neither a node nor a bridge there.
    Crosses {
        /// The id of the other zone.
        zone: String,
        /// Where they cross.
        at: LatLon,
    },
    /// The zone has no shape, though others have.
    NoShape,
    /// The zone is in a piece of track that is not joined to the longest piece.
    SeparatePiece {
        /// How many zones the piece has.
        zones: usize,
        /// Of all its zones together.
        length: Metres,
    },
}

/// One error or doubt, and where in the yard file it is.
#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    /// The table or entry that it is about.
    pub object: Object,
    /// The key, as the file spells it.
    pub field: &'static str,
    /// What is wrong there.
    pub reason: Reason,
}

impl Finding {
    /// The severity follows from `reason`.
    pub fn new(object: Object, field: &'static str, reason: Reason) -> Self {
        Self {
            object,
            field,
            reason,
        }
    }

    /// An error, unless the reason is a [`Doubt`].
    pub fn severity(&self) -> Severity {
        match self.reason {
            Reason::Doubt(_) => Severity::Doubt,
            _ => Severity::Error,
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        TypedReason::from(self).fmt(f)
    }
}

/// The errors that keep a file from becoming a yard; never empty.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", .0.iter().map(Finding::to_string).collect::<Vec<_>>().join("\n"))]
pub struct InvalidYard(pub Vec<Finding>);
