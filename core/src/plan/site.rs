//! The part of the orders that stays as it is through a shift: places, locomotives and times.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::orders::{FORMAT, Orders, Process, Running, Treatment, Weights};
use super::unmet::Unmet;
use crate::language::messages::unmet;
use crate::language::{TypedReason, quoted};
use crate::train::{Consist, LocoId, Makeup, Mode};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Heading, Position, Yard, ZoneId};

pub const MAX_PLACES: usize = 100;
pub const MAX_LOCOS: usize = 30;
/// In one train.
pub const MAX_CARS: usize = 4;
/// A train of several torpedoes keeps off track on which it needs more than this to stop.
const MAX_BRAKING: Metres = Metres(100.0);
const MAX_IN_A_SIDING: usize = 100;
pub(super) const LONGEST_MIN: f64 = 7.0 * 24.0 * 60.0;
/// For running up to standing vehicles. It is under the speed at which that raises a warning.
pub const COUPLING_SPEED: Speed = Speed::from_kmh(3.5);
/// The track left free beyond the innermost vehicle.
const END_GAP: Metres = Metres(10.0);

/// An index into [`Site::places`].
pub type PlaceId = usize;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Plant(Process),
    Siding,
    /// A siding for the torpedoes that are out of service.
    Workshop,
    Refuge,
}

/// A zone where vehicles are left standing. No route runs through it.
#[derive(Debug, Clone)]
pub struct Place {
    pub id: String,
    pub used_as: Use,
    pub inward: Heading,
    /// How many torpedoes may be left there.
    pub capacity: usize,
    /// How many fit, with a locomotive behind them. A train may bring more than it leaves.
    pub room: usize,
    /// The name that it shares with the other tracks of its furnace.
    pub furnace: Option<String>,
}

/// Where a locomotive stands in a place: next to `cars` torpedoes, its own included.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Stand {
    pub place: PlaceId,
    pub cars: usize,
}

#[derive(Debug, Clone)]
pub struct Site {
    pub yard: Arc<Yard>,
    pub places: Vec<Place>,
    /// The zones that would be refuges, were they not needed as track.
    pub kept_open: BTreeSet<ZoneId>,
    pub locos: Vec<LocoId>,
    pub treatment: Treatment,
    pub running: Running,
    pub weights: Weights,
    /// Of the longest locomotive, so that any of them can take any route.
    pub loco_length: Metres,
    pub car_length: Metres,
}

impl Site {
    /// `orders` have been [resolved](Orders::resolved). No refuge is made of a zone in `kept_open`.
    pub fn new(
        yard: Arc<Yard>,
        orders: &Orders,
        kept_open: &BTreeSet<ZoneId>,
    ) -> Result<Self, Unmet> {
        check_numbers(orders)?;
        let locos: Vec<LocoId> = orders.locos.iter().map(|loco| loco.id.clone()).collect();
        let starts = orders.locos.iter().map(|loco| &loco.at);
        let starts = starts.filter(|at| !at.is_empty());
        unique("loco", locos.iter().map(LocoId::as_str))?;
        unique("loco at", starts.clone().map(String::as_str))?;
        let lengths = locos
            .iter()
            .map(|loco| Makeup::of(yard.file(), loco, None).loco_length);
        let mut site = Self {
            loco_length: lengths.max().unwrap_or_default(),
            car_length: yard.file().fleet.car_length_m,
            yard: yard.clone(),
            places: Vec::new(),
            kept_open: kept_open.clone(),
            locos,
            treatment: orders.treatment.clone(),
            running: orders.running.clone(),
            weights: orders.weights,
        };
        for plant in &orders.plants {
            let used_as = Use::Plant(plant.process);
            let place = site.add(&plant.id, used_as, &plant.zone, plant.mouth.as_deref())?;
            place.furnace.clone_from(&plant.furnace);
        }
        let named = |zone: &String| yard.file().places.iter().find(|it| it.zone == *zone);
        for siding in &orders.sidings {
            let id = named(&siding.zone).map_or(&siding.zone, |it| &it.id);
            let used_as = if siding.workshop {
                Use::Workshop
            } else {
                Use::Siding
            };
            site.add(id, used_as, &siding.zone, siding.mouth.as_deref())?;
        }
        for zone in orders.refuges.iter().chain(starts).collect::<BTreeSet<_>>() {
            if yard
                .zone_id(zone)
                .is_ok_and(|zone| kept_open.contains(&zone))
            {
                continue;
            }
            let (id, mouth) = named(zone).map_or((zone, None), |it| (&it.id, it.mouth.as_deref()));
            // A locomotive may start on a zone that would not do as a refuge.
            if let Err(unfit) = site.add(id, Use::Refuge, zone, mouth)
                && (orders.refuges.contains(zone) || yard.zone_id(zone).is_err())
            {
                return Err(unfit);
            }
        }
        unique("plant", site.places.iter().map(|place| place.id.as_str()))?;
        Ok(site)
    }

