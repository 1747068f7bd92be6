//! Publishes each torpedo's entry in the register, and asks the supervisor about those in doubt.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use yardwatch_core::engine::Action;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::locate::ParkedCars;
use yardwatch_core::register::{Doubt, Limit, MAX_LEFT_BY_ONE_LOCO, Records, Torpedo};
use yardwatch_core::train::{Load, LocoId};
use yardwatch_core::units::{Metres, Seconds, Timestamp};

use crate::command::Command;
use crate::hub::{Extension, HubEvent, Live};
use crate::messages::torpedo_message;

/// So many entries are looked at in one turn, so that no alert queues behind a whole register.
const ENTRIES_AT_ONCE: usize = 50;
/// A question that is on a driver's screen is the driver's to answer for this long.
const LEFT_TO_THE_DRIVER: Seconds = Seconds(30.0);
/// Past this many alarms about single torpedoes, one more stands for the rest.
const MAX_ALARMS: usize = 20;
const REVIEW_EVERY: Seconds = Seconds(1.0);

/// What listeners are told of. A place within a train is not, since it changes with every fix.
#[derive(PartialEq)]
struct Published {
    load: Load,
    loco: Option<LocoId>,
    resting_place: Option<(Option<String>, Option<Metres>)>,
    readings: (Option<f64>, Option<Timestamp>),
    out_of_service: Option<String>,
}

impl Published {
    fn of(torpedo: &Torpedo) -> Self {
        let place = (torpedo.zone.clone(), torpedo.offset_m);
        Self {
            load: torpedo.load,
            loco: torpedo.loco.clone(),
            resting_place: torpedo.loco.is_none().then_some(place),
            readings: (torpedo.mass_t.map(|mass| mass.0), torpedo.temperature_at),
            out_of_service: torpedo.out_of_service.clone(),
        }
    }
}

#[derive(Default)]
pub struct TorpedoMonitor {
    /// Their entries may have changed.
    changed: BTreeSet<String>,
    /// To be looked at once those are, as after a new connection to the broker.
    backlog: BTreeSet<String>,
    published: BTreeMap<String, Published>,
    /// The connection to the broker that `published` holds for, once the register has been read.
    connection: Option<Option<u64>>,
    /// What is wrong with each torpedo, and from when the supervisor is to hear of it.
    troubles: BTreeMap<String, (Timestamp, TypedReason)>,
    alarms: BTreeSet<String>,
    reviewed: Timestamp,
}

impl TorpedoMonitor {
    fn look_at(&mut self, id: String, live: &mut Live) {
        let torpedo = live.engine().register().torpedo(&id);
        let published = torpedo.as_ref().map(Published::of);
        if self.published.get(&id) != published.as_ref() {
            live.publish_once(torpedo_message(&id, torpedo.as_ref()));
        }
        let known = self.troubles.remove(&id).map(|(due, _)| due);
        if let Some((wait, reason)) = torpedo.as_ref().and_then(trouble) {
            let due = live.now() + wait;
            let due = known.map_or(due, |known| known.min(due));
            self.troubles.insert(id.clone(), (due, reason));
        }
        match published {
            Some(published) => self.published.insert(id, published),
            None => self.published.remove(&id),
        };
    }

    fn review_alarms(&mut self, live: &mut Live) {
        let due = (self.troubles.iter()).filter(|(_, (due, _))| *due <= live.now());
        let mut alarms = BTreeMap::from_iter(
            (due.clone().take(MAX_ALARMS))
                .map(|(id, (_, reason))| (format!("torpedo/{id}"), reason.clone())),
        );
        let count = due.count().saturating_sub(MAX_ALARMS);
        if count > 0 {
            let reason = TypedReason::new(alarm::MORE_TORPEDOES, &[("count", &count)]);
            alarms.insert("torpedoes".into(), reason);
        }
        let limits = live.engine().register().limits_reached();
        if !limits.is_empty() {
            let limits = limits.iter().take(MAX_ALARMS).map(limit_reason);
            let reason = TypedReason::from(alarm::REGISTER_FULL).with_details(limits);
            alarms.insert("register".into(), reason);
        }
        for ended in self.alarms.iter().filter(|it| !alarms.contains_key(*it)) {
            live.set_alarm(ended, None);
        }
        self.alarms = alarms.keys().cloned().collect();
        for (subject, reason) in alarms {
            live.set_alarm(&subject, Some(reason));
        }
    }

