//! The warnings of a shift, by what they were about and what was not known.

use std::iter::Sum;

use serde::Serialize;

use crate::alert::AlertChange;
use crate::conflict::{Cause, Causes, Kind};
use crate::yard::Level;

/// Each alert that begins as, or becomes, a warning to a driver counts once.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Sirens(Vec<SirenCount>);

/// The warnings of one kind that had one set of causes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct SirenCount {
    /// What they warned of.
    pub kind: Kind,
    /// What was not known when they were raised.
    pub causes: Causes,
    /// How many there were.
    pub count: usize,
}

impl Sirens {
    /// One for each kind and set of causes that occurred.
    pub fn counts(&self) -> &[SirenCount] {
        &self.0
    }

    /// The warnings of this kind, whatever their causes.
    pub fn of_kind(&self, kind: Kind) -> usize {
        self.count(|it| it.kind == kind)
    }

    /// The warnings that had this cause, alone or with others.
    pub fn with_cause(&self, cause: Cause) -> usize {
        self.count(|it| it.causes.contains(cause))
    }

    /// The warnings that rested on no assumption.
    pub fn without_cause(&self) -> usize {
        self.count(|it| it.causes.is_empty())
    }

    pub(super) fn note(&mut self, change: &AlertChange) {
        if change.level == Level::Warning {
            self.add(SirenCount {
                kind: change.kind,
                causes: change.conflict.causes,
                count: 1,
            });
        }
    }

    fn count(&self, is_counted: impl Fn(&&SirenCount) -> bool) -> usize {
        self.0.iter().filter(is_counted).map(|it| it.count).sum()
    }

    fn add(&mut self, more: SirenCount) {
        let key = |it: &SirenCount| (it.kind, Vec::from(it.causes));
        match self.0.binary_search_by_key(&key(&more), key) {
            Ok(index) => self.0[index].count += more.count,
            Err(index) => self.0.insert(index, more),
        }
    }
}

impl<'a> Sum<&'a Self> for Sirens {
    fn sum<I: Iterator<Item = &'a Self>>(all: I) -> Self {
        let mut sum = Self::default();
        all.flat_map(Self::counts).for_each(|count| sum.add(*count));
        sum
    }
}
