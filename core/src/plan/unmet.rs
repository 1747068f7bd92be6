//! Why orders, or a part of them, cannot be met.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use crate::language::messages::{refusal, unmet};
use crate::language::{TypedReason, Values};

/// Why orders cannot be met.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct Unmet {
    /// The table or key of the orders.
    pub place: String,
    /// What is wrong there, as a sentence for the planner.
    pub cause: String,
}

/// Something that a plan leaves undone.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Shortfall {
    /// What is left undone.
    pub subject: Subject,
    /// Why.
    pub reason: TypedReason,
}

/// What a shortfall is about, by its id.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "ShortfallSubject")
)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    /// A tap that gets no torpedo, or whose iron reaches no converter.
    Tap(String),
    /// A charge that gets no iron.
    Charge(String),
    /// A torpedo that cannot be moved on.
    Torpedo(String),
    /// A locomotive that cannot leave the line.
    Loco(String),
}

impl Shortfall {
    pub(super) fn new(subject: Subject, reason: impl Into<TypedReason>) -> Self {
        let reason = reason.into();
        Self { subject, reason }
    }

    /// Whether it only says that loads and charges differ in number, as they do in a works that
    /// never stops.
    pub fn is_surplus(&self) -> bool {
        self.reason.is(unmet::NO_CHARGE) || self.reason.is(unmet::NO_IRON)
    }

    /// Its subject and its reason as one sentence.
    pub fn sentence(&self) -> TypedReason {
        self.subject.name().with_details([self.reason.clone()])
    }
}

impl Subject {
    pub(super) fn name(&self) -> TypedReason {
        let (code, id) = match self {
            Self::Tap(id) => (unmet::TAP, id),
            Self::Charge(id) => (unmet::CHARGE, id),
            Self::Torpedo(id) => (unmet::TORPEDO, id),
            Self::Loco(id) => (unmet::LOCO, id),
        };
        TypedReason::new(code, &[("number", id)])
    }
}

impl From<&Shortfall> for Unmet {
    fn from(shortfall: &Shortfall) -> Self {
        Self::new(shortfall.subject.name(), shortfall.reason.clone())
    }
}

/// Its released fields are text, so their messages are found again in the catalogue.
impl From<&Unmet> for TypedReason {
    fn from(Unmet { place, cause }: &Unmet) -> Self {
        let read = |text| Self::recognise(text, unmet::ALL.iter().chain(refusal::ALL));
        read(place).with_details([read(cause)])
    }
}

impl Unmet {
    pub(super) fn new(place: impl Display, cause: impl Into<TypedReason>) -> Self {
        Self {
            place: place.to_string(),
            cause: cause.into().to_string(),
        }
    }

    pub(super) fn unless_within(
        place: impl Display,
        value: f64,
        low: f64,
        high: f64,
    ) -> Result<(), Self> {
        if (low..=high).contains(&value) {
            return Ok(());
        }
        let values: Values = &[("value", &value), ("low", &low), ("high", &high)];
        Err(Self::new(
            place,
            TypedReason::new(unmet::OUT_OF_RANGE, values),
        ))
    }

    pub(super) fn unless_id(table: &str, id: &str) -> Result<(), Self> {
        let is_id = (1..=64).contains(&id.chars().count()) && !id.contains(char::is_control);
        is_id.then_some(()).ok_or(Self::new(table, unmet::BAD_ID))
    }
}