    fn add(
        &mut self,
        id: &str,
        used_as: Use,
        zone: &str,
        mouth: Option<&str>,
    ) -> Result<&mut Place, Unmet> {
        let table = match used_as {
            Use::Plant(_) => "plant",
            Use::Siding | Use::Workshop => "siding",
            Use::Refuge => "refuge",
        };
        let refuse = |cause: TypedReason| Unmet::new(format!("{table} {id:?}"), cause);
        let inward = inward(&self.yard, zone, mouth).map_err(refuse)?;
        if let Some(other) = self.place_on(inward.zone()).map(|it| &self.places[it]) {
            let cause = TypedReason::new(
                unmet::ZONE_TAKEN,
                &[("zone", &quoted(zone)), ("other", &quoted(&other.id))],
            );
            return Err(refuse(cause));
        }
        if self.places.len() == MAX_PLACES {
            let cause = TypedReason::new(unmet::TOO_MANY_PLACES, &[("most", &MAX_PLACES)]);
            return Err(refuse(cause));
        }
        let clearance = self.yard[self.yard.toward(inward.reversed())].clearance;
        let pinches = self.yard.pinches(inward.zone()).iter();
        let pinched = pinches.map(|pinch| self.yard.span_along(inward, pinch.here).1);
        let fouled = pinched.fold(clearance, Metres::max);
        let room = self.yard.length(inward) - END_GAP - self.loco_length - fouled;
        let cars = if used_as == Use::Refuge { 0.0 } else { 1.0 };
        let short = self.car_length * cars - room;
        if short > Metres::ZERO {
            let cause = TypedReason::new(
                unmet::ZONE_SHORT,
                &[("zone", &quoted(zone)), ("metres", &short.0.ceil())],
            );
            return Err(refuse(cause));
        }
        let fitting = ((room / self.car_length) as usize).min(MAX_IN_A_SIDING);
        let (capacity, room) = match used_as {
            Use::Plant(_) => (1, fitting.min(MAX_CARS)),
            Use::Siding | Use::Workshop => (fitting, fitting),
            Use::Refuge => (0, 0),
        };
        Ok(self.places.push_mut(Place {
            id: id.into(),
            used_as,
            inward,
            capacity,
            room,
            furnace: None,
        }))
    }

    pub fn place_on(&self, zone: ZoneId) -> Option<PlaceId> {
        (0..self.places.len()).find(|place| self.zone(*place) == zone)
    }

    pub fn zone(&self, place: PlaceId) -> ZoneId {
        self.places[place].inward.zone()
    }

    /// By its own id, or by that of its zone.
    pub fn named(&self, name: &str) -> Option<PlaceId> {
        let by_id = self.places.iter().position(|place| place.id == name);
        by_id.or_else(|| self.place_on(self.yard.zone_id(name).ok()?))
    }

    /// The plant `id`, which has to do `process` if one is given. `key` is where the orders name it.
    pub fn plant(&self, id: &str, process: Option<Process>, key: &str) -> Result<PlaceId, Unmet> {
        let does = |place: &PlaceId| {
            (self.process(*place)).is_some_and(|own| process.is_none_or(|wanted| own == wanted))
        };
        self.named(id).filter(does).ok_or_else(|| {
            let cause = match process.map(|it| quoted(it.as_str())) {
                Some(process) => TypedReason::new(
                    unmet::UNKNOWN_PLANT,
                    &[("plant", &quoted(id)), ("process", &process)],
                ),
                None => TypedReason::new(unmet::NO_SUCH_PLANT, &[("plant", &quoted(id))]),
            };
            Unmet::new(key, cause)
        })
    }

    pub fn all(&self, used_as: Use) -> impl Iterator<Item = PlaceId> + Clone {
        (0..self.places.len()).filter(move |place| self.places[*place].used_as == used_as)
    }

    pub fn has(&self, stand: Stand) -> bool {
        let place = self.places.get(stand.place);
        place.is_some_and(|place| stand.cars <= place.room)
    }

    pub fn process(&self, place: PlaceId) -> Option<Process> {
        match self.places[place].used_as {
            Use::Plant(process) => Some(process),
            Use::Siding | Use::Workshop | Use::Refuge => None,
        }
    }

    /// From the mouth to the middle of the locomotive.
    pub fn depth(&self, stand: Stand) -> Metres {
        let length = self.yard.length(self.places[stand.place].inward);
        length - END_GAP - self.car_length * stand.cars as f64 - self.loco_length / 2.0
    }

    /// The middle of the locomotive, facing inward.
    pub fn position(&self, stand: Stand) -> Position {
        let inward = self.places[stand.place].inward;
        self.yard.position(inward, self.depth(stand))
    }

    /// The middle of a torpedo that has so many others `inside` it, facing inward.
    pub fn car_middle(&self, place: PlaceId, inside: usize) -> Position {
        let inward = self.places[place].inward;
        let from_end = END_GAP + self.car_length * (inside as f64 + 0.5);
        (self.yard).position(inward, self.yard.length(inward) - from_end)
    }

