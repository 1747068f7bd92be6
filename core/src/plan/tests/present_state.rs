//! Orders for a works that is already at work.

use std::collections::BTreeSet;

use super::*;
use crate::yard::{PlaceUse, WorksPlace};

/// The example's first taps, with `more` added to its file and `charges` in place of its own.
fn orders_with(taps: usize, charges: &str, more: &str) -> Orders {
    #[derive(serde::Deserialize)]
    struct Charges {
        charge: Vec<Charge>,
    }
    let text = include_str!("../../../../examples/steelworks/orders.toml");
    let mut orders: Orders = toml::from_str(&format!("{text}\n{more}")).unwrap();
    orders.taps.truncate(taps);
    orders.charges = toml::from_str::<Charges>(&format!("charge = [{charges}]"))
        .unwrap()
        .charge;
    orders
}

fn valid(orders: &Orders) -> Plan {
    let plan = quick(orders).unwrap();
    assert_eq!(validate(&YARD, orders, &plan), Ok(()));
    plan
}

fn steps_of(plan: &Plan, torpedo: &str) -> Vec<(Process, f64)> {
    let own = plan.steps.iter().filter(|it| it.torpedo == torpedo);
    own.map(|it| (it.process, it.start_s.0 / 60.0)).collect()
}

fn converting(plan: &Plan) -> Vec<&Step> {
    plan.steps
        .iter()
        .filter(|it| it.process == Process::Convert)
        .collect()
}

#[test]
fn full_torpedoes_get_only_the_treatments_that_they_lack() {
    let present = r#"
        [[torpedo]]
        id = "treating"
        at = "PT1"
        tapped_min = -35
        done = ["pretreat"]
        ready_min = 10
        [[torpedo]]
        id = "waiting"
        at = "PT2"
        tapped_min = -10
        [[torpedo]]
        id = "parked"
        at = "T1"
        tapped_min = -90
        [[torpedo]]
        id = "tapping"
        at = "BF1"
        tapped_min = 4
        [[torpedo]]
        id = "pouring"
        at = "CV1"
        tapped_min = -80
        done = ["pretreat", "convert"]
        ready_min = 20"#;
    let plan = valid(&orders_with(
        2,
        &r#"{ pretreat = "B" },"#.repeat(6),
        present,
    ));
    let leaves = |id: &str| {
        plan.transfers
            .iter()
            .find(|it| it.torpedo == id)
            .unwrap()
            .pickup_s
            .0
            / 60.0
    };
    assert!(matches!(
        steps_of(&plan, "treating")[..],
        [(Process::Convert, _)]
    ));
    assert_eq!(steps_of(&plan, "waiting")[0], (Process::Pretreat, 0.0));
    assert_eq!(steps_of(&plan, "parked").len(), 2);
    assert_eq!(steps_of(&plan, "pouring"), []);
    assert!(leaves("treating") >= 10.0 && leaves("tapping") >= 4.0 && leaves("pouring") >= 20.0);
    assert_eq!(
        (converting(&plan).len(), &plan.shortfalls[..]),
        (6, &[][..])
    );
}

