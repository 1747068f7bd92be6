//! A train as it really is.

mod orders;
mod speed;
mod stopping;

use std::collections::VecDeque;

use self::stopping::Stopping;
use super::driver::{Driver, REACTION};
use super::{Cars, Order, OrderError, Path, STEP};
use crate::locate::Reverser;
use crate::train::{Consist, LocoId, Makeup, Mode};
use crate::units::{Metres, Speed, Timestamp};
use crate::yard::{Position, RailCondition, Yard};

/// A crew does not count anything slower as a move.
const MIN_MOVING_SPEED: Speed = Speed::from_kmh(1.5);

/// How near to its mark a train counts as there.
const ARRIVED: Metres = Metres(0.01);

/// A simulated train as it really is.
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
    /// Whether the stopping controller makes each stop at a mark, and the one that it is making.
    is_guided: bool,
    pub(super) stopping: Option<Stopping>,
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
    /// With whether they were at the end that leads.
    Left(Cars, bool),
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
            is_guided: false,
            stopping: None,
            orders: VecDeque::new(),
            task: None,
            refusal: None,
        }
    }

    /// Already under way.
    pub fn rolling(self, speed: Speed) -> Self {
        Self { speed, ..self }
    }

    /// With its cab at the leading end, or at the other so that it starts in reverse.
    pub(super) fn cab_first(self, is_cab_first: bool) -> Self {
        Self {
            is_cab_first,
            ..self
        }
    }

    /// With brakes and an engine that are stronger or weaker than the yard file says.
    pub fn performing(self, brake_factor: f64, power_factor: f64) -> Self {
        Self {
            brake_factor,
            power_factor,
            ..self
        }
    }

    /// The id of its locomotive.
    pub fn id(&self) -> &LocoId {
        &self.id
    }

    /// As the crew last reported it; `mode` is not corrected when the train reverses.
    pub fn consist(&self) -> Consist {
        self.consist
    }

    /// Its lengths and brakes, as the yard file predicts them.
    pub fn makeup(&self) -> &Makeup {
        &self.makeup
    }

    /// What `antenna`, `nose` and `tail` are measured along. Each run replaces it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The distance along its path to the middle of the locomotive.
    pub fn antenna(&self) -> Metres {
        self.antenna
    }

    /// The distance along its path to the end that leads.
    pub fn nose(&self) -> Metres {
        self.antenna + self.makeup.extent(self.is_pushing)
    }

    /// The distance along its path to the end that trails.
    pub fn tail(&self) -> Metres {
        self.antenna - self.makeup.extent(!self.is_pushing)
    }

    /// Of the antenna, facing the way that the train runs or last ran.
    pub fn position(&self, yard: &Yard) -> Position {
        self.path.position(yard, self.antenna)
    }

    /// Never negative, whichever end leads.
    pub fn speed(&self) -> Speed {
        self.speed
    }

    /// Whether its speed is exactly zero.
    pub fn is_standing(&self) -> bool {
        self.speed == Speed::ZERO
    }

    /// Whether the cars lead on its present or last move.
    pub fn is_pushing(&self) -> bool {
        self.is_pushing
    }

    pub(super) fn is_cab_first(&self) -> bool {
        self.is_cab_first
    }

    /// As given to [`Self::performing`].
    pub(super) fn performance(&self) -> (f64, f64) {
        (self.brake_factor, self.power_factor)
    }

    /// Those that it has yet to take up.
    pub(super) fn orders(&self) -> impl Iterator<Item = &Order> {
        self.orders.iter()
    }

    /// The speed that the driver is aiming for, while on a run.
    pub fn cruising_speed(&self) -> Option<Speed> {
        match self.task {
            Some(Task::Run { speed, .. }) => Some(speed),
            _ => None,
        }
    }

    /// Neutral while it stands with nowhere to go.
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

    /// Whether its driver has a warning at present.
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

    /// Adds to the end of its orders.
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

    /// Puts it where it was earlier on its path, driven at `speed`.
    pub(super) fn put_back(&mut self, antenna: Metres, speed: Speed) {
        let stop_at = self.path.length();
        (self.antenna, self.speed) = (antenna, speed);
        self.task = (speed > Speed::ZERO).then_some(Task::Run { stop_at, speed });
    }

    /// Has a standing train face along `path`, with its antenna at `along`.
    pub(super) fn face_along(&mut self, yard: &Yard, path: Path, along: Metres) {
        let turns = path.position(yard, along).heading() != self.position(yard).heading();
        (self.path, self.antenna) = (path, along);
        self.is_pushing ^= turns;
        self.is_cab_first ^= turns;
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
        let at_mark = self.speed_to_mark(yard, rail);
        let speed = at_mark.unwrap_or_else(|| self.next_speed(yard, rail, now));
        let room = (self.path.length() - self.nose()).max(Metres::ZERO);
        let run = (self.speed + speed) / 2.0 * STEP;
        self.antenna += run.min(room);
        self.has_moved |= speed > MIN_MOVING_SPEED;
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
}
