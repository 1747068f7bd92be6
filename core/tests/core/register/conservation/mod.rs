//! Seeded shifts of shunting, held against where the simulator really has each car.
//!
//! Two locomotives work one long track from its two ends, each with a tablet. Their crews couple,
//! reverse, ease back and drop, while links fail, tablets reload and the gateway restarts.

mod crew;
mod failures;

use std::sync::Arc;

use yardwatch_core::engine::{Action, Engine, Event, Output, TorpedoOrder};
use yardwatch_core::locate::{Delivery, Relation};
use yardwatch_core::protocol::{Identity, Role, ToBrowser, ToGateway, VERSION, Welcome, read_json};
use yardwatch_core::register::{CarsChange, Torpedo};
use yardwatch_core::sim::{
    Cars, EPOCH, Equipment, Order, Path, SeededRandom, Train, TrueTorpedo, World,
};
use yardwatch_core::terminal::{Command, Device, Memory, Terminal};
use yardwatch_core::train::{Consist, LocoId, Mode};
use yardwatch_core::units::{Metres, Speed};
use yardwatch_core::yard::{Heading, Span, Yard};

use crate::rig::{id, passing_loop};
use crate::terminal::works::{peer, yard};

const LOCOS: [&str; 2] = ["210", "217"];
const CAR: f64 = 30.0;
const HALF_LOCO: f64 = 7.5;
/// A car counts as covered with this much of it left out: a train runs so far between two fixes.
const SLACK: f64 = 4.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Keying {
    /// On the tablet, at once.
    Tablet,
    /// By the locomotive's device at once, as a count or with numbers.
    Count,
    Numbers,
    /// On the tablet, when it asks.
    WhenAsked,
    /// By the device, once the train has gone on.
    LateCount,
    /// A count that is absurd, then one too high, then right.
    Corrected,
    WrongMode,
    WrongNumber,
}

struct Tablet {
    terminal: Terminal,
    is_linked: bool,
    is_welcomed: bool,
}

struct Shift {
    world: World,
    line: Path,
    /// `Err` holds the snapshot of one that is down.
    gateway: Result<Engine, String>,
    tablets: [Tablet; 2],
    chance: SeededRandom,
    is_keyed_rightly: bool,
    story: Vec<String>,
}

impl Shift {
    fn new(seed: u64, is_keyed_rightly: bool) -> Self {
        let mut chance = SeededRandom::new(seed);
        let yard = Arc::new(Yard::new(passing_loop()).unwrap());
        let line =
            ["WEST", "MAIN", "EAST"].map(|zone| Heading::forward(yard.zone_id(zone).unwrap()));
        let line = Path::new(&yard, &line).unwrap();
        let mut world = World::new(yard.clone(), EPOCH, seed);
        world.wire_switches(yard.nodes().map(|(node, _)| node));
        let accuracy = Metres(chance.pick(&[0.3, 1.0]).unwrap());
        for (loco, nose) in LOCOS.into_iter().zip([700.0, 1500.0]) {
            let light = Consist::new(0, Mode::Towing);
            let train = Train::new(&yard, id(loco), light, line.clone(), Metres(nose));
            world.add_train(train, Equipment::sound(accuracy));
        }
        for (index, low) in [820.0, 850.0, 960.0, 1120.0, 1300.0, 1330.0]
            .into_iter()
            .enumerate()
        {
            let (path, low) = (line.clone(), Metres(low));
            world.park(
                &format!("T{index}"),
                Cars {
                    path,
                    low,
                    high: low + Metres(CAR),
                    count: 1,
                },
            );
        }
        world.stop_keying();
        let tablet = |loco| Tablet {
            terminal: Terminal::new(
                id(loco),
                "first".into(),
                Some(self::yard()),
                Memory::default(),
                EPOCH,
            ),
            is_linked: true,
            is_welcomed: false,
        };
        Self {
            world,
            line,
            gateway: Ok(Engine::new(yard)),
            tablets: LOCOS.map(tablet),
            chance,
            is_keyed_rightly,
            story: Vec::new(),
        }
    }

    fn east(&self, span: Span) -> [f64; 2] {
        let stage = self
            .line
            .stages()
            .iter()
            .find(|it| it.heading.zone() == span.zone);
        let start = stage.map_or(f64::NAN, |stage| stage.start.0);
        [start + span.low.0, start + span.high.0]
    }

    fn middle(&self, torpedo: &TrueTorpedo) -> f64 {
        let (yard, middle) = (self.world.yard(), torpedo.middle(self.world.yard()));
        self.east(yard.span(middle.heading(), middle.along(), middle.along()))[0]
    }

    fn antenna(&self, train: usize) -> f64 {
        let (yard, at) = (
            self.world.yard(),
            self.world.trains()[train].position(self.world.yard()),
        );
        self.east(yard.span(at.heading(), at.along(), at.along()))[0]
    }

    /// From the locomotive outward.
    fn cars(&self, train: usize) -> Vec<String> {
        let all = self.world.torpedoes().into_iter();
        all.filter(|it| it.loco == Some(id(LOCOS[train])))
            .map(|it| it.id)
            .collect()
    }

