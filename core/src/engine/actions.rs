//! What people order.

use super::device_input::{in_range, train_entry};
use super::snapshot::SignedOff;
use super::{Action, EmergencyCall, Engine, Output, Refusal, Shared};
use crate::language::TypedReason;
use crate::language::messages::request;
use crate::locate::Parked;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Speed};

const MAX_TORPEDO_NAME_CHARS: usize = 64;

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
            _ => {}
        }
        Ok(())
    }
    pub(super) fn handle_action(&mut self, action: Action) -> Result<(), Refusal> {
        let (yard, now) = (&self.yard, self.state.now);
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
            Action::EmergencyStop { near } => {
                conditions.emergency_calls.retain(|call| call.near != near);
                in_range(
                    (conditions.emergency_calls.len() > Self::MAX_TRAINS)
                        .then_some("emergency calls (one for each train)"),
                )?;
                conditions
                    .emergency_calls
                    .push(EmergencyCall { near, at: now });
            }
            Action::EndEmergencyStop => conditions.emergency_calls.clear(),
            Action::PlaceTorpedo {
                torpedo,
                zone,
                offset_m,
                length_m,
            } => return self.place_torpedo(torpedo, &zone, offset_m, length_m),
            Action::RemoveTorpedo { torpedo } => return self.remove_torpedo(torpedo),
            Action::SetConsist { loco, consist } => return self.shunt(&loco, consist, false),
            Action::CorrectConsist { loco, consist } => {
                in_range(consist.implausible_field())?;
                self.state.admit(&loco, now)?;
                train_entry(&mut self.state.trains, &loco)?.set_consist(consist, None, now, false);
                self.train_changed(&loco, Vec::new());
                return Ok(());
            }
            Action::SetTrack { loco, zone } => return self.set_track(loco, zone),
            Action::RestartCrossings => {
                self.restart_crossings();
                return Ok(());
            }
            Action::ResetCrossing { crossing } => return self.reset_crossing(crossing),
            Action::CorrectBrakes { loco, brakes } => return self.correct_brakes(loco, brakes),
            Action::SignOff { loco } => return self.sign_off(loco),
        }
        self.outputs
            .push(Output::Shared(Shared::Conditions(Box::new(
                conditions.clone(),
            ))));
        self.judge_all();
        Ok(())
    }

    fn place_torpedo(
        &mut self,
        name: String,
        zone: &str,
        offset: Metres,
        length: Option<Metres>,
    ) -> Result<(), Refusal> {
        let length = length.unwrap_or(self.yard.file().fleet.car_length_m);
        in_range((!length.is_within(1.0, 3000.0)).then_some("length_m (1 to 3000)"))?;
        in_range(
            (!(1..=MAX_TORPEDO_NAME_CHARS).contains(&name.chars().count()))
                .then_some("torpedo (1 to 64 characters)"),
        )?;
        let parked = Parked::at(&self.yard, self.yard.find_place(zone, offset)?, length);
        if !self.state.conditions.parked.set(&name, Some(parked)) {
            return Err(Refusal::TooManyParked);
        }
        self.parked_changed(vec![name]);
        Ok(())
    }

    fn remove_torpedo(&mut self, name: String) -> Result<(), Refusal> {
        if self.state.conditions.parked.get(&name).is_none() {
            return Err(Refusal::UnknownTorpedo(name));
        }
        self.state.conditions.parked.set(&name, None);
        self.parked_changed(vec![name]);
        Ok(())
    }

    fn set_track(&mut self, loco: LocoId, zone: String) -> Result<(), Refusal> {
        let train = train_entry(&mut self.state.trains, &loco)?;
        if !train.confine_to(&self.yard, self.yard.zone_id(&zone)?, self.state.now) {
            return Err(Refusal::TooFar { loco, zone });
        }
        self.train_changed(&loco, Vec::new());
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
        self.state.board.forget(&loco, self.state.now, |change| {
            self.outputs.push(Output::Alert(change))
        });
        self.outputs.push(Output::Shared(Shared::SignedOff(loco)));
        self.rebuild_traffic();
        Ok(())
    }
}
