//! The planner's figures: `cargo run --release -p yardwatch-core --example plan_bench -- WHAT`.
//!
//! | `WHAT` | Prints |
//! |---|---|
//! | `variations` | The example and 20 seeded variations of it, each against greedy |
//! | `day` | The same for the day of 160 taps |
//! | `shifts N` | N seeded shifts with random delays, replanned as they go |
//! | `warnings` | The warnings in the example and the demo's shift, worked with no delays |
//! | `schedule N` | Variation N's schedule problem and result, as JSON for `plan_cp_sat.py` |
//!
//! It runs on one thread, so its times are those of all the work.

use std::collections::BTreeMap;
use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use yardwatch_core::plan::{
    Charge, Lane, Method, Orders, Phase, Problem, Tap, to_the_end, validate,
};
use yardwatch_core::sim::planned::PlannedShift;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Yard;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    let yard = Arc::new(Yard::new(toml::from_str(&read("yard.toml")?)?)?);
    let example: Orders = toml::from_str(&read("orders.toml")?)?;
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["variations"] => variations(&yard, &example),
        ["day"] => compare("day", &yard, &day()?, 0).map(drop),
        ["schedule", seed] => schedule(&yard, &vary(&example, seed.parse()?)),
        ["shifts", count] => shifts(&yard, &example, count.parse()?),
        ["warnings"] => warnings(&yard),
        _ => Err("give variations, day, shifts N, warnings or schedule N".into()),
    }
}

fn read(name: &str) -> Outcome<String> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/steelworks");
    Ok(std::fs::read_to_string(format!("{folder}/{name}"))?)
}

/// Moves each tap by up to 12 minutes, deals the charges' treatments out anew, and starts the
/// locomotives in other refuges. Seed 0 changes nothing.
fn vary(example: &Orders, seed: u64) -> Orders {
    let mut orders = example.clone();
    if seed == 0 {
        return orders;
    }
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    for tap in orders.taps.iter_mut().skip(1) {
        tap.start_min += f64::from(random.random_range(-12..=12));
    }
    orders.charges.shuffle(&mut random);
    for (charge, original) in orders.charges.iter_mut().zip(&example.charges) {
        charge.converter.clone_from(&original.converter);
    }
    orders.refuges.shuffle(&mut random);
    for (loco, refuge) in orders.locos.iter_mut().zip(&orders.refuges) {
        loco.at.clone_from(refuge);
    }
    orders
}

fn day() -> Outcome<Orders> {
    let mut orders: Orders = toml::from_str(&read("day.toml")?)?;
    let (taps, charges) = (read("day-taps.csv")?, read("day-charges.csv")?);
    for (tap, charge) in taps.lines().zip(charges.lines()).skip(1) {
        let cells: Vec<&str> = tap.split(',').chain(charge.split(',')).collect();
        let [plant, start, converter, pretreat, deslag] = cells[..] else {
            return Err("the day's tables have other columns than expected".into());
        };
        orders.taps.push(Tap {
            plant: plant.into(),
            start_min: start.parse()?,
            weight: 1.0,
        });
        orders.charges.push(Charge {
            converter: converter.into(),
            pretreat: pretreat.into(),
            deslag: deslag == "yes",
            not_before_min: 0.0,
        });
    }
    Ok(orders)
}

/// Returns the changes in travel and in hot-metal time, in per cent.
fn compare(name: &str, yard: &Arc<Yard>, orders: &Orders, seed: u64) -> Outcome<[f64; 2]> {
    let started = Instant::now();
    let problem = Problem::new(yard.clone(), orders)?;
    let outcome = problem.solve(Method::Optimise, seed, &mut to_the_end)?;
    let (ours, greedy) = (
        problem.totals(&outcome.best),
        problem.totals(&outcome.greedy),
    );
    let bound = problem.lower_bound();
    let over = |ratio: f64| (ratio - 1.0) * 100.0;
    let (travel, hot) = (
        over(ours.travel() / greedy.travel()),
        over(ours.hot_metal_s / greedy.hot_metal_s),
    );
    println!(
        "{name:>7}: travel {travel:+.1}%, hot metal {hot:+.1}% against greedy; {:+.1}%, {:+.1}% \
         against the bound; taps {} s late (greedy {} s); {:.2} s",
        over(ours.travel() / bound.travel_s),
        over(ours.hot_metal_s / bound.hot_metal_s),
        ours.tap_delay_s.0,
        greedy.tap_delay_s.0,
        started.elapsed().as_secs_f64()
    );
    validate(yard, orders, &problem.plan(&outcome.best)?)?;
    Ok([travel, hot])
}

