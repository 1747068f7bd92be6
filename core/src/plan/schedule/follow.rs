//! One load's way through the plants. Its torpedo holds each until it can set off for the next.

use super::{
    Choice, Itinerary, LATE_TAP_WEIGHT, OpenCharge, Plants, Scheduler, Start, Target, Visit,
};
use crate::plan::orders::{Process, minutes};
use crate::plan::site::PlaceId;
use crate::units::Seconds;

/// A torpedo that would wait this long in a plant goes to a siding, and leaves the plant to others.
const LONG_WAIT: Seconds = Seconds(45.0 * 60.0);
/// For a shorter wait than this, no torpedo goes to a siding even from a furnace.
const SHORT_WAIT: Seconds = Seconds(5.0 * 60.0);
/// For the further transfer by way of a siding, in seconds of hot-metal time.
const PARKING_COST: f64 = 600.0;
/// From this age iron costs more with each minute, so that the oldest is converted first.
const OLD_IRON: Seconds = Seconds(2.0 * 3600.0);
/// Iron with no charge is costed as if it were converted this long from now.
const NO_CHARGE_WAIT: Seconds = Seconds(8.0 * 24.0 * 3600.0);
/// For a load that passes over the next charge because it has had another pretreatment.
const OUT_OF_TURN_COST: f64 = 1800.0;
/// Transfers take longer than the schedule allows, so a treatment ends this long before an outage.
const BEFORE_OUTAGE: Seconds = Seconds(5.0 * 60.0);

/// What a load lacks that cannot be followed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Missing {
    Torpedo,
    RouteToFurnace,
    Charge,
    WayOn,
}

/// Where a load stands on its way.
#[derive(Debug, Clone, Copy)]
struct Halt {
    place: PlaceId,
    ready: Seconds,
    /// The plant there may still work on it.
    is_waiting: bool,
}

