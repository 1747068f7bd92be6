//! A train that can run into vehicles which are not coming to meet it: from behind, or from the
//! side where they foul a switch, a diamond or a pinch.

use super::assumptions::Assumptions;
use super::nose::Ahead;
use super::occupied::Occupied;
use super::thresholds::Thresholds;
use super::{Conflict, Figures, Kind, Nose, Presence};
use crate::units::{Metres, Speed};
use crate::yard::{Fouling, Level, NodeFilter, NodeId, Pinch, Span, Yard};

/// A train that its brakes stop in this run can always be brought up gently by eye.
const GENTLE_STOP: Metres = Metres(3.0);
/// The countdown starts at this gap.
const COUNTDOWN_FROM: Metres = Metres(50.0);
/// A follower no more than this much faster than the train ahead is not closing on it.
const SAME_SPEED: Speed = Speed::from_kmh(1.0);

struct Hit<'a> {
    ahead: Ahead<'a>,
    /// Along the nose's reach.
    distance: Metres,
    way: Way,
    /// That of the vehicles that are hit.
    error: Metres,
    /// For the vehicles that are hit to be there, and once it is rated, for the train to get there too.
    assumptions: Assumptions,
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    EndOn,
    /// The runner's side of the clearance.
    AtNode(Fouling),
    AtPinch,
}

impl Hit<'_> {
    /// Whether `target` gets out of the way of `runner` by driving on.
    fn is_from_behind(
        &self,
        yard: &Yard,
        runner: &Presence,
        target: &Presence,
        figures: &Figures,
    ) -> bool {
        // Two that seem to overlap may be abreast, on tracks that are about to join.
        let overlap = figures.pushed - figures.distance;
        let is_behind = overlap < Metres::ZERO || !(runner.is_unsure || target.is_unsure);
        let draws_away = match self.way {
            Way::EndOn => overlap <= figures.error,
            Way::AtNode(Fouling { node, outward, .. }) => {
                // By driving on through a clearance, it would meet a train that is running into it.
                let is_oncoming = self.ahead.leg.heading != outward;
                let would_meet = is_oncoming && stops_inside_clearance(yard, target, node);
                !would_meet && !target.is_bound_for(yard, node)
            }
            Way::AtPinch => false,
        };
        !target.noses.is_empty() && is_behind && draws_away
    }
}

/// Whether braking now would leave some of the clearance of `node` ahead of the train.
fn stops_inside_clearance(yard: &Yard, train: &Presence, node: NodeId) -> bool {
    train.noses.iter().any(|nose| {
        nose.legs_within(Metres::INFINITY).any(|Ahead { leg, .. }| {
            let foulings = yard.foulings(leg.heading.zone()).iter();
            foulings.filter(|it| it.node == node).any(|fouling| {
                let exit = leg.entry + yard.span_along(leg.heading, fouling.span).1;
                nose.figures(exit).margin() + nose.error > Metres::ZERO
            })
        })
    })
}

pub(super) fn judge(yard: &Yard, runner: &Presence, target: &Presence, found: &mut Vec<Conflict>) {
    let mut worst: Vec<(Kind, Level, Figures, Hit)> = Vec::new();
    for_each_hit(yard, runner, target, |mut hit| {
        let mut figures = hit.ahead.nose.figures(hit.distance);
        if hit.way == Way::EndOn {
            // The body was lengthened by its error, which the figures show apart.
            figures.distance += hit.error;
            figures.error += hit.error;
        }
        let (kind, level) = rate(yard, runner, target, &hit, &figures);
        if level > Level::Clear {
            hit.assumptions = hit.assumptions.and(hit.ahead.assumptions());
            if hit.way == Way::EndOn {
                hit.assumptions = hit.assumptions.end_to_end(&figures);
            }
            let is_last_chance = figures.margin() < hit.ahead.nose.last_chance;
            let level = hit.assumptions.temper(level, is_last_chance);
            worst.push((kind, level, figures, hit));
        }
    });
    if worst.is_empty() {
        return;
    }
    // Vehicles that are being coupled to often foul a junction too. That must not hide the countdown.
    let couplings = worst
        .iter()
        .filter(|(kind, .., hit)| *kind == Kind::Coupling && !hit.assumptions.is_unlikely());
    if let Some(contact) = couplings.map(|(_, _, figures, _)| figures.gap()).min() {
        // Where either track is unsure, the cars may as well stand beside the train as before it.
        let is_unsure = runner.is_unsure || target.is_unsure;
        let comes_first = |gap| gap < contact || (is_unsure && gap == Metres::ZERO);
        worst.retain(|(_, level, figures, hit)| {
            hit.way == Way::EndOn || (*level == Level::Warning && comes_first(figures.gap()))
        });
    }
    tiny_sort::stable::sort_by_key(&mut worst, |(kind, level, figures, hit)| {
        (*kind, hit.assumptions.rank(*level), figures.margin())
    });
    worst.dedup_by_key(|(kind, ..)| *kind);
    for (kind, level, figures, hit) in worst {
        // Whoever is run at can do little about it, and so hears only of a warning.
        // Of a train that may well go another way, they need no siren while that one can stop.
        let must_act = !target.noses.is_empty() && !hit.ahead.nose.can_still_stop(&figures);
        let told_to_target = match level {
            Level::Warning => hit.assumptions.temper(level, must_act),
            _ => Level::Clear,
        };
        let is_from_behind = hit.is_from_behind(yard, runner, target, &figures);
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
                    Way::AtNode(fouling) => Some(fouling.node),
                    Way::EndOn | Way::AtPinch => None,
                },
                stretch: hit.ahead.stretch(yard, hit.distance),
                ..hit.assumptions.behind(conflict)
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
    } else if target.is_known_standing && is_creeping_up(runner, hit.ahead.nose, figures) {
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
    let in_hand = |run: Metres| Thresholds::least_in_hand(runner.speed, run);
    let can_stop = |run| run <= GENTLE_STOP || figures.margin() >= in_hand(run);
    let can_stop = nose.braked_run.is_some_and(can_stop);
    runner.is_at_coupling_speed() && can_stop
}

