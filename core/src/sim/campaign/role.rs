//! What a train does in an encounter. Each part is `None` where its line has no room for it.

use super::EPOCH;
use super::line::Line;
use crate::sim::{Order, SeededRandom, Train};
use crate::train::{Consist, LocoId, Makeup};
use crate::units::{Acceleration, Metres, Seconds, Speed};
use crate::yard::{RailCondition, Yard};

/// A drive ends while every train still has this much line left beyond its stopping distance, so
/// that the end of the track plays no part.
const LINE_LEFT: Metres = Metres(60.0);

/// A train starts with this much track under the open sky, so that it is heard of at all.
const OPEN_SKY: Metres = Metres(15.0);

/// A train that comes to a stand has done so by then.
pub(super) const HALTED_BY: Seconds = Seconds(22.0);

/// A train before it is put on a line.
pub(super) struct Crew<'a> {
    yard: &'a Yard,
    rail: RailCondition,
    id: LocoId,
    consist: Consist,
    makeup: Makeup,
    brake_factor: f64,
    power_factor: f64,
    pub speed: Speed,
}

/// A train with its orders, and for how long it can follow them.
pub(super) struct Role {
    pub train: Train,
    pub lasts: Seconds,
}

impl<'a> Crew<'a> {
    pub fn draw(
        yard: &'a Yard,
        rail: RailCondition,
        id: LocoId,
        chance: &mut SeededRandom,
    ) -> Self {
        let consist = chance.consist(yard);
        Self {
            yard,
            rail,
            makeup: Makeup::of(yard.file(), &id, Some(&consist)),
            id,
            consist,
            brake_factor: chance.between(0.9, 1.2),
            power_factor: chance.between(0.6, 1.0),
            // Most moves are made near the works' top speed, and a few at a coupling pace.
            speed: Speed::from_kmh(chance.between(3.0, 13.0).min(10.0)),
        }
    }

    pub fn length(&self) -> Metres {
        self.makeup.length()
    }

    /// How long its brakes take to stop it.
    pub fn braking_time(&self) -> Seconds {
        self.speed / self.grip()
    }

    /// How long it needs for `distance` from a stand.
    pub fn time_from_rest(&self, distance: Metres) -> Seconds {
        let power = (self.yard.file().fleet.accel_ms2 * self.power_factor).min(self.grip());
        let gathering = Seconds((2.0 * distance.0 / power.0).sqrt()).min(self.speed / power);
        gathering + (distance - power * gathering * gathering / 2.0) / self.speed
    }

    /// Runs through, with its nose at the mark `after` the start.
    pub fn runs(&self, line: &Line, after: Seconds) -> Option<Role> {
        let (start, speed) = self.run_up(line, after);
        let mut train = self.train(line, start)?.rolling(speed);
        train.order(self.run(line, start, line.path.length(), speed));
        let lasts = after + self.time_beyond_mark(line, &train);
        Some(Role { train, lasts })
    }

    /// Stands with its nose at the mark. Most have just arrived; some were switched on there.
    pub fn halts(&self, line: &Line, chance: &mut SeededRandom) -> Option<Role> {
        let slowing = Seconds(chance.between(6.0, 14.0));
        let speed = self.speed.min(line.path.speed_limit(self.yard));
        let speed = speed.min(self.grip() * slowing / 2.0);
        let speed = if chance.happens(0.2) {
            Speed::ZERO
        } else {
            speed
        };
        let start = line.mark - speed * (slowing / 2.0 + Seconds(6.0));
        let mut train = self.train(line, start)?.rolling(speed);
        if speed > Speed::ZERO {
            train.order(self.run(line, start, line.mark, speed));
        }
        let has_line_left = line.mark + LINE_LEFT <= line.path.length();
        let lasts = Seconds::INFINITY;
        has_line_left.then_some(Role { train, lasts })
    }

    /// Comes to a stand with its leading end at the mark, and goes on along the line `after` the
    /// start. One that `reverses` has come the other way.
    pub fn moves_off(
        &self,
        line: &Line,
        after: Seconds,
        reverses: bool,
        chance: &mut SeededRandom,
    ) -> Option<Role> {
        let Role { mut train, .. } = if reverses {
            self.halts(&line.reversed(self.yard).shifted(self.length()), chance)?
        } else {
            self.halts(line, chance)?
        };
        train.order(Order::WaitUntil(EPOCH + after));
        train.order(self.run(line, line.mark, line.path.length(), self.speed));
        let lasts = after + self.time_beyond_mark(line, &train);
        Some(Role { train, lasts })
    }

    /// Where it starts and how fast, to be at the mark `after` the start within the speed limits.
    fn run_up(&self, line: &Line, after: Seconds) -> (Metres, Speed) {
        let yard = self.yard;
        let (way, _) = line.path.part(
            yard,
            line.mark - self.speed * after - self.length(),
            line.mark,
        );
        let speed = self.speed.min(way.speed_limit(yard));
        (line.mark - speed * after, speed)
    }

    fn time_beyond_mark(&self, line: &Line, train: &Train) -> Seconds {
        let needed = train.stopping_distance(self.speed, self.rail) + LINE_LEFT;
        (line.path.length() - needed - line.mark) / self.speed
    }

    fn train(&self, line: &Line, nose: Metres) -> Option<Train> {
        let (id, path) = (self.id.clone(), line.path.clone());
        let train = Train::new(self.yard, id, self.consist, path, nose);
        let antenna = train.antenna();
        let mut first_zones = line.path.between(antenna, antenna + OPEN_SKY).iter();
        let is_in_sight = first_zones.all(|stage| !self.yard[stage.heading.zone()].covered);
        (nose >= self.length() && is_in_sight)
            .then(|| train.performing(self.brake_factor, self.power_factor))
    }

    /// For a train with its nose at `nose`.
    fn run(&self, line: &Line, nose: Metres, stop_at: Metres, speed: Speed) -> Order {
        let middle = nose - self.length() / 2.0;
        let (path, skipped) = line.path.part(self.yard, middle, line.path.length());
        Order::Run {
            path,
            stop_at: stop_at - skipped,
            speed,
        }
    }

    fn grip(&self) -> Acceleration {
        self.makeup.brakes.deceleration(self.rail, 0.0) * self.brake_factor
    }
}
