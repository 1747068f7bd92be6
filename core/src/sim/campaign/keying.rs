//! Encounters that follow a coupling which the crew keyed in wrongly, late or not at all.
//!
//! A locomotive runs up to a parked car, couples, and tows it back. It then pushes the car at
//! another that is parked, or leaves it for a second locomotive to run at. Only in that last run
//! does a driver heed a warning, and with none it ends in a collision.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::line::Line;
use super::{Campaign, Conditions, EPOCH, Setup};
use crate::engine::Event;
use crate::locate::Delivery;
use crate::sim::{Body, Cars, Equipment, InProcessEngine, Order, SeededRandom, Train, World};
use crate::train::{Consist, LocoId, Mode};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Level, Yard};

const TRIES: usize = 300;
/// How much line is needed on each side of the first car.
const ROOM: Metres = Metres(300.0);
const CRUISE: Speed = Speed::from_kmh(8.0);
const CREEP: Speed = Speed::from_kmh(3.0);
/// How far the car is towed, and how far the locomotive then goes on without it.
const HAUL: Metres = Metres(120.0);
const ONWARD: Metres = Metres(90.0);
const PAUSE: Seconds = Seconds(8.0);
/// No step of an encounter takes longer, unless the gradient stops the train.
const LONGEST_STEP: Seconds = Seconds(600.0);

/// How the crew keys in its cars.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Keying {
    /// The coupling, as it is.
    RightCoupling,
    /// Nothing, after a coupling.
    ForgottenCoupling,
    /// The coupling, with the wrong mode.
    WrongMode,
    /// The coupling, with another car's number.
    WrongNumber,
    /// One car, after a coupling to two.
    OneTooFew,
    /// The drop, as it is.
    RightDrop,
    /// The drop, once the locomotive is well on its way.
    LateDrop,
    /// Nothing, after a drop where the job says.
    ForgottenDropAtJob,
    /// Nothing, after a drop that no job asks for.
    ForgottenDropElsewhere,
    /// A coupling that never took place, far from the car.
    CouplingFarAway,
}

impl Keying {
    /// Every kind, the right one first of each.
    pub const ALL: [Self; 10] = [
        Self::RightCoupling,
        Self::ForgottenCoupling,
        Self::WrongMode,
        Self::WrongNumber,
        Self::OneTooFew,
        Self::RightDrop,
        Self::LateDrop,
        Self::ForgottenDropAtJob,
        Self::ForgottenDropElsewhere,
        Self::CouplingFarAway,
    ];

    fn words(self) -> &'static str {
        match self {
            Self::RightCoupling => "coupling keyed rightly",
            Self::ForgottenCoupling => "coupling forgotten",
            Self::WrongMode => "wrong mode",
            Self::WrongNumber => "wrong number",
            Self::OneTooFew => "one car of two keyed",
            Self::RightDrop => "drop keyed rightly",
            Self::LateDrop => "drop keyed late",
            Self::ForgottenDropAtJob => "drop forgotten, at the job's place",
            Self::ForgottenDropElsewhere => "drop forgotten, with no job",
            Self::CouplingFarAway => "coupling keyed far from the car",
        }
    }
}

/// How one such encounter ended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct KeyingOutcome {
    /// What the crew did.
    pub keying: Keying,
    /// The track left when the train stood; `None` if it collided.
    pub gap: Option<Metres>,
}

/// The encounters of one kind, counted.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct KeyingScore {
    /// What the crew did.
    pub keying: Keying,
    /// Each ends in a collision unless the driver is warned.
    pub encounters: usize,
    /// Those that ended in one.
    pub late: usize,
    /// Of the track left in the others. More than after right keying is the cost of a doubt.
    pub median_gap_m: Option<Metres>,
}

impl KeyingScore {
    /// One for each kind that was driven.
    pub fn of(outcomes: &[KeyingOutcome]) -> Vec<Self> {
        let score = |keying: Keying| {
            let ours = outcomes.iter().filter(|it| it.keying == keying);
            let mut gaps = Vec::from_iter(ours.clone().filter_map(|it| it.gap));
            gaps.sort();
            let encounters = ours.count();
            (encounters > 0).then(|| Self {
                keying,
                encounters,
                late: encounters - gaps.len(),
                median_gap_m: gaps.get(gaps.len() / 2).map(|gap| Metres(gap.0.round())),
            })
        };
        Keying::ALL.into_iter().filter_map(score).collect()
    }
}

