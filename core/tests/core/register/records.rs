//! Cycles, readings and linings.

use yardwatch_core::engine::{Action, Event, RegisterChange, TorpedoOrder};
use yardwatch_core::register::PlantRole::{self, Pour, Tap, Treat};
use yardwatch_core::register::PlantState::{self, Busy, Ready};
use yardwatch_core::register::{Cycle, Doubt, Lining, LiningLimit, Plant, PlantReport};
use yardwatch_core::train::Load;
use yardwatch_core::units::{Seconds, Tonnes};

use crate::rig::Rig;

fn works(has_orders: bool) -> Rig {
    let mut rig = Rig::new();
    rig.place("T1", 500.0);
    let plant = |(id, role, zone): (&str, PlantRole, &str)| Plant {
        id: id.into(),
        role,
        zone: zone.into(),
    };
    let plants = [
        ("BF", Tap, "WEST"),
        ("PT", Treat, "MAIN"),
        ("CV", Pour, "EAST"),
    ]
    .map(plant);
    if has_orders {
        rig.send(Event::Plants {
            plants: plants.into(),
            cooling_c_per_min: 0.5,
        });
    }
    rig
}

fn wait(rig: &mut Rig, minutes: f64) {
    rig.now = rig.now + Seconds(60.0 * minutes);
    rig.engine.tick(rig.now);
}

fn report(rig: &mut Rig, plant: &str, state: PlantState, degrees: Option<f64>, mass: Option<f64>) {
    let report = PlantReport {
        temperature_c: degrees,
        mass_t: mass.map(Tonnes),
        ..PlantReport::new(state, Some("T1".into()))
    };
    rig.send(Event::Plant {
        plant: plant.into(),
        report,
        retained: false,
    });
}

fn ended(rig: &mut Rig) -> Vec<Cycle> {
    let changes = std::iter::from_fn(|| rig.engine.poll_register());
    let cycle = |change| match change {
        RegisterChange::Cycle(cycle) => Some(*cycle),
        RegisterChange::Entry(_) => None,
    };
    changes.filter_map(cycle).collect()
}

/// From the end of one tap to the end of the next, in four hours.
fn round(rig: &mut Rig) {
    report(rig, "BF", Ready, Some(1490.0), Some(280.0));
    wait(rig, 40.0);
    report(rig, "PT", Ready, Some(1440.0), None);
    wait(rig, 40.0);
    report(rig, "CV", Busy, Some(1400.0), Some(278.0));
    wait(rig, 40.0);
    report(rig, "CV", Ready, None, Some(3.0));
    wait(rig, 120.0);
}

#[test]
fn a_round_is_one_cycle_whether_or_not_orders_name_the_plants() {
    for has_orders in [true, false] {
        let mut rig = works(has_orders);
        round(&mut rig);
        let empty = rig.torpedo("T1");
        assert_eq!(
            (empty.load, empty.mass_t, empty.temperature_c),
            (Load::Empty, None, None)
        );
        assert_eq!(rig.now - empty.load_since.unwrap(), Seconds(7200.0));
        assert_eq!(ended(&mut rig), []);

        round(&mut rig);
        let [cycle] = &ended(&mut rig)[..] else {
            panic!("not one cycle")
        };
        assert_eq!(
            Vec::from_iter(cycle.visits.iter().map(|it| it.role)),
            [Tap, Treat, Pour]
        );
        assert_eq!(
            (cycle.temperature_loss(), cycle.mass()),
            (Some(90.0), Some(Tonnes(280.0)))
        );
        assert_eq!(
            (cycle.turnaround(), cycle.time_empty()),
            (Some(Seconds(14_400.0)), Some(Seconds(7200.0)))
        );
        assert_eq!(
            rig.torpedo("T1").lining,
            Lining {
                trips: 2,
                tonnes: Tonnes(560.0)
            }
        );
    }
}

