//! The orders of the plan in force by clock time, each with what is to become of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Dispatch;
use super::amend::{ChargeOrder, OutageOrder, TapOrder};
use crate::language::TypedReason;
use crate::plan::orders::Process;
use crate::plan::report::{Step, late_taps, steps_after};
use crate::plan::site::PlaceId;
use crate::plan::situation::Load;
use crate::plan::unmet::{Shortfall, Subject};
use crate::units::{Seconds, Timestamp};

/// How many of its next torpedoes a plant is told of.
const ARRIVALS_TOLD: usize = 5;

/// The taps, charges and outages of the last day and of the days to come.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Programme {
    /// In the order in which they are due.
    pub taps: Vec<TapStatus>,
    /// In the order of their turns.
    pub charges: Vec<ChargeStatus>,
    /// Those that are not over, in the order of their starts.
    pub outages: Vec<OutageOrder>,
    /// In the order of the orders.
    pub plants: Vec<PlantStatus>,
    /// What the plan leaves undone, and the taps that wait for longer than the orders allow.
    pub shortfalls: Vec<Shortfall>,
}

/// How far a tap or a charge has got.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Progress {
    /// No torpedo is planned for it.
    Unplanned,
    /// A torpedo is to be brought.
    Planned,
    /// Its torpedo stands at the plant.
    Arrived,
    /// The plant is working on it.
    Running,
    /// The plant has done with it.
    Done,
}

/// One tap.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct TapStatus {
    /// As it was ordered.
    pub order: TapOrder,
    /// How far it has got.
    pub progress: Progress,
    /// When it began, or is planned to.
    pub planned: Option<Timestamp>,
    /// The longest that any of its torpedoes starts after its time.
    pub late_s: Seconds,
    /// The numbers of the torpedoes that it fills.
    pub torpedoes: Vec<String>,
    /// Why it is too late, or why its iron reaches no converter.
    pub shortfall: Option<TypedReason>,
}

/// One charge.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct ChargeStatus {
    /// As it was ordered.
    pub order: ChargeOrder,
    /// How far it has got.
    pub progress: Progress,
    /// When its converting began, or is planned to.
    pub planned: Option<Timestamp>,
    /// The converter that takes it. It differs from the order's while that one is down.
    pub converter: Option<String>,
    /// The number of the torpedo that fills it.
    pub torpedo: Option<String>,
    /// Why it gets no iron.
    pub shortfall: Option<TypedReason>,
}

/// One plant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct PlantStatus {
    /// Its id.
    pub plant: String,
    /// What it does.
    pub process: Process,
    /// Whether it has ever reported. If not, its torpedoes are drawn by the clock and by sight.
    pub reports: bool,
    /// The torpedo that stands there.
    pub here: Option<Arrival>,
    /// When its treatment began, or is to; `None` if it is to have none there.
    pub starts: Option<Timestamp>,
    /// When it is expected to be free to move, or became so.
    pub ready: Option<Timestamp>,
    /// Whether that torpedo has yet to be released.
    pub is_held: bool,
    /// For how long it has been held past its time.
    pub overdue_s: Seconds,
    /// The next torpedoes, the first first.
    pub expected: Vec<Arrival>,
}

/// A torpedo that has come to a plant, or is to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "TorpedoArrival")
)]
pub struct Arrival {
    /// Its number.
    pub torpedo: String,
    /// The id of the tap whose iron it has or is to have.
    pub tap: Option<String>,
    /// At a converter, the id of the charge that it fills.
    pub charge: Option<String>,
    /// When it was left there, or is to be.
    pub arrives: Timestamp,
}

impl Dispatch {
    /// What the plan leaves undone, and the taps that wait for longer than the orders allow.
    pub fn problems(&self) -> Vec<Shortfall> {
        let steps = Vec::from_iter(self.planned_steps());
        let late = late_taps(&self.site, &self.situation, steps.iter());
        self.shortfalls.iter().cloned().chain(late).collect()
    }

    /// As of the last tick.
    pub fn programme(&self) -> Programme {
        let (steps, shortfalls) = (self.steps(), self.problems());
        let clock = |time: Seconds| self.start + time;
        let outages = self.situation.outages.iter().map(|it| OutageOrder {
            id: it.id.clone(),
            plant: self.site.places[it.plant].id.clone(),
            from: clock(it.from),
            to: it.to.map(clock),
        });
        Programme {
            taps: self.taps(&steps, &shortfalls),
            charges: self.charges(&steps, &shortfalls),
            outages: outages.collect(),
            plants: self.plants(),
            shortfalls,
        }
    }

