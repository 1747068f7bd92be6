//! Simulated trains over the example works' Shore Road, which is 450 m along their line.

use std::sync::{Arc, LazyLock};

use yardwatch_core::conflict::Kind;
use yardwatch_core::crossing::{CrossingEvent, Detection, DetectorState, Mode, Status};
use yardwatch_core::engine::{Action, Engine, Event, Refusal, Shared};
use yardwatch_core::locate::Fix;
use yardwatch_core::sim::{Equipment, InProcessEngine, Order, Path, Report, Train, World};
use yardwatch_core::train::{self, Consist};
use yardwatch_core::units::{Metres, Seconds, Speed, Timestamp};
use yardwatch_core::yard::{DetectorEntry, Heading, Level, Yard, YardFile, check};

use crate::rig::id;

const ROAD: f64 = 450.1;

static WORKS: LazyLock<YardFile> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../examples/steelworks/yard.toml")).unwrap()
});

struct CrossingRig {
    world: World,
    in_process: InProcessEngine,
    /// Which messages reach the engine.
    hears: fn(&Event) -> bool,
    warning_since: Option<Timestamp>,
    closed: Seconds,
    told: Vec<(Kind, Level)>,
}

fn is_detection(event: &Event) -> bool {
    matches!(event, Event::Crossing(_))
}

impl CrossingRig {
    /// A train that pushes two loaded cars, with its nose at `nose`.
    fn on(file: YardFile, nose: f64) -> Self {
        let yard = Arc::new(Yard::new(file).unwrap());
        let mut world = World::new(yard.clone(), "2026-03-02T08:00:00Z".parse().unwrap(), 1);
        let consist = Consist::new(2, train::Mode::Pushing);
        let train = Train::new(&yard, id("210"), consist, shore_line(&yard), Metres(nose));
        world.add_train(train, Equipment::sound(Metres(1.0)));
        Self {
            world,
            in_process: InProcessEngine::new(yard),
            hears: |_| true,
            warning_since: None,
            closed: Seconds::ZERO,
            told: Vec::new(),
        }
    }

    fn new() -> Self {
        Self::on(WORKS.clone(), 200.0)
    }

    fn drive_to(&mut self, nose: f64, kmh: f64) -> &mut Self {
        let (yard, train) = (self.world.yard().clone(), &self.world.trains()[0]);
        let middle = Metres(self.nose()) - train.makeup().length() / 2.0;
        let (path, start) = shore_line(&yard).part(&yard, middle, Metres::INFINITY);
        let (stop_at, speed) = (Metres(nose) - start, Speed::from_kmh(kmh));
        self.world.trains_mut()[0].order(Order::Run {
            path,
            stop_at,
            speed,
        });
        self
    }

    fn nose(&self) -> f64 {
        let (yard, train) = (self.world.yard(), &self.world.trains()[0]);
        let nose = train.path().position(yard, train.nose());
        let line = shore_line(yard);
        let stage = line
            .stages()
            .iter()
            .find(|stage| stage.heading == nose.heading());
        (stage.unwrap().start + nose.along()).0
    }

    fn until(&mut self, is_done: impl Fn(&Self) -> bool) -> &mut Self {
        let start = self.world.now();
        while !is_done(self) {
            assert!(
                self.world.now() - start < Seconds(900.0),
                "stuck at {}",
                self.nose()
            );
            let mut reports = self.world.step();
            reports.retain(|report| (self.hears)(&report.event));
            let changes = self.in_process.oversee(&mut self.world, reports);
            self.told
                .extend(changes.iter().map(|change| (change.kind, change.level)));
            let since = self.warning_since.unwrap_or(self.world.now());
            self.warning_since = self.status().warning.then_some(since);
            self.closed += Seconds(if self.status().warning { 0.1 } else { 0.0 });
        }
        self
    }

    fn wait(&mut self, seconds: f64) -> &mut Self {
        let end = self.world.now() + Seconds(seconds);
        self.until(|run| run.world.now() >= end)
    }

    fn until_still(&mut self) -> &mut Self {
        self.wait(1.0)
            .until(|run| run.world.trains()[0].is_idle())
            .wait(10.0)
    }

    /// Runs up to the road, and tells for how long it has been warning.
    fn warning_time(&mut self) -> f64 {
        self.until(|run| run.nose() >= ROAD);
        (self.world.now() - self.warning_since.expect("the road is open")).0
    }

    fn send(&mut self, event: Event) -> &mut Self {
        let (sent, arrives) = (self.world.now(), self.world.now());
        self.in_process.judge(
            vec![Report {
                sent,
                arrives,
                event,
            }],
            arrives,
        );
        self
    }

    fn detector(&mut self, detector: &str, state: DetectorState) -> &mut Self {
        self.send(Event::Crossing(CrossingEvent::Detection(Detection {
            detector: detector.into(),
            state,
            toward: None,
            retained: false,
        })))
    }

