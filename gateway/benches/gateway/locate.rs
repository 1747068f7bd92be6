//! Putting real trains' fixes on the track, on one core.

use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use yardwatch::files::{gnss, map, text};
use yardwatch_core::locate::Recording;
use yardwatch_core::yard::Yard;

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data/train-gnss");
const LOGS: [u32; 4] = [28554, 28876, 29083, 31176];
const ROUNDS: usize = 30;

pub fn run() -> Result<()> {
    let data = Path::new(DATA);
    if !data.is_dir() {
        println!("Skipped locate: there is no ../shared/data/train-gnss");
        return Ok(());
    }
    let network = std::fs::read(data.join("network_airport.geojson"))?;
    let yard = Yard::new(map::import(&network, "airport", None)?)?;
    println!("Locating, in fixes a second on one core, best of {ROUNDS} (target: 200,000)");
    let mut all = (0, Duration::ZERO, Duration::ZERO);
    for log in LOGS {
        let text = text::read(&data.join(format!("log_{log}.csv")))?;
        let fixes = gnss::parse(&text)?.fixes;
        let reading = best(|| drop(black_box(gnss::parse(&text))));
        let locating = best(|| {
            let mut recording = Recording::on(&yard);
            for fix in &fixes {
                black_box(recording.follow(fix));
            }
        });
        print_row(&format!("log {log}"), fixes.len(), locating, reading);
        all = (all.0 + fixes.len(), all.1 + locating, all.2 + reading);
    }
    print_row("all", all.0, all.1, all.2);
    Ok(())
}

fn print_row(name: &str, fixes: usize, locating: Duration, reading: Duration) {
    let [alone, with_reading] =
        [locating, locating + reading].map(|time| fixes as f64 / time.as_secs_f64());
    println!("  {name:<9} {fixes:4} fixes  {alone:8.0}   with reading the CSV {with_reading:8.0}");
}

fn best(work: impl Fn()) -> Duration {
    let times = (0..ROUNDS).map(|_| {
        let start = Instant::now();
        work();
        start.elapsed()
    });
    times.min().unwrap_or_default()
}
