//! Taps, charges and outages by clock time, as they are pasted from a spreadsheet.

use anyhow::Result;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;
use jiff::{SignedDuration, ToSpan};
use sha2::{Digest, Sha256};
use yardwatch_core::language::messages::file;
use yardwatch_core::plan::api::{Pasted, PastedTable};
use yardwatch_core::plan::{Change, ChargeOrder, OutageOrder, TapOrder};
use yardwatch_core::units::Timestamp;

use super::orders::{
    CONVERTER, DESLAG, FURNACE, ID, MINUTES, PRETREAT, TORPEDOES, WEIGHT, count, filled, name,
    rows, yes_or_no,
};
use super::table::{Column, Row, Table};

const START: Column = &["start", "due", "time", "開始", "予定"];
const NOT_BEFORE: Column = &["not_before", "start", "due", "time", "開始", "予定"];
const PLANT: Column = &["plant", "converter", "furnace", "設備"];
const FROM: Column = &["from", "start", "開始"];
const TO: Column = &["to", "until", "end", "終了"];

/// A time with no date is the next such time from this long ago.
const LOOKING_BACK: SignedDuration = SignedDuration::from_hours(2);
const DATES: [&str; 3] = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y"];
const TIMES: [&str; 4] = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M:%S %p"];

/// Rows with no header have the columns of the table on the screen, parted by tabs.
pub fn read(pasted: &Pasted, now: Timestamp) -> Result<Vec<Change>> {
    let (required, usual_header): (&[Column], _) = match pasted.table {
        PastedTable::Taps => (&[FURNACE, START], "id\tfurnace\tstart\tminutes\ttorpedoes"),
        PastedTable::Charges => (&[CONVERTER], "id\tconverter\tpretreat\tdeslag\tnot_before"),
        PastedTable::Outages => (&[PLANT, FROM], "plant\tfrom\tto"),
    };
    let text = pasted
        .text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n");
    let table = Table::parse(&text, required);
    let table = table.or_else(|error| {
        text.contains('\t')
            .then(|| Table::without_header(&text, usual_header))
            .ok_or(error)
    })?;
    let offset = Offset::from_seconds(pasted.utc_offset_min.saturating_mul(60))?;
    let clock = Clock {
        offset,
        now: offset.to_datetime(jiff::Timestamp::from_millisecond(now.millis())?),
    };
    let optional = |row: &Row, column| anyhow::Ok(filled(row, table.find(column)?));
    let text_in =
        |row: &Row, column| anyhow::Ok(optional(row, column)?.map(|it| row.text(it).to_owned()));
    let number_in = |row: &Row, column| optional(row, column)?.map(|it| row.number(it)).transpose();
    // The same rows get the same ids, so that pasting them twice adds nothing.
    let digest = Sha256::new()
        .chain_update(&text)
        .chain_update(clock.now.date().to_string())
        .finalize();
    rows(&table, |row| {
        Ok(match pasted.table {
            PastedTable::Taps => {
                let (plant, start) = (
                    name(row, table.column(FURNACE)?)?,
                    clock.read(row, table.column(START)?, None)?,
                );
                Change::SetTap(TapOrder {
                    id: text_in(row, ID)?.unwrap_or_else(|| id_by_time(&plant, start)),
                    plant,
                    start: clock.instant(start)?,
                    minutes: number_in(row, MINUTES)?,
                    torpedoes: optional(row, TORPEDOES)?
                        .map(|it| count(row, it))
                        .transpose()?,
                    weight: number_in(row, WEIGHT)?,
                })
            }
            PastedTable::Charges => {
                let time = optional(row, NOT_BEFORE)?
                    .map(|it| clock.read(row, it, None))
                    .transpose()?;
                let by_row = || format!("{:02x}{:02x}-{}", digest[0], digest[1], row.line);
                Change::SetCharge(ChargeOrder {
                    id: text_in(row, ID)?.unwrap_or_else(by_row),
                    converter: text_in(row, CONVERTER)?,
                    pretreat: text_in(row, PRETREAT)?,
                    deslag: optional(row, DESLAG)?.map_or(Ok(false), |it| yes_or_no(row, it))?,
                    not_before: time.map(|it| clock.instant(it)).transpose()?,
                })
            }
            PastedTable::Outages => {
                let (plant, from) = (
                    name(row, table.column(PLANT)?)?,
                    clock.read(row, table.column(FROM)?, None)?,
                );
                let to = optional(row, TO)?
                    .map(|it| clock.read(row, it, Some(from)))
                    .transpose()?;
                Change::SetOutage(OutageOrder {
                    id: text_in(row, ID)?.unwrap_or_else(|| id_by_time(&plant, from)),
                    plant,
                    from: clock.instant(from)?,
                    to: to.map(|it| clock.instant(it)).transpose()?,
                })
            }
        })
    })
}

