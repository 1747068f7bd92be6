//! Text in whatever encoding it was saved, and files that are written whole or not at all.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::de::DeserializeOwned;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;

use crate::any_case;

/// The limit on files that people write: yards, scenes, orders and tables.
pub const MAX_BYTES: u64 = 64 << 20;
/// The limit on maps and recordings.
pub const MAX_BULK_BYTES: u64 = 1 << 30;

/// The text of a file of up to [`MAX_BYTES`], as [`decode`] gives it.
pub fn read(path: &Path) -> Result<String> {
    read_up_to(path, MAX_BYTES)
}

pub fn read_up_to(path: &Path, limit: u64) -> Result<String> {
    let bytes = read_bytes(path, limit)?;
    warn_of_guess(path, &bytes);
    Ok(decode(&bytes).into_owned())
}

pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let read = || {
        let too_large = || format!("the file is over the limit of {} MiB", limit >> 20);
        let file = File::open(path)?;
        ensure!(file.metadata()?.len() <= limit, too_large());
        // A pipe has no length to ask for.
        let mut bytes = Vec::new();
        file.take(limit + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= limit, too_large());
        Ok(bytes)
    };
    read().with_context(|| path.display().to_string())
}

/// Decodes UTF-8, UTF-16, Shift_JIS, Windows-1252 or what an XML declaration names, and ends
/// every line with `\n`.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = evident_encoding(bytes).unwrap_or_else(|| guess_encoding(bytes));
    let (text, ..) = encoding.decode(bytes);
    // DOS ends a file with Ctrl-Z, and files joined end to end keep each one's byte-order mark.
    const LITTER: [char; 2] = ['\u{1a}', '\u{feff}'];
    if text.contains('\r') || text.contains(LITTER) {
        let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
        text.replace('\r', "\n").replace(LITTER, "").into()
    } else {
        text
    }
}

/// Says so on standard error if the text of this file is in a code page that it does not name.
pub fn warn_of_guess(path: &Path, bytes: &[u8]) {
    if evident_encoding(bytes).is_none() && !bytes.contains(&0) {
        eprintln!(
            "warning: {}: not valid UTF-8, and read as {}; save it as UTF-8 if names look wrong",
            path.display(),
            guess_encoding(bytes).name()
        );
    }
}

/// `None` for a code page, which can only be guessed.
pub(super) fn evident_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    marked
        .or_else(|| unmarked_utf16(bytes))
        .or_else(|| str::from_utf8(bytes).is_ok().then_some(UTF_8))
        .or_else(|| declared_encoding(bytes))
}

/// Our files start mostly in ASCII, where UTF-16 makes every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(256);
    let mostly_zero = |side: usize| {
        let ascii = units().filter(|unit| unit[side] == 0 && unit[1 - side] != 0);
        ascii.count() * 2 > units().count()
    };
    (mostly_zero(1).then_some(UTF_16LE)).or(mostly_zero(0).then_some(UTF_16BE))
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>');
    let mut parts = { declaration }.next()?.split(|byte| b"\"'".contains(byte));
    parts.find(|part| part.trim_ascii_end().ends_with(b"encoding="))?;
    Encoding::for_label(parts.next()?).filter(|encoding| *encoding != UTF_8)
}

/// An accented letter and the one after it often make a valid kanji, but seldom two in a row.
pub(super) fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let is_japanese = |text: Cow<str>| {
        let mut runs = text.split(|c: char| !('\u{3000}'..='\u{ff5e}').contains(&c));
        runs.any(|run| run.chars().count() > 1)
    };
    let decoded = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
    let chunks = || bytes.utf8_chunks();
    let wide = chunks().flat_map(|chunk| chunk.valid().chars());
    let stray = chunks().filter(|chunk| !chunk.invalid().is_empty());
    if wide.filter(|c| !c.is_ascii()).count() > 2 * stray.count() {
        UTF_8
    } else if decoded.is_some_and(is_japanese) {
        SHIFT_JIS
    } else {
        WINDOWS_1252
    }
}

/// The line, counted from 1, that holds the byte at `offset`.
pub fn line_at(text: &str, offset: usize) -> usize {
    let before = text.bytes().take(offset);
    before.filter(|byte| *byte == b'\n').count() + 1
}

/// The line of a TOML error, and its cause with the words that are written there.
pub fn explain_toml(text: &str, error: &toml::de::Error) -> (usize, TypedReason) {
    let line = line_at(text, error.span().map_or(0, |span| span.start));
    let written = text.lines().nth(line - 1).unwrap_or("");
    let quote: String = written.trim().chars().take(60).collect();
    let mut cause = error.message().to_owned();
    if !quote.is_empty() {
        cause += &format!(" (at `{}`)", quote.replace(char::is_control, " "));
    }
    // Web pages and Japanese keyboards give these, and they look like any other space.
    let has_odd_space = written.contains(['\u{a0}', '\u{3000}']);
    let code = if has_odd_space {
        file::ODD_SPACE
    } else {
        file::BAD_TOML
    };
    (line, TypedReason::new(code, &[("detail", &cause)]))
}

/// The place of an error, to which its cause is added.
pub fn at_line(line: usize) -> TypedReason {
    TypedReason::new(file::LINE, &[("line", &line)])
}

/// The error names the line.
pub fn parse_toml<T: DeserializeOwned>(text: &str) -> Result<T> {
    any_case::toml(text).map_err(|error| {
        let (line, cause) = explain_toml(text, &error);
        at_line(line).with_details([cause]).into()
    })
}

/// Refuses an output that would replace the input that it is made from.
pub fn ensure_different(input: &Path, output: &Path) -> Result<()> {
    let real = |path: &Path| path.canonicalize().ok();
    ensure!(
        real(output).is_none() || real(input) != real(output),
        "{}: the output would replace the input",
        output.display()
    );
    Ok(())
}

/// Replaces the file at `path` in one step, so that a failure leaves the old one as it was.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let existing = std::fs::metadata(path).ok();
        // Renaming over /dev/stdout or a pipe would replace the device itself.
        if existing.as_ref().is_some_and(|file| !file.is_file()) {
            return std::fs::write(path, contents);
        }
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.write_all(contents.as_ref())?;
        file.as_file().sync_all()?;
        file.persist(&target)?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_reads_the_same_however_it_was_saved() {
        let clean = "name = \"第二高炉\"\nformat = 1\n";
        let windows = clean.replace('\n', "\r\n");
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(order).collect()
        };
        for saved in [
            format!("\u{feff}{windows}").into_bytes(),
            utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
            SHIFT_JIS.encode(&windows).0.into_owned(),
            clean.replace('\n', "\r").into_bytes(),
        ] {
            assert_eq!(decode(&saved), clean);
        }
    }

    #[test]
    fn western_accents_are_not_taken_for_kanji() {
        assert_eq!(decode(b"Gleis S\xfcd, d\xe9part"), "Gleis Süd, départ");
        assert_eq!(
            decode(b"\xe7\xac\xac\xe4\xba\x8c\xe7\x82\x89\xff"),
            "第二炉\u{fffd}"
        );
        let declared = b"<?xml version='1.0' encoding='ISO-8859-2'?>\xb3";
        assert!(decode(declared).ends_with('ł'));
    }

    #[test]
    fn a_file_over_its_limit_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("big");
        write(&path, vec![b'x'; (1 << 20) + 1]).unwrap();
        let error = read_up_to(&path, 1 << 20).unwrap_err();
        assert!(format!("{error:#}").ends_with("big: the file is over the limit of 1 MiB"));
    }
}
