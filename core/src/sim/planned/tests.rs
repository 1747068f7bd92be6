use std::collections::BTreeSet;

use super::*;
use crate::plan::{BoardMove, Cause, Charge, Reason, Service, Tap, to_the_end};
use crate::sim::tests::steelworks;

/// The first `taps` of the demo's shift, in which six locomotives are kept busy.
fn shift(taps: usize, accuracy: Option<Metres>, delay_seed: Option<u64>) -> PlannedShift {
    let text = include_str!("../../../../examples/steelworks/shift.toml");
    let mut orders: Orders = toml::from_str(text).unwrap();
    orders.taps.truncate(taps);
    orders.charges.truncate(taps);
    PlannedShift::new(steelworks(), &orders, accuracy, delay_seed, &mut |_, _| {}).unwrap()
}

fn ends_well(mut shift: PlannedShift) -> PlannedShift {
    // Replans take their first answer, which is quick and must be as safe as any other.
    assert!(
        shift.finish(&mut |_, _| {}),
        "{:#?}",
        shift.dispatch.board().locos
    );
    assert_eq!(shift.collisions, 0);
    assert_eq!(shift.dispatch.board().trouble, None);
    shift
}

fn under_way(taps: usize) -> PlannedShift {
    let mut shift = shift(taps, None, None);
    shift.work_until(Seconds(1500.0), &mut |_, _| {});
    shift
}

fn running(shift: &PlannedShift) -> Vec<BoardMove> {
    let board = shift.dispatch.board();
    let is_running = |it: &&BoardMove| it.depart_s < board.now_s && board.now_s < it.arrive_s;
    let running: Vec<_> = board.moves.iter().filter(is_running).cloned().collect();
    assert!(!running.is_empty());
    running
}

fn replan(shift: &mut PlannedShift, cause: Cause) {
    shift.work_until(shift.elapsed() + ROUND, &mut to_the_end);
    assert_eq!(shift.dispatch.board().cause, Some(cause));
}

#[test]
fn a_punctual_shift_is_warned_of_no_buffer_or_parked_car_and_needs_no_new_plan() {
    let shift = ends_well(shift(3, Some(Metres(0.3)), None));
    let of_no_train = shift
        .warnings
        .iter()
        .find(|warning| warning.other.is_none());
    assert_eq!(of_no_train, None);
    assert_eq!(shift.dispatch.board().revision, 0);
}

#[test]
fn delayed_shifts_end_without_deadlock_or_collision() {
    for seed in 0..2 {
        let shift = ends_well(shift(4, None, Some(seed)));
        assert!(shift.dispatch.board().revision > 0);
    }
}

#[test]
fn an_added_tap_is_served_and_running_moves_are_kept() {
    let mut shift = under_way(4);
    let before = running(&shift);
    let tap = Tap {
        plant: "BF2A".into(),
        start_min: 75.0,
        weight: 1.0,
    };
    let charge = Charge {
        converter: "CV1B".into(),
        pretreat: "B".into(),
        deslag: true,
        not_before_min: 0.0,
    };
    shift.dispatch.add_tap(&tap, &charge).unwrap();
    replan(&mut shift, Cause::Tap);
    let after = running(&shift);
    assert!(before.iter().all(|it| {
        after
            .iter()
            .any(|kept| (&kept.loco, &kept.route) == (&it.loco, &it.route))
    }));
    assert_eq!(ends_well(shift).dispatch.board().heats.len(), 5);
}

#[test]
fn a_failed_locomotive_stands_and_the_others_take_its_jobs() {
    let mut shift = under_way(4);
    let (failed, now) = (running(&shift).remove(0).loco, shift.elapsed());
    shift
        .dispatch
        .set_service(&failed, Service::Failed)
        .unwrap();
    replan(&mut shift, Cause::Locomotive);
    shift.work_until(now + Seconds(2700.0), &mut |_, _| {});
    let board = shift.dispatch.board();
    let status = board.locos.iter().find(|it| it.loco == failed).unwrap();
    assert_eq!(
        (status.is_running, &status.waits_for),
        (true, &Some(Reason::Failure))
    );

    shift
        .dispatch
        .set_service(&failed, Service::Withdrawn)
        .unwrap();
    let moves = ends_well(shift).dispatch.board().moves;
    assert!(
        !moves
            .iter()
            .any(|it| it.loco == failed && it.torpedo.is_some() && it.depart_s > now)
    );
}

#[test]
fn later_moves_go_round_a_closed_track() {
    let mut shift = shift(4, None, None);
    let closed = ["N-17", "M-23", "PT1A"].map(|zone| steelworks().zone_id(zone).unwrap());
    let enters = |shift: &PlannedShift| {
        let mut zones = shift
            .dispatch
            .board()
            .moves
            .into_iter()
            .flat_map(|it| it.route);
        zones.any(|zone| closed.contains(&zone))
    };
    assert!(enters(&shift));
    shift.dispatch.set_closed(&BTreeSet::from(closed));
    replan(&mut shift, Cause::Track);
    assert!(!enters(&ends_well(shift)));
}

#[test]
fn a_closure_with_no_way_round_is_reported_and_waited_out() {
    let mut shift = under_way(2);
    shift.work_until(Seconds(1800.0), &mut |_, _| {});
    let closed = ["N-17", "M-23", "S-17", "L-12"].map(|zone| steelworks().zone_id(zone).unwrap());
    shift.dispatch.set_closed(&BTreeSet::from(closed));
    shift.work_until(Seconds(7200.0), &mut |_, _| {});
    let board = shift.dispatch.board();
    assert!(board.trouble.unwrap().starts_with("tap "));
    assert!(
        board
            .locos
            .iter()
            .any(|it| matches!(it.waits_for, Some(Reason::Closure(_))))
    );
    shift.dispatch.set_closed(&BTreeSet::new());
    ends_well(shift);
}

#[test]
fn a_replan_that_nothing_calls_for_changes_no_job() {
    let mut shift = under_way(4);
    shift
        .dispatch
        .set_closed(&BTreeSet::from([steelworks().zone_id("Q2").unwrap()]));
    replan(&mut shift, Cause::Track);
    let jobs = |shift: &PlannedShift| -> BTreeSet<_> {
        let moves = shift.dispatch.board().moves.into_iter();
        moves
            .filter_map(|it| Some((it.torpedo?, it.to, it.loco)))
            .collect()
    };
    let before = jobs(&shift);
    shift
        .dispatch
        .set_closed(&BTreeSet::from([steelworks().zone_id("Q1").unwrap()]));
    replan(&mut shift, Cause::Track);
    assert_eq!(jobs(&shift), before);
}
