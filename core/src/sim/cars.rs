use super::Path;
use crate::units::Metres;

/// Cars without a locomotive, between two distances along a path.
#[derive(Debug, Clone)]
pub struct Cars {
    /// The track that they stand on.
    pub path: Path,
    /// Along `path` to their nearer end.
    pub low: Metres,
    /// Along `path` to their further end.
    pub high: Metres,
    /// How many cars share that length.
    pub count: u32,
}
