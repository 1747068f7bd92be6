//! A picture, borrowed from whoever decoded it.

use fearless_simd::{f32x4, i32x4, prelude::*, u8x16, u16x8, u32x4};

use crate::yard::Point;

/// Rows of 8-bit RGB or RGBA pixels. The middle of the top left pixel is at (0, 0).
#[derive(Debug, Clone, Copy)]
pub struct Frame<'a> {
    pixels: &'a [u8],
    stride: usize,
    pub(super) channels: usize,
    pub(super) width: usize,
    pub(super) height: usize,
}

/// Part of a frame, in pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Window {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
}

impl<'a> Frame<'a> {
    /// `None` unless `pixels` holds three or four bytes for each pixel.
    pub fn new(pixels: &'a [u8], width: usize, height: usize) -> Option<Self> {
        let count = width.checked_mul(height)?;
        let channels = pixels.len().checked_div(count)?;
        (matches!(channels, 3 | 4) && channels * count == pixels.len()).then_some(Self {
            pixels,
            stride: width * channels,
            channels,
            width,
            height,
        })
    }

    /// `None` unless the window has pixels, and all of them in the frame.
    pub(super) fn crop(&self, window: Window) -> Option<Self> {
        let fits = |start: usize, size, whole| size > 0 && start.saturating_add(size) <= whole;
        let inside = fits(window.left, window.width, self.width)
            && fits(window.top, window.height, self.height);
        inside.then(|| Self {
            pixels: &self.pixels[window.top * self.stride + window.left * self.channels..],
            width: window.width,
            height: window.height,
            ..*self
        })
    }

    /// RGB at half the width and height, and so with half the noise.
    pub(super) fn halved<'b>(&self, pixels: &'b mut Vec<u8>) -> Option<Frame<'b>> {
        let (width, height) = (self.width / 2, self.height / 2);
        pixels.resize(width * height * 3, 0);
        let mut merged = vec![0; self.width * self.channels];
        for (y, out) in pixels.chunks_exact_mut(width.max(1) * 3).enumerate() {
            let rows = self.row(2 * y).iter().zip(self.row(2 * y + 1));
            for (byte, (upper, lower)) in merged.iter_mut().zip(rows) {
                *byte = upper.midpoint(*lower);
            }
            let pairs = merged.chunks_exact(2 * self.channels);
            for (out, pair) in out.as_chunks_mut::<3>().0.iter_mut().zip(pairs) {
                let (left, right) = pair.split_at(self.channels);
                *out = [0, 1, 2].map(|channel| left[channel].midpoint(right[channel]));
            }
        }
        Frame::new(pixels, width, height)
    }

    pub(super) fn row(&self, y: usize) -> &'a [u8] {
        &self.pixels[y * self.stride..][..self.width * self.channels]
    }

    pub(super) fn pixel(&self, x: usize, y: usize) -> [u8; 3] {
        let bytes = &self.pixels[y * self.stride + x * self.channels..][..3];
        [bytes[0], bytes[1], bytes[2]]
    }

    /// The colour between pixels; `None` off the frame.
    #[inline(always)]
    pub(super) fn sample<S: Simd>(&self, simd: S, at: Point) -> Option<[f32; 3]> {
        let (column, row) = (at.x as u32, at.y as u32);
        let (x, y) = (column as usize, row as usize);
        if !(at.x >= 0.0 && at.y >= 0.0 && x < self.width - 1 && y < self.height - 1) {
            return None;
        }
        let (right, down) = (at.x - f64::from(column), at.y - f64::from(row));
        let pair = |y| &self.pixels[y * self.stride + x * self.channels..][..self.channels + 3];
        let (upper, lower) = (pair(y), pair(y + 1));
        // A word for each corner, whose fourth byte is not used.
        let corners = [
            u32::from_le_bytes(*upper.first_chunk()?),
            u32::from_le_bytes(*upper.last_chunk()?) >> 8,
            u32::from_le_bytes(*lower.first_chunk()?),
            u32::from_le_bytes(*lower.last_chunk()?) >> 8,
        ];
        let bytes: u8x16<S> = u32x4::simd_from(simd, corners).bitcast();
        let (upper, lower) = bytes.widen();
        let (upper, lower) = (between(upper, right), between(lower, right));
        let [colour @ .., _] = *(upper + (lower - upper) * down as f32);
        Some(colour)
    }
}

/// The colour a `share` of the way from the pixel in the low four lanes to that in the high four.
#[inline(always)]
fn between<S: Simd>(pair: u16x8<S>, share: f64) -> f32x4<S> {
    let (from, to) = pair.widen();
    let from: f32x4<S> = from.bitcast::<i32x4<S>>().to_float();
    let to: f32x4<S> = to.bitcast::<i32x4<S>>().to_float();
    from + (to - from) * share as f32
}
