//! The yard as it really is, and the messages that leave it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::detectors::Detectors;
use super::handset::Handset;
use super::sensors::Sensors;
use super::switches::Switches;
use super::torpedoes::Torpedoes;
use super::train::Shunt;
use super::{
    Body, Cars, Equipment, ErrorTrace, Fault, FaultSpell, Receivers, Report, STEP, SeededRandom,
    Train, TrueTorpedo, Walker,
};
use crate::conflict::Kind;
use crate::engine::{Action, Event};
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};
use crate::yard::{Level, NodeId, RailCondition, Yard};

const SWITCHES_WORK_EVERY: Seconds = Seconds(0.5);

/// A simulated yard as it really is, and the messages that leave it.
#[derive(Debug, Clone)]
pub struct World {
    yard: Arc<Yard>,
    now: Timestamp,
    chance: SeededRandom,
    rail: RailCondition,
    trains: Vec<Train>,
    people: Vec<Walker>,
    /// One for each train, on its outermost car.
    tags: Vec<Handset>,
    receivers: Receivers,
    /// One for each train.
    pub(super) sensors: Vec<Sensors>,
    torpedoes: Torpedoes,
    do_crews_key: bool,
    detectors: Detectors,
    pub(super) switches: Switches,
    switches_work_at: Timestamp,
    /// In order of arrival. None stays longer than the longest delay.
    in_flight: VecDeque<Report>,
}

impl World {
    /// An empty yard whose switches do not report.
    pub fn new(yard: Arc<Yard>, now: Timestamp, seed: u64) -> Self {
        Self {
            rail: yard.file().fleet.rail,
            detectors: Detectors::new(&yard),
            yard,
            now,
            chance: SeededRandom::new(seed),
            trains: Vec::new(),
            people: Vec::new(),
            tags: Vec::new(),
            receivers: Receivers::default(),
            sensors: Vec::new(),
            torpedoes: Torpedoes::default(),
            do_crews_key: true,
            switches: Switches::default(),
            switches_work_at: now,
            in_flight: VecDeque::new(),
        }
    }

    /// For the trains that are added from now on. Their fault is given by [`Self::give_fault`].
    pub(super) fn with_receivers(self, receivers: &Receivers) -> Self {
        Self {
            receivers: receivers.clone(),
            ..self
        }
    }

    /// The track that its trains run on.
    pub fn yard(&self) -> &Arc<Yard> {
        &self.yard
    }

    /// The true time.
    pub fn now(&self) -> Timestamp {
        self.now
    }

    /// The true state of the rail.
    pub fn rail(&self) -> RailCondition {
        self.rail
    }

    /// In the order in which they were added.
    pub fn trains(&self) -> &[Train] {
        &self.trains
    }

    /// In the order in which they were added.
    pub fn trains_mut(&mut self) -> &mut [Train] {
        &mut self.trains
    }

    /// `None` if the world has no such train.
    pub fn train_mut(&mut self, loco: &LocoId) -> Option<&mut Train> {
        self.trains.iter_mut().find(|train| train.id() == loco)
    }

    /// In the order in which they were added.
    pub fn people(&self) -> &[Walker] {
        &self.people
    }

    /// No train sees them, and they see no train.
    pub fn add_person(&mut self, person: Walker) {
        self.people.push(person);
    }

    /// Adds up to `count` people who keep to walkways, with phones that have the errors of `traces`.
    /// The trains run as they would without them.
    pub fn add_walkers(&mut self, count: usize, traces: &[Arc<ErrorTrace>], seed: u64) {
        let mut chance = SeededRandom::stream(seed, u64::MAX);
        for id in (1..=count).filter_map(|number| format!("walker-{number}").parse().ok()) {
            if let Some(ends) = Walker::walkway(&self.yard, &mut chance) {
                let route = ends.map(|end| (end, Seconds(chance.between(0.0, 60.0))));
                self.add_person(
                    Walker::new(id, ends[1], traces, chance.seed()).walking(route.into()),
                );
            }
        }
    }

