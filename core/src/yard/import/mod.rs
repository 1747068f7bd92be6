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
mod notes;
mod pinch;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

pub use self::area::Area;
pub use self::map::{Line, Map, Mark, MarkKind, Track};
use self::network::Network;
pub use self::notes::{Listed, Listing, MapNotes};
pub(super) use self::{clearance::clearance, junction::guess_passes, pinch::find as find_pinches};
use super::check::InvalidYard;
use super::{Bounds, LatLon, Position, Projection, Yard, YardFile};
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
    pub fn into_yard_file(self, area: Option<Area>) -> Result<YardFile, ImportError> {
        self.import(&mut MapNotes::default(), area)
    }

    /// The same for a map with `notes`, to which it adds what it leaves out.
    pub fn import(
        mut self,
        notes: &mut MapNotes,
        area: Option<Area>,
    ) -> Result<YardFile, ImportError> {
        let is_off_earth = |line: &&Line| !line.places.iter().all(|place| place.is_on_earth());
        if let Some(line) = self.lines.iter().find(is_off_earth) {
            return Err(ImportError::OffEarth(line.source.clone()));
        }
        if let Some(area) = area.filter(|_| !self.lines.is_empty()) {
            let all = self.sources();
            self.clip(area);
            if self.lines.is_empty() {
                return Err(ImportError::NoTrackInArea);
            }
            for source in all.difference(&self.sources()) {
                notes.left_out.note(file::LEFT_OUTSIDE, source);
            }
        }
        let network = Network::of(&self, self.projection()?, &mut notes.left_out);
        let mut file = YardFile::named(&self.name);
        file.attribution = self.attribution.clone();
        (file.nodes, file.zones) = entries::of(&network);
        if file.zones.is_empty() {
            return Err(ImportError::NoTrack);
        }
        for zone in &mut file.zones {
            let doubts = zone.source.iter().filter_map(|it| notes.doubts.remove(it));
            let doubts = BTreeSet::from_iter(doubts.flatten().map(|it| it.to_string()));
            zone.doubts.extend(doubts);
        }
        let yard = Yard::new(file.clone())?;
        clearance::measure(&yard, &mut file.nodes);
        for (zone, number) in yard.track_numbers() {
            file.zones[zone.index()].name = Some(number);
        }
        file.crossings = crossings::of(&yard, &self.marks, area, &mut notes.left_out);
        file.bridges = self.bridges(&Yard::new(file.clone())?, &notes.levels);
        file.pinches = pinch::find(&Yard::new(file.clone())?, &mut file.nodes, &|_| true);
        Ok(file)
    }

    fn sources(&self) -> BTreeSet<String> {
        self.lines.iter().map(|line| line.source.clone()).collect()
    }

    /// Where lines of different levels cross.
    fn bridges(&self, yard: &Yard, levels: &BTreeMap<String, i32>) -> Vec<LatLon> {
        let level = |place: Position| {
            let point = yard.pose(place)?.point;
            let sources = &yard.file().zones[place.zone().index()].source;
            let lines = self.lines.iter().filter(|it| sources.contains(&it.source));
            let distance = |line: &&Line| {
                let points = line.places.iter().map(|it| yard.projection().to_point(*it));
                super::shape::nearest_on(points, point).map(|foot| foot.distance)
            };
            levels.get(&lines.min_by_key(distance)?.source).copied()
        };
        let overlaps = yard.overlaps().into_iter();
        let bridged = overlaps.filter(|it| {
            let [one, other] = it.places.map(|place| level(place).unwrap_or(0));
            one != other
        });
        let places = bridged.map(|it| yard.projection().to_lat_lon(it.point).rounded());
        places.collect()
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
struct Ids(BTreeMap<String, usize>);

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
