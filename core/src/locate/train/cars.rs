//! How long a train is at each end, with the cars that it has and those that it may have.

use super::Train;
use crate::locate::coupling::Coupling;
use crate::locate::{
    Candidate, CarPlace, Contact, End, Ends, Extent, Formation, Integrity, Relation,
};
use crate::train::{Consist, Load, Makeup, Mode};
use crate::units::{Metres, Timestamp};
use crate::yard::Yard;

/// With a larger error, a train cannot be said to have touched a car. It is under one car's length.
const LARGEST_ERROR_TO_TOUCH: Metres = Metres(25.0);

/// What a new consist says of the end that the cars are on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum CarsEnd {
    /// They were seen to stand at this end, or the driver has pointed it out.
    At(End),
    /// They stay where they are.
    Unchanged,
    /// They stay where they are, and both ends count if the mode and the next movement disagree.
    ToBeChecked,
    /// The mode and the next movement will show it.
    ByMode,
    /// Nothing will show it.
    Unsure,
}

impl Train {
    /// Its cars by name, and the parked cars that it may have or have left.
    pub fn formation(&self) -> &Formation {
        &self.formation
    }

    pub(crate) fn formation_mut(&mut self) -> &mut Formation {
        &mut self.formation
    }

    /// `None` if there is none, or it is absurd or keeps changing. The longest that the yard allows
    /// then counts.
    pub fn believed_consist(&self, yard: &Yard) -> Option<&Consist> {
        self.consist()
            .filter(|consist| !self.is_consist_unsteady && !consist.is_absurd(&yard.file().fleet))
    }

    /// The end of the locomotive that the cars are on; `None` while that is unsure.
    pub fn cars_end(&self) -> Option<End> {
        self.coupling.end()
    }

    /// Its lengths and brakes, with what has been learned of the brakes applied.
    pub fn makeup(&self, yard: &Yard) -> Makeup {
        let (believed, formation) = (self.believed_consist(yard), &self.formation);
        let mut makeup = Makeup::of(yard.file(), &self.loco, believed);
        if let Some(consist) = believed {
            if consist.length_m.is_none() && formation.cars.len() == consist.cars as usize {
                makeup.cars_length = formation.length(|_| true);
            }
            let nearby = formation.nearby.iter();
            let more = nearby.filter(|it| it.relation.may_be_taken()).count() as u32;
            let has_full = || (formation.cars.iter()).any(|car| car.details.load == Load::Full);
            if more > 0 || !consist.is_loaded() && has_full() {
                let heavier = Consist::new(consist.cars + more, consist.mode);
                let brakes = Makeup::of(yard.file(), &self.loco, Some(&heavier)).brakes;
                if brakes.braked_share < makeup.brakes.braked_share {
                    makeup.brakes = brakes;
                }
            }
        }
        if let Some(correction) = self.brake_correction {
            makeup.brakes = correction.apply(makeup.brakes);
        }
        makeup
    }

    /// How far it stretches from its antenna toward each end.
    pub fn extents(&self, makeup: &Makeup) -> Ends<Extent> {
        let is_moving = self.locator.is_moving();
        let counts = |it: Relation| it.may_be_taken() || is_moving && it == Relation::Touching;
        let may_be_shorter = (self.formation.nearby.iter())
            .any(|it| matches!(it.relation, Relation::MaybeLeft | Relation::DueToLeave));
        Ends::from_fn(|end| {
            let Extent { least, most } = self.reported_extent(makeup, end);
            Extent {
                least: if may_be_shorter {
                    makeup.extent(false)
                } else {
                    least
                },
                most: most + self.formation.nearby_length(end, counts),
            }
        })
    }

    /// By its consist alone.
    pub(crate) fn reported_extent(&self, makeup: &Makeup, end: End) -> Extent {
        let opposite = (self.formation.length(|car| car.is_opposite)).min(makeup.cars_length);
        let first = makeup.cars_length - opposite;
        let (least, most) = match self.cars_end() {
            Some(cars_end) if cars_end == end => (first, first),
            Some(_) => (opposite, opposite),
            None => (first.min(opposite), first.max(opposite)),
        };
        Extent {
            least: makeup.extent(false) + least,
            most: makeup.extent(false) + most,
        }
    }

