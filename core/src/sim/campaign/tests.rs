use std::collections::BTreeSet;

use super::*;
use crate::engine::Event;
use crate::sim::sensors::Sensors;
use crate::sim::tests::{play, steelworks};
use crate::sim::{Equipment, Fault, FaultSpell, Order, Path, Receivers, Train, World};
use crate::train::{Consist, Mode};
use crate::units::Speed;
use crate::yard::{Heading, Sketch};

pub(super) fn campaign() -> Campaign {
    Campaign {
        yards: vec![steelworks()],
        seed: 1,
    }
}

#[test]
fn a_brief_campaign_has_no_late_warning_where_the_published_rules_have_many() {
    let campaign = campaign();
    let outcomes: Vec<_> = (0..600).filter_map(|n| campaign.outcome(n)).collect();
    let summary = Summary::of(&outcomes, &[]);
    assert_eq!(summary.misses, [], "{summary}");
    for row in &summary.rows {
        assert!(row.collisions > 50 && row.published.late > 10, "{summary}");
        assert!(
            row.yardwatch.needless.all() < row.radius.needless.all(),
            "{summary}"
        );
    }
}

#[test]
fn an_encounter_follows_from_its_seed_and_number() {
    let reports = |seed, index| {
        let encounter = Campaign { seed, ..campaign() }.encounter(index).unwrap();
        Trace::of(&encounter).reports
    };
    assert!(reports(1, 7) == reports(1, 7));
    assert!(reports(1, 7) != reports(1, 8) && reports(1, 7) != reports(2, 7));
}

/// Two light locomotives at 10 km/h, each `run` short of the middle of a 600 m track. The first
/// track runs east along the x axis, and the second between `ends`; with none, they share the first.
fn staged(ends: Option<[(f64, f64); 2]>, run: f64) -> Encounter {
    let sketch = Sketch::default()
        .node("a", -300.0, 0.0)
        .node("b", 300.0, 0.0);
    let [(x, y), (far_x, far_y)] = ends.unwrap_or([(0.0, 500.0), (600.0, 500.0)]);
    let sketch = sketch.node("c", x, y).node("d", far_x, far_y);
    let file = sketch.zone("A", "a", "b").zone("B", "c", "d").into_file();
    let yard = Arc::new(Yard::new(file).unwrap());
    let [first, second] = ["A", "B"].map(|zone| Heading::forward(yard.zone_id(zone).unwrap()));
    let second = if ends.is_some() {
        second
    } else {
        first.reversed()
    };

    let mut world = World::new(yard.clone(), EPOCH, 1);
    for (id, heading) in [("210", first), ("217", second)] {
        let (path, speed) = (Path::new(&yard, &[heading]).unwrap(), Speed::from_kmh(10.0));
        let (id, consist) = (id.parse().unwrap(), Consist::new(0, Mode::Towing));
        let mut train = Train::new(&yard, id, consist, path.clone(), Metres(300.0 - run));
        let stop_at = path.length();
        train.order(Order::Run {
            path,
            stop_at,
            speed,
        });
        world.add_train(train.rolling(speed), Equipment::sound(Metres(0.3)));
    }
    Encounter {
        situation: Situation::Passing,
        conditions: Conditions::ALL[0],
        starts_known: false,
        world,
        duration: Seconds(60.0),
    }
}

fn class_of(ends: Option<[(f64, f64); 2]>, run: f64) -> Class {
    Truth::of(&staged(ends, run), &mut Rangefinder::default()).class
}

#[test]
fn only_a_warning_on_the_first_reports_excuses_a_collision() {
    for (run, expected) in [(6.0, Verdict::WarnedInVain), (100.0, Verdict::Collided)] {
        let encounter = staged(None, run);
        let mut file = encounter.yard().file().clone();
        // An engine that allows nothing for the driver or the brakes warns only at the last moment.
        (file.alerts.warning_m, file.alerts.reaction_s) = (Metres(5.0), Seconds::ZERO);
        let mut hasty = Yardwatch::new(Arc::new(Yard::new(file).unwrap()));
        assert_eq!(verdict(&encounter, Class::Collision, &mut hasty), expected);
    }
}

