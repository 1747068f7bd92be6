//! What the gateway answers while a yard is being made.

use serde::{Deserialize, Serialize};

use crate::survey::Survey;
use crate::yard::import::Listing;
use crate::yard::{LatLon, YardFile};

/// A yard from a map.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct ImportedYard {
    /// It passes the checks.
    pub file: YardFile,
    /// What the map has and the yard does not.
    pub left_out: Listing,
    /// How it differs from the yard that the map was imported into. `None` if it shares no track with one.
    pub changes: Option<Listing>,
}

/// A survey, with enough of its fixes to draw them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct SurveyedYard {
    /// What the drives show.
    pub survey: Survey,
    /// Spread over all the drives.
    pub places: Vec<LatLon>,
}

/// Where the picture under the yard's map lies.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Underlay {
    /// Of the file that it came from.
    pub name: String,
    /// It differs for each picture.
    pub version: String,
    /// Its top left, top right and bottom left corners.
    pub corners: [LatLon; 3],
}
