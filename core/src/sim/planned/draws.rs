//! The taps and the mishaps of a [`Week`](super::Week). The rates are guesses, and were measured at no works.

use std::collections::{BTreeSet, VecDeque};

use super::plants::TrueTap;
use crate::plan::{Change, ChargeOrder, Orders, Process, TapOrder};
use crate::sim::{EPOCH, SeededRandom};
use crate::units::Seconds;
use crate::yard::Yard;

const MINUTE: Seconds = Seconds(60.0);
const HOUR: Seconds = Seconds(3600.0);
const SHIFT: Seconds = Seconds(8.0 * 3600.0);
/// A shift's orders come this long before it, and a change this long before its tap.
const ORDERS_AHEAD: Seconds = Seconds(2.0 * 3600.0);
const NOTICE: Seconds = Seconds(3600.0);
/// From a failure until the supervisor has entered it.
const FAILURE_REPORTED_AFTER: Seconds = Seconds(120.0);

/// The share of taps that it happens to, and the least and the most minutes.
type TapMishap = (f64, [f64; 2]);
const RUNS_LONG: TapMishap = (0.10, [5.0, 25.0]);
const BEGINS_LATE: TapMishap = (0.10, [5.0, 20.0]);
const IS_MOVED: TapMishap = (0.05, [10.0, 30.0]);
const IS_CANCELLED: f64 = 0.02;

/// The mean hours from the end of one to the next, and the least and the most minutes that it lasts.
type Spell = (f64, [f64; 2]);
const CONVERTER_DOWN: Spell = (24.0, [60.0, 120.0]);
const BAY_DOWN: Spell = (48.0, [30.0, 90.0]);
const LOCO_FAILED: Spell = (24.0, [30.0, 90.0]);
const TRACK_CLOSED: Spell = (24.0, [20.0, 60.0]);
const RELINING: Spell = (48.0, [720.0, 1440.0]);
/// For each driver.
const STALL: Spell = (4.0, [0.0, 5.0]);

/// Something that the works is told, or that happens to it. Times count from its start.
#[derive(Debug, Clone)]
pub enum Mishap {
    /// With how the taps among them really go.
    Orders(Vec<Change>, Vec<(String, TrueTap)>),
    Down(String, Seconds),
    Stall(usize, Seconds),
    /// Whether the locomotive works.
    Service(usize, bool),
    Close(String),
    Reopen(String),
    Reline(String),
    Relined(String),
}

#[derive(Debug, Clone)]
pub struct Draws {
    /// In the order of their times.
    pub mishaps: VecDeque<(Seconds, Mishap)>,
    /// The taps that are not cancelled.
    pub ordered: usize,
    /// The plants that send no reports.
    pub silent: BTreeSet<String>,
}

impl Draws {
    pub fn new(yard: &Yard, orders: &Orders, length: Seconds, seed: u64) -> Self {
        let plants = |process| {
            Vec::from_iter(
                orders
                    .plants
                    .iter()
                    .filter(|it| it.process == process)
                    .map(|it| &it.id),
            )
        };
        let (bays, converters) = (plants(Process::Pretreat), plants(Process::Convert));
        let mut draws = Self {
            mishaps: VecDeque::new(),
            ordered: 0,
            silent: bays.last().map(|id| (*id).clone()).into_iter().collect(),
        };
        let mut chance = SeededRandom::stream(seed, 1);
        draws.draw_taps(orders, length, &mut chance);
        let zones = Vec::from_iter(yard.zones().map(|(_, zone)| &zone.id));
        let torpedoes = Vec::from_iter(orders.torpedo_ids());
        let mut draw =
            |spell,
             names: &[&String],
             mishaps: &dyn Fn(usize, Seconds, Seconds) -> Vec<(Seconds, Mishap)>| {
                for (from, to) in spells(spell, length, &mut chance) {
                    let which = chance.up_to(names.len().saturating_sub(1) as u32) as usize;
                    draws.mishaps.extend(
                        names
                            .get(which)
                            .map(|_| mishaps(which, from, to))
                            .unwrap_or_default(),
                    );
                }
            };
        draw(CONVERTER_DOWN, &converters, &|it, from, to| {
            vec![(from, Mishap::Down(converters[it].clone(), to))]
        });
        draw(BAY_DOWN, &bays, &|it, from, to| {
            vec![(from, Mishap::Down(bays[it].clone(), to))]
        });
        draw(TRACK_CLOSED, &zones, &|it, from, to| {
            vec![
                (from, Mishap::Close(zones[it].clone())),
                (to, Mishap::Reopen(zones[it].clone())),
            ]
        });
        draw(RELINING, &torpedoes, &|it, from, to| {
            vec![
                (from, Mishap::Reline(torpedoes[it].clone())),
                (to, Mishap::Relined(torpedoes[it].clone())),
            ]
        });
        let locos = Vec::from_iter(orders.locos.iter().map(|it| &it.at));
        draw(LOCO_FAILED, &locos, &|it, from, to| {
            let reported = from + FAILURE_REPORTED_AFTER;
            vec![
                (from, Mishap::Stall(it, to)),
                (reported, Mishap::Service(it, false)),
                (to, Mishap::Service(it, true)),
            ]
        });
        for loco in 0..locos.len() {
            draw(STALL, &locos, &|_, from, to| {
                vec![(from, Mishap::Stall(loco, to))]
            });
        }
        draws
            .mishaps
            .make_contiguous()
            .sort_by_key(|(time, _)| *time);
        draws
    }

