//! Checks a finished plan against the yard and the orders as they are written. It uses none of the
//! planner's code, so that the two would have to make the same mistake.

mod iron;
mod pinches;
mod stock;
mod trains;

use std::collections::{BTreeMap, BTreeSet};

use super::orders::Orders;
use super::report::Plan;
use super::unmet::Unmet;
use crate::language::TypedReason;
use crate::language::messages::unmet;
use crate::train::LocoId;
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
    let brief = Brief::of(yard, orders)?;
    brief.check(yard, plan)?;
    trains::cover_the_shift(&brief, plan)
}

/// Checks track, plants and locomotives alone. [`Brief::check`] holds a plan that was made in
/// mid-shift against what is left of the orders too.
pub fn validate_rest(yard: &Yard, orders: &Orders, plan: &Plan) -> Verdict {
    Brief::of(yard, orders)?.check_traffic(yard, plan)
}

/// The state that a plan starts from and what it has to do, from [`Problem::brief`](super::Problem::brief).
#[derive(Debug, Clone)]
pub struct Brief {
    /// With every track by its id. A vehicle that stands on the line is `at` nothing.
    pub(super) orders: Orders,
    /// One for each charge.
    pub(super) charge_ids: Vec<String>,
    /// The id of the tap whose iron is in a torpedo, by that torpedo's number.
    pub(super) taps_in_torpedoes: BTreeMap<String, String>,
    /// The ids of the zones that only a recovery may enter.
    pub(super) closed: BTreeSet<String>,
    /// The zone of each place that has a name of its own.
    pub(super) zones: BTreeMap<String, String>,
}

impl Brief {
    fn of(yard: &Yard, orders: &Orders) -> Result<Self, Violation> {
        let orders = orders
            .resolved(yard)
            .map_err(|it| Violation(it.to_string()))?;
        Ok(Self::of_resolved(yard, orders))
    }

    pub(super) fn of_resolved(yard: &Yard, orders: Orders) -> Self {
        let places = yard.file().places.iter().map(|it| (&it.id, &it.zone));
        let named = places.chain(orders.plants.iter().map(|it| (&it.id, &it.zone)));
        Self {
            zones: named.map(|(id, zone)| (id.clone(), zone.clone())).collect(),
            charge_ids: (1..=orders.charges.len())
                .map(|it| it.to_string())
                .collect(),
            taps_in_torpedoes: BTreeMap::new(),
            closed: BTreeSet::new(),
            orders,
        }
    }

    /// Checks all that holds of any plan, from wherever it starts.
    pub fn check(&self, yard: &Yard, plan: &Plan) -> Verdict {
        self.check_traffic(yard, plan)?;
        let [hot_metal, tap_delay] = iron::meets_orders(self, plan)?;
        stock::torpedoes_stay_where_left(yard, self, plan)?;
        trains::start_where_they_are(self, plan)?;
        let travel = |loaded: bool| -> f64 {
            let moves = plan
                .moves
                .iter()
                .filter(|it| it.torpedo.is_some() == loaded);
            moves.map(|it| it.arrive_s.0 - it.depart_s.0).sum()
        };
        for (name, stated, found) in [
            ("empty_travel_s", plan.totals.empty_travel_s, travel(false)),
            ("loaded_travel_s", plan.totals.loaded_travel_s, travel(true)),
            ("hot_metal_s", plan.totals.hot_metal_s, hot_metal),
            ("tap_delay_s", plan.totals.tap_delay_s, tap_delay),
        ] {
            // Times that are given in minutes are rounded to whole seconds.
            let rounding = 0.5 * (1 + self.orders.torpedoes.len()) as f64;
            require!(
                (stated.0 - found).abs() < rounding,
                "{name} is {found}, not {}",
                stated.0
            );
        }
        Ok(())
    }

    fn check_traffic(&self, yard: &Yard, plan: &Plan) -> Verdict {
        let steps = plan.steps.iter();
        one_at_a_time("plant", steps.map(|it| (&*it.plant, it.start_s, it.end_s)))?;
        // Trains that are found on the line may be on one zone.
        let is_as_found = |loco: &LocoId, time: Seconds| {
            let is_in_place = self
                .orders
                .locos
                .iter()
                .any(|it| it.id == *loco && !it.at.is_empty());
            let first = plan.moves.iter().find(|it| it.loco == *loco);
            first.map_or(!is_in_place, |it| {
                it.is_recovery && !is_in_place && time <= it.depart_s
            })
        };
        let occupancy = plan
            .occupancy
            .iter()
            .filter(|it| !is_as_found(&it.loco, it.enter_s));
        one_at_a_time(
            "zone",
            occupancy.map(|it| (&*it.zone, it.enter_s, it.leave_s)),
        )?;
        trains::can_run(yard, self, plan)?;
        pinches::are_kept_clear(yard, self, plan)
    }

    /// The zone of a plant, siding or refuge.
    fn zone_of<'a>(&'a self, place: &'a str) -> &'a str {
        self.zones.get(place).map_or(place, String::as_str)
    }

    fn is_same_place(&self, one: &str, other: &str) -> bool {
        self.zone_of(one) == self.zone_of(other)
    }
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

/// Whether two times are the same but for rounding.
fn same(one: Seconds, other: Seconds) -> bool {
    (one - other).abs() < Seconds(0.001)
}
