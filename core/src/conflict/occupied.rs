use super::assumptions::Assumptions;
use crate::locate::BodyPart;
use crate::units::Metres;

/// Track that vehicles may stand on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Occupied {
    /// Lengthened by `error`.
    pub part: BodyPart,
    pub error: Metres,
    pub assumptions: Assumptions,
}