    /// The furnaces go on tapping in their turns, at the mean interval of the orders.
    fn draw_taps(&mut self, orders: &Orders, length: Seconds, chance: &mut SeededRandom) {
        let [first, .., last] = &orders.taps[..] else {
            return;
        };
        let interval =
            MINUTE * ((last.start_min - first.start_min) / (orders.taps.len() - 1) as f64);
        let mut charges = Vec::from_iter(orders.charges.iter().enumerate());
        // The converters take turns.
        charges.sort_by_key(|(index, it)| {
            orders.charges[..*index]
                .iter()
                .filter(|other| other.converter == it.converter)
                .count()
        });
        let mut shifts = vec![(Vec::new(), Vec::new()); (length / SHIFT) as usize + 1];
        let times = (0..)
            .map(|turn| HOUR + interval * f64::from(turn))
            .take_while(|due| *due < length);
        let rows = times
            .zip(orders.taps.iter().cycle())
            .zip(charges.iter().cycle());
        for (number, ((due, tap), (_, charge))) in rows.enumerate() {
            let mut minutes = |(share, [low, high]): TapMishap| {
                MINUTE
                    * (chance.between(low, high).round()
                        * f64::from(u8::from(chance.happens(share))))
            };
            let (overrun, late, moved) =
                (minutes(RUNS_LONG), minutes(BEGINS_LATE), minutes(IS_MOVED));
            let id = format!("{}", number + 1);
            let set_tap = |due: Seconds| {
                let (plant, start) = (tap.plant.clone(), EPOCH + due);
                let order = TapOrder {
                    id: id.clone(),
                    plant,
                    start,
                    minutes: None,
                    torpedoes: None,
                    weight: None,
                };
                (
                    Change::SetTap(order),
                    (
                        id.clone(),
                        TrueTap {
                            ready: start + late,
                            overrun,
                        },
                    ),
                )
            };
            let ((change, truth), shift) = (set_tap(due), &mut shifts[(due / SHIFT) as usize]);
            shift.1.push(truth);
            shift.0.extend([
                change,
                Change::SetCharge(ChargeOrder {
                    id: id.clone(),
                    converter: Some(charge.converter.clone()),
                    pretreat: Some(charge.pretreat.clone()),
                    deslag: charge.deslag,
                    not_before: None,
                }),
            ]);
            let notice = due - NOTICE + MINUTE;
            if chance.happens(IS_CANCELLED) {
                // Earlier iron may have begun to fill the charge, which then stays.
                for change in [Change::CancelTap(id.clone()), Change::CancelCharge(id)] {
                    self.mishaps
                        .push_back((notice, Mishap::Orders(vec![change], Vec::new())));
                }
                continue;
            } else if moved > Seconds::ZERO {
                let (change, truth) = set_tap(due + moved);
                self.mishaps
                    .push_back((notice, Mishap::Orders(vec![change], vec![truth])));
            }
            self.ordered += 1;
        }
        for ((changes, truths), number) in shifts.into_iter().zip(0..) {
            self.mishaps.push_back((
                SHIFT * f64::from(number) - ORDERS_AHEAD,
                Mishap::Orders(changes, truths),
            ));
        }
    }
}

/// When each begins and ends.
fn spells(
    (mean_hours, [low, high]): Spell,
    length: Seconds,
    chance: &mut SeededRandom,
) -> Vec<(Seconds, Seconds)> {
    let (mut spells, mut from) = (Vec::new(), chance.wait(HOUR * mean_hours));
    while from < length {
        let to = from + MINUTE * chance.between(low, high);
        spells.push((from, to));
        from = to + chance.wait(HOUR * mean_hours);
    }
    spells
}
