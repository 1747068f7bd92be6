//! What people on the ground send and say, and the alerts that they are given.

use serde::{Deserialize, Serialize};

use super::device_input::in_range;
use super::{EmergencyCall, Engine, Output, Refusal, Shared};
use crate::alert::{Acknowledgement, Alert, AlertChange, AlertId, Board};
use crate::conflict::{Exposure, is_unaccounted_for};
use crate::locate::{Declaration, Fix, Person, Work};
use crate::train::{LocoId, PersonId};
use crate::units::{Seconds, Timestamp};
use crate::yard::Point;

/// Someone who is off duty, or clear of the track, is forgotten after this long a silence.
const FORGOTTEN_AFTER: Seconds = Seconds(600.0);

/// A person's alert that begins, ends, or changes its level.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PersonAlertChange {
    /// Who is alerted.
    pub person: PersonId,
    /// Its `loco` is the train that endangers them.
    pub change: AlertChange,
}

impl Engine {
    /// Messages from any further person are refused.
    pub const MAX_PEOPLE: usize = 500;

    /// Has an engine that alerts one driver alert this person too, on their own phone.
    pub fn alert_person(&mut self, person: Option<PersonId>) {
        self.own_person = person;
    }

    /// `None` if they have not been heard of, or have been forgotten.
    pub fn person(&self, id: &PersonId) -> Option<&Person> {
        self.state.people.get(id)
    }

    /// Those who are on duty, in the order of their ids.
    pub fn people(&self) -> impl Iterator<Item = &Person> + Clone {
        self.state.people.values().filter(|it| it.is_on_duty())
    }

    /// Whether a train could hit them where they were last seen.
    pub fn is_on_track(&self, id: &PersonId) -> bool {
        self.ground
            .people
            .get(id)
            .is_some_and(Exposure::is_on_track)
    }

    /// Whether every train that could come near `point` has a position that can be relied on.
    pub fn knows_trains_near(&self, point: Point) -> bool {
        !self
            .trains()
            .any(|train| is_unaccounted_for(&self.yard, train, point, self.state.now))
    }

    /// The most urgent first.
    pub fn person_alerts(&self, id: &PersonId) -> Vec<&Alert> {
        let board = self.state.person_boards.get(id);
        let mut alerts = Vec::from_iter(board.into_iter().flat_map(Board::alerts));
        tiny_sort::stable::sort_by_key(&mut alerts, |alert| alert.priority());
        alerts
    }

    /// The oldest change to a person's alerts that has not been taken.
    pub fn poll_person_alert(&mut self) -> Option<PersonAlertChange> {
        self.person_alerts.0.pop_front()
    }

    pub(crate) fn acknowledge_for_person(&mut self, id: &PersonId, alert: AlertId) {
        let (by, at) = (id.to_string(), self.state.now);
        if let Some(board) = self.state.person_boards.get_mut(id) {
            board.acknowledge_subject(alert, Acknowledgement { by, at });
        }
    }

    pub(crate) fn handle_person_fix(
        &mut self,
        id: &PersonId,
        fix: &Fix,
        retained: bool,
    ) -> Result<(), Refusal> {
        in_range(fix.implausible_field().filter(|_| !fix.place.is_on_earth()))?;
        let now = self.state.now;
        // What the broker has kept is no sign that somebody is at work.
        if retained && self.person(id).is_none() && now - fix.time > FORGOTTEN_AFTER {
            return Ok(());
        }
        self.admit_person(id)?;
        let state = &mut self.state;
        if let Some(person) = state.people.get_mut(id)
            && person.handle_fix(&self.yard, fix, now, retained)
        {
            person.follow_ride((&self.yard, &state.switches), state.trains.values(), now);
            self.person_changed(id);
        }
        Ok(())
    }

    pub(crate) fn declare(
        &mut self,
        id: &PersonId,
        declaration: Declaration,
    ) -> Result<(), Refusal> {
        let latest = self.state.now + super::sharing::CLOCKS_AGREE_WITHIN;
        let is_past =
            declaration.time <= latest && declaration.called.is_none_or(|it| it <= latest);
        in_range((!is_past).then_some("time (not in the future)"))?;
        self.admit_person(id)?.declare(declaration);
        self.person_changed(id);
        Ok(())
    }

