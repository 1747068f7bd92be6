mod present_state;

use std::sync::{Arc, LazyLock};

use super::*;
use crate::units::{Metres, Seconds};
use crate::yard::{PinchEntry, SpanEntry, Yard};

/// A way to spoil something, and words of the complaint that must follow.
type Case<T> = (fn(&mut T), &'static str);

static YARD: LazyLock<Arc<Yard>> = LazyLock::new(|| {
    let text = include_str!("../../../../examples/steelworks/yard.toml");
    Arc::new(Yard::new(toml::from_str(text).unwrap()).unwrap())
});

fn orders() -> Orders {
    toml::from_str(include_str!("../../../../examples/steelworks/orders.toml")).unwrap()
}

/// The first plan that comes to hand, with no search.
fn quick(orders: &Orders) -> Result<Plan, Unmet> {
    let problem = Problem::new(YARD.clone(), orders)?;
    problem.plan(&problem.solve(Method::Optimise, 0, &mut |_, _| {})?.best)
}

#[test]
fn a_search_that_is_stopped_anywhere_gives_a_valid_plan_above_the_bound() {
    let problem = Problem::new(YARD.clone(), &orders()).unwrap();
    for steps in [0, 1, 4] {
        let mut drive = |_, lanes: Vec<&mut dyn Lane>| {
            for lane in lanes {
                assert!((0..steps).all(|_| lane.step() < 1.0));
            }
        };
        let outcome = problem.solve(Method::Optimise, 7, &mut drive).unwrap();
        let (plan, bound) = (problem.plan(&outcome.best).unwrap(), problem.lower_bound());
        assert_eq!(validate(&YARD, &orders(), &plan), Ok(()));
        assert!(
            plan.totals.hot_metal_s >= bound.hot_metal_s && plan.totals.travel() >= bound.travel_s
        );
    }
}

#[test]
fn one_locomotive_and_few_torpedoes_are_enough_given_time() {
    let mut orders = orders();
    orders.locos.truncate(1);
    orders.sidings.truncate(2);
    orders.sidings[1].torpedoes.clear();
    orders.charges[5].not_before_min = 900.0;
    orders.treatment.max_tap_delay_min = 1000.0;
    for tap in &mut orders.taps {
        tap.start_min *= 4.0;
    }
    assert_eq!(validate(&YARD, &orders, &quick(&orders).unwrap()), Ok(()));
}

#[test]
fn nothing_is_left_standing_in_a_pinch() {
    let (mut file, orders) = (YARD.file().clone(), orders());
    let sides = [0, 1].map(|siding| {
        let zone = orders.sidings[siding].zone.clone();
        let to_m = YARD[YARD.zone_id(&zone).unwrap()].length;
        let from_m = Metres::ZERO;
        SpanEntry { zone, from_m, to_m }
    });
    let id = "p1".into();
    file.pinches.push(PinchEntry { id, sides });
    let refusal = Problem::new(Arc::new(Yard::new(file).unwrap()), &orders).err();
    assert!(refusal.unwrap().to_string().contains("too short"));
}

#[test]
fn orders_that_cannot_be_met_are_refused_with_the_reason() {
    let cases: [Case<Orders>; 13] = [
        (|it| drop(it.taps.pop()), "15 taps cannot fill 16 charges"),
        (
            |it| it.locos.clear(),
            "number of locomotives: 0 is not from 1",
        ),
        (
            |it| it.taps[2].plant = "CV1".into(),
            "tap 3, plant: no plant \"CV1\"",
        ),
        (
            |it| it.taps[0].start_min = f64::NAN,
            "tap 1, start_min: NaN",
        ),
        (|it| it.charges[0].pretreat = "C".into(), "has no \"C\""),
        (
            |it| it.plants.retain(|plant| plant.id != "DS1"),
            "charge 2, deslag: no plant",
        ),
        (|it| it.plants[0].zone = "M-23".into(), "not a dead end"),
        (|it| it.plants[0].zone = "R3".into(), "is 15 m too short"),
        (
            |it| it.plants[0].zone = "PT1A".into(),
            "is taken by \"BF1\"",
        ),
        (
            |it| it.sidings[1].torpedoes[0] = "TP01".into(),
            "given twice",
        ),
        (|it| it.sidings.truncate(1), "no torpedo ready at BF1"),
        (
            |it| it.sidings.iter_mut().for_each(|it| it.torpedoes.clear()),
            "no siding within reach has an empty torpedo",
        ),
        (
            |it| it.taps.iter_mut().for_each(|tap| tap.start_min = 20.0),
            "max_tap_delay_min",
        ),
    ];
    for (spoil, reason) in cases {
        let mut orders = orders();
        spoil(&mut orders);
        let refusal = quick(&orders).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{reason}: {refusal}");
    }
}

#[test]
fn the_validator_finds_each_kind_of_fault() {
    fn haul(plan: &mut Plan) -> &mut Movement {
        plan.moves
            .iter_mut()
            .find(|it| it.torpedo.is_some())
            .unwrap()
    }
    let cases: [Case<Plan>; 10] = [
        (|it| it.totals.hot_metal_s -= Seconds(1.0), "hot_metal_s"),
        (|it| it.steps[0].end_s -= Seconds(60.0), "lasts 540 s"),
        (|it| drop(it.steps.pop()), "not filled"),
        (
            |it| it.steps.push(it.steps[0].clone()),
            "plant BF1 is used twice",
        ),
        (|it| it.occupancy[1].leave_s = Seconds(1e6), "is used twice"),
        (|it| drop(it.occupancy.remove(1)), "does not hold"),
        (
            |it| drop(haul(it).runs[0].remove(1)),
            "a pass that no train can",
        ),
        (|it| haul(it).runs = vec![haul(it).runs.concat()], "shut in"),
        (
            |it| drop(haul(it).runs[0].pop()),
            "before it has cleared the switch",
        ),
        (
            |it| it.transfers[0].pickup_s += Seconds(5.0),
            "no haul fits",
        ),
    ];
    let plan = quick(&orders()).unwrap();
    for (spoil, fault) in cases {
        let mut plan = plan.clone();
        spoil(&mut plan);
        let found = validate(&YARD, &orders(), &plan)
            .expect_err(fault)
            .to_string();
        assert!(found.contains(fault), "{found}");
    }
}