    fn taps(&self, steps: &[Step], shortfalls: &[Shortfall]) -> Vec<TapStatus> {
        let tapping = steps.iter().filter(|step| step.process == Process::Tap);
        let tapping = BTreeMap::from_iter(tapping.map(|step| (step.tap - 1, step)));
        let mut taps: BTreeMap<&String, Vec<(&Load, Option<&Step>)>> = BTreeMap::new();
        for (key, load) in &self.situation.loads {
            if let Some(id) = &load.tap {
                taps.entry(id)
                    .or_default()
                    .push((load, tapping.get(key).copied()));
            }
        }
        taps.retain(|_, parts| {
            parts
                .iter()
                .any(|(load, step)| !load.is_done || step.is_some())
        });
        let status = |(id, parts): (&String, Vec<(&Load, Option<&Step>)>)| {
            let (first, steps) = (parts[0].0, parts.iter().filter_map(|(_, step)| *step));
            let progress = Vec::from_iter(
                parts
                    .iter()
                    .map(|(load, step)| self.progress(*step, load.tapped.is_some())),
            );
            let late = parts
                .iter()
                .filter_map(|(load, step)| Some((*step)?.start_s - load.due));
            TapStatus {
                order: TapOrder {
                    id: id.clone(),
                    plant: self.site.places[first.furnace].id.clone(),
                    start: self.start + first.due,
                    minutes: Some(first.duration.0 * parts.len() as f64 / 60.0),
                    torpedoes: Some(parts.len() as u32),
                    weight: Some(first.weight),
                },
                progress: match progress[0] {
                    Progress::Done if progress.iter().any(|it| *it != Progress::Done) => {
                        Progress::Running
                    }
                    first => first,
                },
                planned: parts[0].1.map(|step| self.start + step.start_s),
                late_s: late.fold(Seconds::ZERO, Seconds::max),
                torpedoes: steps.map(|step| step.torpedo.clone()).collect(),
                shortfall: reason_for(shortfalls, &Subject::Tap(id.clone())),
            }
        };
        let mut taps = Vec::from_iter(taps.into_iter().map(status));
        taps.sort_by_key(|tap| tap.order.start);
        taps
    }

    fn charges(&self, steps: &[Step], shortfalls: &[Shortfall]) -> Vec<ChargeStatus> {
        let filled = BTreeMap::from_iter(
            steps
                .iter()
                .filter_map(|step| Some((step.charge.as_ref()?, step))),
        );
        let mut demands = Vec::from_iter(self.situation.demands.values());
        demands.retain(|it| it.met.is_none() || filled.contains_key(&it.id));
        demands.sort_by_key(|it| it.turn);
        let statuses = demands.into_iter().map(|it| {
            let step = filled.get(&it.id).copied();
            ChargeStatus {
                order: ChargeOrder {
                    id: it.id.clone(),
                    converter: it.converter.map(|place| self.site.places[place].id.clone()),
                    pretreat: it.pretreat.clone(),
                    deslag: it.deslag,
                    not_before: it.not_before.map(|time| self.start + time),
                },
                progress: self.progress(step, it.met.is_some()),
                planned: step.map(|step| self.start + step.start_s),
                converter: step.map(|step| step.plant.clone()),
                torpedo: step.map(|step| step.torpedo.clone()),
                shortfall: reason_for(shortfalls, &Subject::Charge(it.id.clone())),
            }
        });
        statuses.collect()
    }

    fn progress(&self, step: Option<&Step>, has_arrived: bool) -> Progress {
        let present = step.and_then(|step| {
            let torpedo = &self.situation.torpedoes[self.situation.holder_of(step.tap - 1)?];
            Some((
                torpedo.stay.filter(|it| it.process == step.process)?,
                torpedo.ready,
            ))
        });
        match (step, present) {
            (None, _) if !has_arrived => Progress::Unplanned,
            _ if !has_arrived => Progress::Planned,
            (_, Some((stay, _))) if !stay.has_begun => Progress::Arrived,
            (_, Some((_, ready))) if ready > self.situation.now => Progress::Running,
            _ => Progress::Done,
        }
    }

    /// Each plant's torpedo, and the next that are to come.
    pub fn plants(&self) -> Vec<PlantStatus> {
        let places = 0..self.site.places.len();
        places
            .filter_map(|place| Some(self.plant(place, self.site.process(place)?)))
            .collect()
    }

    fn plant(&self, place: PlaceId, process: Process) -> PlantStatus {
        let (site, situation) = (&*self.site, &self.situation);
        let arrival = |step: Step, time: Seconds| Arrival {
            torpedo: step.torpedo,
            tap: step.tap_id,
            charge: step.charge,
            arrives: self.start + time,
        };
        let coming = self
            .traffic
            .passages
            .values()
            .filter(|it| it.it.route.to.is_some_and(|to| to.place == place));
        let expected = coming.flat_map(|it| {
            let dropped = it.due + site.running.uncouple_s;
            steps_after(site, situation, &it.it, it.due).map(move |step| arrival(step, dropped))
        });
        let standing = self
            .standing_at(place)
            .map(|it| (it, &situation.torpedoes[it]));
        let is_held = standing.is_some_and(|(it, _)| self.is_held_by_plant(it, place));
        let stay = standing
            .and_then(|(_, it)| it.stay)
            .filter(|it| is_held && it.has_begun);
        PlantStatus {
            plant: site.places[place].id.clone(),
            process,
            reports: self.plants[place].reports,
            here: standing.map(|(index, it)| match self.present_step(index) {
                Some(step) => arrival(step, it.arrived),
                None => Arrival {
                    torpedo: it.id.clone(),
                    tap: None,
                    charge: None,
                    arrives: self.start + it.arrived,
                },
            }),
            starts: standing.and_then(|(_, it)| Some(self.start + it.stay?.starts)),
            ready: standing.map(|(_, it)| self.start + it.ready),
            is_held,
            overdue_s: stay.map_or(Seconds::ZERO, |it| {
                (situation.now - it.starts - it.duration).max(Seconds::ZERO)
            }),
            expected: expected.take(ARRIVALS_TOLD).collect(),
        }
    }
}

fn reason_for(shortfalls: &[Shortfall], subject: &Subject) -> Option<TypedReason> {
    let own = shortfalls.iter().filter(|it| it.subject == *subject);
    own.min_by_key(|it| it.is_surplus())
        .map(|it| it.reason.clone())
}
