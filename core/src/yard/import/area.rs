use std::str::FromStr;

use crate::yard::LatLon;

/// A box of longitude and latitude.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Area {
    south_west: LatLon,
    north_east: LatLon,
}

impl Area {
    /// `None` unless the corners are on the globe and the right way round.
    pub fn new(south_west: LatLon, north_east: LatLon) -> Option<Self> {
        let is_ordered = south_west.lat < north_east.lat && south_west.lon < north_east.lon;
        (is_ordered && south_west.is_on_earth() && north_east.is_on_earth()).then_some(Self {
            south_west,
            north_east,
        })
    }

    /// Its edges count as inside.
    pub fn contains(self, place: LatLon) -> bool {
        (self.south_west.lat..=self.north_east.lat).contains(&place.lat)
            && (self.south_west.lon..=self.north_east.lon).contains(&place.lon)
    }

    /// The part of a segment that lies inside.
    pub(super) fn part_of(self, start: LatLon, end: LatLon) -> Option<[LatLon; 2]> {
        let [from, to, low, high] =
            [start, end, self.south_west, self.north_east].map(<[f64; 2]>::from);
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for axis in 0..2 {
            // Along an edge of the box these are NaN, which `min` and `max` pass over.
            let [one, other] =
                [low, high].map(|edge| (edge[axis] - from[axis]) / (to[axis] - from[axis]));
            enters = enters.max(one.min(other));
            leaves = leaves.min(one.max(other));
        }
        let at = |share: f64| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share);
        let inside = |place, share| {
            if self.contains(place) {
                place
            } else {
                at(share).into()
            }
        };
        (enters < leaves).then(|| [inside(start, enters), inside(end, leaves)])
    }
}

impl FromStr for Area {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let edges: Result<Vec<f64>, _> = text.split(',').map(|edge| edge.trim().parse()).collect();
        let area = match edges.as_deref() {
            Ok(&[west, south, east, north]) => {
                Self::new([west, south].into(), [east, north].into())
            }
            _ => None,
        };
        area.ok_or("a box is west,south,east,north in degrees, such as 134.80,34.70,134.83,34.73")
    }
}
