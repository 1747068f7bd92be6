//! Whole shifts, worked by simulated drivers. Each check fails if a shift does.

use std::ops::RangeInclusive;
use std::sync::Arc;

use yardwatch_core::plan::{Lane, Phase, to_the_end};
use yardwatch_core::sim::planned::PlannedShift;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Yard;

use crate::{Outcome, cases};

const SURE: Metres = Metres(0.3);

/// A step of search now and then is enough to try the dispatcher, and keeps the shifts quick.
fn hurried() -> impl FnMut(Phase, Vec<&mut dyn Lane>) {
    let mut phases = 0;
    move |_, mut lanes| {
        phases += 1;
        if phases % 5 == 2 {
            lanes[0].step();
        }
    }
}

pub fn delayed(yard: &Arc<Yard>, seeds: RangeInclusive<u64>) -> Outcome {
    let (mut count, mut stuck, mut collisions, mut replans) = (0, 0, 0, 0);
    for seed in seeds {
        let mut hurry = hurried();
        let mut shift =
            PlannedShift::new(yard.clone(), &cases::shift(seed)?, None, seed, &mut hurry)?
                .with_delays(seed);
        stuck += u32::from(!shift.finish(&mut hurry));
        tell(seed, &shift);
        count += 1;
        collisions += shift.collisions;
        replans += shift.dispatch.board().revision;
    }
    println!("{count} shifts, {replans} replans: {stuck} stuck, {collisions} collisions");
    verdict(stuck == 0 && collisions == 0)
}

pub fn punctual(yard: &Arc<Yard>, seeds: RangeInclusive<u64>) -> Outcome {
    let (mut count, mut stuck, mut warnings, mut hours) = (0, 0, 0, 0.0);
    for seed in seeds {
        let orders = cases::shift(seed)?;
        let mut shift =
            PlannedShift::new(yard.clone(), &orders, Some(SURE), seed, &mut to_the_end)?;
        stuck += u32::from(!shift.finish(&mut to_the_end));
        for it in &shift.warnings {
            println!("{} {:?}", it.time, it.conflict);
        }
        tell(seed, &shift);
        count += 1;
        warnings += shift.warnings.len();
        hours += shift.elapsed().0 / 3600.0;
    }
    println!("{count} shifts, {hours:.0} h: {stuck} stuck, {warnings} warnings");
    verdict(stuck == 0 && warnings == 0)
}

fn tell(seed: u64, shift: &PlannedShift) {
    let board = shift.dispatch.board();
    let end = if shift.dispatch.is_finished() {
        "ended"
    } else {
        "STUCK"
    };
    println!(
        "{seed}: {end} after {:.1} h, {} replans, {} collisions",
        shift.elapsed().0 / 3600.0,
        board.revision,
        shift.collisions
    );
}

fn verdict(is_good: bool) -> Outcome {
    Ok(is_good.then_some(()).ok_or("a shift went wrong")?)
}
