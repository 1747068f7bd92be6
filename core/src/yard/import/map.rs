//! A map, whatever file it came from.

use super::Area;
use crate::yard::LatLon;

#[derive(Debug, Clone, Default)]
pub struct Map {
    pub name: String,
    pub attribution: Option<String>,
    /// Lines meet where they have a place in common, to the centimetre.
    pub lines: Vec<Line>,
    pub marks: Vec<Mark>,
    /// What the map claims to cover. Track that ends outside it was cut there.
    pub covers: Option<Area>,
}

/// A centre line of track.
#[derive(Debug, Clone, Default)]
pub struct Line {
    /// Its id in the map, such as `way/4711`.
    pub source: String,
    pub places: Vec<LatLon>,
    pub track: Track,
}

/// What is the same all along a line, and so all along a zone.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Track {
    pub name: Option<String>,
    pub speed_limit_kmh: Option<f64>,
    /// The rise in the direction in which the line is drawn.
    pub gradient_pct: f64,
    pub covered: bool,
}

/// What the map says of one place on the track. A place may have several.
#[derive(Debug, Clone, Default)]
pub struct Mark {
    pub place: LatLon,
    pub kind: Option<MarkKind>,
    /// For the node, if the place becomes one.
    pub id: Option<String>,
    pub name: Option<String>,
    /// The track goes on from here, off the map.
    pub is_cut: bool,
    /// The sources of the lines that a train can pass between, where the map states them.
    pub passes: Option<Vec<[String; 2]>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum MarkKind {
    LevelCrossing,
    BufferStop,
    Diamond,
    Switch,
    SingleSlip,
    DoubleSlip,
}

impl Mark {
    pub fn at(place: LatLon) -> Self {
        Self {
            place,
            ..Self::default()
        }
    }

    pub fn cut(place: LatLon) -> Self {
        Self {
            is_cut: true,
            ..Self::at(place)
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.kind = self.kind.max(other.kind);
        self.id = self.id.take().or_else(|| other.id.clone());
        self.name = self.name.take().or_else(|| other.name.clone());
        self.is_cut |= other.is_cut;
        if let Some(passes) = &other.passes {
            self.passes
                .get_or_insert_default()
                .extend_from_slice(passes);
        }
    }
}
