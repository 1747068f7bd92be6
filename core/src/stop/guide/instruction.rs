//! The one line that tells a driver what to do on the way to a mark.

use super::Advice;
use crate::stop::Trouble;
use crate::units::{Metres, Seconds, Timestamp};

/// An instruction stays at least this long, so that it can be read and followed.
const LEAST_SHOWN: Seconds = Seconds(1.0);

/// What a driver is told to do, or how the stop came out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instruction {
    /// The brake will be wanted after [`Advice::brake_in`].
    Approach,
    /// Brake at this notch.
    Brake(u8),
    /// Take the brake off.
    Release,
    /// The train would stand short even with the brake off.
    TakePower,
    /// Even full brake will not stop the train by the mark.
    CannotStop,
    /// The train stands short of the mark.
    MoveUp,
    /// The train stands, and no sign or beacon has confirmed where.
    SignNotSeen,
    /// The train stands on the mark.
    OnMark,
    /// The train stands off the mark.
    OffMark,
    /// The train stands, but its place is not known well enough to say whether on the mark.
    CheckByEye,
}

impl Instruction {
    pub(super) fn of(advice: &Advice) -> Self {
        let guidance = &advice.guidance;
        match (advice.is_on_mark(), guidance.trouble) {
            (Some(true), _) if advice.has_arrived => Self::OnMark,
            (Some(false), _) if advice.has_arrived => Self::OffMark,
            (_, Some(Trouble::SignNotSeen)) if guidance.standing => Self::SignNotSeen,
            _ if advice.has_arrived => Self::CheckByEye,
            _ if guidance.standing && guidance.to_go > advice.tolerance => Self::MoveUp,
            (_, Some(Trouble::CannotStop)) if !guidance.standing => Self::CannotStop,
            // At or past the mark there is nothing left to run, whatever the forecast says.
            _ if advice.notch > 0 || guidance.standing || guidance.to_go <= Metres::ZERO => {
                Self::Brake(advice.notch.max(1))
            }
            (_, Some(Trouble::FallsShort)) => Self::TakePower,
            _ if advice.brake_in >= Some(Metres(1.0)) => Self::Approach,
            _ => Self::Release,
        }
    }
}

/// The instruction on the screen, and since when it has been there.
#[derive(Debug, Clone, Default)]
pub(super) struct SteadyInstruction(Option<(Instruction, Timestamp)>);

impl SteadyInstruction {
    pub fn shown(&self) -> Option<Instruction> {
        self.0.map(|(shown, _)| shown)
    }

    pub fn follow(&mut self, wanted: Option<Instruction>, now: Timestamp) {
        let stays =
            self.0
                .zip(wanted)
                .is_some_and(|((shown, since), wanted)| match (shown, wanted) {
                    _ if shown == wanted => true,
                    // The brake is off already, and saying so would hold up the first order to brake.
                    (Instruction::Approach, Instruction::Release) => true,
                    (_, Instruction::CannotStop) => false,
                    _ => (now - since).abs() < LEAST_SHOWN,
                });
        if !stays {
            self.0 = wanted.map(|wanted| (wanted, now));
        }
    }
}
