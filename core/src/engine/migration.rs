//! Moving an engine to another version of the yard.

use std::sync::Arc;

use super::{Action, Engine, Output, PersonAlertChange, Refusal};
use crate::collect::CollectByInsertion;
use crate::crossing::{CrossingChange, Mode, Plan};
use crate::yard::{LookupError, SwitchReport, Switches, Yard, YardMapping, ZoneId};

impl Engine {
    /// Moves to another version of the yard, as [`YardMapping`] says. A train whose track is gone
    /// is unplaced until its fixes lie on one. Other engines need [`Self::share`] afterwards.
    ///
    /// # Errors
    /// If it has no place for a parked car, a closure, a work site or a temporary limit. Nothing then changes.
    pub fn change_yard(&mut self, yard: Arc<Yard>) -> Result<(), Refusal> {
        let old = self.yard.clone();
        let mapping = YardMapping {
            old: &old,
            new: &yard,
        };
        if !mapping.keeps_numbers() {
            self.renumber(mapping)?;
        }
        self.yard = yard.clone();
        self.place_trains();
        self.place_parked();
        self.place_ground();
        self.migrate_crossings(mapping);
        self.judge_all();
        Ok(())
    }

    /// The orders that lift each closure, work site and temporary limit for which `yard` has no track.
    pub fn restrictions_to_lift(&self, yard: &Yard) -> Vec<Action> {
        let (old, restrictions) = (&*self.yard, &self.conditions().restrictions);
        let if_gone = |zone: &ZoneId| {
            let is_gone = YardMapping { old, new: yard }.zones(*zone).is_empty();
            is_gone.then(|| old[*zone].id.clone())
        };
        let closed = restrictions.closed.iter().filter_map(if_gone);
        let limited = restrictions.speed_limits.keys().filter_map(if_gone);
        let speed_kmh = None;
        let sites = self.conditions().sites.iter();
        let lost = sites.filter(|it| it.redrawn(YardMapping { old, new: yard }).is_err());
        (closed.map(|zone| Action::ReopenTrack { zone }))
            .chain(lost.map(|it| Action::HandBackSite {
                site: it.id.clone(),
                holder: it.holder.clone(),
            }))
            .chain(limited.map(|zone| Action::LimitSpeed { zone, speed_kmh }))
            .collect()
    }

    fn renumber(&mut self, mapping: YardMapping) -> Result<(), LookupError> {
        let YardMapping { old, new } = mapping;
        let restrictions = self.conditions().restrictions.redrawn(old, new)?;
        let sites = self.conditions().sites.iter().map(|it| it.redrawn(mapping));
        let sites = sites.collect::<Result<_, _>>()?;
        let lost = self.cars_without_track(new).pop();
        if let Some(cars) = lost.and_then(|name| self.conditions().parked.get(&name)) {
            return Err(LookupError::Zone(old[cars.places[0].zone()].id.clone()));
        }
        let state = &mut self.state;
        (state.conditions.restrictions, state.conditions.sites) = (restrictions, sites);
        state.conditions.parked = state.conditions.parked.redrawn(old, new);
        for train in state.trains.values_mut() {
            *train = train.redrawn(old, new);
        }
        let mut switches = Switches::default();
        for (node, report) in state.switches.iter() {
            if let Some((node, set)) = mapping.setting(node, report.set) {
                switches.report(node, Some(SwitchReport { set, ..*report }), state.now);
            }
        }
        state.switches = switches;
        let thrown = std::mem::take(&mut state.thrown).into_iter();
        state.thrown = thrown
            .filter_map(|(node, at)| Some((mapping.node(node)?, at)))
            .collect_by_insertion();
        // Alerts name track by number. Those that still hold rise again within the same call.
        (state.board).clear(state.now, |change| self.outputs.push(Output::Alert(change)));
        for (person, mut board) in std::mem::take(&mut state.person_boards) {
            board.clear(state.now, |change| {
                let person = person.clone();
                self.person_alerts
                    .push(PersonAlertChange { person, change });
            });
        }
        Ok(())
    }

    fn migrate_crossings(&mut self, mapping: YardMapping) {
        let (now, is_in_charge) = (self.state.now, self.own.is_none());
        let old = std::mem::replace(&mut self.crossing_plans, Plan::all(&self.yard).into());
        let new = self.crossing_plans.clone();
        let is_controlled = |plan: &&Plan| is_in_charge && !plan.is_standalone;
        for plan in old.iter().filter(is_controlled) {
            // Nothing will close this road again, so it must not be left open.
            if !new.iter().filter(is_controlled).any(|it| it.id == plan.id) {
                self.outputs.push(Output::Crossing(CrossingChange {
                    time: now,
                    crossing: plan.id.clone(),
                    mode: Mode::Failure,
                    warning: true,
                }));
            }
        }
        (self.state.crossings).migrate(
            [(mapping.old, &old), (mapping.new, &new)],
            is_in_charge,
            now,
        );
        self.decide_crossings();
    }
}
