use std::io::{BufRead, Read, Write};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::json;
use yardwatch_core::stop::{Approach, Controller, Guidance, Landmark, SignRange, Vehicle};
use yardwatch_core::units::{Acceleration, Metres, Seconds, Speed};
use yardwatch_core::yard::{SignSettings, StopEntry};

use super::within;

const MAX_LINE_BYTES: u64 = 64 << 10;

/// Run the stopping controller in a closed loop over standard input and output
///
/// Each line in is {"t_s", "speed_ms"}, with "sign_m" and "range_m" while a sign is in view. Each
/// is answered at once with {"brake_ms2", "to_go_m", "error_m", "target_ms"}, and with "trouble"
/// when the stop will not be on its mark.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Metres to the stop at the first line, known exactly
    #[arg(long, value_name = "M", value_parser = within(0.0..=100_000.0), allow_negative_numbers = true)]
    distance: f64,
    /// How far before the stop each sign stands; negative beyond it
    #[arg(long, value_name = "M,M", value_delimiter = ',', allow_hyphen_values = true,
        value_parser = within(-1000.0..=100_000.0))]
    signs: Vec<f64>,
    /// Seconds from a demand to its first effect
    #[arg(long, value_name = "S", default_value_t = 1.0, allow_negative_numbers = true,
        value_parser = within(0.0..=Vehicle::LONGEST_DEAD_TIME.0))]
    dead_time: f64,
    /// The most that may be demanded, in m/s²
    #[arg(long, value_name = "A", default_value_t = 0.93, allow_negative_numbers = true,
        value_parser = within(0.005..=10.0))]
    max_decel: f64,
    /// What the brakes give beyond the demand, in m/s², as `stop tune` finds it
    #[arg(long, value_name = "A", default_value_t = 0.0, allow_negative_numbers = true,
        value_parser = within(-2.0..=2.0))]
    decel_offset: f64,
    /// The fastest change of demand, in m/s³
    #[arg(long, value_name = "J", default_value_t = 4.0, value_parser = within(0.01..=100.0))]
    max_jerk: f64,
    /// Demand only this many equal steps of brake
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    notches: Option<u8>,
    /// How far off a sign is sure to be seen
    #[arg(long, value_name = "M", default_value_t = SignSettings::default().sight_m.0,
        value_parser = within(1.0..=500.0))]
    sight: f64,
}

#[derive(Debug, Deserialize)]
struct Reading {
    t_s: Seconds,
    speed_ms: Speed,
    sign_m: Option<Metres>,
    range_m: Option<Metres>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut controller = self.controller();
        let (mut input, mut out) = (std::io::stdin().lock(), std::io::stdout().lock());
        let (mut clock, mut trouble) = (None, None);
        for number in 1u64.. {
            let place = || format!("standard input, line {number}");
            let Some(line) = next_line(&mut input).with_context(place)? else {
                break;
            };
            if line.is_empty() {
                continue;
            }
            let guidance = step(&mut controller, &mut clock, &line).with_context(place)?;
            writeln!(out, "{}", answer(&guidance))?;
            out.flush()?;
            if let Some(new) = guidance.trouble.filter(|new| trouble != Some(*new)) {
                eprintln!("warning: {:.1} m to go: {new}", guidance.to_go.0);
            }
            trouble = guidance.trouble;
        }
        Ok(())
    }

    fn controller(&self) -> Controller {
        let ahead = self.signs.iter().filter(|sign| **sign <= self.distance);
        let signs: Vec<_> = ahead.copied().map(Metres).collect();
        let approach = Approach {
            distance: Metres(self.distance),
            error: Metres::ZERO,
            landmark: Landmark::last_sign(&signs, Metres(self.sight)),
            tolerance: StopEntry::usual_tolerance(),
        };
        let vehicle = Vehicle {
            offset: Acceleration(self.decel_offset),
            jerk: Acceleration(self.max_jerk),
            notches: self.notches,
            ..Vehicle::new(Acceleration(self.max_decel), Seconds(self.dead_time))
        };
        Controller::new(approach, vehicle)
    }
}

fn next_line(input: &mut impl BufRead) -> Result<Option<String>> {
    let mut line = String::new();
    let length = input.take(MAX_LINE_BYTES).read_line(&mut line)?;
    ensure!((length as u64) < MAX_LINE_BYTES, "longer than 64 KiB");
    Ok((length > 0).then(|| line.trim_start_matches('\u{feff}').trim().into()))
}

fn step(controller: &mut Controller, clock: &mut Option<Seconds>, line: &str) -> Result<Guidance> {
    let reading: Reading = crate::any_case::json(line)?;
    // Noise may take the speed of a standing train a little below zero.
    let is_speed = reading.speed_ms.is_within(-1.0, 150.0);
    ensure!(is_speed, "speed_ms must be from 0 to 150");
    let span = reading.t_s - clock.replace(reading.t_s).unwrap_or(reading.t_s);
    ensure!(span >= Seconds::ZERO, "t_s goes back by {:.3} s", -span.0);
    controller.advance(span);
    controller.wheel_speed(reading.speed_ms);
    match (reading.sign_m, reading.range_m) {
        (Some(sign), Some(range)) => {
            let are_near = sign.is_within(-1e3, 1e5) && range.is_within(-1e3, 1e4);
            ensure!(are_near, "sign_m or range_m is beyond any camera");
            controller.sighting(SignRange::typical(sign, range, reading.speed_ms.abs()));
        }
        (None, Some(_)) => bail!("range_m needs sign_m, to say which sign it is"),
        (_, None) => {}
    }
    Ok(controller.guide())
}

fn answer(guidance: &Guidance) -> serde_json::Value {
    let to_mm = |value: f64| (value * 1000.0).round() / 1000.0;
    let mut answer = json!({
        "brake_ms2": guidance.brake,
        "to_go_m": to_mm(guidance.to_go.0),
        "error_m": to_mm(guidance.error.0),
        "target_ms": to_mm(guidance.curve.speed(guidance.to_go).0),
    });
    if let Some(trouble) = guidance.trouble {
        answer["trouble"] = json!(trouble);
        answer["reason"] = json!(trouble.to_string());
    }
    answer
}