    /// The length of train ahead of the antenna if `end` leads. In the movement that the consist's
    /// mode was given for, that follows from the mode whichever end it is.
    pub fn pushed(&self, yard: &Yard, makeup: &Makeup, end: End) -> Metres {
        let is_by_mode = self.coupling.is_by_mode(end);
        let reported = match self.believed_consist(yard) {
            Some(consist) if is_by_mode && self.contact(self.heard) == Contact::Live => {
                makeup.extent(consist.mode == Mode::Pushing)
            }
            Some(_) => self.reported_extent(makeup, end).most,
            None => return makeup.extent(true),
        };
        reported + self.formation.nearby_length(end, Relation::may_be_taken)
    }

    /// Where each of [`Formation::cars`] lies.
    pub fn car_places(&self, yard: &Yard) -> Vec<CarPlace> {
        let listed = self.formation.length(|_| true);
        let measured = (self.believed_consist(yard)).and_then(|consist| consist.length_m);
        let scale = measured.map_or(1.0, |measured| measured / listed.max(Metres(1.0)));
        let mut reached = [self.makeup(yard).extent(false); 2];
        let places = self.formation.cars.iter().map(|car| {
            let reached = &mut reached[usize::from(car.is_opposite)];
            let near = std::mem::replace(reached, *reached + car.length * scale);
            let turned = |end: End| if car.is_opposite { end.other() } else { end };
            CarPlace {
                end: self.cars_end().map(turned),
                near,
                far: *reached,
            }
        });
        places.collect()
    }

    /// Whether its position is good enough to say which cars it touches.
    pub(crate) fn is_well_placed(&self, yard: &Yard, now: Timestamp) -> bool {
        let likely = self.locator.likely_candidates(yard);
        let is_close = |other: &Candidate| {
            let apart = likely[0].distance_to(yard, other).unwrap_or_default();
            apart.max(other.error()) <= LARGEST_ERROR_TO_TOUCH
        };
        self.integrity(now) == Integrity::Tracked && likely.iter().all(is_close)
    }

    /// Whether it may have touched cars unseen at some time after `since`.
    pub(crate) fn was_badly_placed(&self, yard: &Yard, since: Timestamp, now: Timestamp) -> bool {
        self.badly_placed > since || !self.is_well_placed(yard, now)
    }

    /// Whether a message would change anything. A repeated one must not: the train may have
    /// reversed since its mode was true.
    pub fn is_news(&self, consist: &Consist, retained: bool) -> bool {
        self.consist != Some(*consist) || (self.coupling == Coupling::Unsure && !retained)
    }

    /// `coupled_at` is the end where the cars were seen to stand, if they were.
    pub fn set_consist(
        &mut self,
        consist: Consist,
        coupled_at: Option<End>,
        now: Timestamp,
        retained: bool,
    ) {
        let end = match coupled_at {
            Some(end) => CarsEnd::At(end),
            None if retained => CarsEnd::Unsure,
            None => CarsEnd::ByMode,
        };
        self.replace_consist(consist, now);
        self.set_cars_end(end);
    }

    pub(crate) fn replace_consist(&mut self, consist: Consist, now: Timestamp) {
        (self.heard, self.formation.changed) = (now, now);
        self.consist = Some(consist);
    }

    pub(crate) fn set_cars_end(&mut self, end: CarsEnd) {
        (self.coupling, self.mode_check) = match (end, self.coupling) {
            (CarsEnd::Unchanged, _) => return,
            (CarsEnd::At(end), _) => (Coupling::At(end), None),
            (CarsEnd::ToBeChecked, at @ Coupling::At(_)) => (at, Some(Coupling::Pending)),
            (CarsEnd::ToBeChecked | CarsEnd::ByMode, _) => (Coupling::Pending, None),
            (CarsEnd::Unsure, _) => (Coupling::Unsure, None),
        };
        if self.contact(self.heard) == Contact::Live {
            let travel = self.locator.travel();
            self.follow_mode(|coupling, mode| coupling.during(&travel, mode));
        }
    }

