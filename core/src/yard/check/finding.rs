use std::fmt;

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

impl Object {
    pub fn top() -> Self {
        Self {
            table: "",
            entry: None,
        }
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
