//! Judges the trains against what is not another train: people, runaways, traps and cars left foul.

use std::collections::BTreeMap;

use super::{Danger, DangerSign, EmergencyCall, Engine, PersonAlertChange};
use crate::collect::CollectByInsertion;
use crate::conflict::{Conflict, Exposure, Kind, LeftCar, Presence, Runaway, Trap};
use crate::locate::{End, Train};
use crate::train::{LocoId, PersonId};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Level, Point, Span};

/// Drivers this near a runaway are told of it, even if it cannot reach them.
const NEAR_RUNAWAY: Metres = Metres(500.0);
/// A locomotive in neutral that touches a driven train, at its speed, is being hauled by it.
const HAULED_WITHIN: (Metres, Speed) = (Metres(10.0), Speed(0.6));
/// How long a driver is told that a tag has corrected the consist.
const CONSIST_TOLD_FOR: Seconds = Seconds(60.0);

/// Derived from the engine's state, as its `Traffic` is.
#[derive(Debug, Clone, Default)]
pub(super) struct Ground {
    pub people: BTreeMap<PersonId, Exposure>,
    traps: Vec<Trap>,
    runaways: Vec<PlacedRunaway>,
    left_cars: Vec<LeftCar>,
}

#[derive(Debug, Clone)]
struct PlacedRunaway {
    runaway: Runaway,
    point: Option<Point>,
    /// For drivers who are near it, and not on its way.
    nearby: Level,
    /// It is an advisory once it has probably stopped, somewhere on its way.
    highest: Level,
}

impl Engine {
    /// The track that granted work sites and derailed cars take up.
    pub fn blocked_track(&self) -> impl Iterator<Item = Span> {
        let blocking = self.ground.traps.iter().filter(|it| it.is_blocking());
        blocking.flat_map(Trap::spans)
    }

    /// The track that runaways are about to take.
    pub fn runaway_paths(&self) -> impl Iterator<Item = Span> {
        let rolling = self
            .ground
            .runaways
            .iter()
            .filter(|it| it.highest == Level::Warning);
        rolling.flat_map(|it| it.runaway.path(&self.yard))
    }

    /// The cars that have been left foul, or on a gradient.
    pub fn left_cars(&self) -> impl Iterator<Item = &LeftCar> {
        self.ground
            .left_cars
            .iter()
            .filter(|it| it.is_left(self.trains()))
    }

    /// The trains that are moving by themselves.
    pub fn rolling_trains(&self) -> impl Iterator<Item = &Train> {
        let is_live = |train: &Train| {
            self.presence(train.loco())
                .is_some_and(|it| !it.noses.is_empty())
        };
        self.trains()
            .filter(move |it| it.is_rolling() && is_live(it) && !self.is_hauled(it))
    }

    fn is_hauled(&self, train: &Train) -> bool {
        let (yard, (gap, speed)) = (&*self.yard, HAULED_WITHIN);
        let extent = |it: &Train| it.makeup(yard).extent(true);
        self.trains()
            .filter(|other| other.is_driven())
            .any(|other| {
                (other.locator().speed() - train.locator().speed()).abs() <= speed
                    && other
                        .distance_to(yard, train)
                        .is_some_and(|it| it <= extent(train) + extent(other) + gap)
            })
    }

    pub(super) fn place_left_cars(&mut self) {
        let parked = self.state.conditions.parked.iter();
        self.ground.left_cars = parked
            .filter_map(|(id, car)| LeftCar::of(&self.yard, id, car))
            .collect();
    }

    /// After the trains have been placed.
    pub(super) fn place_ground(&mut self) {
        let (yard, conditions) = (&*self.yard, self.conditions());
        let granted = conditions.sites.iter().filter(|it| it.granted.is_some());
        let mut traps = Vec::from_iter(Trap::derailers(yard));
        traps.extend(
            granted.map(|it| Trap::blocking(Kind::WorkSite, it.holder.as_str(), it.spans(yard))),
        );
        traps.extend(
            conditions
                .dangers
                .iter()
                .filter_map(|danger| match danger.sign {
                    DangerSign::Derailment { .. } => Some(Trap::blocking(
                        Kind::Derailment,
                        &danger.name,
                        danger.blocked(yard),
                    )),
                    DangerSign::LostSwitch => {
                        Some(Trap::unsure_switch(yard, yard.node_id(&danger.name).ok()?))
                    }
                    _ => None,
                }),
        );
        let mut runaways = Vec::from_iter(self.rolling_trains().map(|it| self.rolling_train(it)));
        runaways.extend(
            conditions
                .dangers
                .iter()
                .filter_map(|it| self.rolling_car(it)),
        );
        let people = self
            .people()
            .map(|it| (it.id().clone(), Exposure::of(yard, it, self.state.judged)));
        self.ground.people = people.collect_by_insertion();
        (self.ground.traps, self.ground.runaways) = (traps, runaways);
    }

