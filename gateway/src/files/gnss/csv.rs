//! A table with a row for each fix.

use anyhow::{Context, Result, bail, ensure};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::locate::{Fix, Quality};
use yardwatch_core::units::{Metres, Speed, Timestamp};
use yardwatch_core::yard::LatLon;

use crate::files::table::{Column, Row, Table};
use crate::messages::{Rejection, time};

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
const SOLUTIONS: [&str; 4] = [
    "position_type",
    "solution_type",
    "solution_status",
    "fix_type",
];
/// The same, where a number is that of NMEA's GGA. Makers number a `fix_type` in other ways.
const GGA_QUALITIES: [&str; 5] = [
    "fix_quality",
    "gps_quality",
    "gga_quality",
    "fix",
    "quality",
];
const NORTH_OR_SOUTH: Column = &["ns", "lat_dir", "lat_ref", "latitude_ref", "lat_hemisphere"];
const EAST_OR_WEST: Column = &[
    "ew",
    "we",
    "lon_dir",
    "lon_ref",
    "longitude_ref",
    "lon_hemisphere",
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
    gga_qualities: Vec<usize>,
    north_or_south: Option<usize>,
    east_or_west: Option<usize>,
}

pub(super) fn parse(text: &str) -> Result<Vec<Fix>> {
    let table = match Table::parse(text, &[TIME, LAT, LON]) {
        Ok(table) => table,
        Err(error) => bail!("this is not NMEA, gpsd JSON or GPX, and as CSV it has {error}"),
    };
    let each = |names: &[&str]| -> Result<Vec<usize>> {
        let found = names.iter().map(|name| table.find(&[name]));
        found.filter_map(Result::transpose).collect()
    };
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
        solutions: each(&SOLUTIONS)?,
        gga_qualities: each(&GGA_QUALITIES)?,
        north_or_south: table.find(NORTH_OR_SOUTH)?,
        east_or_west: table.find(EAST_OR_WEST)?,
    };
    ensure!(
        table.rows().next().is_some(),
        TypedReason::from(file::NO_ROWS)
    );
    let fixes = table.rows().map(|row| columns.fix(&row?));
    fixes.filter_map(Result::transpose).collect()
}

impl Columns {
    fn fix(&self, row: &Row) -> Result<Option<Fix>> {
        let solutions = self.solutions.iter().map(|column| doubt(row.text(*column)));
        let numbered = self
            .gga_qualities
            .iter()
            .map(|column| match row.text(*column) {
                "6" => Some(Quality::DeadReckoning),
                "7" | "8" => Some(Quality::Invented),
                word => doubt(word),
            });
        let mut qualities = solutions.chain(numbered).flatten();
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
                lat: degrees(row, self.lat, self.north_or_south, ['n', 's'])?,
                lon: degrees(row, self.lon, self.east_or_west, ['e', 'w'])?,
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

/// `sides` are the initials of the positive hemisphere and of the negative one.
fn degrees(row: &Row, column: usize, hemisphere: Option<usize>, sides: [char; 2]) -> Result<f64> {
    let degrees = row.number(column)?;
    let Some(hemisphere) = hemisphere else {
        return Ok(degrees);
    };
    match row.text(hemisphere).to_lowercase().chars().next() {
        None => Ok(degrees),
        Some(side) if side == sides[1] => Ok(-degrees.abs()),
        Some(side) if side == sides[0] && degrees >= 0.0 => Ok(degrees),
        Some(_) => Err(row.error(hemisphere, &format!("is not the hemisphere of {degrees}"))),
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
