//! Logged stops: the demand and the measured deceleration against time, as CSV.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use yardwatch_core::stop::tune::Sample;
use yardwatch_core::units::{Acceleration, Seconds};

use super::table::{Column, Row, Table};

const COLUMNS: [Column; 3] = [&["t_s", "time_s"], &["demand_ms2"], &["decel_ms2"]];
const MAX_ROWS: usize = 500_000;
/// Twice gravity: a larger figure is in other units, or is a logger's mark for no reading.
const HARDEST_MS2: f64 = 20.0;

/// Rows that lack the demand or the deceleration are left out.
pub fn read(path: &Path) -> Result<Vec<Sample>> {
    parse(&super::text::read(path)?).with_context(|| path.display().to_string())
}

fn parse(text: &str) -> Result<Vec<Sample>> {
    let table = Table::parse(text, &COLUMNS)?;
    let [time, demand, deceleration] = COLUMNS.map(|column| table.column(column));
    let (time, demand, deceleration) = (time?, demand?, deceleration?);
    let mut samples = Vec::new();
    for row in table.rows() {
        let row = row?;
        ensure!(samples.len() < MAX_ROWS, "more than {MAX_ROWS} rows");
        let measured = acceleration(&row, demand)?.zip(acceleration(&row, deceleration)?);
        if let Some((demand, deceleration)) = measured {
            samples.push(Sample {
                time: Seconds(row.number(time)?),
                demand,
                deceleration,
            });
        }
    }
    Ok(samples)
}

fn acceleration(row: &Row, column: usize) -> Result<Option<Acceleration>> {
    match row.optional_number(column)? {
        Some(value) if value.abs() > HARDEST_MS2 => Err(row.error(column, "is beyond ±20 m/s²")),
        value => Ok(value.map(Acceleration)),
    }
}
