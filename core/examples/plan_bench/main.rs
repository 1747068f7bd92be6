//! The planner's figures: `cargo run --release -p yardwatch-core --example plan_bench -- WHAT`.
//!
//! | `WHAT` | Prints |
//! |---|---|
//! | `variations` | The example and 20 seeded variations of it, each against greedy |
//! | `day` | The same for the day of 160 taps |
//! | `replans` | The slowest replan for each kind of disturbance |
//! | `shifts FIRST LAST` | The shifts of these seeds, with random delays, replanned as they go |
//! | `warnings FIRST LAST` | The warnings in the same shifts, worked with no delays |
//! | `weeks YARD ORDERS DAYS FIRST LAST` | So many days under one plan for each of these seeds, against greedy |
//! | `schedule N` | Variation N's schedule problem and result, as JSON for `plan_cp_sat.py` |
//!
//! All but `replans` run on one thread, so their times are those of all the work.

mod cases;
mod quality;
mod replans;
mod schedule;
mod shifts;
mod weeks;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let yard = cases::yard()?;
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["variations"] => quality::variations(&yard),
        ["day"] => quality::compare("day", &yard, &cases::day()?, 0).map(drop),
        ["replans"] => replans::time(&yard),
        ["shifts", first, last] => shifts::delayed(&yard, first.parse()?..=last.parse()?),
        ["warnings", first, last] => shifts::punctual(&yard, first.parse()?..=last.parse()?),
        ["weeks", yard, orders, days, first, last] => {
            let (yard, orders) = cases::from_files(yard, orders)?;
            weeks::compare(&yard, orders, days.parse()?, first.parse()?..=last.parse()?)
        }
        ["schedule", seed] => schedule::dump(&yard, &cases::example(seed.parse()?)?),
        _ => Err(
            "give variations, day, replans, shifts FIRST LAST, warnings FIRST LAST, \
             weeks YARD ORDERS DAYS FIRST LAST or schedule N"
                .into(),
        ),
    }
}
