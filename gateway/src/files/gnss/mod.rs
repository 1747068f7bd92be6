//! Recorded fixes: NMEA 0183, gpsd JSON, CSV or GPX. The content tells which.

mod csv;
mod gpx;
#[cfg(test)]
mod tests;

use anyhow::{Result, bail};
use serde_json::Value;
use yardwatch_core::locate::Fix;
use yardwatch_core::units::Timestamp;

use super::skipped::{Skipped, numbered_lines};
use crate::messages::{Decoder, Rejection, nan_as_null, nmea, push_latest};

/// Dates NMEA that has times of day only.
const NOON_IN_1970: Timestamp = Timestamp::from_millis(12 * 3_600_000);

#[derive(Debug, Default)]
pub struct Fixes {
    /// In order of time, or as a receiver wrote them, without those that the receiver did not vouch for.
    pub fixes: Vec<Fix>,
    pub skipped: Skipped,
}

pub fn parse(text: &str) -> Result<Fixes> {
    let mut lines = numbered_lines(text).map(|(_, line)| line);
    let Some(first) = lines.clone().next() else {
        bail!("the file is empty");
    };
    let is_json = |line: &str| line.starts_with('{');
    if is_log(first) {
        bail!("line 1: this is a log of messages, which `yardwatch replay` reads")
    } else if first.starts_with('<') && text.contains("gpx") {
        gpx::parse(text).map(Fixes::from)
    } else if lines
        .clone()
        .any(|line| nmea::sentences(line).next().is_some())
    {
        parse_nmea(text)
    } else if lines.any(is_json) {
        parse_json(text)
    } else {
        csv::parse(text).map(Fixes::from)
    }
}

/// Whether a file with this first line is a log of messages. OwnTracks has a `tst` too.
pub fn is_log(first: &str) -> bool {
    first.starts_with('{') && first.contains("\"tst\"") && first.contains("\"payload\"")
}

impl From<Vec<Fix>> for Fixes {
    /// A table may have been sorted by anything, and is often the newest first.
    fn from(mut fixes: Vec<Fix>) -> Self {
        fixes.sort_by_key(|fix| fix.time);
        Self {
            fixes,
            skipped: Skipped::default(),
        }
    }
}

fn parse_nmea(text: &str) -> Result<Fixes> {
    let sentences = || {
        // A recording of messages has a line for each, and so has their cuts.
        let mut joiner = nmea::Joiner::default();
        let mut lines = numbered_lines(text).peekable();
        let by_line = std::iter::from_fn(move || {
            let (number, line) = lines.next()?;
            let mut found = joiner.push(line);
            if lines.peek().is_none_or(|(_, next)| next.starts_with('$')) {
                found.extend(joiner.finish());
            }
            Some(found.into_iter().map(move |sentence| (number, sentence)))
        });
        by_line.flatten()
    };
    // The first date in the file also dates the fixes before it.
    let first_clock = sentences().find_map(|(_, sentence)| sentence.ok()?.clock);
    let start = first_clock.unwrap_or(NOON_IN_1970);
    let (mut found, mut receiver) = (Fixes::default(), nmea::Receiver::default());
    let mut any_good = false;
    for (number, sentence) in sentences() {
        any_good |= sentence.is_ok();
        match sentence {
            Ok(sentence) => found.fixes.extend(receiver.push(&sentence, start)),
            Err(rejection) => found.skipped.note(number, rejection),
        }
    }
    found.fixes.extend(receiver.finish());
    if !any_good {
        found.skipped.ensure_none()?;
    }
    Ok(found)
}

fn parse_json(text: &str) -> Result<Fixes> {
    let mut found = Fixes::default();
    for (number, line) in numbered_lines(text) {
        let value = serde_json::from_str::<Value>(&nan_as_null(line)).map_err(Rejection::from);
        match value.and_then(|value| Decoder::json_fix(&value, None)) {
            Ok(Some(fix)) => push_latest(&mut found.fixes, fix),
            Ok(None) => {}
            Err(rejection) => found.skipped.note(number, rejection),
        }
    }
    if found.fixes.is_empty() {
        found.skipped.ensure_none()?;
    }
    Ok(found)
}
