//! Places on the globe, and the flat map in metres on which a yard is measured.

use serde::{Deserialize, Serialize};

/// Metres east (`x`) and north (`y`) of the middle of the yard.
pub type Point = euclid::default::Point2D<f64>;
/// A step on the flat map, in metres east and north.
pub type Vector = euclid::default::Vector2D<f64>;
/// A rectangle on the flat map.
pub type Bounds = euclid::default::Box2D<f64>;

/// WGS 84 degrees, written `[lon, lat]` as in GeoJSON.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct LatLon {
    /// Positive to the north.
    pub lat: f64,
    /// Positive to the east.
    pub lon: f64,
}

impl LatLon {
    /// Whether both are numbers within their ranges.
    pub fn is_on_earth(self) -> bool {
        self.lat.abs() <= 90.0 && self.lon.abs() <= 180.0
    }

    /// To about a centimetre, as yard files have it.
    pub fn rounded(self) -> Self {
        (<[f64; 2]>::from(self).map(|degrees| (degrees * 1e7).round() / 1e7)).into()
    }
}

impl From<[f64; 2]> for LatLon {
    fn from([lon, lat]: [f64; 2]) -> Self {
        Self { lat, lon }
    }
}

impl From<LatLon> for [f64; 2] {
    fn from(place: LatLon) -> Self {
        [place.lon, place.lat]
    }
}

/// A plane that touches the ellipsoid at one place. Its scale is off by about 0.1% at 5 km from
/// there, and fixes and track are distorted alike.
#[derive(Debug, Clone, Copy)]
pub struct Projection {
    origin: LatLon,
    metres_per_degree: Vector,
}

impl Projection {
    /// A flat map that is true to scale near `origin`.
    pub fn around(origin: LatLon) -> Self {
        const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
        const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
        let (sin, cos) = libm::sincos(origin.lat.to_radians());
        let flattening = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
        let east_radius = EQUATORIAL_RADIUS / flattening.sqrt();
        let north_radius = east_radius * (1.0 - ECCENTRICITY_SQUARED) / flattening;
        Self {
            origin,
            metres_per_degree: Vector::new(east_radius * cos, north_radius) * 1f64.to_radians(),
        }
    }

    /// Centres the plane on the box that holds `places`.
    pub fn covering(places: impl IntoIterator<Item = LatLon>) -> Self {
        let degrees = places.into_iter().map(|at| Point::new(at.lon, at.lat));
        Self::around(Bounds::from_points(degrees).center().to_array().into())
    }

    /// In metres east and north of the origin.
    pub fn to_point(&self, place: LatLon) -> Point {
        let degrees = Vector::new(place.lon - self.origin.lon, place.lat - self.origin.lat);
        degrees.component_mul(self.metres_per_degree).to_point()
    }

    /// The inverse of [`Self::to_point`].
    pub fn to_lat_lon(&self, point: Point) -> LatLon {
        let degrees = point.to_vector().component_div(self.metres_per_degree);
        LatLon {
            lat: self.origin.lat + degrees.y,
            lon: self.origin.lon + degrees.x,
        }
    }
}

/// The unit vector of a course in degrees clockwise from north.
pub fn course_to_vector(course_deg: f64) -> Vector {
    libm::sincos(course_deg.to_radians()).into()
}

/// Degrees clockwise from north, from 0 up to 360.
pub fn vector_to_course(direction: Vector) -> f64 {
    (libm::atan2(direction.x, direction.y).to_degrees() + 360.0) % 360.0
}
