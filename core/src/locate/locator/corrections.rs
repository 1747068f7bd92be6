//! Moving a train on the word of a person or a beacon, and to another version of the yard.

use super::Locator;
use super::placing::aligned;
use crate::locate::candidate::{Risks, weigh};
use crate::locate::tuning::FURTHEST_CORRECTION;
use crate::locate::{Candidate, End, Motion, Surroundings};
use crate::units::Metres;
use crate::yard::{Yard, YardMapping, ZoneId};

impl Locator {
    /// Puts it on `zone`, on a person's word. Returns false if that zone is nowhere near.
    pub(in crate::locate) fn confine_to(&mut self, yard: &Yard, zone: ZoneId) -> bool {
        self.confine(yard, zone, Metres::ZERO)
    }

    pub(super) fn pass_beacon(&mut self, around: &Surroundings, id: &str) {
        let mut beacons = around.yard.file().beacons.iter();
        let beacon = beacons.find(|beacon| beacon.id == id);
        if let Some(zone) = beacon.and_then(|beacon| around.yard.zone_id(&beacon.zone).ok()) {
            // The reader may be at either end of the locomotive, and the reading a moment old.
            let run = around.extents[End::A]
                .least
                .min(around.extents[End::B].least);
            self.confine(around.yard, zone, run + self.speed() * Motion::MAX_AGE);
        }
    }

    /// Rules out every candidate that is not within its error and `run` of `zone`. They are still
    /// followed, so that a later turnout can put a mistake right.
    fn confine(&mut self, yard: &Yard, zone: ZoneId, run: Metres) -> bool {
        let is_right = |candidate: &Candidate| {
            End::BOTH.into_iter().any(|end| {
                let near = candidate.lie(yard, None, end, run + candidate.error());
                near.legs.iter().any(|leg| leg.heading.zone() == zone)
            })
        };
        if !self.candidates.iter().any(is_right) {
            let newcomer = self.candidates.first().and_then(|best| {
                let pose = yard.pose(best.position())?;
                let near = yard.tracks_near(pose.point, FURTHEST_CORRECTION);
                let snap = near.iter().find(|snap| snap.position.zone() == zone)?;
                Some(best.moved_to(aligned(yard, snap.position, pose.direction)))
            });
            self.candidates.extend(newcomer);
        }
        let Some(chosen) = self.candidates.iter().find(|one| is_right(one)) else {
            return false;
        };
        let risks = Risks::of(yard);
        let most = chosen.weight.log() + libm::log(risks.overruled);
        for wrong in self.candidates.iter_mut().filter(|one| !is_right(one)) {
            wrong.weight.add((most - wrong.weight.log()).min(0.0));
        }
        self.receiver.misfit_s = 0.0;
        weigh(&mut self.candidates, risks);
        true
    }

    /// The same locomotive on another version of the yard.
    pub(in crate::locate) fn redrawn(&self, old: &Yard, new: &Yard) -> Self {
        let moved = self.candidates().iter();
        let moved = moved.flat_map(|one| {
            let places = YardMapping { old, new }.places(one.position());
            places.into_iter().map(|place| one.moved_to(place))
        });
        let mut candidates = moved.collect();
        weigh(&mut candidates, Risks::of(new));
        let is_lost = candidates.is_empty() && !self.candidates.is_empty();
        Self {
            unplaced_since: self.unplaced_since.or(is_lost.then_some(self.time)),
            candidates,
            ..self.clone()
        }
    }
}
