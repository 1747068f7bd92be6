//! A train that can run into vehicles which are not coming to meet it: from behind, or from the
//! side where they foul a switch, a diamond or a pinch.

use std::cmp::Reverse;

use super::thresholds::Thresholds;
use super::{Conflict, Figures, Kind, Nose, Presence};
use crate::units::{Metres, Speed};
use crate::yard::{Leg, Level, NodeId, Pinch, Yard};

/// Under 4 km/h, running up to standing vehicles is coupling. Wheels can read 1% slow.
const COUPLING_SPEED: Speed = Speed::from_kmh(3.95);
/// A train that its brakes stop in this run can always be brought up gently by eye.
const GENTLE_STOP: Metres = Metres(3.0);
/// The countdown starts at this gap.
const COUNTDOWN_FROM: Metres = Metres(50.0);
/// A follower no more than this much faster than the train ahead is not closing on it.
const SAME_SPEED: Speed = Speed::from_kmh(1.0);

struct Hit<'a> {
    nose: &'a Nose,
    leg: usize,
    /// Along the nose's reach.
    distance: Metres,
    way: Way,
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    EndOn,
    AtNode(NodeId),
    AtPinch,
}

impl Hit<'_> {
    /// Whether `target` gets out of the way of `runner` by driving on.
    fn is_from_behind(
        &self,
        yard: &Yard,
        runner: &Presence,
        target: &Presence,
        gap: Metres,
    ) -> bool {
        // With no gap and an unsure track, the two may be abreast on tracks that are about to join.
        let is_behind = gap > Metres::ZERO || !(runner.is_unsure || target.is_unsure);
        let is_bound_for = |node| {
            target
                .legs()
                .any(|(.., leg)| yard.toward(leg.heading) == node)
        };
        let draws_away = match self.way {
            Way::EndOn => true,
            Way::AtNode(node) => !is_bound_for(node),
            Way::AtPinch => false,
        };
        !target.noses.is_empty() && is_behind && draws_away
    }
}

pub(super) fn judge(yard: &Yard, runner: &Presence, target: &Presence, found: &mut Vec<Conflict>) {
    let mut worst: Vec<(Kind, Level, Figures, Hit)> = Vec::new();
    for_each_hit(yard, runner, target, |hit| {
        let mut figures = hit.nose.figures(hit.distance);
        if hit.way == Way::EndOn {
            // The body was lengthened by its error, which the figures show apart.
            figures.distance += target.error;
            figures.error += target.error;
        }
        let (kind, level) = rate(yard, runner, target, &hit, &figures);
        if level > Level::Clear {
            worst.push((kind, level, figures, hit));
        }
    });
    // Vehicles that are being coupled to often foul a junction too. That must not hide the countdown.
    let couplings = worst.iter().filter(|(kind, ..)| *kind == Kind::Coupling);
    if let Some(contact) = couplings.map(|(_, _, figures, _)| figures.gap()).min() {
        // Where either track is unsure, the cars may as well stand beside the train as before it.
        let is_unsure = runner.is_unsure || target.is_unsure;
        let comes_first = |gap| gap < contact || (is_unsure && gap == Metres::ZERO);
        worst.retain(|(_, level, figures, hit)| {
            hit.way == Way::EndOn || (*level == Level::Warning && comes_first(figures.gap()))
        });
    }
    tiny_sort::stable::sort_by_key(&mut worst, |(kind, level, figures, _)| {
        (*kind, Reverse(*level), figures.margin())
    });
    worst.dedup_by_key(|(kind, ..)| *kind);
    for (kind, level, figures, hit) in worst {
        // Whoever is run at can do little about it, and so hears only of a warning.
        let told_to_target = if level == Level::Warning {
            level
        } else {
            Level::Clear
        };
        let is_from_behind = hit.is_from_behind(yard, runner, target, figures.gap());
        let conflicts = [
            runner.conflict_with(target, kind, level, figures),
            target
                .conflict_with(runner, kind, told_to_target, figures)
                .map(|conflict| Conflict {
                    is_from_behind,
                    ..conflict
                }),
        ];
        for conflict in conflicts.into_iter().flatten() {
            found.push(Conflict {
                node: match hit.way {
                    Way::AtNode(node) => Some(node),
                    Way::EndOn | Way::AtPinch => None,
                },
                stretch: hit.nose.stretch(yard, hit.leg, hit.distance),
                ..conflict
            });
        }
    }
}

