//! Alerts by the driver who was signed on.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{EpisodeRecord, Response, TEN_MINUTES};
use crate::protocol::Duty;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};
use crate::yard::Level;

/// Who has driven each locomotive, and since when.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct DutyLog(BTreeMap<LocoId, Vec<Duty>>);

/// How long one driver had one locomotive while it was reporting.
#[derive(Debug, Clone, PartialEq)]
pub struct TimeOnDuty {
    /// The locomotive.
    pub loco: LocoId,
    /// `None` while nobody was signed on.
    pub driver: Option<String>,
    /// How long.
    pub time: Seconds,
}

impl DutyLog {
    /// Each locomotive's duties must come in order of time.
    pub fn push(&mut self, loco: LocoId, duty: Duty) {
        self.0.entry(loco).or_default().push(duty);
    }

    /// `None` if nobody was signed on.
    pub fn driver_at(&self, loco: &LocoId, time: Timestamp) -> Option<&str> {
        let duties = self.0.get(loco)?;
        let begun = duties.partition_point(|duty| duty.since <= time);
        duties[..begun].last()?.driver.as_deref()
    }

    /// The latest duty of each locomotive.
    pub fn latest(&self) -> impl Iterator<Item = (&LocoId, &Duty)> {
        (self.0.iter()).filter_map(|(loco, duties)| Some((loco, duties.last()?)))
    }

    /// Shares out the time that `loco` was `reporting` between `from` and `to`. No driver gets
    /// more than they were signed on for, and the rest is nobody's.
    pub fn share_out(
        &self,
        loco: &LocoId,
        [from, to]: [Timestamp; 2],
        reporting: Seconds,
    ) -> Vec<TimeOnDuty> {
        let duties = self.0.get(loco).map_or(&[][..], Vec::as_slice);
        let first = duties
            .partition_point(|duty| duty.since <= from)
            .saturating_sub(1);
        let duties = &duties[first..];
        let ends = duties.iter().skip(1).map(|next| next.since).chain([to]);
        let mut named = Vec::new();
        for (duty, end) in duties
            .iter()
            .zip(ends)
            .take_while(|(duty, _)| duty.since < to)
        {
            let time = end.min(to) - duty.since.max(from);
            named.extend(duty.driver.clone().map(|driver| (Some(driver), time)));
        }
        let signed_on = named
            .iter()
            .fold(Seconds::ZERO, |sum, (_, time)| sum + *time);
        let scale = if signed_on > reporting {
            reporting / signed_on
        } else {
            1.0
        };
        let shares = named
            .into_iter()
            .map(|(driver, time)| (driver, time * scale));
        let shares = shares.chain([(None, reporting - signed_on)]);
        let shares = shares.filter(|(_, time)| *time > Seconds::ZERO);
        shares
            .map(|(driver, time)| TimeOnDuty {
                loco: loco.clone(),
                driver,
                time,
            })
            .collect()
    }
}

/// How many alerts one driver had, on whichever locomotives.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct DriverTotals {
    /// `None` stands for the time that nobody was signed on at one locomotive.
    pub driver: Option<String>,
    /// Those that they drove.
    pub locos: BTreeSet<LocoId>,
    /// How long they were signed on while the locomotive was reporting.
    pub duty_s: Seconds,
    /// Of every kind and level.
    pub alerts: usize,
    /// Those of `alerts` that reached a warning.
    pub warnings: usize,
    /// Over the duty, or over ten minutes if that was shorter.
    pub per_ten_minutes: f64,
    /// The median wait for their acknowledgement; `None` if there was none.
    pub median_acknowledge_s: Option<Seconds>,
}

pub(super) fn totals(episodes: &[EpisodeRecord], on_duty: &[TimeOnDuty]) -> Vec<DriverTotals> {
    let mut by_driver: BTreeMap<_, (BTreeSet<LocoId>, Seconds, Vec<&EpisodeRecord>)> =
        BTreeMap::new();
    let times = on_duty
        .iter()
        .map(|it| (&it.driver, &it.loco, it.time, None));
    let alerts = episodes
        .iter()
        .map(|it| (&it.driver, &it.loco, Seconds::ZERO, Some(it)));
    for (driver, loco, time, episode) in times.chain(alerts) {
        let unnamed = driver.is_none().then_some(loco);
        let (locos, duty, own) = by_driver.entry((driver, unnamed)).or_default();
        locos.insert(loco.clone());
        *duty += time;
        own.extend(episode);
    }
    let totals = by_driver
        .into_iter()
        .map(|((driver, _), (locos, duty_s, own))| DriverTotals {
            driver: driver.clone(),
            locos,
            duty_s,
            alerts: own.len(),
            warnings: own.iter().filter(|it| it.level == Level::Warning).count(),
            per_ten_minutes: own.len() as f64 / (duty_s / TEN_MINUTES).max(1.0),
            median_acknowledge_s: Response::of(own).median_s,
        });
    let mut totals: Vec<_> = totals.collect();
    totals.sort_by(|one, other| other.per_ten_minutes.total_cmp(&one.per_ten_minutes));
    totals
}
