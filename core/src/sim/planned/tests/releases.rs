//! No driver is sent to draw a torpedo that its plant has not released.

use super::*;
use crate::plan::{Answer, Card, Hold};
use crate::register::{PlantReport, PlantState};

/// At minute 25, with the one tap due a minute later. The furnace has made `reports` before.
fn with_torpedo_at_furnace(reports: &[PlantState]) -> (PlannedShift, String) {
    let mut orders = orders(1);
    orders.taps[0].start_min = 26.0;
    let mut shift = shift(&orders, None);
    reports
        .iter()
        .for_each(|state| say(&mut shift, *state, None));
    shift.work_until(Seconds(25.0 * 60.0), &mut |_, _| {});
    let torpedo = shift.dispatch.plants().remove(0).here.unwrap().torpedo;
    (shift, torpedo)
}

fn say(shift: &mut PlannedShift, state: PlantState, torpedo: Option<&str>) {
    shift.dispatch.hear_plant(
        "BF1A",
        &PlantReport::new(state, torpedo.map(String::from)),
        false,
    );
}

fn card_after(shift: &mut PlannedShift, minutes: f64) -> Card {
    shift.work_until(shift.elapsed() + Seconds(minutes * 60.0), &mut |_, _| {});
    let draws = |card: &Card| {
        card.errands
            .first()
            .is_some_and(|it| it.from == "BF1A" && it.torpedo.is_some())
    };
    shift.dispatch.cards().find(draws).unwrap()
}

fn is_held(card: &Card) -> bool {
    !card.is_cleared && card.hold == Some(Hold::Release)
}

#[test]
fn a_tap_that_runs_long_holds_its_torpedo_until_the_furnace_says_ready() {
    let (mut shift, torpedo) = with_torpedo_at_furnace(&[]);
    say(&mut shift, PlantState::Busy, None);
    assert!(is_held(&card_after(&mut shift, 35.0)));
    say(&mut shift, PlantState::Ready, Some("another"));
    shift.dispatch.hear_plant(
        "BF1A",
        &PlantReport::new(PlantState::Ready, Some(torpedo.clone())),
        true,
    );
    assert!(is_held(&card_after(&mut shift, 2.0)));
    say(&mut shift, PlantState::Ready, Some(&torpedo));
    let card = card_after(&mut shift, 1.0);
    assert!(card.is_cleared && !card.errands[0].confirm_by_sight);
    ends_well(shift);
}

#[test]
fn a_ready_that_is_left_over_from_the_torpedo_before_releases_nothing() {
    let (mut shift, torpedo) = with_torpedo_at_furnace(&[PlantState::Busy, PlantState::Ready]);
    for _ in 0..4 {
        say(&mut shift, PlantState::Ready, None);
        assert!(is_held(&card_after(&mut shift, 10.0)));
    }
    assert!(shift.dispatch.release_torpedo("BF1A", "another").is_err());
    shift.dispatch.release_torpedo("BF1A", &torpedo).unwrap();
    assert!(card_after(&mut shift, 1.0).is_cleared);
}

#[test]
fn a_plant_that_is_busy_again_takes_the_clearance_back() {
    let (mut shift, _) = with_torpedo_at_furnace(&[]);
    say(&mut shift, PlantState::Busy, None);
    card_after(&mut shift, 10.0);
    shift
        .crews
        .iter_mut()
        .for_each(|it| it.stalled_until = EPOCH + Seconds(1e5));
    say(&mut shift, PlantState::Ready, None);
    assert!(card_after(&mut shift, 1.0).is_cleared);
    say(&mut shift, PlantState::Busy, None);
    assert_eq!(card_after(&mut shift, 0.0).hold, Some(Hold::Stop));
    assert!(is_held(&card_after(&mut shift, 1.0)));
}

#[test]
fn where_a_plant_reports_nothing_the_driver_confirms_by_sight() {
    let (mut shift, _) = with_torpedo_at_furnace(&[]);
    card_after(&mut shift, 10.0);
    shift
        .crews
        .iter_mut()
        .for_each(|it| it.stalled_until = EPOCH + Seconds(40.0 * 60.0));
    let card = card_after(&mut shift, 2.5);
    assert!(card.is_cleared && card.errands[0].confirm_by_sight);
    shift
        .dispatch
        .answer(&card.loco, Some(card.errands[0].id), Answer::NotReady)
        .unwrap();
    assert!(!card_after(&mut shift, 9.0).is_cleared);
    assert!(card_after(&mut shift, 2.0).is_cleared);
    ends_well(shift);
}
