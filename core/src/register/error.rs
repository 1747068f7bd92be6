use crate::language::messages::refusal::*;
use crate::language::{TypedReason, quoted};

/// Why the register was not changed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum RegisterError {
    /// The register has no car of this name.
    Unknown(String),
    /// The train has no car of this name.
    NotInTrain(String),
    /// The train has not stopped against a car of this name.
    NotTouching(String),
    /// The train has as many cars as the yard allows, which is this many.
    TrainFull(u32),
    /// This name is empty, too long, or of the form that placeholders have.
    NotANumber(String),
    /// No more torpedoes can have a record than this many.
    NoRoomForRecord(usize),
}

impl From<&RegisterError> for TypedReason {
    fn from(error: &RegisterError) -> Self {
        let (message, torpedo) = match error {
            RegisterError::Unknown(torpedo) => (NOT_IN_REGISTER, torpedo),
            RegisterError::NotInTrain(torpedo) => (NOT_IN_TRAIN, torpedo),
            RegisterError::NotTouching(torpedo) => (NOT_TOUCHING, torpedo),
            RegisterError::NotANumber(torpedo) => (NOT_A_NUMBER, torpedo),
            RegisterError::TrainFull(count) => return Self::new(TRAIN_FULL, &[("count", count)]),
            RegisterError::NoRoomForRecord(count) => {
                return Self::new(NO_ROOM_FOR_RECORD, &[("count", count)]);
            }
        };
        Self::new(message, &[("torpedo", &quoted(torpedo))])
    }
}
