//! Where a locomotive's errors come from: a model, or a stored scenario.

use std::sync::Arc;

use super::errors::Errors;
use super::model::ErrorModel;
use crate::sim::error_trace::mirrored;
use crate::units::Seconds;

#[derive(Debug, Clone)]
pub(in crate::sim) enum ErrorSource {
    Drawn(Box<ErrorModel>),
    /// `seconds` is never empty, and past either end it is played backward.
    Stored {
        seconds: Arc<[Errors]>,
        next: i64,
        step: i64,
    },
}

impl ErrorSource {
    pub fn next_second(&mut self) -> Errors {
        match self {
            Self::Drawn(model) => model.next_second(),
            Self::Stored {
                seconds,
                next,
                step,
            } => {
                let index = mirrored(*next, seconds.len() as i64 - 1);
                *next += *step;
                seconds[index as usize]
            }
        }
    }

    /// The seconds before the start, the latest first.
    pub fn backward(&self) -> Self {
        match self {
            Self::Drawn(model) => Self::Drawn(Box::new(model.backward())),
            Self::Stored { seconds, next, .. } => Self::Stored {
                seconds: seconds.clone(),
                next: next - 1,
                step: -1,
            },
        }
    }

    /// Of a message between two seconds' readings; `None` if it is lost.
    pub fn delay(&mut self) -> Option<Seconds> {
        match self {
            Self::Drawn(model) => model.delay(),
            Self::Stored { .. } => self.clone().next_second().motion_delay,
        }
    }
}