    fn rolling_train(&self, train: &Train) -> PlacedRunaway {
        let (yard, locator) = (&*self.yard, train.locator());
        let (makeup, mut starts, mut lead) = (train.makeup(yard), Vec::new(), Metres::ZERO);
        let may_lead =
            |end: &End| locator.leading().is_none_or(|it| it == *end) || locator.may_be_reversed();
        for end in End::BOTH.into_iter().filter(may_lead) {
            lead = lead.max(train.pushed(yard, &makeup, end));
            starts.extend(
                locator
                    .likely_candidates(yard)
                    .iter()
                    .map(|it| it.facing(yard, end)),
            );
        }
        let track = self.state.track_state(yard);
        PlacedRunaway {
            runaway: Runaway::of_train(&track, train.loco(), &starts, lead, locator.speed()),
            point: None,
            nearby: Level::Clear,
            highest: Level::Warning,
        }
    }

    fn rolling_car(&self, danger: &Danger) -> Option<PlacedRunaway> {
        let is_rolling = danger.is_rolling(self.state.now);
        Some(PlacedRunaway {
            runaway: self.runaway_of(&self.state.track_state(&self.yard), danger)?,
            point: self.danger_point(danger),
            // It may have come from their own train, and may roll back.
            nearby: Level::Warning,
            highest: if is_rolling {
                Level::Warning
            } else {
                Level::Advisory
            },
        })
    }

    /// After news that bears on everyone.
    pub(super) fn judge_ground(&mut self, found: &mut Vec<Conflict>) {
        self.place_ground();
        let mut for_people = Vec::new();
        for presence in self.trains().filter_map(|it| self.presence(it.loco())) {
            self.judge_fixed(presence, found);
            self.ground
                .people
                .values()
                .for_each(|it| self.meet(presence, it, found, &mut for_people));
        }
        for exposure in self.ground.people.values() {
            self.warn_of_runaways(exposure, &mut for_people);
        }
        for left in self.left_cars() {
            let car = self.conditions().parked.get(&left.id);
            found.extend(
                car.into_iter()
                    .flat_map(|car| left.conflicts(car, self.state.now)),
            );
        }
        found.extend(
            self.conditions()
                .dangers
                .iter()
                .filter_map(|it| self.wrong_consist(it)),
        );
        self.calls_of_people(found);
        found.retain(|it| self.own.is_some() || self.train(&it.loco).is_some());
        self.post_for_people(for_people);
    }

    /// After news of one train.
    pub(super) fn judge_train_on_ground(&mut self, loco: &LocoId, found: &mut Vec<Conflict>) {
        let mut for_people = Vec::new();
        if let Some(presence) = self.presence(loco) {
            self.judge_fixed(presence, found);
            self.ground
                .people
                .values()
                .for_each(|it| self.meet(presence, it, found, &mut for_people));
        }
        self.post_for_people(for_people);
    }

    /// After news of one person.
    pub(super) fn judge_person(&mut self, id: &PersonId) {
        let Some(person) = self.person(id).filter(|it| it.is_on_duty()) else {
            self.ground.people.remove(id);
            return;
        };
        let exposure = Exposure::of(&self.yard, person, self.state.now);
        let (mut found, mut for_people) = (Vec::new(), Vec::new());
        for presence in self.trains().filter_map(|it| self.presence(it.loco())) {
            self.meet(presence, &exposure, &mut found, &mut for_people);
        }
        self.warn_of_runaways(&exposure, &mut for_people);
        self.calls_of_people(&mut found);
        self.ground.people.insert(id.clone(), exposure);
        self.post(found);
        self.post_for_people(for_people);
    }

    fn is_alerted(&self, person: &PersonId) -> bool {
        self.own.is_none() || self.own_person.as_ref() == Some(person)
    }

