mod mishaps;
mod orders;
mod releases;

use std::collections::BTreeSet;

use super::*;
use crate::plan::{BoardMove, Cause, Charge, Reason, Service, Tap, to_the_end};
use crate::sim::tests::steelworks;

/// The first `taps` of the demo's shift, in which six locomotives are kept busy.
fn orders(taps: usize) -> Orders {
    let text = include_str!("../../../../../examples/steelworks/shift.toml");
    let mut orders: Orders = toml::from_str(text).unwrap();
    orders.taps.truncate(taps);
    orders.charges.truncate(taps);
    orders
}

fn shift(orders: &Orders, accuracy: Option<Metres>) -> PlannedShift {
    PlannedShift::new(steelworks(), orders, accuracy, 0, &mut |_, _| {}).unwrap()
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
    let mut shift = shift(&orders(taps), None);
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
fn a_punctual_shift_raises_no_warning_and_needs_no_new_plan() {
    for switches_report in [false, true] {
        let mut orders = orders(3);
        orders.running.switches_report = switches_report;
        let shift = ends_well(shift(&orders, Some(Metres(0.3))));
        assert_eq!(shift.warnings, []);
        assert_eq!(shift.dispatch.board().revision, 0);
    }
}

#[test]
fn after_a_shift_the_register_has_each_torpedo_where_it_stands_with_its_cycle() {
    let mut shift = ends_well(shift(&orders(3), Some(Metres(0.3))));
    (0..30).for_each(|_| shift.work_one_round(&mut |_| unreachable!()));
    let (yard, register) = (
        shift.world.yard(),
        shift.engine().unwrap().register().torpedoes(),
    );
    assert_eq!(register.len(), 24);
    for real in shift.world.torpedoes() {
        let (entry, middle) = (
            register.iter().find(|it| it.id == real.id).unwrap(),
            real.middle(yard),
        );
        assert_eq!(
            (entry.zone.as_ref(), &entry.doubts[..]),
            (Some(&yard[middle.zone()].id), &[][..])
        );
        assert!(
            (entry.offset_m.unwrap() - yard.offset(middle)).abs() < Metres(2.0),
            "{entry:?}"
        );
    }
    let losses = register
        .iter()
        .filter_map(|it| it.cycle.as_ref()?.temperature_loss());
    assert_eq!(losses.filter(|loss| *loss > 10.0).count(), 3);
}

#[test]
fn the_stopping_controller_sets_a_planned_torpedo_on_its_mark_with_no_warning() {
    let mut shift = shift(&orders(1), Some(Metres(0.3)));
    for train in shift.world.trains_mut() {
        train.guide_to_marks();
    }
    let mut was_guided = false;
    let delivered = |shift: &PlannedShift| {
        let (yard, mut all) = (shift.world.yard(), shift.world.torpedoes().into_iter());
        all.find(|it| it.loco.is_none() && yard[it.middle(yard).zone()].id == "BF1A")
    };
    while delivered(&shift).is_none() {
        assert!(shift.elapsed() < Seconds(3600.0));
        shift.work_until(shift.elapsed() + ROUND, &mut |_, _| {});
        was_guided |= shift.world.trains().iter().any(|it| it.stopping.is_some());
    }
    let yard = shift.world.yard();
    let middle = delivered(&shift).unwrap().middle(yard);
    let mut marks = yard.file().stops.iter();
    let mark = marks.find(|mark| mark.zone == yard[middle.zone()].id);
    let error = yard.offset(middle) - mark.unwrap().offset_m;
    assert!(was_guided && error.abs() < Metres(0.3), "{error:?}");
    assert_eq!(shift.warnings, []);
}

#[test]
fn a_torpedo_that_is_needed_again_goes_straight_back_to_a_furnace() {
    let mut orders = orders(3);
    orders.sidings.truncate(1);
    orders.sidings[0].torpedoes.truncate(2);
    orders.taps[2].start_min = 240.0;
    let shift = ends_well(shift(&orders, None).with_delays(0));
    let moves = shift.dispatch.board().moves;
    let mut hauls = moves.iter().filter(|it| it.torpedo.is_some());
    assert!(hauls.any(|it| it.from.starts_with("CV") && it.to == "BF1B"));
}

#[test]
fn a_dispatcher_that_keeps_being_restored_from_its_last_edition_ends_the_shift() {
    let orders = orders(3);
    let mut shift = shift(&orders, None).with_delays(1);
    let (mut edition, mut saved) = (None, String::new());
    for second in 1..=7200 {
        shift.work_until(Seconds(second.into()), &mut |_, _| {});
        if edition.replace(shift.dispatch.edition()) != edition {
            saved = serde_json::to_string(&shift.dispatch.save()).unwrap();
        }
        if second % 300 == 0 {
            let errands = |it: &Dispatch| it.cards().map(|card| card.errands).collect::<Vec<_>>();
            let jobs = |it| errands(it).concat().into_iter().map(|it| (it.id, it.legs));
            let saved = serde_json::from_str(&saved).unwrap();
            let restored = Dispatch::restore(steelworks(), &orders, saved).unwrap();
            assert!(jobs(&restored).eq(jobs(&shift.dispatch)));
            (shift.dispatch, edition) = (restored, None);
        }
    }
    assert_eq!(ends_well(shift).dispatch.board().heats.len(), 3);
}

#[test]
fn a_saved_plan_is_refused_beside_other_orders() {
    let saved = under_way(2).dispatch.save();
    let changes: [fn(&mut Orders); 3] = [
        |it| drop(it.locos.pop()),
        |it| drop(it.plants.pop()),
        |it| it.running.switches_report = true,
    ];
    for change in changes {
        let mut orders = orders(2);
        change(&mut orders);
        let refusal = Dispatch::restore(steelworks(), &orders, saved.clone()).unwrap_err();
        assert_eq!(refusal.place, "saved plan");
    }
}

#[test]
fn delayed_shifts_end_without_deadlock_or_collision() {
    for seed in 0..2 {
        let shift = ends_well(shift(&orders(4), None).with_delays(seed));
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
        (false, &Some(Reason::Failure))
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
    let mut shift = shift(&orders(4), None);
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
    let named = Vec::from_iter(
        shift
            .dispatch
            .shortfalls()
            .iter()
            .map(|it| it.sentence().to_string()),
    );
    assert!(
        named
            .iter()
            .any(|it| it.starts_with("tap 1: no open route")),
        "{named:?}"
    );
    assert!(!shift.dispatch.is_finished() && shift.dispatch.trouble().is_none());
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
