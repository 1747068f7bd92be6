//! Messages and time in, alerts out. The gateway, the tablets, replay and the simulator all drive
//! this one engine.
//!
//! It ticks on a fixed grid of absolute time and catches up before each event, so its output
//! depends on the events and their times alone, and not on how often it is ticked.

mod actions;
mod brakes;
mod conditions;
mod crossings;
mod danger;
mod danger_signs;
mod device_input;
mod dispatching;
mod event;
mod ground;
mod judge;
mod migration;
mod outlook;
mod people;
mod refusal_reason;
mod shared;
mod sharing;
mod shunting;
mod sites;
mod snapshot;
mod stopping;
mod strangers;
mod supervision;
mod tags;
mod torpedoes;
mod view;
mod work_site;
mod yard_changes;

use std::collections::VecDeque;
use std::sync::Arc;

pub use self::conditions::{Conditions, EmergencyCall};
pub use self::danger::{Danger, DangerSign};
pub use self::event::{Action, Event, Output, Refusal, RegisterChange, TorpedoOrder};
use self::ground::Ground;
pub use self::outlook::{Hazard, Outlook, SwitchAhead, SwitchLie};
pub use self::people::PersonAlertChange;
pub use self::shared::Shared;
pub use self::snapshot::Snapshot;
pub use self::view::TrainView;
pub use self::work_site::WorkSite;
pub use self::yard_changes::{YardChange, YardChangeKind};
use crate::alert::{Acknowledgement, Alert, AlertId};
use crate::conflict::Traffic;
use crate::crossing::Plan;
use crate::locate::Train;
use crate::register::{Changes, ConsistMessage};
use crate::train::{LocoId, PersonId};
use crate::units::Timestamp;
use crate::yard::{Switches, Yard};

const TICK_MILLIS: i64 = 500;
/// Every timer has run out after this many ticks without an event, so the rest are skipped.
const MAX_TICKS_AT_ONCE: i64 = 1200;
/// Past this, the oldest output is dropped. Whoever polls after each call never gets near it.
const MAX_QUEUED_OUTPUTS: usize = 100_000;

/// Follows the trains of one yard, and decides their alerts and its crossings.
#[derive(Debug, Clone)]
pub struct Engine {
    yard: Arc<Yard>,
    /// The only locomotive to alert, on its own tablet.
    own: Option<LocoId>,
    /// Where only one driver is alerted, the only person to alert.
    own_person: Option<PersonId>,
    state: Snapshot,
    /// Derived from `state`, and kept so that a fix costs one train's work and not the fleet's.
    traffic: Traffic,
    ground: Ground,
    crossing_plans: Arc<[Plan]>,
    /// A tablet controls no crossing. As a pointer that it lacks, that code stays out of its download.
    crossing_control: Option<fn(&mut Self)>,
    /// What has changed in the register during the present event.
    changes: Changes,
    outputs: Queue<Output>,
    register_changes: Queue<RegisterChange>,
    person_alerts: Queue<PersonAlertChange>,
}

#[derive(Debug, Clone)]
struct Queue<T>(VecDeque<T>);

impl<T> Queue<T> {
    fn push(&mut self, output: T) {
        if self.0.len() >= MAX_QUEUED_OUTPUTS {
            self.0.pop_front();
        }
        self.0.push_back(output);
    }
}

impl Engine {
    /// Messages from any further locomotive are refused.
    pub const MAX_TRAINS: usize = 1000;

    /// An engine that alerts every driver. Its clock starts with the first event or tick.
    pub fn new(yard: Arc<Yard>) -> Self {
        Self::with(yard, None, Some(Self::control_crossings))
    }

    /// An engine that follows every train and alerts only `loco`.
    pub fn for_loco(yard: Arc<Yard>, loco: LocoId) -> Self {
        Self::with(yard, Some(loco), None)
    }

    fn with(yard: Arc<Yard>, own: Option<LocoId>, crossing_control: Option<fn(&mut Self)>) -> Self {
        Self {
            traffic: Traffic::default(),
            crossing_plans: Plan::all(&yard).into(),
            crossing_control,
            yard,
            own,
            own_person: None,
            ground: Ground::default(),
            person_alerts: Queue(VecDeque::new()),
            state: Snapshot::default(),
            changes: Changes::default(),
            outputs: Queue(VecDeque::new()),
            register_changes: Queue(VecDeque::new()),
        }
    }

    /// # Errors
    /// If the event makes no sense on this yard. It then changes nothing.
    pub fn handle(&mut self, event: Event, now: Timestamp) -> Result<(), Refusal> {
        self.tick(now);
        self.take_steady_consists();
        self.decide_quiet_tags();
        let result = self.handle_event(event);
        self.update_records();
        result
    }

