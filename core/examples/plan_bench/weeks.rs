//! Weeks under one plan, with the planner and with greedy on the same draws.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::{Duration, Instant};

use yardwatch_core::plan::{Method, Orders, Problem, to_the_end};
use yardwatch_core::sim::planned::{Week, WeekScore};
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::Yard;

use crate::Outcome;

const DAY: Seconds = Seconds(24.0 * 3600.0);

/// What one day cost the dispatcher.
#[derive(Default)]
struct Day {
    replans: u32,
    planning: Duration,
    slowest: Duration,
    saved_bytes: usize,
    resident_kb: u64,
}

pub fn compare(
    yard: &Arc<Yard>,
    mut orders: Orders,
    days: u32,
    seeds: RangeInclusive<u64>,
) -> Outcome {
    (orders.running.max_torpedoes, orders.weights.hot_metal) = (2, 1.0);
    let least_per_tap = Problem::new(yard.clone(), &orders)?
        .lower_bound()
        .hot_metal_s
        .0
        / 60.0
        / orders.taps.len() as f64;
    let mut least = 0.0;
    let (mut sums, mut is_sound) = ([[0.0; 3]; 2], true);
    for seed in seeds {
        for (method, sums) in [Method::Optimise, Method::Greedy]
            .into_iter()
            .zip(&mut sums)
        {
            let score = run(yard, &orders, days, method, seed)?;
            let figures = [
                score.plants.furnace_wait,
                score.plants.hot_metal,
                score.travel,
            ];
            sums.iter_mut()
                .zip(figures)
                .for_each(|(sum, time)| *sum += time.0 / 60.0);
            is_sound &= score.is_sound();
            least += least_per_tap * score.ordered as f64 * f64::from(method == Method::Greedy);
        }
    }
    for (index, name) in ["furnace waiting", "hot metal", "travel"]
        .into_iter()
        .enumerate()
    {
        let [ours, greedy] = sums.map(|sums| sums[index]);
        println!(
            "{name}: {ours:.0} min against {greedy:.0}, {:+.1}%",
            (ours / greedy - 1.0) * 100.0
        );
    }
    println!(
        "hot metal with no waiting at all: {least:.0} min, {:+.1}%",
        (least / sums[1][1] - 1.0) * 100.0
    );
    Ok(is_sound.then_some(()).ok_or("a week went wrong")?)
}

fn run(
    yard: &Arc<Yard>,
    orders: &Orders,
    days: u32,
    method: Method,
    seed: u64,
) -> Outcome<WeekScore> {
    let mut week = Week::new(yard.clone(), orders, DAY * f64::from(days), seed)?;
    let (mut log, mut refused, mut is_running) = (Vec::new(), 0, true);
    // Two more days are ample to finish the last taps.
    while is_running && log.len() < days as usize + 2 {
        let mut day = Day::default();
        is_running = week.work_until(DAY * (log.len() + 1) as f64, &mut |replan| {
            let started = Instant::now();
            let outcome = replan.solve(orders, method, &mut to_the_end);
            (day.replans, day.planning) = (day.replans + 1, day.planning + started.elapsed());
            day.slowest = day.slowest.max(started.elapsed());
            outcome.inspect_err(|error| {
                refused += 1;
                eprintln!("seed {seed}, day {}: {error}", log.len() + 1);
            })
        });
        day.saved_bytes = serde_json::to_vec(&week.shift.dispatch.save())?.len();
        day.resident_kb = resident_kb().unwrap_or_default();
        log.push(day);
    }
    let score = week.score(&mut |replan| replan.solve(orders, method, &mut to_the_end));
    let (plants, verdict) = (
        score.plants,
        if score.is_sound() { "sound" } else { "WRONG" },
    );
    println!(
        "{seed} {method:?}: {verdict}; {} of {} taps converted, stuck {}, {} collisions, {} lost, {} drawn early, \
         {} wrong loads, {refused} plans refused, {} warnings, {} cars settled; furnaces waited {:.0} min, hot metal {:.0} min, travel {:.0} min",
        plants.converted,
        score.ordered,
        score.is_stuck,
        score.collisions,
        score.lost,
        plants.drawn_early,
        plants.wrong_loads,
        score.warnings,
        score.settled,
        plants.furnace_wait.0 / 60.0,
        plants.hot_metal.0 / 60.0,
        score.travel.0 / 60.0,
    );
    let each = log.iter().take(days as usize).map(|day| {
        let mean = day.planning / day.replans.max(1);
        format!(
            "{} × {} ms (worst {}) {} kB, {:.1} MB",
            day.replans,
            mean.as_millis(),
            day.slowest.as_millis(),
            day.saved_bytes / 1000,
            day.resident_kb as f64 / 1000.0
        )
    });
    println!(
        "    replans, saved plan and memory, by day: {}",
        Vec::from_iter(each).join(" | ")
    );
    Ok(score)
}

/// Of this whole process, with the simulator and the engine. Only Linux tells it.
fn resident_kb() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|it| it.strip_prefix("VmRSS:"))?;
    line.split_whitespace().next()?.parse().ok()
}
