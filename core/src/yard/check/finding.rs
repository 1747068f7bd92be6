use std::fmt;

use super::LayoutDoubt;
use crate::units::Metres;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The yard works, but someone who knows the ground should look.
    Doubt,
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
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Doubt => "doubt",
            Self::Error => "error",
        }
    }
}

impl Object {
    pub fn top() -> Self {
        Self::table("")
    }

    pub fn table(table: &'static str) -> Self {
        Self { table, entry: None }
    }

    pub fn entry(table: &'static str, index: usize, id: &str) -> Self {
        Self {
            table,
            entry: Some((index, id.into())),
        }
    }
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Reason {
    #[error("format {0} is not known to this release")]
    UnknownFormat(u32),
    #[error("an earlier entry has the same id")]
    DuplicateId,
    #[error("there is no {table} {id:?}")]
    Missing { table: &'static str, id: String },
    #[error("{value} is not between {low} and {high}")]
    OutOfRange { value: f64, low: f64, high: f64 },
    #[error("a zone must join two different nodes")]
    SameEnds,
    #[error("zone {0:?} does not meet this node")]
    PairElsewhere(String),
    #[error("zone {0:?} is paired with itself")]
    PairedWithItself(String),
    #[error("the node's passes do not have this pair")]
    NotAPass,
    #[error("a switch is either locked or sprung")]
    LockedAndSprung,
    #[error("an id has 1 to {0} characters, and no control character")]
    BadId(usize),
    #[error("this id becomes part of an MQTT topic, so it cannot hold /, + or #")]
    NotATopicLevel,
    #[error("there must be {low} to {high} of these, and there are {count}")]
    Count {
        count: usize,
        low: usize,
        high: usize,
    },
    #[error("it must not be less than {0}")]
    LessThan(&'static str),
    #[error("it must differ from {0}")]
    SameAs(&'static str),
    #[error("point {0} is not a [longitude, latitude] in degrees")]
    OffEarth(usize),
    #[error("it must be one of the two ends of zone {0:?}")]
    NotAnEndOf(String),
    #[error("the hues must span less than 180°, with paint_deg among them")]
    BadHues,
    #[error(transparent)]
    Doubt(#[from] Doubt),
}

/// Something that is allowed, but is more often a mistake.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Doubt {
    #[error("{0}")]
    Guessed(String),
    #[error("the track ends {:.1} m short of zone {zone:?}; should they be joined?", gap.0)]
    NearlyMeets { zone: String, gap: Metres },
    #[error("no train can pass this node from zone {0:?}")]
    NoPass(String),
    #[error("passing from zone {:?} to {:?} turns a train by {degrees:.0}°", zones[0], zones[1])]
    SharpPass { zones: [String; 2], degrees: f64 },
    #[error(transparent)]
    Layout(#[from] LayoutDoubt),
    #[error("no zone meets this node")]
    Unused,
    #[error("{0} zones meet here, so the track does not end")]
    NotAnEnd(usize),
    #[error("it ends {:.1} m from where the other zones put node {node:?}", gap.0)]
    ShapeMissesNode { node: String, gap: Metres },
    #[error("the shape is {:.1} m long", .0.0)]
    ShapeLength(Metres),
    #[error("other zones have one; without it, no fix is ever placed on this zone")]
    NoShape,
    #[error("it is in a piece of {zones} zone(s), {:.0} m in all, that is not joined to the largest", length.0)]
    SeparatePiece { zones: usize, length: Metres },
}

#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub object: Object,
    pub field: &'static str,
    pub reason: Reason,
}

impl Finding {
    pub fn new(object: Object, field: &'static str, reason: Reason) -> Self {
        Self {
            object,
            field,
            reason,
        }
    }

    pub fn severity(&self) -> Severity {
        match self.reason {
            Reason::Doubt(_) => Severity::Doubt,
            _ => Severity::Error,
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.object.table, &self.object.entry) {
            ("", _) => {}
            (table, None) => write!(f, "{table}, ")?,
            (table, Some((_, id))) => write!(f, "{table} {id:?}, ")?,
        }
        write!(f, "{}: {}", self.field, self.reason)
    }
}

/// The errors that keep a file from becoming a yard; never empty.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", .0.iter().map(Finding::to_string).collect::<Vec<_>>().join("\n"))]
pub struct InvalidYard(pub Vec<Finding>);