    fn handle_event(&mut self, event: Event) -> Result<(), Refusal> {
        match event {
            Event::Fix {
                loco,
                fix,
                retained,
            } => self.handle_fix(&loco, &fix, retained),
            Event::TabletFix { loco, fix } if self.needs_tablet(&loco) => {
                self.handle_tablet_fix(&loco, &fix)
            }
            Event::TabletFix { .. } => Ok(()),
            Event::Motion {
                loco,
                motion,
                retained,
            } => self.handle_motion(&loco, &motion, retained),
            Event::YawRate {
                loco,
                reading,
                retained,
            } => self.handle_yaw_rate(&loco, &reading, retained),
            Event::Consist {
                loco,
                consist,
                retained,
            } => self.handle_consist(&loco, ConsistMessage::new(consist, Vec::new(), retained)),
            Event::NumberedConsist {
                loco,
                consist,
                torpedoes,
                retained,
            } => self.handle_consist(&loco, ConsistMessage::new(consist, torpedoes, retained)),
            Event::PersonFix {
                person,
                fix,
                retained,
            } => self.handle_person_fix(&person, &fix, retained),
            Event::TorpedoFix {
                torpedo,
                fix,
                is_tilted,
                retained,
            } => self.handle_tag(&torpedo, &fix, is_tilted, retained),
            Event::Plant {
                plant,
                report,
                retained,
            } => self.handle_plant(&plant, &report, retained),
            Event::Plants {
                plants,
                cooling_c_per_min,
            } => self.set_plants(plants, cooling_c_per_min),
            Event::Delivery { loco, delivery } => self.set_delivery(&loco, delivery),
            Event::Switch {
                node,
                set,
                retained,
            } => self.handle_switch(&node, set, retained),
            Event::Crossing(event) => self.handle_crossing(event),
            Event::Action(action) => self.handle_action(action),
            Event::Shared(shared) => self.handle_shared(shared),
            Event::Acknowledge {
                loco,
                kind,
                other,
                by,
            } => {
                self.judge_before_acknowledging(|it| {
                    (&it.loco, it.kind, &it.other) == (&loco, kind, &other)
                });
                let (board, at) = (&mut self.state.board, self.state.now);
                let exists =
                    board.acknowledge(&loco, kind, other.as_ref(), Acknowledgement { by, at });
                exists.then_some(()).ok_or(Refusal::NoSuchAlert)
            }
            Event::AcknowledgeSubject { alert, by } => self.acknowledge_subject(alert, by),
        }
    }

    pub(crate) fn acknowledge_subject(
        &mut self,
        alert: AlertId,
        by: String,
    ) -> Result<(), Refusal> {
        self.judge_before_acknowledging(|it| AlertId::of(it) == alert);
        let (board, at) = (&mut self.state.board, self.state.now);
        let exists = board.acknowledge_subject(alert, Acknowledgement { by, at });
        exists.then_some(()).ok_or(Refusal::NoSuchAlert)
    }

    /// Lets time pass, so that silence is noticed. A `now` in the past counts as the present.
    pub fn tick(&mut self, now: Timestamp) {
        let tick_of = |time: Timestamp| time.millis().div_euclid(TICK_MILLIS);
        let (done, due) = (tick_of(self.state.now), tick_of(now));
        if self.state.now != Timestamp::default() && due > done {
            for tick in (done + 1..due)
                .take(MAX_TICKS_AT_ONCE as usize)
                .chain([due])
            {
                let time = Timestamp::from_millis(tick * TICK_MILLIS);
                debug_assert!(
                    self.state.now < time && time <= now,
                    "a tick is out of order"
                );
                self.state.now = time;
                self.on_tick();
            }
        }
        self.state.now = self.state.now.max(now);
        if self.crossings().count() < self.crossing_plans.len() {
            self.start_crossings();
        }
    }

    /// The oldest output that has not been taken. Drain these after each event and tick.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.0.pop_front()
    }

    /// The version of the yard that it runs on now.
    pub fn yard(&self) -> &Arc<Yard> {
        &self.yard
    }

    /// The latest time that it has been given.
    pub fn now(&self) -> Timestamp {
        self.state.now
    }

    /// The most urgent first.
    pub fn alerts(&self) -> Vec<&Alert> {
        let mut alerts: Vec<&Alert> = self.state.board.alerts().collect();
        tiny_sort::stable::sort_by_key(&mut alerts, |alert| alert.priority());
        alerts
    }

    /// `None` if it has not been heard of, or has been signed off.
    pub fn train(&self, loco: &LocoId) -> Option<&Train> {
        self.state.trains.get(loco)
    }

    /// In the order of their ids.
    pub fn trains(&self) -> impl Iterator<Item = &Train> + Clone {
        self.state.trains.values()
    }

    /// How the switches have been reported to lie.
    pub fn switches(&self) -> &Switches {
        &self.state.switches
    }

    /// The restrictions, parked cars and emergency stops in force.
    pub fn conditions(&self) -> &Conditions {
        &self.state.conditions
    }
}
