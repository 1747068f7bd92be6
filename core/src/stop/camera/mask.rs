//! The threshold and the opening (two erosions, then two dilations), a bit for each pixel.
//!
//! What survives that opening is exactly the 5×5 squares that pass the threshold whole. Each holds
//! one point of a lattice of every fifth row and column, so only the lattice is tested, and then
//! the pixels around its hits. The result is the same as from testing every pixel.

use fearless_simd::{Level, dispatch};

use super::Frame;
use super::colour::Threshold;

const SIDE: usize = 5;
const HALF: usize = SIDE / 2;
/// Their pixels fit in a first-level cache of 32 kB.
const WORDS_AT_ONCE: usize = 128;

#[derive(Debug, Clone, Default)]
pub(super) struct Mask {
    /// Only the rows from the first hit to the last, which begin at `top`.
    words: Vec<u64>,
    top: usize,
    spare: Vec<u64>,
    /// A row ends with an empty word, so that shifts carry nothing from one row to the next.
    words_per_row: usize,
}

/// The pixels of one row from `start` up to, and without, `end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PixelRun {
    pub y: usize,
    pub start: usize,
    pub end: usize,
}

impl Mask {
    /// The runs that are left after the opening, in reading order.
    pub fn open(&mut self, frame: &Frame, threshold: &Threshold) -> Vec<PixelRun> {
        self.words_per_row = frame.width.div_ceil(64) + 1;
        self.words.clear();
        self.mark_near_hits(frame, threshold);
        if self.words.is_empty() {
            return Vec::new();
        }
        self.threshold_marked(frame, threshold);
        dispatch!(Level::new(), _ => {
            self.spread(|one, other| one & other);
            self.spread(|one, other| one | other);
        });
        self.runs()
    }

    fn mark_near_hits(&mut self, frame: &Frame, threshold: &Threshold) {
        let lattice = |x: usize, y: usize| {
            let row = (y < frame.height).then(|| frame.row(y).get(x * frame.channels..));
            match (row.flatten(), frame.channels) {
                (None, _) => 0,
                (Some(bytes), 3) => threshold.bits::<{ 3 * SIDE }>(bytes),
                (Some(bytes), _) => threshold.bits::<{ 4 * SIDE }>(bytes),
            }
        };
        for y in (HALF..frame.height).step_by(SIDE) {
            for left in (HALF..frame.width).step_by(64 * SIDE) {
                let mut hits = lattice(left, y);
                // A square reaches two pixels from any point in it, to one side or the other.
                let across = [(left - HALF, y), (left + HALF, y)];
                for sides in [across, [(left, y + HALF), (left, y - HALF)]] {
                    let mut specks = hits;
                    for (x, y) in sides {
                        if specks != 0 {
                            specks &= !lattice(x, y);
                        }
                    }
                    hits &= !specks;
                }
                while hits != 0 {
                    let x = left + SIDE * hits.trailing_zeros() as usize;
                    hits &= hits - 1;
                    // The hits whose surroundings end before this need no more marks.
                    let marked_to = self.mark_around(x, y, frame.height);
                    hits &= u64::MAX.unbounded_shl(((marked_to - left) / SIDE) as u32);
                }
            }
        }
    }

    /// Marks the words that a square through this pixel may touch, and says where they end.
    fn mark_around(&mut self, x: usize, y: usize, height: usize) -> usize {
        let (first, last) = (x.saturating_sub(SIDE - 1) / 64, (x + SIDE - 1) / 64);
        let rows = y.saturating_sub(SIDE - 1)..(y + SIDE).min(height);
        if self.words.is_empty() {
            self.top = rows.start;
        }
        self.words
            .resize((rows.end - self.top) * self.words_per_row, 0);
        for row in rows {
            let words = &mut self.words[(row - self.top) * self.words_per_row..];
            (words[first], words[last]) = (1, 1);
        }
        (last + 1) * 64
    }