    /// Puts a tag on the outermost car of each train, named after its locomotive. The trains must keep their cars.
    pub fn add_tags(&mut self, traces: &[Arc<ErrorTrace>], seed: u64) {
        let mut chance = SeededRandom::stream(seed, u64::MAX - 1);
        let tag = |_| Handset::new(traces, SeededRandom::new(chance.seed()));
        self.tags = (0..self.trains.len()).map(tag).collect();
    }

    fn read_tag(&mut self, index: usize) -> Option<Report> {
        let train = self.trains.get(index).filter(|it| it.consist().cars > 0)?;
        let half = train.makeup().cars_length / f64::from(train.consist().cars) / 2.0;
        let middle = if train.is_pushing() {
            train.nose() - half
        } else {
            train.tail() + half
        };
        let point = train.path().pose(&self.yard, middle)?.point;
        self.tags[index].report_car(&self.yard, &format!("T{}", train.id()), point, self.now)
    }

    /// The cars that stand without a locomotive.
    pub fn parked(&self) -> &[Cars] {
        &self.torpedoes.parked
    }

    /// Every car that was parked under a number, wherever it is now.
    pub fn torpedoes(&self) -> Vec<TrueTorpedo> {
        self.torpedoes.all(&self.trains)
    }

    /// From now on no crew reports a coupling, so that the caller can do it late or wrongly.
    pub fn stop_keying(&mut self) {
        self.do_crews_key = false;
    }

    /// The ground that each train covers, and then each group of parked cars.
    pub fn bodies(&self) -> impl Iterator<Item = Body> {
        let trains = self.trains.iter();
        let parked = self.parked().iter();
        trains
            .map(|train| Body::of_train(&self.yard, train))
            .chain(parked.map(|cars| Body::of_cars(&self.yard, cars)))
    }

    /// Its crew reports the consist at once.
    pub fn add_train(&mut self, train: Train, equipment: Equipment) {
        let chance = SeededRandom::new(self.chance.seed());
        let sensors = Sensors::draw(equipment, &self.receivers, self.now, chance);
        self.add_train_with(train, sensors);
    }

    pub(super) fn add_train_with(&mut self, train: Train, sensors: Sensors) {
        self.sensors.push(sensors);
        for event in self.detectors.run_in(&self.yard, &train, &mut self.chance) {
            self.send(event);
        }
        self.trains.push(train);
        self.report_consist(self.trains.len() - 1);
    }

    /// Gives the receivers' fault, if there is one, to the trains at `indices`. Each has its own
    /// onset `within` that long. A shifted map is the same for every train.
    pub(super) fn give_fault(&mut self, indices: &[usize], within: Seconds) {
        let Some(fault) = self.receivers.fault else {
            return;
        };
        let is_shared = fault == Fault::MapShift;
        for (index, sensors) in self.sensors.iter_mut().enumerate() {
            if is_shared || indices.contains(&index) {
                let mut chance = self.chance.fork(if is_shared { 0 } else { index as u64 });
                sensors.fitting.fault = Some(FaultSpell::draw(fault, within, &mut chance));
            }
        }
    }

    /// Each locomotive that has been given a fault.
    pub fn faults(&self) -> impl Iterator<Item = (&LocoId, FaultSpell)> {
        let trains = self.trains.iter().zip(&self.sensors);
        trains.filter_map(|(train, sensors)| Some((train.id(), sensors.fitting.fault?)))
    }

    /// The supervisor enters them under the name `torpedo`.
    pub fn park(&mut self, torpedo: &str, cars: Cars) {
        let middle = cars.path.position(&self.yard, (cars.low + cars.high) / 2.0);
        self.send(Event::Action(Action::PlaceTorpedo {
            torpedo: torpedo.into(),
            zone: self.yard[middle.zone()].id.clone(),
            offset_m: self.yard.offset(middle),
            length_m: Some(cars.high - cars.low),
        }));
        self.torpedoes.park(Some(torpedo.into()), cars);
    }

    /// The supervisor tells the engine so.
    pub fn set_rail(&mut self, condition: RailCondition) {
        self.rail = condition;
        self.send(Event::Action(Action::SetRail { condition }));
    }