    fn status(&self) -> &Status {
        let mut crossings = self.in_process.engine().crossings();
        &crossings
            .find(|(plan, _)| plan.id == "Shore-Road")
            .unwrap()
            .1
            .status
    }
}

fn shore_line(yard: &Yard) -> Path {
    let zones = ["L-11", "L-12", "L-13", "L-14"];
    Path::new(
        yard,
        &zones.map(|zone| Heading::forward(yard.zone_id(zone).unwrap())),
    )
    .unwrap()
}

#[test]
fn the_example_works_has_every_detector_that_it_needs() {
    let doubts = check::doubts(&Yard::new(WORKS.clone()).unwrap());
    assert!(
        doubts.iter().all(|doubt| doubt.object.table != "crossing"),
        "{doubts:?}"
    );
}

#[test]
fn positions_shorten_the_warning_but_never_below_twenty_seconds() {
    for kmh in [4.0, 7.0, 10.0] {
        let [mut timed, mut fixed] = [CrossingRig::new(), CrossingRig::new()];
        fixed.hears = is_detection;
        let [short, long] =
            [&mut timed, &mut fixed].map(|run| run.drive_to(700.0, kmh).warning_time());
        assert!(
            20.0 <= short && short < long,
            "{kmh} km/h: {short} s against {long} s"
        );
        // Until the tail of its 75 m is over.
        timed.until(|run| !run.status().warning);
        assert!(timed.nose() > ROAD + 75.0);
        assert_eq!(timed.until_still().told, []);
    }
}

#[test]
fn the_road_reopens_for_a_train_that_stands_well_short_of_it() {
    let mut run = CrossingRig::new();
    run.drive_to(ROAD - 60.0, 10.0).until_still();
    assert_eq!(
        (run.status().warning, run.status().approaches[0].own),
        (false, Some(1))
    );
    assert!(run.drive_to(700.0, 10.0).warning_time() >= 20.0);

    let mut run = CrossingRig::new();
    assert!(
        run.drive_to(ROAD - 25.0, 10.0)
            .until_still()
            .wait(60.0)
            .status()
            .warning
    );
}

#[test]
fn when_its_position_goes_stale_the_detectors_rule_again() {
    let mut run = CrossingRig::new();
    run.drive_to(ROAD - 60.0, 10.0).until_still().hears = is_detection;
    assert!(run.wait(4.0).status().warning);
}

#[test]
fn a_train_with_no_receiver_is_not_taken_for_one_that_has_one() {
    let mut run = CrossingRig::new();
    run.drive_to(ROAD - 60.0, 10.0).until_still();
    let toward = Some(
        WORKS
            .zones
            .iter()
            .find(|zone| zone.id == "L-12")
            .unwrap()
            .from
            .clone(),
    );
    run.send(Event::Crossing(CrossingEvent::Detection(Detection {
        detector: "Shore-3".into(),
        state: DetectorState::Occupied,
        toward,
        retained: false,
    })));
    assert!(run.wait(1.0).status().warning);
}

#[test]
fn a_failed_detector_costs_little_while_positions_are_sure() {
    let [mut healthy, mut degraded] = [CrossingRig::new(), CrossingRig::new()];
    degraded.wait(1.0).detector("Shore-1", DetectorState::Fault);
    for run in [&mut healthy, &mut degraded] {
        assert!(run.drive_to(1000.0, 10.0).warning_time() >= 20.0);
        run.until_still();
    }
    assert_eq!(degraded.status().mode, Mode::Degraded);
    assert!(
        degraded.closed <= healthy.closed * 1.15,
        "{:?}",
        degraded.closed
    );
}

#[test]
fn a_train_that_starts_between_the_detectors_is_counted() {
    let mut run = CrossingRig::on(WORKS.clone(), ROAD + 90.0);
    run.drive_to(1000.0, 10.0).until_still();
    assert_eq!(
        (run.status().mode, run.status().warning),
        (Mode::Network, false)
    );
}

#[test]
fn a_driver_is_cautioned_at_a_failed_crossing() {
    let mut run = CrossingRig::new();
    run.detector("Shore-1", DetectorState::Fault)
        .detector("Gate-2", DetectorState::Fault);
    run.drive_to(600.0, 10.0).until(|run| !run.told.is_empty());
    assert_eq!(run.told, [(Kind::CrossingFailed, Level::Advisory)]);
    assert!(run.nose() < ROAD - 40.0);
}

