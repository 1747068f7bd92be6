//! Two trains that can meet face to face.

use super::thresholds::Thresholds;
use super::{Conflict, Figures, Kind, Nose, Presence};
use crate::units::Metres;
use crate::yard::Yard;

/// The trains meet if they can run over one zone in opposite directions. With unknown switches
/// that is the shortest legal run from one to the other. With known ones it also finds two that
/// are each routed away from where the other is now, and share a stretch in between.
pub(super) fn judge(yard: &Yard, one: &Presence, other: &Presence, found: &mut Vec<Conflict>) {
    let pairs = one
        .noses
        .iter()
        .flat_map(|ours| other.noses.iter().map(move |theirs| (ours, theirs)));
    let meetings = pairs.filter_map(|(ours, theirs)| Meeting::nearest(yard, ours, theirs));
    let Some(meeting) = meetings.min_by_key(|meeting| meeting.figures.margin()) else {
        return;
    };
    let level = Thresholds::between_vehicles(yard).level(meeting.figures.margin());
    for (own, opposite) in [(one, other), (other, one)] {
        let conflict = own.conflict_with(opposite, Kind::HeadOn, level, meeting.figures);
        found.extend(conflict.map(|conflict| Conflict {
            stretch: meeting.stretch(yard),
            ..conflict
        }));
    }
}

struct Meeting<'a> {
    /// Each nose, with the index of its leg over the shared zone.
    sides: [(&'a Nose, usize); 2],
    figures: Figures,
}

impl<'a> Meeting<'a> {
    fn nearest(yard: &Yard, ours: &'a Nose, theirs: &'a Nose) -> Option<Self> {
        let mut nearest: Option<(Metres, usize, usize)> = None;
        for (our_index, our_leg) in ours.reach.legs.iter().enumerate() {
            let opposite = our_leg.heading.reversed();
            let their_legs = theirs.reach.legs.iter().enumerate();
            for (their_index, their_leg) in their_legs.filter(|(_, leg)| leg.heading == opposite) {
                let length = yard.length(opposite);
                let is_back_to_back = our_leg.joins_at + their_leg.joins_at > length + Metres(1e-9);
                let distance = our_leg.entry + length + their_leg.entry;
                if !is_back_to_back && nearest.is_none_or(|(shortest, ..)| distance < shortest) {
                    nearest = Some((distance, our_index, their_index));
                }
            }
        }
        let (distance, our_index, their_index) = nearest?;
        let figures = Figures {
            distance: distance - ours.advance - theirs.advance,
            pushed: ours.pushed + theirs.pushed,
            braking: ours.braking + theirs.braking,
            error: ours.error + theirs.error,
        };
        Some(Self {
            sides: [(ours, our_index), (theirs, their_index)],
            figures,
        })
    }

    fn stretch(&self, yard: &Yard) -> Vec<crate::yard::Span> {
        let whole = self.figures.distance + self.sides.iter().map(|(nose, _)| nose.advance).sum();
        let mut spans: Vec<_> = self
            .sides
            .iter()
            .flat_map(|(nose, index)| nose.stretch(yard, *index, whole))
            .collect();
        tiny_sort::unstable::sort(&mut spans);
        spans.dedup_by_key(|span| span.zone);
        spans
    }
}