    fn threshold_marked(&mut self, frame: &Frame, threshold: &Threshold) {
        let mut marked = Vec::new();
        for (y, words) in (self.top..).zip(self.words.chunks_exact_mut(self.words_per_row)) {
            let row = frame.row(y);
            for (index, word) in words.iter_mut().enumerate().filter(|(_, word)| **word != 0) {
                marked.push((
                    word,
                    row.get(index * 64 * frame.channels..).unwrap_or_default(),
                ));
            }
        }
        for batch in marked.chunks_mut(WORDS_AT_ONCE) {
            // A byte from each cache line, so that the processor waits for many lines at once.
            for (_, bytes) in &*batch {
                std::hint::black_box([0, 64, 128, 191].map(|at| bytes.get(at).copied()));
            }
            for (word, bytes) in batch {
                **word = match frame.channels {
                    3 => threshold.bits::<3>(bytes),
                    _ => threshold.bits::<4>(bytes),
                };
            }
        }
    }

    /// Combines each bit with all those within two pixels of it. Off the frame they are zero.
    #[inline(always)]
    fn spread(&mut self, combine: impl Fn(u64, u64) -> u64 + Copy) {
        let (words, row) = (&self.words, self.words_per_row);
        self.spare.clear();
        self.spare.resize(words.len() + 2 * HALF * row, 0);
        let across = |before: u64, word: u64, after: u64| {
            let left = combine(word << 1 | before >> 63, word << 2 | before >> 62);
            let right = combine(word >> 1 | after << 63, word >> 2 | after << 62);
            combine(word, combine(left, right))
        };
        let wide = &mut self.spare[HALF * row..];
        wide[0] = across(0, words[0], words[1]);
        let triples = words.iter().zip(&words[1..]).zip(&words[2..]);
        for (out, ((before, word), after)) in wide[1..].iter_mut().zip(triples) {
            *out = across(*before, *word, *after);
        }
        let count = self.words.len();
        self.words.copy_from_slice(&self.spare[..count]);
        for shift in 1..SIDE {
            for (word, other) in self.words.iter_mut().zip(&self.spare[shift * row..]) {
                *word = combine(*word, *other);
            }
        }
    }

    fn runs(&self) -> Vec<PixelRun> {
        let mut runs = Vec::new();
        for (y, words) in (self.top..).zip(self.words.chunks_exact(self.words_per_row)) {
            let (mut start, mut carry) = (None, 0);
            for (index, word) in words.iter().enumerate() {
                let mut edges = word ^ (word << 1 | carry);
                carry = word >> 63;
                while edges != 0 {
                    let x = index * 64 + edges.trailing_zeros() as usize;
                    match start.take() {
                        Some(start) => runs.push(PixelRun { y, start, end: x }),
                        None => start = Some(x),
                    }
                    edges &= edges - 1;
                }
            }
        }
        runs
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::yard::SignSettings;

    #[test]
    fn the_lattice_finds_what_an_opening_of_every_pixel_finds() {
        let threshold = Threshold::usual(&SignSettings::default());
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let (mut mask, mut survivors) = (Mask::default(), 0);
        for width in [1, 5, 63, 64, 65, 128, 131, 200, 323, 700].repeat(8) {
            let (height, share) = (random.random_range(1..40), random.random_range(0.75..0.97));
            let cyan: Vec<bool> = (0..width * height)
                .map(|_| random.random_bool(share))
                .collect();
            let colour = |cyan: &bool| if *cyan { [20, 150, 160] } else { [90; 3] };
            let pixels: Vec<u8> = cyan.iter().flat_map(colour).collect();

            let square = |x, y| (0..25).map(move |index| (x + index % 5, y + index / 5));
            let expected: BTreeSet<_> = (0..width * height)
                .map(|index| square(index % width, index / width))
                .filter(|square| {
                    (square.clone()).all(|(x, y)| x < width && y < height && cyan[y * width + x])
                })
                .flatten()
                .collect();
            let runs = mask.open(&Frame::new(&pixels, width, height).unwrap(), &threshold);
            let pixels_of = |run: PixelRun| (run.start..run.end).map(move |x| (x, run.y));
            let found: BTreeSet<_> = runs.into_iter().flat_map(pixels_of).collect();
            assert_eq!(found, expected, "{width}×{height}");
            survivors += found.len();
        }
        assert!(survivors > 10_000);
    }
}
