//! The mark that a train is running toward, and its landmarks as distances to go.

use super::{Guide, Situation};
use crate::stop::{Landmark, Vehicle};
use crate::train::{Makeup, Mode};
use crate::units::{Acceleration, Metres, Seconds};
use crate::yard::{Heading, Leg, Position, StopEntry, Yard};

/// Farther off than this, a sign is under the five pixels that the camera's opening leaves.
const SIGHT_PER_SIZE: f64 = 180.0;
/// From a train's leaving its curve to the alert: a report, a tick, and the speed's tolerance.
const LEAVING_IS_NOTICED: Seconds = Seconds(2.0);

/// A stop mark that a train is running toward, with the way to it.
#[derive(Debug, Clone)]
pub struct Target {
    /// The mark, as the yard file gives it.
    pub stop: StopEntry,
    /// Each heading on the way, with the distance to go when the antenna enters it.
    route: Vec<(Heading, Metres)>,
    /// The distance to go when the range to each sign is zero.
    pub signs: Vec<Metres>,
    /// From the train's leading end, as it stands on the mark, to the nearest buffer stop beyond.
    room: Metres,
}

impl Target {
    /// The nearest mark ahead that no unknown switch can turn the train away from.
    pub(super) fn ahead(yard: &Yard, situation: &Situation) -> Option<Self> {
        let legs = &situation.road.legs;
        let has_choice = |leg: &Leg| {
            legs.iter()
                .filter(|other| other.previous == leg.previous)
                .count()
                > 1
        };
        let targets = yard.file().stops.iter().filter_map(|stop| {
            let mark = Self::mark(yard, stop)?;
            let index = legs.iter().position(|leg| leg.heading == mark.heading())?;
            let mut route: Vec<_> = situation.road.route_back(index).collect();
            route.reverse();
            let is_certain = !route.iter().any(|leg| has_choice(leg));
            let route = route.iter().map(|leg| (leg.heading, leg.entry));
            Self::new(yard, stop, route, &situation.makeup, situation.cars?).filter(|_| is_certain)
        });
        let to_go = |target: &Self| target.to_go(situation.position);
        targets
            .filter(|target| to_go(target) > Some(Metres::ZERO))
            .min_by_key(to_go)
    }

    /// `route` gives each heading with the run to its start. `cars` is how many there are, and
    /// where. `None` if the route misses the mark, or the train lacks the chosen car.
    pub fn new(
        yard: &Yard,
        stop: &StopEntry,
        route: impl Iterator<Item = (Heading, Metres)> + Clone,
        makeup: &Makeup,
        cars: (u32, Mode),
    ) -> Option<Self> {
        let mark = Self::mark(yard, stop)?;
        let (_, start) = route
            .clone()
            .find(|(heading, _)| *heading == mark.heading())?;
        let lead = lead(stop.car, makeup, cars)?;
        let antenna_stops_at = start + mark.along() - lead;
        let camera_to_car = lead - makeup.loco_length / 2.0;
        let pushed = makeup.extent(cars.1 == Mode::Pushing);
        Some(Self {
            room: run_to_buffer(yard, mark) + lead - pushed,
            stop: stop.clone(),
            route: route
                .map(|(heading, start)| (heading, antenna_stops_at - start))
                .collect(),
            signs: stop
                .signs_m
                .iter()
                .map(|sign| *sign - camera_to_car)
                .collect(),
        })
    }

    /// With the antenna at `position`; `None` off the route, or facing back along it.
    pub fn to_go(&self, position: Position) -> Option<Metres> {
        let mut route = self.route.iter();
        let (_, at_start) = route.find(|(heading, _)| *heading == position.heading())?;
        Some(*at_start - position.along())
    }

    /// Each beacon on the route, with the distance to go as the antenna passes it.
    pub fn beacons<'a>(&self, yard: &'a Yard) -> impl Iterator<Item = (&'a str, Metres)> {
        yard.file().beacons.iter().filter_map(move |beacon| {
            let place = yard.find_place(&beacon.zone, beacon.offset_m).ok()?;
            let to_go = self.to_go(place).or(self.to_go(yard.turned(place)))?;
            Some((beacon.id.as_str(), to_go))
        })
    }

    /// The last landmark that a train so equipped will meet in the `distance` to come.
    pub fn landmark(
        &self,
        yard: &Yard,
        distance: Metres,
        has_camera: bool,
        reads_beacons: bool,
    ) -> Option<Landmark> {
        let sign = &yard.file().signs;
        let sight = sign.sight_m.min(sign.size_m * SIGHT_PER_SIZE);
        let signs = self
            .signs
            .iter()
            .filter(|_| has_camera)
            .map(|at| (*at, *at + sight));
        let beacons = self
            .beacons(yard)
            .filter(|_| reads_beacons)
            .map(|(_, at)| (at, at));
        let useful = signs
            .chain(beacons)
            .filter(|(at, due)| *at < distance && *due > Metres(1.0));
        useful.min().map(|(at, due)| Landmark { at, due })
    }

    /// The steepest curve on which a warning, given as the train leaves it, still stops the train
    /// short of the buffer. The train can then be left without alerts while it keeps to the curve.
    pub(super) fn steepest_curve(
        &self,
        yard: &Yard,
        at: &Situation,
        vehicle: &Vehicle,
    ) -> Acceleration {
        let unbraked = yard.file().alerts.reaction_s + vehicle.dead_time + LEAVING_IS_NOTICED;
        let room = (self.room - at.error * 2.0).max(Metres(0.01));
        let full = (vehicle.full_brake + vehicle.drag).max(Acceleration(0.001));
        // At every speed v the curve's run and the room, v²/2c + room, must cover v·t + v²/2f.
        Acceleration(1.0 / (1.0 / full.0 + unbraked.0 * unbraked.0 / (2.0 * room.0)))
    }

    fn mark(yard: &Yard, stop: &StopEntry) -> Option<Position> {
        yard.find_position(&stop.zone, stop.offset_m, &stop.toward)
            .ok()
    }
}

fn run_to_buffer(yard: &Yard, from: Position) -> Metres {
    let road = yard.reach(from, Guide::HORIZON, |_| true);
    let ends = road
        .legs
        .iter()
        .filter(|leg| yard.ends_at_buffer(leg.heading));
    let runs = ends.map(|leg| leg.entry + yard.length(leg.heading));
    runs.min().unwrap_or(Metres::INFINITY)
}

/// From the antenna forward to the middle of a car.
fn lead(car: u32, makeup: &Makeup, (cars, mode): (u32, Mode)) -> Option<Metres> {
    if car == 0 {
        return Some(Metres::ZERO);
    }
    let along_cars = makeup.cars_length * ((f64::from(car) - 0.5) / f64::from(cars));
    let distance = makeup.loco_length / 2.0 + along_cars;
    (car <= cars).then_some(match mode {
        Mode::Pushing => distance,
        Mode::Towing => -distance,
    })
}
