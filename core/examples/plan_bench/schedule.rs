//! The schedule stage's problem and its answer, for another solver to be tried on.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use yardwatch_core::plan::{Method, Orders, Problem, to_the_end};
use yardwatch_core::yard::Yard;

use crate::Outcome;

pub fn dump(yard: &Arc<Yard>, orders: &Orders) -> Outcome {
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
    let steps = problem.describe(&outcome.best).steps;
    let schedule = outcome.best.schedule;
    let dump = serde_json::json!({
        "orders": orders,
        "transfer_s": transfers,
        "allowance_s": schedule.allowance,
        "steps": steps,
        "cost": schedule.cost,
        "seconds": seconds,
    });
    println!("{dump}");
    Ok(())
}
