//! What the driver is shown, and above all when the terminal may say "clear".

use super::local_engine::LocalEngine;
use super::{Access, Fault, Terminal};
use crate::alert::Alert;
use crate::conflict::{Conflict, Kind};
use crate::language::messages::driver::{
    ADVISORY, GET_CLEAR, GET_OFF, KEEP_MOVING, SPOKEN, WARNING,
};
use crate::language::{Language, Message};
use crate::locate::Train;
use crate::protocol::Link;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};
use crate::yard::Level;

/// A driver reads no more than this at a glance. The rest wait their turn.
const MAX_BANNERS: usize = 3;

/// All that the driver is shown at one instant.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Screen {
    /// The level of danger, or why it is not known.
    pub verdict: Verdict,
    /// Where its positions come from.
    pub link: Link,
    /// Whether the gateway lets this browser in.
    pub access: Access,
    /// Only on a shift does the terminal sound.
    pub is_on_shift: bool,
    /// The alert that fills the screen. It covers everything but the banners.
    pub alert: Option<Alert>,
    /// A slow approach to standing vehicles.
    pub coupling: Option<Conflict>,
    /// A loud fault, which fills the screen unless an alert does.
    pub fault: Option<Fault>,
    /// The most urgent first.
    pub banners: Vec<Banner>,
}

/// The terminal's overall statement of danger.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The level of the worst alert; `Clear` only if nothing is in doubt.
    Known(Level),
    /// There is no alert, and the terminal cannot be sure that there should be none.
    Unknown(Doubt),
}

/// Why a terminal cannot say that all is clear.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// It has not been given a yard.
    NoYard,
    /// Its own position is missing or out of date.
    OwnPosition,
    /// Some other train is not accounted for.
    OtherTrains,
    /// The consist that was given cannot be right.
    OwnConsist,
    /// The works runs in shadow mode, so it gives no alerts.
    Shadow,
}

/// A line of text that does not fill the screen.
#[derive(Debug, Clone, PartialEq)]
pub enum Banner {
    /// An alert that does not fill the screen.
    Alert(Box<Conflict>),
    /// The gateway is away.
    NoGateway {
        /// Where its positions come from.
        link: Link,
        /// In whole seconds.
        lasted: Seconds,
        /// The trains that no peer reports.
        unseen: Vec<LocoId>,
    },
    /// Something is wrong with the tablet.
    Fault(Fault),
    /// The gateway refused the driver's order, for this reason.
    Refused(String),
    /// The gateway got the consist late, so the driver should confirm it.
    CheckConsist,
    /// This browser only watches, and is not the locomotive's tablet.
    Onlooker,
    /// The gateway serves another build of the app.
    UpdateWaiting,
    /// No train of this yard could have the consist that was given.
    FaultyConsist,
}

impl Default for Verdict {
    fn default() -> Self {
        Self::Unknown(Doubt::NoYard)
    }
}

impl Screen {
    /// What to do about `conflict`, in a word or two.
    pub fn order(conflict: &Conflict) -> Message {
        match conflict.level {
            Level::Warning if conflict.is_for_person && conflict.kind == Kind::CloseClearance => {
                GET_OFF
            }
            Level::Warning if conflict.is_for_person => GET_CLEAR,
            _ if conflict.is_from_behind => KEEP_MOVING,
            Level::Warning => WARNING,
            _ => ADVISORY,
        }
    }

    /// The words to speak, for a warning that the driver has not acknowledged. They have no
    /// distance, which would be out of date before it had been said.
    pub fn spoken(&self, language: Language) -> Option<String> {
        let alert = self
            .alert
            .as_ref()
            .filter(|it| self.is_on_shift && it.acknowledged.is_none())?;
        let conflict = Some(&alert.conflict).filter(|it| it.level == Level::Warning)?;
        let (order, subject) = (
            Self::order(conflict).in_language(language),
            language.subject(conflict),
        );
        Some(SPOKEN.format(language, &[("order", &order), ("subject", &subject)]))
    }
}

impl Verdict {
    /// The word that stands for it in messages and files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Known(level) => level.as_str(),
            Self::Unknown(_) => "unknown",
        }
    }
}

