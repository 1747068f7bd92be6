//! How a train takes up its next order.

use super::{ARRIVED, Shunt, Task, Train};
use crate::sim::{Order, OrderError, Path};
use crate::train::{Consist, Makeup, Mode};
use crate::units::{Metres, Speed, Timestamp};
use crate::yard::Yard;

impl Train {
    pub(super) fn take_next_order(&mut self, yard: &Yard, now: Timestamp) -> Option<Shunt> {
        let is_ready = |order: &mut Order| match order {
            _ if self.task.is_some() => false,
            Order::Run { path, .. } if self.speed > Speed::ZERO => {
                let mut headings = self.path.headings();
                headings.any(|heading| heading == path.stages()[0].heading)
            }
            _ => self.speed == Speed::ZERO,
        };
        match self.orders.pop_front_if(is_ready)? {
            Order::Run {
                path,
                stop_at,
                speed,
            } => match self.take_path(yard, &path) {
                Ok(start) => {
                    let stop_at = start + stop_at;
                    self.task = Some(Task::Run { stop_at, speed });
                    return self.correct_mode();
                }
                Err(refusal) => {
                    self.cancel_orders();
                    self.refusal = Some(refusal);
                }
            },
            Order::Wait(span) => self.task = Some(Task::Wait(now + span)),
            Order::WaitUntil(time) => self.task = Some(Task::Wait(time)),
            Order::Couple(consist) => {
                self.set_consist(yard, consist);
                return Some(Shunt::Coupled);
            }
            Order::Uncouple => return Some(self.uncouple(yard, self.consist.cars)),
            Order::UncoupleOuter(count) => return Some(self.uncouple(yard, count)),
        }
        None
    }

    fn uncouple(&mut self, yard: &Yard, count: u32) -> Shunt {
        let (mut cars, were_pushed) = (self.cars(), self.is_pushing);
        let kept = cars.count.saturating_sub(count);
        let kept_length = (cars.high - cars.low) * (f64::from(kept) / f64::from(cars.count.max(1)));
        let consist = match (kept, were_pushed) {
            (0, _) => Consist::new(0, Mode::Towing),
            (_, true) => Consist {
                mode: Mode::Pushing,
                ..self.consist.with_cars(kept)
            },
            (_, false) => Consist {
                mode: Mode::Towing,
                ..self.consist.with_cars(kept)
            },
        };
        if were_pushed {
            cars.low += kept_length;
        } else {
            cars.high -= kept_length;
        }
        cars.count -= kept;
        self.set_consist(yard, consist);
        Shunt::Left(cars, were_pushed)
    }

    fn correct_mode(&mut self) -> Option<Shunt> {
        let mode = if self.is_pushing {
            Mode::Pushing
        } else {
            Mode::Towing
        };
        (!self.has_moved && self.consist.mode != mode).then(|| {
            self.consist.mode = mode;
            Shunt::ModeCorrected
        })
    }

    fn set_consist(&mut self, yard: &Yard, consist: Consist) {
        self.consist = consist;
        self.has_moved = false;
        self.makeup = Makeup::of(yard.file(), &self.id, Some(&consist));
        self.is_pushing = consist.mode == Mode::Pushing;
    }

    /// Joins `route` to the track under the train, and tells where on the new path it starts.
    fn take_path(&mut self, yard: &Yard, route: &Path) -> Result<Metres, OrderError> {
        let first = route.stages()[0].heading;
        // A train that stopped at a node is not yet on the zone beyond.
        let (low, high) = (self.tail() + ARRIVED, self.nose() - ARRIVED);
        let (mut under, start) = self.path.part(yard, low, high);
        let mut antenna = self.antenna - start;
        let reverses = under.headings().all(|heading| heading != first);
        if reverses {
            antenna = under.length() - antenna;
            under = under.reversed(yard);
        }
        let joint = under.headings().position(|heading| heading == first);
        let joint = joint.ok_or(OrderError::Elsewhere)?;
        let shared = under.stages().len() - joint;
        let mut pairs = under.headings().skip(joint).zip(route.headings());
        if pairs.any(|(lies_on, wanted)| lies_on != wanted) {
            return Err(OrderError::UnderTheTrain);
        }
        self.path = Path::of(yard, under.headings().chain(route.headings().skip(shared)));
        self.antenna = antenna;
        self.is_pushing ^= reverses;
        self.is_cab_first ^= reverses;
        Ok(under.stages()[joint].start)
    }
}
