//! The JSON reports of gpsd, of which only `TPV` holds a position.

use serde::Deserialize;
use serde_json::Value;
use yardwatch_core::locate::{Fix, Quality};
use yardwatch_core::units::{Metres, Speed, Timestamp};
use yardwatch_core::yard::LatLon;

use super::Rejection;
use super::lenient::or_none;

/// gpsd states its errors at about 95% confidence.
const SIGMAS_STATED: f64 = 2.0;

#[derive(Deserialize)]
struct Tpv {
    mode: Option<u8>,
    status: Option<u8>,
    time: Option<String>,
    lat: Option<f64>,
    lon: Option<f64>,
    #[serde(default, deserialize_with = "or_none")]
    speed: Option<Speed>,
    #[serde(default, deserialize_with = "or_none")]
    track: Option<f64>,
    #[serde(default, deserialize_with = "or_none")]
    epx: Option<Metres>,
    #[serde(default, deserialize_with = "or_none")]
    epy: Option<Metres>,
    #[serde(default, deserialize_with = "or_none")]
    eph: Option<Metres>,
}

impl Tpv {
    fn quality(&self) -> Quality {
        match (self.mode, self.status) {
            (Some(0 | 1), _) => Quality::NoFix,
            (_, Some(2)) => Quality::Differential,
            (_, Some(3)) => Quality::RtkFixed,
            (_, Some(4)) => Quality::RtkFloat,
            (_, Some(5)) => Quality::DeadReckoning,
            (_, Some(7 | 8)) => Quality::Invented,
            _ => Quality::Autonomous,
        }
    }

    fn accuracy(&self) -> Option<Metres> {
        let stated = self.epx.max(self.epy).or(self.eph);
        let stated = stated.map(|error| error / SIGMAS_STATED);
        let quality = self.quality();
        match quality {
            // Without figures from the receiver, gpsd guesses metres even for an RTK fix.
            Quality::RtkFixed | Quality::RtkFloat => quality.accuracy(None, None),
            _ => quality.accuracy(stated, None),
        }
    }
}

/// Whether `value` is one of gpsd's reports, whose classes are words in capitals. The `lat` and
/// `lon` of a `GST` are errors in metres, and must never be taken for a fix.
pub fn is_report(value: &Value) -> bool {
    let class = value["class"].as_str();
    class.is_some_and(|class| {
        class.len() >= 3 && class.bytes().all(|byte| byte.is_ascii_uppercase())
    })
}

/// The usable position in a report, if any. One with no time of its own takes `arrival`.
pub fn fix(report: &Value, arrival: Option<Timestamp>) -> Result<Option<Fix>, Rejection> {
    if report["class"] != "TPV" {
        return Ok(None);
    }
    let tpv = Tpv::deserialize(report)?;
    let time = tpv.time.as_deref().map(str::parse).transpose()?.or(arrival);
    let (Some(time), Some(lat), Some(lon), true) =
        (time, tpv.lat, tpv.lon, tpv.quality().is_usable())
    else {
        return Ok(None);
    };
    let fix = Fix {
        time,
        place: LatLon { lat, lon },
        speed: tpv.speed,
        course_deg: tpv.track,
        accuracy: tpv.accuracy(),
    };
    Rejection::unless_on_earth(fix.place)?;
    Ok(Some(fix))
}
