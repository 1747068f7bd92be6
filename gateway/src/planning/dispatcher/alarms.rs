//! What the supervisor has to know of the plan in force.

use yardwatch_core::language::messages::alarm;
use yardwatch_core::language::{ReasonCode, TypedReason};
use yardwatch_core::plan::{Dispatch, PlantStatus, Shortfall};
use yardwatch_core::units::Seconds;

use crate::planning::MOST_NAMED;

/// A plant that holds its torpedo this long past its time may have lost its link.
const OVERDUE: Seconds = Seconds(30.0 * 60.0);

/// Each by its subject, with no reason if it is not raised.
pub type Alarms = [(&'static str, Option<TypedReason>); 4];

pub fn of(dispatch: Option<&Dispatch>, plants: &[PlantStatus]) -> Alarms {
    let plans = || dispatch.into_iter();
    let problems = plans()
        .flat_map(Dispatch::problems)
        .filter(|it| !it.is_surplus());
    let declined = plans().flat_map(Dispatch::declined);
    let overdue = plants.iter().filter(|it| it.overdue_s > OVERDUE);
    let misplaced = plans()
        .flat_map(Dispatch::misplaced)
        .map(|(torpedo, planned)| {
            TypedReason::new(
                alarm::TORPEDO_ELSEWHERE,
                &[("torpedo", torpedo), ("planned", planned)],
            )
        });
    let strays = plans()
        .flat_map(Dispatch::strays)
        .map(|torpedo| TypedReason::new(alarm::TORPEDO_STRAY, &[("torpedo", torpedo)]));
    [
        (
            "plan/shortfalls",
            listing(
                alarm::SHORTFALLS,
                problems.map(|it| Shortfall::sentence(&it)),
            ),
        ),
        (
            "plan/drivers",
            listing(alarm::JOB_DECLINED, declined.map(TypedReason::verbatim)),
        ),
        (
            "plan/releases",
            listing(
                alarm::NOT_RELEASED,
                overdue.map(|it| TypedReason::verbatim(&it.plant)),
            ),
        ),
        (
            "plan/torpedoes",
            listing(alarm::PLAN_DISAGREES, misplaced.chain(strays)),
        ),
    ]
}

/// `None` with no `details`.
fn listing(code: ReasonCode, details: impl Iterator<Item = TypedReason>) -> Option<TypedReason> {
    let mut details = Vec::from_iter(details);
    let more = details.drain(MOST_NAMED.min(details.len())..).count();
    details.extend((more > 0).then(|| TypedReason::new(alarm::AND_MORE, &[("count", &more)])));
    (!details.is_empty()).then(|| TypedReason::from(code).with_details(details))
}
