//! The yard file.

use std::path::Path;

use anyhow::{Context, Result};
use yardwatch_core::yard::Yard;

pub fn read(path: &Path) -> Result<Yard> {
    parse(&super::text::read(path)?).with_context(|| path.display().to_string())
}

pub fn parse(text: &str) -> Result<Yard> {
    Ok(Yard::new(toml::from_str(text)?)?)
}
