//! Times the sign finder on 1280×960 RGB frames from standard input. `camera_speed.py` makes the
//! frames, runs this, and times OpenCV beside it.

use std::io::Read;
use std::time::{Duration, Instant};

use yardwatch_core::stop::camera::{Finder, Frame, Spot};
use yardwatch_core::yard::SignSettings;

const WIDTH: usize = 1280;
const HEIGHT: usize = 960;
const ROUNDS: usize = 9;

fn main() -> std::io::Result<()> {
    let mut pixels = Vec::new();
    std::io::stdin().read_to_end(&mut pixels)?;
    let frames = pixels.chunks_exact(WIDTH * HEIGHT * 3);
    let frames: Vec<_> = frames
        .filter_map(|frame| Frame::new(frame, WIDTH, HEIGHT))
        .collect();
    let (full_frame_ms, spots) = time(&frames, Finder::find);
    let (tracking_ms, _) = time(&frames, Finder::track);
    let report = serde_json::json!({
        "full_frame_ms": full_frame_ms,
        "tracking_ms": tracking_ms,
        "spots": spots,
    });
    println!("{report}");
    Ok(())
}

/// The mean over the frames of each one's best time, which other work on the machine moves least.
fn time(
    frames: &[Frame],
    search: fn(&mut Finder, &Frame) -> Option<Spot>,
) -> (f64, Vec<Option<Spot>>) {
    let mut best = vec![Duration::MAX; frames.len()];
    let mut spots = vec![None; frames.len()];
    for _ in 0..ROUNDS {
        let mut finder = Finder::new(&SignSettings::default());
        for ((frame, best), spot) in frames.iter().zip(&mut best).zip(&mut spots) {
            let start = Instant::now();
            *spot = search(&mut finder, frame);
            *best = start.elapsed().min(*best);
        }
    }
    let total: Duration = best.iter().sum();
    (1e3 * total.as_secs_f64() / frames.len() as f64, spots)
}
