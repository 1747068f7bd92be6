//! Taps, charges and outages that join the plan in force by clock time, or are changed or cancelled.

use serde::{Deserialize, Deserializer, Serialize};

use super::{Cause, Dispatch};
use crate::language::messages::unmet;
use crate::plan::intake::{self, outage_name};
use crate::plan::orders::{Charge, Process, Tap, TapDetails};
use crate::plan::site::{LONGEST_MIN, Site};
use crate::plan::situation::{Demand, Load, Situation};
use crate::plan::unmet::{Subject, Unmet};
use crate::units::{Seconds, Timestamp};

/// An order may be for a time this long ago.
const OLDEST: Seconds = Seconds(24.0 * 3600.0);

/// A tap by clock time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct TapOrder {
    /// A tap that is sent again under its id replaces itself.
    #[serde(default)]
    pub id: String,
    /// The furnace's id.
    pub plant: String,
    /// When it is due.
    #[serde(deserialize_with = "clock_time")]
    #[cfg_attr(feature = "schema", schemars(with = "ClockTime"))]
    pub start: Timestamp,
    /// How long the whole tap runs. With none, it is `treatment.tap_min` for each torpedo.
    #[serde(default)]
    pub minutes: Option<f64>,
    /// How many it fills, one after the other. With none, it fills one.
    #[serde(default)]
    pub torpedoes: Option<u32>,
    /// How much its hot-metal time counts. With none, it is 1.
    #[serde(default)]
    pub weight: Option<f64>,
}

/// A charge by clock time.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct ChargeOrder {
    /// A charge that is sent again under its id replaces itself.
    pub id: String,
    /// With none, any may take it.
    pub converter: Option<String>,
    /// The name of its pretreatment, if it needs one.
    pub pretreat: Option<String>,
    /// Whether the slag must be taken off first.
    pub deslag: bool,
    /// The earliest that the converter takes it.
    #[serde(deserialize_with = "optional_clock_time")]
    #[cfg_attr(feature = "schema", schemars(with = "Option<ClockTime>"))]
    pub not_before: Option<Timestamp>,
}

/// A time in which a plant cannot work.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct OutageOrder {
    /// An outage that is sent again under its id replaces itself.
    #[serde(default)]
    pub id: String,
    /// The plant's id.
    pub plant: String,
    /// When it begins.
    #[serde(deserialize_with = "clock_time")]
    #[cfg_attr(feature = "schema", schemars(with = "ClockTime"))]
    pub from: Timestamp,
    /// With none, it lasts until it is cancelled or the plant reports `up`.
    #[serde(default, deserialize_with = "optional_clock_time")]
    #[cfg_attr(feature = "schema", schemars(with = "Option<ClockTime>"))]
    pub to: Option<Timestamp>,
}

/// One change to the orders of the plan in force. Making it twice is the same as making it once.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "OrderChange")
)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    /// Adds a tap, or replaces the one with its id.
    SetTap(TapOrder),
    /// Cancels the tap with this id.
    CancelTap(String),
    /// Adds a charge, or replaces the one with its id.
    SetCharge(ChargeOrder),
    /// Cancels the charge with this id.
    CancelCharge(String),
    /// Adds an outage, or replaces the one with its id.
    SetOutage(OutageOrder),
    /// Cancels the outage with this id.
    CancelOutage(String),
}

impl Dispatch {
    /// Makes all the changes or none. Unless they change nothing, they call for a new plan.
    pub fn amend(&mut self, changes: &[Change]) -> Result<(), Unmet> {
        let mut situation = self.situation.clone();
        for change in changes {
            Amender {
                site: &self.site,
                start: self.start,
                situation: &mut situation,
            }
            .apply(change)?;
        }
        let before = std::mem::replace(&mut self.situation, situation);
        if (&before.loads, &before.demands) != (&self.situation.loads, &self.situation.demands) {
            let has_more = self.situation.next_load > before.next_load;
            self.ask(if has_more { Cause::Tap } else { Cause::Orders });
        } else if before.outages != self.situation.outages {
            self.ask(Cause::Outage);
        }
        Ok(())
    }

