//! CSV as people and spreadsheets save it: with any usual separator, a title above the header,
//! empty rows, decimal commas, and column names in any case.

use anyhow::{Context, Result, bail, ensure};
use yardwatch_core::language::messages::file;
use yardwatch_core::language::{ReasonCode, TypedReason, quoted};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How far down the header may stand.
const MAX_TITLE_LINES: usize = 30;

/// The names that a column may go by, the usual one first. Case, spaces and punctuation are
/// ignored, so `speed_kmh` also finds `Speed (km/h)`.
pub type Column<'a> = &'a [&'a str];

#[derive(Debug)]
pub struct Table<'a> {
    header: csv::StringRecord,
    keys: Vec<String>,
    separator: u8,
    /// From the header on, if it has one.
    body: &'a str,
    lines_above: usize,
}

#[derive(Debug)]
pub struct Row<'a> {
    table: &'a Table<'a>,
    cells: csv::StringRecord,
    /// Counted from 1 at the top of the file.
    pub line: usize,
}

impl<'a> Table<'a> {
    /// Takes as the header the first line that names every `required` column. `text` comes from
    /// [`super::text`].
    pub fn parse(text: &'a str, required: &[Column]) -> Result<Self> {
        let mut nearest = required.to_vec();
        let mut start = 0;
        for (lines_above, line) in text.split_inclusive('\n').take(MAX_TITLE_LINES).enumerate() {
            for separator in SEPARATORS {
                let header = reader(line, separator).into_records().flatten().next();
                let mut header = header.unwrap_or_default();
                header.trim();
                let table = Self {
                    keys: header.iter().map(key).collect(),
                    header,
                    separator,
                    body: &text[start..],
                    lines_above,
                };
                let mut missing = required.to_vec();
                missing.retain(|column| matches!(table.find(column), Ok(None)));
                if missing.is_empty() {
                    return Ok(table);
                } else if missing.len() < nearest.len() {
                    nearest = missing;
                }
            }
            start += line.len();
        }
        let names: Vec<_> = nearest.iter().map(|column| column[0]).collect();
        bail!(TypedReason::new(
            file::NO_HEADER,
            &[("names", &names.join(", "))]
        ))
    }

    /// For rows that are parted by tabs, as a spreadsheet copies them, and have the columns of `header`.
    pub fn without_header(text: &'a str, header: &str) -> Self {
        let header = csv::StringRecord::from_iter(header.split('\t'));
        Self {
            keys: header.iter().map(key).collect(),
            header,
            separator: b'\t',
            body: text,
            lines_above: 0,
        }
    }

    /// Where an optional column is. Two columns with the same name are an error.
    pub fn find(&self, column: Column) -> Result<Option<usize>> {
        for name in column {
            let wanted = key(name);
            let mut found = (0..self.keys.len()).filter(|index| self.keys[*index] == wanted);
            if let Some(index) = found.next() {
                let line = self.lines_above + 1;
                ensure!(
                    found.next().is_none(),
                    TypedReason::new(file::COLUMN_TWICE, &[("line", &line), ("name", &name)])
                );
                return Ok(Some(index));
            }
        }
        Ok(self.find_with_remark(column))
    }

    /// The first column that has one of these names, with any unit or remark in brackets after it.
    fn find_with_remark(&self, column: Column) -> Option<usize> {
        let names = self
            .header
            .iter()
            .map(|name| name.split_once(['[', '(', '（']));
        let names =
            Vec::from_iter(names.map(|parts| parts.map(|(name, remark)| (key(name), key(remark)))));
        column.iter().find_map(|wanted| {
            // Any other remark may be a unit or a time zone that changes what the numbers mean.
            let is_plain =
                |remark: &str| ["utc", "gmt", "z", "deg", "degrees", "wgs84", ""].contains(&remark);
            names.iter().position(|it| {
                it.as_ref()
                    .is_some_and(|(name, remark)| *name == key(wanted) && is_plain(remark))
            })
        })
    }

    /// Where a required column is.
    pub fn column(&self, column: Column) -> Result<usize> {
        self.find(column)?
            .with_context(|| format!("no column is named {}", column.join(" or ")))
    }

    /// The rows below the header, without empty rows, `#` comments, repeats of the header, a
    /// spreadsheet's totals, and a logger's row of units.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>>> {
        let is_data = |cells: &csv::StringRecord| {
            let first = trimmed(cells).find(|cell| !cell.is_empty());
            first.is_some_and(|cell| !cell.starts_with("# ") && !is_total(cell))
                && !trimmed(cells).eq(&self.header)
        };
        let records = reader(self.body, self.separator).into_records();
        let mut records = records
            .filter(move |cells| cells.as_ref().map_or(true, is_data))
            .peekable();
        records.next_if(|cells| cells.as_ref().is_ok_and(|cells| cells.iter().all(is_unit)));
        records.map(|cells| self.row(cells?))
    }

    fn row(&self, cells: csv::StringRecord) -> Result<Row<'_>> {
        // The reader places a record at the first of the empty lines above it.
        let place = cells.position().context("a row has no place")?;
        let rest = self.body.bytes().skip(place.byte() as usize);
        let empty_lines = rest.take_while(|byte| *byte == b'\n').count();
        let line = self.lines_above + place.line() as usize + empty_lines;
        ensure!(
            trimmed(&cells).skip(self.header.len()).all(str::is_empty),
            TypedReason::new(
                file::TOO_MANY_CELLS,
                &[
                    ("line", &line),
                    ("cells", &cells.len()),
                    ("columns", &self.header.len())
                ]
            )
        );
        Ok(Row {
            table: self,
            cells,
            line,
        })
    }
}

