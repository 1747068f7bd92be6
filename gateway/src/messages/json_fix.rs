//! A fix in JSON, by our own field names or by the usual others: those of OwnTracks, of Traccar's
//! client and of a browser's position.

use serde_json::Value;
use yardwatch_core::locate::Fix;
use yardwatch_core::units::{Metres, Speed, Timestamp};
use yardwatch_core::yard::LatLon;

use super::{Rejection, SpeedUnit, time};

type Names = &'static [&'static str];

const TIME: Names = &[
    "time",
    "timestamp",
    "tst",
    "ts",
    "datetime",
    "fix_time",
    "gps_time",
    "utc",
];
const LAT: Names = &["lat", "latitude"];
const LON: Names = &["lon", "longitude", "lng", "long"];
const COURSE: Names = &["course", "cog", "bearing", "heading", "track"];
const ACCURACY: Names = &["accuracy", "acc", "horizontal_accuracy"];
/// A bare `speed` could be in any of these units, so it is read only where its format says which.
const SPEEDS: [(Names, SpeedUnit); 4] = [
    (&["speed_kph"], SpeedUnit::Kmh),
    (&["speed_ms", "speed_mps"], SpeedUnit::Ms),
    (&["speed_knots", "speed_kn"], SpeedUnit::Knots),
    (&["speed_mph"], SpeedUnit::Mph),
];

/// `None` for a message that says that it is not a fix, or not a valid one.
pub(super) fn read(message: &Value) -> Result<Option<Fix>, Rejection> {
    // OwnTracks also sends a waypoint, with its place and time, whenever its user makes one.
    let kind = message["_type"].as_str();
    let is_invalid = |it: &Value| *it == false || *it == 0 || *it == "false" || *it == "0";
    if kind.is_some_and(|it| it != "location") || field(message, &["valid"]).is_some_and(is_invalid)
    {
        return Ok(None);
    }
    let outer = Some(&message["location"])
        .filter(|it| it.is_object())
        .unwrap_or(message);
    let coords = Some(&outer["coords"]).filter(|it| it.is_object());
    let inner = coords.unwrap_or(outer);
    let find = |names| {
        field(inner, names)
            .or(field(outer, names))
            .or(field(message, names))
    };
    let degrees = |names: Names| {
        find(names)
            .and_then(number)
            .ok_or(Rejection::Lacks(names[0]))
    };
    // Phones write -1 for what they do not know. In our own fields the engine reports it as a fault.
    let known = |names| find(names).and_then(number).filter(|it| *it >= 0.0);
    let own = |name: Names| find(name).and_then(Value::as_f64);
    let by_format = match (kind, coords) {
        (Some(_), _) => known(&["vel"]).map(Speed::from_kmh),
        (_, Some(_)) => known(&["speed"]).map(Speed),
        _ => None,
    };
    let by_name = || {
        SPEEDS
            .iter()
            .find_map(|(names, unit)| Some(unit.speed(known(names)?)))
    };
    let fix = Fix {
        place: LatLon {
            lat: degrees(LAT)?,
            lon: degrees(LON)?,
        },
        time: instant(find(TIME).ok_or(Rejection::Lacks(TIME[0]))?)?,
        speed: own(&["speed_kmh"])
            .map(Speed::from_kmh)
            .or(by_format)
            .or_else(by_name),
        course_deg: own(&["course_deg"]).or_else(|| known(COURSE)),
        accuracy: own(&["accuracy_m"]).or_else(|| known(ACCURACY)).map(Metres),
    };
    Rejection::unless_on_earth(fix.place)?;
    Ok(Some(fix))
}

/// By the first of `names` that it has, in any letter case and with or without underscores.
fn field<'a>(object: &'a Value, names: &[&str]) -> Option<&'a Value> {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes()
            .filter(|it| *it != b'_')
            .map(|it| it.to_ascii_lowercase())
    }
    let object = object.as_object()?;
    let alike = |name| {
        object
            .iter()
            .find(|(key, _)| letters(key).eq(letters(name)))
    };
    let values = names
        .iter()
        .filter_map(|name| object.get(*name).or_else(|| Some(alike(name)?.1)));
    { values }.find(|value| !value.is_null())
}

/// Many devices put their numbers in quotes.
pub(super) fn number(value: &Value) -> Option<f64> {
    let written = || value.as_str()?.trim().parse().ok();
    value
        .as_f64()
        .or_else(written)
        .filter(|it: &f64| it.is_finite())
}

/// A time with no offset could be in any zone, and is refused.
pub(super) fn instant(value: &Value) -> Result<Timestamp, Rejection> {
    let text = value
        .as_str()
        .map_or_else(|| value.to_string(), String::from);
    Ok(text
        .parse()
        .or_else(|error| time::unix(&text).ok_or(error))?)
}
