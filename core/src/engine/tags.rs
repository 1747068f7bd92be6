//! What a car's own tag shows: where it is, that it is rolling, or that a consist is wrong.

use super::device_input::in_range;
use super::{Danger, DangerSign, Engine, Refusal};
use crate::locate::{End, Fix, Integrity, Parked, ParkedCars, Progress, Sample, Train};
use crate::train::{LocoId, is_new_name, is_placeholder};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Point, Position, vector_to_course};

const SPACING: Seconds = Seconds(2.5);
/// An older fix says nothing of a train that may have moved since.
const FRESH: Seconds = Seconds(10.0);
/// A fix with a larger sigma cannot tell one car from the next.
const LARGEST_SIGMA: Metres = Metres(10.0);
/// So many fixes in a row must disagree with the trains before that is acted on.
const MISFITS_TO_ACT: u8 = 3;
/// One fix is enough if it lies so much further from its train.
const PLAINLY_APART: Metres = Metres(100.0);
/// A tag that reads less than this stands.
const STANDING: Speed = Speed(0.25);
/// A car in a train runs at its speed, to within this.
const SAME_SPEED: Speed = Speed(1.0);
/// Among buildings, a tag and its locomotive can seem this much further apart than their fixes admit.
const DRIFT: Metres = Metres(25.0);
/// A tag's fixes go on showing a movement for this long after its train has stopped.
const MOVEMENT_LAGS: Seconds = Seconds(15.0);

/// One fix of one tag, worked out.
struct Reading<'a> {
    id: &'a str,
    sample: Sample,
    before: Option<Sample>,
    point: Point,
    error: Metres,
    movement: Option<Progress>,
    is_still: bool,
}

impl Engine {
    pub(super) fn handle_tag(
        &mut self,
        id: &str,
        fix: &Fix,
        is_tilted: bool,
        retained: bool,
    ) -> Result<(), Refusal> {
        in_range(
            (!is_new_name(id) || is_placeholder(id))
                .then_some("torpedo (1 to 64 printable characters)"),
        )?;
        in_range(fix.implausible_field().filter(|_| !fix.place.is_on_earth()))?;
        let reading = self.read_tag(id, fix, retained);
        if is_tilted && !retained {
            self.note_tilt(id);
        }
        let Some(reading) = reading else {
            return Ok(());
        };
        let (now, is_with_train) = (self.state.now, self.is_at_moving_train(&reading));
        if let Some(tag) = self.state.tags.get_mut(id) {
            tag.with_train = is_with_train.then_some(now).or(tag.with_train);
        }
        self.state.undecided_tags.remove(id);
        let holder = self
            .trains()
            .find(|train| train.formation().car(id).is_some());
        let is_misfit = match (holder.map(|it| it.loco().clone()), reading.movement) {
            (Some(loco), _) => self.check_in_train(&reading, loco),
            (None, Some(movement)) => self.check_moving(&reading, movement),
            (None, None) => {
                self.check_standing(&reading);
                false
            }
        };
        if let Some(tag) = self.state.tags.get_mut(id) {
            tag.misfits = if is_misfit {
                tag.misfits.saturating_add(1)
            } else {
                0
            };
        }
        Ok(())
    }

    /// A tag may not report again for an hour, so its last fix counts once the train has gone from there.
    pub(super) fn decide_quiet_tags(&mut self) {
        let now = self.state.now;
        let last = (self.state.undecided_tags.iter())
            .filter_map(|id| Some((id.clone(), *self.state.tags.get(id)?.fixes.latest()?)));
        for (id, sample) in Vec::from_iter(last.filter(|(_, it)| now - it.time > FRESH)) {
            self.state.undecided_tags.remove(&id);
            // Somebody has given it a place since.
            if self.register().torpedo(&id).is_some() {
                continue;
            }
            self.check_standing(&Reading {
                id: &id,
                sample: Sample {
                    time: now,
                    ..sample
                },
                before: None,
                point: sample.point(&self.yard),
                error: sample.error(&self.yard),
                movement: None,
                is_still: true,
            });
        }
    }

    fn is_at_moving_train(&self, reading: &Reading) -> bool {
        let longest = self.yard.file().fleet.longest_extent();
        let mut moving = self.trains().filter(|it| it.locator().is_moving());
        moving.any(|train| self.run_in(train, reading, |_| longest).is_some())
    }

