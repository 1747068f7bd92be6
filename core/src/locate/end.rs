use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

/// An end of a locomotive. GNSS cannot tell which has the cab, so the names are handed out at the
/// first fix and then follow the locomotive through every reversal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub enum End {
    /// The end toward which distances and speeds count as positive.
    A,
    /// The end opposite A.
    B,
}

impl End {
    /// A, and then B.
    pub const BOTH: [Self; 2] = [Self::A, Self::B];

    /// The end that leads at a velocity or over a distance that counts toward A.
    pub(super) fn leading(signed: f64) -> Self {
        if signed >= 0.0 { Self::A } else { Self::B }
    }

    pub(super) fn sign(self) -> f64 {
        match self {
            Self::A => 1.0,
            Self::B => -1.0,
        }
    }

    /// B for A, and A for B.
    pub fn other(self) -> Self {
        match self {
            Self::A => Self::B,
            Self::B => Self::A,
        }
    }
}

/// A value for each end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Ends<T>([T; 2]);

impl<T> Ends<T> {
    /// Calls `value` for A and then for B.
    pub fn from_fn(value: impl FnMut(End) -> T) -> Self {
        Self(End::BOTH.map(value))
    }
}

impl<T> Index<End> for Ends<T> {
    type Output = T;
    fn index(&self, end: End) -> &T {
        &self.0[end as usize]
    }
}

impl<T> IndexMut<End> for Ends<T> {
    fn index_mut(&mut self, end: End) -> &mut T {
        &mut self.0[end as usize]
    }
}
