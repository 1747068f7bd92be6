//! What the engine knows of a train that it has followed from earlier in the shift.

use super::EPOCH;
use crate::engine::{Action, Engine, Event, Shared};
use crate::sim::sensors::PERIOD;
use crate::sim::{Report, World};
use crate::units::{Acceleration, Metres, Seconds, Speed, Timestamp};
use crate::yard::ZoneId;

/// It has come at least this far, besides its own length, where its line has the room.
const RUN_IN: Metres = Metres(20.0);
const PACE: Speed = Speed::from_kmh(9.0);
/// It has had its present speed for this long.
const SETTLED: Seconds = Seconds(10.0);
/// It slowed to that speed with this share of its brakes, and no more gently than this.
const SERVICE_BRAKE: f64 = 0.5;
const MIN_DECELERATION: Acceleration = Acceleration(0.01);

/// The truth at one reading of the run-in.
pub(super) struct Moment {
    time: Timestamp,
    antenna: Metres,
    speed: Speed,
}

/// Runs each train in along its path to where it is now, with the errors and faults of its own
/// sensors, and settles its track at each usable fix. The engine then knows that track, the legs
/// that the tail lies on, and the end that the cars are at.
pub(super) fn run_in(world: &mut World) {
    for index in 0..world.trains().len() {
        let (arrived, in_flight) = readings(world, index)
            .into_iter()
            .partition::<Vec<_>, _>(|(report, _)| report.arrives <= EPOCH);
        if let Some(known) = follow(world, index, arrived) {
            world.send_first(Event::Shared(known));
        }
        for (report, _) in in_flight {
            world.post(report);
        }
    }
    world.send_switches_first();
}

/// The latest first.
pub(super) fn moments(world: &World, index: usize) -> Vec<Moment> {
    let (train, fitting) = (&world.trains()[index], world.sensors[index].fitting);
    let brakes = train.makeup().brakes.deceleration(world.rail(), 0.0);
    let slowing = (brakes * SERVICE_BRAKE).max(MIN_DECELERATION);
    let speed_at = |time: Timestamp| {
        let gained = slowing * (EPOCH - time - SETTLED).max(Seconds::ZERO);
        (train.speed() + gained).min(PACE.max(train.speed()))
    };
    // What a lagging radio still holds at the start is no part of what the engine has followed.
    let lag = fitting.fault.map(|spell| spell.fault.lag());
    let run = train.makeup().length() + RUN_IN + PACE * lag.unwrap_or_default();
    let lowest = (train.antenna() - run).max(Metres::ZERO);
    let earlier = |later: &Moment, time: Timestamp| {
        let speed = speed_at(time);
        let antenna = later.antenna - (speed + later.speed) / 2.0 * (later.time - time);
        (antenna >= lowest).then_some(Moment {
            time,
            antenna,
            speed,
        })
    };
    let start = Moment {
        time: EPOCH,
        antenna: train.antenna(),
        speed: train.speed(),
    };
    let last = earlier(&start, EPOCH + fitting.first_reading_s - PERIOD);
    std::iter::successors(last, |later| earlier(later, later.time - PERIOD)).collect()
}

/// In order of arrival, each with the zone that it was taken on.
pub(super) fn readings(world: &mut World, index: usize) -> Vec<(Report, ZoneId)> {
    let (yard, mut train) = (world.yard().clone(), world.trains()[index].clone());
    let moments = moments(world, index);
    let sensors = &mut world.sensors[index];
    let mut past = sensors.errors.backward();
    let errors: Vec<_> = moments.iter().map(|_| past.next_second()).collect();
    let mut readings = Vec::new();
    for (moment, errors) in moments.iter().zip(&errors).rev() {
        train.put_back(moment.antenna, moment.speed);
        let zone = train.position(&yard).zone();
        let reports = sensors.read_with(&yard, &train, moment.time, errors);
        readings.extend(reports.into_iter().flatten().map(|report| (report, zone)));
    }
    readings.sort_by_key(|(report, _)| report.arrives);
    readings
}

/// What an engine makes of `readings`; `None` if there are none.
fn follow(world: &World, index: usize, readings: Vec<(Report, ZoneId)>) -> Option<Shared> {
    let (yard, train) = (world.yard(), &world.trains()[index]);
    let (loco, consist) = (train.id(), train.consist());
    let mut newest = readings.first()?.0.sent;
    let mut engine = Engine::new(yard.clone());
    // The gateway would count a refusal and carry on.
    let mut tell = |event, time| _ = engine.handle(event, time);
    tell(
        Event::Consist {
            loco: loco.clone(),
            consist,
            retained: false,
        },
        newest,
    );
    for (report, zone) in readings {
        newest = newest.max(report.sent);
        let is_usable = world.sensors[index].shown_by(&report).position;
        tell(report.event, report.arrives);
        // The train may have left the zone of a fix that was overtaken.
        if is_usable && report.sent == newest {
            let (loco, zone) = (loco.clone(), yard[zone].id.clone());
            tell(
                Event::Action(Action::SetTrack { loco, zone }),
                report.arrives,
            );
        }
    }
    Some(Shared::Train(Box::new(engine.train(loco)?.clone())))
}
