//! The example works, and the orders that are planned in it.

use std::sync::Arc;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use yardwatch_core::plan::{Charge, Orders, Tap};
use yardwatch_core::yard::Yard;

use crate::Outcome;

fn read(name: &str) -> Outcome<String> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/steelworks");
    Ok(std::fs::read_to_string(format!("{folder}/{name}"))?)
}

pub fn yard() -> Outcome<Arc<Yard>> {
    Ok(Arc::new(Yard::new(toml::from_str(&read("yard.toml")?)?)?))
}

pub fn from_files(yard: &str, orders: &str) -> Outcome<(Arc<Yard>, Orders)> {
    let yard = Yard::new(toml::from_str(&std::fs::read_to_string(yard)?)?)?;
    Ok((
        yard.into(),
        toml::from_str(&std::fs::read_to_string(orders)?)?,
    ))
}

/// The published case. Every seed but 0 moves each tap by up to 12 minutes, deals the charges'
/// treatments out anew, and starts the locomotives in other refuges.
pub fn example(seed: u64) -> Outcome<Orders> {
    Ok(vary(&toml::from_str(&read("orders.toml")?)?, seed))
}

/// The demo's shift, which keeps six locomotives busy.
pub fn demo() -> Outcome<Orders> {
    Ok(toml::from_str(&read("shift.toml")?)?)
}

/// In turn: a variation of the example, the demo's shift, and the first 36 taps of the day with so
/// few torpedoes that some go straight back to a furnace.
pub fn shift(seed: u64) -> Outcome<Orders> {
    match seed % 3 {
        1 => example(seed),
        2 => demo(),
        _ => {
            let mut orders = day()?;
            orders.taps.truncate(36);
            orders.charges.truncate(36);
            for siding in &mut orders.sidings {
                siding.torpedoes.truncate(3);
            }
            Ok(orders)
        }
    }
}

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

pub fn day() -> Outcome<Orders> {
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