fn variations(yard: &Arc<Yard>, example: &Orders) -> Outcome {
    compare("example", yard, example, 0)?;
    let changes = (1..=20).map(|seed| compare(&seed.to_string(), yard, &vary(example, seed), seed));
    let changes = changes.collect::<Outcome<Vec<_>>>()?;
    for (index, name) in ["travel", "hot metal"].into_iter().enumerate() {
        let values = changes.iter().map(|change| change[index]);
        let mean = values.clone().sum::<f64>() / changes.len() as f64;
        println!(
            "{name}: mean {mean:+.1}%, worst {:+.1}%",
            values.fold(f64::MIN, f64::max)
        );
    }
    Ok(())
}

/// One step of each search is enough to try the dispatcher, and keeps the shifts quick.
fn hurry(_: Phase, mut lanes: Vec<&mut dyn Lane>) {
    lanes[0].step();
}

/// Odd seeds work a variation of the example, and even ones the demo's busier shift.
fn shifts(yard: &Arc<Yard>, example: &Orders, count: u64) -> Outcome {
    let mut busy: Orders = toml::from_str(&read("shift.toml")?)?;
    busy.taps.truncate(example.taps.len());
    busy.charges.truncate(example.taps.len());
    let (mut finished, mut collisions, mut replans) = (0, 0, 0);
    for seed in 1..=count {
        let orders = if seed % 2 == 1 {
            vary(example, seed)
        } else {
            busy.clone()
        };
        let mut shift = PlannedShift::new(yard.clone(), &orders, None, Some(seed), &mut hurry)?;
        let ended = shift.finish(&mut hurry);
        let revision = shift.dispatch.board().revision;
        println!(
            "{seed}: ended {ended} after {:.1} h, {revision} replans",
            shift.elapsed().0 / 3600.0
        );
        finished += u64::from(ended);
        collisions += shift.collisions;
        replans += revision;
    }
    println!(
        "{finished} of {count} shifts ended, with {collisions} collisions and {replans} replans"
    );
    Ok(())
}

fn warnings(yard: &Arc<Yard>) -> Outcome {
    for name in ["orders.toml", "shift.toml"] {
        let orders = toml::from_str(&read(name)?)?;
        let mut shift = PlannedShift::new(
            yard.clone(),
            &orders,
            Some(Metres(0.3)),
            None,
            &mut to_the_end,
        )?;
        let ended = shift.finish(&mut to_the_end);
        for it in &shift.warnings {
            println!("{} {} {:?} {:?}", it.time, it.loco, it.kind, it.other);
        }
        let (hours, replans) = (shift.elapsed().0 / 3600.0, shift.dispatch.board().revision);
        println!(
            "{name}: ended {ended} after {hours:.1} h, {} warnings, {replans} replans",
            shift.warnings.len()
        );
    }
    Ok(())
}

fn schedule(yard: &Arc<Yard>, orders: &Orders) -> Outcome {
    let problem = Problem::new(yard.clone(), orders)?;
    let mut seconds = 0.0;
    let outcome = problem.solve(Method::Greedy, 0, &mut |phase, lanes| {
        let started = Instant::now();
        to_the_end(phase, lanes);
        seconds = started.elapsed().as_secs_f64();
    })?;
    let plants = orders.plants.iter().map(|plant| &plant.id);
    let places = plants
        .clone()
        .chain(orders.sidings.iter().map(|siding| &siding.zone));
    let row = |from: &String| -> BTreeMap<_, _> {
        plants
            .clone()
            .map(|to| (to, problem.transfer_time(from, to)))
            .collect()
    };
    let transfers: BTreeMap<_, _> = places.map(|from| (from, row(from))).collect();
    let schedule = outcome.best.schedule;
    let dump = serde_json::json!({
        "orders": orders,
        "transfer_s": transfers,
        "allowance_s": schedule.allowance,
        "cost": schedule.cost,
        "seconds": seconds,
    });
    println!("{dump}");
    Ok(())
}
