//! A map, whatever file it came from.

use super::Area;
use crate::yard::LatLon;

/// Track as a map draws it, whatever file it came from.
#[derive(Debug, Clone, Default)]
pub struct Map {
    /// Becomes the yard's name.
    pub name: String,
    /// Whose map this is, where its licence asks for credit.
    pub attribution: Option<String>,
    /// Lines meet where they have a place in common, to the centimetre.
    pub lines: Vec<Line>,
    /// The switches, buffer stops and crossings that the map names.
    pub marks: Vec<Mark>,
    /// What the map claims to cover. Track that ends outside it was cut there.
    pub covers: Option<Area>,
}

/// A centre line of track.
#[derive(Debug, Clone, Default)]
pub struct Line {
    /// Its id in the map, such as `way/4711`.
    pub source: String,
    /// In the order in which it is drawn.
    pub places: Vec<LatLon>,
    /// What holds all along it.
    pub track: Track,
}

/// What is the same all along a line, and so all along a zone.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Track {
    /// What people call the track.
    pub name: Option<String>,
    /// `None` where the map gives none.
    pub speed_limit_kmh: Option<f64>,
    /// The rise in the direction in which the line is drawn.
    pub gradient_pct: f64,
    /// Under a roof or in a tunnel, where GNSS cannot be relied on.
    pub covered: bool,
}

/// What the map says of one place on the track. A place may have several.
#[derive(Debug, Clone, Default)]
pub struct Mark {
    /// A point of one of the lines.
    pub place: LatLon,
    /// `None` where the map does not say what is there.
    pub kind: Option<MarkKind>,
    /// For the node, if the place becomes one.
    pub id: Option<String>,
    /// What people call the place.
    pub name: Option<String>,
    /// The track goes on from here, off the map.
    pub is_cut: bool,
    /// The sources of the lines that a train can pass between, where the map states them.
    pub passes: Option<Vec<[String; 2]>>,
}

/// What a map says is at a place on the track.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum MarkKind {
    /// A road crosses the track.
    LevelCrossing,
    /// The track ends.
    BufferStop,
    /// Two tracks cross, and no train can change between them.
    Diamond,
    /// One track divides.
    Switch,
    /// A diamond with a connecting track on one side.
    SingleSlip,
    /// A diamond with a connecting track on each side.
    DoubleSlip,
}

impl Mark {
    /// A mark that says nothing yet.
    pub fn at(place: LatLon) -> Self {
        Self {
            place,
            ..Self::default()
        }
    }

    /// A mark where the track leaves the map.
    pub fn cut(place: LatLon) -> Self {
        Self {
            is_cut: true,
            ..Self::at(place)
        }
    }

    /// By which a person can find it in the map.
    pub(super) fn label(&self) -> String {
        let LatLon { lat, lon } = self.place;
        let name = self.id.clone().or(self.name.clone());
        name.unwrap_or_else(|| format!("{lat:.6} {lon:.6}"))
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
