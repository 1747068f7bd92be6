use serde_json::json;
use yardwatch::clock::wall_clock;
use yardwatch_core::yard::{Point, Sketch};

/// Trains on different lines never concern each other.
const SPACING_M: f64 = 500.0;

/// Straight lines that run 4 km east, named `line-0` and up.
pub fn yard_file(lines: usize) -> String {
    let sketch = (0..lines).fold(Sketch::default(), |sketch, line| {
        let (west, east, north) = (
            format!("w{line}"),
            format!("e{line}"),
            line as f64 * SPACING_M,
        );
        sketch
            .node(&west, 0.0, north)
            .node(&east, 4000.0, north)
            .zone(&format!("line-{line}"), &west, &east)
    });
    toml::to_string(&sketch.into_file()).unwrap()
}

/// A fix of this instant. A negative speed runs west.
pub fn fix(line: usize, east_m: f64, speed_kmh: f64) -> String {
    let place = Sketch::projection().to_lat_lon(Point::new(east_m, line as f64 * SPACING_M));
    let course = if speed_kmh < 0.0 { 270 } else { 90 };
    let fix = json!({
        "time": wall_clock().to_string(), "lat": place.lat, "lon": place.lon,
        "speed_kmh": speed_kmh.abs(), "course_deg": course, "accuracy_m": 1,
    });
    fix.to_string()
}
