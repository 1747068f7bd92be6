//! A vehicle that stands for some minutes and then rolls away, scored by when the engine says so.

use serde::Serialize;

use super::{Campaign, Setup};
use crate::engine::{Engine, Event};
use crate::locate::Reverser;
use crate::sim::handset::Handset;
use crate::sim::{
    EPOCH, Equipment, InProcessEngine, Order, Path, Report, STEP, SeededRandom, Train, World,
};
use crate::units::{Metres, Seconds, Speed};

const STANDS: Seconds = Seconds(180.0);
/// One that has run further unnoticed is missed.
const RUN: Metres = Metres(150.0);
/// In m/s², as on a fall of about 0.5 to 1.2%.
const ACCELERATIONS: [f64; 2] = [0.03, 0.1];

/// What rolls.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Roller {
    /// A train in neutral, which reports its wheels.
    Train,
    /// A car whose tag gives positions alone.
    TaggedCar,
}

/// How it was moving when the engine took it for a runaway. At a stand, that is a false alarm.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RollOutcome {
    /// Its true speed.
    pub speed: Speed,
    /// How far it had truly run.
    pub run: Metres,
}

impl Campaign {
    /// `None` if the yard has no room for it, and `Some(None)` if the engine missed it.
    pub fn roll(&self, index: u64, roller: Roller, setup: &Setup) -> Option<Option<RollOutcome>> {
        let yard = self.yards.get(index as usize % self.yards.len().max(1))?;
        let mut chance = SeededRandom::stream(self.seed, index);
        let (room, ahead) = (yard.file().fleet.longest_extent() * 2.0, RUN + Metres(20.0));
        let (path, start) = (0..200).find_map(|_| {
            let (path, start) = Path::through(yard, chance.place(yard)?, room, ahead, &mut chance);
            let is_open = path.headings().all(|it| !yard[it.zone()].covered);
            (is_open && start >= room && path.length() >= start + ahead).then_some((path, start))
        })?;
        let world = World::new(yard.clone(), EPOCH, chance.seed()).with_receivers(&setup.receivers);
        Some(match roller {
            Roller::Train => roll_train(world, path, start, setup, chance),
            Roller::TaggedCar => roll_car(world, path, start, setup, chance),
        })
    }
}

fn roll_train(
    mut world: World,
    path: Path,
    nose: Metres,
    setup: &Setup,
    mut chance: SeededRandom,
) -> Option<RollOutcome> {
    let yard = world.yard().clone();
    let mut train = Train::new(
        &yard,
        "210".parse().ok()?,
        chance.consist(&yard),
        path.clone(),
        nose,
    );
    let start = train.antenna();
    train.order(Order::Wait(STANDS));
    train.order(Order::along(
        &yard,
        &path,
        start,
        nose + RUN,
        Speed::from_kmh(10.0),
    ));
    world.add_train(
        train,
        Equipment::ordinary(setup.accuracy.unwrap_or(Metres(2.5))),
    );
    let mut engine = InProcessEngine::new(yard.clone());
    let point = |train: &Train| Some(yard.pose(train.position(&yard))?.point);
    let origin = point(&world.trains()[0])?;
    while world.now() - EPOCH < STANDS * 2.0 {
        let mut reports = world.step();
        for report in &mut reports {
            if let Event::Motion { motion, .. } = &mut report.event {
                (motion.reverser, motion.gear) = (Some(Reverser::Neutral), Some(0));
            }
        }
        engine.judge(reports, world.now());
        if has_runaway(engine.engine()) {
            let train = &world.trains()[0];
            let run = Metres(point(train)?.distance_to(origin));
            return Some(RollOutcome {
                speed: train.speed(),
                run,
            });
        }
    }
    None
}

fn roll_car(
    world: World,
    path: Path,
    start: Metres,
    setup: &Setup,
    mut chance: SeededRandom,
) -> Option<RollOutcome> {
    let (yard, acceleration) = (
        world.yard(),
        chance.between(ACCELERATIONS[0], ACCELERATIONS[1]),
    );
    let (mut tag, mut engine) = (
        Handset::new(&setup.receivers.traces, chance),
        InProcessEngine::new(yard.clone()),
    );
    let mut now = EPOCH;
    loop {
        now = now + STEP;
        let rolled = (now - EPOCH - STANDS).max(Seconds::ZERO);
        let speed = Speed(acceleration * rolled.0);
        let run = Some(speed * rolled / 2.0).filter(|run| *run <= RUN)?;
        let report = tag.report_car(yard, "T1", path.pose(yard, start + run)?.point, now);
        engine.judge(
            Vec::from_iter(report.map(|it| Report { arrives: now, ..it })),
            now,
        );
        if has_runaway(engine.engine()) {
            return Some(RollOutcome { speed, run });
        }
    }
}

fn has_runaway(engine: &Engine) -> bool {
    engine.runaway_paths().next().is_some()
}
