//! Holding the plan in force against the torpedo register.

use std::collections::BTreeSet;

use super::{Cause, Dispatch};
use crate::plan::observed::Observed;
use crate::units::Seconds;

/// The register has to have a torpedo elsewhere for this long, since drivers key a drop in late.
const MISPLACED_FOR: Seconds = Seconds(60.0);

impl Dispatch {
    /// Takes in the closures, the parked cars that are in the way, and every torpedo that has been
    /// added, moved by hand, removed or taken out of service.
    pub fn observe(&mut self, observed: &Observed) {
        let hauled = self.traffic.hauled();
        let has_changed =
            self.situation.follow_service(observed) | self.follow_places(observed, &hauled);
        if has_changed | self.forget_removed(observed, &hauled) {
            self.traffic.drop_waiting();
            self.ask(Cause::Torpedo);
        }
        self.set_closed(&self.situation.closures(&self.site, observed, &hauled));
        let obstacles = self.situation.obstacles(&self.site, observed, &hauled);
        let strays = obstacles
            .into_iter()
            .filter(|car| !car.is_out_of_service && self.situation.find_torpedo(&car.id).is_some());
        self.strays = strays.map(|car| car.id.clone()).collect();
    }

    /// The torpedoes that have dropped out of the plan because the register has them on open track.
    /// That may be a wrong place, so somebody has to look.
    pub fn strays(&self) -> &[String] {
        &self.strays
    }

    fn follow_places(&mut self, observed: &Observed, hauled: &BTreeSet<usize>) -> bool {
        let (now, mut has_changed) = (self.situation.now, false);
        let before = std::mem::take(&mut self.misplaced);
        for difference in self.situation.differences(&self.site, observed, hauled) {
            let since = before.get(&difference.car.id).copied().unwrap_or(now);
            let mut places = difference.places.into_iter().flatten();
            // A plant that is working on a torpedo knows better where it is.
            let is_in_plant = difference.places[0].is_some_and(|it| self.plants[it].is_busy);
            if now - since >= MISPLACED_FOR
                && !is_in_plant
                && !places.any(|it| self.traffic.is_running_at(it))
                && self.situation.has_room_for(&self.site, difference)
            {
                self.situation.settle(&self.site, observed, difference);
                self.situation.stand_locos_at_stock();
                has_changed = true;
            } else {
                self.misplaced.insert(difference.car.id.clone(), since);
            }
        }
        has_changed
    }

    /// A torpedo that a supervisor has taken off the map is out of the plan, with any iron in it.
    fn forget_removed(&mut self, observed: &Observed, hauled: &BTreeSet<usize>) -> bool {
        let listed = BTreeSet::from_iter(
            observed
                .cars
                .iter()
                .filter_map(|car| self.situation.find_torpedo(&car.id)),
        );
        let gone = Vec::from_iter(self.registered.difference(&listed).copied());
        self.registered = listed;
        let mut has_changed = false;
        for torpedo in gone {
            let place = self.situation.place_of(torpedo);
            if hauled.contains(&torpedo) || place.is_some_and(|it| self.traffic.is_running_at(it)) {
                self.registered.insert(torpedo);
                continue;
            }
            self.situation.remove(torpedo);
            has_changed = true;
        }
        has_changed
    }

    /// Each torpedo that the register has had for some time where the plan cannot follow it, with
    /// the id of the zone on which the plan has it.
    pub fn misplaced(&self) -> impl Iterator<Item = (&String, &String)> {
        let lasting = self
            .misplaced
            .iter()
            .filter(|(_, since)| self.situation.now - **since > MISPLACED_FOR);
        lasting.filter_map(|(id, _)| {
            let place = self.situation.place_of(self.situation.find_torpedo(id)?)?;
            Some((id, &self.site.yard[self.site.zone(place)].id))
        })
    }
}