impl Scheduler<'_> {
    /// `plants` are of no more use if it fails.
    pub(super) fn follow(
        &self,
        plants: &mut Plants,
        choice: &Choice,
    ) -> Result<Itinerary, Missing> {
        let (start, mut way) = (&self.starts[&choice.load], Itinerary::default());
        let (place, ready) = match start.at {
            Some(at) => at,
            None => self.tap(plants, start, &mut way)?,
        };
        let (load, is_waiting) = (start.load, start.is_waiting);
        let (mut at, tapped) = (
            Halt {
                place,
                ready,
                is_waiting,
            },
            load.tapped.unwrap_or(ready),
        );
        let Target::Charge(converter) = choice.target else {
            self.park(plants, &mut at, &mut way);
            way.cost += load.weight * (self.situation.now + NO_CHARGE_WAIT - tapped).0;
            return Ok(way);
        };
        let charge = self.take_charge(plants, start, converter, &mut way)?;
        let needs_deslagging = charge.demand.deslag && !load.is_deslagged;
        for (process, is_needed) in [
            (Process::Pretreat, !load.has_pretreatment_for(charge.demand)),
            (Process::Deslag, needs_deslagging),
            (Process::Convert, true),
        ] {
            if !is_needed {
                continue;
            }
            let next = |plants: &Plants, at| {
                self.visit(plants, choice, charge, (process, needs_deslagging), at)
            };
            let mut visit = next(plants, at);
            let patience = if choice.keeps_plant {
                Seconds::INFINITY
            } else {
                LONG_WAIT
            };
            let vacate_by = if at.place == place {
                start.vacate_by
            } else {
                Seconds::INFINITY
            };
            let latest = vacate_by
                .min(at.ready + patience)
                .max(at.ready + SHORT_WAIT + self.allowance);
            let stays = |visit: Visit| visit.called <= latest || visit.place == Some(at.place);
            if !visit.is_some_and(stays) && self.park(plants, &mut at, &mut way) {
                visit = next(plants, at);
            }
            let visit = visit.ok_or(Missing::WayOn)?;
            plants.places[at.place].free = visit.called;
            at = Halt {
                place: visit.place.unwrap_or(at.place),
                ready: visit.starts + visit.duration,
                is_waiting: false,
            };
            way.visits.push(visit);
        }
        let age = at.ready - minutes(self.site.treatment.convert_min) - tapped;
        let excess = (age - OLD_IRON).max(Seconds::ZERO);
        way.cost += load.weight * (age.0 + excess.0 * (excess / OLD_IRON));
        let emptied = at.ready + self.allowance;
        plants.places[at.place].free = emptied;
        if plants.spare < self.starts.len() {
            plants.returning.push(emptied);
        }
        way.emptied = Some(emptied);
        Ok(way)
    }

    /// Returns the furnace, and when the tap ends.
    fn tap(
        &self,
        plants: &mut Plants,
        start: &Start,
        way: &mut Itinerary,
    ) -> Result<(PlaceId, Seconds), Missing> {
        let (load, furnace) = (start.load, &mut plants.places[start.load.furnace]);
        let mut called = furnace.free;
        let mut arrives = called;
        if !std::mem::take(&mut furnace.has_empty) {
            let supply = self.allowance + self.transfers[self.anywhere()][load.furnace];
            (called + supply)
                .0
                .is_finite()
                .then_some(())
                .ok_or(Missing::RouteToFurnace)?;
            called = called.max(plants.take_empty().ok_or(Missing::Torpedo)?);
            arrives = called + supply;
        }
        let first_start = |from| {
            self.situation
                .first_start(load.furnace, from, load.duration)
        };
        let starts = first_start(load.due.max(arrives));
        way.cost = LATE_TAP_WEIGHT * (starts - first_start(load.due)).0;
        way.visits.push(Visit {
            place: Some(load.furnace),
            called,
            not_before: load.due,
            starts,
            duration: load.duration,
            held_until: Seconds::ZERO,
        });
        plants.places[load.furnace].free = Seconds::INFINITY;
        Ok((load.furnace, starts + load.duration))
    }

    /// Takes the load from a plant to a siding, and tells whether that could be done.
    fn park(&self, plants: &mut Plants, at: &mut Halt, way: &mut Itinerary) -> bool {
        let is_in_plant = at.place != self.anywhere() && self.site.process(at.place).is_some();
        if !is_in_plant || self.to_siding[at.place] == Seconds::INFINITY {
            return false;
        }
        let called = at.ready + self.allowance;
        let starts = called + self.to_siding[at.place];
        plants.places[at.place].free = called;
        way.cost += PARKING_COST;
        way.visits.push(Visit {
            place: None,
            called,
            not_before: Seconds::ZERO,
            starts,
            duration: Seconds::ZERO,
            held_until: Seconds::ZERO,
        });
        *at = Halt {
            place: self.anywhere(),
            ready: starts,
            is_waiting: false,
        };
        true
    }

    /// The next charge of `converter`, or a later one that saves the load a second pretreatment.
    fn take_charge(
        &self,
        plants: &mut Plants,
        start: &Start,
        converter: Option<PlaceId>,
        way: &mut Itinerary,
    ) -> Result<&OpenCharge<'_>, Missing> {
        let queue = converter.unwrap_or(self.anywhere());
        let state = &mut plants.places[queue];
        let open = &self.charges[queue][usize::from(state.first_open)..];
        let suits = |turn: &usize| {
            let is_untreated = start.load.pretreated.is_none();
            state.taken >> turn & 1 == 0
                && (is_untreated || start.load.has_pretreatment_for(open[*turn].demand))
        };
        let turn = (0..open.len().min(u8::BITS as usize - 1))
            .find(suits)
            .unwrap_or(0);
        let charge = open.get(turn).ok_or(Missing::Charge)?;
        state.taken |= 1 << turn;
        let given = state.taken.trailing_ones();
        state.first_open += given as u16;
        state.taken >>= given;
        way.cost += OUT_OF_TURN_COST * turn as f64;
        way.charge = Some(charge.key);
        Ok(charge)
    }

    fn visit(
        &self,
        plants: &Plants,
        choice: &Choice,
        charge: &OpenCharge,
        (process, needs_deslagging): (Process, bool),
        at: Halt,
    ) -> Option<Visit> {
        let (treatment, demand) = (&self.site.treatment, charge.demand);
        let is_in_reach = |it: &&PlaceId| self.transfers[self.anywhere()][**it] < Seconds::INFINITY;
        let own = demand.converter.as_ref().filter(is_in_reach);
        let converters = own.map_or(&*self.converters, std::slice::from_ref);
        let after_bay = if needs_deslagging {
            &self.deslaggers
        } else {
            converters
        };
        let (wish, places, next, duration) = match process {
            Process::Pretreat => (choice.bay, &*self.bays, after_bay, charge.pretreatment),
            Process::Deslag => (
                choice.deslagger,
                &*self.deslaggers,
                converters,
                minutes(treatment.deslag_min),
            ),
            _ => (
                demand.converter,
                &*self.converters,
                &[][..],
                minutes(treatment.convert_min),
            ),
        };
        let not_before = demand
            .not_before
            .filter(|_| process == Process::Convert)
            .unwrap_or_default();
        // Each with the time at which the load could be in its next plant, and whether it meets an outage.
        let offer = |place: PlaceId| {
            let called = match place == at.place {
                true => Some(at.ready).filter(|_| at.is_waiting)?,
                false => at.ready.max(plants.places[place].free) + self.allowance,
            };
            let transfer = self.transfers[at.place][place];
            let earliest = (called + transfer).max(not_before);
            let starts = self
                .situation
                .first_start(place, earliest, duration + BEFORE_OUTAGE);
            let is_down = starts > earliest;
            let held_until = if is_down {
                starts - transfer
            } else {
                Seconds::ZERO
            };
            let onward = next.iter().map(|next| self.transfers[place][*next]).min();
            let visit = Visit {
                place: Some(place),
                called: called.max(held_until),
                not_before,
                starts,
                duration,
                held_until,
            };
            // Of two that start at once, the one that takes the torpedo sooner frees the plant before.
            let goes_on = (starts + onward.unwrap_or_default(), called + transfer);
            goes_on.0.0.is_finite().then_some((goes_on, is_down, visit))
        };
        // A charge moves only from a converter that is down or out of reach, and not from a busy one.
        let is_held =
            |place: PlaceId| place != at.place && plants.places[place].free == Seconds::INFINITY;
        if process == Process::Convert && own.is_some_and(|it| is_held(*it) && !self.is_down(*it)) {
            return None;
        }
        let wished = wish.and_then(offer).filter(|(_, is_down, _)| !is_down);
        let quickest = || {
            places
                .iter()
                .copied()
                .filter_map(offer)
                .min_by_key(|it| it.0)
        };
        wished.or_else(quickest).map(|(.., visit)| visit)
    }

    fn is_down(&self, plant: PlaceId) -> bool {
        let now = self.situation.now;
        self.situation.first_start(plant, now, Seconds(1.0)) > now
    }
}

impl Plants {
    /// When the next empty torpedo can be fetched.
    fn take_empty(&mut self) -> Option<Seconds> {
        if let Some(spare) = self.spare.checked_sub(1) {
            self.spare = spare;
            return Some(Seconds::ZERO);
        }
        let first = (0..self.returning.len()).min_by_key(|it| self.returning[*it])?;
        Some(self.returning.swap_remove(first))
    }
}