fn id_by_time(plant: &str, time: DateTime) -> String {
    format!("{plant:.50}-{}", time.strftime("%m%d-%H%M"))
}

/// The clock on the wall of the person who pastes.
struct Clock {
    offset: Offset,
    now: DateTime,
}

impl Clock {
    /// A time with no date is the first such time from `earliest`.
    fn read(&self, row: &Row, column: usize, earliest: Option<DateTime>) -> Result<DateTime> {
        let text = row.text(column);
        let time = |text: &str| {
            TIMES
                .iter()
                .find_map(|it| Time::strptime(it, text.trim()).ok())
        };
        let with_offset = || Some(self.offset.to_datetime(text.parse().ok()?));
        let with_date = || {
            let (date, rest) = text.split_once([' ', 'T'])?;
            Some(
                DATES
                    .iter()
                    .find_map(|it| Date::strptime(it, date).ok())?
                    .to_datetime(time(rest)?),
            )
        };
        let without_date = || {
            let earliest = earliest.or(self.now.checked_sub(LOOKING_BACK).ok())?;
            let that_day = earliest.date().to_datetime(time(text)?);
            that_day
                .checked_add(i64::from(that_day < earliest).days())
                .ok()
        };
        let found = with_offset().or_else(with_date).or_else(without_date);
        found
            .filter(|it| it.year() >= 1970)
            .ok_or_else(|| row.refuse(column, file::NOT_A_CLOCK_TIME))
    }

    fn instant(&self, time: DateTime) -> Result<Timestamp> {
        Ok(Timestamp::from_millis(
            self.offset.to_timestamp(time)?.as_millisecond(),
        ))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// At 22:00 in Japan.
    fn paste(table: PastedTable, text: &str) -> Result<Value> {
        let pasted = Pasted {
            table,
            text: text.into(),
            utc_offset_min: 540,
        };
        Ok(json!(read(&pasted, "2026-03-02T22:00:00+09:00".parse()?)?))
    }

    fn millis(time: &str) -> i64 {
        format!("{time}:00+09:00")
            .parse::<Timestamp>()
            .unwrap()
            .millis()
    }

    #[test]
    fn a_time_with_no_date_is_the_next_from_two_hours_ago() {
        let taps = paste(
            PastedTable::Taps,
            "Night shift\r\nFurnace;Start\r\nBF1;21:00\r\n;\r\nBF2;1:30 AM\r\nBF1;2026/3/4 6:05",
        )
        .unwrap();
        let starts = [0, 1, 2].map(|row| taps[row]["set_tap"]["start"].clone());
        assert_eq!(
            starts,
            ["2026-03-02T21:00", "2026-03-03T01:30", "2026-03-04T06:05"].map(millis)
        );
        assert_eq!(taps[1]["set_tap"]["id"], "BF2-0303-0130");
    }

    #[test]
    fn rows_with_no_header_have_the_columns_of_the_screen() {
        let tap = &paste(PastedTable::Taps, "A7\tBF1\t23:10\t70\t2\n").unwrap()[0]["set_tap"];
        assert_eq!(
            [&tap["id"], &tap["minutes"], &tap["torpedoes"]],
            [&json!("A7"), &json!(70.0), &json!(2)]
        );
        let outage = &paste(PastedTable::Outages, "CV1\t19:00\t21:00").unwrap()[0]["set_outage"];
        assert_eq!(
            [&outage["from"], &outage["to"]],
            [millis("2026-03-03T19:00"), millis("2026-03-03T21:00")]
        );
    }

    #[test]
    fn charges_with_no_id_get_the_same_ids_when_they_are_pasted_again() {
        let charges = || {
            paste(
                PastedTable::Charges,
                "converter\tpretreat\nCV1\tA\nCV1\tA\n\tB",
            )
            .unwrap()
        };
        assert_eq!(charges(), charges());
        assert_ne!(charges()[0], charges()[1]);
        assert_eq!(charges()[2]["set_charge"]["converter"], Value::Null);
    }

    #[test]
    fn a_bad_cell_is_named_by_its_own_line() {
        let refusal = format!(
            "{:#}",
            paste(PastedTable::Taps, "1\tBF1\t23:10\n2\tBF2\t3/4 6:00").unwrap_err()
        );
        assert!(
            refusal.contains("line 2") && refusal.contains("\"3/4 6:00\" is not a time"),
            "{refusal}"
        );
    }
}
