//! Trains that stop short, and torpedoes that are not where the plan has them.

use super::*;
use crate::engine::{Action, TorpedoOrder};
use crate::plan::{Answer, Hold};
use crate::train::Load;

/// A locomotive has got half way to a bay with the first tap's iron.
fn hauling() -> (PlannedShift, BoardMove) {
    let mut shift = shift(&orders(2), None);
    let is_hot = |it: &BoardMove| it.torpedo.is_some() && it.from == "BF1A";
    let haul = shift
        .dispatch
        .board()
        .moves
        .into_iter()
        .find(is_hot)
        .unwrap();
    shift.work_until((haul.depart_s + haul.arrive_s) / 2.0, &mut |_, _| {});
    (shift, haul)
}

fn hauls_since(shift: &PlannedShift, haul: &BoardMove) -> Vec<BoardMove> {
    let moves = shift.dispatch.board().moves.into_iter();
    moves
        .filter(|it| it.torpedo == haul.torpedo && it.depart_s > haul.depart_s)
        .collect()
}

#[test]
fn the_torpedo_of_a_failed_locomotive_is_fetched_by_another() {
    let (mut shift, haul) = hauling();
    shift
        .dispatch
        .set_service(&haul.loco, Service::Failed)
        .unwrap();
    let shift = ends_well(shift);
    let hauls = hauls_since(&shift, &haul);
    assert!(
        hauls.iter().all(|it| it.loco != haul.loco)
            && hauls.iter().any(|it| it.to.starts_with("CV"))
    );
    assert!(shift.dispatch.zone_of(&hauls[0].from).is_none());
    let card = shift
        .dispatch
        .cards()
        .find(|it| it.loco == haul.loco)
        .unwrap();
    assert_eq!(
        (card.service, card.wait.unwrap().reason),
        (Service::Failed, Reason::Failure)
    );
}

#[test]
fn a_move_under_way_is_turned_back_from_a_closed_track() {
    let (mut shift, haul) = hauling();
    let closed = haul.route[haul.route.len() - 2];
    shift.dispatch.set_closed(&[closed].into());
    assert_eq!(
        shift
            .dispatch
            .cards()
            .find(|it| it.loco == haul.loco)
            .unwrap()
            .hold,
        Some(Hold::Stop)
    );
    let shift = ends_well(shift);
    let hauls = hauls_since(&shift, &haul);
    assert!(hauls[0].loco == haul.loco && hauls[0].to != haul.to);
    assert!(hauls.iter().all(|it| !it.route.contains(&closed)));
}

#[test]
fn a_driver_who_cannot_stands_until_that_is_taken_back() {
    let (mut shift, haul) = hauling();
    let card = |shift: &PlannedShift| {
        shift
            .dispatch
            .cards()
            .find(|it| it.loco == haul.loco)
            .unwrap()
    };
    let errand = Some(card(&shift).errands[0].id);
    let refusal = shift
        .dispatch
        .answer(&haul.loco, errand, Answer::Done)
        .unwrap_err();
    assert_eq!(
        refusal.cause,
        "it is seen to be far from the end of its move"
    );
    shift
        .dispatch
        .answer(&haul.loco, errand, Answer::Cannot)
        .unwrap();
    shift.work_until(shift.elapsed() + Seconds(3000.0), &mut |_, _| {});
    assert_eq!(
        (card(&shift).hold, &hauls_since(&shift, &haul)[..]),
        (Some(Hold::Declined), &[][..])
    );
    assert!(shift.dispatch.declined().eq([&haul.loco]) && !shift.dispatch.shortfalls().is_empty());
    shift
        .dispatch
        .answer(&haul.loco, None, Answer::Ready)
        .unwrap();
    ends_well(shift);
}

#[test]
fn a_new_plan_starts_from_the_register_with_trains_on_the_line() {
    let orders = orders(3);
    let mut shift = shift(&orders, Some(Metres(0.3)));
    let has_iron_on_the_move = |shift: &PlannedShift| {
        shift
            .dispatch
            .cards()
            .any(|it| it.is_cleared && it.errands[0].is_loaded)
            && shift.elapsed() > Seconds(2400.0)
    };
    while !has_iron_on_the_move(&shift) {
        shift.work_until(shift.elapsed() + Seconds(120.0), &mut |_, _| {});
    }
    shift
        .crews
        .iter_mut()
        .for_each(|it| it.stalled_until = shift.world.now() + Seconds(60.0));
    shift.work_until(shift.elapsed() + Seconds(50.0), &mut |_, _| {});
    let observed = shift.engine().unwrap().observed();
    let full = observed
        .cars
        .iter()
        .filter(|it| it.load == Load::Full)
        .count();
    let mut bare = Orders {
        taps: Vec::new(),
        charges: orders.charges[..full].into(),
        ..orders
    };
    bare.sidings.iter_mut().for_each(|it| it.torpedoes.clear());
    let problem = Problem::starting_from(steelworks(), &bare, &observed).unwrap();
    let plan = problem.describe(
        &problem
            .solve(Method::Optimise, 0, &mut |_, _| {})
            .unwrap()
            .best,
    );
    assert_eq!(
        problem.brief(&bare).unwrap().check(&steelworks(), &plan),
        Ok(())
    );
    assert!(
        plan.moves
            .iter()
            .any(|it| it.is_recovery && it.torpedo.is_some())
    );
    assert!(full >= 2 && plan.steps.iter().filter(|it| it.charge.is_some()).count() == full);
}