    /// While its consist keeps changing, it counts as the longest train, at both ends. Returns
    /// whether that is news.
    pub(crate) fn set_consist_unsteady(&mut self, is_unsteady: bool, now: Timestamp) -> bool {
        self.heard = now;
        if is_unsteady && self.formation.cars.is_empty() {
            self.set_cars_end(CarsEnd::Unsure);
        }
        std::mem::replace(&mut self.is_consist_unsteady, is_unsteady) != is_unsteady
    }

    /// Takes the cars, and the end that they are on, from another engine's copy of this train.
    pub(crate) fn take_cars_from(&mut self, yard: &Yard, theirs: &Self, now: Timestamp) {
        /// Within this run, no curve turns a train by a right angle.
        const SAME_PLACE: Metres = Metres(60.0);
        let [our_pose, their_pose] = [&*self, theirs].map(|train| {
            let best = train.locator.candidates().first();
            best.and_then(|best| yard.pose(best.position()))
        });
        let near = (our_pose.zip(their_pose))
            .filter(|(ours, theirs)| Metres(ours.point.distance_to(theirs.point)) < SAME_PLACE);
        let renamed: fn(End) -> Option<End> = match near {
            Some((ours, theirs)) if ours.direction.dot(theirs.direction) > 0.0 => Some,
            Some(_) => |end| Some(end.other()),
            None => |_| None,
        };
        let is_fresh = now - theirs.formation.changed < Contact::SILENT_AFTER;
        let end = match theirs.coupling {
            Coupling::At(end) if near.is_some() => {
                renamed(end).map_or(CarsEnd::Unsure, CarsEnd::At)
            }
            // Nobody has said anything of the cars that this engine does not know.
            _ if theirs.formation.changed == self.formation.changed => CarsEnd::Unchanged,
            Coupling::Pending | Coupling::Crept(_) | Coupling::Assumed(_) if is_fresh => {
                CarsEnd::ByMode
            }
            _ => CarsEnd::Unsure,
        };
        let delivery = self.formation.delivery.take();
        self.formation = Formation {
            delivery,
            changed: theirs.formation.changed.min(now),
            ..theirs.formation.clone()
        };
        self.formation.rename_ends(renamed);
        (self.heard, self.consist) = (now, theirs.consist);
        self.set_cars_end(end);
    }

    /// Takes the cars from an earlier state of this train in the same engine.
    pub(crate) fn restore_cars(&mut self, before: &Self, now: Timestamp) {
        (self.heard, self.consist) = (now, before.consist);
        self.formation.clone_from(&before.formation);
        self.formation.changed = now;
        let has_same_ends = self.locator.bearing_epoch() == before.locator.bearing_epoch();
        self.set_cars_end(match before.coupling {
            Coupling::At(end) if has_same_ends => CarsEnd::At(end),
            _ => CarsEnd::Unsure,
        });
        if !has_same_ends {
            self.formation.rename_ends(|_| None);
        }
    }

    /// Lets a movement show, by the consist's mode, which end the cars are on.
    pub(super) fn follow_mode(&mut self, step: impl Fn(Coupling, Mode) -> Coupling) {
        let Some(Consist { mode, .. }) = self.consist else {
            return;
        };
        self.coupling = step(self.coupling, mode);
        self.mode_check = match self.mode_check.map(|check| step(check, mode)) {
            Some(check) if check.end().is_some_and(|end| Some(end) != self.cars_end()) => {
                self.coupling = Coupling::Unsure;
                None
            }
            Some(Coupling::At(_) | Coupling::Unsure) => None,
            check => check,
        };
    }
}
