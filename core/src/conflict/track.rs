//! The dangers that one train runs by itself.

use std::cmp::Reverse;

use super::nose::Ahead;
use super::obstacle::is_creeping_up;
use super::thresholds::Thresholds;
use super::{Cause, Conflict, Kind, Nose, Presence, TrackState};
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Leg, Level};

/// How far over a limit is an advisory, and a warning. The first covers a receiver's noise.
const OVERSPEED: [Speed; 2] = [Speed::from_kmh(1.5), Speed::from_kmh(4.0)];
/// Stop marks stand close to buffers, so a creeping train is left alone until it has only this in hand.
const CREEPING_IN_HAND: Seconds = Seconds(1.5);

/// Adds the worst conflict of each kind, and one for each closed zone.
pub(super) fn judge(track_state: &TrackState, presence: &Presence, found: &mut Vec<Conflict>) {
    let Some(loco) = presence.loco() else { return };
    let runs = presence.noses.iter().map(|nose| TrackRules {
        track_state,
        presence,
        loco,
        nose,
    });
    let earlier = found.len();
    let mut tell = |conflict| keep_worst(found, earlier, conflict);
    for (index, run) in runs.clone().enumerate() {
        // A limit is no matter of collision, so it goes by the first choice of track alone.
        run.judge(index == 0 && presence.is_live, &mut tell);
    }
    if let Some(conflict) = agreed(
        runs.filter(|run| !run.nose.assumptions.is_unlikely())
            .map(|run| run.nearest_wrong_switch()),
    ) {
        tell(conflict);
    }
}

/// Adds `conflict`, unless one of its kind and object after the first `earlier` is as bad.
fn keep_worst(found: &mut Vec<Conflict>, earlier: usize, conflict: Conflict) {
    let rank = |conflict: &Conflict| {
        (
            Reverse(conflict.level),
            conflict.is_unlikely,
            conflict.margin(),
        )
    };
    let mut own = found[earlier..].iter_mut();
    match own.find(|kept| kept.kind == conflict.kind && kept.object == conflict.object) {
        Some(kept) if rank(&conflict) < rank(kept) => *kept = conflict,
        Some(_) => {}
        None => found.push(conflict),
    }
}

/// Near a trailing switch one candidate often lies on each leg, and then one of them is always
/// wrong. So it takes them all for a warning, and the first choice alone gives an advisory.
fn agreed(mut by_nose: impl Iterator<Item = Option<Conflict>>) -> Option<Conflict> {
    let mut first = by_nose.next()??;
    if by_nose.any(|conflict| conflict.is_none()) {
        first.level = (first.level == Level::Warning).then_some(Level::Advisory)?;
    }
    Some(first)
}

/// The rules of this file, for one leading end of one train.
struct TrackRules<'a> {
    track_state: &'a TrackState<'a>,
    presence: &'a Presence,
    loco: &'a LocoId,
    nose: &'a Nose,
}

impl TrackRules<'_> {
    fn judge(&self, checks_speed: bool, mut tell: impl FnMut(Conflict)) {
        if self.nose.braked_run.is_none() {
            let (loco, assumptions) = (self.loco.clone(), self.nose.assumptions);
            let level = assumptions.temper(Level::Warning, true);
            tell(assumptions.behind(Conflict::new(loco, Kind::CannotStop, level)));
        }
        for ahead in self.near_legs() {
            if let Some(conflict) = self.end_of_track(ahead) {
                tell(conflict);
            }
            if let Some(conflict) = self.closed_track(ahead) {
                tell(conflict);
            }
            if checks_speed && let Some(conflict) = self.overspeed(ahead.leg) {
                tell(conflict);
            }
        }
    }

    /// Those that begin near enough to hold a fixed hazard.
    fn near_legs(&self) -> impl Iterator<Item = Ahead<'_>> {
        let thresholds = Thresholds::for_fixed_hazard(self.presence.speed);
        self.nose.legs_within(thresholds.advisory)
    }

    fn end_of_track(&self, ahead: Ahead) -> Option<Conflict> {
        let (yard, leg) = (self.track_state.yard, ahead.leg);
        let node = yard.toward(leg.heading);
        if !yard.ends_at_buffer(leg.heading) {
            return None;
        }
        let mut conflict = self.hazard(Kind::EndOfTrack, ahead, ahead.exit(yard))?;
        let figures = conflict.figures?;
        // With the position error in it, the margin runs out on every careful run up to the end.
        if is_creeping_up(self.presence, self.nose, &figures) && figures.gap() > figures.braking {
            if figures.margin() > self.presence.speed * CREEPING_IN_HAND {
                return None;
            }
            conflict.level = Level::Advisory;
        }
        // At this pace a buffer stop does little harm, and the train may not be making for it at all.
        if self.presence.is_at_coupling_speed() && conflict.causes.contains(Cause::UnsureTrack) {
            conflict.level = Level::Advisory;
        }
        Some(Conflict {
            node: Some(node),
            ..conflict
        })
    }

    fn closed_track(&self, ahead @ Ahead { leg, .. }: Ahead) -> Option<Conflict> {
        let zone = leg.heading.zone();
        let conflict = self
            .track_state
            .restrictions
            .closed
            .contains(&zone)
            .then(|| self.hazard(Kind::ClosedTrack, ahead, leg.entry + leg.joins_at()))??;
        Some(Conflict {
            object: Some(self.track_state.yard[zone].id.clone()),
            ..conflict
        })
    }

    fn nearest_wrong_switch(&self) -> Option<Conflict> {
        let TrackState { yard, switches, .. } = *self.track_state;
        let ahead = self
            .near_legs()
            .filter(|ahead| switches.is_set_against(yard, ahead.leg.heading))
            .min_by_key(|ahead| ahead.exit(yard))?;
        let conflict = self.hazard(Kind::WrongSwitch, ahead, ahead.exit(yard))?;
        Some(Conflict {
            node: Some(yard.toward(ahead.leg.heading)),
            ..conflict
        })
    }

    fn overspeed(&self, leg: &Leg) -> Option<Conflict> {
        let speed = self.presence.speed;
        let limit = self
            .track_state
            .restrictions
            .speed_limit(self.track_state.yard, leg.heading.zone())?;
        let excess = OVERSPEED
            .iter()
            .filter(|allowed| speed > limit + **allowed)
            .count();
        let level = match (excess, leg.previous) {
            (0, _) => return None,
            (2.., None) => Level::Warning,
            // A lower limit ahead: told while there is still room to stop short of it.
            (_, Some(_)) if self.nose.figures(leg.entry).margin() > Metres::ZERO => return None,
            _ => Level::Advisory,
        };
        Some(Conflict {
            speed_limit: Some(limit),
            ..Conflict::new(self.loco.clone(), Kind::Overspeed, level)
        })
    }

    fn hazard(&self, kind: Kind, ahead: Ahead, distance: Metres) -> Option<Conflict> {
        let figures = self.nose.figures(distance);
        let level = Thresholds::for_fixed_hazard(self.presence.speed).level(figures.margin());
        (level > Level::Clear).then(|| {
            // The warning for a fixed hazard already waits for the last chance.
            let assumptions = ahead.assumptions();
            let level = assumptions.temper(level, true);
            Conflict {
                figures: Some(figures),
                stretch: ahead.stretch(self.track_state.yard, distance),
                ..assumptions.behind(Conflict::new(self.loco.clone(), kind, level))
            }
        })
    }
}
