use std::fmt;

use super::LayoutDoubt;
use crate::language::TypedReason;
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
#[error("{}", TypedReason::from(self))]
pub enum Reason {
    UnknownFormat(u32),
    DuplicateId,
    Missing {
        table: &'static str,
        id: String,
    },
    OutOfRange {
        value: f64,
        low: f64,
        high: f64,
    },
    SameEnds,
    PairElsewhere(String),
    PairedWithItself(String),
    NotAPass,
    LockedAndSprung,
    BadId(usize),
    NotATopicLevel,
    Count {
        count: usize,
        low: usize,
        high: usize,
    },
    LessThan(&'static str),
    SameAs(&'static str),
    OffEarth(usize),
    NotAnEndOf(String),
    BadHues,
    #[error(transparent)]
    Doubt(#[from] Doubt),
}

/// Something that is allowed, but is more often a mistake.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum Doubt {
    Guessed(String),
    NearlyMeets {
        zone: String,
        gap: Metres,
    },
    NoPass(String),
    SharpPass {
        zones: [String; 2],
        degrees: f64,
    },
    #[error(transparent)]
    Layout(#[from] LayoutDoubt),
    Unused,
    NotAnEnd(usize),
    ShapeMissesNode {
        node: String,
        gap: Metres,
    },
    ShapeLength(Metres),
    NoShape,
    SeparatePiece {
        zones: usize,
        length: Metres,
    },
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
        TypedReason::from(self).fmt(f)
    }
}

/// The errors that keep a file from becoming a yard; never empty.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", .0.iter().map(Finding::to_string).collect::<Vec<_>>().join("\n"))]
pub struct InvalidYard(pub Vec<Finding>);
