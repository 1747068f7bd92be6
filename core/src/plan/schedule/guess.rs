//! The schedule that a search starts from: as many of the loads as can be served, oldest first.

use std::collections::{BTreeMap, BTreeSet};

use super::follow::Missing;
use super::{Choice, Itinerary, Plants, Scheduler, Target};
use crate::language::TypedReason;
use crate::language::messages::unmet;
use crate::plan::unmet::{Shortfall, Subject};
use crate::units::Seconds;

/// Choices that can be followed in their order, and why each of the other loads has none.
#[derive(Debug, Clone, Default)]
pub struct Guess {
    pub choices: Vec<Choice>,
    missing: BTreeMap<usize, Missing>,
}

impl Scheduler<'_> {
    /// Keeps the `earlier` choices that still hold, and gives every new load its turn by its age.
    pub fn first_guess(&self, earlier: &[Choice]) -> Guess {
        let mut open = self.open_targets();
        let mut choices = earlier.to_vec();
        choices.retain(|choice| {
            let turn = open.iter().position(|it| *it == choice.target);
            let turn = turn.filter(|_| self.starts.contains_key(&choice.load));
            turn.map(|turn| open.remove(turn)).is_some()
        });
        let kept = BTreeSet::from_iter(choices.iter().map(|it| it.load));
        let mut new = Vec::from_iter(self.starts.keys().copied().filter(|it| !kept.contains(it)));
        new.sort_by_key(|load| self.tap_ends(*load));
        let targets = open.into_iter().chain(std::iter::repeat(Target::Siding));
        for (load, target) in new.into_iter().zip(targets) {
            let is_sooner = |choice: &Choice| self.tap_ends(choice.load) <= self.tap_ends(load);
            let after = choices
                .iter()
                .rposition(is_sooner)
                .map_or(0, |last| last + 1);
            let (bay, deslagger, keeps_plant) = (None, None, false);
            choices.insert(
                after,
                Choice {
                    load,
                    target,
                    bay,
                    deslagger,
                    keeps_plant,
                },
            );
        }
        self.keep_taps_in_order(&mut choices);
        self.make_possible(choices)
    }

    fn tap_ends(&self, load: usize) -> Seconds {
        let load = self.starts[&load].load;
        load.tapped.unwrap_or(load.due + load.duration)
    }

    /// One for each open charge. The converters take turns, in proportion to what they have left.
    fn open_targets(&self) -> Vec<Target> {
        let mut targets = Vec::new();
        for queue in &self.charges {
            targets.extend(queue.iter().zip(1..).map(|(charge, turn)| {
                let share = Seconds(f64::from(turn) / queue.len() as f64);
                (
                    charge.demand.turn,
                    share,
                    Target::Charge(charge.demand.converter),
                )
            }));
        }
        targets.sort();
        targets.into_iter().map(|(.., target)| target).collect()
    }

    /// A tap that has been moved changes places with those of its furnace that it has passed.
    fn keep_taps_in_order(&self, choices: &mut [Choice]) {
        let mut furnaces: BTreeMap<_, Vec<&mut usize>> = BTreeMap::new();
        for choice in choices
            .iter_mut()
            .filter(|it| self.starts[&it.load].at.is_none())
        {
            let furnace = self.starts[&choice.load].load.furnace;
            furnaces.entry(furnace).or_default().push(&mut choice.load);
        }
        for slots in furnaces.into_values() {
            let loads =
                BTreeSet::from_iter(slots.iter().map(|it| (self.starts[&**it].load.due, **it)));
            slots
                .into_iter()
                .zip(loads)
                .for_each(|(slot, (_, load))| *slot = load);
        }
    }

    /// Puts a load after those that hold its plants. Where none can go on, the first goes to a
    /// siding instead, and failing that it is left out.
    fn make_possible(&self, mut waiting: Vec<Choice>) -> Guess {
        let (mut guess, mut plants) = (Guess::default(), self.start());
        while !waiting.is_empty() {
            if let Some((index, after)) = self.first_possible(&plants, &waiting) {
                guess.choices.push(waiting.remove(index));
                plants = after;
                continue;
            }
            let is_parkable = |it: &Choice| {
                let parked = Choice {
                    target: Target::Siding,
                    ..*it
                };
                self.follow(&mut plants.clone(), &parked).is_ok()
            };
            let index = waiting
                .iter()
                .position(is_parkable)
                .filter(|it| waiting[*it].target != Target::Siding);
            let first = &mut waiting[index.unwrap_or(0)];
            let missing = self.follow(&mut plants.clone(), first).err();
            guess.missing.extend(missing.map(|it| (first.load, it)));
            match index {
                Some(_) => first.target = Target::Siding,
                None => _ = waiting.remove(0),
            }
        }
        guess
    }

    fn first_possible(&self, plants: &Plants, waiting: &[Choice]) -> Option<(usize, Plants)> {
        let mut passed_furnaces = BTreeSet::new();
        waiting.iter().enumerate().find_map(|(index, choice)| {
            let start = &self.starts[&choice.load];
            if start.at.is_none() && !passed_furnaces.insert(start.load.furnace) {
                return None;
            }
            let mut after = plants.clone();
            self.follow(&mut after, choice).ok().map(|_| (index, after))
        })
    }

    /// Each load that reaches no converter, and each charge that gets no load.
    pub fn shortfalls(
        &self,
        guess: &Guess,
        choices: &[Choice],
        ways: &[Itinerary],
    ) -> Vec<Shortfall> {
        let (site, situation) = (self.site, self.situation);
        let filled = BTreeSet::from_iter(ways.iter().filter_map(|way| way.charge));
        let open = situation
            .demands
            .iter()
            .filter(|(key, it)| it.met.is_none() && !filled.contains(key));
        let open = Vec::from_iter(open.map(|(_, demand)| demand));
        let converted = choices.iter().filter(|it| it.target != Target::Siding);
        let converted = BTreeSet::from_iter(converted.map(|it| it.load));
        let mut shortfalls = Vec::new();
        for (key, load) in situation
            .loads
            .iter()
            .filter(|(key, it)| !it.is_done && !converted.contains(key))
        {
            let name = |place: usize| &site.places[place].id;
            let place = self
                .starts
                .get(key)
                .map(|start| start.at.map(|(place, _)| place));
            let reason = match (place, guess.missing.get(key)) {
                (None, _) => match situation.holder_of(*key) {
                    Some(torpedo) if situation.torpedoes[torpedo].iron().is_some() => {
                        unmet::ON_THE_LINE.into()
                    }
                    _ => continue,
                },
                (_, Some(Missing::Torpedo)) => unmet::NO_TORPEDO.into(),
                _ if !situation.locos.iter().any(|it| it.can_work()) => TypedReason::new(
                    unmet::NO_LOCO,
                    &[("place", name(place.flatten().unwrap_or(load.furnace)))],
                ),
                (_, Some(Missing::RouteToFurnace)) => TypedReason::new(
                    unmet::NO_ROUTE_TO_FURNACE,
                    &[("furnace", name(load.furnace))],
                ),
                _ if open.is_empty() => unmet::NO_CHARGE.into(),
                (Some(Some(place)), _)
                    if self.transfers[place]
                        .iter()
                        .all(|it| !it.is_within(1.0, f64::MAX)) =>
                {
                    TypedReason::new(unmet::SHUT_IN, &[("place", name(place))])
                }
                _ => unmet::NO_WAY.into(),
            };
            shortfalls.push(Shortfall::new(situation.subject_of(*key), reason));
        }
        let reason = if shortfalls.is_empty() {
            unmet::NO_IRON
        } else {
            unmet::IRON_HELD_UP
        };
        shortfalls.extend(
            open.iter()
                .map(|it| Shortfall::new(Subject::Charge(it.id.clone()), reason)),
        );
        shortfalls
    }
}
