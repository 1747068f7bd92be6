//! The time from a disturbance to a new plan that is checked and in force.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use yardwatch_core::plan::{
    Cause, Dispatch, Lane, Method, Orders, Phase, REPLAN_SEARCH, Service, Tap, to_the_end,
};
use yardwatch_core::sim::planned::PlannedShift;
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::Yard;

use crate::{Outcome, cases};

/// Early, so that nearly all of the shift is left to plan.
const MOMENTS: [Seconds; 3] = [Seconds(1800.0), Seconds(3600.0), Seconds(5400.0)];

pub fn time(yard: &Arc<Yard>) -> Outcome {
    for (name, orders) in [
        ("example", cases::example(0)?),
        ("demo", cases::demo()?),
        ("day", cases::day()?),
    ] {
        let mut shift = PlannedShift::new(yard.clone(), &orders, None, 0, &mut to_the_end)?;
        let causes = [Cause::Late, Cause::Locomotive, Cause::Track, Cause::Tap];
        let mut slowest = causes.map(|cause| (cause, Duration::ZERO));
        for moment in MOMENTS {
            shift.work_until(moment, &mut to_the_end);
            for (cause, slowest) in &mut slowest {
                let mut dispatch = shift.dispatch.clone();
                disturb(&mut dispatch, *cause, yard, &orders)?;
                *slowest = replan(&mut dispatch, &orders)?.max(*slowest);
                assert!(dispatch.board().revision > shift.dispatch.board().revision);
            }
        }
        let times = slowest.map(|(cause, time)| format!("{cause:?} {:.2} s", time.as_secs_f64()));
        println!("{name:>7}: {}", times.join(", "));
    }
    Ok(())
}

fn disturb(dispatch: &mut Dispatch, cause: Cause, yard: &Yard, orders: &Orders) -> Outcome {
    let board = dispatch.board();
    match cause {
        // Nobody is seen to move for half an hour.
        Cause::Late => dispatch.tick(board.start + board.now_s + Seconds(1800.0), |_| None),
        Cause::Locomotive => {
            let running = board.locos.iter().find(|it| it.is_running);
            dispatch.set_service(&running.unwrap_or(&board.locos[0]).loco, Service::Failed)?;
        }
        Cause::Track => dispatch.set_closed(&BTreeSet::from([yard.zone_id("N-17")?])),
        Cause::Tap => {
            let tap = Tap {
                start_min: board.now_s.0 / 60.0 + 45.0,
                ..orders.taps[0].clone()
            };
            dispatch.add_tap(&tap, &orders.charges[0])?;
        }
        other => return Err(format!("{other:?} is not timed").into()),
    }
    Ok(())
}

/// As the gateway does it, with a thread for each lane.
fn replan(dispatch: &mut Dispatch, orders: &Orders) -> Outcome<Duration> {
    let started = Instant::now();
    let replan = dispatch.replan().ok_or("nothing called for a new plan")?;
    let mut drive = |phase: Phase, lanes: Vec<&mut dyn Lane>| {
        let limit = Duration::from_secs_f64(REPLAN_SEARCH.0 * phase.share().end);
        std::thread::scope(|scope| {
            for lane in lanes {
                scope.spawn(move || while started.elapsed() < limit && lane.step() < 1.0 {});
            }
        });
    };
    let best = replan.solve(orders, Method::Optimise, &mut drive)?;
    dispatch.adopt(Ok(best));
    Ok(started.elapsed())
}
