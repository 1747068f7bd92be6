//! Drivers who do what their job cards say.

use crate::plan::{
    Answer, COUPLING_SPEED, Card, Errand, Hold, Leg, PlannedTorpedo, Problem, Reason,
};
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
/// A driver presses "Done" if the card still shows a move this long after its end.
const DONE_AFTER: Seconds = Seconds(20.0);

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
    /// The last errand that it took in hand, and when it came to the end of that.
    last_errand: Option<(u32, Option<Timestamp>)>,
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
        self.work_and_answer(world, card, |_| false);
    }

    /// As [`Self::work`], for a driver who can see whether a plant `is_working_on` a torpedo.
    /// Returns what the driver presses on the card.
    pub fn work_and_answer(
        &mut self,
        world: &mut World,
        card: Option<&Card>,
        is_working_on: impl Fn(&str) -> bool,
    ) -> Option<Answer> {
        let (now, train) = (world.now(), &mut world.trains_mut()[self.train]);
        if !train.is_held() {
            self.free_at = now;
        } else if now - self.free_at > MAX_WAIT_AT_WARNING {
            train.release();
        }
        let card = card.filter(|card| card.is_cleared);
        let shown = card.and_then(|card| card.errands.first());
        let is_in_hand = shown.is_some_and(|it| Some(it.id) == self.last_errand.map(|(id, _)| id));
        let is_off = card.is_some_and(|card| {
            card.hold == Some(Hold::Stop)
                || card
                    .wait
                    .as_ref()
                    .is_some_and(|it| it.reason == Reason::Failure)
        });
        if is_off && is_in_hand {
            self.errand = None;
        }
        if now < self.stalled_until || (is_off && is_in_hand) {
            self.aim.take().inspect(|_| train.cancel_orders());
        } else if self.errand.is_some() {
            let wait = card.filter(|_| is_in_hand).map(|card| card.wait.as_ref());
            self.drive(
                world,
                wait.map(|wait| wait.map_or(Metres::INFINITY, |it| it.at)),
            );
        } else if is_in_hand {
            let ended = self.last_errand?.1?;
            return (now - ended > DONE_AFTER).then_some(Answer::Done);
        } else if let Some(errand) = shown.filter(|_| train.is_idle() && !is_off) {
            if errand.confirm_by_sight && errand.torpedo.as_deref().is_some_and(is_working_on) {
                return Some(Answer::NotReady);
            }
            self.take_in_hand(world, errand);
        }
        None
    }

    /// Couples or leaves torpedoes until the train has those of `errand`.
    fn take_in_hand(&mut self, world: &mut World, errand: &Errand) -> Option<()> {
        let (yard, own) = (
            world.yard().clone(),
            world.trains()[self.train].id().clone(),
        );
        let wanted = errand.torpedo.iter().chain(&errand.others);
        let cars = wanted.clone().count() as u32;
        let mut all = world
            .torpedoes()
            .into_iter()
            .filter(|it| wanted.clone().any(|id| *id == it.id));
        if let Some(other) = all.find_map(|it| it.loco.filter(|loco| *loco != own)) {
            let failed = world.train_mut(&other).filter(|it| it.is_idle())?;
            failed.order(Order::Uncouple);
            return None;
        }
        let (train, leg) = (&mut world.trains_mut()[self.train], &errand.legs[0]);
        let has = train.consist().cars;
        if has > cars {
            train.order(Order::UncoupleOuter(has - cars));
        } else if has < cars {
            // It faces the way out first, so that it reports the mode of the move to come.
            let along = leg.odometer_of(&yard, train.position(&yard))? - leg.headings[0].1;
            let nose = leg.headings[0].1
                + along
                + yard.file().fleet.car_length_m * f64::from(cars * u32::from(leg.pushing) + 1);
            let under = leg.headings.iter().take_while(|(_, entry)| *entry < nose);
            train.face_along(
                &yard,
                Path::of(&yard, under.map(|(heading, _)| *heading)),
                along,
            );
            let mode = if leg.pushing {
                Mode::Pushing
            } else {
                Mode::Towing
            };
            let loaded = Some(errand.is_loaded);
            train.order(Order::Couple(Consist {
                loaded,
                ..Consist::new(cars, mode)
            }));
        }
        (self.errand, self.last_errand) = (Some((errand.clone(), 0)), Some((errand.id, None)));
        Some(())
    }

    /// With no `limit` the errand is off the card: it counts as done, or it has been withdrawn.
    fn drive(&mut self, world: &mut World, limit: Option<Metres>) -> Option<()> {
        let (yard, now, train) = (
            world.yard().clone(),
            world.now(),
            &world.trains()[self.train],
        );
        (self.aim.is_some() || train.is_idle()).then_some(())?;
        let (errand, index) = self.errand.as_mut()?;
        let (leg, position) = (&errand.legs[*index], train.position(&yard));
        let (odometer, ahead) = (
            leg.odometer_of(&yard, position)?,
            train.makeup().extent(leg.pushing),
        );
        let is_last = *index + 1 == errand.legs.len();
        let creeps = leg.creep_from < leg.end && odometer > leg.creep_from - SLOWING;
        let in_sight = (is_last && creeps)
            .then(|| next_vehicle(world, self.train, leg, odometer))
            .flatten();
        let end = in_sight.map_or(leg.end, |vehicle| leg.end.min(vehicle - ahead));
        let train = &mut world.trains_mut()[self.train];
        // A torpedo left short would be in the way of the next, so a run that was broken off is ended.
        let has_run = self.aim.is_some_and(|(stop, _)| stop == end);
        if train.is_idle() && odometer > end - if has_run { MISSED_BY } else { ON_THE_MARK } {
            (self.aim, *index) = (None, *index + 1);
            if is_last {
                let (errand, _) = self.errand.take()?;
                let leaves = train.consist().cars.saturating_sub(errand.keeps as u32);
                (leaves > 0).then(|| train.order(Order::UncoupleOuter(leaves)));
                self.last_errand = Some((errand.id, Some(now)));
            } else {
                train.order(Order::Wait(PAUSE));
            }
            return Some(());
        }
        let Some(limit) = limit.or((is_last && odometer > end - LAST_STRETCH).then_some(end))
        else {
            (self.errand, self.aim) = (None, None);
            train.cancel_orders();
            return None;
        };
        let (stop, speed) = (
            limit.min(end),
            if creeps {
                COUPLING_SPEED
            } else {
                CRUISE * self.pace
            },
        );
        if self.aim.replace((stop, speed)) == Some((stop, speed)) {
            return Some(());
        }
        train.cancel_orders();
        if stop > odometer {
            let here = leg
                .headings
                .iter()
                .position(|(heading, _)| heading.zone() == position.zone())?;
            let path = Path::of(&yard, road(&yard, leg, here, stop + ahead));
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

/// The odometer at the near end of the next torpedo on `leg` that is not the train's own.
fn next_vehicle(world: &World, train: usize, leg: &Leg, odometer: Metres) -> Option<Metres> {
    let (yard, others) = (world.yard(), world.trains().iter().enumerate());
    let hauled = Vec::from_iter(
        others
            .filter(|(it, other)| *it != train && other.is_standing() && other.consist().cars > 0)
            .map(|(_, it)| it.cars()),
    );
    let ends = world
        .parked()
        .iter()
        .chain(&hauled)
        .flat_map(|it| [it.low, it.high].map(|end| it.path.position(yard, end)));
    ends.filter_map(|end| leg.odometer_of(yard, end))
        .filter(|it| *it > odometer)
        .min()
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
