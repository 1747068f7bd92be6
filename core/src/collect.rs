//! Builds a `BTreeMap` or a `BTreeSet` with no sort.
//!
//! Their `collect` and `from` sort the items first, which adds about 1 kB to a tablet's download for
//! each type of item.

pub(crate) trait CollectByInsertion: Iterator + Sized {
    /// Gives what `collect` gives: of two entries with one key, a map keeps the later value.
    fn collect_by_insertion<C: Default + Extend<Self::Item>>(self) -> C {
        let mut collection = C::default();
        collection.extend(self);
        collection
    }
}

impl<I: Iterator> CollectByInsertion for I {}
