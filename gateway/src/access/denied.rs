//! Why someone is not let in, or a change to access is not made.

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
