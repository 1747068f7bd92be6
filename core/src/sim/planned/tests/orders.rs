//! Orders that join the plan in force, change or are cancelled.

use super::*;
use crate::plan::{
    Change, ChargeOrder, OutageOrder, Process, Progress, Saved, TapOrder, TapStatus, WhatIf,
};

fn example() -> Orders {
    toml::from_str(include_str!(
        "../../../../../examples/steelworks/orders.toml"
    ))
    .unwrap()
}

fn tap(id: &str, plant: &str, minute: f64) -> TapOrder {
    let (id, plant, start) = (id.into(), plant.into(), EPOCH + Seconds(minute * 60.0));
    TapOrder {
        id,
        plant,
        start,
        minutes: None,
        torpedoes: None,
        weight: None,
    }
}

fn charge(id: &str) -> Change {
    Change::SetCharge(ChargeOrder {
        id: id.into(),
        ..ChargeOrder::default()
    })
}

fn status(shift: &PlannedShift, id: &str) -> Option<TapStatus> {
    shift
        .dispatch
        .programme()
        .taps
        .into_iter()
        .find(|it| it.order.id == id)
}

#[test]
fn a_tap_that_is_added_to_the_example_runs_on_time() {
    let mut shift = PlannedShift::new(steelworks(), &example(), None, 0, &mut to_the_end).unwrap();
    let added = Tap {
        plant: "BF2".into(),
        start_min: 90.0,
        weight: 1.0,
    };
    shift
        .dispatch
        .add_tap(&added, &example().charges[0])
        .unwrap();
    replan(&mut shift, Cause::Tap);
    let programme = shift.dispatch.programme();
    assert_eq!(
        (programme.taps.len(), &programme.shortfalls[..]),
        (17, &[][..])
    );
    assert!(
        programme
            .taps
            .iter()
            .all(|it| it.planned == Some(it.order.start)),
        "{:#?}",
        programme.taps
    );
}

#[test]
fn taps_that_too_few_locomotives_make_late_are_named() {
    let mut shift = shift(&example(), None);
    for loco in ["212", "213"] {
        shift
            .dispatch
            .set_service(&loco.parse().unwrap(), Service::Withdrawn)
            .unwrap();
    }
    replan(&mut shift, Cause::Locomotive);
    let last = status(&shift, "16").unwrap();
    assert!(last.late_s > Seconds(1800.0) && last.planned == Some(last.order.start + last.late_s));
    assert!(
        last.shortfall
            .unwrap()
            .to_string()
            .contains("no torpedo ready at BF2")
    );
}

#[test]
fn with_a_converter_closed_its_charges_move_and_later_changes_still_count() {
    let mut shift = shift(&example(), None);
    shift
        .dispatch
        .set_closed(&[steelworks().zone_id("CV4A").unwrap()].into());
    shift
        .dispatch
        .set_service(&"213".parse().unwrap(), Service::Withdrawn)
        .unwrap();
    shift
        .dispatch
        .amend(&[Change::SetTap(tap("late", "BF1", 600.0)), charge("late")])
        .unwrap();
    replan(&mut shift, Cause::Tap);
    let board = shift.dispatch.board();
    let converting = board
        .steps
        .iter()
        .filter(|it| it.process == Process::Convert);
    assert_eq!(converting.filter(|it| it.plant != "CV4").count(), 17);
    assert!(board.moves.iter().all(|it| it.loco.as_str() != "213"));
    let card = shift.dispatch.cards().last().unwrap();
    assert_eq!((card.service, card.is_cleared), (Service::Withdrawn, false));
}

