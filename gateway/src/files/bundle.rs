//! Files that belong together, such as the parts of a Shapefile, or a picture and its world file.

use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;

use super::text;

pub const MAX_FILES: usize = 200;
const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// The endings of the files that only describe a Shapefile.
pub const SHAPEFILE_PARTS: [&str; 9] = [
    "dbf", "prj", "cpg", "shx", "sbn", "sbx", "qix", "qpj", "qmd",
];

#[derive(Debug, Clone)]
pub struct NamedFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Debug, Clone, Default)]
pub struct Bundle(pub Vec<NamedFile>);

impl NamedFile {
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        let (name, bytes) = (name.into(), bytes.into());
        Self { name, bytes }
    }

    /// In lower case.
    pub fn ending(&self) -> String {
        self.name
            .rsplit_once('.')
            .map_or("", |it| it.1)
            .to_lowercase()
    }

    /// Without its folder and its endings.
    pub fn stem(&self) -> &str {
        let name = self.name.rsplit(['/', '\\']).next().unwrap_or_default();
        name.split('.')
            .find(|part| !part.is_empty())
            .unwrap_or_default()
    }
}

impl Bundle {
    /// A `.shp` comes with the files beside it that describe it.
    pub fn read(path: &Path) -> Result<Self> {
        let read = |path: &Path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            anyhow::Ok(NamedFile::new(
                &name,
                text::read_bytes(path, text::MAX_BULK_BYTES)?,
            ))
        };
        let mut files = vec![read(path)?];
        if files[0].ending() == "shp" {
            for ending in ["dbf", "prj", "cpg"] {
                let paths = [ending.into(), ending.to_uppercase()]
                    .map(|it: String| path.with_extension(it));
                files.extend(
                    paths
                        .iter()
                        .find(|it| it.is_file())
                        .map(|it| read(it))
                        .transpose()?,
                );
            }
        }
        Ok(Self(files))
    }

    /// With the contents of each ZIP file in its place.
    pub fn unpacked(self) -> Result<Self> {
        let (mut files, mut room) = (Vec::new(), MAX_UNPACKED_BYTES);
        for packed in self.0 {
            if !packed.bytes.starts_with(b"PK\x03\x04") {
                files.push(packed);
                continue;
            }
            let damaged = || TypedReason::from(file::BAD_ZIP);
            let mut archive =
                zip::ZipArchive::new(Cursor::new(packed.bytes)).with_context(damaged)?;
            ensure!(
                files.len() + archive.len() <= MAX_FILES,
                TypedReason::new(file::TOO_MANY_FILES, &[("most", &MAX_FILES)])
            );
            for index in 0..archive.len() {
                let mut entry = archive.by_index(index).with_context(damaged)?;
                let (name, mut bytes) = (text::decode(entry.name_raw()).into_owned(), Vec::new());
                // macOS packs a file of its own beside each.
                if entry.is_dir() || name.starts_with("__MACOSX/") {
                    continue;
                }
                (&mut entry)
                    .take(room + 1)
                    .read_to_end(&mut bytes)
                    .with_context(damaged)?;
                room = room.checked_sub(bytes.len() as u64).with_context(|| {
                    TypedReason::new(
                        file::UNPACKS_TOO_LARGE,
                        &[("most", &(MAX_UNPACKED_BYTES >> 20))],
                    )
                })?;
                files.push(NamedFile { name, bytes });
            }
        }
        Ok(Self(files))
    }

    /// The file with the same stem as `main`, and one of these endings.
    pub fn beside(&self, main: &NamedFile, endings: &[&str]) -> Option<&NamedFile> {
        let mut same = self
            .0
            .iter()
            .filter(|it| it.stem().eq_ignore_ascii_case(main.stem()));
        same.find(|it| endings.contains(&&*it.ending()))
    }
}