#[test]
fn the_plan_follows_a_torpedo_that_is_moved_by_hand_or_withdrawn() {
    let mut orders = orders(1);
    orders.taps[0].start_min = 200.0;
    orders.charges[0].converter = "CV2A".into();
    let mut shift = shift(&orders, Some(Metres(0.3)));
    shift
        .crews
        .iter_mut()
        .for_each(|it| it.stalled_until = EPOCH + Seconds(1e5));
    let planned = |shift: &PlannedShift| {
        shift
            .dispatch
            .programme()
            .taps
            .remove(0)
            .torpedoes
            .remove(0)
    };
    let withdrawn = planned(&shift);
    let order = TorpedoOrder::TakeOutOfService("relining".into());
    shift.world.send(Event::Action(Action::Torpedo {
        torpedo: withdrawn.clone(),
        order,
    }));
    let (torpedo, zone) = ("TP25".to_owned(), "CV2A".to_owned());
    shift.world.send(Event::Action(Action::PlaceTorpedo {
        torpedo,
        zone,
        offset_m: Metres(45.0),
        length_m: None,
    }));
    shift.work_until(Seconds(100.0), &mut |_, _| {});
    assert_ne!(planned(&shift), withdrawn);
    let own = shift
        .dispatch
        .board()
        .moves
        .into_iter()
        .find(|it| it.torpedo.as_deref() == Some("TP25"));
    assert_eq!(own.unwrap().from, "CV2A");
}

#[test]
fn a_torpedo_that_the_register_has_on_open_track_is_named_until_it_is_put_right() {
    let mut shift = shift(&orders(1), Some(Metres(0.3)));
    let place_on = |zone: &str| {
        Event::Action(Action::PlaceTorpedo {
            torpedo: "TP25".into(),
            zone: zone.into(),
            offset_m: Metres(40.0),
            length_m: None,
        })
    };
    shift.world.send(place_on("S-4"));
    shift.work_until(Seconds(100.0), &mut |_, _| {});
    assert_eq!(shift.dispatch.strays(), ["TP25"]);
    shift.work_until(Seconds(400.0), &mut |_, _| {});
    assert!(shift.dispatch.strays().is_empty());
    assert_eq!(shift.questions.settled, 1);
}

#[test]
fn a_shift_of_mishaps_through_the_engine_ends_soundly() {
    let mut orders: Orders = toml::from_str(include_str!(
        "../../../../../examples/steelworks/orders.toml"
    ))
    .unwrap();
    orders.running.max_torpedoes = 2;
    let mut week = Week::new(steelworks(), &orders, Seconds(9.0 * 3600.0), 1).unwrap();
    let mut planner = |replan: Replan| {
        Ok(replan
            .solve(&orders, Method::Optimise, &mut |_, _| {})
            .unwrap())
    };
    assert!(!week.work_until(Seconds(24.0 * 3600.0), &mut planner));
    let score = week.score(&mut planner);
    assert!(score.is_sound() && score.ordered >= 12, "{score:?}");
}

/// The train stands under a roof, and has not been heard for 20 s.
#[test]
fn a_badly_placed_train_takes_the_only_car_near_it_by_its_number() {
    let mut orders = orders(1);
    orders.taps[0].start_min = 120.0;
    let mut shift = shift(&orders, Some(Metres(0.3)));
    shift.work_until(Seconds(1500.0), &mut |_, _| {});
    let waiting = shift
        .dispatch
        .cards()
        .position(|it| it.errands.first().is_some_and(|it| it.from == "BF1A"))
        .unwrap();
    let (loco, torpedo) = (
        orders.locos[waiting].id.clone(),
        shift.dispatch.plants().remove(0).here.unwrap().torpedo,
    );
    let (mut engine, now) = (
        shift.engine().unwrap().clone(),
        shift.world.now() + Seconds(20.0),
    );
    engine.tick(now);
    let (consist, torpedoes) = (
        crate::train::Consist::new(1, crate::train::Mode::Towing),
        vec![torpedo.clone()],
    );
    engine
        .handle(
            Event::NumberedConsist {
                loco: loco.clone(),
                consist,
                torpedoes,
                retained: false,
            },
            now,
        )
        .unwrap();
    let entry = engine.register().torpedo(&torpedo).unwrap();
    assert_eq!(
        (entry.loco, engine.register().torpedoes().len()),
        (Some(loco), 24)
    );
}

#[test]
fn a_train_that_stands_on_the_switch_has_not_reached_its_reversal() {
    let mut shift = shift(&orders(2), None);
    let (loco, errand) = loop {
        shift.work_until(shift.elapsed() + ROUND, &mut |_, _| {});
        let mut cards = shift.dispatch.cards().enumerate();
        let reverses = |it: &crate::plan::Card| it.wait.is_none() && it.errands[0].legs.len() > 1;
        if let Some((loco, mut card)) = cards.find(|(_, it)| it.is_cleared && reverses(it)) {
            break (loco, card.errands.remove(0));
        }
    };
    let (yard, leg) = (steelworks(), &errand.legs[0]);
    let has_reversed_at = |short: f64| {
        let (mut dispatch, odometer) = (shift.dispatch.clone(), leg.end - Metres(short));
        let (heading, entry) = leg.headings.iter().rfind(|it| it.1 <= odometer).unwrap();
        let seen = LocoPosition {
            candidates: vec![yard.position(*heading, odometer - *entry)],
            error: Metres(2.0),
            is_moving: false,
        };
        let own = &shift.orders.locos[loco].id;
        dispatch.tick(shift.world.now() + Seconds(900.0), |it| {
            (it == own).then(|| seen.clone())
        });
        dispatch.running(loco).unwrap().1 >= leg.end
    };
    assert_eq!([10.5, 5.0].map(has_reversed_at), [false, true]);
}
