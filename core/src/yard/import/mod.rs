//! From lines on a map to a yard. Maps seldom say where a train can pass or how far a switch is
//! fouled, so both are worked out from the geometry, and each guess is left as a `doubt`.

mod area;
mod clearance;
mod clip;
mod crossings;
mod entries;
mod junction;
mod map;
mod network;
mod pinch;
#[cfg(test)]
mod tests;

pub use self::area::Area;
pub use self::map::{Line, Map, Mark, MarkKind, Track};
use self::network::Network;
use super::check::InvalidYard;
use super::{Bounds, Projection, Yard, YardFile};
use crate::language::TypedReason;
use crate::language::messages::file;

const MAX_POINTS: usize = 2_000_000;
/// A yard is measured on a plane, which is true enough only over a modest area.
const MAX_SPAN_KM: f64 = 300.0;

/// Why a map gives no yard.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum ImportError {
    /// Nothing in the map is track.
    NoTrack,
    /// The area to import holds no track.
    NoTrackInArea,
    /// This line has a point that is not on the globe.
    OffEarth(String),
    /// The map has more points than can be imported at once.
    TooManyPoints,
    /// The map covers more ground than one flat map can.
    TooWide,
    /// The yard that was made does not pass the checks.
    #[error(transparent)]
    Invalid(#[from] InvalidYard),
}

impl From<&ImportError> for TypedReason {
    fn from(error: &ImportError) -> Self {
        match error {
            ImportError::NoTrack => file::NO_TRACK.into(),
            ImportError::NoTrackInArea => file::NO_TRACK_IN_AREA.into(),
            ImportError::OffEarth(source) => Self::new(file::OFF_EARTH, &[("source", source)]),
            ImportError::TooManyPoints => {
                Self::new(file::TOO_MANY_POINTS, &[("most", &MAX_POINTS)])
            }
            ImportError::TooWide => Self::new(file::TOO_WIDE, &[("km", &MAX_SPAN_KM)]),
            ImportError::Invalid(invalid) => invalid.into(),
        }
    }
}

impl Map {
    /// A valid yard of the track inside `area`, or of all the track.
    pub fn into_yard_file(mut self, area: Option<Area>) -> Result<YardFile, ImportError> {
        let is_off_earth = |line: &&Line| !line.places.iter().all(|place| place.is_on_earth());
        if let Some(line) = self.lines.iter().find(is_off_earth) {
            return Err(ImportError::OffEarth(line.source.clone()));
        }
        if let Some(area) = area.filter(|_| !self.lines.is_empty()) {
            self.clip(area);
            if self.lines.is_empty() {
                return Err(ImportError::NoTrackInArea);
            }
        }
        let network = Network::of(&self, self.projection()?);
        let mut file = YardFile::named(&self.name);
        file.attribution = self.attribution.clone();
        (file.nodes, file.zones) = entries::of(&network);
        if file.zones.is_empty() {
            return Err(ImportError::NoTrack);
        }
        let yard = Yard::new(file.clone())?;
        clearance::measure(&yard, &mut file.nodes);
        file.pinches = pinch::find(&yard, &mut file.nodes);
        file.crossings = crossings::of(&yard, &self.marks);
        Ok(file)
    }

    fn projection(&self) -> Result<Projection, ImportError> {
        let places = || {
            self.lines
                .iter()
                .flat_map(|line| line.places.iter().copied())
        };
        if places().count() > MAX_POINTS {
            return Err(ImportError::TooManyPoints);
        }
        let projection = Projection::covering(places());
        let bounds = Bounds::from_points(places().map(|place| projection.to_point(place)));
        if bounds.width().max(bounds.height()) > MAX_SPAN_KM * 1000.0 {
            return Err(ImportError::TooWide);
        }
        Ok(projection)
    }
}

/// Hands out ids that a yard file accepts, each only once.
#[derive(Default)]
struct Ids(std::collections::BTreeMap<String, usize>);

impl Ids {
    fn take(&mut self, wanted: &str) -> String {
        let is_plain = |c: char| !c.is_control() && !"/+#".contains(c);
        let plain = wanted.chars().map(|c| if is_plain(c) { c } else { '_' });
        let stem: String = plain.take(80).collect();
        let mut id = stem.clone();
        while id.is_empty() || self.0.contains_key(&id) {
            let uses = self.0.entry(stem.clone()).or_insert(1);
            *uses += 1;
            id = format!("{stem}-{uses}");
        }
        self.0.insert(id.clone(), 1);
        id
    }
}
