//! A simulated train as its brake sees it. It shares nothing with the controller's own model.

use std::collections::VecDeque;

use crate::units::{Acceleration, Metres, Seconds, Speed};

/// The truth about a train, which the controller is not told.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Physics {
    /// Resistance and gradient as a deceleration: the terms in 1, speed and speed squared.
    pub drag: [f64; 3],
    /// What the brake gives for each unit demanded.
    pub gain: f64,
    /// The most that the brake and the rail give.
    pub grip: Acceleration,
    /// From a demand to its first effect.
    pub dead_time: Seconds,
    /// The time constant with which the force then builds up.
    pub lag: Seconds,
    /// The most that the force changes in a second.
    pub jerk: Acceleration,
}

/// A simulated train that answers brake demands.
#[derive(Debug, Clone)]
pub struct Plant {
    physics: Physics,
    /// A demand for each slice of the dead time.
    pipe: VecDeque<Acceleration>,
    braking: Acceleration,
    /// The true speed.
    pub speed: Speed,
    /// The true distance since the start.
    pub run: Metres,
}

impl Plant {
    const SLICE: Seconds = Seconds(0.02);

    /// A train at this speed, with its brake off.
    pub fn new(physics: Physics, speed: Speed) -> Self {
        let slices = (physics.dead_time / Self::SLICE).round() as usize;
        Self {
            physics,
            pipe: vec![Acceleration::ZERO; slices].into(),
            braking: Acceleration::ZERO,
            speed,
            run: Metres::ZERO,
        }
    }

    /// Under power the driver holds the speed.
    pub fn step(&mut self, demand: Acceleration, powered: bool, span: Seconds) {
        let physics = self.physics;
        for _ in 0..(span / Self::SLICE).round() as usize {
            self.pipe.push_back(demand);
            let felt = self.pipe.pop_front().unwrap_or(demand);
            let gap = (felt * physics.gain).min(physics.grip) - self.braking;
            let most = physics.jerk * Self::SLICE.0;
            self.braking += (gap * (Self::SLICE / (physics.lag + Self::SLICE))).clamp(-most, most);
            let ([constant, linear, square], speed) = (physics.drag, self.speed.0);
            let drag = Acceleration(constant + (linear + square * speed) * speed);
            let before = self.speed;
            if !powered {
                self.speed = (before - (self.braking + drag) * Self::SLICE).max(Speed::ZERO);
            }
            self.run += (before + self.speed) / 2.0 * Self::SLICE;
        }
    }
}
