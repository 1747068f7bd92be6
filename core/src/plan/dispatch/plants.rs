//! What the plants say, and when a torpedo is released.
//!
//! A plant that has ever reported holds its torpedo until it says `ready`, or a person says so for
//! it. At one that never has, the clock counts, and the driver is told to confirm by sight.

use serde::{Deserialize, Serialize};

use super::{Cause, Dispatch};
use crate::language::messages::unmet;
use crate::plan::orders::{Process, TorpedoEntry};
use crate::plan::site::PlaceId;
use crate::plan::situation::Outage;
use crate::plan::unmet::Unmet;
use crate::units::{Seconds, Timestamp};

/// A treatment that has run over is expected to end this soon.
const OVERRUN: Seconds = Seconds(2.0 * 60.0);
/// A treatment that ends this much sooner or later than expected calls for a new plan.
const SURPRISE: Seconds = Seconds(4.0 * 60.0);

/// What one plant has said.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct PlantLink {
    pub reports: bool,
    /// Whether it has ever said `busy`. Its treatments then begin only when it does.
    says_busy: bool,
    pub is_busy: bool,
    /// The torpedo field of its last message, if that was `ready`.
    last_ready: Option<Option<String>>,
    /// It has released a torpedo whose train has not been seen to arrive.
    has_released_arrival: bool,
}

impl Dispatch {
    /// The plant is working on its torpedo, and may expect to have done by `until`.
    pub(crate) fn plant_busy(&mut self, plant: &str, until: Option<Timestamp>) -> Option<()> {
        let place = self.hear(plant)?;
        let was_busy = self.plants[place].is_busy;
        self.plants[place] = PlantLink {
            reports: true,
            says_busy: true,
            is_busy: true,
            ..PlantLink::default()
        };
        self.edition += u64::from(!was_busy);
        let torpedo = self.standing_at(place)?;
        self.take_unordered_tap(place, torpedo);
        self.follow_treatment(place, torpedo);
        let it = &mut self.situation.torpedoes[torpedo];
        // Any train that has been cleared to draw it must not.
        if !was_busy {
            it.is_released = false;
            self.halt_where(|passage| {
                passage
                    .it
                    .cargo
                    .picked()
                    .iter()
                    .any(|job| job.torpedo == torpedo)
                    && (passage.it.is_joined
                        || passage.is_at_start(passage.progress.unwrap_or_default()))
            });
        }
        self.expect_ready(torpedo, until? - self.start);
        Some(())
    }

    /// The plant has done with its torpedo, which it may name.
    pub(crate) fn plant_ready(&mut self, plant: &str, named: Option<&str>) -> Option<()> {
        let place = self.hear(plant)?;
        let link = &mut self.plants[place];
        let named_now = named.map(String::from);
        let is_repeat = link.last_ready.replace(named_now.clone()) == Some(named_now);
        let (was_busy, says_busy) = (std::mem::take(&mut link.is_busy), link.says_busy);
        self.edition += u64::from(was_busy);
        let Some(torpedo) = self.standing_at(place) else {
            let mut running = self
                .traffic
                .passages
                .values()
                .filter(|it| it.progress.is_some());
            let is_arriving =
                running.any(|it| it.it.cargo.dropped().any(|job| job.to.place == place));
            self.plants[place].has_released_arrival |=
                was_busy && is_arriving && self.situation.stock[place].torpedoes.is_empty();
            return None;
        };
        let (it, now) = (&self.situation.torpedoes[torpedo], self.situation.now);
        // A message that may be left over from the torpedo before must not release this one.
        let is_about_it = it.stay.is_none_or(|stay| match (is_repeat, named) {
            (true, _) => !says_busy && now >= stay.starts + stay.duration / 2.0,
            (false, None) => was_busy || now >= stay.starts,
            (false, Some(_)) => true,
        });
        (is_about_it && named.is_none_or(|id| id == it.id)).then(|| self.release_at(place, torpedo))
    }

    /// The plant cannot work from now, and may expect to again by `until`.
    pub(crate) fn plant_down(&mut self, plant: &str, until: Option<Timestamp>) -> Option<()> {
        let place = self.site.plant(plant, None, "").ok()?;
        let (id, now) = (reported_outage(plant), self.situation.now);
        let known = self.situation.outages.iter().find(|it| it.id == id);
        let to = until.map(|it| it - self.start).filter(|to| *to > now);
        if known.is_none_or(|it| it.to != to) {
            let from = known.map_or(now, |it| it.from);
            self.situation
                .add_outage(Outage {
                    id,
                    plant: place,
                    from,
                    to,
                })
                .ok()?;
            self.ask(Cause::Outage);
        }
        Some(())
    }

    /// The plant can work again, whoever said that it could not.
    pub(crate) fn plant_up(&mut self, plant: &str) -> Option<()> {
        let (place, now) = (self.site.plant(plant, None, "").ok()?, self.situation.now);
        let is_over = |it: &mut Outage| it.plant == place && it.from <= now;
        let ended = self.situation.outages.extract_if(.., is_over).count();
        (ended > 0).then(|| self.ask(Cause::Outage))
    }