#[test]
fn iron_with_no_charge_is_named_and_leaves_its_furnace_free() {
    let present = "[[torpedo]]\nid = \"old\"\nat = \"BF1\"\ntapped_min = -5";
    let plan = valid(&orders_with(1, r#"{ pretreat = "B" }"#, present));
    assert_eq!(converting(&plan)[0].torpedo, "old");
    assert!(
        matches!(&plan.shortfalls[..], [it] if it.is_surplus() && it.subject == Subject::Tap("1".into()))
    );
    assert_eq!(
        plan.transfers.iter().filter(|it| it.from == "BF1").count(),
        2
    );
}

#[test]
fn a_charge_moves_from_a_converter_that_is_down_and_from_no_other() {
    let charges = r#"{ converter = "CV1" }, { converter = "CV2" }, { converter = "CV2" }"#;
    let plan = valid(&orders_with(
        3,
        charges,
        "[[outage]]\nplant = \"CV1\"\nfrom_min = 0\nto_min = 300",
    ));
    let at = |charge: &str| {
        converting(&plan)
            .into_iter()
            .find(|it| it.charge.as_deref() == Some(charge))
            .unwrap()
    };
    assert!(at("1").plant != "CV1" && at("1").start_s < Seconds(200.0 * 60.0));
    assert_eq!([&at("2").plant, &at("3").plant], ["CV2"; 2]);
}

#[test]
fn with_every_converter_down_the_taps_go_on_and_the_oldest_iron_is_converted_first() {
    let outages =
        (1..=4).map(|it| format!("[[outage]]\nplant = \"CV{it}\"\nfrom_min = 0\nto_min = 420\n"));
    let orders = orders_with(
        10,
        &r#"{ pretreat = "B" },"#.repeat(10),
        &String::from_iter(outages),
    );
    let problem = Problem::new(YARD.clone(), &orders).unwrap();
    let plan = problem.describe(
        &problem
            .solve(Method::Optimise, 0, &mut to_the_end)
            .unwrap()
            .best,
    );
    assert_eq!(validate(&YARD, &orders, &plan), Ok(()));
    assert_eq!(plan.totals.tap_delay_s, Seconds::ZERO);
    let is_parking = |it: &&Transfer| it.from.starts_with("PT") && it.to.starts_with('T');
    assert!(plan.transfers.iter().filter(is_parking).count() >= 5);
    // Four converters start at once, so the order counts from one round of them to the next.
    let taps = Vec::from_iter(converting(&plan).iter().map(|it| it.tap));
    let rounds = Vec::from_iter(
        taps.chunks(4)
            .map(|it| BTreeSet::from_iter(it.iter().copied())),
    );
    assert_eq!(
        rounds,
        [
            BTreeSet::from([1, 2, 3, 4]),
            [5, 6, 7, 8].into(),
            [9, 10].into()
        ]
    );
}

#[test]
fn a_works_may_have_no_treatment_plants_at_all() {
    let mut orders = orders_with(2, "{}, {}", "");
    orders
        .plants
        .retain(|it| matches!(it.process, Process::Tap | Process::Convert));
    assert_eq!(valid(&orders).steps.len(), 4);
}

#[test]
fn a_tap_of_several_torpedoes_takes_the_tracks_of_its_furnace_in_turn() {
    let mut orders = orders_with(1, "{}, {}, {}", "");
    orders.plants[1].zone = "BF1B".into();
    orders.plants[..2]
        .iter_mut()
        .for_each(|it| it.furnace = Some("No. 1".into()));
    orders.taps[0].start_min = 40.0;
    orders.tap_details = vec![TapDetails {
        id: Some("A7".into()),
        minutes: Some(105.0),
        torpedoes: Some(3),
    }];
    let plan = valid(&orders);
    let taps = plan
        .steps
        .iter()
        .filter(|it| it.tap_id.as_deref() == Some("A7") && it.process == Process::Tap);
    let found = Vec::from_iter(taps.map(|it| (&*it.plant, it.start_s.0 / 60.0, it.end_s.0 / 60.0)));
    assert_eq!(
        found,
        [
            ("BF1", 40.0, 75.0),
            ("BF2", 75.0, 110.0),
            ("BF1", 110.0, 145.0)
        ]
    );
}

#[test]
fn two_torpedoes_go_at_once_only_where_the_orders_and_the_brakes_and_tracks_allow() {
    let most_in_a_train = |max_torpedoes, rail, has_long_tracks| {
        let (mut file, mut orders) = (YARD.file().clone(), orders());
        orders.taps.truncate(2);
        orders.charges.truncate(2);
        (file.fleet.rail, file.fleet.car_loaded_t) = (rail, crate::units::Tonnes(600.0));
        (orders.running.max_torpedoes, orders.weights.hot_metal) = (max_torpedoes, 0.01);
        // Both furnaces need an empty torpedo from the one siding that has any.
        orders.sidings[1..]
            .iter_mut()
            .for_each(|it| it.torpedoes.clear());
        orders.taps.iter_mut().for_each(|it| it.start_min = 60.0);
        orders.locos.truncate(1);
        if has_long_tracks {
            for (furnace, siding) in orders.plants.iter_mut().zip(orders.sidings.drain(2..4)) {
                furnace.zone = siding.zone;
            }
        }
        let yard = Arc::new(Yard::new(file).unwrap());
        let problem = Problem::new(yard.clone(), &orders).unwrap();
        let plan = problem.describe(
            &problem
                .solve(Method::Optimise, 0, &mut to_the_end)
                .unwrap()
                .best,
        );
        assert_eq!(validate(&yard, &orders, &plan), Ok(()));
        plan.moves
            .iter()
            .map(|it| it.others.len() + 1)
            .max()
            .unwrap()
    };
    use crate::yard::RailCondition::{Dry, Slippery};
    assert_eq!(most_in_a_train(2, Dry, true), 2);
    assert_eq!(most_in_a_train(1, Dry, true), 1);
    assert_eq!(most_in_a_train(2, Slippery, true), 1);
    assert_eq!(most_in_a_train(2, Dry, false), 1);
}

#[test]
fn a_torpedo_that_is_out_of_service_goes_to_the_workshop_and_is_not_filled() {
    let present = "[[torpedo]]\nid = \"worn\"\nat = \"T5\"\nout_of_service = true";
    let mut orders = orders_with(2, "{}, {}", present);
    orders.sidings[4].torpedoes.pop();
    orders.sidings[7].workshop = true;
    let plan = valid(&orders);
    let own = Vec::from_iter(
        plan.transfers
            .iter()
            .filter(|it| it.torpedo == "worn")
            .map(|it| &*it.to),
    );
    assert_eq!(own, ["T8"]);
}

#[test]
fn places_are_taken_from_the_yard_and_go_by_their_names() {
    let mut file = YARD.file().clone();
    let places = [
        ("No. 1", PlaceUse::Tap, "BF1A"),
        ("Shop", PlaceUse::Convert, "CV1A"),
        ("North", PlaceUse::Siding, "T1"),
        ("Spur", PlaceUse::Refuge, "R1"),
    ];
    file.places = Vec::from(places.map(|(id, used_as, zone)| WorksPlace {
        id: id.into(),
        used_as,
        zone: zone.into(),
        mouth: None,
        furnace: None,
    }));
    let yard = Arc::new(Yard::new(file).unwrap());
    let text = r#"format = 1
        siding = [{ zone = "North", torpedoes = ["T1"] }]
        loco = [{ id = "211", at = "Spur" }]
        tap = [{ plant = "No. 1", start_min = 30 }]
        charge = [{ converter = "Shop" }]
        treatment = { tap_min = 10, convert_min = 30 }"#;
    let orders: Orders = toml::from_str(text).unwrap();
    let problem = Problem::new(yard.clone(), &orders).unwrap();
    let plan = problem.describe(
        &problem
            .solve(Method::Greedy, 0, &mut |_, _| {})
            .unwrap()
            .best,
    );
    assert_eq!(validate(&yard, &orders, &plan), Ok(()));
    assert_eq!(
        Vec::from_iter(plan.moves.iter().map(|it| &*it.to)),
        ["North", "No. 1", "Shop", "North"]
    );
}

#[test]
fn with_a_furnace_closed_the_rest_is_planned_and_its_taps_are_named() {
    let (orders, closed) = (orders(), [YARD.zone_id("BF2A").unwrap()].into());
    let problem = Problem::avoiding(YARD.clone(), &orders, &closed).unwrap();
    let refusal = problem
        .solve(Method::Greedy, 0, &mut |_, _| {})
        .unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "tap 2: no route brings a torpedo to BF2"
    );
    let problem = problem.allowing_shortfalls();
    let mut plan = problem.describe(
        &problem
            .solve(Method::Greedy, 0, &mut |_, _| {})
            .unwrap()
            .best,
    );
    let brief = problem.brief(&orders).unwrap();
    assert_eq!((converting(&plan).len(), plan.shortfalls.len()), (8, 16));
    assert_eq!(brief.check(&YARD, &plan), Ok(()));
    plan.shortfalls.remove(0);
    assert_eq!(
        brief.check(&YARD, &plan).unwrap_err().0,
        "tap 2 gets no torpedo"
    );
}

#[test]
fn the_validator_finds_two_trains_in_a_pinch_and_work_in_an_outage() {
    let (mut orders, plan) = (orders(), quick(&orders()).unwrap());
    let whole_zones = plan.occupancy.iter().filter(|stay| {
        plan.moves
            .iter()
            .flat_map(|it| &it.runs)
            .any(|run| run.windows(3).any(|it| it[1] == stay.zone))
            && (stay.leave_s - stay.enter_s).is_within(30.0, 50.0)
    });
    let middle = |it: &Occupancy| (it.enter_s + it.leave_s) / 2.0;
    let mut pairs = whole_zones
        .clone()
        .flat_map(|one| whole_zones.clone().map(move |other| [one, other]));
    let meeting = pairs.find(|[one, other]| {
        one.loco != other.loco && (middle(one) - middle(other)).abs() < Seconds(5.0)
    });
    let sides = meeting.unwrap().map(|it| SpanEntry {
        zone: it.zone.clone(),
        from_m: Metres::ZERO,
        to_m: YARD[YARD.zone_id(&it.zone).unwrap()].length,
    });
    let mut file = YARD.file().clone();
    file.pinches.push(PinchEntry {
        id: "p1".into(),
        sides,
    });
    let found = validate(&Yard::new(file).unwrap(), &orders, &plan)
        .unwrap_err()
        .0;
    assert!(found.contains("meet in pinch p1"), "{found}");

    orders.outages.push(OutageEntry {
        plant: "BF1".into(),
        from_min: 25.0,
        to_min: 26.0,
    });
    assert_eq!(
        validate(&YARD, &orders, &plan).unwrap_err().0,
        "BF1 works during an outage at 1200 s"
    );
}

#[test]
fn a_train_that_may_just_be_on_a_switch_keeps_to_its_leg() {
    let problem = Problem::new(YARD.clone(), &orders()).unwrap();
    let before = crate::yard::Heading::forward(YARD.zone_id("S-4").unwrap());
    let headings = vec![before, YARD.next(before).last().unwrap()];
    let kept = |short_of_switch: f64| {
        let stretch = crate::plan::track::Stretch {
            headings: headings.clone(),
            along: YARD.length(before) - crate::units::Metres(7.5 + short_of_switch),
            doubt: crate::units::Metres::ZERO,
        };
        stretch.fitted(&problem.atlas.site, 0).headings
    };
    assert_eq!(kept(1.0), headings);
    assert_eq!(kept(10.0), [before]);
}
