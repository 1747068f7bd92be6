//! Plans against the greedy baseline and the lower bound.

use std::sync::Arc;
use std::time::Instant;

use yardwatch_core::plan::{Method, Orders, Problem, to_the_end, validate};
use yardwatch_core::yard::Yard;

use crate::{Outcome, cases};

/// Returns the changes in travel and in hot-metal time, in per cent.
pub fn compare(name: &str, yard: &Arc<Yard>, orders: &Orders, seed: u64) -> Outcome<[f64; 2]> {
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

pub fn variations(yard: &Arc<Yard>) -> Outcome {
    compare("example", yard, &cases::example(0)?, 0)?;
    let changes =
        (1..=20).map(|seed| compare(&seed.to_string(), yard, &cases::example(seed)?, seed));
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
