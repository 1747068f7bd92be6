//! CSV that a spreadsheet opens as it was meant.

use anyhow::Result;
use serde_json::Value;

/// A number stays a number and null is an empty cell. Text is never taken for a formula.
pub fn csv(columns: &[&str], rows: impl IntoIterator<Item = Value>) -> Result<Vec<u8>> {
    // Without the byte-order mark, Excel reads Japanese names in the wrong code page.
    let mut writer = csv::Writer::from_writer(Vec::from("\u{feff}"));
    writer.write_record(columns)?;
    for row in rows {
        writer.write_record(row.as_array().into_iter().flatten().map(cell))?;
    }
    Ok(writer.into_inner()?)
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) if is_formula(text) => format!("'{text}"),
        Value::String(text) => text.clone(),
        Value::Number(number) => number
            .as_f64()
            .map(|number| ((number * 100.0).round() / 100.0).to_string())
            .unwrap_or_default(),
        other => other.to_string(),
    }
}

fn is_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r', '\n'])
        || text
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn text_is_never_a_formula_and_numbers_stay_numbers() {
        let rows = [
            json!(["=1+1", -3.256]),
            json!([" @x", null]),
            json!(["a,\"高炉\"", 7]),
        ];
        let written = String::from_utf8(super::csv(&["name", "margin_m"], rows).unwrap()).unwrap();
        assert_eq!(
            written,
            "\u{feff}name,margin_m\n'=1+1,-3.26\n' @x,\n\"a,\"\"高炉\"\"\",7\n"
        );
    }
}
