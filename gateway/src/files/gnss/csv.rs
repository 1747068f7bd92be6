//! A table with a row for each fix.

use anyhow::{Context, Result, bail};
use yardwatch_core::locate::{Fix, Quality};
use yardwatch_core::units::{Metres, Speed, Timestamp};
use yardwatch_core::yard::LatLon;

use super::time;
use crate::files::table::{Column, Row, Table};
use crate::messages::Rejection;

const TIME: Column = &[
    "time",
    "timestamp",
    "datetime",
    "time_utc",
    "utc",
    "utc_time",
    "gps_time",
    "日時",
    "時刻",
];
const LAT: Column = &["lat", "latitude", "lat_deg", "latitude_deg", "緯度"];
const LON: Column = &[
    "lon",
    "longitude",
    "lng",
    "long",
    "lon_deg",
    "longitude_deg",
    "経度",
];
/// Columns in which a receiver says how it came by the position.
const SOLUTIONS: [&str; 7] = [
    "position_type",
    "solution_type",
    "solution_status",
    "fix_type",
    "fix_quality",
    "fix",
    "quality",
];

/// Where each is in the table.
struct Columns {
    date: Option<usize>,
    time: usize,
    lat: usize,
    lon: usize,
    speed_kmh: Option<usize>,
    speed_ms: Option<usize>,
    course: Option<usize>,
    accuracy: Option<usize>,
    solutions: Vec<usize>,
}

pub(super) fn parse(text: &str) -> Result<Vec<Fix>> {
    let table = match Table::parse(text, &[TIME, LAT, LON]) {
        Ok(table) => table,
        Err(error) => bail!("this is not NMEA, gpsd JSON or GPX, and as CSV it has {error}"),
    };
    let solutions = SOLUTIONS
        .iter()
        .filter_map(|name| table.find(&[name]).transpose());
    let columns = Columns {
        date: table.find(&["date", "日付"])?,
        time: table.column(TIME)?,
        lat: table.column(LAT)?,
        lon: table.column(LON)?,
        // A column named just `speed` could be in any of four units, so it is left out.
        speed_kmh: table.find(&["speed_kmh", "speed_kph"])?,
        speed_ms: table.find(&["speed_ms", "speed_mps"])?,
        course: table.find(&["course_deg", "course", "heading_deg", "heading", "bearing"])?,
        accuracy: table.find(&["accuracy_m", "accuracy"])?,
        solutions: solutions.collect::<Result<_>>()?,
    };
    let fixes = table.rows().map(|row| columns.fix(&row?));
    fixes.filter_map(Result::transpose).collect()
}

impl Columns {
    fn fix(&self, row: &Row) -> Result<Option<Fix>> {
        let mut qualities = self
            .solutions
            .iter()
            .filter_map(|column| doubt(row.text(*column)));
        let quality = qualities
            .clone()
            .find(|quality| !quality.is_usable())
            .or(qualities.next());
        let quality = quality.unwrap_or(Quality::Autonomous);
        let is_blank = |column| {
            row.optional_number(column)
                .is_ok_and(|degrees| degrees.unwrap_or(0.0) == 0.0)
        };
        if !quality.is_usable() || is_blank(self.lat) && is_blank(self.lon) {
            return Ok(None);
        }
        let optional = |column: Option<usize>| row.optional_number(column?).ok()?;
        let kmh = optional(self.speed_kmh).map(Speed::from_kmh);
        let fix = Fix {
            time: self.time(row)?,
            place: LatLon {
                lat: row.number(self.lat)?,
                lon: row.number(self.lon)?,
            },
            speed: kmh.or(optional(self.speed_ms).map(Speed)),
            course_deg: optional(self.course),
            accuracy: quality.accuracy(optional(self.accuracy).map(Metres), None),
        };
        Rejection::unless_on_earth(fix.place).with_context(|| format!("line {}", row.line))?;
        Ok(Some(fix))
    }

    fn time(&self, row: &Row) -> Result<Timestamp> {
        let text = row.text(self.time);
        let with_date = || time::parse(&format!("{} {text}", row.text(self.date?)));
        let time = time::parse(text).or_else(with_date);
        time.ok_or_else(|| row.error(self.time, time::EXPECTED))
    }
}

/// The words for anything less than a fix from satellites, NovAtel's among them.
fn doubt(solution: &str) -> Option<Quality> {
    let word = solution.to_ascii_lowercase().replace([' ', '_', '-'], "");
    match word.as_str() {
        "0" | "none" | "nofix" | "invalid" => Some(Quality::NoFix),
        "simulated" | "simulation" | "manual" => Some(Quality::Invented),
        "propagated" | "dr" | "deadreckoning" | "estimated" | "insufficientobs"
        | "integritywarning" => Some(Quality::DeadReckoning),
        _ => None,
    }
}
