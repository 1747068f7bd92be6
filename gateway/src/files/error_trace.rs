//! What a real receiver got wrong, as CSV: a row for each second that had a fix.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use yardwatch_core::locate::Quality;
use yardwatch_core::sim::{ErrorRow, ErrorTrace};
use yardwatch_core::units::{Metres, Speed};
use yardwatch_core::yard::Vector;

use super::table::{Column, Row, Table};

const TIME: Column = &["t_s", "time_s"];
const EAST: Column = &["east_error_m"];
const NORTH: Column = &["north_error_m"];

/// A week.
const LONGEST_S: f64 = 604_800.0;

/// A larger figure is in other units, or is a logger's mark for no reading.
const ERROR_M: RangeInclusive<f64> = -10_000.0..=10_000.0;
const SPEED_MS: RangeInclusive<f64> = 0.0..=200.0;
const COURSE_DEG: RangeInclusive<f64> = -360.0..=360.0;
const ACCURACY_M: RangeInclusive<f64> = 0.0..=100_000.0;
const HDOP: RangeInclusive<f64> = 0.0..=10_000.0;

/// Of several rows in one second, the first counts. A row with no error had no fix.
pub fn read(path: &Path) -> Result<ErrorTrace> {
    parse(&super::text::read(path)?).with_context(|| path.display().to_string())
}

fn parse(text: &str) -> Result<ErrorTrace> {
    let table = Table::parse(text, &[TIME, EAST, NORTH])?;
    let (time, columns) = (table.column(TIME)?, Columns::of(&table)?);
    let (mut first, mut latest) = (None, f64::NEG_INFINITY);
    let mut rows: Vec<(u32, ErrorRow)> = Vec::new();
    for row in table.rows() {
        let row = row?;
        let now = row.number(time)?;
        let elapsed = now - *first.get_or_insert(now);
        ensure!(
            now >= latest,
            row.error(time, "is earlier than the row above")
        );
        ensure!(
            elapsed <= LONGEST_S,
            row.error(time, "is over a week after the first row")
        );
        latest = now;
        let second = elapsed.round() as u32;
        let is_new = rows.last().is_none_or(|(last, _)| *last < second);
        rows.extend(
            columns
                .read(&row)?
                .filter(|_| is_new)
                .map(|row| (second, row)),
        );
    }
    let has_neighbours = rows.windows(2).any(|pair| pair[1].0 - pair[0].0 == 1);
    ErrorTrace::new(rows)
        .filter(|_| has_neighbours)
        .context("no two rows with a fix are a second apart; t_s must be in seconds")
}

struct Columns {
    east: usize,
    north: usize,
    true_speed: Option<usize>,
    reported_speed: Option<usize>,
    course: Option<usize>,
    accuracy: Option<usize>,
    hdop: Option<usize>,
}

impl Columns {
    fn of(table: &Table) -> Result<Self> {
        Ok(Self {
            east: table.column(EAST)?,
            north: table.column(NORTH)?,
            true_speed: table.find(&["true_speed_ms"])?,
            reported_speed: table.find(&["reported_speed_ms"])?,
            course: table.find(&["course_error_deg"])?,
            accuracy: table.find(&["stated_accuracy_m"])?,
            hdop: table.find(&["hdop"])?,
        })
    }

    fn read(&self, row: &Row) -> Result<Option<ErrorRow>> {
        let east = number(row, Some(self.east), ERROR_M)?;
        let north = number(row, Some(self.north), ERROR_M)?;
        let error = match (east, north) {
            (Some(east), Some(north)) => Vector::new(east, north),
            (None, None) => return Ok(None),
            (None, _) => return Err(row.error(self.east, "is missing beside a north error")),
            (_, None) => return Err(row.error(self.north, "is missing beside an east error")),
        };
        // Receivers write zero for a figure that they do not have.
        let given = |figure: &f64| *figure > 0.0;
        let stated = number(row, self.accuracy, ACCURACY_M)?.filter(given);
        let hdop = number(row, self.hdop, HDOP)?.filter(given);
        Ok(Some(ErrorRow {
            error,
            true_speed: number(row, self.true_speed, SPEED_MS)?.map(Speed),
            reported_speed: number(row, self.reported_speed, SPEED_MS)?.map(Speed),
            course_error_deg: number(row, self.course, COURSE_DEG)?,
            accuracy: Quality::Autonomous.accuracy(stated.map(Metres), hdop),
        }))
    }
}

fn number(row: &Row, column: Option<usize>, range: RangeInclusive<f64>) -> Result<Option<f64>> {
    let Some(column) = column else {
        return Ok(None);
    };
    match row.optional_number(column)? {
        Some(value) if !range.contains(&value) => {
            let problem = format!("is not from {} to {}", range.start(), range.end());
            Err(row.error(column, &problem))
        }
        value => Ok(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = "t_s,east_error_m,north_error_m,stated_accuracy_m,hdop\n";

    #[test]
    fn rows_become_seconds_with_the_accuracy_that_the_gateway_would_give() {
        let rows = "100,1,2,0.6,4\n100.2,9,9,,\n101,1,2,,2\n102,,,,\n103,1,2,0,0.5\n105,1,2,,\n";
        let row = |accuracy: Option<f64>| ErrorRow {
            error: Vector::new(1.0, 2.0),
            accuracy: accuracy.map(Metres),
            ..ErrorRow::default()
        };
        let expected = [(0, Some(0.6)), (1, Some(5.0)), (3, Some(2.5)), (5, None)];
        let expected = expected.map(|(second, accuracy)| (second, row(accuracy)));
        assert_eq!(
            parse(&format!("{HEADER}{rows}")).ok(),
            ErrorTrace::new(expected.into())
        );
    }

    #[test]
    fn errors_name_the_line_and_the_cause() {
        for (rows, words) in [
            ("1,0,0\n0,0,0", "line 3, column t_s: \"0\" is earlier"),
            (
                "0,0,0\n1e9,0,0",
                "line 3, column t_s: \"1e9\" is over a week",
            ),
            (
                "0,99999,0",
                "line 2, column east_error_m: \"99999\" is not from",
            ),
            ("0,1,", "line 2, column north_error_m: \"\" is missing"),
            ("0,0,0,-1", "line 2, column stated_accuracy_m"),
            ("0,0,0\n1000,0,0", "must be in seconds"),
            ("", "no two rows"),
        ] {
            let error = parse(&format!("{HEADER}{rows}")).unwrap_err().to_string();
            assert!(error.contains(words), "{error}");
        }
    }
}