    /// The plant is known to report, though not what it is doing now.
    pub(crate) fn plant_reports(&mut self, plant: &str) -> Option<()> {
        self.hear(plant).map(drop)
    }

    /// A person's word that the `torpedo` at `plant` may be taken.
    pub fn release_torpedo(&mut self, plant: &str, torpedo: &str) -> Result<(), Unmet> {
        let place = self.site.plant(plant, None, "plant")?;
        let there = self
            .standing_at(place)
            .filter(|it| self.situation.torpedoes[*it].id == torpedo);
        let there = there
            .ok_or_else(|| Unmet::new(format!("plant {plant:?}"), unmet::NOTHING_TO_RELEASE))?;
        self.release_at(place, there);
        Ok(())
    }

    fn hear(&mut self, plant: &str) -> Option<PlaceId> {
        let place = self.site.plant(plant, None, "").ok()?;
        self.edition += u64::from(!std::mem::replace(&mut self.plants[place].reports, true));
        Some(place)
    }

    pub(super) fn standing_at(&self, place: PlaceId) -> Option<usize> {
        self.situation.stock[place].torpedoes.last().copied()
    }

    fn release_at(&mut self, place: PlaceId, torpedo: usize) {
        let (it, now) = (&mut self.situation.torpedoes[torpedo], self.situation.now);
        self.plants[place].is_busy = false;
        if std::mem::replace(&mut it.is_released, true) {
            return;
        }
        if let Some(stay) = &mut it.stay {
            (stay.has_begun, stay.starts) = (true, stay.starts.min(now));
        }
        self.edition += 1;
        self.expect_ready(torpedo, now);
    }

    fn expect_ready(&mut self, torpedo: usize, ready: Seconds) {
        let ready = ready.clamp(self.situation.now, self.situation.now + Seconds(86_400.0));
        if (ready - self.situation.torpedoes[torpedo].ready).abs() > SURPRISE {
            self.ask(Cause::Plant);
        }
        self.situation.set_ready(torpedo, ready);
    }

    /// A furnace that is busy with an empty torpedo is filling it, whether or not a tap was ordered.
    fn take_unordered_tap(&mut self, place: PlaceId, torpedo: usize) {
        let it = &self.situation.torpedoes[torpedo];
        if self.site.process(place) == Some(Process::Tap) && it.load.is_none() {
            let entry = TorpedoEntry {
                id: it.id.clone(),
                tapped_min: Some(self.situation.now.0 / 60.0 + self.site.treatment.tap_min),
                out_of_service: it.is_out_of_service,
                ..TorpedoEntry::default()
            };
            self.situation.add_torpedo(&self.site, &entry, place);
            self.ask(Cause::Plant);
        }
    }

    pub(super) fn is_held_by_plant(&self, torpedo: usize, place: PlaceId) -> bool {
        let (it, link) = (&self.situation.torpedoes[torpedo], &self.plants[place]);
        let is_there = self.situation.stock[place].torpedoes.last() == Some(&torpedo);
        link.reports && !(is_there && it.is_released) && (it.stay.is_some() || link.is_busy)
    }

    /// Whether nothing but the clock says that its plant has done with it.
    pub(super) fn needs_sight(&self, torpedo: usize, place: PlaceId) -> bool {
        self.site.process(place).is_some()
            && !self.plants[place].reports
            && !self.situation.torpedoes[torpedo].is_released
    }

    pub(super) fn follow_treatments(&mut self) {
        for place in (0..self.plants.len())
            .filter(|it| self.site.process(*it).is_some())
            .collect::<Vec<_>>()
        {
            if let Some(&torpedo) = self.situation.stock[place].torpedoes.last() {
                self.follow_treatment(place, torpedo);
            }
        }
    }

    /// Begins a treatment when its time has come, and keeps its expected end in the future.
    fn follow_treatment(&mut self, place: PlaceId, torpedo: usize) -> Option<()> {
        if std::mem::take(&mut self.plants[place].has_released_arrival) {
            self.release_at(place, torpedo);
        }
        let (link, now) = (&self.plants[place], self.situation.now);
        let mut stay = self.situation.torpedoes[torpedo].stay?;
        if !stay.has_begun && (link.is_busy || now >= stay.starts) {
            let earliest = if link.says_busy { now } else { stay.starts };
            let starts = self.situation.first_start(place, earliest, Seconds::ZERO);
            stay.has_begun = link.is_busy || (!link.says_busy && now >= starts);
            stay.starts = if link.is_busy { now } else { starts };
            self.situation.torpedoes[torpedo].stay = Some(stay);
            if !stay.has_begun {
                self.situation
                    .set_ready(torpedo, stay.starts + stay.duration);
                return None;
            }
            self.edition += 1;
            self.expect_ready(torpedo, stay.starts + stay.duration);
            self.planning.outdate();
        }
        let is_overdue = self.is_held_by_plant(torpedo, place)
            && self.situation.torpedoes[torpedo].ready < now + Seconds(1.0);
        is_overdue.then(|| self.situation.set_ready(torpedo, now + OVERRUN))
    }
}

/// The id of the outage that a plant has reported.
fn reported_outage(plant: &str) -> String {
    format!("plant/{plant}")
}
