//! A train as it really is.

use std::collections::VecDeque;

use super::driver::{Driver, REACTION};
use super::{Cars, Order, OrderError, Path, STEP};
use crate::locate::Reverser;
use crate::train::{Consist, LocoId, Makeup, Mode};
use crate::units::{Acceleration, Metres, Speed, Timestamp};
use crate::yard::{Position, RailCondition, Yard};

/// The share of the full brake that a driver plans an ordinary stop with.
const SERVICE_BRAKE: f64 = 0.5;

/// A crew does not count anything slower as a move.
const INCHING: Speed = Speed::from_kmh(1.5);

/// How near to its mark a train counts as there.
const ARRIVED: Metres = Metres(0.01);

#[derive(Debug, Clone)]
pub struct Train {
    id: LocoId,
    consist: Consist,
    makeup: Makeup,
    /// The track under the train and ahead of it, in the direction of its present or last move.
    path: Path,
    antenna: Metres,
    speed: Speed,
    is_pushing: bool,
    is_cab_first: bool,
    /// Until it has, the mode that its crew reported is a promise about the next move.
    has_moved: bool,
    /// The true braking force over the one that the yard file predicts.
    brake_factor: f64,
    /// The true acceleration over the most that the yard file allows for.
    power_factor: f64,
    pub(super) driver: Driver,
    orders: VecDeque<Order>,
    task: Option<Task>,
    refusal: Option<OrderError>,
}

/// The order in hand.
#[derive(Debug, Clone, Copy)]
enum Task {
    Run { stop_at: Metres, speed: Speed },
    Wait(Timestamp),
}

/// What an order changed beyond the train itself.
pub(super) enum Shunt {
    Coupled,
    /// The first move goes the other way from what the crew reported.
    ModeCorrected,
    Left(Cars),
}

impl Train {
    /// Standing on `path`, with its leading end at `nose`.
    pub fn new(yard: &Yard, id: LocoId, consist: Consist, path: Path, nose: Metres) -> Self {
        let makeup = Makeup::of(yard.file(), &id, Some(&consist));
        let is_pushing = consist.mode == Mode::Pushing;
        Self {
            id,
            consist,
            makeup,
            path,
            antenna: nose - makeup.extent(is_pushing),
            speed: Speed::ZERO,
            is_pushing,
            is_cab_first: true,
            has_moved: false,
            brake_factor: 1.0,
            power_factor: 1.0,
            driver: Driver::default(),
            orders: VecDeque::new(),
            task: None,
            refusal: None,
        }
    }

    /// Already under way.
    pub fn rolling(self, speed: Speed) -> Self {
        Self { speed, ..self }
    }

    /// With brakes and an engine that are stronger or weaker than the yard file says.
    pub fn performing(self, brake_factor: f64, power_factor: f64) -> Self {
        Self {
            brake_factor,
            power_factor,
            ..self
        }
    }

    pub fn id(&self) -> &LocoId {
        &self.id
    }

    /// As the crew last reported it; `mode` is not corrected when the train reverses.
    pub fn consist(&self) -> Consist {
        self.consist
    }

    pub fn makeup(&self) -> &Makeup {
        &self.makeup
    }

