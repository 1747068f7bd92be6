//! Two trains that are sent at each other again and again, so that there is a warning to see.

use super::claim::Claim;
use super::dispatcher::is_covered;
use crate::sim::{Equipment, Order, Path, SeededRandom, Train, World};
use crate::train::{Consist, LocoId, Mode};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::Yard;

const SPEED: Speed = Speed::from_kmh(9.0);

/// About how long the trains run before the first warning.
const RUN_UP: Seconds = Seconds(16.0);

/// Unwarned, each train stops this far short of the meeting place.
const STOP_SHORT: Metres = Metres(4.0);

/// Kept free behind each train, so that backing off raises no alert of its own.
const RUN_OFF: Metres = Metres(70.0);

const PAUSE: Seconds = Seconds(8.0);
const LINE_TRIES: usize = 100;

#[derive(Debug, Clone)]
pub(super) struct Rehearsal {
    /// For the world's first two trains.
    parts: [Part; 2],
    is_closing: bool,
}

/// One train's side of the line, facing the other train.
#[derive(Debug, Clone)]
struct Part {
    path: Path,
    home: Metres,
    meeting: Metres,
}

impl Rehearsal {
    /// Adds the two trains to an empty world, under way on the plainest line that it finds, and
    /// returns the track that they need. `None` if no line is long enough.
    pub fn stage(
        world: &mut World,
        ids: [LocoId; 2],
        equipment: Equipment,
        chance: &mut SeededRandom,
    ) -> Option<(Self, Claim)> {
        let yard = world.yard().clone();
        let consist = Consist::new(1, Mode::Towing);
        let place = chance.place(&yard)?;
        let anywhere = Path::of(&yard, [place.heading()]);
        let model = Train::new(&yard, ids[0].clone(), consist, anywhere, Metres::ZERO);
        let run_up = yard.file().alerts.warning_m / 2.0
            + model.stopping_distance(SPEED, world.rail())
            + SPEED * RUN_UP;
        let half = run_up + model.makeup().length();
        let (path, meeting, claim) = plainest_line(&yard, half, chance)?;
        let opposite = (path.reversed(&yard), path.length() - meeting);
        let parts = [(path, meeting), opposite].map(|(path, meeting)| Part {
            path,
            home: meeting - run_up,
            meeting,
        });
        for (id, part) in ids.into_iter().zip(&parts) {
            let train = Train::new(&yard, id, consist, part.path.clone(), part.home);
            let mut train = train.rolling(SPEED);
            train.order(part.close_in(&yard));
            world.add_train(train, equipment);
        }
        let is_closing = true;
        Some((Self { parts, is_closing }, claim))
    }

    pub fn work(&mut self, world: &mut World) {
        let is_done = |train: &Train| train.is_idle() || (self.is_closing && train.is_held());
        if !world.trains().iter().take(2).all(is_done) {
            return;
        }
        self.is_closing = !self.is_closing;
        let yard = world.yard().clone();
        for (train, part) in world.trains_mut().iter_mut().zip(&self.parts) {
            train.cancel_orders();
            train.release();
            train.order(Order::Wait(PAUSE));
            train.order(if self.is_closing {
                part.close_in(&yard)
            } else {
                part.back_off(&yard, train)
            });
        }
    }
}

impl Part {
    fn close_in(&self, yard: &Yard) -> Order {
        let from = self.home - Metres(1.0);
        run(yard, &self.path, from, self.meeting - STOP_SHORT)
    }

    fn back_off(&self, yard: &Yard, train: &Train) -> Order {
        let back = self.path.reversed(yard);
        let antenna = train.position(yard);
        let mut stages = back.stages().iter();
        let under = stages.find(|stage| stage.heading.zone() == antenna.zone());
        let from = under.map_or(Metres::ZERO, |stage| (stage.start + stage.end) / 2.0);
        let stop_at = back.length() - self.home + train.makeup().length();
        run(yard, &back, from, stop_at)
    }
}

/// Along `line`, starting on the zone that holds `from`.
fn run(yard: &Yard, line: &Path, from: Metres, stop_at: Metres) -> Order {
    let (path, start) = line.part(yard, from, line.length());
    Order::Run {
        path,
        stop_at: stop_at - start,
        speed: SPEED,
    }
}

/// A line that reaches `half` each way from a meeting place: under the open sky, at full speed, with
/// room to run off and with few junctions, as far as the yard allows.
fn plainest_line(
    yard: &Yard,
    half: Metres,
    chance: &mut SeededRandom,
) -> Option<(Path, Metres, Claim)> {
    let reach = half + RUN_OFF;
    let lines = (0..LINE_TRIES).filter_map(|_| {
        let place = chance.place(yard)?;
        let (path, meeting) = Path::through(yard, place, reach, reach, chance);
        let claim = Claim::of(yard, &path, meeting - reach, meeting + reach);
        let room = meeting.min(path.length() - meeting);
        let is_slow = path.speed_limit(yard) < SPEED;
        let junctions = claim.junctions(yard);
        let faults = (is_covered(yard, &path), is_slow, room < reach, junctions);
        (room >= half).then_some((faults, (path, meeting, claim)))
    });
    lines
        .min_by_key(|(faults, _)| *faults)
        .map(|(_, line)| line)
}