    fn look_at_all(&mut self, live: &Live) {
        self.backlog.extend(self.published.keys().cloned());
        (self.backlog).extend(live.engine().register().names().into_iter().cloned());
    }
}

impl Extension for TorpedoMonitor {
    fn observe(&mut self, event: &HubEvent, live: &mut Live) {
        match event {
            HubEvent::Adopted(_) => self.connection = None,
            HubEvent::Torpedo(id) => _ = self.changed.insert(id.clone()),
            HubEvent::Command { command, .. } => {
                if let Command::Yard(_) | Command::Action(Action::SetLiningLimit { .. }) = **command
                {
                    self.look_at_all(live);
                }
            }
            _ => {}
        }
    }

    fn tick(&mut self, live: &mut Live) {
        // The embedded broker forgets its retained messages when the gateway stops.
        let connection = Some(live.broker_connection().filter(|_| live.speaks_for_works()));
        if std::mem::replace(&mut self.connection, connection) != connection {
            self.look_at_all(live);
            // Those that have gone meanwhile stay listed, so that their messages are cleared.
            let register = live.engine().register();
            (self.published).retain(|id, _| register.load(id).is_none());
        }
        for _ in 0..ENTRIES_AT_ONCE {
            if let Some(id) = self
                .changed
                .pop_first()
                .or_else(|| self.backlog.pop_first())
            {
                self.look_at(id, live);
            }
        }
        if live.now() - self.reviewed >= REVIEW_EVERY {
            self.reviewed = live.now();
            self.review_alarms(live);
        }
    }
}

/// The first thing that is wrong with it, and how long to wait before the supervisor is told.
fn trouble(torpedo: &Torpedo) -> Option<(Seconds, TypedReason)> {
    let name = ("torpedo", &torpedo.id as &dyn Display);
    let zone = torpedo.zone.clone().unwrap_or_default();
    let Some(doubt) = torpedo.doubts.first() else {
        let is_due = torpedo.lining_used.is_some_and(|used| used >= 1.0);
        let (trips, tonnes) = (torpedo.lining.trips, torpedo.lining.tonnes.0.round());
        let values = [name, ("trips", &trips), ("tonnes", &tonnes)];
        return (is_due && torpedo.out_of_service.is_none()).then(|| {
            (
                Seconds::ZERO,
                TypedReason::new(alarm::RELINING_DUE, &values),
            )
        });
    };
    let (wait, code, other) = match doubt {
        Doubt::MayBeCoupled { loco } => (LEFT_TO_THE_DRIVER, alarm::MAY_BE_COUPLED, loco.as_str()),
        Doubt::MayBeLeft { loco } => (LEFT_TO_THE_DRIVER, alarm::MAY_BE_LEFT, loco.as_str()),
        Doubt::MayBe { number } => (Seconds::ZERO, alarm::MAY_BE_ANOTHER, number.as_str()),
        Doubt::PlaceUnsure => (Seconds::ZERO, alarm::PLACE_UNSURE, zone.as_str()),
        Doubt::NoPlace { loco } => (Seconds::ZERO, alarm::NO_PLACE, loco.as_str()),
    };
    Some((wait, TypedReason::new(code, &[name, ("other", &other)])))
}

fn limit_reason(limit: &Limit) -> TypedReason {
    match limit {
        Limit::Parked => TypedReason::new(alarm::MOST_PARKED, &[("count", &ParkedCars::MAX)]),
        Limit::Records => TypedReason::new(alarm::MOST_RECORDS, &[("count", &Records::MAX)]),
        Limit::LeftBy(loco) => TypedReason::new(
            alarm::MOST_LEFT,
            &[("loco", loco), ("count", &MAX_LEFT_BY_ONE_LOCO)],
        ),
    }
}