    fn may_be_unnumbered_car(&self, reading: &Reading) -> bool {
        let yard = &*self.yard;
        self.trains().any(|train| {
            let numbered = train
                .formation()
                .cars()
                .iter()
                .filter(|it| !is_placeholder(&it.id))
                .count();
            let extents = train.extents(&train.makeup(yard));
            train
                .believed_consist(yard)
                .is_some_and(|it| it.cars as usize > numbered)
                && self
                    .run_in(train, reading, |end| extents[end].most)
                    .is_some()
        })
    }

    /// `None` if the fix is of no use.
    fn read_tag<'a>(&mut self, id: &'a str, fix: &Fix, retained: bool) -> Option<Reading<'a>> {
        let (yard, now, tags) = (&*self.yard, self.state.now, &mut self.state.tags);
        if tags.len() >= ParkedCars::MAX && !tags.contains_key(id) {
            let quietest = tags
                .iter()
                .min_by_key(|(_, tag)| tag.fixes.latest().map(|it| it.time));
            let quietest = quietest?.0.clone();
            tags.remove(&quietest);
            self.state.undecided_tags.remove(&quietest);
        }
        let fixes = &mut tags.entry(id.into()).or_default().fixes;
        let before = fixes.latest().copied();
        fixes.push(fix, SPACING, now, retained).then_some(())?;
        let sample = *fixes.latest().filter(|it| it.sigma <= LARGEST_SIGMA)?;
        // Positions alone drift by many metres among buildings, where a receiver's speed does not.
        let least = match fix.speed {
            Some(speed) if speed < STANDING => Metres::INFINITY,
            Some(_) => sample.sigma.max(Metres(3.0)),
            None => (sample.sigma * 5.0).max(Metres(5.0)),
        };
        let progress = fixes
            .progress(yard, 3)
            .filter(|_| now - sample.time <= FRESH);
        let (point, error) = (sample.point(yard), sample.error(yard));
        let has_stayed = |it: &Sample| {
            sample.time - it.time > FRESH && it.point(yard).distance_to(point) < error.0
        };
        Some(Reading {
            id,
            sample,
            before,
            point,
            error,
            movement: progress.filter(|it| it.distance >= least),
            is_still: fix
                .speed
                .map_or(fixes.samples().iter().any(has_stayed), |speed| {
                    speed < STANDING
                }),
        })
    }

    fn note_tilt(&mut self, id: &str) {
        let yard = &*self.yard;
        let by_tag = self.state.tags.get(id).and_then(|tag| tag.fixes.latest());
        let by_register = || {
            let point = yard
                .pose(*self.conditions().parked.get(id)?.places.first()?)?
                .point;
            Some((yard.projection().to_lat_lon(point), Metres::ZERO))
        };
        let found = by_tag.map(|it| (it.place, it.error(yard).min(LARGEST_SIGMA * 3.0)));
        // With no place at all it blocks no track, and still raises the alarm.
        let (place, error) = found.or_else(by_register).unwrap_or_default();
        self.raise_danger(id, DangerSign::Derailment { place, error });
    }

    fn has_misfitted_enough(&self, id: &str) -> bool {
        self.state
            .tags
            .get(id)
            .is_some_and(|tag| tag.misfits >= MISFITS_TO_ACT - 1)
    }

    /// Where the tag is along `train`, if that is within `extent` and the errors of both.
    fn run_in(
        &self,
        train: &Train,
        reading: &Reading,
        extent: impl Fn(End) -> Metres,
    ) -> Option<(End, Metres)> {
        let (locator, now) = (train.locator(), self.state.now);
        let lag = locator.speed() * (now - reading.sample.time.min(locator.time()) + Seconds(1.0));
        let slack = reading.error + locator.candidates().first()?.allowance();
        // The first choice of track may be the wrong one.
        let beside = slack + Metres(5.0) * f64::from(locator.candidates().len() > 1);
        train.run_to(&self.yard, self.switches(), reading.point, beside, |end| {
            extent(end) + slack + lag
        })
    }

    /// Returns whether the tag disagrees with the train that the register gives it.
    fn check_in_train(&mut self, reading: &Reading, loco: LocoId) -> bool {
        let (yard, now) = (&*self.yard, self.state.now);
        let is_comparable = |train: &&Train| {
            train.integrity(now) == Integrity::Tracked && now - reading.sample.time <= FRESH
        };
        let Some(train) = self.train(&loco).filter(is_comparable) else {
            return false;
        };
        let (makeup, places) = (train.makeup(yard), self.places_of(reading));
        let extents = train.extents(&makeup);
        let length = makeup.extent(true) + reading.error;
        let apart = train.distance_from(yard, reading.point);
        if places.is_empty()
            || apart <= Some(length + DRIFT)
            || self
                .run_in(train, reading, |end| extents[end].most)
                .is_some()
        {
            return false;
        }
        let is_plain = apart > Some(length + PLAINLY_APART);
        if is_plain || self.has_misfitted_enough(reading.id) {
            let stand = train
                .stands(yard)
                .first()
                .and_then(|it| yard.pose(it.position()));
            let is_parted = train.locator().is_moving()
                && !is_plain
                && stand.is_some_and(|it| Metres(it.point.distance_to(reading.point)) > length);
            // The register itself has asked whether the car was left, and this is the answer.
            let was_asked = train.formation().relation(reading.id).is_some();
            self.park_by_tag(reading, places, false);
            if !was_asked {
                self.raise_danger(reading.id, DangerSign::WrongConsist { loco, is_parted });
            }
        }
        true
    }

    /// Returns whether the car moves with no train.
    fn check_moving(&mut self, reading: &Reading, movement: Progress) -> bool {
        let (yard, now) = (self.yard.clone(), self.state.now);
        let longest = yard.file().fleet.longest_extent();
        let carries = |train: &Train| {
            let is_in_step = train.locator().is_moving()
                && (train.locator().speed() - movement.speed()).abs() <= SAME_SPEED;
            let (end, run) = self
                .run_in(train, reading, |_| longest)
                .filter(|_| is_in_step)?;
            Some((run, end == End::A, train.loco().clone()))
        };
        if let Some((run, is_at_a, loco)) = self.trains().filter_map(carries).min() {
            self.add_to_train(reading, loco, if is_at_a { End::A } else { End::B }, run);
            return false;
        }
        let may_carry = |train: &Train| match train.integrity(now) {
            Integrity::Tracked | Integrity::Absent => false,
            _ => crate::conflict::is_unaccounted_for(&yard, train, reading.point, now),
        };
        let places = self.places_of(reading);
        let with_train = self.state.tags.get(reading.id).and_then(|it| it.with_train);
        if places.is_empty()
            || self.trains().any(may_carry)
            || with_train.is_some_and(|at| now - at < MOVEMENT_LAGS)
        {
            return false;
        }
        if self.has_misfitted_enough(reading.id) {
            self.park_by_tag(reading, places, false);
            let (course_deg, speed) = (vector_to_course(movement.velocity), movement.speed());
            self.raise_danger(reading.id, DangerSign::RollingCar { course_deg, speed });
        }
        true
    }

    fn add_to_train(
        &mut self,
        reading: &Reading,
        loco: LocoId,
        end: End,
        run: Metres,
    ) -> Option<()> {
        let train = self.train(&loco)?;
        // With no consist the longest train counts already, and nothing says which of its cars this is.
        train.believed_consist(&self.yard)?;
        let cars = train
            .formation()
            .cars()
            .iter()
            .zip(train.car_places(&self.yard));
        let unnamed =
            cars.filter(|(car, place)| is_placeholder(&car.id) && place.end != Some(end.other()));
        let misses =
            unnamed.map(|(car, place)| (((place.near + place.far) / 2.0 - run).abs(), car));
        let nearest = misses
            .min_by_key(|(miss, _)| *miss)
            .filter(|(miss, car)| *miss < car.length * 0.75);
        if let Some(placeholder) = nearest.map(|(_, car)| car.id.clone()) {
            self.corrections().name(&placeholder, reading.id).ok()?;
            self.register_changed();
            return Some(());
        }
        if self.conditions().parked.get(reading.id).is_none() {
            self.park_by_tag(reading, self.places_of(reading), false)?;
        }
        self.shunt(&loco, |shunting| shunting.take_tagged(reading.id, end, run));
        self.train_changed(&loco);
        let is_parted = false;
        self.raise_danger(reading.id, DangerSign::WrongConsist { loco, is_parted });
        Some(())
    }

    fn check_standing(&mut self, reading: &Reading) -> Option<()> {
        let (yard, id) = (self.yard.clone(), reading.id);
        let is_undecided =
            self.conditions().parked.get(id).is_none() && self.may_be_unnumbered_car(reading);
        self.state
            .undecided_tags
            .extend(is_undecided.then(|| id.to_owned()));
        // Its next fixes will show whether that train has it.
        (!is_undecided && (reading.is_still || !self.is_at_moving_train(reading))).then_some(())?;
        let mut places = self.places_of(reading);
        let is_under_train = |place: &Position| {
            let here = yard.span(place.heading(), place.along(), place.along());
            self.train_views()
                .any(|it| it.body.iter().any(|span| span.overlap(here).is_some()))
        };
        let Some(parked) = self.conditions().parked.get(id) else {
            places.retain(|place| !is_under_train(place));
            return self.park_new_car(reading, places);
        };
        // A good place must not give way to a receiver's error, which can be several times its claim.
        let tolerance = libm::hypot(reading.sample.sigma.0 * 6.0 + 2.0, parked.error.0);
        let agrees = |place: &Position, point: Point| {
            yard.pose(*place)
                .is_none_or(|pose| pose.point.distance_to(point) <= tolerance)
        };
        if !parked.places.iter().any(|it| agrees(it, reading.point)) {
            (reading.sample.time >= parked.since).then_some(())?;
            places.retain(|place| !is_under_train(place));
            let is_rolling = |it: &Danger| it.name == id && it.is_rolling(self.state.now);
            return self.park_by_tag(
                reading,
                places,
                !self.conditions().dangers.iter().any(is_rolling),
            );
        }
        let before = reading.before?.point(&yard);
        let is_kept = |it: &Position| agrees(it, reading.point) || agrees(it, before);
        let mut entry = parked
            .only(&yard, &is_kept)
            .filter(|it| it.places.len() < parked.places.len())?;
        entry.is_place_unsure = entry.places.len() > 1;
        self.changes
            .set_parked(&mut self.state.conditions.parked, id, Some(entry));
        self.register_changed();
        Some(())
    }

    /// It may be a car that the register has with no number.
    fn park_new_car(&mut self, reading: &Reading, places: Vec<Position>) -> Option<()> {
        let yard = self.yard.clone();
        let is_there = |car: &Parked| {
            let mut poses = car
                .places
                .iter()
                .filter(|it| places.iter().any(|ours| ours.zone() == it.zone()));
            poses.any(|it| {
                yard.pose(*it)
                    .is_some_and(|it| it.point.distance_to(reading.point) < car.length.0 / 2.0)
            })
        };
        let unnamed = (self.conditions().parked.iter())
            .find(|(name, car)| is_placeholder(name) && is_there(car))
            .map(|(name, _)| name.clone());
        match unnamed {
            Some(placeholder) if places.len() == 1 => {
                self.corrections().name(&placeholder, reading.id).ok()?
            }
            // It may as well stand on the next track, so both count until the supervisor says.
            Some(placeholder) => {
                self.corrections().suggest_number(&placeholder, reading.id);
                self.park_by_tag(reading, places, false);
            }
            None => self.park_by_tag(reading, places, false)?,
        }
        self.register_changed();
        Some(())
    }

    /// On each track that the fix allows, the nearest first.
    fn places_of(&self, reading: &Reading) -> Vec<Position> {
        let snaps = self.yard.tracks_near(reading.point, reading.error);
        snaps.into_iter().map(|snap| snap.position).collect()
    }

    /// With `keeps_old`, its earlier places count too, until the next fix rules them out.
    fn park_by_tag(
        &mut self,
        reading: &Reading,
        places: Vec<Position>,
        keeps_old: bool,
    ) -> Option<()> {
        let all = &self.conditions().parked;
        let old = all.get(reading.id).cloned();
        (old.is_some() || all.iter().len() < ParkedCars::MAX).then_some(())?;
        self.corrections().place(reading.id, *places.first()?, None);
        let placed = self.conditions().parked.get(reading.id)?;
        let mut entry = Parked::near(&self.yard, places, placed.length, reading.error);
        (entry.details, entry.since) = (placed.details.clone(), reading.sample.time);
        if let Some(old) = old.filter(|_| keeps_old) {
            entry = entry.or(&old);
        }
        self.changes
            .set_parked(&mut self.state.conditions.parked, reading.id, Some(entry));
        self.register_changed();
        Some(())
    }
}
