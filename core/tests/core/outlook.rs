//! What a driver with no alert is shown of the way ahead, and what a map calls its places.

use yardwatch_core::engine::{Action, Hazard, Outlook, SwitchLie};
use yardwatch_core::units::Speed;
use yardwatch_core::yard::{Yard, YardFile};

use crate::rig::{Rig, Track};

/// A's leading end is then about 100 m from the switch at 1000 m.
fn outlook(track: Track, kmh: f64, arrange: impl FnOnce(&mut Rig)) -> Outlook {
    let mut rig = Rig::new();
    arrange(&mut rig);
    rig.add("A", track, 1000.0 - 122.5 * kmh.signum(), kmh);
    rig.run(6);
    rig.engine.outlook(&rig.view("A"))
}

#[test]
fn the_next_switch_is_told_as_its_driver_sees_it() {
    for (track, kmh, set, lie) in [
        (Track::Main, 9.0, Some(["WEST", "IN"]), SwitchLie::Left),
        (Track::Main, 9.0, Some(["WEST", "MAIN"]), SwitchLie::Right),
        (Track::Main, 9.0, None, SwitchLie::Unknown),
        (Track::Loop, -9.0, Some(["WEST", "IN"]), SwitchLie::Set),
        (
            Track::Loop,
            -9.0,
            Some(["WEST", "MAIN"]),
            SwitchLie::Against,
        ),
    ] {
        let throw = |rig: &mut Rig| set.into_iter().for_each(|set| rig.throw("a", set));
        let switch = outlook(track, kmh, throw).switch.unwrap();
        assert_eq!((switch.lie, switch.distance.0.round()), (lie, 100.0));
    }
}

#[test]
fn the_nearest_hazard_is_told_with_its_distance() {
    let hazard = |arrange: fn(&mut Rig)| {
        let hazard = outlook(Track::Main, 9.0, arrange).hazard;
        hazard.map(|(distance, hazard)| (distance.0.round(), hazard))
    };
    fn slow_main(rig: &mut Rig) {
        rig.act(Action::LimitSpeed {
            zone: "MAIN".into(),
            speed_kmh: Some(5.0),
        });
    }
    assert_eq!(hazard(slow_main), None, "the train may take the loop");
    let on_main = hazard(|rig| {
        slow_main(rig);
        rig.throw("a", ["WEST", "MAIN"]);
    });
    assert_eq!(on_main, Some((100.0, Hazard::Limit(Speed::from_kmh(5.0)))));
    let cars = hazard(|rig| rig.park("MAIN", 115.0));
    assert!(matches!(cars, Some((200.0, Hazard::Cars(_)))), "{cars:?}");
    assert_eq!(hazard(|rig| rig.park("SIDE", 950.0)), None);
}

#[test]
fn the_example_works_has_its_plants_and_sidings_named() {
    let file: YardFile =
        toml::from_str(include_str!("../../../examples/steelworks/yard.toml")).unwrap();
    let yard = Yard::new(file).unwrap();
    let areas = yard.named_areas(&[]);
    for (name, is_plant) in [
        ("Blast furnace 1", true),
        ("Converter 4", true),
        ("Torpedo siding 1–4", false),
    ] {
        assert!(
            areas
                .iter()
                .any(|it| (it.name.as_str(), it.is_plant) == (name, is_plant)),
            "{name}: {areas:?}"
        );
    }
    assert_eq!(yard.zone_label("BF1A"), "Blast furnace 1, track A (BF1A)");
}