fn for_each_hit<'a>(
    yard: &Yard,
    runner: &'a Presence,
    target: &Presence,
    mut hit: impl FnMut(Hit<'a>),
) {
    let widest_margin = Thresholds::between_vehicles(yard)
        .advisory
        .max(Thresholds::for_fixed_hazard(runner.speed).warning)
        .max(COUNTDOWN_FROM);
    // Its own body counts too, since its cars may be passing a pinch.
    let zones = runner.body.iter().map(|it| it.part.span.zone);
    let beside = zones.fold(NodeFilter::NONE, |all, zone| all | yard.node_filter(zone));
    for nose in &runner.noses {
        let legs = || nose.legs_within(widest_margin);
        // The nodes that the nose comes by spare most parts the loops below.
        let zones = legs().map(|it| it.leg.heading.zone());
        let near = zones.fold(beside, |all, zone| all | yard.node_filter(zone));
        let is_near = |it: &&Occupied| near.may_share(yard.node_filter(it.part.span.zone));
        for &Occupied {
            part,
            error,
            assumptions,
        } in target.body.iter().filter(is_near)
        {
            let mut hit = |ahead: Ahead<'a>, run: Option<Metres>, way| {
                if let Some(distance) = run {
                    hit(Hit {
                        ahead,
                        distance,
                        way,
                        error,
                        assumptions,
                    });
                }
            };
            let lies_in = |span: Span| span.overlap(part.span).is_some();
            for ahead in legs().filter(|it| it.leg.heading == part.outward.reversed()) {
                hit(ahead, ahead.leg.run_to(yard, part.span), Way::EndOn);
            }
            let foulings = yard.foulings(part.span.zone).iter();
            for theirs in foulings.filter(|it| near.may_hold(it.node) && lies_in(it.span)) {
                for ahead in legs() {
                    for ours in yard.foulings(ahead.leg.heading.zone()) {
                        if ours.is_opposite(yard, theirs) && !is_leaving(yard, ahead, ours) {
                            hit(ahead, ahead.leg.run_to(yard, ours.span), Way::AtNode(*ours));
                        }
                    }
                }
            }
            let pinches = yard.pinches(part.span.zone).iter();
            for Pinch { opposite, .. } in pinches.filter(|it| lies_in(it.here)) {
                for ahead in legs().filter(|it| it.leg.heading.zone() == opposite.zone) {
                    hit(ahead, ahead.leg.run_to(yard, *opposite), Way::AtPinch);
                }
                // Cars swing out further than the locomotive that has got through before them.
                if runner.lies_on(*opposite) {
                    hit(nose.ahead(0), Some(nose.advance), Way::AtPinch);
                }
            }
        }
    }
}

/// A train on its way out of a clearance, whose nose has got past, has room for the rest of it too.
fn is_leaving(yard: &Yard, Ahead { nose, leg, .. }: Ahead, fouling: &Fouling) -> bool {
    let (_, exit) = yard.span_along(leg.heading, fouling.span);
    yard.toward(leg.heading) != fouling.node && leg.entry + exit < nose.pushed - nose.error
}
