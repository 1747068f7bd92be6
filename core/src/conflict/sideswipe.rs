//! Two trains that are making for the two sides of a pinch.

use std::cmp::Reverse;

use super::thresholds::{junction_level, junction_risk};
use super::{Conflict, Figures, Kind, Nose, Presence};
use crate::units::Metres;
use crate::yard::{Pinch, Yard};

/// A way for a train to get to a pinch.
#[derive(Clone, Copy)]
struct Approach<'a> {
    pinch: &'a Pinch,
    nose: &'a Nose,
    leg: usize,
    /// Along the nose's reach.
    distance: Metres,
}

/// It is rated like a junction, since both must be near it at once.
pub(super) fn judge(yard: &Yard, one: &Presence, other: &Presence, found: &mut Vec<Conflict>) {
    let meetings = approaches(yard, one).flat_map(|ours| {
        let is_opposite = move |theirs: &Approach| {
            (theirs.pinch.here, theirs.pinch.opposite) == (ours.pinch.opposite, ours.pinch.here)
        };
        let opposite = approaches(yard, other).filter(is_opposite);
        opposite.map(move |theirs| [ours, theirs])
    });
    let rated = meetings.map(|sides| {
        let margins = sides.map(|side| side.figures().margin());
        let level = junction_level(yard, margins.map(|margin| junction_risk(yard, margin)));
        (level, margins[0].max(margins[1]), sides)
    });
    let Some((level, _, sides)) = rated.min_by_key(|(level, margin, _)| (Reverse(*level), *margin))
    else {
        return;
    };
    for (own, opposite, side) in [(one, other, sides[0]), (other, one, sides[1])] {
        let conflict = own.conflict_with(opposite, Kind::Sideswipe, level, side.figures());
        found.extend(conflict.map(|conflict| Conflict {
            stretch: sides.iter().flat_map(|side| side.stretch(yard)).collect(),
            ..conflict
        }));
    }
}

impl Approach<'_> {
    fn figures(&self) -> Figures {
        self.nose.figures(self.distance)
    }

    fn stretch(&self, yard: &Yard) -> impl Iterator<Item = crate::yard::Span> + use<> {
        let way = self.nose.stretch(yard, self.leg, self.distance);
        way.into_iter().chain([self.pinch.here])
    }
}

fn approaches<'a>(yard: &'a Yard, presence: &'a Presence) -> impl Iterator<Item = Approach<'a>> {
    presence.legs().flat_map(move |(nose, index, leg)| {
        let pinches = yard.pinches(leg.heading.zone()).iter();
        pinches.filter_map(move |pinch| {
            Some(Approach {
                pinch,
                nose,
                leg: index,
                distance: leg.run_to(yard, pinch.here)?,
            })
        })
    })
}