    /// What `antenna`, `nose` and `tail` are measured along. Each run replaces it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn antenna(&self) -> Metres {
        self.antenna
    }

    pub fn nose(&self) -> Metres {
        self.antenna + self.makeup.extent(self.is_pushing)
    }

    pub fn tail(&self) -> Metres {
        self.antenna - self.makeup.extent(!self.is_pushing)
    }

    /// Of the antenna, facing the way that the train runs or last ran.
    pub fn position(&self, yard: &Yard) -> Position {
        self.path.position(yard, self.antenna)
    }

    pub fn speed(&self) -> Speed {
        self.speed
    }

    pub fn is_standing(&self) -> bool {
        self.speed == Speed::ZERO
    }

    pub fn is_pushing(&self) -> bool {
        self.is_pushing
    }

    /// The speed that the driver is aiming for, while on a run.
    pub fn cruising_speed(&self) -> Option<Speed> {
        match self.task {
            Some(Task::Run { speed, .. }) => Some(speed),
            _ => None,
        }
    }

    pub fn reverser(&self) -> Reverser {
        let is_parked = self.is_standing() && self.cruising_speed().is_none();
        match (is_parked, self.is_cab_first) {
            (true, _) => Reverser::Neutral,
            (false, true) => Reverser::Forward,
            (false, false) => Reverser::Reverse,
        }
    }

    /// Standing, with nothing left to do.
    pub fn is_idle(&self) -> bool {
        self.is_standing() && self.task.is_none() && self.orders.is_empty()
    }

    pub fn is_warned(&self) -> bool {
        self.driver.is_warned()
    }

    /// Standing because of a warning.
    pub fn is_held(&self) -> bool {
        self.is_standing() && self.is_warned()
    }

    /// Why the last orders were given up, if they were.
    pub fn refusal(&self) -> Option<OrderError> {
        self.refusal
    }

    pub fn order(&mut self, order: Order) {
        self.refusal = None;
        self.orders.push_back(order);
    }

    /// The train comes to a stand.
    pub fn cancel_orders(&mut self) {
        self.orders.clear();
        self.task = None;
    }

    /// The driver brakes [`REACTION`] after `at`.
    pub fn warn(&mut self, at: Timestamp) {
        self.driver.warn(at);
    }

    /// Once it has stopped, the train may go on.
    pub fn release(&mut self) {
        self.driver.release();
    }

    /// The level run from a warning at `speed` to a stand.
    pub fn stopping_distance(&self, speed: Speed, rail: RailCondition) -> Metres {
        let brakes = self.makeup.brakes;
        let deceleration = brakes.deceleration(rail, 0.0) * self.brake_factor;
        speed * (REACTION + brakes.delay) + speed.distance_to_stop(deceleration)
    }

    pub(super) fn cars(&self) -> Cars {
        let length = self.makeup.cars_length;
        let low = if self.is_pushing {
            self.nose() - length
        } else {
            self.tail()
        };
        Cars {
            path: self.path.clone(),
            low,
            high: low + length,
            count: self.consist.cars,
        }
    }

    /// Moves on by one [`STEP`], to `now`.
    pub(super) fn step(
        &mut self,
        yard: &Yard,
        rail: RailCondition,
        now: Timestamp,
    ) -> Option<Shunt> {
        let shunt = self.take_next_order(yard, now);
        let speed = self.next_speed(yard, rail, now);
        let room = (self.path.length() - self.nose()).max(Metres::ZERO);
        let run = (self.speed + speed) / 2.0 * STEP;
        self.antenna += run.min(room);
        self.has_moved |= speed > INCHING;
        self.speed = if run > room { Speed::ZERO } else { speed };
        let is_done = |task: &mut Task| match *task {
            Task::Run { stop_at, .. } => {
                let left = stop_at.min(self.path.length()) - self.antenna;
                self.speed == Speed::ZERO && left - self.makeup.extent(self.is_pushing) <= ARRIVED
            }
            Task::Wait(until) => now >= until,
        };
        self.task.take_if(is_done);
        shunt
    }

    fn next_speed(&mut self, yard: &Yard, rail: RailCondition, now: Timestamp) -> Speed {
        let braking_for = self.driver.braking_for(now - STEP, self.is_standing());
        if self.is_standing() && (braking_for.is_some() || self.cruising_speed().is_none()) {
            return Speed::ZERO;
        }
        let middle = self.path.position(yard, (self.nose() + self.tail()) / 2.0);
        let grip = self.makeup.brakes.deceleration(rail, 0.0) * self.brake_factor;
        let slope = Acceleration::GRAVITY * yard.gradient(middle.heading());
        let slowest = (self.speed - (grip + slope) * STEP).max(Speed::ZERO);
        let power = (yard.file().fleet.accel_ms2 * self.power_factor).min(grip);
        let wanted = self.wanted_speed(yard, (grip + slope).min(grip) * SERVICE_BRAKE);
        let wanted = match braking_for {
            None => wanted.min(self.speed + power * STEP),
            Some(span) if span < self.makeup.brakes.delay => wanted.min(self.speed),
            Some(_) => Speed::ZERO,
        };
        wanted.max(slowest)
    }

    /// The most from which `service` braking meets the stop and every speed limit on the way.
    fn wanted_speed(&self, yard: &Yard, service: Acceleration) -> Speed {
        let Some(Task::Run { stop_at, speed }) = self.task else {
            return Speed::ZERO;
        };
        let service = service.max(Acceleration(0.01));
        let nose = self.nose() + self.speed * STEP;
        let slowing_to = |limit: Speed, at: Metres| {
            let room = (at - nose).max(Metres::ZERO);
            Speed((limit.0 * limit.0 + 2.0 * service.0 * room.0).sqrt())
        };
        let in_sight = nose + speed.distance_to_stop(service);
        let stages = self.path.between(self.tail(), in_sight).iter();
        let limits = stages.filter_map(|stage| {
            let limit = yard[stage.heading.zone()].speed_limit?;
            Some(slowing_to(limit, stage.start))
        });
        limits.fold(speed.min(slowing_to(Speed::ZERO, stop_at)), Speed::min)
    }

    fn take_next_order(&mut self, yard: &Yard, now: Timestamp) -> Option<Shunt> {
        let is_ready = |order: &mut Order| match order {
            _ if self.task.is_some() => false,
            Order::Run { path, .. } if self.speed > Speed::ZERO => {
                let mut headings = self.path.headings();
                headings.any(|heading| heading == path.stages()[0].heading)
            }
            _ => self.speed == Speed::ZERO,
        };
        match self.orders.pop_front_if(is_ready)? {
            Order::Run {
                path,
                stop_at,
                speed,
            } => match self.take_path(yard, &path) {
                Ok(start) => {
                    let stop_at = start + stop_at;
                    self.task = Some(Task::Run { stop_at, speed });
                    return self.correct_mode();
                }
                Err(refusal) => {
                    self.cancel_orders();
                    self.refusal = Some(refusal);
                }
            },
            Order::Wait(span) => self.task = Some(Task::Wait(now + span)),
            Order::WaitUntil(time) => self.task = Some(Task::Wait(time)),
            Order::Couple(consist) => {
                self.set_consist(yard, consist);
                return Some(Shunt::Coupled);
            }
            Order::Uncouple => {
                let cars = self.cars();
                self.set_consist(yard, Consist::new(0, Mode::Towing));
                return Some(Shunt::Left(cars));
            }
        }
        None
    }

    fn correct_mode(&mut self) -> Option<Shunt> {
        let mode = if self.is_pushing {
            Mode::Pushing
        } else {
            Mode::Towing
        };
        (!self.has_moved && self.consist.mode != mode).then(|| {
            self.consist.mode = mode;
            Shunt::ModeCorrected
        })
    }

    fn set_consist(&mut self, yard: &Yard, consist: Consist) {
        self.consist = consist;
        self.has_moved = false;
        self.makeup = Makeup::of(yard.file(), &self.id, Some(&consist));
        self.is_pushing = consist.mode == Mode::Pushing;
    }

    /// Joins `route` to the track under the train, and tells where on the new path it starts.
    fn take_path(&mut self, yard: &Yard, route: &Path) -> Result<Metres, OrderError> {
        let first = route.stages()[0].heading;
        // A train that stopped at a node is not yet on the zone beyond.
        let (low, high) = (self.tail() + ARRIVED, self.nose() - ARRIVED);
        let (mut under, start) = self.path.part(yard, low, high);
        let mut antenna = self.antenna - start;
        let reverses = under.headings().all(|heading| heading != first);
        if reverses {
            antenna = under.length() - antenna;
            under = under.reversed(yard);
        }
        let joint = under.headings().position(|heading| heading == first);
        let joint = joint.ok_or(OrderError::Elsewhere)?;
        let shared = under.stages().len() - joint;
        let mut pairs = under.headings().skip(joint).zip(route.headings());
        if pairs.any(|(lies_on, wanted)| lies_on != wanted) {
            return Err(OrderError::UnderTheTrain);
        }
        self.path = Path::of(yard, under.headings().chain(route.headings().skip(shared)));
        self.antenna = antenna;
        self.is_pushing ^= reverses;
        self.is_cab_first ^= reverses;
        Ok(under.stages()[joint].start)
    }
}
