//! Seeded meetings of one train with another, or with parked cars.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::drive::{Drive, gap};
use super::line::Line;
use super::role::{Crew, HALTED_BY, Role};
use super::{Conditions, EPOCH, Setup, history};
use crate::sim::{Cars, Equipment, Fault, Path, SeededRandom, World};
use crate::units::{Metres, Seconds};
use crate::yard::{NodeId, RailCondition, Yard};

/// Layouts that are drawn before a yard is taken to have no place for a situation.
const TRIES: usize = 300;

/// For how long a drive goes on after the meeting: at least, and at most.
const DRIVE_AFTER_MEETING: [Seconds; 2] = [Seconds(5.0), Seconds(35.0)];

/// Switches further than this from both lines are left out, which only saves time: to the engine
/// they lie every way.
const WIRED_WITHIN: Metres = Metres(20.0);

/// What is staged. Whether it ends in a collision is found by driving it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Situation {
    /// Two trains run at each other.
    HeadOn,
    /// Two trains make for one junction by different legs.
    Converging,
    /// One train catches up with another.
    RearEnd,
    /// A train runs at one that stands.
    StandingTrain,
    /// A train runs at cars without a locomotive.
    ParkedCars,
    /// A train or cars stand on the other leg of a junction, foul of it or clear.
    Fouling,
    /// A standing train sets off.
    MovingOff,
    /// A train stops and runs back.
    Reversal,
    /// On neighbouring tracks.
    Passing,
}

/// A staged meeting of a train with another train or with parked cars.
#[derive(Debug, Clone)]
pub struct Encounter {
    /// What was staged.
    pub situation: Situation,
    /// How well the yard was equipped.
    pub conditions: Conditions,
    /// Whether the trains' tracks are known at the start, as after a while on shift. If not, the
    /// engine has never heard of them.
    pub starts_known: bool,
    /// At the start. It holds exactly two bodies.
    pub(super) world: World,
    pub(super) duration: Seconds,
}

/// What the first train meets.
enum Other {
    Train(Box<Role>),
    Cars(Cars),
}

impl From<Role> for Other {
    fn from(role: Role) -> Self {
        Self::Train(Box::new(role))
    }
}

impl Encounter {
    /// `None` if the yard has no place for the situation that was drawn.
    pub fn draw(yard: &Arc<Yard>, chance: &mut SeededRandom) -> Option<Self> {
        Self::draw_with(yard, &Setup::default(), chance)
    }

    /// The same trains on the same routes, whatever the `setup`.
    pub(super) fn draw_with(
        yard: &Arc<Yard>,
        setup: &Setup,
        chance: &mut SeededRandom,
    ) -> Option<Self> {
        use Situation::*;
        let situation = chance.pick(&[
            HeadOn,
            Converging,
            RearEnd,
            StandingTrain,
            ParkedCars,
            Fouling,
            MovingOff,
            Reversal,
            Passing,
            Passing,
            Passing,
            Passing,
        ])?;
        let conditions = setup.in_place_of(chance.pick(&Conditions::ALL)?);
        let rail = chance.pick(&[RailCondition::Dry, RailCondition::Dry, RailCondition::Wet])?;
        (0..TRIES).find_map(|_| Self::lay_out(yard, setup, situation, conditions, rail, chance))
    }

    /// The yard that it takes place on.
    pub fn yard(&self) -> &Arc<Yard> {
        self.world.yard()
    }

    pub(super) fn drive(&self) -> Drive {
        Drive::new(self.world.clone(), self.duration)
    }

    fn lay_out(
        yard: &Arc<Yard>,
        setup: &Setup,
        situation: Situation,
        conditions: Conditions,
        rail: RailCondition,
        chance: &mut SeededRandom,
    ) -> Option<Self> {
        let [line, other_line] = lines(yard, situation, chance)?;
        let crew = Crew::draw(yard, rail, "210".parse().ok()?, chance);
        let mut other_crew = Crew::draw(yard, rail, "217".parse().ok()?, chance);
        if situation == Situation::RearEnd {
            other_crew.speed = crew.speed * chance.between(0.2, 0.6);
        }
        let braking = crew.braking_time().max(other_crew.braking_time());
        let mut meeting = Seconds(chance.between(30.0, 45.0)) + braking / 2.0;
        if situation == Situation::RearEnd {
            meeting = meeting * 1.5;
        }
        let other = other(
            yard,
            situation,
            &other_crew,
            other_line,
            &mut meeting,
            chance,
        )?;
        let first = crew.runs(&line, meeting)?;

        let starts_known = chance.happens(0.5);
        let equipment = [(); 2].map(|()| equipment(conditions, setup.receivers.fault, chance));
        let mut world =
            World::new(yard.clone(), EPOCH, chance.seed()).with_receivers(&setup.receivers);
        let mut aside = chance.fork(0);
        world.set_rail(rail);
        let mut duration = first.lasts.min(meeting + DRIVE_AFTER_MEETING[1]);
        world.add_train(first.train.cab_first(aside.happens(0.5)), equipment[0]);
        match other {
            Other::Cars(cars) => world.park("T1", cars),
            Other::Train(role) => {
                duration = duration.min(role.lasts);
                world.add_train(role.train.cab_first(aside.happens(0.5)), equipment[1]);
            }
        }
        if duration < meeting + DRIVE_AFTER_MEETING[0] || gap(&world)?.width <= Metres::ZERO {
            return None;
        }
        if conditions.switches_report {
            let paths = world.trains().iter().map(|train| train.path());
            let nodes: BTreeSet<_> = paths.flat_map(|path| nodes_near(yard, path)).collect();
            world.wire_switches(nodes);
            world.work_switches();
        }
        let faulty: &[&[usize]] = match world.trains().len() {
            1 => &[&[0]],
            _ => &[&[0], &[1], &[0, 1]],
        };
        world.give_fault(aside.pick(faulty)?, meeting);
        if starts_known {
            history::run_in(&mut world);
        }
        Some(Self {
            situation,
            conditions,
            starts_known,
            world,
            duration,
        })
    }
}

