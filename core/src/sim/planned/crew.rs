//! Drivers who do what their job cards say.

use crate::plan::{COUPLING_SPEED, Card, Errand, Leg, PlannedTorpedo, Problem};
use crate::sim::shift::MAX_WAIT_AT_WARNING;
use crate::sim::{Cars, Equipment, Order, Path, Train, World};
use crate::train::{Consist, Mode};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{Heading, Yard};

const CRUISE: Speed = Speed::from_kmh(10.0);
/// The stand at a reversal.
const PAUSE: Seconds = Seconds(12.0);
/// How far before the card's mark a driver starts to come down to coupling speed.
const SLOWING: Metres = Metres(25.0);
/// The dispatcher may take a train this near its mark to be there.
const LAST_STRETCH: Metres = Metres(30.0);
/// The most by which a driver who means to stop at a mark falls short of it.
const MISSED_BY: Metres = Metres(1.0);
const ON_THE_MARK: Metres = Metres(0.05);
/// How far beyond the junction distance a standing train still holds the switches. The plan allows
/// a braking distance and a tolerance, which come to more.
const HELD_BEYOND: Metres = Metres(20.0);

/// A simulated driver who follows job cards.
#[derive(Debug, Clone)]
pub struct Crew {
    /// The train's place in the world's list.
    train: usize,
    /// Until then it stands, whatever its card says.
    pub(super) stalled_until: Timestamp,
    /// When a warning last left it free to move.
    free_at: Timestamp,
    /// The share of the full speed that it runs at.
    pub(super) pace: f64,
    /// The errand in hand, and which leg of it.
    errand: Option<(Errand, usize)>,
    last_errand: Option<u32>,
    /// Where and how fast the train was last told to run.
    aim: Option<(Metres, Speed)>,
}

impl Crew {
    /// Puts the torpedoes of `problem` into `world`, and its locomotives in the order of their cards.
    pub fn muster(world: &mut World, problem: &Problem, equipment: Equipment) -> Vec<Self> {
        let yard = world.yard().clone();
        for PlannedTorpedo { id, middle, .. } in problem.torpedoes() {
            let half = yard.file().fleet.car_length_m / 2.0;
            let car = Cars {
                path: Path::of(&yard, [middle.heading()]),
                low: middle.along() - half,
                high: middle.along() + half,
                count: 1,
            };
            world.park(&id, car);
        }
        let crews = problem.starts().map(|(loco, stand)| {
            let (path, light) = (
                Path::of(&yard, [stand.heading()]),
                Consist::new(0, Mode::Towing),
            );
            let nose = stand.along() + yard.file().fleet.loco_length_m / 2.0;
            world.add_train(
                Train::new(&yard, loco.clone(), light, path, nose),
                equipment,
            );
            Self {
                train: world.trains().len() - 1,
                stalled_until: world.now(),
                free_at: world.now(),
                pace: 1.0,
                errand: None,
                last_errand: None,
                aim: None,
            }
        });
        crews.collect()
    }

    /// Gives the train the orders that `card` calls for now, if it is cleared.
    pub fn work(&mut self, world: &mut World, card: Option<&Card>) {
        let (yard, now) = (world.yard().clone(), world.now());
        let train = &mut world.trains_mut()[self.train];
        let card = card.filter(|card| card.is_cleared);
        let cleared = card.and_then(|card| card.errands.first());
        if let Some(errand) =
            cleared.filter(|it| self.errand.is_none() && Some(it.id) != self.last_errand)
        {
            if errand.torpedo.is_some() {
                // It turns to face the way out first, so that it reports the torpedo as towed.
                let (outward, entry) = errand.legs[0].headings[0];
                train.order(Order::Run {
                    path: Path::of(&yard, [outward]),
                    stop_at: -entry,
                    speed: COUPLING_SPEED,
                });
                let loaded = Some(errand.is_loaded);
                train.order(Order::Couple(Consist {
                    loaded,
                    ..Consist::new(1, Mode::Towing)
                }));
            }
            (self.errand, self.last_errand) = (Some((errand.clone(), 0)), Some(errand.id));
        }
        if !train.is_held() {
            self.free_at = now;
        } else if now - self.free_at > MAX_WAIT_AT_WARNING {
            train.release();
        }
        if now < self.stalled_until {
            if self.aim.take().is_some() {
                train.cancel_orders();
            }
        } else if self.aim.is_some() || train.is_idle() {
            let card = card.filter(|_| cleared.map(|it| it.id) == self.last_errand);
            let limit =
                card.map(|card| card.wait.as_ref().map_or(Metres::INFINITY, |wait| wait.at));
            self.drive(&yard, train, limit);
        }
    }

    /// With no `limit` the errand is off the card: it counts as done, or it has been withdrawn.
    fn drive(&mut self, yard: &Yard, train: &mut Train, limit: Option<Metres>) -> Option<()> {
        let (errand, index) = self.errand.as_mut()?;
        let (leg, position) = (&errand.legs[*index], train.position(yard));
        let odometer = leg.odometer_of(yard, position)?;
        // A torpedo left short would be in the way of the next, so a run that was broken off is ended.
        let has_run = self.aim.is_some_and(|(stop, _)| stop == leg.end);
        let near_enough = if has_run { MISSED_BY } else { ON_THE_MARK };
        if train.is_idle() && odometer > leg.end - near_enough {
            self.aim = None;
            *index += 1;
            if *index < errand.legs.len() {
                train.order(Order::Wait(PAUSE));
            } else if self.errand.take()?.0.torpedo.is_some() {
                train.order(Order::Uncouple);
            }
            return Some(());
        }
        let limit = limit.unwrap_or(if odometer > leg.end - LAST_STRETCH {
            leg.end
        } else {
            Metres::ZERO
        });
        let creeps = leg.creep_from < leg.end && odometer > leg.creep_from - SLOWING;
        let (stop, speed) = (
            limit.min(leg.end),
            if creeps {
                COUPLING_SPEED
            } else {
                CRUISE * self.pace
            },
        );
        if self.aim == Some((stop, speed)) {
            return Some(());
        }
        self.aim = Some((stop, speed));
        train.cancel_orders();
        if stop > odometer {
            let here = leg
                .headings
                .iter()
                .position(|(heading, _)| heading.zone() == position.zone())?;
            // A torpedo is towed out, and changes ends with each reversal.
            let ahead = train.makeup().extent(*index % 2 == 1);
            let path = Path::of(yard, road(yard, leg, here, stop + ahead));
            let stop_at = stop - leg.headings[here].1 + ahead;
            train.order(Order::Run {
                path,
                stop_at,
                speed,
            });
        }
        Some(())
    }
}

/// The road that a driver has set, from the leg's heading at `here`, to stop with the nose at `stop`.
/// It takes in every switch that the train holds, so a trailing one past a reversal too, and none
/// that another train may still be clearing.
fn road(yard: &Yard, leg: &Leg, here: usize, stop: Metres) -> impl Iterator<Item = Heading> {
    let held_to = stop + yard.file().alerts.junction_m[1] + HELD_BEYOND;
    let mut planned = leg.headings[here + 1..].iter().copied();
    let road = std::iter::successors(Some(leg.headings[here]), move |&(heading, entry)| {
        let exit = entry + yard.length(heading);
        if exit - yard[yard.toward(heading)].clearance > held_to {
            return None;
        }
        let mut ways = yard.next(heading);
        let only_way = ways.next().filter(|_| ways.next().is_none());
        planned.next().or(only_way.map(|way| (way, exit)))
    });
    road.map(|(heading, _)| heading)
}
