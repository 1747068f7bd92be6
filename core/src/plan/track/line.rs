//! A train that stands on the open line, and not in a place.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::path::{LineStart, Origin, extent};
use super::run::RouteRun;
use crate::plan::site::Site;
use crate::units::Metres;
use crate::yard::{Heading, Position, Span, Yard, ZoneId};

/// An end that seems this near a switch may be on it, and then has to keep to the leg that it took.
const END_DOUBT: Metres = Metres(3.0);

/// The track that a standing train may be on. It faces the end of the locomotive that has the cars.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub headings: Vec<Heading>,
    /// From the start of the first heading to the middle of the locomotive.
    pub along: Metres,
    /// How far the middle may be from there. A train is given a move only once this is zero.
    pub doubt: Metres,
}

impl Stretch {
    /// Of a train with so many `cars` that is somewhere from `least` to `most` on a run.
    pub fn of_run(site: &Site, run: &RouteRun, cars: usize, [least, most]: [Metres; 2]) -> Self {
        let most = most.clamp(least, run.end.max(least) + Metres(1.0));
        let ahead = Self {
            headings: run.headings.iter().map(|(heading, _)| *heading).collect(),
            along: (least + most) / 2.0 - run.headings[0].1,
            doubt: (most - least) / 2.0,
        };
        let facing = if run.pushing {
            ahead
        } else {
            ahead.reversed(&site.yard)
        };
        facing.fitted(site, cars)
    }

    /// Of a train that faces its cars at `position`. At a switch it is taken to be on the first leg.
    pub fn around(site: &Site, position: Position, cars: usize) -> Self {
        let stretch = Self {
            headings: vec![position.heading()],
            along: position.along(),
            doubt: Metres::ZERO,
        };
        stretch.fitted(site, cars)
    }

    /// The same train, seen standing at `position`; `None` if that is off this stretch.
    pub fn seen_at(&self, site: &Site, position: Position, cars: usize) -> Option<Self> {
        let yard = &*site.yard;
        let mut entries = self.entries(yard);
        let (heading, entry) = entries.find(|(heading, _)| heading.zone() == position.zone())?;
        let stretch = Self {
            headings: self.headings.clone(),
            along: entry
                + yard
                    .position_at_offset(heading, yard.offset(position))
                    .along(),
            doubt: Metres::ZERO,
        };
        Some(stretch.fitted(site, cars))
    }

    /// Whether the locomotive is more than `distance` from where `other` has it.
    pub fn differs_from(&self, other: &Self, yard: &Yard, distance: Metres) -> bool {
        let mut shared = self.entries(yard).filter_map(|(heading, entry)| {
            let (_, theirs) = other.entries(yard).find(|(it, _)| *it == heading)?;
            Some((self.along - entry) - (other.along - theirs))
        });
        shared.next().is_none_or(|apart| apart.abs() > distance)
    }

    /// The middle of the locomotive.
    pub fn position(&self, yard: &Yard) -> Position {
        let entered = self
            .entries(yard)
            .take_while(|(_, entry)| *entry <= self.along);
        let (heading, entry) = entered.last().unwrap_or((self.headings[0], Metres::ZERO));
        yard.position(heading, self.along - entry)
    }

    /// The zones that the train stands on, and those that it is foul of.
    pub fn blocked_zones(&self, site: &Site, cars: usize) -> BTreeSet<ZoneId> {
        let (yard, [low, high]) = (&*site.yard, self.ends(site, cars));
        let span = |(heading, entry): (Heading, Metres)| -> Span {
            let within = |at: Metres| (at - entry).clamp(Metres::ZERO, yard.length(heading));
            yard.span(heading, within(low), within(high))
        };
        yard.zones_blocked_by(self.entries(yard).map(span))
    }

    /// The two ways in which the train can set off.
    pub fn origins(&self, yard: &Yard, cars: usize) -> [Origin; 2] {
        [(self.clone(), cars > 0), (self.reversed(yard), false)].map(|(it, pushing)| Origin {
            start: Some(LineStart {
                along: it.along,
                pushing,
            }),
            headings: it.headings,
        })
    }

    /// Where a second locomotive would stand, coupled to the far end of the `cars` and facing them.
    /// There is one for each leg that it could be on.
    pub fn beyond(&self, site: &Site, cars: usize) -> Vec<Self> {
        let yard = &*site.yard;
        let along = self.along + extent(site, cars) + extent(site, 0);
        let (mut open, mut found) = (vec![self.headings.clone()], Vec::new());
        while let Some(headings) = open.pop() {
            let stretch = Self {
                headings,
                along,
                doubt: Metres::ZERO,
            };
            if stretch.length(yard) >= along + extent(site, 0) {
                found.push(stretch.reversed(yard).fitted(site, cars));
            } else if let Some(last) = stretch.headings.last() {
                open.extend(
                    yard.next(*last)
                        .map(|next| [&stretch.headings[..], &[next]].concat()),
                );
            }
        }
        found
    }

    /// With just the headings that a train with so many `cars` may be on.
    pub fn fitted(mut self, site: &Site, cars: usize) -> Self {
        let yard = &*site.yard;
        while self.ends(site, cars)[0] < Metres::ZERO
            && let Some(back) = yard.next(self.headings[0].reversed()).next()
        {
            self.headings.insert(0, back.reversed());
            self.along += yard.length(back);
        }
        while self.ends(site, cars)[1] > self.length(yard)
            && let Some(next) = self
                .headings
                .last()
                .and_then(|last| yard.next(*last).next())
        {
            self.headings.push(next);
        }
        while self.headings.len() > 1
            && self.ends(site, cars)[0] - END_DOUBT >= yard.length(self.headings[0])
        {
            self.along -= yard.length(self.headings.remove(0));
        }
        let high = self.ends(site, cars)[1] + END_DOUBT;
        let entered = self.entries(yard).take_while(|(_, entry)| *entry < high);
        self.headings.truncate(entered.count().max(1));
        self
    }

    fn ends(&self, site: &Site, cars: usize) -> [Metres; 2] {
        [
            self.along - self.doubt - extent(site, 0),
            self.along + self.doubt + extent(site, cars),
        ]
    }

    fn reversed(&self, yard: &Yard) -> Self {
        Self {
            headings: self.headings.iter().rev().map(|it| it.reversed()).collect(),
            along: self.length(yard) - self.along,
            doubt: self.doubt,
        }
    }

    fn length(&self, yard: &Yard) -> Metres {
        self.headings.iter().map(|it| yard.length(*it)).sum()
    }

    /// Each heading, with the distance to its start.
    fn entries(&self, yard: &Yard) -> impl Iterator<Item = (Heading, Metres)> {
        self.headings.iter().scan(Metres::ZERO, |reached, heading| {
            let entry = std::mem::replace(reached, *reached + yard.length(*heading));
            Some((*heading, entry))
        })
    }
}
