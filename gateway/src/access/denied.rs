//! Why someone is not let in, or a change to access is not made.

use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;

#[derive(Debug, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum Denied {
    Invalid(TypedReason),
    Unknown(TypedReason),
    WrongPassword,
    WrongCode,
    TooManyAttempts,
    Failed(#[from] anyhow::Error),
}

impl From<&Denied> for TypedReason {
    fn from(denied: &Denied) -> Self {
        match denied {
            Denied::Invalid(reason) | Denied::Unknown(reason) => reason.clone(),
            Denied::WrongPassword => request::WRONG_PASSWORD.into(),
            Denied::WrongCode => request::WRONG_CODE.into(),
            Denied::TooManyAttempts => request::TOO_MANY_ATTEMPTS.into(),
            Denied::Failed(error) => {
                Self::new(request::FAILED, &[("cause", &format!("{error:#}"))])
            }
        }
    }
}
