//! Seeded mutations of good input. `YARDWATCH_FUZZ_ROUNDS` makes a run longer, and
//! `YARDWATCH_FUZZ_SEED` different.

use std::fmt::Debug;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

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

/// The same seed gives the same cases, so a failure needs no file to repeat it.
pub fn runner() -> TestRunner {
    TestRunner::new(Config {
        cases: setting("YARDWATCH_FUZZ_ROUNDS", 200).try_into().unwrap(),
        rng_seed: RngSeed::Fixed(setting("YARDWATCH_FUZZ_SEED", 1)),
        failure_persistence: None,
        ..Config::default()
    })
}

/// A failure prints it as text.
pub struct Mutant(pub Vec<u8>);

impl Debug for Mutant {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "\n{}", String::from_utf8_lossy(&self.0))
    }
}

/// `sample` with one to four `changes`, each applied at a random place.
pub fn mutants<Change: Debug>(
    sample: &[u8],
    changes: impl Strategy<Value = Change>,
    apply: fn(&mut Vec<u8>, Index, Change),
) -> impl Strategy<Value = Mutant> {
    vec((any::<Index>(), changes), 1..=4).prop_map(move |changes| {
        let mut bytes = sample.to_vec();
        for (at, change) in changes {
            apply(&mut bytes, at, change);
        }
        Mutant(bytes)
    })
}

#[derive(Debug, Clone)]
enum Edit {
    SetNumber(&'static str),
    CopyNumber(Index),
    CopyLine(Index),
    DeleteLine,
    Insert(&'static str),
    SetByte(u8),
    DeleteUpTo(Index),
}

/// Most edits keep the syntax, so that the text gets past the first parser.
pub fn text_mutants(sample: &[u8]) -> impl Strategy<Value = Mutant> {
    let edits = prop_oneof![
        3 => select(&NUMBERS[..]).prop_map(Edit::SetNumber),
        2 => any::<Index>().prop_map(Edit::CopyNumber),
        1 => any::<Index>().prop_map(Edit::CopyLine),
        1 => Just(Edit::DeleteLine),
        1 => select(&SCRAPS[..]).prop_map(Edit::Insert),
        1 => any::<u8>().prop_map(Edit::SetByte),
        1 => any::<Index>().prop_map(Edit::DeleteUpTo),
    ];
    mutants(sample, edits, edit)
}

fn edit(bytes: &mut Vec<u8>, at: Index, edit: Edit) {
    let place = |index: Index| index.index(bytes.len() + 1);
    let is_digit = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    let number = |index| run_of(bytes, place(index), is_digit);
    let line = |index| run_of(bytes, place(index), |byte| *byte != b'\n');
    let start = place(at);
    let (range, new) = match edit {
        Edit::SetNumber(text) => (number(at), text.into()),
        Edit::CopyNumber(from) => (number(at), bytes[number(from)].to_vec()),
        Edit::CopyLine(from) => (line(at), bytes[line(from)].to_vec()),
        Edit::DeleteLine => (line(at), Vec::new()),
        Edit::Insert(text) => (start..start, text.into()),
        Edit::SetByte(byte) => (start..bytes.len().min(start + 1), vec![byte]),
        Edit::DeleteUpTo(end) => (start..start.max(place(end)), Vec::new()),
    };
    bytes.splice(range, new);
}