#[test]
fn the_class_comes_from_the_geometry() {
    let beside = |apart| Some([(300.0, apart), (-300.0, apart)]);
    let across = Some([(0.0, -300.0), (0.0, 300.0)]);
    assert_eq!(class_of(None, 100.0), Class::Collision);
    assert_eq!(class_of(None, 12.0), Class::TooSudden);
    assert_eq!(class_of(beside(4.5), 100.0), Class::HarmlessPass);
    assert_eq!(class_of(beside(3.5), 100.0), Class::Neither);
    assert_eq!(class_of(beside(50.0), 100.0), Class::Neither);
    assert_eq!(class_of(across, 100.0), Class::UnjoinedTracks);
}

fn under(fault: Fault) -> Setup {
    let receivers = Receivers {
        fault: Some(fault),
        ..Receivers::default()
    };
    Setup {
        receivers,
        ..Setup::default()
    }
}

#[test]
fn a_fault_is_given_to_either_train_or_both_and_at_different_times() {
    let (campaign, setup) = (campaign(), under(Fault::SpeedZero));
    let (mut victims, mut timings) = (BTreeSet::new(), BTreeSet::new());
    for index in 0..40 {
        let encounter = campaign.encounter_with(index, &setup).unwrap();
        let faults: Vec<_> = encounter.world.faults().collect();
        victims.insert(
            Vec::from_iter(faults.iter().map(|(loco, _)| loco.as_str().to_owned())).join(" "),
        );
        timings.extend(
            faults
                .iter()
                .map(|(_, it)| (it.from_s.is_some(), it.until_s.is_some())),
        );
        let plain = campaign.encounter(index).unwrap();
        assert_eq!(
            encounter.world.trains()[0].nose(),
            plain.world.trains()[0].nose()
        );
    }
    assert_eq!(Vec::from_iter(victims), ["210", "210 217", "217"]);
    assert_eq!(timings.len(), 4);
}

#[test]
fn a_shifted_map_is_the_same_for_both_trains() {
    let (campaign, setup) = (campaign(), under(Fault::MapShift));
    for index in 0..10 {
        let world = campaign.encounter_with(index, &setup).unwrap().world;
        let spells: Vec<_> = world.faults().map(|(_, spell)| spell).collect();
        assert_eq!(spells, vec![spells[0]; world.trains().len()]);
    }
}

/// Gives the second train `fault` from `from` seconds on, and no wheel sensor.
fn with_fault(mut encounter: Encounter, fault: Fault, from: Option<f64>) -> Encounter {
    let fitting = &mut encounter.world.sensors[1].fitting;
    fitting.equipment.has_wheel_sensor = false;
    fitting.fault = Some(FaultSpell {
        from_s: from.map(Seconds),
        until_s: None,
        ..FaultSpell::draw(fault, Seconds::ZERO, &mut SeededRandom::new(1))
    });
    encounter
}

/// Of the second train: from when it is known, and when it is heard to move off, in whole seconds.
fn heard(mut world: World) -> [Option<f64>; 2] {
    let mut starts = starts::Starts::default();
    for _ in 0..600 {
        let reports = world.step();
        starts.note(&world.trains()[1], &world.sensors[1], &reports, world.now());
    }
    [starts.known_from(), starts.heard_moving_off()].map(|time| Some((time? - EPOCH).0.floor()))
}

#[test]
fn a_moving_train_is_known_from_the_first_report_that_shows_it_moving() {
    let known = |fault, from| heard(with_fault(staged(None, 200.0), fault, from).world)[0];
    let first = known(Fault::CourseBackward, None).unwrap();
    assert!(first <= 1.0);
    // With 0.3 m fixes it must run 4.2 m, which takes 1.5 s.
    assert!((1.0..=2.0).contains(&known(Fault::SpeedZero, None).unwrap()));
    assert!(known(Fault::SpeedZero, None) > Some(first));
    assert_eq!(known(Fault::RadioLag, None), Some(first + 22.0));
    assert_eq!(known(Fault::FrozenFix, None), Some(first));
    assert_eq!(known(Fault::NullIsland, Some(5.0)), Some(first));
    assert_eq!(known(Fault::NullIsland, None), None);
}

