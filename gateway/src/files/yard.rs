//! The yard file.

use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;
use toml::de::{DeTable, DeValue};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::yard::check::{self, Finding, Object, Reason, Severity};
use yardwatch_core::yard::{FORMAT, Yard, YardFile};

use super::text;
use crate::any_case;

/// An error message lists this many problems; `check` lists them all.
const MAX_LISTED: usize = 20;

/// Something wrong or doubtful in the text of a yard file.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    pub severity: Severity,
    pub line: usize,
    pub message: TypedReason,
}

/// Why a text is not a yard; never empty.
#[derive(Debug, thiserror::Error)]
#[error("{}", TypedReason::from(self).to_string().replace('\n', "\n  "))]
pub struct Problems(pub Vec<Problem>);

pub fn read(path: &Path) -> Result<Yard> {
    parse(&text::read(path)?).with_context(|| path.display().to_string())
}

/// The error is a [`Problems`].
pub fn parse(text: &str) -> Result<Yard> {
    Ok(build(text)?)
}

pub fn build(text: &str) -> Result<Yard, Problems> {
    let file = any_case::toml(text).map_err(|error| Problems(unreadable(text, &error)))?;
    Yard::new(file).map_err(|invalid| Problems(place(text, &invalid.0)))
}

/// The doubts about `yard`, each with its line in the `text` that it was made from.
pub fn doubts(text: &str, yard: &Yard) -> Vec<Problem> {
    place(text, &check::doubts(yard))
}

pub fn to_toml(file: &YardFile) -> Result<String> {
    Ok(toml::to_string(file)?)
}

fn unreadable(text: &str, error: &toml::de::Error) -> Vec<Problem> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    // A later format has keys that we do not know, and its number is the real cause.
    if let Ok(Version { format }) = any_case::toml(text)
        && format != FORMAT
    {
        let reason = Reason::UnknownFormat(format);
        return place(text, &[Finding::new(Object::top(), "format", reason)]);
    }
    let (line, message) = text::explain_toml(text, error);
    vec![Problem {
        severity: Severity::Error,
        line,
        message,
    }]
}

fn place(text: &str, findings: &[Finding]) -> Vec<Problem> {
    let document = DeValue::Table(DeTable::parse_recoverable(text).0.into_inner());
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(end, _)| end).collect();
    let problems = findings.iter().map(|finding| {
        let offset = offset_of(&document, finding).unwrap_or(0);
        Problem {
            severity: finding.severity(),
            line: line_ends.partition_point(|end| *end < offset) + 1,
            message: finding.into(),
        }
    });
    let mut problems: Vec<_> = problems.collect();
    problems.sort_by_key(|problem| problem.line);
    problems
}

/// Where the finding's field is written, or else its table.
fn offset_of(document: &DeValue, finding: &Finding) -> Option<usize> {
    let key = finding.field.split('.').next()?;
    let table = match (finding.object.table, &finding.object.entry) {
        ("", _) => return Some(document.get(key)?.span().start),
        (table, None) => document.get(table)?,
        (table, Some((index, _))) => document.get(table)?.get_ref().get(*index)?,
    };
    Some(table.get_ref().get(key).unwrap_or(table).span().start)
}

impl From<&Problems> for TypedReason {
    fn from(Problems(problems): &Problems) -> Self {
        let placed = |it: &Problem| text::at_line(it.line).with_details([it.message.clone()]);
        if let [only] = &problems[..] {
            return placed(only);
        }
        let rest = (problems.len() > MAX_LISTED).then(|| file::MORE_ERRORS.into());
        Self::new(file::ERRORS, &[("count", &problems.len())])
            .with_details(problems.iter().take(MAX_LISTED).map(placed).chain(rest))
    }
}
