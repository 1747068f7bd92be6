//! The fixes for a survey, from GNSS files and from logs of messages.

use std::io::{Cursor, Read, Seek};
use std::path::Path;

use anyhow::{Context, Result};
use yardwatch_core::engine::Event;
use yardwatch_core::survey::Drives;

use super::log::{self, Log};
use super::{gnss, text};
use crate::messages::Decoder;
use crate::messages::log::Entry;

/// Enough for a log's first line to show what it is.
const HEAD_BYTES: u64 = 4096;

pub fn add_event(drives: &mut Drives, event: &Event) {
    match event {
        Event::Fix {
            loco,
            fix,
            retained: false,
        } => drives.add(loco.as_str(), fix),
        Event::TabletFix { loco, fix } => drives.add(&format!("{loco}/tablet"), fix),
        _ => {}
    }
}

/// A log may be far larger than memory.
pub fn add_path(drives: &mut Drives, path: &Path) -> Result<()> {
    let (name, mut head) = (path.display().to_string(), Vec::new());
    if path.is_file() {
        std::fs::File::open(path)
            .and_then(|it| it.take(HEAD_BYTES).read_to_end(&mut head))
            .context(name.clone())?;
    }
    if gnss::is_log(text::decode(&head).trim_start()) {
        return add_log(drives, log::open(path)?);
    }
    add_file(
        drives,
        &name,
        &text::read_bytes(path, text::MAX_BULK_BYTES)?,
    )
    .context(name)
}

pub fn add_file(drives: &mut Drives, name: &str, bytes: &[u8]) -> Result<()> {
    let text = text::decode(bytes);
    if text.trim_start().lines().next().is_some_and(gnss::is_log) {
        return add_log(drives, Log::new(Cursor::new(text.as_bytes()))?);
    }
    gnss::parse(&text)?
        .fixes
        .iter()
        .for_each(|fix| drives.add(name, fix));
    Ok(())
}

fn add_log(drives: &mut Drives, mut log: Log<impl Read + Seek>) -> Result<()> {
    let mut decoder = Decoder::default();
    while let Some((_, line)) = log.next_line()?.filter(|_| !drives.is_full()) {
        if let Ok(Entry::Events(events)) = line.decode(&mut decoder) {
            events.iter().for_each(|event| add_event(drives, event));
        }
    }
    Ok(())
}
