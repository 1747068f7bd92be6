//! The last of a run that ends at a stop mark, which the stopping controller makes.

use std::ops::RangeInclusive;

use super::Train;
use crate::sim::STEP;
use crate::stop::guide::{NOTCHES, Target};
use crate::stop::trial::{Physics, Plant};
use crate::stop::{Approach, Controller, Vehicle};
use crate::train::Mode;
use crate::units::{Acceleration, Metres, Seconds, Speed};
use crate::yard::{RailCondition, Yard};

/// A run that ends with the chosen car this near to a mark is meant for it.
const NEAR_MARK: Metres = Metres(3.0);
/// The controller takes over this far out, and earlier by twice the braking distance.
const TAKES_OVER: Metres = Metres(8.0);
/// The controller holds the speed that it is given, so a slower train is left to its driver. So is
/// a faster one, which would be warned of the buffer stop beyond the mark.
const SPEEDS: RangeInclusive<Speed> = Speed(0.8)..=Speed::from_kmh(3.9);
/// What the controller is told is wrong by this much.
const WHEEL_SCALE: f64 = 1.006;
const START_ERROR: Metres = Metres(0.6);

#[derive(Debug, Clone)]
pub(in crate::sim) struct Stopping {
    controller: Controller,
    plant: Plant,
    distance: Metres,
    /// Those still to be passed, with the distance to go at each.
    beacons: Vec<(String, Metres)>,
    has_braked: bool,
    pub demand: Acceleration,
    pub deceleration: Acceleration,
    /// Passed in the last step.
    pub beacon: Option<String>,
}

impl Stopping {
    /// `None` unless the `left` metres of the train's run end at a mark, and it is time to begin.
    pub fn begin(
        yard: &Yard,
        train: &Train,
        left: Metres,
        rail: RailCondition,
        brake_factor: f64,
    ) -> Option<Self> {
        let braking = train.stopping_distance(train.speed(), rail);
        if left > TAKES_OVER + braking * 2.0 || left < braking || !SPEEDS.contains(&train.speed()) {
            return None;
        }
        let position = train.position(yard);
        let mode = if train.is_pushing() {
            Mode::Pushing
        } else {
            Mode::Towing
        };
        let route = train
            .path()
            .stages()
            .iter()
            .map(|stage| (stage.heading, stage.start));
        let (target, distance) = yard.file().stops.iter().find_map(|stop| {
            let target = Target::new(
                yard,
                stop,
                route.clone(),
                train.makeup(),
                (train.consist().cars, mode),
            )?;
            let distance = target.to_go(position)?;
            ((distance - left).abs() <= NEAR_MARK).then_some((target, distance))
        })?;
        let vehicle = Vehicle {
            notches: Some(NOTCHES),
            ..Vehicle::of(
                &train.makeup().brakes,
                rail,
                yard.gradient(position.heading()),
            )
        };
        let approach = Approach {
            distance: distance + START_ERROR,
            error: START_ERROR,
            landmark: target.landmark(yard, distance, false, true),
            tolerance: target.stop.tolerance_m,
        };
        let physics = Physics {
            drag: [vehicle.drag.0, 0.0, 0.0],
            gain: brake_factor,
            grip: vehicle.full_brake * brake_factor,
            dead_time: vehicle.dead_time * 0.8,
            lag: vehicle.dead_time * 0.15,
            jerk: vehicle.jerk,
        };
        let ahead = target.beacons(yard).filter(|(_, at)| *at < distance);
        Some(Self {
            controller: Controller::new(approach, vehicle),
            plant: Plant::new(physics, train.speed()),
            distance,
            beacons: ahead.map(|(id, at)| (id.into(), at)).collect(),
            has_braked: false,
            demand: Acceleration::ZERO,
            deceleration: Acceleration::ZERO,
            beacon: None,
        })
    }

    /// The speed after one more [`STEP`].
    pub fn step(&mut self) -> Speed {
        let before = self.plant.speed;
        self.controller.wheel_speed(before * WHEEL_SCALE);
        self.demand = self.controller.guide().brake;
        self.has_braked |= self.demand > Acceleration::ZERO;
        self.controller.set_powered(!self.has_braked);
        self.controller.advance(STEP);
        self.plant.step(self.demand, !self.has_braked, STEP);
        self.deceleration = (before - self.plant.speed) / STEP;

        let to_go = self.distance - self.plant.run;
        let passed = self.beacons.extract_if(.., |(_, at)| *at >= to_go).last();
        if let Some((_, at)) = passed {
            let half_step = before * Seconds(STEP.0 / 2.0);
            self.controller.beacon(at - half_step, half_step);
        }
        self.beacon = passed.map(|(id, _)| id);
        self.plant.speed
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::engine::{Engine, Event};
    use crate::sim::{EPOCH, Equipment, Order, Path, SeededRandom, World};
    use crate::stop::guide::Guide;
    use crate::train::{Consist, LocoId};

    #[test]
    fn a_torpedo_stops_on_its_mark_and_a_guide_can_tell_from_its_messages() {
        let file = toml::from_str(include_str!("../../../../examples/steelworks/yard.toml"));
        let yard = Arc::new(Yard::new(file.unwrap()).unwrap());
        let (id, stop): (LocoId, _) = ("211".parse().unwrap(), &yard.file().stops[0]);
        let mark = yard
            .find_position(&stop.zone, stop.offset_m, &stop.toward)
            .unwrap();
        let (path, mark) = Path::through(
            &yard,
            mark,
            Metres(110.0),
            Metres(20.0),
            &mut SeededRandom::new(1),
        );
        let stop_at = mark + yard.file().fleet.car_length_m / 2.0;
        let (consist, nose) = (Consist::new(1, Mode::Pushing), stop_at - Metres(70.0));
        let (run, start) = path.part(&yard, nose - Metres(20.0), path.length());
        let mut train = Train::new(&yard, id.clone(), consist, path, nose);
        train.guide_to_marks();
        train.order(Order::Run {
            path: run,
            stop_at: stop_at - start,
            speed: Speed::from_kmh(3.5),
        });
        let (mut world, mut engine) = (
            World::new(yard.clone(), EPOCH, 1),
            Engine::new(yard.clone()),
        );
        world.add_train(train, Equipment::sound(Metres(1.0)));

        let (mut guide, mut demands) = (Guide::default(), 0);
        for _ in 0..1200 {
            for report in world.step() {
                if let Event::Motion { motion, .. } = &report.event {
                    guide.handle_cab(&yard, &motion.into(), report.arrives);
                    demands += usize::from(motion.demand > Some(Acceleration::ZERO));
                }
                engine.handle(report.event, report.arrives).unwrap();
            }
            guide.step(&yard, engine.stop_situation(&id).as_ref(), world.now());
        }
        let train = &world.trains()[0];
        let error = yard.offset(train.position(&yard)) + Metres(22.5) - stop.offset_m;
        assert!(train.is_idle() && demands > 10, "{demands}");
        assert!(error.abs() < Metres(0.3), "{error:?}");
        let arrival = guide.poll_arrival().unwrap();
        assert!(
            (arrival.error_m - error).abs() < Metres(0.3),
            "{error:?}, {arrival:?}"
        );
    }
}
