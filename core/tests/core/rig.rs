//! Scripted trains on a small yard, driving the real engine on a virtual clock.

use std::collections::BTreeMap;
use std::sync::Arc;

use yardwatch_core::alert::AlertChange;
use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::{Action, Engine, Event, Output, TrainView};
use yardwatch_core::locate::{Fix, Input, Integrity, Motion, Reverser, YawRate};
use yardwatch_core::train::{Consist, LocoId, Mode};
use yardwatch_core::units::{Metres, Seconds, Speed, Timestamp};
use yardwatch_core::yard::{Level, Point, Sketch, Vector, Yard, YardFile, vector_to_course};

/// ```text
///              p ─── LOOP ─── q
///           IN╱                ╲OUT
/// w ─ WEST ─ a ───── MAIN ───── b ─ EAST ─ e
/// s ─────────────── SIDE ───────────────── t
/// ```
/// The switches are at 1000 m and 2000 m of 3000, and the tracks lie 4.5 m apart.
pub fn passing_loop() -> YardFile {
    Sketch::default()
        .node("w", 0.0, 0.0)
        .junction("a", 1000.0, 0.0, 35.0)
        .junction("b", 2000.0, 0.0, 35.0)
        .node("e", 3000.0, 0.0)
        .node("p", 1045.0, 4.5)
        .node("q", 1955.0, 4.5)
        .node("s", 0.0, -4.5)
        .node("t", 3000.0, -4.5)
        .zone("WEST", "w", "a")
        .zone("MAIN", "a", "b")
        .zone("EAST", "b", "e")
        .zone("IN", "a", "p")
        .zone("LOOP", "p", "q")
        .zone("OUT", "q", "b")
        .zone("SIDE", "s", "t")
        .into_file()
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Track {
    Main,
    Loop,
    Side,
}

impl Track {
    fn point(self, east: f64) -> Point {
        let north = match self {
            Self::Main => 0.0,
            Self::Loop => ((east - 1000.0).min(2000.0 - east) / 10.0).clamp(0.0, 4.5),
            Self::Side => -4.5,
        };
        Point::new(east, north)
    }
}

#[derive(Debug, Clone)]
pub struct Loco {
    pub track: Track,
    pub east: f64,
    /// Negative toward the west.
    pub kmh: f64,
    pub accuracy: Option<f64>,
    pub gnss_error: Vector,
    pub clock_error: Seconds,
    pub sends_fixes: bool,
    pub sends_speed: bool,
    pub sends_course: bool,
    pub sends_wheels: bool,
    pub sends_yaw_rate: bool,
    /// What a faulty device does to a true reading.
    pub spoil_fix: fn(&mut Fix),
    pub spoil_motion: fn(&mut Motion),
}

/// A person, or the tag on a car.
#[derive(Debug, Clone)]
pub struct Reporter {
    pub point: Point,
    /// In metres a second.
    pub velocity: Vector,
    pub accuracy: f64,
    pub sends_fixes: bool,
    pub event: fn(&str, Fix) -> Event,
}

impl Reporter {
    pub fn fix(&self, time: Timestamp) -> Fix {
        Fix {
            accuracy: Some(Metres(self.accuracy)),
            ..Fix::new(time, Sketch::projection().to_lat_lon(self.point))
        }
    }
}

pub struct Rig {
    pub engine: Engine,
    pub now: Timestamp,
    pub changes: Vec<AlertChange>,
    pub events: Vec<(Event, Timestamp)>,
    /// Reported every five seconds.
    pub switches: BTreeMap<&'static str, [&'static str; 2]>,
    pub reporters: BTreeMap<&'static str, Reporter>,
    locos: BTreeMap<&'static str, Loco>,
}

pub fn id(loco: &str) -> LocoId {
    loco.parse().unwrap()
}

impl Rig {
    pub fn new() -> Self {
        Self::on(passing_loop())
    }

    pub fn on(file: YardFile) -> Self {
        Self {
            engine: Engine::new(Arc::new(Yard::new(file).unwrap())),
            now: "2026-03-02T08:00:00.100Z".parse().unwrap(),
            changes: Vec::new(),
            events: Vec::new(),
            switches: BTreeMap::new(),
            reporters: BTreeMap::new(),
            locos: BTreeMap::new(),
        }
    }

    /// A light engine with a good receiver.
    pub fn add(&mut self, name: &'static str, track: Track, east: f64, kmh: f64) -> &mut Loco {
        self.consist(name, 0, Mode::Towing);
        self.locos.entry(name).or_insert(Loco {
            track,
            east,
            kmh,
            accuracy: Some(0.2),
            gnss_error: Vector::zero(),
            clock_error: Seconds::ZERO,
            sends_fixes: true,
            sends_speed: true,
            sends_course: true,
            sends_wheels: false,
            sends_yaw_rate: false,
            spoil_fix: |_| {},
            spoil_motion: |_| {},
        })
    }

    pub fn loco(&mut self, name: &str) -> &mut Loco {
        self.locos.get_mut(name).unwrap()
    }

    pub fn consist(&mut self, name: &str, cars: u32, mode: Mode) {
        self.send(Event::Consist {
            loco: id(name),
            consist: Consist::new(cars, mode),
            retained: false,
        });
    }

    pub fn act(&mut self, action: Action) {
        self.send(Event::Action(action));
    }

    /// One torpedo, by its middle.
    pub fn park(&mut self, zone: &str, offset: f64) {
        self.act(Action::PlaceTorpedo {
            torpedo: "T1".into(),
            zone: zone.into(),
            offset_m: Metres(offset),
            length_m: None,
        });
    }

