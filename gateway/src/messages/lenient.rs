//! JSON in which a field that cannot be read does not cost the others.

use std::borrow::Cow;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

/// For `deserialize_with`: a value of the wrong type counts as none.
pub(super) fn or_none<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    field: D,
) -> Result<Option<T>, D::Error> {
    Ok(crate::any_case::read(Value::deserialize(field)?).ok())
}

/// Python and C print these for a number that they lack, though JSON has no such words.
pub fn nan_as_null(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    for word in ["-Infinity", "Infinity", "NaN", "-nan", "nan", "-inf", "inf"] {
        if text.contains(word) {
            let mut parts: Vec<_> = text.split('"').map(String::from).collect();
            for unquoted in parts.iter_mut().step_by(2) {
                *unquoted = unquoted.replace(word, "null");
            }
            text = parts.join("\"").into();
        }
    }
    text
}