    /// Makes the switches among `nodes` report how they lie.
    pub fn wire_switches(&mut self, nodes: impl IntoIterator<Item = NodeId>) {
        for node in nodes {
            self.switches
                .wire(&self.yard, node, self.now, &mut self.chance);
        }
    }

    /// Shows a driver that an alert has changed. Only a warning makes the driver act.
    pub fn hear(&mut self, loco: &LocoId, kind: Kind, other: Option<LocoId>, level: Level) {
        let now = self.now;
        if let Some(train) = self.train_mut(loco) {
            train.driver.hear((kind, other), level, now);
        }
    }

    /// Sends a message that is neither delayed nor lost.
    pub fn send(&mut self, event: Event) {
        self.post(Report {
            sent: self.now,
            arrives: self.now,
            event,
        });
    }

    /// Sends a message ahead of all others, for what was known before the start.
    pub(super) fn send_first(&mut self, event: Event) {
        self.in_flight.push_front(Report {
            sent: self.now,
            arrives: self.now,
            event,
        });
    }

    /// An engine that has followed the trains from before the start has heard the switches too.
    pub(super) fn send_switches_first(&mut self) {
        let is_later = |report: &Report| !matches!(report.event, Event::Switch { .. });
        self.in_flight.make_contiguous().sort_by_key(is_later);
    }

    /// Moves on by one [`STEP`], and returns what has arrived meanwhile, in order.
    pub fn step(&mut self) -> Vec<Report> {
        self.step_unobserved();
        for index in 0..self.trains.len() {
            let reports = self.sensors[index].read(&self.yard, &self.trains[index], self.now);
            for report in reports.into_iter().flatten() {
                self.post(report);
            }
        }
        for index in 0..self.people.len() {
            if let Some(report) = self.people[index].step(&self.yard, STEP, self.now) {
                self.post(report);
            }
        }
        for index in 0..self.tags.len() {
            if let Some(report) = self.read_tag(index) {
                self.post(report);
            }
        }
        for event in self.detectors.read(&self.yard, &self.trains) {
            self.send(event);
        }
        if self.now >= self.switches_work_at {
            self.switches_work_at = self.now + SWITCHES_WORK_EVERY;
            self.work_switches();
        }
        let arrived = self.arrived_by(self.now);
        self.in_flight.drain(..arrived).collect()
    }

    /// Throws what the trains need, and sends the reports that are due.
    pub(super) fn work_switches(&mut self) {
        for event in self.switches.work(&self.yard, &self.trains, self.now) {
            self.send(event);
        }
    }

    /// Moves the trains alone, for a drive that no engine watches.
    pub(super) fn step_unobserved(&mut self) {
        self.now = self.now + STEP;
        for index in 0..self.trains.len() {
            let Some(shunt) = self.trains[index].step(&self.yard, self.rail, self.now) else {
                continue;
            };
            match shunt {
                Shunt::Left(cars, were_pushed) => {
                    (self.torpedoes).uncouple(index, &self.trains[index], cars, were_pushed)
                }
                Shunt::ModeCorrected => {}
                Shunt::Coupled => self
                    .torpedoes
                    .couple(&self.yard, index, &self.trains[index]),
            }
            if self.do_crews_key {
                self.report_consist(index);
            }
        }
    }

    fn report_consist(&mut self, index: usize) {
        let train = &self.trains[index];
        let (loco, consist, retained) = (train.id().clone(), train.consist(), false);
        let torpedoes = self.torpedoes.numbers_of(index, train);
        self.send(if torpedoes.is_empty() {
            Event::Consist {
                loco,
                consist,
                retained,
            }
        } else {
            Event::NumberedConsist {
                loco,
                consist,
                torpedoes,
                retained,
            }
        });
    }

    pub(super) fn post(&mut self, report: Report) {
        self.in_flight
            .insert(self.arrived_by(report.arrives), report);
    }

    fn arrived_by(&self, time: Timestamp) -> usize {
        self.in_flight
            .partition_point(|report| report.arrives <= time)
    }
}
