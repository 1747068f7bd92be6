//! The orders file, and taps and charges as tables.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::plan::api::OrderTexts;
use yardwatch_core::plan::{Charge, MAX_TAPS, Orders, Tap};

use super::table::{Column, Row, Table};
use super::text;

/// The limit on each of the three texts.
pub const MAX_BYTES: u64 = 1 << 20;

const FURNACE: Column = &["plant", "furnace", "高炉"];
const START: Column = &["start_min", "start", "開始"];
const WEIGHT: Column = &["weight", "重み"];
const CONVERTER: Column = &["converter", "転炉"];
const PRETREAT: Column = &["pretreat", "pretreatment", "予備処理"];
const DESLAG: Column = &["deslag", "deslagging", "排滓"];
const NOT_BEFORE: Column = &["not_before_min", "not_before"];

/// Tables, where given, replace the taps or the charges of the orders file.
pub fn read(path: &Path, taps: Option<&Path>, charges: Option<&Path>) -> Result<Orders> {
    let mut orders = read_with(path, parse)?;
    if let Some(path) = taps {
        orders.taps = read_with(path, parse_taps)?;
    }
    if let Some(path) = charges {
        orders.charges = read_with(path, parse_charges)?;
    }
    Ok(orders)
}

/// The same from the control room, where a table that is not given is blank.
pub fn parse_texts(texts: &OrderTexts) -> Result<Orders> {
    let mut orders = parse(&texts.orders).context(TypedReason::from(file::ORDERS))?;
    if !texts.taps.trim().is_empty() {
        orders.taps = parse_taps(&texts.taps).context(TypedReason::from(file::TAPS))?;
    }
    if !texts.charges.trim().is_empty() {
        orders.charges = parse_charges(&texts.charges).context(TypedReason::from(file::CHARGES))?;
    }
    Ok(orders)
}

fn read_with<T>(path: &Path, parse: fn(&str) -> Result<T>) -> Result<T> {
    parse(&text::read_up_to(path, MAX_BYTES)?).with_context(|| path.display().to_string())
}

pub fn parse(text: &str) -> Result<Orders> {
    text::parse_toml(text)
}

pub fn parse_taps(text: &str) -> Result<Vec<Tap>> {
    let table = Table::parse(text, &[FURNACE, START])?;
    let (plant, start, weight) = (
        table.column(FURNACE)?,
        table.column(START)?,
        table.find(WEIGHT)?,
    );
    rows(&table, |row| {
        Ok(Tap {
            plant: name(row, plant)?,
            start_min: minutes(row, start)?,
            weight: filled(row, weight).map_or(Ok(1.0), |column| row.number(column))?,
        })
    })
}

pub fn parse_charges(text: &str) -> Result<Vec<Charge>> {
    let table = Table::parse(text, &[CONVERTER, PRETREAT, DESLAG])?;
    let (converter, pretreat) = (table.column(CONVERTER)?, table.column(PRETREAT)?);
    let (deslag, not_before) = (table.column(DESLAG)?, table.find(NOT_BEFORE)?);
    rows(&table, |row| {
        Ok(Charge {
            converter: name(row, converter)?,
            pretreat: name(row, pretreat)?,
            deslag: yes_or_no(row, deslag)?,
            not_before_min: filled(row, not_before)
                .map_or(Ok(0.0), |column| minutes(row, column))?,
        })
    })
}

fn rows<T>(table: &Table, read: impl Fn(&Row) -> Result<T>) -> Result<Vec<T>> {
    let rows = table.rows().take(MAX_TAPS + 1).map(|row| read(&row?));
    let rows = rows.collect::<Result<Vec<T>>>()?;
    ensure!(!rows.is_empty(), TypedReason::from(file::NO_ROWS));
    ensure!(
        rows.len() <= MAX_TAPS,
        TypedReason::new(file::TOO_MANY_ROWS, &[("most", &MAX_TAPS)])
    );
    Ok(rows)
}

fn filled(row: &Row, column: Option<usize>) -> Option<usize> {
    column.filter(|column| !row.text(*column).is_empty())
}

fn name(row: &Row, column: usize) -> Result<String> {
    ensure!(
        !row.text(column).is_empty(),
        row.refuse(column, file::CELL_EMPTY)
    );
    Ok(row.text(column).into())
}

/// A number of minutes, or `h:mm` or `h:mm:ss` as a spreadsheet writes a duration.
fn minutes(row: &Row, column: usize) -> Result<f64> {
    // Where the decimal mark is a comma, a spreadsheet writes 1300 as 1.300.
    let is_ambiguous = matches!(
        row.text(column).as_bytes(),
        [b'1'..=b'9', b'.', _, _, _] | [b'1', b'0', b'.', b'0', _, _]
    );
    ensure!(!is_ambiguous, row.refuse(column, file::AMBIGUOUS_POINT));
    let parts = row
        .text(column)
        .split(':')
        .map(|part| part.parse::<u16>().ok().map(f64::from));
    match parts.collect::<Option<Vec<f64>>>().as_deref() {
        Some([hours, minutes @ ..60.0]) => Ok(hours * 60.0 + minutes),
        Some([hours, minutes @ ..60.0, seconds @ ..60.0]) => {
            Ok(hours * 60.0 + minutes + seconds / 60.0)
        }
        _ => row.number(column),
    }
}

fn yes_or_no(row: &Row, column: usize) -> Result<bool> {
    match row.text(column).to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "○" | "有" => Ok(true),
        "no" | "n" | "false" | "0" | "" | "-" | "×" | "無" => Ok(false),
        _ => Err(row.refuse(column, file::NOT_YES_OR_NO)),
    }
}
