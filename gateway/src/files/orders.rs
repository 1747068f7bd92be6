//! The orders file, and taps and charges as tables.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::plan::api::OrderTexts;
use yardwatch_core::plan::{Charge, MAX_TAPS, Orders, Tap, TapDetails};

use super::table::{Column, Row, Table};
use super::text;
use crate::any_case;

/// The limit on each of the three texts.
pub const MAX_BYTES: u64 = 1 << 20;

pub(super) const FURNACE: Column = &["plant", "furnace", "高炉"];
pub(super) const ID: Column = &["id", "番号"];
pub(super) const MINUTES: Column = &["minutes", "length_min", "分"];
pub(super) const TORPEDOES: Column = &["torpedoes", "台数"];
const START: Column = &["start_min", "start", "開始"];
pub(super) const WEIGHT: Column = &["weight", "重み"];
pub(super) const CONVERTER: Column = &["converter", "転炉"];
pub(super) const PRETREAT: Column = &["pretreat", "pretreatment", "予備処理"];
pub(super) const DESLAG: Column = &["deslag", "deslagging", "排滓"];
const NOT_BEFORE: Column = &["not_before_min", "not_before"];

/// Tables, where given, replace the taps or the charges of the orders file.
pub fn read(path: &Path, taps: Option<&Path>, charges: Option<&Path>) -> Result<Orders> {
    let mut orders = read_with(path, parse)?;
    if let Some(path) = taps {
        (orders.taps, orders.tap_details) = read_with(path, parse_taps)?;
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
        (orders.taps, orders.tap_details) =
            parse_taps(&texts.taps).context(TypedReason::from(file::TAPS))?;
    }
    if !texts.charges.trim().is_empty() {
        orders.charges = parse_charges(&texts.charges).context(TypedReason::from(file::CHARGES))?;
    }
    Ok(orders)
}

fn read_with<T>(path: &Path, parse: fn(&str) -> Result<T>) -> Result<T> {
    parse(&text::read_up_to(path, MAX_BYTES)?).with_context(|| path.display().to_string())
}

/// TOML, or the same keys in JSON.
pub fn parse(text: &str) -> Result<Orders> {
    // A comment is a mistake in JSON, and a slash can begin no TOML.
    if text.trim_start().starts_with(['{', '/']) {
        return any_case::json(text).context(TypedReason::from(file::BAD_JSON));
    }
    text::parse_toml(text)
}

pub fn parse_taps(text: &str) -> Result<(Vec<Tap>, Vec<TapDetails>)> {
    let table = Table::parse(text, &[FURNACE, START])?;
    let (plant, start, weight) = (
        table.column(FURNACE)?,
        table.column(START)?,
        table.find(WEIGHT)?,
    );
    let (id, length, torpedoes) = (
        table.find(ID)?,
        table.find(MINUTES)?,
        table.find(TORPEDOES)?,
    );
    let taps = rows(&table, |row| {
        let tap = Tap {
            plant: name(row, plant)?,
            start_min: minutes(row, start)?,
            weight: filled(row, weight).map_or(Ok(1.0), |column| row.number(column))?,
        };
        let details = TapDetails {
            id: filled(row, id).map(|column| row.text(column).into()),
            minutes: filled(row, length)
                .map(|column| minutes(row, column))
                .transpose()?,
            torpedoes: filled(row, torpedoes)
                .map(|column| count(row, column))
                .transpose()?,
        };
        Ok((tap, details))
    });
    Ok(taps?.into_iter().unzip())
}

/// A blank converter is any, and a blank pretreatment is none.
pub fn parse_charges(text: &str) -> Result<Vec<Charge>> {
    // A title may have the word "converter" too, so the fullest header counts.
    let table = Table::parse(text, &[CONVERTER, PRETREAT, DESLAG]).or_else(|error| {
        Table::parse(text, &[CONVERTER, PRETREAT])
            .or(Table::parse(text, &[CONVERTER]))
            .or(Err(error))
    })?;
    let (converter, pretreat) = (table.column(CONVERTER)?, table.find(PRETREAT)?);
    let (deslag, not_before) = (table.find(DESLAG)?, table.find(NOT_BEFORE)?);
    rows(&table, |row| {
        Ok(Charge {
            converter: row.text(converter).into(),
            pretreat: pretreat
                .map(|column| row.text(column).into())
                .unwrap_or_default(),
            deslag: deslag.map_or(Ok(false), |column| yes_or_no(row, column))?,
            not_before_min: filled(row, not_before)
                .map_or(Ok(0.0), |column| minutes(row, column))?,
        })
    })
}

pub(super) fn count(row: &Row, column: usize) -> Result<u32> {
    let number = row.number(column)?;
    ensure!(
        number >= 0.0 && number.fract() == 0.0,
        row.refuse(column, file::NOT_A_COUNT)
    );
    Ok(number as u32)
}

pub(super) fn rows<T>(table: &Table, read: impl Fn(&Row) -> Result<T>) -> Result<Vec<T>> {
    let rows = table.rows().take(MAX_TAPS + 1).map(|row| read(&row?));
    let rows = rows.collect::<Result<Vec<T>>>()?;
    ensure!(!rows.is_empty(), TypedReason::from(file::NO_ROWS));
    ensure!(
        rows.len() <= MAX_TAPS,
        TypedReason::new(file::TOO_MANY_ROWS, &[("most", &MAX_TAPS)])
    );
    Ok(rows)
}

pub(super) fn filled(row: &Row, column: Option<usize>) -> Option<usize> {
    column.filter(|column| !row.text(*column).is_empty())
}

pub(super) fn name(row: &Row, column: usize) -> Result<String> {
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
    let has_thousands = matches!(
        row.text(column).as_bytes(),
        [b'1'..=b'9', .., b',', _, _, _]
    );
    ensure!(!has_thousands, row.refuse(column, file::AMBIGUOUS_COMMA));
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

pub(super) fn yes_or_no(row: &Row, column: usize) -> Result<bool> {
    match row.text(column).to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "○" | "有" => Ok(true),
        "no" | "n" | "false" | "0" | "" | "-" | "×" | "無" => Ok(false),
        _ => Err(row.refuse(column, file::NOT_YES_OR_NO)),
    }
}
