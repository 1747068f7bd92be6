use yardwatch_core::train::{LocoIdError, PersonIdError};
use yardwatch_core::units::TimestampError;
use yardwatch_core::yard::LatLon;

/// Why a message, or a line of a log, was not used.
#[derive(Debug, thiserror::Error)]
pub enum Rejection {
    #[error("{bytes} bytes is over the limit of {limit}")]
    TooLarge { bytes: usize, limit: usize },
    #[error("the payload is not UTF-8 text")]
    NotText,
    #[error(transparent)]
    LocoId(#[from] LocoIdError),
    #[error(transparent)]
    PersonId(#[from] PersonIdError),
    #[error("bad JSON: {0}")]
    Json(#[from] serde_json::Error),
    #[error(transparent)]
    Time(#[from] TimestampError),
    #[error("out of range: {0}")]
    OutOfRange(&'static str),
    #[error("an NMEA sentence fails its checksum")]
    Checksum,
    #[error("an NMEA sentence has no readable {0}")]
    Nmea(&'static str),
    #[error("the fix has no readable `{0}`")]
    Lacks(&'static str),
    #[error("the payload is neither JSON nor NMEA 0183")]
    NotAFix,
}

impl Rejection {
    /// One of a few fixed words, to count rejections by.
    pub fn label(&self) -> &'static str {
        match self {
            Self::TooLarge { .. } => "too_large",
            Self::NotText => "not_text",
            Self::LocoId(_) => "loco_id",
            Self::PersonId(_) => "person_id",
            Self::Json(_) | Self::Lacks(_) => "json",
            Self::Time(_) => "time",
            Self::OutOfRange(_) => "out_of_range",
            Self::Checksum => "checksum",
            Self::Nmea(_) => "nmea",
            Self::NotAFix => "not_a_fix",
        }
    }

    pub(super) fn unless_within(bytes: usize, limit: usize) -> Result<(), Self> {
        if bytes > limit {
            return Err(Self::TooLarge { bytes, limit });
        }
        Ok(())
    }

    /// Any other field of a fix is passed on as it is, for the engine to set aside and report.
    pub fn unless_on_earth(place: LatLon) -> Result<(), Self> {
        Self::if_implausible((!place.is_on_earth()).then_some("lat (±90) or lon (±180)"))
    }

    pub(super) fn if_implausible(field: Option<&'static str>) -> Result<(), Self> {
        field.map_or(Ok(()), |field| Err(Self::OutOfRange(field)))
    }
}