    /// The tap's time counts from the start of the plan, like the others.
    pub fn add_tap(&mut self, tap: &Tap, charge: &Charge) -> Result<(), Unmet> {
        let situation = &self.situation;
        let is_taken = |id: &String| {
            situation
                .loads
                .values()
                .any(|it| it.tap.as_ref() == Some(id))
                || situation.demands.values().any(|it| it.id == *id)
        };
        let mut ids = (situation.next_load + 1..).map(|number| number.to_string());
        let id = ids.find(|id| !is_taken(id)).unwrap_or_default();
        let latest = situation.now.0 / 60.0 + LONGEST_MIN;
        for (key, time) in [
            ("start_min", tap.start_min),
            ("not_before_min", charge.not_before_min),
        ] {
            Unmet::unless_within(
                format!("{}, {key}", Subject::Tap(id.clone()).name()),
                time,
                0.0,
                latest,
            )?;
        }
        let loads = intake::loads(&self.site, &id, tap, &TapDetails::default())?;
        let demand = Demand {
            turn: situation.now,
            ..intake::demand(&self.site, &id, charge)?
        };
        let mut situation = situation.clone();
        situation.add_loads(loads)?;
        situation.add_demand(demand)?;
        self.situation = situation;
        self.ask(Cause::Tap);
        Ok(())
    }
}

pub(super) struct Amender<'a> {
    pub site: &'a Site,
    pub start: Timestamp,
    pub situation: &'a mut Situation,
}

