//! Sends trains on random trips that keep out of each other's way.
//!
//! A train gets its whole route or waits with none, so no two ever wait for each other.

use super::claim::Claim;
use crate::sim::{Order, Path, SeededRandom, Train, World};
use crate::train::{Consist, LocoId, Makeup};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::Yard;

/// Kept free beyond a stop, on top of the train's stopping distance.
const OVERLAP: Metres = Metres(60.0);

const SHORTEST_TRIP: Metres = Metres(40.0);
const LONGEST_TRIP: Metres = Metres(1200.0);
const ASK_AGAIN_AFTER: Seconds = Seconds(3.0);
const BERTH_TRIES: usize = 200;

#[derive(Debug, Clone)]
pub(super) struct Dispatcher {
    chance: SeededRandom,
    /// Track that no trip may use.
    closed: Claim,
    duties: Vec<Duty>,
}

#[derive(Debug, Clone)]
struct Duty {
    /// The train's place in the world's list.
    train: usize,
    /// How far short of the end of its path the track kept for its trip ends.
    spare: Metres,
    asks_at: Timestamp,
}

impl Dispatcher {
    pub fn new(closed: Claim, chance: SeededRandom) -> Self {
        Self {
            chance,
            closed,
            duties: Vec::new(),
        }
    }

    /// A train on free track under the open sky, which must be the next one added to `world`.
    pub fn berth(&mut self, world: &World, id: LocoId, consist: Consist) -> Option<Train> {
        let yard = world.yard();
        let length = Makeup::of(yard.file(), &id, Some(&consist)).length();
        let taken = self.taken(world, None);
        let (path, nose) = (0..BERTH_TRIES).find_map(|attempt| {
            let place = self.chance.place(yard)?;
            let (path, nose) = Path::through(yard, place, length, Metres::ZERO, &mut self.chance);
            let claim = Claim::of(yard, &path, nose - length, nose);
            let is_fussy = attempt < BERTH_TRIES / 2;
            let is_poor = claim.junctions(yard) > 0 || is_covered(yard, &path);
            (nose >= length && !claim.meets(&taken) && !(is_fussy && is_poor))
                .then_some((path, nose))
        })?;
        self.duties.push(Duty {
            train: world.trains().len(),
            spare: Metres::ZERO,
            asks_at: world.now() + Seconds(self.chance.between(1.0, 10.0)),
        });
        Some(Train::new(yard, id, consist, path, nose))
    }

    /// Gives at most one trip a step, so that the next is planned round it.
    pub fn work(&mut self, world: &mut World) {
        let now = world.now();
        let asks = |duty: &Duty| duty.asks_at <= now && world.trains()[duty.train].is_idle();
        let Some(index) = self.duties.iter().position(asks) else {
            return;
        };
        self.duties[index].asks_at = now + ASK_AGAIN_AFTER;
        let train = self.duties[index].train;
        if let Some((run, spare)) = self.trip(world, train) {
            self.duties[index].spare = spare;
            let train = &mut world.trains_mut()[train];
            train.release();
            train.order(run);
            train.order(Order::Wait(Seconds(self.chance.between(20.0, 120.0))));
        }
    }

    fn trip(&mut self, world: &World, index: usize) -> Option<(Order, Metres)> {
        let (yard, train) = (world.yard(), &world.trains()[index]);
        let taken = self.taken(world, Some(index));
        let length = train.makeup().length();
        let (mut under, start) = train.path().part(yard, train.tail(), train.nose());
        let mut nose = train.nose() - start;
        if self.chance.happens(0.5) {
            nose = under.length() - (nose - length);
            under = under.reversed(yard);
        }
        let speed = Speed::from_kmh(self.chance.between(7.0, 10.0));
        let overlap = train.stopping_distance(speed, world.rail()) + OVERLAP;
        let wanted = nose + LONGEST_TRIP * self.chance.between(0.2, 1.0) + overlap;
        let is_free = |heading| !taken.bars(yard, heading);
        let path = under.extended(yard, wanted, &mut self.chance, is_free);
        let furthest = wanted.min(path.length()) - overlap;
        let stops = (0..).map(|back| furthest - Metres(10.0) * f64::from(back));
        let mut stops = stops.take_while(|stop| *stop >= nose + SHORTEST_TRIP);
        let is_out_of_the_way =
            |stop: &Metres| Claim::of(yard, &path, *stop - length, *stop).junctions(yard) == 0;
        let stop_at = stops.clone().find(is_out_of_the_way).or(stops.next())?;
        if Claim::of(yard, &path, nose - length, stop_at + overlap).meets(&taken) {
            return None;
        }
        // From the middle of the train, as its tail may only touch the first zone.
        let (path, start) = path.part(yard, nose - length / 2.0, stop_at + overlap);
        let stop_at = stop_at - start;
        let spare = path.length() - (stop_at + overlap);
        let run = Order::Run {
            path,
            stop_at,
            speed,
        };
        Some((run, spare))
    }

    /// Everything that is closed, or kept for a train other than `except`.
    fn taken(&self, world: &World, except: Option<usize>) -> Claim {
        let mut taken = self.closed.clone();
        for duty in self.duties.iter().filter(|duty| Some(duty.train) != except) {
            let train = &world.trains()[duty.train];
            let high = match train.cruising_speed() {
                Some(_) => train.path().length() - duty.spare,
                None => train.nose(),
            };
            taken.add(Claim::of(world.yard(), train.path(), train.tail(), high));
        }
        taken
    }
}

pub(super) fn is_covered(yard: &Yard, path: &Path) -> bool {
    path.headings().any(|heading| yard[heading.zone()].covered)
}