#[test]
fn a_start_is_heard_only_from_a_report_that_could_show_it() {
    let start = |fault, has_wheel_sensor| {
        let mut world = with_fault(staged(None, 200.0), fault, Some(5.0)).world;
        world.sensors[1].fitting.equipment.has_wheel_sensor = has_wheel_sensor;
        world.sensors[1].fitting.sigma_m = Metres(2.5);
        let train = &mut world.trains_mut()[1];
        let run = train.orders().next().unwrap().clone();
        *train = train.clone().rolling(Speed::ZERO);
        train.cancel_orders();
        train.order(Order::WaitUntil(EPOCH + Seconds(10.0)));
        train.order(run);
        heard(world)[1]
    };
    let at_once = start(Fault::CourseBackward, false).unwrap();
    assert!((10.0..=12.0).contains(&at_once), "{at_once}");
    assert_eq!(start(Fault::SpeedZero, true), Some(at_once));
    assert_eq!(start(Fault::WheelsZero, true), Some(at_once));
    assert_eq!(start(Fault::RadioLag, true), Some(at_once + 22.0));
    assert_eq!(start(Fault::FrozenFix, false), None);
    assert_eq!(start(Fault::WifiPosition, false), None);
    let power = crate::yard::FleetSettings::default().accel_ms2.0;
    let thirteen_metres = 10.0 + (2.0 * 13.0 / power).sqrt();
    let by_position = start(Fault::SpeedZero, false).unwrap();
    assert!(
        (by_position - thirteen_metres).abs() <= 1.5,
        "{by_position}"
    );
}

#[test]
fn only_a_train_that_never_sent_a_usable_position_is_beyond_help() {
    for (from, class) in [(None, Class::TooSudden), (Some(3.0), Class::Collision)] {
        let encounter = with_fault(staged(None, 100.0), Fault::NullIsland, from);
        let outcome = Outcome::of(&encounter, 0);
        assert_eq!(outcome.class, class);
        let row = &Summary::of(&[outcome], &[]).rows[0];
        assert_eq!(
            (row.beyond_help, row.collisions),
            (usize::from(from.is_none()), usize::from(from.is_some()))
        );
    }
}

#[test]
fn a_run_in_has_the_errors_and_standing_faults_of_its_drive() {
    let (mut squares, mut products) = (0.0, 0.0);
    for seed in 0..99 {
        let mut encounter = staged(None, 100.0);
        let (equipment, chance) = (Equipment::sound(Metres(2.5)), SeededRandom::new(seed));
        encounter.world.sensors[1] = Sensors::draw(equipment, &Receivers::default(), EPOCH, chance);
        let mut world = with_fault(encounter, Fault::NoSpeed, None).world;
        let run_in = history::readings(&mut world, 1)
            .into_iter()
            .map(|(report, _)| report);
        let reports: Vec<_> = run_in.chain(play(&mut world, 2)).collect();
        let errors = reports.iter().filter_map(|report| match &report.event {
            Event::Fix { loco, fix, .. } if loco.as_str() == "217" => {
                assert_eq!(fix.speed, None);
                let middle = world
                    .yard()
                    .pose(world.trains()[1].position(world.yard()))?
                    .point;
                Some((
                    report.sent,
                    world.yard().projection().to_point(fix.place).y - middle.y,
                ))
            }
            _ => None,
        });
        let (before, after): (Vec<_>, Vec<_>) = errors.partition(|(sent, _)| *sent <= EPOCH);
        assert!(
            before.len() >= 12
                && before
                    .windows(2)
                    .all(|it| it[1].0 - it[0].0 == Seconds(1.0))
        );
        let (last, first) = (before[before.len() - 1].1, after[0].1);
        (squares, products) = (squares + last * last, products + last * first);
    }
    assert!(Metres((squares / 99.0).sqrt()).is_within(2.0, 3.0));
    assert!(products / squares > 0.7);
}

#[test]
fn a_shift_splits_every_one_of_its_warnings_by_kind_and_cause() {
    let receivers = under(Fault::MapShift).receivers;
    let (score, sirens) = ShiftScore::with(
        &steelworks(),
        Conditions::ALL[3],
        &receivers,
        Seconds(300.0),
        1,
    )
    .unwrap();
    let counts = sirens.counts().iter().map(|it| it.count);
    assert_eq!(counts.sum::<usize>(), score.warnings);
    assert!((score.per_driver_hour(2) - 3.0).abs() < 1e-9);
}
