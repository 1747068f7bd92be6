//! Checks orders against the site, and enters them in the situation.

use super::orders::{Charge, Orders, OutageEntry, Process, Tap, TapDetails, TorpedoEntry, minutes};
use super::site::{LONGEST_MIN, PlaceId, Site, Stand, Use, unique};
use super::situation::{
    Demand, Load, OnLine, Outage, Service, Situation, Spot, Standing, Stay, Torpedo,
};
use super::track::Stretch;
use super::unmet::{Subject, Unmet};
use crate::language::messages::unmet;
use crate::language::{TypedReason, quoted};
use crate::units::Seconds;
use crate::yard::Heading;

/// The most taps that are not finished, and the most charges. A tap counts once for each torpedo.
pub const MAX_TAPS: usize = 500;
/// The most outages that are not over.
pub const MAX_OUTAGES: usize = 200;
pub const MAX_TORPEDOES: usize = 2000;
const MAX_IN_A_TAP: u32 = 8;

impl Situation {
    /// `site` was made from the same `orders`.
    pub fn at_start(site: &Site, orders: &Orders) -> Result<Self, Unmet> {
        unique("torpedo", orders.torpedo_ids().map(String::as_str))?;
        check_count("torpedo", orders.torpedo_ids().count(), MAX_TORPEDOES)?;
        let standing = |at: &str| Standing {
            spot: start(site, at),
            free: Seconds::ZERO,
            service: Service::Working,
        };
        let mut situation = Self {
            locos: orders.locos.iter().map(|it| standing(&it.at)).collect(),
            stock: vec![Default::default(); site.places.len()],
            ..Self::default()
        };
        let numbered = |index: usize| (index + 1).to_string();
        let taps = orders.detailed_taps().enumerate();
        let taps = taps.map(|(index, (tap, details))| {
            (details.id.clone().unwrap_or(numbered(index)), tap, details)
        });
        let taps = Vec::from_iter(taps);
        unique("tap", taps.iter().map(|(id, ..)| id.as_str()))?;
        for (id, tap, details) in &taps {
            let key = format!("{}, start_min", Subject::Tap(id.clone()).name());
            Unmet::unless_within(key, tap.start_min, 0.0, LONGEST_MIN)?;
            situation.add_loads(loads(site, id, tap, details)?)?;
        }
        for (index, charge) in orders.charges.iter().enumerate() {
            let key = format!(
                "{}, not_before_min",
                Subject::Charge(numbered(index)).name()
            );
            Unmet::unless_within(key, charge.not_before_min, 0.0, LONGEST_MIN)?;
            situation.add_demand(demand(site, &numbered(index), charge)?)?;
        }
        for (index, entry) in orders.outages.iter().enumerate() {
            situation.add_outage(listed_outage(site, numbered(index), entry)?)?;
        }
        for siding in &orders.sidings {
            let first = situation.torpedoes.len();
            (situation.torpedoes).extend(siding.torpedoes.iter().cloned().map(Torpedo::empty));
            if let Some(place) = site.named(&siding.zone) {
                situation.stock[place].torpedoes =
                    (first..situation.torpedoes.len()).rev().collect();
            }
        }
        for entry in orders.torpedoes.iter().rev() {
            let place = check_torpedo(site, entry)?;
            let torpedo = situation.add_torpedo(site, entry, place);
            situation.stock[place].torpedoes.push(torpedo);
        }
        situation.check_room(site)?;
        situation.stand_locos_at_stock();
        Ok(situation)
    }

    fn check_room(&self, site: &Site) -> Result<(), Unmet> {
        for (stock, place) in self.stock.iter().zip(&site.places) {
            let (count, capacity) = (stock.torpedoes.len(), place.capacity);
            if count > capacity {
                let table = if matches!(place.used_as, Use::Plant(_)) {
                    "plant"
                } else {
                    "siding"
                };
                let cause = TypedReason::new(
                    unmet::SIDING_FULL,
                    &[("capacity", &capacity), ("count", &count)],
                );
                return Err(Unmet::new(format!("{table} {:?}", place.id), cause));
            }
        }
        Ok(())
    }

    /// A locomotive that starts in a place stands next to what is there.
    pub fn stand_locos_at_stock(&mut self) {
        for loco in &mut self.locos {
            if let Spot::Place(stand) = &mut loco.spot {
                stand.cars = self.stock[stand.place].depth();
            }
        }
    }

