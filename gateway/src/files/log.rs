//! A whole log of messages.

use anyhow::Result;

use super::skipped::{Skipped, numbered_lines};
use crate::messages::log::Line;

#[derive(Debug, Default)]
pub struct Log {
    /// Each with its number, in order of time. Logs that were joined end to end are interleaved.
    pub lines: Vec<(usize, Line)>,
    pub skipped: Skipped,
}

/// An error only if no line at all can be read.
pub fn parse(text: &str) -> Result<Log> {
    let mut log = Log::default();
    for (number, line) in numbered_lines(text) {
        match Line::parse(line) {
            Ok(line) => log.lines.push((number, line)),
            Err(rejection) => log.skipped.note(number, rejection),
        }
    }
    if log.lines.is_empty() {
        log.skipped.ensure_none()?;
        log.skipped.note(1, "the log is empty");
    }
    log.lines.sort_by_key(|(_, line)| line.time);
    Ok(log)
}
