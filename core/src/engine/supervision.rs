//! What the supervisor is told of people, sites and dangers, and which trains should be stopping.

use std::collections::BTreeMap;

use super::{Danger, DangerSign, Engine};
use crate::conflict::{Foul, Kind};
use crate::language::TypedReason;
use crate::language::messages::alarm::*;
use crate::locate::Work;
use crate::train::LocoId;
use crate::yard::Level;

impl Engine {
    /// Each alarm that is due, by a subject that stays the same for as long as it lasts.
    pub fn ground_alarms(&self) -> BTreeMap<String, TypedReason> {
        let (yard, now) = (&*self.yard, self.state.now);
        let mut alarms = BTreeMap::from_iter(self.crowding_alarm().map(|it| ("trains".into(), it)));
        for person in self.people().filter(|it| it.is_silent(now)) {
            let (id, is_between) = (
                person.id(),
                matches!(person.declaration().work, Work::Between(_)),
            );
            if is_between || self.is_on_track(id) {
                alarms.insert(
                    format!("person/{id}"),
                    TypedReason::new(PERSON_SILENT, &[("name", id)]),
                );
            }
        }
        for id in self.people_calling().map(|it| it.id()) {
            alarms.insert(
                format!("call/{id}"),
                TypedReason::new(PERSON_CALLS, &[("name", id)]),
            );
        }
        for loco in self.rolling_trains().map(|it| it.loco()) {
            alarms.insert(
                format!("rolling/{loco}"),
                TypedReason::new(ROLLING, &[("name", loco)]),
            );
        }
        for site in &self.conditions().sites {
            let code = match site.granted {
                None => SITE_REQUESTED,
                Some(_) if now > site.until => SITE_OVERDUE,
                Some(_) => continue,
            };
            alarms.insert(
                format!("site/{}", site.id),
                TypedReason::new(code, &[("name", &site.holder)]),
            );
        }
        for car in self.left_cars() {
            let (code, place) = match &car.foul {
                Some(Foul::Node(node)) => (LEFT_FOUL, &yard[*node].id),
                Some(Foul::Crossing(crossing)) => (LEFT_ON_CROSSING, crossing),
                None => continue,
            };
            alarms.insert(
                format!("foul/{}", car.id),
                TypedReason::new(code, &[("name", &car.id), ("place", place)]),
            );
        }
        alarms.extend(
            self.conditions()
                .dangers
                .iter()
                .map(|it| (it.id(), it.sentence())),
        );
        alarms
    }

    /// The kinds of alert for which `loco` should stand. An acknowledgement ends none. A train that
    /// is told to keep moving has none for that danger.
    pub fn stop_demand(&self, loco: &LocoId) -> Vec<Kind> {
        let mut kinds = Vec::new();
        for conflict in self.state.board.alerts_for(loco).map(|it| &it.conflict) {
            let must_stop =
                conflict.is_held || conflict.level == Level::Warning && !conflict.is_from_behind;
            if must_stop && !kinds.contains(&conflict.kind) {
                kinds.push(conflict.kind);
            }
        }
        kinds
    }
}

impl Danger {
    /// What the supervisor is told.
    pub fn sentence(&self) -> TypedReason {
        let code = match &self.sign {
            DangerSign::UnknownVehicle { .. } => UNKNOWN_VEHICLE,
            DangerSign::RollingCar { .. } => ROLLING,
            DangerSign::Derailment { .. } => DERAILMENT,
            DangerSign::LostSwitch => LOST_SWITCH,
            DangerSign::WrongConsist { loco, is_parted } => {
                let code = if *is_parted { PARTED } else { WRONG_CONSIST };
                return TypedReason::new(code, &[("name", &self.name), ("loco", loco)]);
            }
        };
        TypedReason::new(code, &[("name", &self.name)])
    }
}