    /// Enters a torpedo that was found at `place`, and returns its index. It is in no stock yet.
    pub fn add_torpedo(&mut self, site: &Site, entry: &TorpedoEntry, place: PlaceId) -> usize {
        let known = self.torpedoes.iter().position(|it| it.id == entry.id);
        let index = known.unwrap_or(self.torpedoes.len());
        let has_had = |process| entry.done.contains(&process);
        let tapped = entry.tapped_min.map(minutes);
        let here = site
            .process(place)
            .filter(|process| has_had(*process) || *process == Process::Tap);
        let is_poured = has_had(Process::Convert) && here != Some(Process::Convert);
        let mut torpedo = Torpedo {
            ready: entry.ready_min.map(minutes).max(tapped).unwrap_or_default(),
            is_out_of_service: entry.out_of_service,
            ..Torpedo::empty(entry.id.clone())
        };
        if let Some(due) = tapped.filter(|_| !is_poured) {
            let name = entry.pretreat.clone();
            torpedo.load = Some(self.add_load(Load {
                tap: None,
                furnace: place,
                due,
                duration: Seconds::ZERO,
                weight: 1.0,
                tapped,
                pretreated: name.or(has_had(Process::Pretreat).then(String::new)),
                is_deslagged: has_had(Process::Deslag),
                is_done: false,
            }));
            torpedo.stay = here.map(|process| Stay {
                process,
                charge: None,
                starts: self.now.min(torpedo.ready),
                duration: (torpedo.ready - self.now).max(Seconds::ZERO),
                has_begun: true,
            });
        }
        self.torpedoes
            .splice(index..known.map_or(index, |it| it + 1), [torpedo]);
        index
    }

    fn add_load(&mut self, load: Load) -> usize {
        self.loads.insert(self.next_load, load);
        self.next_load += 1;
        self.next_load - 1
    }

    pub fn add_loads(&mut self, loads: Vec<Load>) -> Result<(), Unmet> {
        let open = self.loads.values().filter(|it| !it.is_done).count();
        check_count("tap", open + loads.len(), MAX_TAPS)?;
        loads.into_iter().for_each(|load| _ = self.add_load(load));
        Ok(())
    }

    pub fn add_demand(&mut self, demand: Demand) -> Result<(), Unmet> {
        let open = self.demands.values().filter(|it| it.met.is_none()).count();
        check_count("charge", open + 1, MAX_TAPS)?;
        self.demands.insert(self.next_demand, demand);
        self.next_demand += 1;
        Ok(())
    }

    /// It replaces any that has its id.
    pub fn add_outage(&mut self, outage: Outage) -> Result<(), Unmet> {
        self.outages.retain(|it| it.id != outage.id);
        check_count("outage", self.outages.len() + 1, MAX_OUTAGES)?;
        let later = self.outages.partition_point(|it| it.from <= outage.from);
        self.outages.insert(later, outage);
        Ok(())
    }
}

fn check_count(table: &str, count: usize, most: usize) -> Result<(), Unmet> {
    let cause = || TypedReason::new(unmet::TOO_MANY_OPEN, &[("most", &most)]);
    (count <= most)
        .then_some(())
        .ok_or_else(|| Unmet::new(table, cause()))
}

/// On a zone that is no place, a locomotive is taken to stand in the middle.
fn start(site: &Site, at: &str) -> Spot {
    match (site.named(at), site.yard.zone_id(at).map(Heading::forward)) {
        (Some(place), _) => Spot::Place(Stand { place, cars: 0 }),
        (None, Ok(heading)) => {
            let middle = site.yard.position(heading, site.yard.length(heading) / 2.0);
            Spot::Line(OnLine {
                stretch: Stretch::around(site, middle, 0),
                cars: Vec::new(),
                bound_for: None,
            })
        }
        (None, Err(_)) => Spot::Unknown,
    }
}

fn check_torpedo(site: &Site, entry: &TorpedoEntry) -> Result<PlaceId, Unmet> {
    let key = |key| format!("torpedo {:?}, {key}", entry.id);
    for (name, time) in [
        ("tapped_min", entry.tapped_min),
        ("ready_min", entry.ready_min),
    ] {
        Unmet::unless_within(key(name), time.unwrap_or(0.0), -LONGEST_MIN, LONGEST_MIN)?;
    }
    if let Some(name) = &entry.pretreat {
        check_pretreatment(site, name, &key("pretreat"))?;
    }
    let place = site.named(&entry.at);
    let cause = || TypedReason::new(unmet::NO_SUCH_PLACE, &[("place", &quoted(&entry.at))]);
    (place.filter(|it| site.places[*it].capacity > 0)).ok_or_else(|| Unmet::new(key("at"), cause()))
}

