//! What a simulated train's instruments report.

use rand::RngExt;
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use crate::stop::SignRange;
use crate::units::{Metres, Speed};

const FRAMES_PER_S: f64 = 52.0;

/// The errors of a simulated train's instruments.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sensors {
    /// The share by which the wheels read too fast. `None` on a tablet that is cut off from them,
    /// and has its own GNSS speed once a second until it goes indoors.
    pub odometry_error: Option<f64>,
    /// One sigma.
    pub speed_noise: Speed,
    /// How far off a sign is seen.
    pub sight: Metres,
    /// One sigma at 20 m. It grows with the square of the range, from a tenth of this.
    pub range_noise: Metres,
    /// The share of frames in which the sign is missed.
    pub missed: f64,
    /// The share of frames in which something else is taken for it.
    pub mistaken: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Reading {
    pub wheels: Option<Speed>,
    pub ground_speed: Option<(Speed, Speed)>,
    pub sighting: Option<SignRange>,
    pub powered: bool,
}

impl Sensors {
    /// With no noise and no missed or mistaken sign.
    pub fn exact(odometry_error: f64, sight: Metres) -> Self {
        Self {
            odometry_error: Some(odometry_error),
            speed_noise: Speed::ZERO,
            sight,
            range_noise: Metres::ZERO,
            missed: 0.0,
            mistaken: 0.0,
        }
    }

    pub(super) fn speed(&self, truth: Speed, random: &mut Pcg64Mcg) -> Speed {
        let noise = self.speed_noise * random.sample::<f64, _>(StandardNormal);
        (truth * (1.0 + self.odometry_error.unwrap_or(0.0)) + noise).max(Speed::ZERO)
    }

    pub(super) fn sighting(
        &self,
        signs: &[Metres],
        to_go: Metres,
        speed: Speed,
        random: &mut Pcg64Mcg,
    ) -> Option<SignRange> {
        let sign = *signs.iter().filter(|sign| **sign <= to_go).max()?;
        let truth = to_go - sign;
        if truth > self.sight || random.random_bool(self.missed) {
            return None;
        }
        let range = if random.random_bool(self.mistaken) {
            self.sight * random.random::<f64>()
        } else {
            let noise = self.range_noise * (0.1 + 0.9 * (truth.0 / 20.0) * (truth.0 / 20.0));
            let early = Metres(speed.0 / FRAMES_PER_S) * random.random::<f64>();
            truth - early + noise * random.sample::<f64, _>(StandardNormal)
        };
        Some(SignRange::typical(sign, range, speed))
    }
}