    fn is_own(&self, train: &Presence) -> bool {
        self.own.is_none() || self.own.as_ref() == train.loco()
    }

    fn meet(
        &self,
        train: &Presence,
        person: &Exposure,
        found: &mut Vec<Conflict>,
        for_people: &mut Vec<(PersonId, Conflict)>,
    ) {
        if self.is_own(train) || self.is_alerted(person.person()) {
            let meeting = person.meet(&self.yard, train, &self.conditions().parked);
            found.extend(meeting.driver);
            for_people.extend(meeting.person.map(|it| (person.person().clone(), it)));
        }
    }

    fn judge_fixed(&self, train: &Presence, found: &mut Vec<Conflict>) {
        if !self.is_own(train) {
            return;
        }
        let yard = &*self.yard;
        found.extend(
            self.ground
                .traps
                .iter()
                .filter_map(|trap| trap.judge(yard, train)),
        );
        for placed in &self.ground.runaways {
            let apart = || {
                self.train(train.loco()?)?
                    .distance_from(yard, placed.point?)
            };
            let is_near = apart().is_some_and(|apart| apart <= NEAR_RUNAWAY);
            let conflict = placed.runaway.warn_driver(
                yard,
                train,
                if is_near { placed.nearby } else { Level::Clear },
            );
            found.extend(conflict.map(|it| placed.capped(it)));
        }
    }

    fn warn_of_runaways(&self, person: &Exposure, for_people: &mut Vec<(PersonId, Conflict)>) {
        let warn =
            |it: &PlacedRunaway| Some(it.capped(it.runaway.warn_person(&self.yard, person)?));
        for_people.extend(
            self.ground
                .runaways
                .iter()
                .filter_map(warn)
                .map(|it| (person.person().clone(), it)),
        );
    }

    fn wrong_consist(&self, danger: &Danger) -> Option<Conflict> {
        let DangerSign::WrongConsist { loco, is_parted } = &danger.sign else {
            return None;
        };
        let level = if *is_parted {
            Level::Warning
        } else {
            Level::Advisory
        };
        (self.state.now - danger.seen < CONSIST_TOLD_FOR).then(|| Conflict {
            object: Some(danger.name.clone()),
            ..Conflict::new(loco.clone(), Kind::WrongConsist, level)
        })
    }

    fn calls_of_people(&self, found: &mut Vec<Conflict>) {
        for caller in self.people_calling() {
            // Where the caller is not known to be, every train stops.
            let point = (caller
                .latest()
                .filter(|_| !caller.is_silent(self.state.now)))
            .map(|it| it.point(&self.yard));
            let is_near = |train: &&Train| {
                let apart = point.and_then(|point| train.distance_from(&self.yard, point));
                apart.is_none_or(|apart| apart <= EmergencyCall::RANGE)
            };
            found.extend(self.locos_to_stop(is_near).map(|loco| Conflict {
                object: Some(caller.id().to_string()),
                ..Conflict::new(loco.clone(), Kind::EmergencyStop, Level::Warning)
            }));
        }
    }

    fn post_for_people(&mut self, mut found: Vec<(PersonId, Conflict)>) {
        found.retain(|(person, _)| self.is_alerted(person));
        while let Some((person, _)) = found.first().cloned() {
            let own = found.extract_if(.., |(it, _)| *it == person);
            let own = own.map(|(_, conflict)| Conflict {
                is_for_person: true,
                ..conflict
            });
            let board = self.state.person_boards.entry(person.clone()).or_default();
            board.post(Vec::from_iter(own).into_iter(), self.state.now, |change| {
                let person = person.clone();
                self.person_alerts
                    .push(PersonAlertChange { person, change });
            });
        }
    }

    pub(super) fn lower_alerts_of_people(&mut self) {
        let now = self.state.now;
        self.state.person_boards.retain(|person, board| {
            board.lower(now, |change| {
                let person = person.clone();
                self.person_alerts
                    .push(PersonAlertChange { person, change });
            });
            board.drop_old_figures(now, |_| false);
            !board.is_empty()
        });
    }
}

impl PlacedRunaway {
    fn capped(&self, conflict: Conflict) -> Conflict {
        Conflict {
            level: conflict.level.min(self.highest),
            ..conflict
        }
    }
}
