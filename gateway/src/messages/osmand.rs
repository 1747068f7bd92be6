//! The query of OsmAnd's request, which Traccar's older clients and most phone trackers send too.

use serde_json::Value;

use super::json_fix::number;

pub(super) fn is_query(text: &str) -> bool {
    text.contains('&')
        && (text.contains("lat=") || text.contains("location="))
        && !text.contains('$')
}

/// As JSON with the same names. The protocol's speed is in knots, unless `speed_unit` names another.
pub(super) fn to_json(text: &str) -> Value {
    let query = text.rsplit_once('?').map_or(text, |it| it.1);
    let pairs = url::form_urlencoded::parse(query.as_bytes());
    let mut fields =
        Value::from_iter(pairs.map(|(key, value)| (key.to_lowercase(), value.into_owned())));
    if let Some((lat, lon)) = fields["location"]
        .take()
        .as_str()
        .and_then(|it| it.split_once(','))
    {
        (fields["lat"], fields["lon"]) = (lat.into(), lon.into());
    }
    let unit = fields["speed_unit"]
        .as_str()
        .unwrap_or("knots")
        .to_lowercase();
    if let Some(speed) = number(&fields["speed"]) {
        fields[format!("speed_{unit}")] = speed.into();
    }
    fields
}
