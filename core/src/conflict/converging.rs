//! Two trains that are making for one place which has room for only one: a node, by legs that foul
//! each other, or the two sides of a pinch.

use super::assumptions::Assumptions;
use super::nose::Ahead;
use super::thresholds::junction_level;
use super::{Conflict, Figures, Kind, Presence};
use crate::units::Metres;
use crate::yard::{Heading, Level, NodeId, Pinch, Span, Yard, ZoneId};

/// One side of such a place.
#[derive(Clone, Copy)]
enum Side<'a> {
    Junction { node: NodeId, by: ZoneId },
    Pinch(&'a Pinch),
}

/// A way for a train to get to a side.
#[derive(Clone, Copy)]
struct Arrival<'a> {
    side: Side<'a>,
    ahead: Ahead<'a>,
}

/// Two arrivals at sides that foul each other.
#[derive(Clone, Copy)]
struct Meeting<'a> {
    arrivals: [Arrival<'a>; 2],
    figures: [Figures; 2],
    level: Level,
    assumptions: Assumptions,
}

pub(super) fn judge(yard: &Yard, one: &Presence, other: &Presence, found: &mut Vec<Conflict>) {
    let junction = |heading: Heading| {
        let (node, by) = (yard.toward(heading), heading.zone());
        [Side::Junction { node, by }]
    };
    let pinches = |heading: Heading| yard.pinches(heading.zone()).iter().map(Side::Pinch);
    if let Some(meeting) = Meeting::worst(yard, one, other, junction) {
        meeting.tell(yard, Kind::Converging, [one, other], found);
    }
    if let Some(meeting) = Meeting::worst(yard, one, other, pinches) {
        meeting.tell(yard, Kind::Sideswipe, [one, other], found);
    }
}

impl<'a> Meeting<'a> {
    /// `sides` gives those that a heading leads to.
    fn worst<Sides: IntoIterator<Item = Side<'a>>>(
        yard: &Yard,
        one: &'a Presence,
        other: &'a Presence,
        sides: impl Fn(Heading) -> Sides,
    ) -> Option<Self> {
        let mut worst: Option<Self> = None;
        for_each_arrival(one, &sides, |ours| {
            for_each_arrival(other, &sides, |theirs| {
                if ours.side.fouls(yard, theirs.side)
                    && let Some(meeting) = Self::of(yard, [ours, theirs])
                    && worst.is_none_or(|worst| meeting.rank() < worst.rank())
                {
                    worst = Some(meeting);
                }
            });
        });
        worst
    }

    fn of(yard: &Yard, arrivals: [Arrival<'a>; 2]) -> Option<Self> {
        let figures = [arrivals[0].figures(yard)?, arrivals[1].figures(yard)?];
        let level = junction_level(yard, figures.map(|figures| figures.margin()));
        (level > Level::Clear).then(|| {
            let [ours, theirs] = arrivals.map(|arrival| arrival.ahead);
            let assumptions = ours.assumptions().and(theirs.assumptions());
            // While either train can still stop short, the other can have the place to itself.
            let is_last_chance = figures[0].margin() < ours.nose.last_chance
                && figures[1].margin() < theirs.nose.last_chance;
            Self {
                arrivals,
                figures,
                level: assumptions.temper(level, is_last_chance),
                assumptions,
            }
        })
    }

    /// Among places of one level, the worst is the one that both are nearest to.
    fn rank(&self) -> impl Ord + use<> {
        let further = self.figures[0].margin().max(self.figures[1].margin());
        (
            self.assumptions.rank(self.level),
            further,
            self.arrivals[0].side.node(),
        )
    }

    fn tell(
        &self,
        yard: &Yard,
        kind: Kind,
        [one, other]: [&Presence; 2],
        found: &mut Vec<Conflict>,
    ) {
        let stretch = self.arrivals.map(|arrival| arrival.stretch(yard)).concat();
        let has_room = self.figures.map(|it| it.margin() > Metres::ZERO);
        // Where only one driver has room to react and stop, the siren is that driver's.
        let can_stop = [0, 1].map(|side| {
            let nose = self.arrivals[side].ahead.nose;
            nose.can_still_stop(&self.figures[side]) && (has_room[side] || !has_room[1 - side])
        });
        for (side, (own, opposite)) in [(one, other), (other, one)].into_iter().enumerate() {
            // A train that can no longer stop short does best to draw clear while the other stops.
            let must_act = can_stop[side] || !can_stop[1 - side];
            let level = self.assumptions.temper(self.level, must_act);
            let conflict = own.conflict_with(opposite, kind, level, self.figures[side]);
            found.extend(conflict.map(|conflict| Conflict {
                node: self.arrivals[0].side.node(),
                stretch: stretch.clone(),
                ..self.assumptions.behind(conflict)
            }));
        }
    }
}

#[inline]
fn for_each_arrival<'a, Sides: IntoIterator<Item = Side<'a>>>(
    presence: &'a Presence,
    sides: impl Fn(Heading) -> Sides,
    mut arrive: impl FnMut(Arrival<'a>),
) {
    presence.for_each_leg(|ahead| {
        for side in sides(ahead.leg.heading) {
            arrive(Arrival { side, ahead });
        }
    });
}

impl Side<'_> {
    #[inline]
    fn fouls(self, yard: &Yard, other: Self) -> bool {
        match (self, other) {
            (Self::Junction { node, by }, Self::Junction { by: theirs, .. }) => {
                other.node() == Some(node) && yard[node].legs_foul(by, theirs)
            }
            (Self::Pinch(ours), Self::Pinch(theirs)) => {
                (ours.here, ours.opposite) == (theirs.opposite, theirs.here)
            }
            _ => false,
        }
    }

    fn node(self) -> Option<NodeId> {
        match self {
            Self::Junction { node, .. } => Some(node),
            Self::Pinch(_) => None,
        }
    }
}

impl Arrival<'_> {
    /// Up to the clearance or the pinch; `None` if a pinch is all behind.
    fn figures(&self, yard: &Yard) -> Option<Figures> {
        let distance = match self.side {
            Side::Junction { node, .. } => self.ahead.exit(yard) - yard[node].clearance,
            Side::Pinch(pinch) => self.ahead.leg.run_to(yard, pinch.here)?,
        };
        Some(self.ahead.nose.figures(distance))
    }

    /// The track from the antenna to the node, or to the far end of the pinch.
    fn stretch(&self, yard: &Yard) -> Vec<Span> {
        let leg = self.ahead.leg;
        let end = match self.side {
            Side::Junction { .. } => self.ahead.exit(yard),
            Side::Pinch(pinch) => leg.entry + yard.span_along(leg.heading, pinch.here).1,
        };
        self.ahead.stretch(yard, end)
    }
}
