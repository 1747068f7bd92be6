//! Mutants of good files, through each reader and on into the code that uses what it read. Nothing
//! may panic.

use std::cell::Cell;
use std::sync::Arc;

use image::{Rgb, RgbImage};
use proptest::prelude::*;
use proptest::sample::select;
use yardwatch::config::Config;
use yardwatch::files::{self, text};
use yardwatch::messages::Decoder;
use yardwatch::messages::log::Entry;
use yardwatch::mqtt::outside_broker;
use yardwatch_core::engine::{Engine, Event, Shared};
use yardwatch_core::locate::Recording;
use yardwatch_core::stop::camera::{Finder, Frame};
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::{Yard, check};

use crate::fuzzing::{Mutant, mutants, runner, text_mutants};
use crate::support::{Scratch, command, read, root};

fn fuzz(samples: &[&str], accepts: impl Fn(&[u8]) -> bool) {
    for path in samples {
        fuzz_bytes(path, read(path).as_bytes(), text_mutants, &accepts);
    }
}

/// `accepts` says whether the input was taken, which shows that both outcomes were tried.
fn fuzz_bytes<'a, Mutants: Strategy<Value = Mutant>>(
    name: &str,
    sample: &'a [u8],
    mutants: impl Fn(&'a [u8]) -> Mutants,
    accepts: impl Fn(&[u8]) -> bool,
) {
    assert!(accepts(sample), "{name}");
    let seen = [Cell::new(false), Cell::new(false)];
    let result = runner().run(&mutants(sample), |Mutant(bytes)| {
        seen[usize::from(accepts(&bytes))].set(true);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{name}: {failure}"));
    assert_eq!(seen.map(Cell::into_inner), [true; 2], "{name}");
}

#[derive(Debug, Clone)]
enum Corruption {
    Truncate,
    SetByte(u8),
    FlipBit(u8),
}

/// For binary formats, whose parts state their own lengths: bytes change in place.
fn binary_mutants(sample: &[u8]) -> impl Strategy<Value = Mutant> {
    let corruptions = prop_oneof![
        1 => Just(Corruption::Truncate),
        4 => select(&[0, 0x7f, 0x80, 0xff][..]).prop_map(Corruption::SetByte),
        5 => any::<u8>().prop_map(Corruption::SetByte),
        10 => (0..8_u8).prop_map(Corruption::FlipBit),
    ];
    mutants(sample, corruptions, |bytes, at, corruption| {
        let at = at.index(bytes.len());
        match corruption {
            Corruption::Truncate => bytes.truncate(at + 1),
            Corruption::SetByte(byte) => bytes[at] = byte,
            Corruption::FlipBit(bit) => bytes[at] ^= 1 << bit,
        }
    })
}

/// Without this, the PNG decoder would stop at the first changed chunk.
fn with_png_checksums(Mutant(mut bytes): Mutant) -> Mutant {
    let mut rest = bytes.get_mut(8..).unwrap_or_default();
    while let Some((length, after)) = rest.split_first_chunk_mut()
        && let Some((chunk, after)) =
            after.split_at_mut_checked(4 + u32::from_be_bytes(*length) as usize)
        && let Some((checksum, after)) = after.split_first_chunk_mut()
    {
        let mut crc = flate2::Crc::new();
        crc.update(chunk);
        *checksum = crc.sum().to_be_bytes();
        rest = after;
    }
    Mutant(bytes)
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
                &mut Engine::new(Arc::new(yard)),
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
        let imports = |bytes: &[u8]| {
            let file = files::map::import(bytes, "map", area);
            file.map(|file| check::doubts(&Yard::new(file).unwrap()))
                .is_ok()
        };
        fuzz(&samples.each_ref().map(String::as_str), imports);
        // Its blobs are not compressed, so that what is in them is what changes.
        let pbf = std::fs::read(root().join("gateway/tests/samples/siding.osm.pbf")).unwrap();
        fuzz_bytes("siding.osm.pbf", &pbf, binary_mutants, imports);
    }
}

#[test]
fn pictures() {
    let scratch = Scratch::new();
    let sign = RgbImage::from_fn(32, 24, |x, y| {
        match (f64::from(x) - 15.0).hypot(f64::from(y) - 12.0) {
            ..7.0 => Rgb([25, 160, 170]),
            _ => Rgb([100; 3]),
        }
    });
    let finds = |bytes: &[u8]| {
        let picture = files::picture::read(scratch.file("mutant", bytes).as_ref());
        picture.is_ok_and(|picture| {
            let frame = Frame::new(
                &picture,
                picture.width() as usize,
                picture.height() as usize,
            );
            let spot = frame.and_then(|frame| Finder::new(&Default::default()).find(&frame));
            spot.inspect(|spot| assert!((spot.x_px + spot.y_px).is_finite()))
                .is_some()
        })
    };
    let saved = |name| {
        sign.save(scratch.path(name)).unwrap();
        std::fs::read(scratch.path(name)).unwrap()
    };
    let png_mutants = |sample| binary_mutants(sample).prop_map(with_png_checksums);
    fuzz_bytes("PNG", &saved("sign.png"), png_mutants, finds);
    fuzz_bytes("JPEG", &saved("sign.jpg"), binary_mutants, finds);
}

#[test]
fn configuration_files() {
    let scratch = Scratch::new();
    fuzz(&["gateway/tests/samples/yardwatch.toml"], |bytes| {
        Config::read(scratch.file("yardwatch.toml", bytes).as_ref()).is_ok_and(|config| {
            // This only reads the address; nothing connects to it.
            let mut address = config.mqtt.broker.iter();
            address.all(|address| outside_broker(address, &config.mqtt).is_ok())
        })
    });
}

/// The other way over the WebSocket, and from tablet to tablet. The live tests have what browsers send.
#[test]
fn states_that_a_tablet_is_sent() {
    let yard = siding();
    let mut gateway = Engine::new(yard.clone());
    replay(
        &mut gateway,
        read("gateway/tests/samples/day.jsonl").as_bytes(),
    );
    let (now, own) = (gateway.now(), gateway.trains().next().unwrap().loco());
    let sample = serde_json::to_vec_pretty(&gateway.share()).unwrap();
    fuzz_bytes("states", &sample, text_mutants, |bytes| {
        let mut tablet = Engine::for_loco(yard.clone(), own.clone());
        let shared = serde_json::from_slice::<Vec<Shared>>(bytes).unwrap_or_default();
        let events = shared.into_iter().map(Event::Shared);
        let taken = events
            .filter_map(|event| tablet.handle(event, now).ok())
            .count();
        tablet.tick(now + Seconds(5.0));
        tablet.train_views().for_each(drop);
        taken == gateway.share().len()
    });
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
            assert!(fix.place.is_on_earth());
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
        replay(&mut Engine::new(yard.clone()), bytes)
    });
    let yard = Arc::new(files::yard::parse(&read("examples/crossing-hour/yard.toml")).unwrap());
    fuzz(&["gateway/tests/samples/detectors.jsonl"], |bytes| {
        replay(&mut Engine::new(yard.clone()), bytes)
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
fn replay(engine: &mut Engine, log: &[u8]) -> bool {
    let mut decoder = Decoder::default();
    let mut took_all = true;
    let Ok(mut log) = files::log::Log::new(std::io::Cursor::new(log)) else {
        return false;
    };
    while let Some((_, line)) = log.next_line().unwrap() {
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
