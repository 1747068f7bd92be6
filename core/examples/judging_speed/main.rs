//! Times judging a whole fleet, beside a full petgraph Dijkstra for each train, and on ten times
//! the works. Given a file name, it writes its scenes and its own time there, for the same
//! benchmark in the browser.

mod baseline;
mod fleet;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use yardwatch_core::conflict::{Kind, PlacedScene, Scene, SceneError};
use yardwatch_core::yard::{Yard, YardFile};

const TRAINS: usize = 20;
const SCENES: u64 = 50;
const TURNS: usize = 50;
const ROUNDS_A_TURN: usize = 10;

fn main() -> Result<(), Box<dyn Error>> {
    let works: YardFile = toml::from_str(include_str!("../../../examples/steelworks/yard.toml"))?;
    let yard = Yard::new(fleet::repeated(&works, 1))?;
    let large_yard = Yard::new(fleet::repeated(&works, 10))?;
    let scenes = Vec::from_iter((0..SCENES).map(|seed| fleet::scene(&yard, TRAINS, seed)));
    let large_scenes = Vec::from_iter(scenes.chunks(10).map(fleet::side_by_side));
    let (usual, large) = (place(&scenes, &yard)?, place(&large_scenes, &large_yard)?);

    let graph = baseline::graph(&yard);
    let mut conflicts = 0;
    for (scene, placed) in scenes.iter().zip(&usual) {
        let answers = published(scene, &yard)?;
        assert_eq!(answers, baseline::answers(&graph, placed));
        conflicts += answers.len();
    }
    println!("{SCENES} scenes of {TRAINS} trains, with the same {conflicts} conflicts both ways");

    let mut timers = [(); 3].map(|()| Timer::default());
    // In turns, so that a busy spell on the machine does not fall on one alone.
    for _ in 0..TURNS {
        timers[0].run(&usual, PlacedScene::judge);
        timers[1].run(&usual, |scene| baseline::answers(&graph, scene));
        timers[2].run(&large, PlacedScene::judge);
    }
    let [ours, by_dijkstra, on_large] = timers.map(|timer| timer.micros_per_scene());
    println!("every rule, ours          {ours:8.1} µs");
    for (what, micros) in [
        ("two rules, by Dijkstra", by_dijkstra),
        ("ten times the works, ours", on_large),
    ] {
        println!("{what:<25} {micros:8.1} µs  {:.1}× ours", micros / ours);
    }
    compare_memory(&usual[0], &large[0]);

    if let Some(path) = std::env::args_os().nth(1) {
        std::fs::write(path, serde_json::to_vec(&(yard.file(), &scenes, ours))?)?;
    }
    Ok(())
}

fn place<'a>(scenes: &'a [Scene], yard: &'a Yard) -> Result<Vec<PlacedScene<'a>>, SceneError> {
    scenes.iter().map(|scene| scene.placed(yard)).collect()
}

fn published(scene: &Scene, yard: &Yard) -> Result<baseline::Answers, SceneError> {
    let answers = scene.assess(yard)?.into_iter().filter_map(|conflict| {
        let mut locos = conflict.locos;
        locos.sort();
        let [one, other] = locos.try_into().ok()?;
        let is_published = matches!(conflict.kind, Kind::HeadOn | Kind::Converging);
        is_published.then_some((one, other, conflict.kind, conflict.level))
    });
    Ok(answers.collect())
}

/// Each scene's best time in µs, which leaves out whatever else the machine was doing.
#[derive(Default)]
struct Timer(Vec<f64>);

impl Timer {
    fn run<'a, T>(&mut self, scenes: &[PlacedScene<'a>], judge: impl Fn(&PlacedScene<'a>) -> T) {
        self.0.resize(scenes.len(), f64::INFINITY);
        for _ in 0..ROUNDS_A_TURN {
            for (scene, best) in scenes.iter().zip(&mut self.0) {
                let start = Instant::now();
                black_box(judge(black_box(scene)));
                *best = best.min(start.elapsed().as_secs_f64() * 1e6);
            }
        }
    }

    fn micros_per_scene(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }
}

fn compare_memory(usual: &PlacedScene, large: &PlacedScene) {
    const COPIES: usize = 50;
    let mut held = Vec::new();
    let [small, big] = [usual, large].map(|scene| {
        let before = resident_kb();
        held.extend((0..COPIES).map(|_| (Yard::new(scene.yard.file().clone()), scene.traffic())));
        (resident_kb() - before) / COPIES as f64
    });
    let ratio = big / small;
    println!(
        "a yard and its traffic hold {small:.0} kB; ten times the works {big:.0} kB, {ratio:.1}×"
    );
}

fn resident_kb() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let resident = status.lines().find_map(|line| {
        line.strip_prefix("VmRSS:")?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    });
    resident.unwrap_or(f64::NAN)
}
