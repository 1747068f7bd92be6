use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use serde::{Deserialize, Serialize};

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        #[serde(transparent)]
        pub struct $name(pub f64);

        impl $name {
            /// None of the quantity.
            pub const ZERO: Self = Self(0.0);
            /// More than any finite value.
            pub const INFINITY: Self = Self(f64::INFINITY);

            /// The value without its sign.
            #[inline]
            pub fn abs(self) -> Self {
                Self(self.0.abs())
            }

            /// Whether the value is a number from `low` to `high`.
            pub fn is_within(self, low: f64, high: f64) -> bool {
                (low..=high).contains(&self.0)
            }
        }

        // A total order, with NaN last, lets quantities be sorted and used as keys.
        impl Ord for $name {
            #[inline]
            fn cmp(&self, other: &Self) -> Ordering {
                let nan_last = || self.0.is_nan().cmp(&other.0.is_nan());
                self.0.partial_cmp(&other.0).unwrap_or_else(nan_last)
            }
        }

        impl PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }

            // The same order as `cmp`, without its branches.
            #[inline]
            fn lt(&self, other: &Self) -> bool {
                !self.ge(other)
            }

            #[inline]
            fn le(&self, other: &Self) -> bool {
                other.ge(self)
            }

            #[inline]
            fn gt(&self, other: &Self) -> bool {
                !other.ge(self)
            }

            #[inline]
            fn ge(&self, other: &Self) -> bool {
                self.0 >= other.0 || self.0.is_nan()
            }
        }

        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl Eq for $name {}

        operator!($name, Add::add, $name, +, $name);
        operator!($name, Sub::sub, $name, -, $name);

        impl AddAssign for $name {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $name {
            #[inline]
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Neg for $name {
            type Output = Self;
            #[inline]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl Mul<f64> for $name {
            type Output = Self;
            #[inline]
            fn mul(self, factor: f64) -> Self {
                Self(self.0 * factor)
            }
        }

        impl Div<f64> for $name {
            type Output = Self;
            #[inline]
            fn div(self, divisor: f64) -> Self {
                Self(self.0 / divisor)
            }
        }

        impl Div for $name {
            type Output = f64;
            #[inline]
            fn div(self, other: Self) -> f64 {
                self.0 / other.0
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self::ZERO, Add::add)
            }
        }
    };
}

macro_rules! operator {
    ($left:ident, $trait:ident::$method:ident, $right:ident, $symbol:tt, $result:ident) => {
        impl $trait<$right> for $left {
            type Output = $result;
            #[inline]
            fn $method(self, other: $right) -> $result {
                $result(self.0 $symbol other.0)
            }
        }
    };
}

quantity! {
    /// A length or a distance.
    Metres
}
quantity! {
    /// A span of time.
    Seconds
}
quantity! {
    /// Metres per second.
    Speed
}
quantity! {
    /// Metres per second squared.
    Acceleration
}
quantity! {
    /// A mass.
    Tonnes
}

operator!(Speed, Mul::mul, Seconds, *, Metres);
operator!(Acceleration, Mul::mul, Seconds, *, Speed);
operator!(Metres, Div::div, Seconds, /, Speed);
operator!(Metres, Div::div, Speed, /, Seconds);
operator!(Speed, Div::div, Seconds, /, Acceleration);
operator!(Speed, Div::div, Acceleration, /, Seconds);

impl Speed {
    /// From kilometres per hour to the metres per second that it holds.
    pub const fn from_kmh(kmh: f64) -> Self {
        Self(kmh / 3.6)
    }

    /// In kilometres per hour.
    pub fn kmh(self) -> f64 {
        self.0 * 3.6
    }

    /// The run in which a steady `deceleration` takes this speed away.
    pub fn distance_to_stop(self, deceleration: Acceleration) -> Metres {
        self * (self / deceleration) / 2.0
    }
}

impl Acceleration {
    /// In metres per second squared.
    pub const GRAVITY: Self = Self(9.81);
}
