//! The JSON that devices send. Unknown fields are let through, so that devices may say more.

use serde::{Deserialize, Serialize};
use yardwatch_core::locate::{Fix, Motion, Reverser, YawRate};
use yardwatch_core::units::{Acceleration, Metres, Speed};

use super::Rejection;
use super::lenient::or_none;

/// Our own form of a fix. [`super::json_fix`] reads it, and its like.
#[derive(Serialize)]
pub(super) struct FixPayload {
    time: String,
    lat: f64,
    lon: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    speed_kmh: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    course_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    accuracy_m: Option<Metres>,
}

impl From<&Fix> for FixPayload {
    fn from(fix: &Fix) -> Self {
        Self {
            time: fix.time.to_string(),
            lat: fix.place.lat,
            lon: fix.place.lon,
            speed_kmh: fix.speed.map(kmh_as_sent),
            course_deg: fix.course_deg,
            accuracy_m: fix.accuracy,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct MotionPayload {
    time: String,
    #[serde(default, deserialize_with = "or_none")]
    #[serde(skip_serializing_if = "Option::is_none")]
    speed_kmh: Option<f64>,
    #[serde(default, deserialize_with = "or_none")]
    #[serde(skip_serializing_if = "Option::is_none")]
    reverser: Option<Reverser>,
    #[serde(default, deserialize_with = "or_none")]
    #[serde(skip_serializing_if = "Option::is_none")]
    gear: Option<u8>,
    #[serde(default, deserialize_with = "or_none")]
    #[serde(skip_serializing_if = "Option::is_none")]
    demand_ms2: Option<Acceleration>,
    #[serde(default, deserialize_with = "or_none")]
    #[serde(skip_serializing_if = "Option::is_none")]
    decel_ms2: Option<Acceleration>,
    #[serde(default, deserialize_with = "or_none")]
    #[serde(skip_serializing_if = "Option::is_none")]
    beacon: Option<String>,
    #[serde(default, deserialize_with = "or_none")]
    #[serde(skip_serializing_if = "Option::is_none")]
    yaw_rate_dps: Option<f64>,
}

impl MotionPayload {
    pub(super) fn into_readings(self) -> Result<(Option<Motion>, Option<YawRate>), Rejection> {
        let time = self.time.parse()?;
        let motion = Motion {
            time,
            // Some wheel sensors count backward running as negative.
            speed: self.speed_kmh.map(|kmh| Speed::from_kmh(kmh.abs())),
            reverser: self.reverser,
            gear: self.gear,
            demand: self.demand_ms2,
            deceleration: self.decel_ms2,
            beacon: self.beacon,
        };
        let yaw_rate = self.yaw_rate_dps.map(|degrees_per_s| YawRate {
            time,
            degrees_per_s,
        });
        // A gyro that reports by itself says nothing of the wheels and the controls.
        let is_gyro_alone = yaw_rate.is_some()
            && motion
                == Motion {
                    time,
                    ..Motion::default()
                };
        Ok(((!is_gyro_alone).then_some(motion), yaw_rate))
    }
}

impl From<&Motion> for MotionPayload {
    fn from(motion: &Motion) -> Self {
        Self {
            time: motion.time.to_string(),
            speed_kmh: motion.speed.map(kmh_as_sent),
            reverser: motion.reverser,
            gear: motion.gear,
            demand_ms2: motion.demand,
            decel_ms2: motion.deceleration,
            beacon: motion.beacon.clone(),
            yaw_rate_dps: None,
        }
    }
}

impl From<&YawRate> for MotionPayload {
    fn from(reading: &YawRate) -> Self {
        Self {
            time: reading.time.to_string(),
            yaw_rate_dps: Some(reading.degrees_per_s),
            ..Self::default()
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct SwitchPayload {
    // The key must be there even when it is null, or a misspelt one would pass unnoticed.
    #[serde(deserialize_with = "Option::deserialize")]
    pub set: Option<[String; 2]>,
}

/// Undoes the rounding of a trip through metres per second: 7.9 comes back as 7.9.
fn kmh_as_sent(speed: Speed) -> f64 {
    let short = (speed.kmh() * 1e6).round() / 1e6;
    if Speed::from_kmh(short) == speed {
        short
    } else {
        speed.kmh()
    }
}
