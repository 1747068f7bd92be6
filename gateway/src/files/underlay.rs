//! An aerial picture or a site plan, with where it lies: a GeoTIFF, or a picture and its world file.

use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use image::codecs::jpeg::JpegEncoder;
use image::{ImageFormat, Rgb, RgbImage};
use sha2::{Digest, Sha256};
use tiff::decoder::Decoder;
use tiff::tags::Tag;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::protocol::commissioning::Underlay;

use super::bundle::Bundle;
use super::crs::Crs;
use super::{picture, text};

/// Browsers draw no larger picture reliably.
const MAX_SIDE_PX: u32 = 8192;
const WORLD_FILES: [&str; 8] = ["pgw", "pngw", "jgw", "jpgw", "jpegw", "tfw", "tifw", "wld"];

/// For east and then north: the change for a pixel to the right, for one down, and the value at
/// the picture's top left corner.
type Transform = [[f64; 3]; 2];

/// With the picture as a JPEG.
pub fn read(files: Bundle, crs: Option<&Crs>) -> Result<(Underlay, Vec<u8>)> {
    let files = files.unpacked()?;
    let is_picture =
        |format| [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tiff].contains(&format);
    let main = files
        .0
        .iter()
        .find(|it| image::guess_format(&it.bytes).is_ok_and(is_picture));
    let main = main.context(TypedReason::from(file::NO_PICTURE))?;
    let (own_transform, own_code) = geotiff(&main.bytes).unwrap_or_default();
    let world = files
        .beside(main, &WORLD_FILES)
        .map(|it| world_file(&text::decode(&it.bytes)).context(it.name.clone()));
    let transform = world
        .transpose()?
        .or(own_transform)
        .context(TypedReason::from(file::NOT_GEOREFERENCED))?;
    let named = files
        .beside(main, &["prj"])
        .map(|it| text::decode(&it.bytes).into_owned());
    let named = named.or(own_code.map(|code| code.to_string()));
    let crs = crs
        .cloned()
        .map(Ok)
        .or(named.map(|it| it.parse()))
        .transpose()?
        .unwrap_or_default();

    let mut picture = picture::decode(&main.bytes)?;
    let (width, height) = (f64::from(picture.width()), f64::from(picture.height()));
    let corner = |right: f64, down: f64| {
        let [east, north] = transform
            .map(|[per_column, per_row, start]| per_column * right + per_row * down + start);
        let place = crs.to_lat_lon(east, north)?;
        ensure!(place.is_on_earth(), TypedReason::from(file::NO_CRS));
        Ok(place)
    };
    let corners = [corner(0.0, 0.0)?, corner(width, 0.0)?, corner(0.0, height)?];
    if picture.width().max(picture.height()) > MAX_SIDE_PX {
        picture = picture.thumbnail(MAX_SIDE_PX, MAX_SIDE_PX);
    }
    // A plan is often black lines on nothing, and JPEG would make that all black.
    let picture = picture.into_rgba8();
    let on_white = RgbImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [red, green, blue, alpha] = picture.get_pixel(x, y).0.map(u16::from);
        Rgb([red, green, blue].map(|it| (255 - (255 - it) * alpha / 255) as u8))
    });
    let mut jpeg = Vec::new();
    on_white.write_with_encoder(JpegEncoder::new_with_quality(&mut jpeg, 85))?;
    let version = Sha256::digest(&jpeg)[..8]
        .iter()
        .map(|it| format!("{it:02x}"))
        .collect();
    Ok((
        Underlay {
            name: main.name.clone(),
            version,
            corners,
        },
        jpeg,
    ))
}

/// Its last two numbers are of the middle of the first pixel.
fn world_file(text: &str) -> Result<Transform> {
    let numbers = text.split_whitespace().map(|it| {
        it.replace(',', ".")
            .parse()
            .ok()
            .filter(|it: &f64| it.is_finite())
    });
    let numbers = numbers
        .collect::<Option<Vec<f64>>>()
        .and_then(|it| <[f64; 6]>::try_from(it).ok());
    let [a, d, b, e, c, f] = numbers.context(TypedReason::from(file::BAD_WORLD_FILE))?;
    Ok(from_corner([[a, b, c], [d, e, f]]))
}

fn from_corner(from_middle: Transform) -> Transform {
    from_middle.map(|[per_column, per_row, start]| {
        [per_column, per_row, start - (per_column + per_row) / 2.0]
    })
}

/// Its transform and its EPSG code. `None` if it is no TIFF.
fn geotiff(bytes: &[u8]) -> Option<(Option<Transform>, Option<u16>)> {
    const RASTER_TYPE: u16 = 1025;
    const PIXEL_IS_POINT: u16 = 2;
    const GEOGRAPHIC_SYSTEM: u16 = 2048;
    const PROJECTED_SYSTEM: u16 = 3072;
    let mut tiff = Decoder::new(Cursor::new(bytes)).ok()?;
    let keys = tiff
        .get_tag_u16_vec(Tag::GeoKeyDirectoryTag)
        .unwrap_or_default();
    let key = |id| {
        keys.chunks_exact(4)
            .skip(1)
            .find(|it| it[0] == id && it[1] == 0)
            .map(|it| it[3])
    };
    let tags = [
        Tag::ModelTransformationTag,
        Tag::ModelPixelScaleTag,
        Tag::ModelTiepointTag,
    ];
    let [matrix, scale, tie] = tags.map(|tag| tiff.get_tag_f64_vec(tag).unwrap_or_default());
    let transform = match (&matrix[..], &scale[..], &tie[..]) {
        (&[a, b, _, c, d, e, _, f, ..], ..) => Some([[a, b, c], [d, e, f]]),
        (_, &[wide, tall, ..], &[column, row, _, east, north, _]) => Some([
            [wide, 0.0, east - column * wide],
            [0.0, -tall, north + row * tall],
        ]),
        _ => None,
    };
    let is_of_middle = key(RASTER_TYPE) == Some(PIXEL_IS_POINT);
    let transform = transform.map(|it| if is_of_middle { from_corner(it) } else { it });
    Some((transform, key(PROJECTED_SYSTEM).or(key(GEOGRAPHIC_SYSTEM))))
}
