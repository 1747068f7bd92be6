use std::sync::Arc;

use super::*;
use crate::engine::Event;
use crate::train::{Consist, Mode};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Heading, RailCondition, Sketch, Yard};

const CRUISE: Speed = Speed::from_kmh(10.0);

pub(super) fn steelworks() -> Arc<Yard> {
    let text = include_str!("../../../examples/steelworks/yard.toml");
    Arc::new(Yard::new(toml::from_str(text).unwrap()).unwrap())
}

/// A trunk of 400 m, and two branches that part by 1 in 10.
pub(super) fn fork() -> Arc<Yard> {
    let sketch = Sketch::default()
        .node("west", 0.0, 0.0)
        .node("switch", 400.0, 0.0)
        .node("east", 800.0, 0.0)
        .node("north", 800.0, 40.0)
        .zone("trunk", "west", "switch")
        .zone("main", "switch", "east")
        .zone("branch", "switch", "north");
    Arc::new(Yard::new(sketch.into_file()).unwrap())
}

pub(super) fn path(yard: &Yard, zones: &[&str]) -> Path {
    let heading = |zone: &&str| Heading::forward(yard.zone_id(zone).unwrap());
    Path::new(yard, &zones.iter().map(heading).collect::<Vec<_>>()).unwrap()
}

pub(super) fn run(path: Path, stop_at: f64) -> Order {
    Order::Run {
        path,
        stop_at: Metres(stop_at),
        speed: CRUISE,
    }
}

/// Tows two cars, with its nose 100 m along the trunk.
pub(super) fn towing(yard: &Yard) -> Train {
    let consist = Consist::new(2, Mode::Towing);
    let trunk = path(yard, &["trunk"]);
    Train::new(yard, "210".parse().unwrap(), consist, trunk, Metres(100.0))
}

fn world_with(yard: &Arc<Yard>, mut train: Train, orders: Vec<Order>) -> World {
    orders.into_iter().for_each(|order| train.order(order));
    let mut world = World::new(yard.clone(), EPOCH, 1);
    world.add_train(train, Equipment::sound(Metres(2.5)));
    world
}

pub(super) fn play(world: &mut World, seconds: u32) -> Vec<Report> {
    (0..seconds * 10).flat_map(|_| world.step()).collect()
}

fn assert_near(found: Metres, expected: f64, tolerance: f64) {
    assert!((found.0 - expected).abs() <= tolerance, "{found:?}");
}

#[test]
fn a_train_stops_at_its_mark_and_comes_back_pushing() {
    let yard = fork();
    let out = path(&yard, &["trunk", "branch"]);
    let orders = vec![run(out.clone(), 500.0)];
    let mut world = world_with(&yard, towing(&yard), orders);
    play(&mut world, 240);
    assert!(world.trains()[0].is_idle());
    assert_near(world.trains()[0].nose(), 500.0, 0.05);

    let stop_at = out.length().0 - 50.0;
    world.trains_mut()[0].order(run(out.reversed(&yard), stop_at));
    play(&mut world, 240);
    let train = &world.trains()[0];
    assert!(train.is_idle() && train.is_pushing());
    assert_near(yard.offset(train.position(&yard)), 50.0 + 67.5, 0.05);
}

#[test]
fn a_train_cannot_change_branch_until_its_tail_is_clear() {
    let yard = fork();
    let orders = vec![
        run(path(&yard, &["trunk", "branch"]), 430.0),
        run(path(&yard, &["trunk", "main"]), 600.0),
    ];
    let mut world = world_with(&yard, towing(&yard), orders);
    play(&mut world, 240);
    assert_eq!(world.trains()[0].refusal(), Some(OrderError::UnderTheTrain));
}

