//! Vehicles: what a locomotive hauls, how long that makes it, and how it brakes.

mod braking;
mod car;
mod consist;
mod correction;
mod loco;
mod person;

pub(crate) use self::car::is_new_name;
pub use braking::Brakes;
pub use car::{
    CarDetails, Load, MAX_CAR_NAME_CHARS, is_car_name, is_placeholder, placeholder,
    placeholder_loco,
};
pub use consist::{Consist, Makeup, Mode};
pub use correction::BrakeCorrection;
pub use loco::{LocoId, LocoIdError};
pub use person::{PersonId, PersonIdError};
