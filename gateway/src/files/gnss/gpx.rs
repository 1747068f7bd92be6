//! The track points of a GPX 1.0 or 1.1 file, with the speed and course that either version, or
//! a maker's extension, gives them.
//!
//! This does not use the `gpx` crate (0.10). That drops a speed in `<extensions>`, where GPX 1.1
//! keeps it, and refuses a whole file, without naming a line, for one `<course>`, one empty `<hdop>`
//! or one unreadable `<speed>`.

use anyhow::{Context, Result, ensure};
use yardwatch_core::locate::{Fix, Quality};
use yardwatch_core::units::{Speed, Timestamp};
use yardwatch_core::yard::LatLon;

use crate::files::xml::{self, Step};
use crate::messages::{Rejection, time};

struct Point {
    place: LatLon,
    time: Option<Timestamp>,
    speed: Option<Speed>,
    course_deg: Option<f64>,
    hdop: Option<f64>,
    quality: Quality,
}

pub(super) fn parse(text: &str) -> Result<Vec<Fix>> {
    let (mut fixes, mut open, mut has_track) = (Vec::new(), None, false);
    xml::walk(text, "gpx", |step| {
        match (step, &mut open) {
            (Step::Start(element), _) if element.name() == "trkpt" => {
                has_track = true;
                open = Some(Point::at(element.place("lat", "lon")?));
            }
            (Step::End("trkpt", _), Some(point)) => {
                fixes.extend(point.fix()?);
                open = None;
            }
            (Step::End(name, content), Some(point)) if !content.is_empty() => {
                point.set(name, content)?
            }
            _ => {}
        }
        Ok(())
    })?;
    ensure!(
        has_track,
        "the file has no <trkpt>: routes and waypoints are not a recording"
    );
    Ok(fixes)
}

impl Point {
    fn at(place: LatLon) -> Self {
        Self {
            place,
            time: None,
            speed: None,
            course_deg: None,
            hdop: None,
            quality: Quality::Autonomous,
        }
    }

    fn set(&mut self, name: &str, content: &str) -> Result<()> {
        let number = || {
            content
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite())
        };
        match (name, content) {
            ("time", _) => {
                let expected = || format!("<time> {content:?} {}", time::EXPECTED);
                self.time = Some(time::parse(content).with_context(expected)?);
            }
            ("speed", _) => self.speed = number().map(Speed),
            ("course", _) => self.course_deg = number(),
            ("hdop", _) => self.hdop = number(),
            ("fix", "none") => self.quality = Quality::NoFix,
            ("fix", "dgps") => self.quality = Quality::Differential,
            _ => {}
        }
        Ok(())
    }

    fn fix(&self) -> Result<Option<Fix>> {
        if !self.quality.is_usable() {
            return Ok(None);
        }
        // Phones write -1 for a speed or a course that they do not know.
        let fix = Fix {
            time: self.time.context("<trkpt> has no <time>")?,
            place: self.place,
            speed: self.speed.filter(|speed| *speed >= Speed::ZERO),
            course_deg: self.course_deg.filter(|course| *course >= 0.0),
            accuracy: self.quality.accuracy(None, self.hdop),
        };
        Rejection::unless_on_earth(fix.place)?;
        Ok(Some(fix))
    }
}