#[test]
fn the_estimate_falls_from_the_last_reading_and_a_repeat_is_no_reading() {
    let mut rig = works(true);
    for _ in 0..4 {
        report(&mut rig, "BF", Ready, Some(1490.0), Some(280.0));
        wait(&mut rig, 10.0);
    }
    let torpedo = rig.torpedo("T1");
    assert_eq!(
        (torpedo.temperature_c, torpedo.estimated_temperature_c),
        (Some(1490.0), Some(1470.0))
    );
    assert_eq!((torpedo.load, torpedo.lining.trips), (Load::Full, 1));
}

#[test]
fn a_report_with_no_number_is_of_the_car_at_the_plant_and_a_kept_one_is_of_none() {
    for (retained, load) in [(false, Load::Full), (true, Load::Unknown)] {
        let mut rig = works(true);
        let report = PlantReport::new(Busy, None);
        rig.send(Event::Plant {
            plant: "BF".into(),
            report,
            retained,
        });
        assert_eq!(rig.torpedo("T1").load, load);
    }
}

#[test]
fn a_plant_suggests_the_number_of_an_unnamed_car_and_naming_it_joins_the_record() {
    let mut rig = works(true);
    rig.act(Action::RemoveTorpedo {
        torpedo: "T1".into(),
    });
    rig.place("210/1", 500.0);
    report(&mut rig, "BF", Ready, Some(1490.0), None);
    assert_eq!(rig.whereabouts(), ["210/1 at 500", "T1 nowhere"]);
    assert_eq!(
        rig.torpedo("210/1").doubts,
        [Doubt::MayBe {
            number: "T1".into()
        }]
    );
    rig.order("210/1", TorpedoOrder::Name("T1".into()));
    assert_eq!(rig.whereabouts(), ["T1 at 500"]);
    assert_eq!(
        (rig.torpedo("T1").load, rig.torpedo("T1").temperature_c),
        (Load::Full, Some(1490.0))
    );
}

#[test]
fn loads_that_people_key_in_make_cycles_too_and_a_slip_makes_none() {
    let mut rig = works(false);
    for (load, minutes) in [(Load::Empty, 5.0), (Load::Full, 0.5), (Load::Empty, 5.0)] {
        rig.order("T1", TorpedoOrder::SetLoad(load));
        wait(&mut rig, minutes);
    }
    assert_eq!(rig.torpedo("T1").lining, Lining::default());
    for load in [Load::Full, Load::Empty, Load::Full] {
        rig.order("T1", TorpedoOrder::SetLoad(load));
        wait(&mut rig, 60.0);
    }
    assert_eq!(rig.torpedo("T1").lining.trips, 2);
    assert_eq!(ended(&mut rig)[0].turnaround(), Some(Seconds(7200.0)));
}

#[test]
fn a_lining_is_used_by_the_nearer_limit_until_it_is_renewed() {
    let mut rig = works(true);
    let limit = LiningLimit {
        trips: Some(10),
        tonnes: Some(Tonnes(560.0)),
    };
    rig.act(Action::SetLiningLimit { limit });
    round(&mut rig);
    assert_eq!(rig.torpedo("T1").lining_used, Some(0.5));
    rig.order("T1", TorpedoOrder::SetLining(Lining::default()));
    assert_eq!(rig.torpedo("T1").lining_used, Some(0.0));
}

#[test]
fn a_torpedo_that_is_removed_keeps_its_record_for_its_return() {
    let mut rig = works(true);
    round(&mut rig);
    rig.act(Action::RemoveTorpedo {
        torpedo: "T1".into(),
    });
    assert_eq!(rig.whereabouts(), [""; 0]);
    rig.place("T1", 100.0);
    assert_eq!(
        (rig.torpedo("T1").lining.trips, rig.torpedo("T1").load),
        (1, Load::Empty)
    );

    rig.order("T1", TorpedoOrder::TakeOutOfService("relining".into()));
    rig.act(Action::RemoveTorpedo {
        torpedo: "T1".into(),
    });
    assert_eq!(rig.whereabouts(), ["T1 nowhere"]);
}
