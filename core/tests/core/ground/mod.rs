//! People on the ground, work sites, runaways, tags and traps.

mod crew;
mod people;
mod runaways;
mod sites;
mod tags;
mod traps;

use yardwatch_core::conflict::{Conflict, Kind};
use yardwatch_core::engine::{Action, Event, Refusal};
use yardwatch_core::locate::{Declaration, Fix, Work};
use yardwatch_core::train::PersonId;
use yardwatch_core::yard::{Level, Point, Vector};

use crate::rig::{Reporter, Rig, id};

pub fn person(name: &str) -> PersonId {
    name.parse().unwrap()
}

impl Rig {
    /// Someone who stands there with a phone.
    pub fn person(&mut self, name: &'static str, east: f64, north: f64) -> &mut Reporter {
        self.reporter(name, Point::new(east, north), |name, fix| {
            Event::PersonFix {
                person: person(name),
                fix,
                retained: false,
            }
        })
    }

    /// A tagged car on the main line.
    fn tag(&mut self, name: &'static str, east: f64) -> &mut Reporter {
        self.reporter(name, Point::new(east, 0.0), |name, fix| Event::TorpedoFix {
            torpedo: name.into(),
            fix,
            is_tilted: false,
            retained: false,
        })
    }

    fn reporter(
        &mut self,
        name: &'static str,
        point: Point,
        event: fn(&str, Fix) -> Event,
    ) -> &mut Reporter {
        let reporter = Reporter {
            point,
            velocity: Vector::zero(),
            accuracy: 1.0,
            sends_fixes: true,
            event,
        };
        self.reporters.insert(name, reporter);
        self.device(name)
    }

    pub fn device(&mut self, name: &str) -> &mut Reporter {
        self.reporters.get_mut(name).unwrap()
    }

    fn declare(&mut self, name: &str, work: Work) {
        let declaration = Declaration {
            work,
            called: None,
            time: self.now,
        };
        self.act(Action::Declare {
            person: person(name),
            declaration,
        });
    }

    fn refusal(&mut self, action: Action) -> Refusal {
        self.engine
            .handle(Event::Action(action), self.now)
            .unwrap_err()
    }

    /// The most urgent that a person is told.
    fn heard(&self, name: &str) -> Option<Conflict> {
        let alerts = self.engine.person_alerts(&person(name));
        alerts.first().map(|it| it.conflict.clone())
    }

    fn hears(&self, name: &str) -> Option<(Kind, Level)> {
        self.heard(name).map(|it| (it.kind, it.level))
    }

    /// The highest level that a person is told over so many seconds.
    fn loudest(&mut self, name: &str, seconds: u32) -> Level {
        let each = (0..seconds).map(|_| {
            self.run(1);
            self.hears(name).map_or(Level::Clear, |(_, level)| level)
        });
        each.max().unwrap()
    }

    fn until_siren(&mut self, name: &str) -> Conflict {
        let warned = (0..600).find(|_| self.loudest(name, 1) == Level::Warning);
        warned
            .and(self.heard(name))
            .expect("no siren in ten minutes")
    }

    pub fn alarms(&self) -> Vec<String> {
        self.engine.ground_alarms().into_keys().collect()
    }

    fn must_stop(&self, loco: &str) -> Vec<Kind> {
        self.engine.stop_demand(&id(loco))
    }

    fn was_told(&self, loco: &str, kind: Kind) -> bool {
        self.told(loco).iter().any(|(told, _)| *told == kind)
    }
}
