//! Orders may leave their places to the yard, and may call a track by its name.

use super::orders::{LocoStart, Orders, PlantEntry, Process, SidingEntry};
use super::unmet::Unmet;
use crate::language::messages::unmet;
use crate::language::{TypedReason, quoted};
use crate::yard::{PlaceUse, Yard};

impl Orders {
    /// With the places and the locomotives that they leave to `yard`, and every track by its id.
    pub fn resolved(&self, yard: &Yard) -> Result<Self, Unmet> {
        let mut orders = self.clone();
        let plants = orders.plants.iter_mut().map(|it| &mut it.zone);
        let sidings = orders.sidings.iter_mut().map(|it| &mut it.zone);
        for name in plants.chain(sidings).chain(&mut orders.refuges) {
            *name = zone_id(yard, name)?;
        }
        let starts = orders.locos.iter_mut().map(|it| &mut it.at);
        for name in starts.chain(orders.torpedoes.iter_mut().map(|it| &mut it.at)) {
            *name = match orders.plants.iter().find(|plant| plant.id == *name) {
                Some(plant) => plant.zone.clone(),
                None => zone_id(yard, name)?,
            };
        }
        orders.add_places_of(yard);
        if orders.locos.is_empty() {
            let fleet = yard.file().locos.iter().filter_map(|it| it.id.parse().ok());
            orders.locos = Vec::from_iter(fleet.map(|id| LocoStart {
                id,
                at: String::new(),
            }));
        }
        Ok(orders)
    }

    fn add_places_of(&mut self, yard: &Yard) {
        let (has_plants, has_refuges) = (!self.plants.is_empty(), !self.refuges.is_empty());
        for place in &yard.file().places {
            let (zone, mouth) = (place.zone.clone(), place.mouth.clone());
            let plants = self.plants.iter_mut().map(|it| (&it.zone, &mut it.mouth));
            let sidings = self.sidings.iter_mut().map(|it| (&it.zone, &mut it.mouth));
            if let Some((_, own)) = plants.chain(sidings).find(|(own, _)| **own == zone) {
                *own = own.take().or(mouth);
                continue;
            }
            match (Process::of(place.used_as), place.used_as) {
                _ if self.refuges.contains(&zone) => {}
                (Some(_), _) if has_plants => {}
                (Some(process), _) => self.plants.push(PlantEntry {
                    id: place.id.clone(),
                    process,
                    zone,
                    mouth,
                    furnace: place.furnace.clone(),
                }),
                (None, PlaceUse::Refuge) => self.refuges.extend((!has_refuges).then_some(zone)),
                (None, used_as) => self.sidings.push(SidingEntry {
                    zone,
                    mouth,
                    torpedoes: Vec::new(),
                    workshop: used_as == PlaceUse::Workshop,
                }),
            }
        }
    }
}

impl Process {
    /// What is done in a place with that use; `None` unless it is a plant.
    pub fn of(used_as: PlaceUse) -> Option<Self> {
        match used_as {
            PlaceUse::Tap => Some(Self::Tap),
            PlaceUse::Pretreat => Some(Self::Pretreat),
            PlaceUse::Deslag => Some(Self::Deslag),
            PlaceUse::Convert => Some(Self::Convert),
            PlaceUse::Siding | PlaceUse::Workshop | PlaceUse::Refuge => None,
        }
    }
}

/// A name that the yard does not know is left as it is, to be refused where it is used.
fn zone_id(yard: &Yard, name: &str) -> Result<String, Unmet> {
    let file = yard.file();
    if yard.zone_id(name).is_ok() {
        return Ok(name.into());
    } else if let Some(place) = file.places.iter().find(|place| place.id == name) {
        return Ok(place.zone.clone());
    }
    let named = (file.zones.iter()).filter(|zone| zone.name.as_deref() == Some(name));
    match Vec::from_iter(named)[..] {
        [] => Ok(name.into()),
        [zone] => Ok(zone.id.clone()),
        ref several => Err(Unmet::new(
            format!("zone {name:?}"),
            TypedReason::new(
                unmet::NAME_SHARED,
                &[("count", &several.len()), ("name", &quoted(name))],
            ),
        )),
    }
}