    pub fn top_speed(&self) -> Speed {
        Speed::from_kmh(self.running.speed_kmh)
    }

    pub fn speed(&self, heading: Heading) -> Speed {
        let limit = self.yard[heading.zone()].speed_limit;
        limit.map_or(self.top_speed(), |limit| limit.min(self.top_speed()))
    }

    /// The time lost in starting, and again in stopping.
    pub fn lag(&self) -> Seconds {
        (self.top_speed() / self.yard.file().fleet.accel_ms2 / 2.0).min(Seconds(60.0))
    }

    /// From a warning at full speed to a stand, for the worst of the locomotives on level track.
    pub fn braking_distance(&self, cars: usize) -> Metres {
        let distances = self.stopping_distances(cars, 0.0);
        distances.flatten().max().unwrap_or_default()
    }

    /// Whether so many full torpedoes can be stopped soon enough on `zone`, running downhill.
    pub fn brakes_allow(&self, cars: usize, zone: ZoneId) -> bool {
        let downhill = -self.yard.gradient(Heading::forward(zone)).abs();
        let is_short = |distance: Option<Metres>| distance.is_some_and(|it| it <= MAX_BRAKING);
        cars <= 1 || self.stopping_distances(cars, downhill).all(is_short)
    }

    fn stopping_distances(
        &self,
        cars: usize,
        gradient: f64,
    ) -> impl Iterator<Item = Option<Metres>> {
        let (file, consist) = (self.yard.file(), Consist::new(cars as u32, Mode::Pushing));
        self.locos.iter().map(move |loco| {
            let brakes = Makeup::of(file, loco, Some(&consist)).brakes;
            brakes.distance(
                self.top_speed(),
                file.alerts.reaction_s,
                file.fleet.rail,
                gradient,
            )
        })
    }
}

fn inward(yard: &Yard, zone: &str, mouth: Option<&str>) -> Result<Heading, TypedReason> {
    let unknown = |error| TypedReason::from(&error);
    if let Some(mouth) = mouth {
        let outward = yard.find_position(zone, Metres::ZERO, mouth);
        return Ok(outward.map_err(unknown)?.heading().reversed());
    }
    let forward = Heading::forward(yard.zone_id(zone).map_err(unknown)?);
    let mut ways = [forward, forward.reversed()].into_iter();
    ways.find(|way| yard.next(*way).next().is_none())
        .ok_or_else(|| TypedReason::new(unmet::NO_MOUTH, &[("zone", &quoted(zone))]))
}

pub fn unique<'a>(table: &str, ids: impl Iterator<Item = &'a str>) -> Result<(), Unmet> {
    let mut seen = BTreeSet::new();
    for id in ids {
        Unmet::unless_id(table, id)?;
        if !seen.insert(id) {
            return Err(Unmet::new(format!("{table} {id:?}"), unmet::GIVEN_TWICE));
        }
    }
    Ok(())
}

fn check_numbers(orders: &Orders) -> Result<(), Unmet> {
    if orders.format != FORMAT {
        let cause = TypedReason::new(
            unmet::FORMAT,
            &[("known", &FORMAT), ("format", &orders.format)],
        );
        return Err(Unmet::new("format", cause));
    }
    check_loco_count(orders)?;
    let (treatment, running, weights) = (&orders.treatment, &orders.running, orders.weights);
    for (key, value, low, high) in [
        ("treatment.tap_min", treatment.tap_min, 0.1, 1440.0),
        ("treatment.deslag_min", treatment.deslag_min, 0.1, 1440.0),
        ("treatment.convert_min", treatment.convert_min, 0.1, 1440.0),
        (
            "treatment.max_tap_delay_min",
            treatment.max_tap_delay_min,
            0.0,
            LONGEST_MIN,
        ),
        (
            "treatment.cooling_c_per_min",
            treatment.cooling_c_per_min,
            0.0,
            100.0,
        ),
        ("running.speed_kmh", running.speed_kmh, 1.0, 40.0),
        ("running.couple_s", running.couple_s.0, 0.0, 3600.0),
        ("running.uncouple_s", running.uncouple_s.0, 0.0, 3600.0),
        ("running.reverse_s", running.reverse_s.0, 0.0, 3600.0),
        (
            "running.max_torpedoes",
            running.max_torpedoes as f64,
            1.0,
            MAX_CARS as f64,
        ),
        ("weights.travel", weights.travel, 0.001, 1000.0),
        ("weights.hot_metal", weights.hot_metal, 0.001, 1000.0),
    ] {
        Unmet::unless_within(key, value, low, high)?;
    }
    treatment.pretreat_min.iter().try_for_each(|(name, time)| {
        Unmet::unless_within(
            format_args!("treatment.pretreat_min.{name}"),
            *time,
            0.1,
            1440.0,
        )
    })
}

pub(super) fn check_loco_count(orders: &Orders) -> Result<(), Unmet> {
    let locos = TypedReason::from(unmet::LOCO_COUNT);
    Unmet::unless_within(locos, orders.locos.len() as f64, 1.0, MAX_LOCOS as f64)
}
