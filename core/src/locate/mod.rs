//! Where each train may be, from its fixes so far.

mod report;

pub use report::{Fix, Motion, Reverser};
