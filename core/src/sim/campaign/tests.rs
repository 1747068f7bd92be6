use super::*;
use crate::sim::tests::steelworks;
use crate::sim::{Equipment, Order, Path, Train, World};
use crate::train::{Consist, Mode};
use crate::units::Speed;
use crate::yard::{Heading, Sketch};

fn campaign() -> Campaign {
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
fn encounters_on_the_example_that_were_once_late_are_in_time() {
    // They were drawn with the example first of eight yards.
    let campaign = Campaign {
        yards: vec![steelworks(); 8],
        seed: 1,
    };
    for index in [71464, 80200, 90976] {
        let outcome = campaign.outcome(index).unwrap();
        assert_eq!(outcome.yardwatch, Verdict::Warned, "{index}");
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