/// One for each torpedo that the tap fills. They take the tracks of its furnace in turn.
pub fn loads(site: &Site, id: &str, tap: &Tap, details: &TapDetails) -> Result<Vec<Load>, Unmet> {
    let key = |key| format!("{}, {key}", Subject::Tap(id.into()).name());
    let count = details.torpedoes.unwrap_or(1);
    Unmet::unless_within(key("weight"), tap.weight, 0.001, 1000.0)?;
    Unmet::unless_within(key("torpedoes"), count.into(), 1.0, MAX_IN_A_TAP.into())?;
    let length = details
        .minutes
        .unwrap_or(site.treatment.tap_min * f64::from(count));
    Unmet::unless_within(key("minutes"), length, 0.1, 1440.0)?;
    let first = site.plant(&tap.plant, Some(Process::Tap), &key("plant"))?;
    let name = &site.places[first].furnace;
    let is_beside =
        |it: &PlaceId| *it != first && name.is_some() && site.places[*it].furnace == *name;
    let tracks = [first]
        .into_iter()
        .chain(site.all(Use::Plant(Process::Tap)).filter(is_beside));
    let duration = minutes(length / f64::from(count));
    let load = |(part, furnace)| Load {
        tap: Some(id.into()),
        furnace,
        due: minutes(tap.start_min) + duration * f64::from(part),
        duration,
        weight: tap.weight,
        tapped: None,
        pretreated: None,
        is_deslagged: false,
        is_done: false,
    };
    Ok((0..count).zip(tracks.cycle()).map(load).collect())
}

pub fn demand(site: &Site, id: &str, charge: &Charge) -> Result<Demand, Unmet> {
    let key = |key| format!("{}, {key}", Subject::Charge(id.into()).name());
    let given = |text: &String| Some(text.clone()).filter(|text| !text.is_empty());
    let (converter, pretreat) = (given(&charge.converter), given(&charge.pretreat));
    if let Some(name) = &pretreat {
        check_pretreatment(site, name, &key("pretreat"))?;
    }
    for (name, process, is_needed) in [
        ("pretreat", Process::Pretreat, pretreat.is_some()),
        ("deslag", Process::Deslag, charge.deslag),
        ("converter", Process::Convert, converter.is_none()),
    ] {
        if is_needed && site.all(Use::Plant(process)).next().is_none() {
            let cause =
                TypedReason::new(unmet::NO_PROCESS, &[("process", &quoted(process.as_str()))]);
            return Err(Unmet::new(key(name), cause));
        }
    }
    let converter = converter.map(|id| site.plant(&id, Some(Process::Convert), &key("converter")));
    Ok(Demand {
        id: id.into(),
        converter: converter.transpose()?,
        pretreat,
        deslag: charge.deslag,
        not_before: Some(minutes(charge.not_before_min)).filter(|it| *it != Seconds::ZERO),
        turn: Seconds::ZERO,
        met: None,
    })
}

fn check_pretreatment(site: &Site, name: &str, key: &str) -> Result<(), Unmet> {
    let cause = || TypedReason::new(unmet::UNKNOWN_PRETREATMENT, &[("name", &quoted(name))]);
    let is_known = site.treatment.pretreat_min.contains_key(name);
    is_known
        .then_some(())
        .ok_or_else(|| Unmet::new(key, cause()))
}

fn listed_outage(site: &Site, id: String, entry: &OutageEntry) -> Result<Outage, Unmet> {
    for (key, time) in [("from_min", entry.from_min), ("to_min", entry.to_min)] {
        let key = format!("{}, {key}", outage_name(&id));
        Unmet::unless_within(key, time, -LONGEST_MIN, LONGEST_MIN)?;
    }
    let [from, to] = [entry.from_min, entry.to_min].map(minutes);
    outage(site, id, &entry.plant, from, Some(to))
}

pub fn outage(
    site: &Site,
    id: String,
    plant: &str,
    from: Seconds,
    to: Option<Seconds>,
) -> Result<Outage, Unmet> {
    if to.is_some_and(|to| to < from) {
        return Err(Unmet::new(outage_name(&id), unmet::ENDS_BEFORE_START));
    }
    let plant = site.plant(plant, None, &format!("{}, plant", outage_name(&id)))?;
    Ok(Outage {
        id,
        plant,
        from,
        to,
    })
}

pub fn outage_name(id: &str) -> TypedReason {
    TypedReason::new(unmet::OUTAGE, &[("number", &id)])
}