/// Harsh, unless one fault is to be tried alone. Half have no wheel sensor to fall back on.
fn equipment(conditions: Conditions, fault: Option<Fault>, chance: &mut SeededRandom) -> Equipment {
    let harsh = Equipment::harsh(conditions.accuracy_m, chance);
    fault.map_or(harsh, |fault| Equipment {
        has_wheel_sensor: harsh.has_wheel_sensor || fault == Fault::WheelsZero,
        ..Equipment::sound(conditions.accuracy_m)
    })
}

/// The first train's line, and the other's.
fn lines(yard: &Yard, situation: Situation, chance: &mut SeededRandom) -> Option<[Line; 2]> {
    use Situation::*;
    let either_way = |line: Line, chance: &mut SeededRandom| {
        if chance.happens(0.5) {
            line.reversed(yard)
        } else {
            line
        }
    };
    match situation {
        Passing => Line::neighbouring(yard, chance),
        Converging => Line::converging(yard, chance),
        MovingOff | Reversal if chance.happens(0.6) => Line::converging(yard, chance),
        Fouling => {
            let [line, other] = Line::converging(yard, chance)?;
            let short = Metres(chance.between(0.0, 80.0));
            Some([either_way(line, chance), other.shifted(-short)])
        }
        HeadOn | MovingOff | Reversal | StandingTrain | ParkedCars => {
            let line = Line::anywhere(yard, chance)?;
            let opposite = line.reversed(yard);
            Some([line, opposite])
        }
        RearEnd => Line::anywhere(yard, chance).map(|line| [line.clone(), line]),
    }
}

/// Puts `meeting` off where the other train needs longer to get there.
fn other(
    yard: &Yard,
    situation: Situation,
    crew: &Crew,
    line: Line,
    meeting: &mut Seconds,
    chance: &mut SeededRandom,
) -> Option<Other> {
    use Situation::*;
    let jitter = Seconds(chance.between(-10.0, 10.0));
    Some(match situation {
        HeadOn => crew.runs(&line, *meeting)?.into(),
        Converging => crew.runs(&line, *meeting + jitter)?.into(),
        RearEnd => crew.runs(&line.shifted(crew.length()), *meeting)?.into(),
        Passing if chance.happens(0.6) => crew.runs(&line, *meeting)?.into(),
        MovingOff | Reversal => {
            let short = Metres(chance.between(20.0, 90.0));
            let run = crew.time_from_rest(short) + jitter;
            *meeting = (*meeting).max(HALTED_BY + run);
            let (line, reverses) = (line.shifted(-short), situation == Reversal);
            crew.moves_off(&line, *meeting - run, reverses, chance)?
                .into()
        }
        ParkedCars => parked(yard, line, chance)?,
        Fouling | Passing if chance.happens(0.35) => parked(yard, line, chance)?,
        // With its nose to the mark, or with its tail.
        StandingTrain | Fouling | Passing if chance.happens(0.5) => {
            crew.halts(&line, chance)?.into()
        }
        StandingTrain | Fouling | Passing => {
            let away = line.reversed(yard).shifted(crew.length());
            crew.halts(&away, chance)?.into()
        }
    })
}

/// One car, up to the mark.
fn parked(yard: &Yard, line: Line, chance: &mut SeededRandom) -> Option<Other> {
    let length = yard.file().fleet.car_length_m * chance.between(0.7, 1.0);
    let (low, high) = (line.mark - length, line.mark);
    (low >= Metres::ZERO).then_some(Other::Cars(Cars {
        path: line.path,
        low,
        high,
        count: 1,
    }))
}

fn nodes_near(yard: &Yard, path: &Path) -> Vec<NodeId> {
    let samples = (0..).map(|index| WIRED_WITHIN * f64::from(index));
    let samples = samples.take_while(|distance| *distance < path.length());
    let points = samples.filter_map(|distance| path.pose(yard, distance));
    let snaps = points.flat_map(|pose| yard.tracks_near(pose.point, WIRED_WITHIN));
    let zones = snaps.map(|snap| &yard[snap.position.zone()]);
    zones.flat_map(|zone| [zone.from, zone.to]).collect()
}