fn rate(
    yard: &Yard,
    runner: &Presence,
    target: &Presence,
    hit: &Hit,
    figures: &Figures,
) -> (Kind, Level) {
    let usual = Thresholds::between_vehicles(yard);
    let margin = figures.margin();
    if hit.way != Way::EndOn {
        (Kind::Obstacle, usual.level(margin))
    } else if !target.noses.is_empty() {
        // The train ahead is taken to stop dead. While the gap holds, only a short one matters.
        let is_closing =
            !(runner.is_live && target.is_live) || runner.speed > target.speed + SAME_SPEED;
        let holding = Thresholds {
            advisory: usual.warning,
            ..Thresholds::for_fixed_hazard(runner.speed)
        };
        (
            Kind::RearEnd,
            if is_closing { usual } else { holding }.level(margin),
        )
    } else if target.is_known_standing && is_creeping_up(runner, hit.nose, figures) {
        (
            Kind::Coupling,
            if figures.gap() < COUNTDOWN_FROM {
                Level::Advisory
            } else {
                Level::Clear
            },
        )
    } else {
        (Kind::Obstacle, usual.level(margin))
    }
}

/// Whether the train is at coupling speed and can still stop. The margin alone cannot say so,
/// because it always runs out just before a contact that is meant.
pub(super) fn is_creeping_up(runner: &Presence, nose: &Nose, figures: &Figures) -> bool {
    // The warning has to come while stopping is still possible, with brakes that are a bit weak.
    let in_hand = |run: Metres| Thresholds::for_fixed_hazard(runner.speed).warning + run / 8.0;
    let can_stop = |run| run <= GENTLE_STOP || figures.margin() >= in_hand(run);
    let can_stop = nose.braked_run.is_some_and(can_stop);
    runner.is_live && runner.speed < COUPLING_SPEED && can_stop
}

fn for_each_hit<'a>(
    yard: &Yard,
    runner: &'a Presence,
    target: &Presence,
    mut hit: impl FnMut(Hit<'a>),
) {
    for (nose, index, leg) in runner.legs() {
        let mut hit = |distance, way| {
            hit(Hit {
                nose,
                leg: index,
                distance,
                way,
            })
        };
        let body = target.body.iter();
        let facing = body
            .clone()
            .filter(|part| part.outward == leg.heading.reversed());
        for distance in facing.filter_map(|part| leg.run_to(yard, part.span)) {
            hit(distance, Way::EndOn);
        }
        if !target.fouls.is_empty() {
            for (distance, node) in fouled_clearances(yard, nose, leg, target) {
                hit(distance, Way::AtNode(node));
            }
        }
        let is_fouled = |pinch: &&Pinch| {
            let mut parts = body.clone();
            parts.any(|part| part.span.overlap(pinch.opposite).is_some())
        };
        let fouled = yard.pinches(leg.heading.zone()).iter().filter(is_fouled);
        for distance in fouled.filter_map(|pinch| leg.run_to(yard, pinch.here)) {
            hit(distance, Way::AtPinch);
        }
    }
}

/// Where `leg` enters the clearance of a node that `target` fouls from another side.
fn fouled_clearances<'a>(
    yard: &'a Yard,
    nose: &'a Nose,
    leg: &'a Leg,
    target: &'a Presence,
) -> impl Iterator<Item = (Metres, NodeId)> {
    yard.foulings(leg.heading.zone()).iter().filter_map(|ours| {
        let is_fouled = target.fouls.iter().any(|theirs| {
            theirs.node == ours.node && yard[ours.node].legs_foul(ours.leg, theirs.leg)
        });
        let (entry, exit) = yard.span_along(leg.heading, ours.span);
        // A train on its way out, whose nose has got past, has room for the rest of it too.
        let is_leaving =
            yard.toward(leg.heading) != ours.node && leg.entry + exit < nose.pushed - nose.error;
        (is_fouled && exit >= leg.joins_at && !is_leaving).then_some((leg.entry + entry, ours.node))
    })
}