    pub fn throw(&mut self, node: &'static str, set: [&'static str; 2]) {
        self.switches.insert(node, set);
        self.send(Event::Switch {
            node: node.into(),
            set: Some(set.map(String::from)),
            retained: false,
        });
    }

    pub fn send(&mut self, event: Event) {
        self.events.push((event.clone(), self.now));
        self.engine.handle(event, self.now).unwrap();
        self.collect();
    }

    pub fn run(&mut self, seconds: u32) {
        for _ in 0..seconds {
            self.now = self.now + Seconds(1.0);
            self.engine.tick(self.now);
            self.collect();
            for (node, set) in self
                .switches
                .clone()
                .into_iter()
                .filter(|_| self.now.millis() % 5000 < 1000)
                .collect::<Vec<_>>()
            {
                self.throw(node, set);
            }
            self.locos
                .values_mut()
                .for_each(|loco| loco.east += loco.kmh / 3.6);
            for (name, loco) in self.locos.clone() {
                self.report(name, &loco);
            }
            self.reporters
                .values_mut()
                .for_each(|it| it.point += it.velocity);
            for (name, it) in self.reporters.clone() {
                if it.sends_fixes {
                    self.send((it.event)(name, it.fix(self.now)));
                }
            }
        }
    }

    /// Runs until `name` has an alert of `level`, and returns its kind.
    pub fn run_until(&mut self, name: &str, level: Level) -> Kind {
        for _ in 0..600 {
            self.run(1);
            if let Some((kind, _)) = self
                .alerts(name)
                .into_iter()
                .find(|(_, found)| *found == level)
            {
                return kind;
            }
        }
        panic!(
            "{name} had no {level:?} in ten minutes, only {:?}",
            self.told(name)
        );
    }

    pub fn alerts(&self, name: &str) -> Vec<(Kind, Level)> {
        let conflicts = self
            .engine
            .alerts()
            .into_iter()
            .map(|alert| &alert.conflict);
        conflicts
            .filter(|conflict| conflict.loco == id(name))
            .map(|conflict| (conflict.kind, conflict.level))
            .collect()
    }

    pub fn told(&self, name: &str) -> Vec<(Kind, Level)> {
        self.changes
            .iter()
            .filter(|change| change.loco == id(name))
            .map(|change| (change.kind, change.level))
            .collect()
    }

    pub fn view(&self, name: &str) -> TrainView {
        self.engine.train_view(&id(name)).unwrap()
    }

    /// The zones that the antenna may be on, the first choice first.
    pub fn zones(&self, name: &str) -> Vec<&str> {
        let (view, yard) = (self.view(name), self.engine.yard());
        std::iter::once(view.position)
            .chain(view.alternatives)
            .map(|position| yard[position.zone()].id.as_str())
            .collect()
    }

    pub fn integrity(&self, name: &str) -> Integrity {
        self.engine.train(&id(name)).unwrap().integrity(self.now)
    }

    pub fn faulty_inputs(&self, name: &str) -> Vec<Input> {
        let fleet = &self.engine.yard().file().fleet;
        self.engine.train(&id(name)).unwrap().faulty_inputs(fleet)
    }

    /// How far the first choice is from the truth.
    pub fn miss(&self, name: &str) -> f64 {
        let (yard, loco) = (self.engine.yard(), &self.locos[name]);
        let place = Sketch::projection().to_lat_lon(loco.track.point(loco.east));
        yard.pose(self.view(name).position)
            .unwrap()
            .point
            .distance_to(yard.projection().to_point(place))
    }

    fn report(&mut self, name: &str, loco: &Loco) {
        let (time, speed) = (self.now + loco.clock_error, Speed::from_kmh(loco.kmh.abs()));
        if loco.sends_wheels {
            let reverser = Some(if loco.kmh < 0.0 {
                Reverser::Reverse
            } else {
                Reverser::Forward
            });
            let mut motion = Motion {
                time,
                speed: Some(speed),
                reverser,
                ..Motion::default()
            };
            (loco.spoil_motion)(&mut motion);
            self.send(Event::Motion {
                loco: id(name),
                motion,
                retained: false,
            });
        }
        let course_at = |east| {
            vector_to_course(loco.track.point(east + 0.01 * loco.kmh) - loco.track.point(east))
        };
        if loco.sends_yaw_rate {
            let degrees_per_s = course_at(loco.east) - course_at(loco.east - loco.kmh / 3.6);
            self.send(Event::YawRate {
                loco: id(name),
                reading: YawRate {
                    time,
                    degrees_per_s,
                },
                retained: false,
            });
        }
        if loco.sends_fixes {
            let (point, course) = (loco.track.point(loco.east), course_at(loco.east));
            let mut fix = Fix {
                speed: loco.sends_speed.then_some(speed),
                course_deg: (loco.sends_course && loco.kmh != 0.0).then_some(course),
                accuracy: loco.accuracy.map(Metres),
                ..Fix::new(
                    time,
                    Sketch::projection().to_lat_lon(point + loco.gnss_error),
                )
            };
            (loco.spoil_fix)(&mut fix);
            self.send(Event::Fix {
                loco: id(name),
                fix,
                retained: false,
            });
        }
    }

    fn collect(&mut self) {
        self.changes.extend(alert_changes(&mut self.engine));
    }
}

pub fn alert_changes(engine: &mut Engine) -> Vec<AlertChange> {
    let outputs = std::iter::from_fn(|| engine.poll_output());
    outputs
        .filter_map(|output| {
            if let Output::Alert(change) = output {
                Some(change)
            } else {
                None
            }
        })
        .collect()
}
