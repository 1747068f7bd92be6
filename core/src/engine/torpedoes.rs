//! What supervisors, plants and the dispatcher say of torpedoes, and the records that follow.

use super::device_input::{in_range, train_entry};
use super::{Engine, Refusal, RegisterChange, TorpedoOrder};
use crate::locate::{Delivery, ParkedCars};
use crate::register::{
    Corrections, Lining, LiningLimit, Plant, PlantReport, PlantState, Records, Register,
    RegisterError,
};
use crate::train::{Load, LocoId, is_new_name, is_placeholder};
use crate::units::{Metres, Tonnes};

const MAX_REASON_CHARS: usize = 200;

impl Engine {
    /// Every torpedo, parked or in a train, with its record.
    pub fn register(&self) -> Register<'_> {
        Register {
            yard: &self.yard,
            switches: &self.state.switches,
            now: self.state.now,
            parked: &self.state.conditions.parked,
            trains: &self.state.trains,
            records: &self.state.records,
        }
    }

    /// The oldest change to the register that has not been taken.
    pub fn poll_register(&mut self) -> Option<RegisterChange> {
        self.register_changes.0.pop_front()
    }

    pub(super) fn corrections(&mut self) -> Corrections<'_> {
        Corrections {
            yard: &self.yard,
            now: self.state.now,
            parked: &mut self.state.conditions.parked,
            trains: &mut self.state.trains,
            changes: &mut self.changes,
        }
    }

    pub(super) fn place_torpedo(
        &mut self,
        id: &str,
        zone: &str,
        offset: Metres,
        length: Option<Metres>,
    ) -> Result<(), Refusal> {
        let is_length = length.is_none_or(|length| length.is_within(1.0, 3000.0));
        in_range((!is_length).then_some("length_m (1 to 3000)"))?;
        in_range((!is_new_name(id)).then_some("torpedo (1 to 64 printable characters)"))?;
        let middle = self.yard.find_place(zone, offset)?;
        let parked = &self.state.conditions.parked;
        if parked.iter().len() >= ParkedCars::MAX && parked.get(id).is_none() {
            return Err(Refusal::TooManyParked);
        }
        self.corrections().place(id, middle, length);
        self.register_changed();
        Ok(())
    }

    pub(super) fn remove_torpedo(&mut self, id: String) -> Result<(), Refusal> {
        // One that only a plant has spoken of has nothing but its record.
        let is_only_recorded = self
            .register()
            .torpedo(&id)
            .is_some_and(|it| it.length_m.is_none());
        if is_only_recorded {
            self.changes.cars.insert(id);
        } else if self.corrections().remove(&id).is_err() {
            return Err(Refusal::UnknownTorpedo(id));
        }
        self.register_changed();
        Ok(())
    }

    pub(super) fn order_torpedo(&mut self, id: &str, order: TorpedoOrder) -> Result<(), Refusal> {
        if self.register().torpedo(id).is_none() {
            return Err(RegisterError::Unknown(id.into()).into());
        }
        match order {
            TorpedoOrder::Name(number) => self.corrections().name(id, number.trim())?,
            TorpedoOrder::Confirm => self.corrections().confirm(id)?,
            TorpedoOrder::SetLoad(load) => {
                if !self.corrections().set_load(id, load) {
                    self.note_load(id, load);
                }
            }
            TorpedoOrder::TakeOutOfService(reason) => {
                let is_too_long = reason.chars().count() > MAX_REASON_CHARS;
                in_range(is_too_long.then_some("reason (up to 200 characters)"))?;
                self.state.records.set_out_of_service(id, Some(reason))?;
            }
            TorpedoOrder::ReturnToService => self.state.records.set_out_of_service(id, None)?,
            TorpedoOrder::SetLining(lining @ Lining { tonnes, .. }) => {
                in_range((!tonnes.is_within(0.0, 1e9)).then_some("tonnes (0 to 1000000000)"))?;
                self.state.records.set_lining(id, lining)?;
            }
        }
        self.register_changes.push(RegisterChange::Entry(id.into()));
        self.register_changed();
        Ok(())
    }

    pub(super) fn set_lining_limit(&mut self, limit: LiningLimit) -> Result<(), Refusal> {
        in_range((limit.trips == Some(0)).then_some("trips (1 or more)"))?;
        let is_mass = limit.tonnes.is_none_or(|most| most.is_within(1.0, 1e9));
        in_range((!is_mass).then_some("tonnes (1 to 1000000000)"))?;
        self.state.records.set_lining_limit(limit);
        Ok(())
    }

    pub(super) fn set_plants(&mut self, plants: Vec<Plant>, cooling: f64) -> Result<(), Refusal> {
        in_range((plants.len() > Records::MAX_PLANTS).then_some("plants (up to 1000)"))?;
        in_range((!(0.0..=100.0).contains(&cooling)).then_some("cooling_c_per_min (0 to 100)"))?;
        self.state.records.set_plants(plants, cooling);
        Ok(())
    }

    pub(super) fn set_delivery(
        &mut self,
        loco: &LocoId,
        delivery: Option<Delivery>,
    ) -> Result<(), Refusal> {
        let is_sound = |it: &Delivery| it.zone.index() < self.yard.zones().len();
        if !delivery.as_ref().is_none_or(is_sound) {
            return Err(Refusal::Foreign);
        }
        let train = train_entry(&mut self.state.trains, loco)?;
        train.formation_mut().delivery = delivery;
        self.train_changed(loco);
        Ok(())
    }

    /// A kept report bears no time, so it could be of any torpedo that has stood there.
    pub(super) fn handle_plant(
        &mut self,
        plant: &str,
        report: &PlantReport,
        retained: bool,
    ) -> Result<(), Refusal> {
        in_range(report.implausible_field())?;
        in_range((!is_new_name(plant)).then_some("plant (1 to 64 printable characters)"))?;
        if retained || matches!(report.state, PlantState::Down | PlantState::Up) {
            return Ok(());
        }
        let standing = self.only_car_at(plant);
        let Some(id) = report.torpedo.clone().or(standing.clone()) else {
            return Ok(());
        };
        if is_placeholder(&id) && self.register().load(&id).is_none() {
            return Err(RegisterError::Unknown(id).into());
        }
        let (usual, now) = (self.usual_load(), self.state.now);
        let records = &mut self.state.records;
        let (load, ended) = records.note_report((plant, report), &id, usual, now)?;
        if let Some(cycle) = ended {
            self.register_changes
                .push(RegisterChange::Cycle(Box::new(cycle)));
        }
        if load != Load::Unknown {
            self.corrections().set_load(&id, load);
        }
        if let Some(unnamed) = standing.filter(|car| *car != id && is_placeholder(car)) {
            self.corrections().suggest_number(&unnamed, &id);
        }
        self.register_changes.push(RegisterChange::Entry(id));
        if !self.changes.parked.is_empty() || !self.changes.trains.is_empty() {
            self.register_changed();
        }
        Ok(())
    }

    /// Brings the records up to date with the cars that have changed, and tells of each.
    pub(super) fn update_records(&mut self) {
        for (old, new) in std::mem::take(&mut self.changes.renamed) {
            self.state.records.rename(&old, &new);
        }
        for id in std::mem::take(&mut self.changes.cars) {
            let recorded = self.state.records.load(&id);
            match self.register().load(&id) {
                Some(Load::Unknown) if recorded != Load::Unknown => {
                    self.corrections().recall_load(&id, recorded);
                    self.note_load(&id, recorded);
                    self.register_changed();
                }
                Some(load) => self.note_load(&id, load),
                None => self.state.records.note_gone(&id),
            }
            self.register_changes.push(RegisterChange::Entry(id));
        }
    }

    fn note_load(&mut self, id: &str, load: Load) {
        let (usual, now) = (self.usual_load(), self.state.now);
        if let Some(cycle) = self.state.records.note_load(id, load, usual, now) {
            self.register_changes
                .push(RegisterChange::Cycle(Box::new(cycle)));
        }
    }

    fn usual_load(&self) -> Tonnes {
        let fleet = &self.yard.file().fleet;
        (fleet.car_loaded_t - fleet.car_empty_t).max(Tonnes::ZERO)
    }

    fn only_car_at(&self, plant: &str) -> Option<String> {
        let zone = (self.yard.zone_id(&self.state.records.plant(plant)?.zone)).ok()?;
        let parked = self.state.conditions.parked.iter();
        let mut there = parked.filter(|(_, it)| it.places.iter().any(|place| place.zone() == zone));
        let (first, _) = there.next()?;
        there.next().is_none().then(|| first.clone())
    }
}