#[test]
fn a_tap_is_sent_twice_moved_lengthened_and_cancelled() {
    let mut shift = shift(&orders(1), None);
    let first = [
        Change::SetTap(tap("A", "BF2A", 40.0)),
        Change::SetTap(tap("B", "BF2B", 50.0)),
        charge("A"),
    ];
    shift.dispatch.amend(&first).unwrap();
    shift.work_until(Seconds(1800.0), &mut |_, _| {});
    let edition = shift.dispatch.edition();
    shift.dispatch.amend(&first).unwrap();
    assert_eq!(
        (
            shift.dispatch.edition(),
            shift.dispatch.programme().taps.len()
        ),
        (edition, 3)
    );

    assert_eq!(status(&shift, "A").unwrap().progress, Progress::Arrived);
    shift
        .dispatch
        .amend(&[
            Change::SetTap(tap("A", "BF2A", 45.0)),
            Change::CancelTap("B".into()),
        ])
        .unwrap();
    shift.work_until(Seconds(46.0 * 60.0), &mut |_, _| {});
    let moved = status(&shift, "A").unwrap();
    assert_eq!(
        (moved.progress, moved.planned),
        (Progress::Running, Some(moved.order.start))
    );
    assert_eq!(status(&shift, "B"), None);

    let refusal = shift
        .dispatch
        .amend(&[charge("C"), Change::CancelTap("A".into())])
        .unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "tap A: it has begun, and can no longer be moved or cancelled"
    );
    assert_eq!(shift.dispatch.programme().charges.len(), 2);
    let longer = [Change::SetTap(TapOrder {
        minutes: Some(35.0),
        ..moved.order
    })];
    shift.dispatch.amend(&longer).unwrap();
    let mut shift = ends_well(shift);
    let drawn = shift
        .dispatch
        .board()
        .moves
        .into_iter()
        .find(|it| it.from == "BF2A" && it.torpedo.is_some());
    assert!(drawn.unwrap().depart_s > Seconds(80.0 * 60.0));
    shift.dispatch.amend(&longer).unwrap();
    assert!(shift.dispatch.is_finished());
}

#[test]
fn what_if_leaves_the_plan_alone_and_says_how_many_vehicles_are_needed() {
    let shift = shift(&example(), None);
    let compare = |change| {
        shift
            .dispatch
            .what_if(&change)
            .unwrap()
            .compare(&mut |_, _| {})
            .unwrap()
    };
    let fewer = compare(WhatIf {
        withdrawn: ["212", "213"].map(|it| it.parse().unwrap()).into(),
        ..WhatIf::default()
    });
    assert_eq!((fewer.present.locos, fewer.changed.locos), (3, 1));
    assert!(fewer.present.shortfalls.is_empty() && !fewer.changed.shortfalls.is_empty());
    assert_eq!(fewer.changed.locos_needed, Some(3));
    assert!(
        (5..10).contains(&fewer.present.torpedoes_needed.unwrap()),
        "{fewer:?}"
    );

    let down = OutageOrder {
        id: String::new(),
        plant: "DS1".into(),
        from: EPOCH,
        to: Some(EPOCH + Seconds(18_000.0)),
    };
    let harder = compare(WhatIf {
        outages: vec![down],
        faster_pct: 20.0,
        ..WhatIf::default()
    });
    assert!(
        harder.changed.torpedoes_needed > harder.present.torpedoes_needed,
        "{harder:?}"
    );
    assert!(harder.changed.totals.hot_metal_s > harder.present.totals.hot_metal_s);
}

/// The sample is the demo's first five taps after 75 minutes, in format 1, with the board of that moment.
#[test]
fn a_plan_in_format_1_is_taken_up_in_mid_shift() {
    #[derive(serde::Deserialize)]
    struct Sample {
        saved: Saved,
        board: crate::plan::Board,
    }
    let Sample { saved, board } = serde_json::from_str(include_str!("format-1.json")).unwrap();
    let mut dispatch = Dispatch::restore(steelworks(), &orders(5), saved).unwrap();
    let steps = |steps: Vec<crate::plan::Step>| {
        BTreeSet::from_iter(steps.into_iter().map(|it| {
            (
                it.tap, it.process, it.torpedo, it.plant, it.start_s, it.end_s,
            )
        }))
    };
    assert_eq!(dispatch.board().moves, board.moves);
    assert_eq!(steps(dispatch.board().steps), steps(board.steps));
    dispatch.set_closed(&[steelworks().zone_id("Q2").unwrap()].into());
    let solution = dispatch
        .replan()
        .unwrap()
        .solve(&orders(5), Method::Optimise, &mut |_, _| {});
    dispatch.adopt(solution);
    assert_eq!(
        (
            dispatch.trouble(),
            dispatch.shortfalls(),
            dispatch.board().heats.len()
        ),
        (None, &[][..], 5)
    );
}
