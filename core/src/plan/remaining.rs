//! What is left of the orders in mid-shift, written as orders, for the validator to hold a plan against.

use super::orders::{
    Charge, LocoStart, Orders, OutageEntry, Process, Tap, TapDetails, TorpedoEntry,
};
use super::problem::Problem;
use super::situation::{Spot, Torpedo};
use super::unmet::Unmet;
use super::validate::Brief;

impl Problem {
    /// `orders` are those that the first plan was made from.
    pub fn brief(&self, orders: &Orders) -> Result<Brief, Unmet> {
        let (site, found) = (&*self.atlas.site, &self.found);
        let (yard, name) = (&*site.yard, |place: usize| site.places[place].id.clone());
        let mut orders = orders.resolved(yard)?;
        let untapped = found.loads.values().filter(|it| it.tapped.is_none());
        (orders.taps, orders.tap_details) = untapped
            .map(|it| {
                let tap = Tap {
                    plant: name(it.furnace),
                    start_min: it.due.0 / 60.0,
                    weight: it.weight,
                };
                (
                    tap,
                    TapDetails {
                        id: it.tap.clone(),
                        minutes: Some(it.duration.0 / 60.0),
                        torpedoes: None,
                    },
                )
            })
            .unzip();
        let mut open = Vec::from_iter(found.demands.values().filter(|it| it.met.is_none()));
        open.sort_by_key(|it| it.turn);
        orders.charges = Vec::from_iter(open.iter().map(|it| Charge {
            converter: it.converter.map(name).unwrap_or_default(),
            pretreat: it.pretreat.clone().unwrap_or_default(),
            deslag: it.deslag,
            not_before_min: it.not_before.unwrap_or_default().0 / 60.0,
        }));
        orders.outages = Vec::from_iter(found.outages.iter().map(|it| OutageEntry {
            plant: name(it.plant),
            from_min: it.from.0 / 60.0,
            to_min: found.end_of(it).0 / 60.0,
        }));
        orders
            .sidings
            .iter_mut()
            .for_each(|it| it.torpedoes.clear());
        let zone_of = |place: usize| yard[site.zone(place)].id.clone();
        let standing = found.stock.iter().enumerate().flat_map(|(place, stock)| {
            stock
                .torpedoes
                .iter()
                .rev()
                .map(move |it| (*it, zone_of(place)))
        });
        let on_the_line = (0..found.torpedoes.len()).filter(|it| found.place_of(*it).is_none());
        let all = standing.chain(on_the_line.map(|it| (it, String::new())));
        orders.torpedoes = all
            .map(|(it, at)| self.entry(&found.torpedoes[it], at))
            .collect();
        let locos = site.locos.iter().zip(&found.locos);
        orders.locos = Vec::from_iter(locos.map(|(id, it)| LocoStart {
            id: id.clone(),
            at: match it.spot {
                Spot::Place(stand) => zone_of(stand.place),
                Spot::Line(_) | Spot::Unknown => String::new(),
            },
        }));
        let taps = found
            .torpedoes
            .iter()
            .filter_map(|it| Some((it.id.clone(), found.loads[&it.iron()?].tap.clone()?)));
        Ok(Brief {
            charge_ids: open.iter().map(|it| it.id.clone()).collect(),
            taps_in_torpedoes: taps.collect(),
            closed: self
                .atlas
                .closed
                .iter()
                .map(|zone| yard[*zone].id.clone())
                .collect(),
            ..Brief::of_resolved(yard, orders)
        })
    }

    fn entry(&self, torpedo: &Torpedo, at: String) -> TorpedoEntry {
        let load = torpedo.iron().map(|key| &self.found.loads[&key]);
        let pretreated = load.and_then(|it| it.pretreated.clone());
        let done = [
            pretreated.is_some().then_some(Process::Pretreat),
            load.filter(|it| it.is_deslagged).map(|_| Process::Deslag),
        ];
        TorpedoEntry {
            id: torpedo.id.clone(),
            at,
            tapped_min: load.and_then(|it| it.tapped).map(|time| time.0 / 60.0),
            done: done.into_iter().flatten().collect(),
            pretreat: pretreated.filter(|name| !name.is_empty()),
            ready_min: Some(torpedo.ready.0 / 60.0),
            out_of_service: torpedo.is_out_of_service,
        }
    }
}
