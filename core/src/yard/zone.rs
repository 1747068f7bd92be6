use super::{NodeId, Shape};
use crate::units::{Metres, Speed};

/// A piece of plain track between two nodes.
#[derive(Debug, Clone)]
pub struct Zone {
    /// As in the yard file.
    pub id: String,
    /// The end that offsets count from.
    pub from: NodeId,
    /// The end at which the offset is `length`.
    pub to: NodeId,
    /// Along the track, from one node to the other.
    pub length: Metres,
    /// The rise per metre from `from` to `to`.
    pub gradient: f64,
    /// `None` where there is no limit.
    pub speed_limit: Option<Speed>,
    /// Under a roof or in a tunnel, where GNSS cannot be relied on.
    pub covered: bool,
    /// Its centre line; `None` in a schematic.
    pub shape: Option<Shape>,
}
