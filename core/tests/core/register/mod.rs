//! The torpedo register.

mod conservation;
mod consists;
mod limits;
mod questions;
mod records;

use yardwatch_core::engine::{Action, Event, TorpedoOrder};
use yardwatch_core::register::{CarsChange, Torpedo};
use yardwatch_core::train::{Consist, Mode};
use yardwatch_core::units::Metres;

use crate::rig::{Rig, Track, id};

/// All of this takes place on WEST, where an offset is the distance east.
impl Rig {
    pub fn place(&mut self, torpedo: &str, middle: f64) {
        self.act(Action::PlaceTorpedo {
            torpedo: torpedo.into(),
            zone: "WEST".into(),
            offset_m: Metres(middle),
            length_m: None,
        });
    }

    /// Runs at walking pace until the antenna is at `east`, and stands there.
    pub fn go(&mut self, loco: &str, east: f64) {
        let run = east - self.loco(loco).east;
        let seconds = run.abs().ceil();
        self.loco(loco).kmh = 3.6 * run / seconds;
        self.run(seconds as u32);
        self.loco(loco).kmh = 0.0;
        self.run(4);
    }

    pub fn torpedo(&self, id: &str) -> Torpedo {
        let torpedo = self.engine.register().torpedo(id);
        torpedo.unwrap_or_else(|| panic!("no {id} in {:?}", self.whereabouts()))
    }

    /// Each car, as `T1 in 210` or as `T1 at 523`.
    pub fn whereabouts(&self) -> Vec<String> {
        let line = |it: Torpedo| match (it.loco, it.offset_m) {
            (Some(loco), _) => format!("{} in {loco}", it.id),
            (None, Some(offset)) => format!("{} at {}", it.id, (offset.0 / 5.0).round() * 5.0),
            (None, None) => format!("{} nowhere", it.id),
        };
        self.engine
            .register()
            .torpedoes()
            .into_iter()
            .map(line)
            .collect()
    }

    pub fn list(&mut self, loco: &str, torpedoes: &[&str]) {
        self.send(Event::NumberedConsist {
            loco: id(loco),
            consist: Consist::new(torpedoes.len() as u32, Mode::Towing),
            torpedoes: torpedoes.iter().map(|it| it.to_string()).collect(),
            retained: false,
        });
    }

    pub fn say(&mut self, loco: &str, change: CarsChange) {
        let loco = id(loco);
        self.act(Action::ChangeCars { loco, change });
    }

    pub fn order(&mut self, torpedo: &str, order: TorpedoOrder) {
        let torpedo = torpedo.into();
        self.act(Action::Torpedo { torpedo, order });
    }
}

/// 210 stands at 492.5, with its east end against the first of a row whose middles are 515, 545 …
pub fn against(torpedoes: &[&str]) -> Rig {
    let mut rig = Rig::new();
    for (index, torpedo) in torpedoes.iter().enumerate() {
        rig.place(torpedo, 515.0 + 30.0 * index as f64);
    }
    rig.add("210", Track::Main, 460.0, 0.0);
    rig.run(2);
    rig.go("210", 492.5);
    rig
}

/// 210 stands at 392.5, and has drawn these there. They are at its east end.
pub fn hauling(torpedoes: &[&str]) -> Rig {
    let mut rig = against(torpedoes);
    rig.consist("210", torpedoes.len() as u32, Mode::Towing);
    rig.go("210", 392.5);
    rig
}
