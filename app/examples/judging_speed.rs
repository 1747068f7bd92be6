//! The core's benchmark of judging, as wasm. It reads what that one writes, and
//! `e2e/tools/judging.js` runs it in Chromium.

#[path = "judge/host.rs"]
mod host;

use std::error::Error;
use std::hint::black_box;

use yardwatch_core::conflict::{PlacedScene, Scene};
use yardwatch_core::yard::{Yard, YardFile};

/// A browser's clock is coarse, so each round goes through the scenes this often.
const LAPS: usize = 20;

#[allow(unsafe_code)]
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn now_ms() -> f64;
}

fn main() {
    host::filter(compare);
}

fn compare(input: &[u8]) -> Result<String, Box<dyn Error>> {
    let (file, scenes, native): (YardFile, Vec<Scene>, f64) = serde_json::from_slice(input)?;
    let yard = Yard::new(file)?;
    let placed = scenes.iter().map(|scene| scene.placed(&yard));
    let placed = placed.collect::<Result<Vec<_>, _>>()?;
    let round = |_| {
        let start = now_ms();
        placed
            .iter()
            .cycle()
            .take(LAPS * placed.len())
            .for_each(judge);
        (now_ms() - start) * 1e3 / (LAPS * placed.len()) as f64
    };
    let micros = (0..50).map(round).fold(f64::INFINITY, f64::min);
    let ratio = micros / native;
    Ok(format!(
        "in the browser, ours      {micros:8.1} µs  {ratio:.1}× ours"
    ))
}

/// A browser switches to optimised code only at a function's next call. Inlined into the loop above,
/// which is entered once, the judging would run unoptimised to the end.
#[inline(never)]
fn judge(scene: &PlacedScene) {
    black_box(black_box(scene).judge());
}
