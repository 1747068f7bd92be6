//! PNG, JPEG and TIFF pictures, known by their contents and not by their names.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use image::{DynamicImage, ImageDecoder, ImageReader, RgbImage};

const MAX_BYTES: u64 = 256 << 20;
const MAX_PIXELS: u64 = 64_000_000;

/// The picture the right way up, as a viewer shows it.
pub fn read(path: &Path) -> Result<RgbImage> {
    let bytes = super::text::read_bytes(path, MAX_BYTES)?;
    Ok(decode(&bytes)
        .with_context(|| path.display().to_string())?
        .into_rgb8())
}

pub(super) fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    let is_known = reader
        .format()
        .is_some_and(|format| format.reading_enabled());
    ensure!(is_known, "not a PNG or JPEG picture");
    let mut decoder = reader.into_decoder().context("the picture is damaged")?;
    let (width, height) = decoder.dimensions();
    ensure!(
        u64::from(width) * u64::from(height) <= MAX_PIXELS,
        "{width}×{height} is over the limit of 64 million pixels"
    );
    let orientation = decoder.orientation()?;
    let mut picture = DynamicImage::from_decoder(decoder).context("the picture is damaged")?;
    picture.apply_orientation(orientation);
    Ok(picture)
}