impl Terminal {
    pub(super) fn screen(&self, link: Link, faults: &[Fault], now: Timestamp) -> Screen {
        let alerts = self.alerts();
        let (notices, dangers): (Vec<&Alert>, Vec<&Alert>) = alerts
            .iter()
            .partition(|alert| alert.conflict.kind.is_notice());
        let (quiet, likely): (Vec<&Alert>, Vec<&Alert>) =
            dangers.iter().partition(|alert| is_quiet(&alert.conflict));
        let (couplings, mut others): (Vec<&Alert>, Vec<&Alert>) = likely
            .iter()
            .partition(|alert| alert.conflict.kind == Kind::Coupling);
        let alert = fills_screen(&others).map(|index| others.remove(index).clone());
        let fault = faults.first().copied().filter(|fault| fault.is_loud());
        let unseen = self.unseen(link, now);

        let doubt = self.doubt(link, unseen.is_empty() && notices.is_empty(), now);
        let worst = dangers
            .first()
            .map(|alert| Verdict::Known(alert.conflict.level));
        let verdict = worst.or(doubt.map(Verdict::Unknown));

        let as_banner = |alert: &&Alert| Banner::Alert(Box::new(alert.conflict.clone()));
        let mut banners: Vec<Banner> = others.iter().take(1).map(as_banner).collect();
        let covered_fault = fault.or((!self.is_on_shift).then_some(Fault::SoundBlocked));
        banners.extend(covered_fault.filter(|_| alert.is_some()).map(Banner::Fault));
        if link != Link::Gateway && !self.is_starting(now) && self.local.is_some() {
            let lasted = now - self.gateway_last_heard();
            let lasted = Seconds(lasted.0.max(0.0).floor());
            banners.push(Banner::NoGateway {
                link,
                lasted,
                unseen,
            });
        }
        banners.extend(quiet.iter().take(1).map(as_banner));
        // With no gateway, the one banner above stands for every silent train.
        let is_told = |alert: &&&Alert| link == Link::Gateway || alert.conflict.other.is_none();
        banners.extend(notices.iter().filter(is_told).map(as_banner));
        if alert.is_none() {
            banners.extend(self.status_banners(faults, now));
        }
        banners.truncate(MAX_BANNERS);

        Screen {
            verdict: verdict.unwrap_or(Verdict::Known(Level::Clear)),
            link,
            access: self.gateway.access.clone(),
            is_on_shift: self.is_on_shift,
            alert,
            coupling: (couplings.first().map(|alert| alert.conflict.clone()))
                .filter(|it| it.figures.is_some()),
            fault,
            banners,
        }
    }

    fn doubt(&self, link: Link, knows_every_train: bool, now: Timestamp) -> Option<Doubt> {
        let Some(local) = &self.local else {
            return Some(Doubt::NoYard);
        };
        if self.is_in_shadow() {
            return Some(Doubt::Shadow);
        }
        let is_own_unseen = self.loco.real().is_some_and(|loco| !local.sees(loco));
        if is_own_unseen || (self.carrier.is_some() && !self.sees_own_person(now)) {
            return Some(Doubt::OwnPosition);
        }
        if local.has_faulty_consist() {
            return Some(Doubt::OwnConsist);
        }
        let engine = &local.engine;
        let point = self
            .own_person()
            .and_then(|it| Some(it.latest()?.point(engine.yard())));
        // Tags are heard only through the gateway.
        let is_anyone_unseen = link != Link::Gateway
            && self.loco.real().is_some()
            && engine.people().any(|it| it.is_silent(now));
        let knows_all = knows_every_train
            && !is_anyone_unseen
            && point.is_none_or(|it| engine.knows_trains_near(it));
        (link == Link::Alone || !knows_all).then_some(Doubt::OtherTrains)
    }

    /// With no gateway, even a train that was standing may have set off unheard.
    fn unseen(&self, link: Link, now: Timestamp) -> Vec<LocoId> {
        let Some(local) = self.local.as_ref().filter(|_| link != Link::Gateway) else {
            return Vec::new();
        };
        let is_seen = |local: &LocalEngine, loco: &LocoId| {
            *loco == self.loco
                || (local.sees(loco) && self.peers.live(now).any(|peer| peer == loco))
        };
        let locos = local.engine.trains().map(Train::loco);
        locos
            .filter(|loco| !is_seen(local, loco))
            .cloned()
            .collect()
    }

    fn status_banners(&self, faults: &[Fault], now: Timestamp) -> Vec<Banner> {
        let refusal = self.orders.refusal(now).cloned().map(Banner::Refused);
        let standing = [
            (
                self.local
                    .as_ref()
                    .is_some_and(LocalEngine::has_faulty_consist),
                Banner::FaultyConsist,
            ),
            (self.orders.is_consist_in_doubt, Banner::CheckConsist),
            (self.gateway.is_onlooker, Banner::Onlooker),
            (self.gateway.is_outdated, Banner::UpdateWaiting),
        ];
        let standing = standing
            .into_iter()
            .filter_map(|(holds, banner)| holds.then_some(banner));
        let quiet = faults.iter().filter(|fault| !fault.is_loud());
        let quiet = quiet.map(|fault| Banner::Fault(*fault));
        refusal.into_iter().chain(standing).chain(quiet).collect()
    }
}

/// Whether it is only a banner. Someone at a standing train needs their buttons.
fn is_quiet(conflict: &Conflict) -> bool {
    let is_at_train =
        conflict.is_for_person && conflict.kind == Kind::Person && conflict.arrival.is_none();
    conflict.is_unlikely
        || conflict.kind == Kind::Derailer
        || (is_at_train && conflict.level < Level::Warning)
}

/// The most urgent alert that is not yet acknowledged, and failing that a warning that is. An
/// acknowledged warning gives way only to another warning.
fn fills_screen(alerts: &[&Alert]) -> Option<usize> {
    let first = alerts.first()?;
    let worst = first.conflict.level;
    let is_unheeded = |alert: &&Alert| {
        alert.conflict.level == worst && alert.acknowledged.is_none() && !waits_behind(alert, first)
    };
    let unheeded = alerts.iter().position(is_unheeded);
    unheeded.or((worst == Level::Warning).then_some(0))
}

/// Offline, every crossing is unknown. That must not hide a danger for which the driver is braking.
pub(super) fn waits_behind(alert: &Alert, other: &Alert) -> bool {
    let is_unknown = |alert: &Alert| alert.conflict.kind == Kind::CrossingUnknown;
    is_unknown(alert) && !is_unknown(other) && other.conflict.level == Level::Warning
}