impl Amender<'_> {
    pub fn apply(&mut self, change: &Change) -> Result<(), Unmet> {
        match change {
            Change::SetTap(order) => self.set_tap(order),
            Change::CancelTap(id) => self.replace_loads(id, Vec::new()),
            Change::SetCharge(order) => self.set_charge(order),
            Change::CancelCharge(id) => self.replace_demand(id, None),
            Change::SetOutage(order) => self.set_outage(order),
            Change::CancelOutage(id) => {
                self.situation.outages.retain(|it| it.id != *id);
                Ok(())
            }
        }
    }

    fn set_tap(&mut self, order: &TapOrder) -> Result<(), Unmet> {
        Unmet::unless_id("tap", &order.id)?;
        let tap = Tap {
            plant: order.plant.clone(),
            start_min: (order.start - self.start).0 / 60.0,
            weight: order.weight.unwrap_or(1.0),
        };
        let details = TapDetails {
            id: None,
            minutes: order.minutes,
            torpedoes: order.torpedoes,
        };
        self.replace_loads(
            &order.id,
            intake::loads(self.site, &order.id, &tap, &details)?,
        )
    }

    /// Of a load whose tapping has begun, only the length can still change.
    fn replace_loads(&mut self, id: &str, new: Vec<Load>) -> Result<(), Unmet> {
        let name = Subject::Tap(id.into()).name();
        let own = self
            .situation
            .loads
            .iter()
            .filter(|(_, it)| it.tap.as_deref() == Some(id));
        let old = Vec::from_iter(own.map(|(key, load)| (*key, load.clone())));
        if let Some(first) = new
            .first()
            .filter(|it| old.first().is_none_or(|(_, old)| old.due != it.due))
        {
            self.check_time(format!("{name}, start"), first.due)?;
        }
        let mut new = new.into_iter();
        for (part, (key, old)) in old.into_iter().enumerate() {
            let (new, holder) = (new.next(), self.situation.holder_of(key));
            let order = |it: &Load| (it.furnace, it.due, it.duration, it.weight);
            if new.as_ref().map(order) == Some(order(&old)) {
                continue;
            }
            let stay = holder
                .and_then(|it| self.situation.torpedoes[it].stay)
                .filter(|it| it.process == Process::Tap);
            let has_begun = old.tapped.is_some() && stay.is_none_or(|it| it.has_begun);
            match new {
                Some(new)
                    if has_begun
                        && new.furnace == old.furnace
                        && (part > 0 || new.due == old.due) =>
                {
                    if let Some((torpedo, stay)) = holder
                        .zip(stay)
                        .filter(|(it, _)| !self.situation.torpedoes[*it].is_released)
                    {
                        self.situation.set_ready(
                            torpedo,
                            (stay.starts + new.duration).max(self.situation.now),
                        );
                    }
                    let (due, duration, weight) = (new.due, new.duration, new.weight);
                    (self.situation.loads.entry(key)).and_modify(|it| {
                        (it.due, it.duration, it.weight) = (due, duration, weight)
                    });
                }
                _ if has_begun => return Err(Unmet::new(name, unmet::BEGUN)),
                new => {
                    holder.and_then(|torpedo| self.situation.reopen(torpedo));
                    self.situation.loads.remove(&key);
                    self.situation.loads.extend(new.map(|load| (key, load)));
                }
            }
        }
        self.situation.add_loads(new.collect())
    }

    fn set_charge(&mut self, order: &ChargeOrder) -> Result<(), Unmet> {
        Unmet::unless_id("charge", &order.id)?;
        let charge = Charge {
            converter: order.converter.clone().unwrap_or_default(),
            pretreat: order.pretreat.clone().unwrap_or_default(),
            deslag: order.deslag,
            not_before_min: 0.0,
        };
        let not_before = order
            .not_before
            .map(|time| Seconds((time - self.start).0.round()));
        let demand = Demand {
            not_before,
            turn: not_before.unwrap_or(self.situation.now),
            ..intake::demand(self.site, &order.id, &charge)?
        };
        self.replace_demand(&order.id, Some(demand))
    }

    fn replace_demand(&mut self, id: &str, new: Option<Demand>) -> Result<(), Unmet> {
        let name = Subject::Charge(id.into()).name();
        let old = self.situation.demands.iter().find(|(_, it)| it.id == id);
        let old = old.map(|(key, demand)| (*key, demand.clone()));
        let old_time = old.as_ref().and_then(|(_, it)| it.not_before);
        if let Some(time) = new
            .as_ref()
            .and_then(|it| it.not_before)
            .filter(|it| Some(*it) != old_time)
        {
            self.check_time(format!("{name}, not_before"), time)?;
        }
        let Some((key, old)) = old else {
            return new.map_or(Ok(()), |demand| self.situation.add_demand(demand));
        };
        // It keeps its turn unless it is given another time.
        let new = new.map(|it| Demand {
            turn: if it.not_before == old_time {
                old.turn
            } else {
                it.turn
            },
            ..it
        });
        if new.as_ref().is_some_and(|new| {
            Demand {
                met: old.met,
                ..new.clone()
            } == old
        }) {
            return Ok(());
        }
        if old.met.is_some() {
            let is_for_it = |it: &crate::plan::situation::Stay| {
                it.process == Process::Convert && it.charge == Some(key)
            };
            let torpedo = self
                .situation
                .torpedoes
                .iter()
                .position(|it| it.stay.as_ref().is_some_and(is_for_it));
            (torpedo.and_then(|it| self.situation.reopen(it)))
                .ok_or_else(|| Unmet::new(name, unmet::BEGUN))?;
        }
        self.situation.demands.remove(&key);
        self.situation
            .demands
            .extend(new.map(|demand| (key, demand)));
        Ok(())
    }

    fn set_outage(&mut self, order: &OutageOrder) -> Result<(), Unmet> {
        Unmet::unless_id("outage", &order.id)?;
        let since_start = |time: Timestamp| Seconds((time - self.start).0.round());
        let (from, to) = (since_start(order.from), order.to.map(since_start));
        // One that has begun may have done so at any time.
        self.check_time(
            format!("{}, from", outage_name(&order.id)),
            from.max(self.situation.now),
        )?;
        let outage = intake::outage(self.site, order.id.clone(), &order.plant, from, to)?;
        if self.situation.outages.contains(&outage) {
            return Ok(());
        }
        self.situation.add_outage(outage)
    }

    fn check_time(&self, key: String, time: Seconds) -> Result<(), Unmet> {
        let is_near = (time - self.situation.now).is_within(-OLDEST.0, LONGEST_MIN * 60.0);
        is_near
            .then_some(())
            .ok_or_else(|| Unmet::new(key, unmet::OUT_OF_REACH))
    }
}

/// Milliseconds since 1970, or RFC 3339. An answer always has the first.
#[derive(Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(
    untagged,
    expecting = "a time in RFC 3339, or in milliseconds since 1970"
)]
enum ClockTime {
    Millis(Timestamp),
    Text(String),
}

fn optional_clock_time<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Timestamp>, D::Error> {
    let read = |written| match written {
        ClockTime::Millis(time) => Ok(time),
        ClockTime::Text(text) => text.parse().map_err(serde::de::Error::custom),
    };
    Option::deserialize(input)?.map(read).transpose()
}

fn clock_time<'de, D: Deserializer<'de>>(input: D) -> Result<Timestamp, D::Error> {
    optional_clock_time(input)?.ok_or_else(|| serde::de::Error::custom("the time is missing"))
}
