//! Seeded mutations of good input. `YARDWATCH_FUZZ_ROUNDS` makes a run longer, and
//! `YARDWATCH_FUZZ_SEED` different.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const NUMBERS: [&str; 14] = [
    "0",
    "-0.0",
    "-1",
    "1e-320",
    "0.0000001",
    "90",
    "180",
    "360",
    "99999",
    "4294967296",
    "9223372036854775807",
    "1e308",
    "nan",
    "inf",
];
const SCRAPS: [&str; 16] = [
    ",", ";", "\"", "\n", "\r", "\0", "[", "]", "{", "}", "<", "/>", "$", "*", "null", "炉",
];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Where a run of the bytes that `belongs` accepts starts and ends, from `from` on.
fn run_of(bytes: &[u8], from: usize, belongs: impl Fn(&u8) -> bool) -> std::ops::Range<usize> {
    let first = from
        + bytes[from..]
            .iter()
            .take_while(|byte| !belongs(byte))
            .count();
    let before = bytes[..first].iter().rev().take_while(|byte| belongs(byte));
    first - before.count()
        ..first
            + bytes[first..]
                .iter()
                .take_while(|byte| belongs(byte))
                .count()
}

/// For text.
pub fn edit(bytes: &mut Vec<u8>, rng: &mut Pcg64) {
    let [at, elsewhere] = [(); 2].map(|()| rng.random_range(0..=bytes.len()));
    let is_digit = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    let in_line = |byte: &u8| *byte != b'\n';
    let copy = |range: std::ops::Range<usize>| bytes[range].to_vec();
    // Most of these keep the syntax, so that the input gets past the first parser.
    let (range, new) = match rng.random_range(0..10) {
        0..=2 => (
            run_of(bytes, at, is_digit),
            NUMBERS.choose(rng).unwrap().as_bytes().into(),
        ),
        3 | 4 => (
            run_of(bytes, at, is_digit),
            copy(run_of(bytes, elsewhere, is_digit)),
        ),
        5 => (
            run_of(bytes, at, in_line),
            copy(run_of(bytes, elsewhere, in_line)),
        ),
        6 => (run_of(bytes, at, in_line), Vec::new()),
        7 => (at..at, SCRAPS.choose(rng).unwrap().as_bytes().into()),
        8 => (at..bytes.len().min(at + 1), vec![rng.random()]),
        _ => (at..at.max(elsewhere), Vec::new()),
    };
    bytes.splice(range, new);
}

/// Each with the words that say how to make it again.
pub fn mutants(
    sample: &[u8],
    mutate: fn(&mut Vec<u8>, &mut Pcg64),
) -> impl Iterator<Item = (String, Vec<u8>)> {
    let seed = setting("YARDWATCH_FUZZ_SEED", 1);
    (0..setting("YARDWATCH_FUZZ_ROUNDS", 200)).map(move |round| {
        let mut rng = Pcg64::seed_from_u64(seed << 32 | round);
        let mut bytes = sample.to_vec();
        (0..rng.random_range(1..=4)).for_each(|_| mutate(&mut bytes, &mut rng));
        (format!("seed {seed}, round {round}"), bytes)
    })
}