#[test]
fn a_driver_stops_short_of_an_obstruction() {
    let mut file = WORKS.clone();
    file.detectors.push(DetectorEntry {
        id: "Shore-0".into(),
        zone: "L-12".into(),
        offset_m: Metres(150.0),
        ..DetectorEntry::default()
    });
    let shore = file
        .crossings
        .iter_mut()
        .find(|crossing| crossing.id == "Shore-Road");
    shore.unwrap().obstacle = Some("Shore-0".into());
    let mut run = CrossingRig::on(file, 200.0);
    run.detector("Shore-0", DetectorState::Occupied)
        .drive_to(600.0, 10.0);
    run.until(|run| run.world.trains()[0].is_held());
    assert!(
        run.told
            .contains(&(Kind::CrossingObstructed, Level::Warning))
    );
    assert!(run.nose() < ROAD);
}

/// What a tablet tells its driver when it has the train's position, and `crossing` as the news of
/// each crossing, all the way to the road.
fn tablet_tells(crossing: impl Fn(Shared) -> Option<Shared>) -> Vec<(Kind, Level)> {
    let mut run = CrossingRig::new();
    let mut tablet = Engine::for_loco(run.world.yard().clone(), id("210"));
    run.drive_to(600.0, 10.0);
    // Its stopping distance is 30 m.
    while run.wait(1.0).nose() < ROAD - 30.0 {
        for shared in run.in_process.engine().share() {
            let is_crossing = matches!(shared, Shared::Crossing(_));
            if let Some(shared) = if is_crossing {
                crossing(shared)
            } else {
                Some(shared)
            } {
                tablet
                    .handle(Event::Shared(shared), run.world.now())
                    .unwrap();
            }
        }
    }
    let alerts = tablet.alerts().into_iter();
    alerts
        .map(|alert| (alert.conflict.kind, alert.conflict.level))
        .collect()
}

#[test]
fn a_tablet_alerts_in_time_unless_it_knows_that_the_road_is_warned() {
    assert_eq!(tablet_tells(Some), []);
    assert_eq!(
        tablet_tells(|_| None),
        [(Kind::CrossingUnknown, Level::Warning)]
    );
    let never_warning = |mut shared| {
        if let Shared::Crossing(state) = &mut shared {
            state.status.warning = false;
        }
        Some(shared)
    };
    assert_eq!(
        tablet_tells(never_warning),
        [(Kind::CrossingOpen, Level::Warning)]
    );
}

#[test]
fn a_crossing_without_detectors_is_left_alone() {
    let mut file = WORKS.clone();
    file.crossings
        .iter_mut()
        .for_each(|crossing| crossing.approaches.clear());
    let mut engine = Engine::new(Arc::new(Yard::new(file).unwrap()));
    let reset = Event::Action(Action::ResetCrossing {
        crossing: "Shore-Road".into(),
    });
    let refusal = engine.handle(reset, Timestamp::from_millis(1));
    assert_eq!(refusal, Err(Refusal::UnknownCrossing("Shore-Road".into())));
    assert_eq!(engine.crossings().count(), 0);
}

#[test]
fn after_a_restart_positions_show_when_the_track_is_empty() {
    let mut run = CrossingRig::new();
    run.drive_to(ROAD - 60.0, 10.0)
        .until_still()
        .send(Event::Action(Action::RestartCrossings));
    assert_eq!(run.wait(30.0).status().mode, Mode::Failure);
    run.drive_to(1000.0, 10.0).until_still();
    assert_eq!(
        (run.status().mode, run.status().warning),
        (Mode::Network, false),
        "{:?}",
        run.status()
    );
}

#[test]
fn counts_survive_in_a_snapshot() {
    let mut run = CrossingRig::new();
    run.drive_to(ROAD - 60.0, 10.0).until_still();
    let stored = serde_json::to_string(&run.in_process.engine().snapshot()).unwrap();
    let mut restored = Engine::new(run.world.yard().clone());
    restored
        .restore(serde_json::from_str(&stored).unwrap())
        .unwrap();
    assert_eq!(restored.snapshot(), run.in_process.engine().snapshot());
    assert_eq!(restored.share(), run.in_process.engine().share());
}

#[test]
fn the_road_closes_ahead_of_a_tagged_car_that_rolls_toward_it_and_not_behind_one() {
    for (speed, closes) in [(1.0, true), (-1.0, false)] {
        let mut run = CrossingRig::new();
        let yard = run.wait(30.0).world.yard().clone();
        assert!(!run.status().warning);
        for second in 0..20 {
            let along = Metres(330.0 + speed * f64::from(second));
            let place = yard
                .projection()
                .to_lat_lon(shore_line(&yard).pose(&yard, along).unwrap().point);
            let fix = Fix {
                accuracy: Some(Metres(1.0)),
                ..Fix::new(run.world.now(), place)
            };
            run.send(Event::TorpedoFix {
                torpedo: "T1".into(),
                fix,
                is_tilted: false,
                retained: false,
            })
            .wait(1.0);
        }
        assert!(
            run.in_process
                .engine()
                .ground_alarms()
                .contains_key("runaway/T1")
        );
        assert_eq!(run.status().warning, closes);
    }
}
