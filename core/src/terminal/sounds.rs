//! What sounds, and for how long.

use super::screen::waits_behind;
use super::sound_scheduler::{Pace, Reason};
use super::{Cue, Screen, Terminal};
use crate::alert::{Alert, Sound};
use crate::protocol::Link;
use crate::units::{Seconds, Speed, Timestamp};

const CHIME_EVERY: Seconds = Seconds(8.0);
const FAULT_EVERY: Seconds = Seconds(4.0);
/// How often a moving train's driver is reminded of what has already sounded for a while.
const REMINDER: Seconds = Seconds(60.0);
const ALERT_REMINDER: Seconds = Seconds(10.0);
/// The countdown ticks this much faster for each metre closed, down to its quickest.
const COUNTDOWN: Speed = Speed(10.0);
const QUICKEST_TICK: Seconds = Seconds(0.2);

impl Terminal {
    pub(super) fn sound(&mut self, screen: &Screen, now: Timestamp) {
        let own = self.local.as_ref().and_then(|local| local.own_train());
        // With its position lost, nothing says that it has stopped, or that anyone is aboard.
        let is_moving = self.sees_own() && own.is_some_and(|own| own.locator().is_moving());
        let is_at_work = is_moving || self.carrier.is_some();
        let remind = |period| {
            if is_at_work {
                period
            } else {
                Seconds::INFINITY
            }
        };
        let link = self.link_cue(screen.link, now);

        let alerts = self.alerts();
        let reason = |alert: &&Alert| {
            let is_told = screen.link == Link::Gateway || alert.conflict.other.is_none();
            // It cannot be acknowledged from its banner, so it must not keep sounding there.
            let waits = (screen.alert.iter()).any(|shown| waits_behind(alert, shown));
            let sound = alert
                .sound()
                .map(|sound| if waits { Sound::Notice } else { sound })
                .filter(|sound| *sound != Sound::Notice || is_told)?;
            let mut pace = Pace::steady(period(alert, sound, is_moving));
            if self.rests_on_old_data(alert, sound) {
                pace.later = pace.later.max(remind(ALERT_REMINDER));
            }
            let conflict = &alert.conflict;
            let other = conflict
                .other
                .clone()
                .or(conflict.is_for_person.then(|| conflict.loco.clone()));
            let alert = Some((conflict.kind, conflict.level, other));
            Some((
                Reason {
                    cue: Cue::Alert(sound),
                    alert,
                },
                pace,
            ))
        };
        let mut reasons: Vec<_> = alerts.iter().filter_map(reason).collect();
        let plain = |cue, pace| (Reason { cue, alert: None }, pace);
        let fault = Pace {
            at_first: FAULT_EVERY,
            later: REMINDER,
        };
        reasons.extend(screen.fault.map(|_| plain(Cue::Fault, fault)));
        reasons.extend(link.map(|cue| match cue {
            Cue::GatewayBack => plain(cue, Pace::ONCE),
            _ => plain(cue, Pace::steady(remind(REMINDER))),
        }));
        let beeps = self.guide.advice().filter(|_| screen.alert.is_none());
        let beeps = beeps.and_then(|advice| advice.beep_period());
        reasons
            .extend(beeps.map(|period| plain(Cue::Alert(Sound::Countdown), Pace::steady(period))));
        reasons.retain(|(reason, _)| reason.alert.is_some() || !self.is_in_shadow());
        self.commands.extend(self.scheduler.choose(&reasons, now));
    }

    fn sees_own(&self) -> bool {
        self.local
            .as_ref()
            .is_some_and(|local| local.sees(&self.loco))
    }

    fn link_cue(&mut self, link: Link, now: Timestamp) -> Option<Cue> {
        let cue = match link {
            Link::Gateway => return self.scheduler.has_told_of_loss.then_some(Cue::GatewayBack),
            _ if self.is_starting(now) => return None,
            Link::Peers => Cue::OnPeers,
            Link::Alone => Cue::Alone,
        };
        self.scheduler.has_told_of_loss = true;
        Some(cue)
    }

    /// Such an alert may last as long as the silence does, and an endless siren gets switched off.
    fn rests_on_old_data(&self, alert: &Alert, sound: Sound) -> bool {
        let is_unseen = |loco| self.local.as_ref().is_none_or(|local| !local.sees(loco));
        let mut locos = alert
            .conflict
            .other
            .iter()
            .chain(alert.conflict.loco.real());
        sound != Sound::Emergency && locos.any(is_unseen)
    }
}

fn period(alert: &Alert, sound: Sound, is_moving: bool) -> Seconds {
    match sound {
        Sound::Siren | Sound::Emergency => Seconds::ZERO,
        Sound::Chime => CHIME_EVERY,
        Sound::Countdown if is_moving => (alert.conflict.figures).map_or(Seconds::INFINITY, |it| {
            (it.gap() / COUNTDOWN).max(QUICKEST_TICK)
        }),
        Sound::Countdown | Sound::Notice => Seconds::INFINITY,
    }
}
