//! Checks a finished plan against the yard and the orders as they are written. It uses none of the
//! planner's code, so that the two would have to make the same mistake.

mod iron;
mod trains;

use super::orders::{Orders, Unmet};
use super::report::Plan;
use crate::language::TypedReason;
use crate::language::messages::unmet;
use crate::units::Seconds;
use crate::yard::Yard;

/// The first rule that a plan was found to break.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub struct Violation(pub String);

impl From<&Violation> for TypedReason {
    fn from(Violation(detail): &Violation) -> Self {
        Self::new(unmet::INVALID, &[("detail", detail)])
    }
}

impl From<Violation> for Unmet {
    fn from(violation: Violation) -> Self {
        Self::new(TypedReason::from(unmet::VALIDATOR), &violation)
    }
}

type Verdict = Result<(), Violation>;

macro_rules! require {
    ($holds:expr, $($words:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::plan::validate::Violation(format!($($words)+)));
        }
    };
}
use require;

/// Checks a plan for a whole shift.
pub fn validate(yard: &Yard, orders: &Orders, plan: &Plan) -> Verdict {
    validate_rest(yard, orders, plan)?;
    iron::meets_orders(orders, plan)?;
    iron::torpedoes_stay_where_left(yard, orders, plan)?;
    trains::cover_the_shift(orders, plan)?;
    totals_add_up(orders, plan)
}

/// Checks all that holds of a plan made in mid-shift, which starts from wherever things were.
pub fn validate_rest(yard: &Yard, orders: &Orders, plan: &Plan) -> Verdict {
    let steps = plan.steps.iter();
    one_at_a_time("plant", steps.map(|it| (&*it.plant, it.start_s, it.end_s)))?;
    let transfers = plan.transfers.iter();
    one_at_a_time(
        "locomotive",
        transfers.map(|it| (it.loco.as_str(), it.pickup_s, it.drop_s)),
    )?;
    let occupancy = plan.occupancy.iter();
    one_at_a_time(
        "zone",
        occupancy.map(|it| (&*it.zone, it.enter_s, it.leave_s)),
    )?;
    trains::can_run(yard, orders, plan)
}

fn one_at_a_time<'a>(
    kind: &str,
    uses: impl Iterator<Item = (&'a str, Seconds, Seconds)>,
) -> Verdict {
    let mut uses: Vec<_> = uses.collect();
    uses.sort();
    for (name, start, end) in &uses {
        require!(start <= end, "a use of {kind} {name} ends before it starts");
    }
    for pair in uses.windows(2) {
        let ((name, _, end), (next, start, _)) = (pair[0], pair[1]);
        require!(
            name != next || end <= start,
            "{kind} {name} is used twice at {} s",
            start.0
        );
    }
    Ok(())
}

fn totals_add_up(orders: &Orders, plan: &Plan) -> Verdict {
    use super::orders::Process::{Convert, Tap};
    let travel = |loaded: bool| -> f64 {
        let moves = plan
            .moves
            .iter()
            .filter(|it| it.torpedo.is_some() == loaded);
        moves.map(|it| it.arrive_s.0 - it.depart_s.0).sum()
    };
    let steps = |process| {
        plan.steps
            .iter()
            .filter(move |step| step.process == process)
    };
    let starts = |process| steps(process).map(|step| step.start_s.0).sum::<f64>();
    let tapped: f64 = steps(Tap).map(|step| step.end_s.0).sum();
    let ordered: f64 = orders
        .taps
        .iter()
        .map(|tap| (tap.start_min * 60.0).round())
        .sum();
    for (name, stated, found) in [
        ("empty_travel_s", plan.totals.empty_travel_s, travel(false)),
        ("loaded_travel_s", plan.totals.loaded_travel_s, travel(true)),
        (
            "hot_metal_s",
            plan.totals.hot_metal_s,
            starts(Convert) - tapped,
        ),
        (
            "tap_delay_s",
            plan.totals.tap_delay_s,
            starts(Tap) - ordered,
        ),
    ] {
        require!(
            (stated.0 - found).abs() < 0.5,
            "{name} is {found}, not {}",
            stated.0
        );
    }
    Ok(())
}

/// The zone of a plant, siding or refuge.
fn zone_of<'a>(orders: &'a Orders, place: &'a str) -> &'a str {
    let plant = orders.plants.iter().find(|plant| plant.id == place);
    plant.map_or(place, |plant| &plant.zone)
}

/// Whether two times are the same but for rounding.
fn same(one: Seconds, other: Seconds) -> bool {
    (one - other).abs() < Seconds(0.001)
}
