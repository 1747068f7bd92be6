//! The driver's word on the train's cars. It takes effect on the tablet at once, and the gateway is
//! sent the result, so that a car is where the tablet saw it left however late the gateway hears.

use serde::{Deserialize, Serialize};

use super::{Terminal, is_due};
use crate::engine::{Action, Shared};
use crate::locate::{Parked, ParkedCars, Train};
use crate::protocol::Link;
use crate::register::{CarsChange, CarsReport};
use crate::train::Consist;
use crate::units::{Seconds, Timestamp};

const UNDO_WITHIN: Seconds = Seconds(30.0);
/// A second tap this soon would land on whatever has taken the first button's place.
const DOUBLE_TAP: Seconds = Seconds(0.5);

/// What the tablet has changed of its train's cars, and the gateway has not confirmed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct UnsentCars {
    /// The cars whose parked entry has changed.
    pub parked: Vec<String>,
    /// The cars of which anything has changed.
    pub mentioned: Vec<String>,
    pub is_owed: bool,
    /// The gateway had no position for the train, and so could not tell its ends apart.
    pub awaits_position: bool,
    /// The id of the report, once it has been sent on the present connection.
    #[serde(skip)]
    pub sent: Option<u32>,
    /// What the gateway has said of these cars and this train meanwhile.
    #[serde(skip)]
    pub held: Vec<Shared>,
}

impl UnsentCars {
    pub fn add(&mut self, id: String, is_entry_changed: bool) {
        let lists = [
            (&mut self.mentioned, CarsReport::MAX_CARS),
            (&mut self.parked, ParkedCars::MAX),
        ];
        for (all, most) in lists.into_iter().take(1 + usize::from(is_entry_changed)) {
            all.retain(|known| *known != id);
            if all.len() >= most {
                all.remove(0);
            }
            all.push(id.clone());
        }
        (self.is_owed, self.sent) = (true, None);
    }
}

/// The cars as they were before the driver's last change.
#[derive(Debug)]
pub(super) struct Undo {
    pub change: CarsChange,
    at: Timestamp,
    pub train: Train,
    parked: Vec<(String, Option<Parked>)>,
}

impl Terminal {
    /// Does nothing if the change does not fit the train as the tablet has it.
    pub fn change_cars(&mut self, change: CarsChange, now: Timestamp) {
        if self.is_double_tap(now) {
            return;
        }
        let (loco, Some(local)) = (self.loco.clone(), &mut self.local) else {
            return;
        };
        // An onlooker may be refused, and so waits for the gateway's answer.
        if self.gateway.is_onlooker {
            return self.send_cars_order(Action::ChangeCars { loco, change });
        }
        let own = local.own_train().cloned();
        let train = own.unwrap_or_else(|| Train::new(loco.clone(), now));
        let before = local.engine.conditions().parked.clone();
        let engine = local.engine_at(now);
        if engine.change_cars(&loco, &change).is_err() {
            return;
        }
        local.note_cars_changed();
        let ids = local.unsent.mentioned.iter();
        let parked = ids
            .map(|id| (id.clone(), before.get(id).cloned()))
            .collect();
        self.undo = Some(Undo {
            change,
            at: now,
            train,
            parked,
        });
        (self.orders.is_consist_in_doubt, self.stored) = (false, None);
    }

    pub(super) fn undoable(&self, now: Timestamp) -> Option<&Undo> {
        (self.undo.as_ref()).filter(|undo| (now - undo.at).abs() < UNDO_WITHIN)
    }

    /// Undoes the driver's last change, if [`TrainPicture::undoable`](super::TrainPicture) has one.
    pub fn undo_cars(&mut self, now: Timestamp) {
        if self.undoable(now).is_some()
            && !self.is_double_tap(now)
            && let (Some(undo), Some(local)) = (self.undo.take(), &mut self.local)
        {
            local.engine_at(now).restore_cars(&undo.train, undo.parked);
            local.note_cars_changed();
            self.stored = None;
        }
    }

    fn is_double_tap(&mut self, now: Timestamp) -> bool {
        !is_due(&mut self.cars_tapped, DOUBLE_TAP, now)
    }

    /// Gives the count of cars, and leaves it to the engine to find which are left or taken.
    pub fn set_consist(&mut self, consist: Consist, now: Timestamp) {
        let loco = self.loco.clone();
        match self.local.as_mut().filter(|_| !self.gateway.is_onlooker) {
            Some(local) => {
                if (local.engine_at(now).set_consist(&loco, consist, false)).is_ok() {
                    local.note_cars_changed();
                }
            }
            None => self.send_cars_order(Action::SetConsist { loco, consist }),
        }
        (self.orders.is_consist_in_doubt, self.stored) = (false, None);
    }

    /// Not sooner than the gateway is live: by then its yard is the tablet's.
    pub(super) fn step_cars(&mut self, link: Link, now: Timestamp) {
        let Some(local) = self.local.as_mut().filter(|_| link == Link::Gateway) else {
            return;
        };
        if local.unsent.is_owed
            && local.unsent.sent.is_none()
            && let Some(report) = local.cars_report()
        {
            let (id, loco) = (self.orders.next_id(), self.loco.clone());
            local.unsent.sent = Some(id);
            local.unsent.awaits_position = local.sees(&loco) && !local.has_gateway_fix(now);
            let report = Box::new(report);
            self.orders.cars = Some(id);
            self.send_order(id, Action::ReportCars { loco, report });
        }
    }

    pub(super) fn send_cars_order(&mut self, action: Action) {
        let id = self.orders.next_id();
        self.orders.cars = Some(id);
        self.send_order(id, action);
    }
}
