//! Who is let in: accounts, tablets and MQTT devices.

mod gate;
mod logins;
mod register;
mod secret;
mod store;

pub use self::gate::{Gate, Pass};
pub use self::logins::LOGIN_LIFE;
pub use self::register::Register;
pub use self::secret::{digest, hash_password, new_token};
pub use self::store::Store;

#[derive(Debug, thiserror::Error)]
pub enum Denied {
    #[error("{0}")]
    Invalid(String),
    #[error("there is no {0}")]
    Unknown(String),
    #[error("wrong name or password")]
    WrongPassword,
    #[error("that code is wrong, used or out of date")]
    WrongCode,
    #[error("too many failed attempts; wait a minute")]
    TooManyAttempts,
    #[error("{0:#}")]
    Failed(#[from] anyhow::Error),
}
