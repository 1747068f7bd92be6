//! Seeded mutations of good input, through each reader and on into the code that uses what it
//! read. Nothing may panic. `YARDWATCH_FUZZ_ROUNDS` makes it longer, and `YARDWATCH_FUZZ_SEED`
//! different.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use yardwatch::files::{self, text};
use yardwatch::messages::Decoder;
use yardwatch::messages::log::Entry;
use yardwatch_core::engine::Engine;
use yardwatch_core::locate::Recording;
use yardwatch_core::yard::{Yard, check};

use crate::support::{Scratch, command, read};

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

fn mutate(bytes: &mut Vec<u8>, rng: &mut Pcg64) {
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

/// `accepts` says whether the input was taken, which shows that both outcomes were tried.
fn fuzz(samples: &[&str], accepts: impl Fn(&[u8]) -> bool) {
    let seed = setting("YARDWATCH_FUZZ_SEED", 1);
    for path in samples {
        let sample = read(path).into_bytes();
        assert!(accepts(&sample), "{path}");
        let mut outcomes = [0; 2];
        for round in 0..setting("YARDWATCH_FUZZ_ROUNDS", 200) {
            let mut rng = Pcg64::seed_from_u64(seed << 32 | round);
            let mut bytes = sample.clone();
            (0..rng.random_range(1..=4)).for_each(|_| mutate(&mut bytes, &mut rng));
            match catch_unwind(AssertUnwindSafe(|| accepts(&bytes))) {
                Ok(is_accepted) => outcomes[usize::from(is_accepted)] += 1,
                Err(_) => panic!(
                    "{path}, seed {seed}, round {round}:\n{}",
                    String::from_utf8_lossy(&bytes)
                ),
            }
        }
        assert!(
            outcomes.iter().all(|count| *count > 0),
            "{path}: {outcomes:?}"
        );
    }
}

fn siding() -> Arc<Yard> {
    let map = read("gateway/tests/samples/siding.osm");
    Arc::new(Yard::new(files::map::import(map.as_bytes(), "siding", None).unwrap()).unwrap())
}

#[test]
fn yard_files() {
    fuzz(
        &[
            "gateway/tests/samples/siding.toml",
            "examples/crossing-hour/yard.toml",
        ],
        |bytes| {
            let text = text::decode(bytes);
            let Ok(yard) = files::yard::parse(&text) else {
                return false;
            };
            files::yard::doubts(&text, &yard);
            files::map::to_geojson(&yard).ok();
            let written = files::yard::to_toml(yard.file()).unwrap();
            assert_eq!(files::yard::parse(&written).unwrap().file(), yard.file());
            replay(
                Arc::new(yard),
                read("gateway/tests/samples/day.jsonl").as_bytes(),
            );
            true
        },
    );
}

#[test]
fn maps() {
    let samples =
        ["osm", "json", "geojson"].map(|kind| format!("gateway/tests/samples/siding.{kind}"));
    for area in [None, "135.0005,34,135.0015,36".parse().ok()] {
        fuzz(&samples.each_ref().map(String::as_str), |bytes| {
            let file = files::map::import(bytes, "map", area);
            file.map(|file| check::doubts(&Yard::new(file).unwrap()))
                .is_ok()
        });
    }
}

#[test]
fn gnss_files() {
    let yard = siding();
    let samples =
        ["csv", "nmea", "gpx", "gpsd"].map(|kind| format!("gateway/tests/samples/run.{kind}"));
    fuzz(&samples.each_ref().map(String::as_str), |bytes| {
        let fixes = files::gnss::parse(&text::decode(bytes))
            .unwrap_or_default()
            .fixes;
        let mut recording = Recording::on(&yard);
        for fix in &fixes {
            assert_eq!(fix.implausible_field(), None);
            assert!(
                recording
                    .follow(fix)
                    .is_none_or(|found| yard.holds(found.position))
            );
        }
        fixes.len() >= 9
    });
}

#[test]
fn logs_and_the_messages_in_them() {
    let yard = siding();
    fuzz(&["gateway/tests/samples/day.jsonl"], |bytes| {
        replay(yard.clone(), bytes)
    });
    let yard = Arc::new(files::yard::parse(&read("examples/crossing-hour/yard.toml")).unwrap());
    fuzz(&["gateway/tests/samples/detectors.jsonl"], |bytes| {
        replay(yard.clone(), bytes)
    });
}

#[test]
fn orders() {
    fuzz(&["examples/steelworks/orders.toml"], |bytes| {
        files::orders::parse(&text::decode(bytes)).is_ok()
    });
    fuzz(&["examples/steelworks/day-taps.csv"], |bytes| {
        files::orders::parse_taps(&text::decode(bytes)).is_ok()
    });
    fuzz(&["examples/steelworks/day-charges.csv"], |bytes| {
        files::orders::parse_charges(&text::decode(bytes)).is_ok()
    });
}

#[test]
fn scenes() {
    let args = ["assess", "examples/three-lines/yard.toml"];
    fuzz_command(&args, "examples/three-lines/scene.json");
}

#[test]
fn brake_logs() {
    fuzz_command(&["stop", "tune"], "gateway/tests/samples/stop.csv");
}

/// Through the command itself, with the file as its last argument.
fn fuzz_command(args: &[&str], sample: &str) {
    let scratch = Scratch::new();
    fuzz(&[sample], |bytes| {
        let run = command(args).arg(scratch.file("input", bytes)).output();
        let run = run.unwrap();
        let stderr = String::from_utf8_lossy(&run.stderr);
        assert!(matches!(run.status.code(), Some(0 | 1)), "{stderr}");
        run.status.success()
    });
}

/// Whether the engine took every message.
fn replay(yard: Arc<Yard>, log: &[u8]) -> bool {
    let (mut engine, mut decoder) = (Engine::new(yard), Decoder::default());
    let mut took_all = true;
    for (_, line) in files::log::parse(&text::decode(log))
        .unwrap_or_default()
        .lines
    {
        match line.decode(&mut decoder) {
            Ok(Entry::Events(events)) => {
                for event in events {
                    took_all &= engine.handle(event, line.time).is_ok();
                }
            }
            _ => took_all = false,
        }
    }
    took_all
}
