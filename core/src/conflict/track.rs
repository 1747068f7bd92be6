//! The dangers that one train runs by itself.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::obstacle::is_creeping_up;
use super::thresholds::Thresholds;
use super::{Conflict, Ground, Kind, Nose, Presence};
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Leg, Level, TrackEnd};

/// How far over a limit is an advisory, and a warning. The first covers a receiver's noise.
const OVERSPEED: [Speed; 2] = [Speed::from_kmh(1.5), Speed::from_kmh(4.0)];
/// Stop marks stand close to buffers, so a creeping train is left alone until it has only this in hand.
const CREEPING_IN_HAND: Seconds = Seconds(1.5);

/// Adds the worst conflict of each kind.
pub(super) fn judge(ground: &Ground, presence: &Presence, found: &mut Vec<Conflict>) {
    let Some(loco) = presence.loco() else { return };
    let mut own = Vec::new();
    let mut wrong_switches = SmallVec::new();
    for nose in &presence.noses {
        let run = Run {
            ground,
            presence,
            loco,
            nose,
        };
        if nose.braked_run.is_none() {
            own.push(Conflict::new(
                loco.clone(),
                Kind::CannotStop,
                Level::Warning,
            ));
        }
        for (index, leg) in nose.reach.legs.iter().enumerate() {
            own.extend(run.end_of_track(index, leg));
            own.extend(run.closed_track(index, leg));
        }
        wrong_switches.push(run.nearest_wrong_switch());
    }
    own.extend(agreed(wrong_switches));
    // A limit is no matter of collision, so it goes by the first choice of track alone.
    if let Some(nose) = presence.noses.first().filter(|_| presence.is_live) {
        let run = Run {
            ground,
            presence,
            loco,
            nose,
        };
        own.extend(nose.reach.legs.iter().filter_map(|leg| run.overspeed(leg)));
    }
    tiny_sort::stable::sort_by_key(&mut own, |conflict| {
        (conflict.kind, Reverse(conflict.level), conflict.margin())
    });
    own.dedup_by_key(|conflict| conflict.kind);
    found.append(&mut own);
}

/// Near a trailing switch one candidate often lies on each leg, and then one of them is always
/// wrong. So it takes them all for a warning, and the first choice alone gives an advisory.
fn agreed(by_nose: SmallVec<[Option<Conflict>; 2]>) -> Option<Conflict> {
    let is_unanimous = by_nose.iter().all(Option::is_some);
    let mut first = by_nose.into_iter().next()??;
    if !is_unanimous {
        first.level = (first.level == Level::Warning).then_some(Level::Advisory)?;
    }
    Some(first)
}

struct Run<'a> {
    ground: &'a Ground<'a>,
    presence: &'a Presence,
    loco: &'a LocoId,
    nose: &'a Nose,
}

impl Run<'_> {
    fn end_of_track(&self, index: usize, leg: &Leg) -> Option<Conflict> {
        let yard = self.ground.yard;
        let node = yard.toward(leg.heading);
        if yard.next(leg.heading).next().is_some() || yard[node].end == Some(TrackEnd::Open) {
            return None;
        }
        let mut conflict = self.hazard(
            Kind::EndOfTrack,
            index,
            leg.entry + yard.length(leg.heading),
        )?;
        let figures = conflict.figures?;
        // With the position error in it, the margin runs out on every careful run up to the end.
        if is_creeping_up(self.presence, self.nose, &figures) && figures.gap() > figures.braking {
            if figures.margin() > self.presence.speed * CREEPING_IN_HAND {
                return None;
            }
            conflict.level = Level::Advisory;
        }
        Some(Conflict {
            node: Some(node),
            ..conflict
        })
    }

    fn closed_track(&self, index: usize, leg: &Leg) -> Option<Conflict> {
        let zone = leg.heading.zone();
        let conflict = self
            .ground
            .restrictions
            .closed
            .contains(&zone)
            .then(|| self.hazard(Kind::ClosedTrack, index, leg.entry + leg.joins_at))??;
        Some(Conflict {
            object: Some(self.ground.yard[zone].id.clone()),
            ..conflict
        })
    }

    fn nearest_wrong_switch(&self) -> Option<Conflict> {
        let legs = self.nose.reach.legs.iter().enumerate();
        let conflicts = legs.filter_map(|(index, leg)| self.wrong_switch(index, leg));
        conflicts.min_by_key(Conflict::margin)
    }

    fn wrong_switch(&self, index: usize, leg: &Leg) -> Option<Conflict> {
        let yard = self.ground.yard;
        let distance = leg.entry + yard.length(leg.heading);
        let conflict = self
            .ground
            .switches
            .is_set_against(yard, leg.heading)
            .then(|| self.hazard(Kind::WrongSwitch, index, distance))??;
        Some(Conflict {
            node: Some(yard.toward(leg.heading)),
            ..conflict
        })
    }

    fn overspeed(&self, leg: &Leg) -> Option<Conflict> {
        let speed = self.presence.speed;
        let limit = self
            .ground
            .restrictions
            .speed_limit(self.ground.yard, leg.heading.zone())?;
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

    fn hazard(&self, kind: Kind, index: usize, distance: Metres) -> Option<Conflict> {
        let figures = self.nose.figures(distance);
        let level = Thresholds::for_fixed_hazard(self.presence.speed).level(figures.margin());
        (level > Level::Clear).then(|| Conflict {
            figures: Some(figures),
            stretch: self.nose.stretch(self.ground.yard, index, distance),
            ..Conflict::new(self.loco.clone(), kind, level)
        })
    }
}