    pub(super) fn set_crew(&mut self, id: &PersonId, loco: Option<LocoId>) -> Result<(), Refusal> {
        let person = self
            .person(id)
            .ok_or_else(|| Refusal::UnknownPerson(id.clone()))?;
        if let Work::Between(_) = person.declaration().work {
            return Err(Refusal::IsBetween(id.clone()));
        }
        self.change_declaration(id, |it| it.work = loco.map_or(Work::Alone, Work::Beside))
    }

    pub(super) fn sign_off_person(&mut self, id: &PersonId) -> Result<(), Refusal> {
        let person = self
            .person(id)
            .ok_or_else(|| Refusal::UnknownPerson(id.clone()))?;
        if matches!(person.declaration().work, Work::Between(_))
            && !person.is_silent(self.state.now)
        {
            return Err(Refusal::IsBetween(id.clone()));
        }
        self.change_declaration(id, |it| (it.work, it.called) = (Work::OffDuty, None))
    }

    pub(super) fn end_calls_of_people(&mut self) {
        let callers = self.people().filter(|it| it.declaration().called.is_some());
        for id in Vec::from_iter(callers.map(|it| it.id().clone())) {
            _ = self.change_declaration(&id, |it| it.called = None);
        }
    }

    /// Those whose emergency stop is in force.
    pub fn people_calling(&self) -> impl Iterator<Item = &Person> {
        let lasts = |called: Timestamp| self.state.now - called < EmergencyCall::LASTS;
        self.people()
            .filter(move |it| it.declaration().called.is_some_and(lasts))
    }

    /// It is later than the one before, even within the same millisecond.
    pub(crate) fn change_declaration(
        &mut self,
        id: &PersonId,
        change: impl FnOnce(&mut Declaration),
    ) -> Result<(), Refusal> {
        let now = self.state.now;
        let mut declaration = self.admit_person(id)?.declaration().clone();
        change(&mut declaration);
        declaration.time = now.max(declaration.time + Seconds(0.001));
        self.admit_person(id)?.declare(declaration);
        self.person_changed(id);
        Ok(())
    }

    pub(super) fn adopt_person(&mut self, person: Person) -> Result<(), Refusal> {
        let id = person.id().clone();
        self.admit_person(&id)?.merge(person);
        self.judge_person(&id);
        Ok(())
    }

    /// Forgets those who are silent, unless `is_known` holds for them.
    pub(crate) fn forget_silent_people(&mut self, is_known: impl Fn(&PersonId) -> bool) {
        let now = self.state.now;
        self.state
            .people
            .retain(|id, person| is_known(id) || !person.is_silent(now));
    }

    /// Nobody is forgotten who may be lying on the track, or who holds a train.
    pub(super) fn age_people(&mut self) {
        let (now, ground) = (self.state.now, &self.ground);
        self.state.people.retain(|id, person| {
            person.end_silent_ride(now);
            now - person.heard() < FORGOTTEN_AFTER
                || matches!(person.declaration().work, Work::Between(_))
                || ground.people.get(id).is_some_and(Exposure::is_on_track)
        });
    }

    fn admit_person(&mut self, id: &PersonId) -> Result<&mut Person, Refusal> {
        let (people, now) = (&mut self.state.people, self.state.now);
        if people.len() >= Self::MAX_PEOPLE && !people.contains_key(id) {
            // Those who are far from any track give way, so that stray ids cannot shut a real person out.
            let is_needless = |it: &&Person| {
                !self
                    .ground
                    .people
                    .get(it.id())
                    .is_some_and(Exposure::is_on_track)
                    && it.declaration().work.loco().is_none()
            };
            let quietest = people
                .values()
                .filter(is_needless)
                .min_by_key(|it| it.heard());
            people.remove(&quietest.ok_or(Refusal::TooManyPeople)?.id().clone());
        }
        Ok(people
            .entry(id.clone())
            .or_insert_with(|| Person::new(id.clone(), now)))
    }

    fn person_changed(&mut self, id: &PersonId) {
        if let Some(person) = self.person(id).cloned() {
            self.outputs
                .push(Output::Shared(Shared::Person(Box::new(person))));
        }
        self.judge_person(id);
    }
}