impl fmt::Display for KeyingScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (words, late, all) = (self.keying.words(), self.late, self.encounters);
        write!(f, "{words:<36}{late:>4} late of {all:<5}")?;
        match self.median_gap_m {
            Some(gap) => write!(f, " stopped {} m short", gap.0),
            None => Ok(()),
        }
    }
}

impl Campaign {
    /// Drives the encounter with that number among those about keying, whose kinds take turns.
    /// `None` if its yard has no place for it.
    pub fn keying_outcome(&self, index: u64, setup: &Setup) -> Option<KeyingOutcome> {
        let kinds = Keying::ALL.len() as u64;
        let keying = Keying::ALL[(index % kinds) as usize];
        let yard = &self.yards[(index / kinds).checked_rem(self.yards.len() as u64)? as usize];
        // The kinds of one round share their line and their errors, so that they can be compared.
        let mut chance = SeededRandom::stream(self.seed, u64::MAX - index / kinds);
        let conditions = setup.in_place_of(chance.pick(&Conditions::ALL)?);
        let has_room = |line: &Line| line.mark >= ROOM && line.path.length() - line.mark >= ROOM;
        let line = (0..TRIES).find_map(|_| Line::anywhere(yard, &mut chance).filter(has_room))?;
        let gap = Staging::new(yard, line, conditions, setup, &mut chance)?.drive(keying)?;
        Some(KeyingOutcome { keying, gap })
    }
}

struct Staging {
    world: World,
    engine: InProcessEngine,
    line: Line,
    shunter: LocoId,
    /// Along the line, the middle of each locomotive as it was last told to stand.
    antennas: [Metres; 2],
}

impl Staging {
    fn new(
        yard: &Arc<Yard>,
        line: Line,
        conditions: Conditions,
        setup: &Setup,
        chance: &mut SeededRandom,
    ) -> Option<Self> {
        let mut world =
            World::new(yard.clone(), EPOCH, chance.seed()).with_receivers(&setup.receivers);
        if conditions.switches_report {
            world.wire_switches(line.path.headings().map(|heading| yard.toward(heading)));
        }
        let antennas = [line.mark - ROOM * 0.9, line.mark + ROOM * 0.9];
        let (light, mut staged) = (Consist::new(0, Mode::Towing), Vec::new());
        for (name, antenna) in ["210", "217"].into_iter().zip(antennas) {
            let nose = antenna + yard.file().fleet.loco_length_m / 2.0;
            let train = Train::new(yard, name.parse().ok()?, light, line.path.clone(), nose);
            staged.push(train.id().clone());
            world.add_train(train, Equipment::ordinary(conditions.accuracy_m));
        }
        world.stop_keying();
        Some(Self {
            world,
            engine: InProcessEngine::new(yard.clone()),
            line,
            shunter: staged.swap_remove(0),
            antennas,
        })
    }

    /// The gap that was left, if any was. `None` if the encounter could not be staged.
    fn drive(mut self, keying: Keying) -> Option<Option<Metres>> {
        use Keying::*;
        let yard = self.world.yard().clone();
        let (fleet, mark) = (&yard.file().fleet, self.line.mark);
        let (car, loco) = (fleet.car_length_m, fleet.loco_length_m);
        let cars = if keying == OneTooFew { 2 } else { 1 };
        if cars > fleet.max_cars {
            return None;
        }
        (0..cars).for_each(|at| self.park(&format!("T{}", at + 1), mark + car * f64::from(at)));
        self.run(0, mark - HAUL, loco / 2.0, CRUISE)?;
        if keying == CouplingFarAway {
            self.key(1, Mode::Towing, None);
            self.run(0, mark - ROOM * 0.9, loco / 2.0, CRUISE)?;
            return self.run_at(1, mark - HAUL, "T1");
        }
        self.run(0, mark - Metres(25.0), loco / 2.0, CRUISE)?;
        self.run(0, mark, loco / 2.0, CREEP)?;
        self.shunt(Order::Couple(Consist::new(cars, Mode::Pushing)))?;
        match keying {
            ForgottenCoupling => {}
            WrongMode => self.key(1, Mode::Pushing, None),
            WrongNumber => self.key(1, Mode::Towing, Some("T8")),
            _ => self.key(1, Mode::Towing, None),
        }
        if keying < RightDrop {
            self.run(0, mark - ROOM * 0.8, loco / 2.0, CRUISE)?;
            // Short of the first car's old place, so that an entry which is still there stops nobody.
            self.park("T9", mark - car * 2.0);
            return self.run_at(0, mark, "T9");
        }
        if keying == ForgottenDropAtJob {
            let middle = self.line.path.position(&yard, mark - HAUL + car / 2.0);
            self.world.send(Event::Delivery {
                loco: self.shunter.clone(),
                delivery: Some(Delivery {
                    torpedo: "T1".into(),
                    is_loaded: true,
                    zone: middle.zone(),
                }),
            });
        }
        self.run(0, mark - HAUL - loco, loco / 2.0, CRUISE)?;
        self.shunt(Order::Uncouple)?;
        if keying == RightDrop {
            self.key(0, Mode::Towing, None);
        }
        self.order_run(0, mark - HAUL - loco - ONWARD, CRUISE);
        self.pass(PAUSE * 3.0);
        if keying == LateDrop {
            self.key(0, Mode::Towing, None);
        }
        self.finish_orders(0)?;
        self.run_at(1, mark - HAUL, "T1")
    }

