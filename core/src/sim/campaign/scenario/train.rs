//! One train of a scenario, with its orders, its equipment and the errors that were drawn for it.

use serde::{Deserialize, Serialize};

use super::route::Route;
use super::second::Second;
use super::{LONGEST, ScenarioError, within};
use crate::sim::campaign::{Encounter, history};
use crate::sim::sensors::{ErrorSource, Fitting, PERIOD, Sensors};
use crate::sim::{EPOCH, Order, Train};
use crate::train::{Consist, LocoId};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::Yard;

const FASTEST: Speed = Speed(30.0);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredTrain {
    pub loco: LocoId,
    consist: Consist,
    route: Route,
    nose_m: Metres,
    speed_ms: Speed,
    is_cab_first: bool,
    brake_factor: f64,
    power_factor: f64,
    orders: Vec<StoredOrder>,
    sensors: Fitting,
    /// How many of `errors` come before the start.
    run_in_s: u32,
    pub errors: Vec<Second>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum StoredOrder {
    Run {
        route: Route,
        stop_at_m: Metres,
        speed_ms: Speed,
    },
    WaitUntilS(Seconds),
}

impl StoredTrain {
    pub fn of(encounter: &Encounter, index: usize) -> Self {
        let world = &encounter.world;
        let (train, sensors) = (&world.trains()[index], &world.sensors[index]);
        let drawn = |mut source: ErrorSource, count: usize| {
            let seconds = (0..count).map(|_| Second::of(&source.next_second(), &sensors.fitting));
            seconds.collect::<Vec<_>>()
        };
        let run_in = history::moments(world, index).len() * usize::from(encounter.starts_known);
        let mut errors = drawn(sensors.errors.backward(), run_in);
        errors.reverse();
        errors.extend(drawn(
            sensors.errors.clone(),
            (encounter.duration / PERIOD) as usize + 1,
        ));
        let (brake_factor, power_factor) = train.performance();
        Self {
            loco: train.id().clone(),
            consist: train.consist(),
            route: Route::of(train.path()),
            nose_m: train.nose(),
            speed_ms: train.speed(),
            is_cab_first: train.is_cab_first(),
            brake_factor,
            power_factor,
            orders: train.orders().filter_map(StoredOrder::of).collect(),
            sensors: sensors.fitting,
            run_in_s: run_in as u32,
            errors,
        }
    }

    pub fn train(&self, yard: &Yard) -> Result<Train, ScenarioError> {
        let path = self.route.path(yard)?;
        self.consist
            .implausible_field()
            .map_or(Ok(()), |field| Err(ScenarioError::Consist(field)))?;
        within("nose_m", self.nose_m.0, 0.0..=path.length().0)?;
        within("speed_ms", self.speed_ms.0, 0.0..=FASTEST.0)?;
        within("brake_factor", self.brake_factor, 0.1..=10.0)?;
        within("power_factor", self.power_factor, 0.1..=10.0)?;
        let mut train = Train::new(yard, self.loco.clone(), self.consist, path, self.nose_m)
            .rolling(self.speed_ms)
            .cab_first(self.is_cab_first)
            .performing(self.brake_factor, self.power_factor);
        for order in &self.orders {
            train.order(order.order(yard)?);
        }
        Ok(train)
    }

    pub fn sensors(&self) -> Result<Sensors, ScenarioError> {
        let fitting = self.sensors;
        let offset = fitting
            .fault
            .map(|spell| spell.offset_m)
            .unwrap_or_default();
        within("offset_m", offset.0, 0.0..=1e5)?;
        within("sigma_m", fitting.sigma_m.0, 0.0..=1e5)?;
        within("wheel_scale", fitting.wheel_scale, 0.5..=2.0)?;
        within("first_reading_s", fitting.first_reading_s.0, 0.0..=PERIOD.0)?;
        within(
            "the number of errors",
            self.errors.len() as f64,
            1.0..=2.0 * LONGEST.0,
        )?;
        within(
            "run_in_s",
            self.run_in_s.into(),
            0.0..=self.errors.len() as f64,
        )?;
        let errors = ErrorSource::Stored {
            seconds: self.errors.iter().map(|it| it.errors(&fitting)).collect(),
            next: self.run_in_s.into(),
            step: 1,
        };
        Ok(Sensors::new(fitting, errors, EPOCH))
    }
}

impl StoredOrder {
    /// `None` for the orders that no encounter gives.
    fn of(order: &Order) -> Option<Self> {
        match order {
            Order::Run {
                path,
                stop_at,
                speed,
            } => Some(Self::Run {
                route: Route::of(path),
                stop_at_m: *stop_at,
                speed_ms: *speed,
            }),
            Order::WaitUntil(time) => Some(Self::WaitUntilS(*time - EPOCH)),
            Order::Wait(_) | Order::Couple(_) | Order::Uncouple | Order::UncoupleOuter(_) => None,
        }
    }

    fn order(&self, yard: &Yard) -> Result<Order, ScenarioError> {
        Ok(match self {
            Self::Run {
                route,
                stop_at_m,
                speed_ms,
            } => {
                within("speed_ms", speed_ms.0, 0.0..=FASTEST.0)?;
                Order::Run {
                    path: route.path(yard)?,
                    stop_at: *stop_at_m,
                    speed: *speed_ms,
                }
            }
            Self::WaitUntilS(time) => Order::WaitUntil(EPOCH + *time),
        })
    }
}
