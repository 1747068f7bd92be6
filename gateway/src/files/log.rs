//! A log of messages, read in order of time with only a little of it in memory.
//!
//! Logs may be joined end to end, so the file is read twice. The first reading notes the earliest
//! line of each block, and the second loads a block only when that line is due.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use yardwatch_core::units::Timestamp;

use super::skipped::{Skipped, numbered_lines};
use super::text;
use crate::messages::log::{Line, MAX_LINE_BYTES};

const MAX_BYTES: u64 = 64 << 30;
const BLOCK_BYTES: u64 = 64 << 10;

/// The time of a line, and its number.
type Order = (Timestamp, usize);

pub struct Log<R> {
    source: BufReader<R>,
    /// Those still to be loaded, the earliest last.
    blocks: Vec<Block>,
    loaded: BTreeMap<Order, Line>,
    pub skipped: Skipped,
}

struct Block {
    earliest: Order,
    start: u64,
    lines_above: usize,
}

/// A pipe, or a file in UTF-16, is first copied to a temporary file.
pub fn open(path: &Path) -> Result<Log<File>> {
    let open = || {
        let too_large = || format!("the file is over the limit of {} GiB", MAX_BYTES >> 30);
        let (mut file, mut head) = (File::open(path)?, Vec::new());
        ensure!(file.metadata()?.len() <= MAX_BYTES, too_large());
        (&mut file).take(BLOCK_BYTES).read_to_end(&mut head)?;
        let whole_lines = head
            .iter()
            .rposition(|it| *it == b'\n')
            .map_or(0, |end| end + 2);
        text::warn_of_guess(path, &head[..whole_lines.min(head.len())]);
        let wide = text::evident_encoding(&head).filter(|it| [UTF_16LE, UTF_16BE].contains(it));
        if wide.is_some() || !file.metadata()?.is_file() {
            let mut copy = tempfile::tempfile()?;
            let mut decoder = DecodeReaderBytesBuilder::new();
            let decoder = decoder
                .encoding(wide)
                .utf8_passthru(true)
                .build(head.chain(file));
            ensure!(
                std::io::copy(&mut decoder.take(MAX_BYTES + 1), &mut copy)? <= MAX_BYTES,
                too_large()
            );
            file = copy;
        }
        Log::new(file)
    };
    open().with_context(|| path.display().to_string())
}

impl<R: Read + Seek> Log<R> {
    /// An error only if no line at all can be read.
    pub fn new(source: R) -> Result<Self> {
        let mut log = Self {
            source: BufReader::new(source),
            blocks: Vec::new(),
            loaded: BTreeMap::new(),
            skipped: Skipped::default(),
        };
        let (mut start, mut lines_above) = (0, 0);
        while let Some((text, end)) = log.block_at(start)? {
            let mut times = Vec::new();
            for (number, line) in numbered_lines(&text) {
                match Line::parse(line) {
                    Ok(line) => times.push((line.time, lines_above + number)),
                    Err(rejection) => log.skipped.note(lines_above + number, rejection),
                }
            }
            let earliest = times.into_iter().min();
            log.blocks.extend(earliest.map(|earliest| Block {
                earliest,
                start,
                lines_above,
            }));
            (start, lines_above) = (end, lines_above + text.matches('\n').count());
        }
        if log.blocks.is_empty() {
            log.skipped.ensure_none()?;
        }
        ensure!(!log.blocks.is_empty(), "line 1: the log is empty");
        log.blocks.sort_by_key(|block| Reverse(block.earliest));
        Ok(log)
    }

    /// The next line in order of time, with its number.
    pub fn next_line(&mut self) -> Result<Option<(usize, Line)>> {
        loop {
            let next = self.loaded.keys().next();
            let Some(block) = self
                .blocks
                .pop_if(|it| next.is_none_or(|next| it.earliest < *next))
            else {
                return Ok(self
                    .loaded
                    .pop_first()
                    .map(|((_, number), line)| (number, line)));
            };
            let (text, _) = self
                .block_at(block.start)?
                .context("the log has been cut short")?;
            for (number, line) in numbered_lines(&text) {
                let order = |line: Line| ((line.time, block.lines_above + number), line);
                self.loaded.extend(Line::parse(line).map(order));
            }
        }
    }

    /// Whole lines from `start` on, and where they end. `None` at the end of the file.
    fn block_at(&mut self, start: u64) -> Result<Option<(String, u64)>> {
        let mut bytes = Vec::new();
        self.source.seek(SeekFrom::Start(start))?;
        (&mut self.source)
            .take(BLOCK_BYTES)
            .read_to_end(&mut bytes)?;
        let has_only_returns = bytes.contains(&b'\r') && !bytes.contains(&b'\n');
        let line_end = if has_only_returns { b'\r' } else { b'\n' };
        (&mut self.source)
            .take(MAX_LINE_BYTES as u64)
            .read_until(line_end, &mut bytes)?;
        let end = start + bytes.len() as u64;
        Ok((end > start).then(|| (text::decode(&bytes).into_owned(), end)))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn joined_logs_are_interleaved_with_little_in_memory() {
        let line = |second: u32| {
            format!(
                "{{\"tst\":{second},\"topic\":\"t\",\"payload\":\"{:200}\"}}\r\n",
                ""
            )
        };
        let seconds = (0..20_000).step_by(2).chain((1..20_000).step_by(2));
        let mut log = Log::new(Cursor::new(String::from_iter(seconds.map(line)))).unwrap();
        for second in 0..20_000 {
            let (number, line) = log.next_line().unwrap().unwrap();
            assert_eq!(line.time.millis(), second * 1000);
            assert_eq!(number as i64, second / 2 + second % 2 * 10_000 + 1);
            assert!(log.loaded.len() < 1000, "{}", log.loaded.len());
        }
        assert!(log.next_line().unwrap().is_none());
    }
}
