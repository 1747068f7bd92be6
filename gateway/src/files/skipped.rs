use std::fmt::Display;
use std::path::Path;

/// A recording has a broken line here and there, and the rest of it is still good.
#[derive(Debug, Default)]
pub struct Skipped {
    first: Vec<String>,
    count: usize,
}

impl Skipped {
    const MAX_LISTED: usize = 20;

    pub fn note(&mut self, line: usize, reason: impl Display) {
        self.count += 1;
        if self.first.len() < Self::MAX_LISTED {
            self.first.push(format!("line {line}: {reason}"));
        }
    }

    /// For a file of which nothing was good: the first reason is then an error.
    pub fn ensure_none(&self) -> anyhow::Result<()> {
        match self.first.first() {
            Some(reason) => Err(anyhow::anyhow!("{reason}")),
            None => Ok(()),
        }
    }

    /// Lists the lines on standard error.
    pub fn warn(&self, path: &Path) {
        for reason in &self.first {
            eprintln!("warning: {}: skipped {reason}", path.display());
        }
        if self.count > self.first.len() {
            eprintln!(
                "warning: {}: skipped {} lines in all",
                path.display(),
                self.count
            );
        }
    }
}

/// The lines that are neither empty nor `#` comments, numbered from 1.
pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}