    /// One second of the world, of the gateway and of both tablets.
    fn second(&mut self) {
        let mut states = Vec::new();
        for report in Vec::from_iter((0..10).flat_map(|_| self.world.step())) {
            if let Event::Fix { loco, fix, .. } = &report.event {
                let own = LOCOS.iter().position(|it| id(it) == *loco).unwrap();
                self.tablets[own].terminal.handle_own_fix(*fix);
            }
            if let Ok(engine) = &mut self.gateway {
                engine.handle(report.event, report.arrives).unwrap();
            }
        }
        let now = self.world.now();
        if let Ok(engine) = &mut self.gateway {
            engine.tick(now);
            while let Some(output) = engine.poll_output() {
                if let Output::Shared(state) = output {
                    states.push(state);
                }
            }
        }
        for (tablet, loco) in self.tablets.iter_mut().zip(LOCOS) {
            let mut engine = self.gateway.as_mut().ok().filter(|_| tablet.is_linked);
            let terminal = &mut tablet.terminal;
            let complete = !std::mem::replace(&mut tablet.is_welcomed, engine.is_some());
            match &engine {
                None => terminal.handle_socket_lost(),
                Some(engine) => {
                    if complete {
                        terminal.handle_gateway(welcome(loco, engine), now);
                    }
                    let shared = if complete {
                        engine.share()
                    } else {
                        states.clone()
                    };
                    terminal.handle_gateway(
                        ToBrowser::States {
                            now,
                            complete,
                            shared,
                        },
                        now,
                    );
                    terminal.handle_gateway(ToBrowser::Heartbeat { now, broker: true }, now);
                }
            }
            for command in terminal.step(Device::WORKING, now).1 {
                if let (Command::Send(ToGateway::Act { id, action }), Some(engine)) =
                    (command, &mut engine)
                {
                    let action = serde_json::from_str(&serde_json::to_string(&action).unwrap());
                    engine.handle(Event::Action(action.unwrap()), now).unwrap();
                    terminal.handle_gateway(ToBrowser::Acted { id, refusal: None }, now);
                }
            }
        }
    }

    /// Checks each second that some engine that can know of it covers every real car.
    fn pass(&mut self, seconds: u32) {
        for _ in 0..seconds {
            self.second();
            let engines = self.tablets.iter().filter(|it| !it.is_welcomed);
            let engines = engines
                .filter_map(|it| it.terminal.engine())
                .chain(&self.gateway);
            let mut covered = Vec::from_iter(engines.flat_map(covered).map(|span| self.east(span)));
            covered.retain(|[low, _]| !low.is_nan());
            for torpedo in self.world.torpedoes() {
                let (middle, half) = (self.middle(&torpedo), CAR / 2.0 - SLACK);
                for at in [middle - half, middle, middle + half] {
                    let is_covered = covered
                        .iter()
                        .any(|[low, high]| (*low..=*high).contains(&at));
                    assert!(
                        is_covered,
                        "{} is uncovered at {at:.0}{}",
                        torpedo.id,
                        self.tell()
                    );
                }
            }
        }
    }

    fn tell(&self) -> String {
        let register = self
            .gateway
            .as_ref()
            .map(|it| it.register().torpedoes())
            .unwrap_or_default();
        let entries = register.iter().map(|it| {
            format!(
                "{} {:?} {:?} {:?} {:?}",
                it.id, it.zone, it.offset_m, it.loco, it.doubts
            )
        });
        format!(
            "\n{}\n{}",
            self.story.join("\n"),
            Vec::from_iter(entries).join("\n")
        )
    }

    fn assert_register_is_the_truth(&self) {
        let register = self.gateway.as_ref().unwrap().register().torpedoes();
        assert_eq!(
            register.len(),
            self.world.torpedoes().len(),
            "{}",
            self.tell()
        );
        for real in self.world.torpedoes() {
            let entry = register.iter().find(|it| it.id == real.id).unwrap();
            let miss = self.entered_at(entry) - self.middle(&real);
            assert!(
                miss.abs() < 5.0,
                "{} is {miss:.0} m out{}",
                real.id,
                self.tell()
            );
            assert_eq!(
                (&entry.loco, &entry.doubts[..]),
                (&None, &[][..]),
                "{}",
                self.tell()
            );
        }
    }
}

fn welcome(loco: &str, engine: &Engine) -> ToBrowser {
    ToBrowser::Welcome(Welcome {
        protocol: VERSION,
        build: "first".into(),
        yard_version: yard().version,
        now: engine.now(),
        identity: Identity {
            name: peer(loco).tablet,
            role: Role::Tablet,
            loco: Some(id(loco)),
            person: None,
        },
        peer: Some(peer(loco)),
    })
}

/// The track that `engine` would warn a train of running onto.
fn covered(engine: &Engine) -> Vec<Span> {
    let parked = engine.conditions().parked.iter();
    let mut spans = Vec::from_iter(parked.flat_map(|(_, car)| &car.body).map(|part| part.span));
    for view in engine.train_views() {
        let widen = |span: &Span| Span {
            low: span.low - view.error,
            high: span.high + view.error,
            ..*span
        };
        spans.extend(view.body.iter().chain(&view.growth).map(widen));
        // The rules count a train on every track where it may be, and its body is the first choice.
        for other in &view.alternatives {
            let (low, high) = (other.along() - view.behind, other.along() + view.ahead);
            spans.push(widen(&engine.yard().span(other.heading(), low, high)));
        }
    }
    spans
}

/// `SHIFTS` and `FIRST_SEED` in the environment run more, and others.
fn work(is_keyed_rightly: bool) {
    let shifts = std::env::var("SHIFTS").map_or(12, |count| count.parse().unwrap());
    let first = std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().unwrap());
    for seed in first..first + shifts {
        let mut shift = Shift::new(seed, is_keyed_rightly);
        shift.story.push(format!("seed {seed}"));
        (0..3).for_each(|_| shift.second());
        for _ in 0..6 {
            let train = shift.chance.up_to(1) as usize;
            shift.job(train);
            if is_keyed_rightly {
                shift.assert_register_is_the_truth();
            }
        }
    }
}

#[test]
fn with_right_keying_every_car_is_where_the_register_has_it_under_its_own_number() {
    work(true);
}

#[test]
fn with_wrong_and_late_keying_every_car_is_always_covered() {
    work(false);
}
