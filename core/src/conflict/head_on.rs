//! Two trains that can meet face to face.

use super::assumptions::Assumptions;
use super::nose::Ahead;
use super::thresholds::Thresholds;
use super::{Conflict, Figures, Kind, Presence};
use crate::units::Metres;
use crate::yard::{Level, Span, Yard};

/// The trains meet if they can run over one zone in opposite directions. With unknown switches
/// that is the shortest legal run from one to the other. With known ones it also finds two that
/// are each routed away from where the other is now, and share a stretch in between.
pub(super) fn judge(yard: &Yard, one: &Presence, other: &Presence, found: &mut Vec<Conflict>) {
    let Some(meeting) = Meeting::worst(yard, one, other) else {
        return;
    };
    for (own, opposite) in [(one, other), (other, one)] {
        let conflict = own.conflict_with(opposite, Kind::HeadOn, meeting.level, meeting.figures);
        found.extend(conflict.map(|conflict| Conflict {
            stretch: meeting.stretch(yard),
            ..meeting.assumptions.behind(conflict)
        }));
    }
}

struct Meeting<'a> {
    /// Each train's leg over the shared zone.
    sides: [Ahead<'a>; 2],
    figures: Figures,
    level: Level,
    assumptions: Assumptions,
}

impl<'a> Meeting<'a> {
    fn worst(yard: &Yard, one: &'a Presence, other: &'a Presence) -> Option<Self> {
        let mut worst: Option<Self> = None;
        one.for_each_leg(|ours| {
            other.for_each_leg(|theirs| {
                if theirs.leg.heading == ours.leg.heading.reversed()
                    && let Some(meeting) = Self::on(yard, ours, theirs)
                    && worst.as_ref().is_none_or(|it| meeting.rank() < it.rank())
                {
                    worst = Some(meeting);
                }
            });
        });
        worst
    }

    /// `None` if the two have their backs to each other, or are far apart.
    fn on(yard: &Yard, ours: Ahead<'a>, theirs: Ahead<'a>) -> Option<Self> {
        let behind_both = ours.leg.joins_at() + theirs.leg.joins_at();
        let is_back_to_back = behind_both > yard.length(ours.leg.heading) + Metres(1e-9);
        let (one, other) = (ours.nose, theirs.nose);
        let figures = Figures {
            distance: ours.exit(yard) + theirs.leg.entry - one.advance - other.advance,
            pushed: one.pushed + other.pushed,
            braking: one.braking + other.braking,
            error: one.error + other.error,
        };
        let level = Thresholds::between_vehicles(yard).level(figures.margin());
        (!is_back_to_back && level > Level::Clear).then(|| {
            let assumptions = ours
                .assumptions()
                .and(theirs.assumptions())
                .end_to_end(&figures);
            let is_last_chance = figures.margin() < one.last_chance + other.last_chance;
            Self {
                sides: [ours, theirs],
                figures,
                level: assumptions.temper(level, is_last_chance),
                assumptions,
            }
        })
    }

    fn rank(&self) -> impl Ord + use<> {
        (self.assumptions.rank(self.level), self.figures.margin())
    }

    fn stretch(&self, yard: &Yard) -> Vec<Span> {
        let [ours, theirs] = self.sides;
        let whole = ours.exit(yard) + theirs.leg.entry;
        let mut spans = self.sides.map(|side| side.stretch(yard, whole)).concat();
        tiny_sort::unstable::sort(&mut spans);
        spans.dedup_by_key(|span| span.zone);
        spans
    }
}