#[test]
fn a_warned_driver_runs_on_for_five_seconds_and_then_brakes_as_the_rail_allows() {
    for (rail, braking) in [(RailCondition::Dry, 16.1), (RailCondition::Wet, 32.2)] {
        let yard = fork();
        let orders = vec![run(path(&yard, &["trunk"]), 390.0)];
        let mut world = world_with(&yard, towing(&yard).rolling(CRUISE), orders);
        world.set_rail(rail);
        world.trains_mut()[0].warn(EPOCH);
        play(&mut world, 60);
        assert!(world.trains()[0].is_held());
        assert_near(world.trains()[0].nose(), 100.0 + 13.9 + braking, 0.1);

        world.trains_mut()[0].release();
        play(&mut world, 5);
        assert!(!world.trains()[0].is_standing());
    }
}

#[test]
fn cars_stay_where_they_are_left_until_they_are_coupled_again() {
    let yard = fork();
    let mut world = world_with(&yard, towing(&yard), vec![Order::Uncouple]);
    play(&mut world, 1);
    assert_near(world.parked()[0].low, 25.0, 1e-9);
    assert_near(world.parked()[0].high, 85.0, 1e-9);

    world.trains_mut()[0].order(Order::Couple(Consist::new(2, Mode::Towing)));
    play(&mut world, 1);
    assert!(world.parked().is_empty());
}

#[test]
fn cars_on_two_branches_touch_until_the_tracks_are_a_vehicle_wide_apart() {
    let yard = fork();
    let car = |zone, low: f64| {
        let cars = Cars {
            path: path(&yard, &[zone]),
            low: Metres(low),
            high: Metres(low + 30.0),
            count: 1,
        };
        Body::of_cars(&yard, &cars)
    };
    assert!(car("main", 20.0).touches(&car("branch", 29.0)));
    assert!(!car("main", 20.0).touches(&car("branch", 31.0)));
    assert!(!car("main", 20.0).touches(&car("main", 50.1)));
}

#[test]
fn a_switch_is_thrown_ahead_of_the_train_and_keeps_reporting() {
    let yard = fork();
    for branch in ["main", "branch"] {
        let orders = vec![run(path(&yard, &["trunk", branch]), 500.0)];
        let mut world = world_with(&yard, towing(&yard), orders);
        world.wire_switches(yard.nodes().map(|(node, _)| node));
        play(&mut world, 10);
        let reports = play(&mut world, 32).into_iter();
        let sets = reports.filter_map(|report| match report.event {
            Event::Switch { set, .. } => set,
            _ => None,
        });
        assert_eq!(sets.collect::<Vec<_>>(), [["trunk", branch]; 4]);
    }
}

#[test]
fn the_error_has_its_stated_size_and_drifts_slowly() {
    let yard = fork();
    let mut world = world_with(&yard, towing(&yard), Vec::new());
    let truth = yard.pose(world.trains()[0].position(&yard)).unwrap().point;
    let reports = play(&mut world, 10_000).into_iter();
    let errors = reports.filter_map(|report| match report.event {
        Event::Fix { fix, .. } => Some(yard.projection().to_point(fix.place) - truth),
        _ => None,
    });
    let errors: Vec<_> = errors.collect();
    let covariance = |lag: usize| {
        let products = errors.iter().zip(&errors[lag..]).map(|(a, b)| a.dot(*b));
        products.sum::<f64>() / errors.len() as f64 / 2.0
    };
    assert_near(Metres(covariance(0).sqrt()), 2.5, 0.25);
    assert!(covariance(5) / covariance(0) > 0.7);
    assert!(covariance(200) / covariance(0) < 0.2);
}

#[test]
fn outages_last_up_to_thirty_seconds() {
    let yard = fork();
    let mut world = World::new(yard.clone(), EPOCH, 1);
    let equipment = Equipment {
        outage_every: Some(Seconds(60.0)),
        ..Equipment::sound(Metres(2.5))
    };
    world.add_train(towing(&yard), equipment);
    let mut fixes = play(&mut world, 5000);
    fixes.retain(|report| matches!(report.event, Event::Fix { .. }));
    let gaps = fixes.windows(2).map(|pair| pair[1].sent - pair[0].sent);
    assert!(gaps.max().unwrap().is_within(25.0, 31.0));
}