impl Row<'_> {
    /// Trimmed, and empty if the row is too short.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("").trim()
    }

    pub fn number(&self, column: usize) -> Result<f64> {
        self.optional_number(column)?
            .ok_or_else(|| self.refuse(column, file::NOT_A_NUMBER))
    }

    /// `None` for an empty cell, or one that says `NaN`, `NA` or `null`.
    pub fn optional_number(&self, column: usize) -> Result<Option<f64>> {
        let text = self.text(column);
        let is_absent = |word: &&str| text.eq_ignore_ascii_case(word);
        if ["", "nan", "na", "n/a", "#n/a", "null"]
            .iter()
            .any(is_absent)
        {
            return Ok(None);
        }
        let groups_thousands = |(whole, part): (&str, &str)| {
            part.len() == 3 && !whole.trim_start_matches(['-', '+']).starts_with('0')
        };
        if self.table.separator == b',' && text.split_once(',').is_some_and(groups_thousands) {
            return Err(self.refuse(column, file::AMBIGUOUS_COMMA));
        }
        let plain = || text.chars().map(plain_digit).collect::<String>().parse();
        let number: Option<f64> = text.parse().or_else(|_| plain()).ok();
        let number = number.filter(|number| number.is_finite());
        number
            .map(Some)
            .ok_or_else(|| self.refuse(column, file::NOT_A_NUMBER))
    }

    /// An error that names the line, the column and the cell, and then `problem`.
    pub fn error(&self, column: usize, problem: &str) -> anyhow::Error {
        self.error_at(column, |cell| {
            TypedReason::verbatim(format!("{cell} {problem}"))
        })
    }

    /// The same for a table that a browser sends. `problem` has the placeholder `cell`.
    pub fn refuse(&self, column: usize, problem: ReasonCode) -> anyhow::Error {
        self.error_at(column, |cell| TypedReason::new(problem, &[("cell", &cell)]))
    }

    fn error_at(&self, column: usize, problem: impl Fn(String) -> TypedReason) -> anyhow::Error {
        let name = self.table.header.get(column).unwrap_or("");
        let cell: String = self.text(column).chars().take(40).collect();
        let place = TypedReason::new(file::CELL, &[("line", &self.line), ("column", &name)]);
        place.with_details([problem(quoted(&cell))]).into()
    }
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

/// The reader's own trimming would copy every row twice.
fn trimmed(cells: &csv::StringRecord) -> impl Iterator<Item = &str> {
    cells.iter().map(str::trim)
}

fn is_total(cell: &str) -> bool {
    const LABELS: &str = "total totals subtotal grandtotal sum summe gesamt 合計 小計 総計 計";
    let label = key(cell.split(['(', '（', ':', '：']).next().unwrap_or(cell));
    LABELS.split(' ').any(|known| known == label)
}

fn is_unit(cell: &str) -> bool {
    const UNITS: &str = "s sec ms min utc deg degree degrees m kmh kph mps ms2 mss t";
    let unit = key(cell);
    unit.is_empty() || UNITS.split(' ').any(|known| known == unit)
}

fn key(name: &str) -> String {
    let letters = name.chars().map(|c| if c == '²' { '2' } else { narrow(c) });
    let letters = letters.filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

fn plain_digit(c: char) -> char {
    match narrow(c) {
        ',' => '.',
        '−' | '–' => '-',
        other => other,
    }
}

/// Japanese keyboards type full-width forms of the ASCII characters.
fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn speeds(text: &str) -> Result<Vec<f64>, String> {
        let read = || {
            let table = Table::parse(text, &[&["t_s"], &["speed_kmh"]])?;
            let speed = table.column(&["speed_kmh"])?;
            table
                .rows()
                .map(|row| row?.number(speed))
                .collect::<Result<_>>()
        };
        read().map_err(|error: anyhow::Error| error.to_string())
    }

    #[test]
    fn untidy_tables_read_like_clean_ones() {
        for text in [
            "t_s,speed_kmh\n0,1.5\n1,-2\n",
            "t_s,speed_kmh\n[s],km/h\n0,1.5\n1,-2\n",
            "sep=;\nRun 4\n\nT_S;Speed (km/h);\n0;1,5;\n;;\n1;−2;\n",
            "\"speed_kmh\"\tt_s\n １.５ \t0\n\"speed_kmh\"\tt_s\n-2\t1",
        ] {
            assert_eq!(speeds(text), Ok(vec![1.5, -2.0]), "{text}");
        }
    }

    #[test]
    fn errors_name_the_place() {
        for (text, error) in [
            ("t_s,v\n", "no header row with a column for speed_kmh"),
            (
                "Title\nt_s,speed_kmh\n\n0,fast\n",
                "line 4, column speed_kmh: \"fast\" is not a number",
            ),
            (
                "t_s,speed_kmh\n0,1,5\n",
                "line 2: 3 cells under a header of 2",
            ),
            (
                "t_s,speed_kmh,Speed_kmh\n",
                "line 1: two columns are named speed_kmh",
            ),
        ] {
            assert_eq!(speeds(text), Err(error.into()));
        }
    }
}