    fn park(&mut self, number: &str, low: Metres) {
        let cars = Cars {
            path: self.line.path.clone(),
            low,
            high: low + self.world.yard().file().fleet.car_length_m,
            count: 1,
        };
        self.world.park(number, cars);
    }

    fn key(&mut self, cars: u32, mode: Mode, number: Option<&str>) {
        self.world.send(Event::NumberedConsist {
            loco: self.shunter.clone(),
            consist: Consist::new(cars, mode),
            torpedoes: number.map(String::from).into_iter().collect(),
            retained: false,
        });
        self.pass(PAUSE / 2.0);
    }

    fn shunt(&mut self, order: Order) -> Option<()> {
        self.world.trains_mut()[0].order(order);
        self.finish_orders(0)
    }

    fn order_run(&mut self, train: usize, to: Metres, speed: Speed) {
        let (yard, from) = (self.world.yard().clone(), self.antennas[train]);
        let order = Order::along(&yard, &self.line.path, from, to, speed);
        self.world.trains_mut()[train].order(order);
    }

    /// Runs until the end that leads, `ahead` of the antenna, stands at `to`.
    fn run(&mut self, train: usize, to: Metres, ahead: Metres, speed: Speed) -> Option<()> {
        self.order_run(train, to, speed);
        let antenna = &mut self.antennas[train];
        *antenna = if to < *antenna {
            to + ahead
        } else {
            to - ahead
        };
        self.finish_orders(train)
    }

    fn finish_orders(&mut self, train: usize) -> Option<()> {
        let deadline = self.world.now() + LONGEST_STEP;
        while !self.world.trains()[train].is_idle() && self.world.now() < deadline {
            self.step();
        }
        self.pass(PAUSE);
        let train = &self.world.trains()[train];
        (train.is_idle() && train.refusal().is_none()).then_some(())
    }

    fn pass(&mut self, time: Seconds) {
        let until = self.world.now() + time;
        while self.world.now() < until {
            self.step();
        }
    }

    fn step(&mut self) {
        let reports = self.world.step();
        self.engine.judge(reports, self.world.now());
    }

    /// Runs a train at the parked car of that number. Its driver stops at the first warning.
    fn run_at(mut self, train: usize, to: Metres, number: &str) -> Option<Option<Metres>> {
        let yard = self.world.yard().clone();
        let target = self
            .world
            .torpedoes()
            .into_iter()
            .find(|it| it.id == number)?;
        let target = Body::of_cars(&yard, &target.car);
        self.order_run(train, to, CRUISE);
        let deadline = self.world.now() + LONGEST_STEP;
        while self.world.now() < deadline {
            self.step();
            let (now, runner) = (self.world.now(), &mut self.world.trains_mut()[train]);
            let mut alerts = self.engine.engine().alerts().into_iter();
            if alerts
                .any(|it| it.conflict.loco == *runner.id() && it.conflict.level == Level::Warning)
            {
                runner.warn(now);
            }
            let gap = Body::of_train(&yard, runner).gap(&target)?.width;
            if gap <= Metres::ZERO || runner.is_held() {
                return Some((gap > Metres::ZERO).then_some(gap));
            }
        }
        None
    }
}
