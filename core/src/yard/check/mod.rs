//! What is wrong with a yard file, one validator for each kind of object.

mod approach;
mod crossing;
mod doubts;
mod finding;
mod inspection;
mod layout_doubt;
mod lineside;
mod node;
mod pinch;
mod place;
mod settings;
mod stop;
#[cfg(test)]
mod tests;
mod wording;
mod zone;

pub(super) use self::approach::LEAST_WARNING;
pub use self::crossing::MAX_CROSSING_TRACKS;
pub(super) use self::doubts::all_doubts;
pub use self::doubts::doubts;
pub use self::finding::{Doubt, Finding, InvalidYard, Object, Reason, Severity};
use self::inspection::Inspection;
pub use self::layout_doubt::LayoutDoubt;
pub use self::node::MAX_LEGS;
use super::{FORMAT, YardFile};

/// The most entries in any one table.
pub const MAX_ENTRIES: usize = 200_000;

/// Everything that keeps `file` from becoming a [`Yard`](super::Yard).
pub fn errors(file: &YardFile) -> Vec<Finding> {
    let mut inspection = Inspection::of(file);
    if file.format != FORMAT {
        let mut top = inspection.object(Object::top());
        top.report("format", Reason::UnknownFormat(file.format));
    }
    settings::inspect(file, &mut inspection);
    node::inspect(file, &mut inspection);
    zone::inspect(file, &mut inspection);
    pinch::inspect(file, &mut inspection);
    crossing::inspect(file, &mut inspection);
    stop::inspect(file, &mut inspection);
    place::inspect(file, &mut inspection);
    lineside::inspect(file, &mut inspection);
    inspection.into_findings()
}
