//! One sound at a time, the most urgent first, each at its own pace.

use std::collections::BTreeMap;

use super::Command;
use crate::alert::Sound;
use crate::conflict::Kind;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};
use crate::yard::Level;

/// Everything that a terminal can play.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cue {
    /// The sound of an alert, or of stopping guidance.
    Alert(Sound),
    /// The tablet may fail to alert its driver.
    Fault,
    /// The gateway is away, and positions come from other terminals.
    OnPeers,
    /// The gateway is away, and no other terminal is heard.
    Alone,
    /// The gateway has returned.
    GatewayBack,
    /// Played when the driver asks, to check the volume.
    Test,
}

impl Cue {
    /// How long it takes to play once.
    pub fn length(self) -> Seconds {
        Seconds(match self {
            Self::Alert(Sound::Countdown) => 0.08,
            Self::Alert(Sound::Notice | Sound::Chime) | Self::OnPeers | Self::GatewayBack => 0.6,
            Self::Alert(Sound::Siren | Sound::Emergency)
            | Self::Fault
            | Self::Alone
            | Self::Test => 0.9,
        })
    }
}

/// A reason to sound. It keeps its own pace for as long as it stays the same.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reason {
    pub cue: Cue,
    pub alert: Option<(Kind, Level, Option<LocoId>)>,
}

/// How often a reason sounds, from the start of one sounding to the next.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pace {
    pub at_first: Seconds,
    /// Once it has sounded for [`Pace::FIRST_PACE_LASTS`].
    pub later: Seconds,
}

impl Pace {
    pub const FIRST_PACE_LASTS: Seconds = Seconds(20.0);
    pub const ONCE: Self = Self::steady(Seconds::INFINITY);

    pub const fn steady(period: Seconds) -> Self {
        Self {
            at_first: period,
            later: period,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct SoundScheduler {
    /// When each reason first and last sounded.
    sounded: BTreeMap<Reason, [Timestamp; 2]>,
    playing: Option<(Reason, Timestamp)>,
    /// Whether the driver has been told that the gateway is away.
    pub has_told_of_loss: bool,
}

impl SoundScheduler {
    /// `reasons` come with the most urgent first.
    pub fn choose(&mut self, reasons: &[(Reason, Pace)], now: Timestamp) -> Option<Command> {
        let rank = |reason: &Reason| reasons.iter().position(|(wanted, _)| wanted == reason);
        self.sounded
            .retain(|reason, [_, last]| rank(reason).is_some() && *last <= now);
        let playing = self.playing.take();
        let playing = playing.filter(|(reason, began)| (now - *began).abs() < reason.cue.length());
        let is_silenced = playing
            .as_ref()
            .is_some_and(|(reason, _)| rank(reason).is_none());
        self.playing = playing.filter(|_| !is_silenced);

        let outranks = self.playing.as_ref().and_then(|(reason, _)| rank(reason));
        let mut candidates = reasons.iter().take(outranks.unwrap_or(reasons.len()));
        let Some((due, _)) = candidates.find(|(reason, pace)| self.is_due(reason, *pace, now))
        else {
            return is_silenced.then_some(Command::Hush);
        };
        // One sounding counts for every reason that has the same sound.
        for (reason, _) in reasons.iter().filter(|(reason, _)| reason.cue == due.cue) {
            self.sounded.entry(reason.clone()).or_insert([now; 2])[1] = now;
        }
        self.playing = Some((due.clone(), now));
        Some(Command::Ring(due.cue))
    }

    fn is_due(&self, reason: &Reason, pace: Pace, now: Timestamp) -> bool {
        self.sounded.get(reason).is_none_or(|[first, last]| {
            let insists = now - *first < Pace::FIRST_PACE_LASTS;
            now - *last >= if insists { pace.at_first } else { pace.later }
        })
    }
}
