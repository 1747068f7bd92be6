//! What people order.

use super::device_input::{in_range, train_entry};
use super::snapshot::SignedOff;
use super::{Action, EmergencyCall, Engine, Output, Refusal, Shared};
use crate::language::TypedReason;
use crate::language::messages::request;
use crate::train::LocoId;
use crate::units::{Seconds, Speed};

impl Engine {
    /// A locomotive that was heard less than this long ago still reports, and cannot be signed off.
    pub const SIGN_OFF_AFTER: Seconds = Seconds(3.0);

    /// Checks a new order. [`Self::handle`] does not, so that an older journal replays as it was.
    ///
    /// # Errors
    /// If `action` would be taken, and yet not do what its author means.
    pub fn check_order(&self, action: &Action) -> Result<(), TypedReason> {
        match action {
            Action::LimitSpeed {
                zone,
                speed_kmh: Some(kmh),
            } => {
                let own = (self.yard.zone_id(zone).ok()).and_then(|id| self.yard[id].speed_limit);
                if let Some(own) = own.filter(|own| *own < Speed::from_kmh(*kmh)) {
                    let own = (own.kmh() * 10.0).round() / 10.0;
                    let reason = request::LIMIT_ABOVE_OWN;
                    return Err(TypedReason::new(reason, &[("kmh", kmh), ("own", &own)]));
                }
            }
            Action::SignOff { loco } => {
                let silence = self.train(loco).map(|train| self.now() - train.heard());
                if silence.is_some_and(|silence| silence < Self::SIGN_OFF_AFTER) {
                    return Err(TypedReason::new(request::STILL_REPORTS, &[("loco", loco)]));
                }
            }
            Action::SignOffPerson { person }
                if self
                    .person(person)
                    .is_some_and(|it| !it.is_silent(self.now())) =>
            {
                return Err(TypedReason::new(
                    request::PERSON_REPORTS,
                    &[("name", person)],
                ));
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn handle_action(&mut self, action: Action) -> Result<(), Refusal> {
        let yard = &self.yard;
        let conditions = &mut self.state.conditions;
        let restrictions = &mut conditions.restrictions;
        match action {
            Action::CloseTrack { zone } => _ = restrictions.closed.insert(yard.zone_id(&zone)?),
            Action::ReopenTrack { zone } => _ = restrictions.closed.remove(&yard.zone_id(&zone)?),
            Action::LimitSpeed {
                zone,
                speed_kmh: None,
            } => _ = restrictions.speed_limits.remove(&yard.zone_id(&zone)?),
            Action::LimitSpeed {
                zone,
                speed_kmh: Some(kmh),
            } => {
                in_range((!(1.0..=400.0).contains(&kmh)).then_some("speed_kmh (1 to 400)"))?;
                restrictions
                    .speed_limits
                    .insert(yard.zone_id(&zone)?, Speed::from_kmh(kmh));
            }
            Action::SetRail { condition } => restrictions.rail = Some(condition),
            Action::SetShadow { is_on } => conditions.is_shadow = is_on,
            Action::EmergencyStop { near } => return self.call_emergency_stop(near),
            Action::EndEmergencyStop => {
                conditions.emergency_calls.clear();
                self.end_calls_of_people();
            }
            Action::Declare {
                person,
                declaration,
            } => return self.declare(&person, declaration),
            Action::SetCrew { person, loco } => return self.set_crew(&person, loco),
            Action::SignOffPerson { person } => return self.sign_off_person(&person),
            Action::RequestSite { site } => return self.request_site(site),
            Action::GrantSite { site } => return self.grant_site(&site),
            Action::HandBackSite { site, holder } => return self.hand_back_site(&site, &holder),
            Action::ClearDanger { danger } => return self.clear_danger(&danger),
            Action::PlaceTorpedo {
                torpedo,
                zone,
                offset_m,
                length_m,
            } => return self.place_torpedo(&torpedo, &zone, offset_m, length_m),
            Action::RemoveTorpedo { torpedo } => return self.remove_torpedo(torpedo),
            Action::Torpedo { torpedo, order } => return self.order_torpedo(&torpedo, order),
            Action::SetLiningLimit { limit } => return self.set_lining_limit(limit),
            Action::SetConsist { loco, consist } => return self.set_consist(&loco, consist, false),
            Action::CorrectConsist { loco, consist } => {
                return self.set_consist(&loco, consist, true);
            }
            Action::ChangeCars { loco, change } => return self.change_cars(&loco, &change),
            Action::ReportCars { loco, report } => return self.merge_cars(&loco, &report),
            Action::SetTrack { loco, zone } => return self.set_track(loco, zone),
            Action::RestartCrossings => {
                self.restart_crossings();
                return Ok(());
            }
            Action::ResetCrossing { crossing } => return self.reset_crossing(crossing),
            Action::CorrectBrakes { loco, brakes } => return self.correct_brakes(loco, brakes),
            Action::SignOff { loco } => {
                self.shunt(&loco, |shunting| shunting.leave_known_cars());
                self.sign_off(loco)?;
                if !self.changes.parked.is_empty() {
                    self.register_changed();
                }
                return Ok(());
            }
        }
        self.conditions_changed();
        Ok(())
    }

    pub(crate) fn call_emergency_stop(&mut self, near: Option<LocoId>) -> Result<(), Refusal> {
        let (calls, at) = (&mut self.state.conditions.emergency_calls, self.state.now);
        calls.retain(|call| call.near != near);
        in_range(
            (calls.len() > Self::MAX_TRAINS).then_some("emergency calls (one for each train)"),
        )?;
        calls.push(EmergencyCall { near, at });
        self.conditions_changed();
        Ok(())
    }

    pub(super) fn conditions_changed(&mut self) {
        let conditions = Box::new(self.state.conditions.clone());
        (self.outputs).push(Output::Shared(Shared::Conditions(conditions)));
        self.judge_all();
    }

    pub(crate) fn set_track(&mut self, loco: LocoId, zone: String) -> Result<(), Refusal> {
        let train = train_entry(&mut self.state.trains, &loco)?;
        if !train.confine_to(&self.yard, self.yard.zone_id(&zone)?, self.state.now) {
            return Err(Refusal::TooFar { loco, zone });
        }
        self.train_changed(&loco);
        Ok(())
    }

    pub(super) fn sign_off(&mut self, loco: LocoId) -> Result<(), Refusal> {
        let Some(train) = self.state.trains.remove(&loco) else {
            return Err(Refusal::UnknownLoco(loco));
        };
        if self.state.signed_off.len() >= Self::MAX_TRAINS {
            self.state.signed_off.remove(0);
        }
        self.state.signed_off.push(SignedOff {
            loco: loco.clone(),
            brakes: train.brake_correction(),
            consist: None,
        });
        self.forget(loco);
        self.place_trains();
        Ok(())
    }

    /// Ends all that refers to a train that has been removed.
    pub(super) fn forget(&mut self, loco: LocoId) {
        self.state.consist_messages.forget(&loco);
        self.state.board.forget(&loco, self.state.now, |change| {
            self.outputs.push(Output::Alert(change))
        });
        self.outputs.push(Output::Shared(Shared::SignedOff(loco)));
    }
}
